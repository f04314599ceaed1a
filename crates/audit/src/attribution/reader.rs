//! Looks up the notes and the reviews of commits.

use std::collections::HashSet;

use aihook_check::aliases::Aliases;
use aihook_check::attested::Attestations;
use aihook_check::reviews::Reviews;
use aihook_core::policy::{Require, Severity};
use aihook_core::review::Review;
use aihook_core::rules::{Facts, Rule};
use aihook_core::{Identity, Result};
use aihook_git::{Commit, diff};

use super::Attribution;
use super::marks::Dossier;
use crate::cache::Table;
use crate::{Audit, parallel};

/// Commits that a thread takes at a time.
const SHARE: usize = 64;

/// Notes can hold whole transcripts, so no more bytes of them than this wait to be read.
const NOTES_HELD: usize = 16 << 20;

/// Reads commits, newest first.
pub(crate) struct Reader<'a> {
    audit: &'a Audit,
    reviews: Reviews<'a>,
    attestations: Attestations,
    aliases: Aliases<'a>,
    /// Authors, committers and reviewers that are known to be no AI.
    people: HashSet<Identity>,
    /// The `Reviewed-Patch` that each commit would get; read when the first is needed.
    patches: Option<Table<String>>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(audit: &'a Audit) -> Result<Self> {
        Ok(Self {
            audit,
            reviews: Reviews::open(&audit.repo)?,
            attestations: Attestations::open(&audit.repo)?,
            aliases: Aliases::new(&audit.repo, &audit.judge.policy),
            people: HashSet::new(),
            patches: None,
        })
    }

    pub(crate) fn has_notes(&self) -> bool {
        self.reviews.has_notes() || !self.attestations.is_empty()
    }

    /// Takes in a merge, which may review the commits that it brought in.
    pub(crate) fn see(&mut self, commit: &Commit) -> Result<()> {
        self.reviews.see(commit)
    }

    /// The attributions of those commits that have one, in order.
    pub(crate) fn read(&mut self, mut commits: &[Commit]) -> Result<Vec<Attribution>> {
        let (judge, mut attributions) = (&self.audit.judge, Vec::new());
        while !commits.is_empty() {
            let dossiers = self.look_up(commits)?;
            commits = &commits[dossiers.len()..];
            let found =
                parallel::map_beside_git(&Vec::from_iter(dossiers.chunks(SHARE)), |share| {
                    let marked = share.iter().filter_map(|one| Some((one.raw, one.read(judge)?)));
                    Ok(marked.collect::<Vec<_>>())
                })?;
            for (raw, mut attribution) in found.into_iter().flatten() {
                self.review(raw, &mut attribution.commit)?;
                attributions.push(attribution);
            }
        }
        Ok(attributions)
    }

    /// The dossiers of the first of `commits`: at least one.
    fn look_up<'c>(&mut self, commits: &'c [Commit]) -> Result<Vec<Dossier<'c>>> {
        let (mut dossiers, mut held) = (Vec::new(), 0);
        for raw in commits {
            let attestation = self.attestations.of(&raw.hash)?;
            held += attestation.size();
            let is_by_people = self.is_person(&raw.author) && self.is_person(&raw.committer);
            dossiers.push(Dossier {
                raw,
                is_by_people,
                note: self.reviews.note(&raw.hash)?,
                attestation,
            });
            if held > NOTES_HELD {
                break;
            }
        }
        Ok(dossiers)
    }

    fn review(&mut self, raw: &Commit, commit: &mut crate::Commit) -> Result<()> {
        let review = Review::weigh(&self.reviews.said_of(raw)?, || self.patch(raw))?;
        let sum: f64 = review.scores.iter().copied().map(f64::from).sum();
        commit.score = (!review.scores.is_empty()).then(|| sum / review.scores.len() as f64);
        commit.reviewed = review.is_reviewed() && self.stands(&review, raw)?;
        if commit.reviewed {
            commit.review_source = review.source.map(|source| source.as_str().to_owned());
            commit.reviewers = review.reviewers;
        }
        Ok(())
    }

    fn patch(&mut self, commit: &Commit) -> Result<String> {
        let patches = self.patches.get_or_insert_with(|| Table::open(&self.audit.repo, "patches"));
        if let Some(patch) = patches.get(commit.hash.as_bytes()) {
            return Ok(patch.clone());
        }
        let patch = self.reviews.patch(commit)?;
        patches.insert(commit.hash.as_bytes(), patch.clone());
        Ok(patch)
    }

    /// Whether `check` would accept a review: not an AI's, and under `approved` a named person's.
    fn stands(&mut self, review: &Review, raw: &Commit) -> Result<bool> {
        let Audit { repo, judge } = self.audit;
        let (policy, reviewers) = (&judge.policy, &review.reviewers);
        if !reviewers.is_empty()
            && !reviewers.iter().any(|who| self.is_person(&Identity::parse(who)))
        {
            return Ok(false);
        }
        let everywhere = policy.review.require == Require::Approved;
        let by_path = policy.paths.iter().any(|terms| terms.review == Some(Require::Approved));
        if !(everywhere || by_path) || policy.severity(Rule::ReviewRequired) == Severity::Off {
            return Ok(true);
        }
        let aliases = self.aliases.among(reviewers, &raw.author);
        let facts = Facts { author: Some(&raw.author), aliases: &aliases, ..Facts::default() };
        if judge.approval_fault(review, &facts).is_none() {
            return Ok(true);
        }
        let changes =
            if everywhere { Vec::new() } else { diff::of_commit(repo, &raw.hash, &raw.parents)? };
        Ok(judge.terms(&changes).review != Require::Approved)
    }

    fn is_person(&mut self, identity: &Identity) -> bool {
        self.people.contains(identity)
            || self.audit.judge.is_person(identity) && self.people.insert(identity.clone())
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        self.patches.iter_mut().for_each(Table::save);
    }
}

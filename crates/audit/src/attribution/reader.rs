//! Looks up the notes and the reviews of commits.

use std::collections::HashSet;

use aihook_check::reviews::Reviews;
use aihook_core::policy::Require;
use aihook_core::review::Review;
use aihook_core::rules::{Facts, Rule, Stage};
use aihook_core::{Credit, Identity, Result, git_ai};
use aihook_git::{Commit, Notes, diff};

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
    git_ai: Notes,
    qwen: Notes,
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
            git_ai: Notes::open(&audit.repo, git_ai::NOTES_REF)?,
            qwen: Notes::open(&audit.repo, git_ai::QWEN_NOTES_REF)?,
            people: HashSet::new(),
            patches: None,
        })
    }

    pub(crate) fn has_notes(&self) -> bool {
        self.reviews.has_notes() || !self.git_ai.is_empty() || !self.qwen.is_empty()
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
            let found = parallel::map(&Vec::from_iter(dossiers.chunks(SHARE)), |share| {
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
            let (git_ai, qwen) = (self.git_ai.read(&raw.hash)?, self.qwen.read(&raw.hash)?);
            held += git_ai.iter().chain(&qwen).map(Vec::len).sum::<usize>();
            let is_by_people = self.is_person(&raw.author) && self.is_person(&raw.committer);
            dossiers.push(Dossier {
                raw,
                is_by_people,
                note: self.reviews.note(&raw.hash)?,
                git_ai,
                qwen,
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
        let mut people: Vec<_> = review.reviewers.iter().map(|who| Identity::parse(who)).collect();
        people.retain(|who| self.is_person(who));
        if people.is_empty() && !review.reviewers.is_empty() {
            return Ok(false);
        }
        let is_independent = people.iter().any(|who| !raw.author.may_be(who));
        if is_independent || !people.is_empty() && !judge.policy.review.independent {
            return Ok(true);
        }
        let by_path =
            judge.policy.paths.iter().any(|terms| terms.review == Some(Require::Approved));
        let changes =
            if by_path { diff::of_commit(repo, &raw.hash, &raw.parents)? } else { Vec::new() };
        if judge.terms(&changes).review != Require::Approved {
            return Ok(true);
        }
        let (message, witnessed) = (raw.parsed(), &[Credit::default()]);
        let facts = Facts {
            stage: Stage::Range,
            author: Some(&raw.author),
            witnessed,
            changes: &changes,
            ..Facts::default()
        };
        let findings = judge.findings(&judge.read(&message, facts), review);
        Ok(!findings.iter().any(|finding| finding.rule == Rule::ReviewRequired))
    }

    fn is_person(&mut self, identity: &Identity) -> bool {
        self.people.contains(identity)
            || self.audit.judge.ai_identities([Some(identity), None]).is_empty()
                && self.people.insert(identity.clone())
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        self.patches.iter_mut().for_each(Table::save);
    }
}

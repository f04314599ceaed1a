//! What is declared about each commit: the verdict of `check`, and other tools' notes.

use std::collections::{HashMap, HashSet};

use aihook_check::reviews::Reviews;
use aihook_core::detect::{Mark, MarkKind, Place};
use aihook_core::git_ai::{self, AgentId, Writer};
use aihook_core::message::Message;
use aihook_core::policy::Require;
use aihook_core::review::Review;
use aihook_core::rules::{Facts, Reading, Rule, Stage};
use aihook_core::{Credit, Identity, Result, keys, models};
use aihook_git::{Notes, diff};

use crate::cache::Table;
use crate::commit::distinct;
use crate::{Audit, Commit};

/// The source of what a git-ai note attests.
pub(crate) const GIT_AI: &str = "git-ai";

/// The AI-attributed commits, by id.
pub(crate) type Attributions = HashMap<String, Attribution>;

pub(crate) struct Attribution {
    pub commit: Commit,
    /// From `Ai-Lines`: how many lines the AI wrote, of how many added.
    pub ai_lines: Option<(u64, u64)>,
    records: Option<git_ai::Note>,
    /// Whether `records` gives any line to an AI. Only then are the unlisted ones not the AI's.
    records_ai: bool,
}

/// What is known of one line of an AI-attributed commit.
pub(crate) enum Author<'a> {
    /// A record gives it to this agent.
    Recorded(&'a AgentId),
    /// No more than of its commit.
    Commit,
    /// Records give it to a person, or give the AI only other lines.
    Unmarked,
}

impl Attribution {
    /// `path` and `line` are as the commit has them.
    pub(crate) fn author_of(&self, path: &[u8], line: usize) -> Author<'_> {
        let records = self.records.as_ref().zip(u32::try_from(line).ok());
        match records.and_then(|(records, line)| records.writer(path, line)) {
            Some(Writer::Ai(agent)) => Author::Recorded(agent),
            None if !self.records_ai => Author::Commit,
            _ => Author::Unmarked,
        }
    }
}

/// Reads commits, newest first.
pub(crate) struct Reader<'a> {
    audit: &'a Audit,
    reviews: Reviews<'a>,
    git_ai: Notes,
    qwen: Notes,
    /// Authors and committers that are known to be no AI.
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
    pub(crate) fn see(&mut self, commit: &aihook_git::Commit) -> Result<()> {
        self.reviews.see(commit)
    }

    /// None for a commit with no AI mark.
    pub(crate) fn read(&mut self, raw: &aihook_git::Commit) -> Result<Option<Attribution>> {
        let judge = &self.audit.judge;
        let note = self.reviews.note(&raw.hash)?;
        let noted = note.as_ref().map(|note| judge.noted(note)).unwrap_or_default();
        let records = self.git_ai.read(&raw.hash)?.and_then(|note| git_ai::Note::parse(&note));
        let recorded = records.as_ref().map(|note| note.credits(&judge.agents)).unwrap_or_default();
        let by_qwen = self.qwen.read(&raw.hash)?.and_then(|note| git_ai::read_qwen_note(&note));
        let in_notes = [
            ("note", !noted.is_empty()),
            (GIT_AI, !recorded.is_empty()),
            ("qwen-note", by_qwen.is_some()),
        ];
        let is_noted = in_notes.iter().any(|(_, is_there)| *is_there);
        let is_by_people = self.is_person(&raw.author) && self.is_person(&raw.committer);
        if !is_noted && is_by_people && !judge.may_concern(&raw.message) {
            return Ok(None);
        }

        let records_ai = !recorded.is_empty();
        let attested: Vec<Credit> = recorded.into_iter().chain(by_qwen).collect();
        let message = raw.parsed();
        let mut facts = Facts { noted: &noted, witnessed: &attested, ..Facts::default() };
        if !is_by_people {
            (facts.author, facts.committer) = (Some(&raw.author), Some(&raw.committer));
        }
        let reading = judge.read(&message, facts);
        if !reading.is_ai() {
            return Ok(None);
        }
        let mut commit = Commit::unmarked(raw);
        let in_notes = in_notes.iter().filter(|(_, is_there)| *is_there).map(|(name, _)| *name);
        commit.sources =
            distinct(sources(&reading).chain(in_notes)).into_iter().map(String::from).collect();
        commit.credit(merged(reading.credits().into_iter()));
        let mut review = Review::weigh(&self.reviews.said_of(raw)?, || self.patch(raw))?;
        if review.is_reviewed() && !self.stands(&review, raw, &reading)? {
            (review.source, review.reviewers) = (None, Vec::new());
        }
        commit.review(review);
        let in_note = || note.as_ref()?.values(keys::AI_LINES).find_map(fraction);
        Ok(Some(Attribution {
            commit,
            ai_lines: ai_lines(&message).or_else(in_note),
            records,
            records_ai,
        }))
    }

    fn patch(&mut self, commit: &aihook_git::Commit) -> Result<String> {
        let patches = self.patches.get_or_insert_with(|| Table::open(&self.audit.repo, "patches"));
        if let Some(patch) = patches.get(commit.hash.as_bytes()) {
            return Ok(patch.clone());
        }
        let patch = self.reviews.patch(commit)?;
        patches.insert(commit.hash.as_bytes(), patch.clone());
        Ok(patch)
    }

    /// Whether `check` would accept a review: not an AI's, and under `approved` a named person's.
    fn stands(
        &mut self,
        review: &Review,
        raw: &aihook_git::Commit,
        reading: &Reading<'_>,
    ) -> Result<bool> {
        let Audit { repo, judge } = self.audit;
        let reviewers: Vec<_> = review.reviewers.iter().map(|who| Identity::parse(who)).collect();
        if !reviewers.is_empty() && !reviewers.iter().any(|who| self.is_person(who)) {
            return Ok(false);
        }
        if reviewers.iter().any(|who| self.is_person(who) && !raw.author.may_be(who)) {
            return Ok(true);
        }
        let by_path =
            judge.policy.paths.iter().any(|terms| terms.review == Some(Require::Approved));
        let changes =
            if by_path { diff::of_commit(repo, &raw.hash, &raw.parents)? } else { Vec::new() };
        if judge.terms(&changes).review != Require::Approved {
            return Ok(true);
        }
        let facts = Facts {
            stage: Stage::Range,
            author: Some(&raw.author),
            changes: &changes,
            ..reading.facts
        };
        let findings = judge.findings(&Reading { facts, ..reading.clone() }, review);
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

impl Commit {
    fn credit(&mut self, credits: Vec<Credit>) {
        let first = credits.first().cloned().unwrap_or_default();
        (self.ai, self.agent, self.model, self.credits) = (true, first.agent, first.model, credits);
    }

    fn review(&mut self, review: Review) {
        let sum: f64 = review.scores.iter().copied().map(f64::from).sum();
        self.score = (!review.scores.is_empty()).then(|| sum / review.scores.len() as f64);
        self.reviewed = review.is_reviewed();
        self.review_source = review.source.map(|source| source.as_str().to_owned());
        self.reviewers = review.reviewers;
    }
}

/// The kinds of mark in a commit itself, the most deliberate first.
fn sources(reading: &Reading<'_>) -> impl Iterator<Item = &'static str> {
    let of_mark = |mark: &Mark| match (mark.kind, mark.place) {
        (MarkKind::Attribution, Place::Trailer) => (0, "trailer"),
        (MarkKind::CoAuthor, Place::Trailer) => (1, "co-author"),
        (MarkKind::Attribution | MarkKind::CoAuthor, _) => (2, "stranded-trailer"),
        _ => (3, "tool-mark"),
    };
    let mut found: Vec<_> =
        reading.marks.iter().filter(|mark| mark.is_sign()).map(of_mark).collect();
    if reading
        .claims
        .iter()
        .any(|claim| claim.credit.is_some() && claim.placed && !claim.is_co_author())
    {
        found.push((0, "trailer"));
    }
    if !reading.identities.is_empty() {
        found.push((4, "author"));
    }
    found.sort_unstable();
    found.into_iter().map(|(_, name)| name)
}

/// The credit with its model under the one name that reports use.
pub(crate) fn named(credit: Credit) -> Credit {
    let model = credit.model.and_then(|model| models::canonical(&model, credit.agent.as_deref()));
    Credit { model, ..credit }
}

/// Joins credits that could be the same AI: `codex` and `gpt-5.5` are `codex/gpt-5.5`.
fn merged(credits: impl Iterator<Item = Credit>) -> Vec<Credit> {
    let fit = |one: &Option<String>, other: &Option<String>| {
        one.is_none() || other.is_none() || one == other
    };
    let mut merged: Vec<Credit> = Vec::new();
    for credit in credits.map(named) {
        match merged
            .iter_mut()
            .find(|known| fit(&known.agent, &credit.agent) && fit(&known.model, &credit.model))
        {
            Some(known) => {
                known.agent = known.agent.take().or(credit.agent);
                known.model = known.model.take().or(credit.model);
            }
            None => merged.push(credit),
        }
    }
    if merged.is_empty() { vec![Credit::default()] } else { merged }
}

/// Only a lone trailer counts: those that a squash gathered are about other changes.
fn ai_lines(message: &Message<'_>) -> Option<(u64, u64)> {
    let mut trailers = message.trailers_named(keys::AI_LINES);
    fraction(&trailers.next().filter(|_| trailers.next().is_none())?.value)
}

fn fraction(value: &str) -> Option<(u64, u64)> {
    let (ai, added) = value.split_once('/')?;
    let (ai, added): (u32, u32) = (ai.trim().parse().ok()?, added.trim().parse().ok()?);
    (ai <= added).then_some((ai.into(), added.into()))
}

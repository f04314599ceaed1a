//! Reads one commit and its notes. It does no I/O, so many can be read at once.

use aihook_check::attested::Attestation;
use aihook_core::detect::{Mark, MarkKind, Place};
use aihook_core::note::Note;
use aihook_core::rules::{Facts, Judge, Reading};
use aihook_core::{Credit, LineCount};

use super::{Attribution, GIT_AI, named};
use crate::Commit;
use crate::commit::distinct;

/// A commit, and what has been looked up about it.
pub(super) struct Dossier<'a> {
    pub raw: &'a aihook_git::Commit,
    /// Whether neither its author nor its committer is an AI.
    pub is_by_people: bool,
    pub note: Option<Note>,
    pub attestation: Attestation,
}

impl Dossier<'_> {
    /// The attribution, as yet without its review; none for a commit with no AI mark.
    pub(super) fn read(&self, judge: &Judge) -> Option<Attribution> {
        let raw = self.raw;
        let noted = self.note.as_ref().map(|note| judge.noted(note)).unwrap_or_default();
        let records = self.attestation.records();
        let mut attested =
            records.as_ref().map(|note| note.credits(&judge.agents)).unwrap_or_default();
        let records_ai = !attested.is_empty();
        let by_qwen = self.attestation.by_qwen();
        let in_notes =
            [("note", !noted.is_empty()), (GIT_AI, records_ai), ("qwen-note", by_qwen.is_some())];
        attested.extend(by_qwen);
        if self.is_by_people
            && noted.is_empty()
            && attested.is_empty()
            && !judge.may_concern(&raw.message)
        {
            return None;
        }

        let message = raw.parsed();
        let mut facts = Facts { noted: &noted, witnessed: &attested, ..Facts::default() };
        if !self.is_by_people {
            (facts.author, facts.committer) = (Some(&raw.author), Some(&raw.committer));
        }
        let reading = Some(judge.read(&message, facts)).filter(Reading::is_ai)?;
        let in_notes = in_notes.iter().filter(|(_, is_there)| *is_there).map(|(name, _)| *name);
        let sources =
            distinct(sources(&reading).chain(in_notes)).into_iter().map(String::from).collect();
        let credits = paired(reading.credits().into_iter());
        let Credit { agent, model } = credits.first().cloned().unwrap_or_default();
        let commit = Commit { ai: true, agent, model, credits, sources, ..Commit::unmarked(raw) };
        let in_note = || LineCount::of_note(self.note.as_ref()?);
        Some(Attribution {
            commit,
            ai_lines: LineCount::of_message(&message).or_else(in_note),
            records,
            records_ai,
        })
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

/// Joins credits that could be the same AI, so that `codex` and `gpt-5.5` count once, as
/// `codex/gpt-5.5`. That is a guess, which is why nothing that writes a trailer makes it.
fn paired(credits: impl Iterator<Item = Credit>) -> Vec<Credit> {
    let fit = |one: &Option<String>, other: &Option<String>| {
        one.is_none() || other.is_none() || one == other
    };
    let mut paired: Vec<Credit> = Vec::new();
    for credit in credits.map(named) {
        match paired
            .iter_mut()
            .find(|known| fit(&known.agent, &credit.agent) && fit(&known.model, &credit.model))
        {
            Some(known) => {
                known.agent = known.agent.take().or(credit.agent);
                known.model = known.model.take().or(credit.model);
            }
            None => paired.push(credit),
        }
    }
    if paired.is_empty() { vec![Credit::default()] } else { paired }
}

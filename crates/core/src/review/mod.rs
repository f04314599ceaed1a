//! Decides whether a person reviewed a commit, from its message, its note, its merge and CI.

mod digest;
mod reviewed_by;
mod reviewer;
mod squashed;

use foldhash::HashSet;
use serde::Serialize;

pub use self::digest::patch_digest;
pub use self::reviewed_by::is_reviewed_by;
pub use self::reviewer::ReviewerKind;
use self::squashed::{answer_lines, has_undeclared_commit};
use crate::message::{Cleanup, Message};
use crate::note::Note;
use crate::{Result, Trailer, keys, text};

/// Where a review is recorded. The variants are in order from the earliest to the latest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ReviewSource {
    /// The commit's own message.
    Commit,
    /// A note on it.
    Note,
    /// The merge that brought it in.
    Merge,
    /// `check --approved-by`.
    Approval,
}

impl ReviewSource {
    /// The word that reports use.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Commit => "commit",
            Self::Note => "note",
            Self::Merge => "merge",
            Self::Approval => "approval",
        }
    }
}

/// The value of `Reviewer-Of`: who reviewed one version of a change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PatchReviewer {
    /// The [`patch_digest`] of that version, in lower case.
    pub patch: String,
    /// The person who reviewed it.
    pub reviewer: String,
}

/// What one source says about the review of a commit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReviewStatement {
    /// Where the statement is recorded.
    pub source: ReviewSource,
    /// `Ai-Reviewed`, if it is there and can be read.
    pub reviewed: Option<bool>,
    /// Each `Reviewer`.
    pub reviewers: Vec<String>,
    /// Each `Reviewed-Patch`.
    pub patches: Vec<String>,
    /// Each `Reviewer-Of`.
    pub reviewers_by_patch: Vec<PatchReviewer>,
    /// Each `Ai-Score` from 1 to 5.
    pub scores: Vec<u8>,
    /// Whether it stands for `Reviewed-by` lines, which not every policy accepts.
    pub is_reviewed_by: bool,
}

impl ReviewStatement {
    /// Reads a message. A squash is reviewed only if all its commits were, so a `false` in its body
    /// overrides a `true` among its trailers. Other lines in the body count only if there is no
    /// `Ai-Reviewed` trailer.
    pub fn of_message(message: &Message<'_>, source: ReviewSource) -> Self {
        let has_trailer = message.trailers_named(keys::AI_REVIEWED).next().is_some();
        // Whoever writes the trailer leaves git's indented list of messages as it is.
        let is_read = |index: usize| !(has_trailer && message.lines[index].text.starts_with(b" "));
        let lines = message.keyed_lines().filter(|(index, ..)| is_read(*index));
        let pairs: Vec<_> = lines.map(|(_, key, value)| (key, text::decode(value))).collect();
        let anywhere = Self::read(source, pairs.iter().map(|(key, value)| (*key, value.as_ref())));
        if !has_trailer {
            let reviewed =
                anywhere.reviewed.map(|reviewed| reviewed && !has_undeclared_commit(message));
            return Self { reviewed, ..anywhere };
        }
        let placed = Self::read(source, message.trailers.iter().map(|t| (t.key, t.value.as_str())));
        Self {
            reviewed: placed.reviewed.map(|reviewed| reviewed && anywhere.reviewed != Some(false)),
            ..placed
        }
    }

    /// Reads a message's `Reviewed-by` lines; none unless one names somebody who `can_review`.
    pub fn of_reviewed_by(
        message: &Message<'_>,
        can_review: impl Fn(&str) -> bool,
    ) -> Option<Self> {
        let mut reviewers = reviewed_by::names(message);
        reviewers.retain(|reviewer| can_review(reviewer));
        let blank = Self::read(ReviewSource::Commit, std::iter::empty());
        let is_named = !reviewers.is_empty();
        is_named.then_some(Self { reviewed: Some(true), reviewers, is_reviewed_by: true, ..blank })
    }

    /// Reads a note. Its lines have no order, so a `true` overrides a `false`.
    pub fn of_note(note: &Note) -> Self {
        let answers = note.values(keys::AI_REVIEWED).filter_map(text::parse_bool);
        let lines = note.trailers().iter().map(|line| (line.key.as_str(), line.value.as_str()));
        Self { reviewed: answers.max(), ..Self::read(ReviewSource::Note, lines) }
    }

    /// The statement for a pull request's approvals, as CI reports them.
    pub fn of_approvals(reviewers: &[String]) -> Self {
        let named = reviewers.iter().map(|reviewer| (keys::REVIEWER, reviewer.trim()));
        let statement = Self::read(ReviewSource::Approval, named);
        Self { reviewed: (!statement.reviewers.is_empty()).then_some(true), ..statement }
    }

    fn read<'a>(source: ReviewSource, lines: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let (mut reviewed, mut reviewers, mut patches, mut scores) = (None, vec![], vec![], vec![]);
        let mut pairs = Vec::new();
        for (key, value) in lines.filter(|(_, value)| !value.is_empty()) {
            let is = |known: &str| key.eq_ignore_ascii_case(known);
            if is(keys::AI_REVIEWED) {
                reviewed = reviewed.into_iter().chain(text::parse_bool(value)).min();
            } else if is(keys::REVIEWER) {
                reviewers.push(value.to_owned());
            } else if is(keys::REVIEWED_PATCH) {
                patches.push(value.to_ascii_lowercase());
            } else if is(keys::REVIEWER_OF) {
                let pair = |(patch, who): (&str, &str)| PatchReviewer {
                    patch: patch.to_ascii_lowercase(),
                    reviewer: who.to_owned(),
                };
                pairs.extend(value.split_once(' ').map(pair));
            } else if is(keys::AI_SCORE) {
                let score = value.strip_suffix("/5").unwrap_or(value).parse::<u8>().ok();
                scores.extend(score.filter(|score| (1..=5).contains(score)));
            }
        }
        let (reviewers_by_patch, is_reviewed_by) = (pairs, false);
        Self { source, reviewed, reviewers, patches, reviewers_by_patch, scores, is_reviewed_by }
    }

    /// The reviewers of the change with this digest, without those who reviewed only an earlier
    /// version.
    pub fn reviewers_of(&self, patch: &str) -> Vec<String> {
        let paired = self
            .reviewers_by_patch
            .iter()
            .filter(|pair| pair.patch == patch)
            .map(|pair| pair.reviewer.clone());
        let mut reviewers: Vec<String> = paired.collect();
        if reviewers.is_empty() {
            let is_unpaired =
                |who: &&String| self.reviewers_by_patch.iter().all(|pair| pair.reviewer != **who);
            reviewers.extend(self.reviewers.iter().filter(is_unpaired).cloned());
        }
        reviewers
    }
}

/// The review state of a commit, resolved from all statements about it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Review {
    /// Whether any source says true or false.
    pub declared: bool,
    /// The first source whose `true` is still valid; `None` if the commit is not reviewed.
    pub source: Option<ReviewSource>,
    /// Whether a `true` was ignored because the code changed after the review.
    pub is_outdated: bool,
    /// The reviewers of every valid `true`.
    pub reviewers: Vec<String>,
    /// The scores of the latest source that gives any.
    pub scores: Vec<u8>,
}

impl Review {
    /// Combines statements, which come earliest first. `patch` returns the commit's
    /// [`patch_digest`], and is called only if a statement has a digest to compare.
    pub fn resolve(
        statements: &[ReviewStatement],
        patch: impl FnOnce() -> Result<String>,
    ) -> Result<Self> {
        let has_digest = |statement: &ReviewStatement| {
            statement.reviewed == Some(true) && !statement.patches.is_empty()
        };
        let current = if statements.iter().any(has_digest) { patch()? } else { String::new() };
        let mut review = Self::default();
        for statement in statements {
            review.declared |= statement.reviewed.is_some();
            if has_digest(statement) && !statement.patches.contains(&current) {
                review.is_outdated = true;
                continue;
            }
            if statement.reviewed == Some(true) {
                review.source.get_or_insert(statement.source);
                review.reviewers.extend(statement.reviewers_of(&current));
            }
            if !statement.scores.is_empty() {
                review.scores.clone_from(&statement.scores);
            }
        }
        let mut seen = HashSet::default();
        review.reviewers.retain(|reviewer| seen.insert(reviewer.to_lowercase()));
        Ok(review)
    }

    /// Whether the commit has a valid review.
    pub fn is_reviewed(&self) -> bool {
        self.source.is_some()
    }
}

/// The message with `Ai-Reviewed` set to `reviewed`, and `more` trailers after it.
///
/// The trailers of an earlier review are removed, so `more` must repeat any that are to be kept.
pub fn with_review_trailers(
    raw: &[u8],
    cleanup: &Cleanup,
    reviewed: bool,
    more: &[Trailer],
) -> Vec<u8> {
    const KEYS: [&str; 4] =
        [keys::AI_REVIEWED, keys::REVIEWER, keys::REVIEWED_PATCH, keys::AI_SCORE];
    let message = Message::parse(raw, cleanup);
    let old = message.trailers.iter().filter(|trailer| KEYS.iter().any(|key| trailer.is(key)));
    let stranded = answer_lines(&message).map(|index| index..index + 1);
    let without = message.without_lines(
        &old.map(|trailer| trailer.lines.clone()).chain(stranded).collect::<Vec<_>>(),
    );
    let new = [&[Trailer::new(keys::AI_REVIEWED, reviewed.to_string())], more].concat();
    Message::parse(&without, cleanup).with_trailers(&new)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn statement_of(text: &str, source: ReviewSource) -> ReviewStatement {
        ReviewStatement::of_message(&Message::stored(text.as_bytes()), source)
    }

    #[test]
    fn a_later_true_beats_an_earlier_false_until_the_code_changes() {
        let own = statement_of("s\n\nAi-Reviewed: no\n", ReviewSource::Commit);
        let note =
            Note::parse(b"ai-reviewed: TRUE\nReviewer: Tom\nReviewed-Patch: v1:aa\nAi-Score: 4\n");
        let statements = [own, ReviewStatement::of_note(&note)];
        let review = Review::resolve(&statements, || Ok("v1:aa".into())).unwrap();
        assert_eq!(
            (review.source, review.reviewers, review.scores),
            (Some(ReviewSource::Note), vec!["Tom".into()], vec![4])
        );
        let review = Review::resolve(&statements, || Ok("v1:bb".into())).unwrap();
        assert!(review.declared && review.is_outdated && !review.is_reviewed());
    }

    #[test]
    fn stranded_answers_are_true_only_together() {
        let squash = "s\n\nAi-Reviewed: true\n\n* more\n\nAi-Reviewed: false\n\n---------\n";
        assert_eq!(statement_of(squash, ReviewSource::Commit).reviewed, Some(false));
        assert_eq!(
            statement_of(&squash.replace("false", "yes"), ReviewSource::Commit).reviewed,
            Some(true)
        );
    }

    #[test]
    fn one_reviewed_commit_does_not_make_a_whole_squash_reviewed() {
        let by_rebase = "s\n\nAi-Reviewed: false\n\nmore\n\nAi-Reviewed: true\n";
        let by_forge = "s (#1)\n\n* a\n\nAssisted-by: LLM\nAi-Reviewed: true\n\n* b\n\nCo-authored-by: Claude <noreply@anthropic.com>\n";
        let undeclared = "s\n\nAssisted-by: LLM\nAi-Reviewed: true\n\nio: more\n\nCo-authored-by: Claude <noreply@anthropic.com>\n";
        for (old, new) in [
            ("io: more", "Generated with Claude Code"),
            ("io: more", "Fixes #12"),
            ("Assisted-by: LLM\n", ""),
        ] {
            assert_eq!(
                statement_of(&undeclared.replace(old, new), ReviewSource::Commit).reviewed,
                Some(true),
                "{new}"
            );
        }
        for squash in [by_rebase, by_forge, undeclared] {
            assert_eq!(
                statement_of(squash, ReviewSource::Commit).reviewed,
                Some(false),
                "{squash}"
            );
            let rewritten = with_review_trailers(squash.as_bytes(), &Cleanup::STORED, true, &[]);
            assert_eq!(
                statement_of(&text::decode(&rewritten), ReviewSource::Commit).reviewed,
                Some(true),
                "{squash}"
            );
        }
        let by_person = by_forge.replace("Claude <noreply@anthropic.com>", "Tom <tom@example.org>");
        assert_eq!(statement_of(&by_person, ReviewSource::Commit).reviewed, Some(true));
    }
}

//! `review`: records that a person has reviewed an AI's work.

use aihook_check::facts::{FactsLoader, ReviewFacts};
use aihook_core::message::Cleanup;
use aihook_core::note::Note;
use aihook_core::policy::{Require, Stance};
use aihook_core::review::{self, Review, ReviewSource, ReviewStatement};
use aihook_core::rules::Judge;
use aihook_core::{Error, Result, Trailer, keys, text};
use aihook_git::{Commit, Repo};
use foldhash::HashSet;

use crate::{CommitSelection, Plan, SkipReason, Step, head};

/// Where a review is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReviewLocation {
    /// In the message, or in a note where the commit is pushed.
    #[default]
    Auto,
    /// In the message, even of a pushed commit.
    Message,
    /// In a note.
    Note,
}

/// The review to record.
#[derive(Clone, Debug, Default)]
pub struct ReviewRequest {
    /// Who reviewed; at least one person.
    pub reviewers: Vec<String>,
    /// Their score for the AI's work, 1 to 5.
    pub score: Option<u8>,
    /// Where it is written.
    pub location: ReviewLocation,
}

/// Records a review of the AI commits in `chosen`. A merge by itself stands for all it brought in.
pub fn plan(
    repo: &Repo,
    judge: &Judge,
    chosen: CommitSelection,
    request: &ReviewRequest,
) -> Result<Plan> {
    request.reviewers.iter().try_for_each(|reviewer| judge.require_reviewer(reviewer))?;
    let ids: HashSet<_> = chosen.commits.iter().map(|commit| commit.hash.clone()).collect();
    let (selection, location) = extend_to_head(repo, chosen, request.location)?;
    let mut loader = FactsLoader::open(repo, judge)?;
    Plan::build("review", selection, |selection, commit| {
        if !ids.contains(&commit.hash) {
            return Ok(Step::Keep);
        }
        let (facts, message) = (loader.load_with_paths(commit)?, commit.parsed());
        let is_lone_merge = commit.is_merge() && ids.len() == 1;
        if !is_lone_merge && !judge.analyse(&message, facts.for_judge()).is_ai() {
            return Ok(Step::Skip(SkipReason::NotAttributed));
        }
        let policy = judge.effective_policy(&facts.changes);
        let ReviewFacts { statements, review: present } = loader.review(&facts)?;
        let is_partial = loader.has_partial_review(&facts)?;
        if !is_partial && is_recorded(&present, request) {
            return Ok(Step::Skip(SkipReason::Reviewed));
        }
        let has_digests =
            statements.iter().any(|statement| !statement.reviewers_by_patch.is_empty());
        // An old `Reviewed-Patch` in a note would void a new review that came without one.
        // After a fixup, one is what tells this review from the one that covered only a part.
        let needs_digest =
            policy.review == Require::Approved || present.is_outdated || is_partial || has_digests;
        if needs_digest && commit.parents.is_empty() {
            selection.range.require_complete(repo)?;
        }
        let patch = if needs_digest { Some(loader.digests.of(commit)?) } else { None };
        let in_note = location == ReviewLocation::Note
            || (location == ReviewLocation::Auto && selection.is_pushed(commit))
            || policy.stance == Stance::Unmarked
            || message.is_empty();
        Ok(if in_note {
            Step::Note(note(request, patch, &statements))
        } else {
            Step::Reword(reword(commit, request, patch, is_partial))
        })
    })
}

/// Rewording a commit moves those above it, so the selection must end at HEAD. Where it cannot,
/// the review goes into notes.
fn extend_to_head(
    repo: &Repo,
    chosen: CommitSelection,
    location: ReviewLocation,
) -> Result<(CommitSelection, ReviewLocation)> {
    let all_pushed = chosen.commits.iter().all(|commit| chosen.is_pushed(commit));
    if location == ReviewLocation::Note || (location == ReviewLocation::Auto && all_pushed) {
        return Ok((chosen, ReviewLocation::Note));
    }
    let head = head(repo)?;
    if chosen.tip == head {
        return Ok((chosen, location));
    }
    if repo.is_ancestor(&chosen.tip, &head)? {
        return Ok((CommitSelection::read(repo, head, chosen.range.exclude)?, location));
    }
    if !crate::is_on_a_branch(repo, &chosen.tip)? {
        let id = text::short_hash(&chosen.tip);
        return Err(Error::failed(format!("{id} is not on any branch")).hint(
            "if it was rewritten, `git log` shows its new id; to review this one, add --notes",
        ));
    }
    Ok((chosen, ReviewLocation::Note))
}

fn is_recorded(present: &Review, request: &ReviewRequest) -> bool {
    let is_named = |reviewer: &String| {
        present.reviewers.iter().any(|known| known.eq_ignore_ascii_case(&text::one_line(reviewer)))
    };
    request.reviewers.iter().all(is_named)
        && request.score.is_none_or(|score| present.scores.contains(&score))
}

fn review_trailers(
    reviewers: Vec<String>,
    score: Option<u8>,
    patch: Option<String>,
) -> Vec<Trailer> {
    let reviewers = reviewers.into_iter().map(|reviewer| Trailer::new(keys::REVIEWER, reviewer));
    let patch = patch.map(|patch| Trailer::new(keys::REVIEWED_PATCH, patch));
    reviewers
        .chain(patch)
        .chain(score.map(|score| Trailer::new(keys::AI_SCORE, score.to_string())))
        .collect()
}

/// The lines to add to a note. Lines are never removed from one, so if the code changed after an
/// earlier review, `Reviewer-Of` records who reviewed the new version.
fn note(request: &ReviewRequest, patch: Option<String>, statements: &[ReviewStatement]) -> Note {
    let mut note = Note::default();
    note.add(keys::AI_REVIEWED, "true");
    for Trailer { key, value } in
        review_trailers(request.reviewers.clone(), request.score, patch.clone())
    {
        note.add(&key, &value);
    }
    let noted = statements.iter().filter(|statement| statement.source == ReviewSource::Note);
    let mut digests = noted.flat_map(|statement| &statement.patches);
    let is_outdated = |patch: &String| digests.any(|old| old != patch);
    if let Some(patch) = patch.filter(is_outdated) {
        for reviewer in &request.reviewers {
            note.add(keys::REVIEWER_OF, &format!("{patch} {reviewer}"));
        }
    }
    note
}

/// The message with this review, and with an earlier one unless the code has changed since.
fn reword(
    commit: &Commit,
    request: &ReviewRequest,
    patch: Option<String>,
    is_partial: bool,
) -> Vec<u8> {
    let earlier = ReviewStatement::of_message(&commit.parsed(), ReviewSource::Commit);
    let is_outdated = is_partial
        || patch
            .as_ref()
            .is_some_and(|patch| !earlier.patches.is_empty() && !earlier.patches.contains(patch));
    let earlier = Some(earlier).filter(|earlier| earlier.reviewed == Some(true) && !is_outdated);
    let (mut reviewers, mut score, mut patch) = (request.reviewers.clone(), request.score, patch);
    if let Some(mut earlier) = earlier {
        reviewers.splice(0..0, earlier.reviewers);
        (score, patch) = (score.or(earlier.scores.pop()), patch.or(earlier.patches.pop()));
    }
    review::with_review_trailers(
        &commit.message,
        &Cleanup::STORED,
        true,
        &review_trailers(reviewers, score, patch),
    )
}

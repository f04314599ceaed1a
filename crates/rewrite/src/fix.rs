//! `fix`: the hook's repairs, for commits that exist already.

use aihook_check::facts::{CommitFacts, FactsLoader};
use aihook_check::lost;
use aihook_check::range::{self, CheckOptions, Verdict};
use aihook_check::unattributed::UnattributedWork;
use aihook_core::message::{Cleanup, Message};
use aihook_core::note::Note;
use aihook_core::review::{self, ReviewSource, ReviewStatement};
use aihook_core::rules::{Facts, Finding, Judge, RepairOptions, Rule, Stage};
use aihook_core::{LineCount, Result, keys};
use aihook_git::{OrTrace, Range, Repo};
use aihook_ledger::CommittedLines;
use foldhash::HashMap;

use crate::{CommitSelection, Plan, Step, line_count};

/// Repairs the commits of `selection` that break a rule, from what their messages, notes and
/// records say.
pub fn plan(repo: &Repo, judge: &Judge, selection: CommitSelection) -> Result<Plan> {
    let violations = violations(repo, judge, &selection.range)?.into_iter();
    let violations: HashMap<_, _> =
        violations.map(|verdict| (verdict.commit.hash, verdict.findings)).collect();
    let mut loader = FactsLoader::open(repo, judge)?;
    let mut unattributed = UnattributedWork::new(repo, judge);
    Plan::build("fix", selection, |_, commit| {
        let Some(findings) = violations.get(&commit.hash) else { return Ok(Step::Keep) };
        let (mut facts, has_lost) =
            (loader.load_with_paths(commit)?, breaks(findings, Rule::AttributionLost));
        let is_still_missing = |record: &Note| {
            !lost::missing(judge, record, &judge.analyse(&commit.parsed(), facts.for_judge()))
                .is_empty()
        };
        let record =
            loader.lost.of(&commit.hash)?.filter(|record| has_lost && is_still_missing(record));
        let is_partly_reviewed = has_lost && loader.has_partial_review(&facts)?;
        let unnamed = unattributed.witness(&mut facts);
        let is_stamped = record.is_some() || !unnamed.is_empty();
        let mut count = None;
        if is_stamped
            && facts.notes.record.is_some()
            && line_count::is_wanted(judge, &commit.message)
        {
            let lines = CommittedLines::read(repo, judge, commit).or_trace("count the AI's lines");
            count = lines.map(|lines| lines.count());
        }
        let options = RepairOptions {
            declare_unreviewed: is_stamped || breaks(findings, Rule::ReviewMissing),
            ..RepairOptions::default()
        };
        let mut message = match record {
            Some(record) => restore(judge, facts, &record, options, count),
            None => {
                line_count::repair(judge, &commit.message, facts.for_judge(), options, count)
                    .message
            }
        };
        // Whoever reviewed the commit did not know of this AI's work in it.
        let hides_work = !unnamed.is_empty() && !has_lost && lost::claims_review(&commit.message);
        if is_partly_reviewed || hides_work {
            message = review::with_review_trailers(&message, &Cleanup::STORED, false, &[]);
        }
        Ok(Step::Reword(message))
    })
}

/// The commits of `range` that a push would have findings for, newest first.
pub fn violations(repo: &Repo, judge: &Judge, range: &Range) -> Result<Vec<Verdict>> {
    let options = CheckOptions { stage: Stage::Push, ..CheckOptions::default() };
    let verdicts = range::verdicts(repo, judge, range, options)?;
    verdicts.filter(|verdict| !verdict.as_ref().is_ok_and(|ok| ok.findings.is_empty())).collect()
}

fn breaks(findings: &[Finding], rule: Rule) -> bool {
    findings.iter().any(|finding| finding.rule == rule)
}

/// The message with the lines of `record` back in it.
fn restore(
    judge: &Judge,
    mut facts: CommitFacts<'_>,
    record: &Note,
    options: RepairOptions<'_>,
    count: Option<LineCount>,
) -> Vec<u8> {
    let commit = facts.commit;
    let own = ReviewStatement::of_message(&commit.parsed(), ReviewSource::Commit).reviewed;
    // Trailers that a squash left in the body are moved first, so that none is added twice. What
    // the line record shows comes last, so that the dropped lines keep their own wording.
    let bare = Facts { witnessed: &[], ..facts.for_judge() };
    let moved =
        judge.repair(&commit.message, &Cleanup::STORED, bare, RepairOptions::default()).message;
    let message = Message::stored(&moved);
    facts.notes.witnessed.extend(lost::missing(
        judge,
        record,
        &judge.analyse(&message, facts.for_judge()),
    ));

    let (review, lines): (Vec<_>, Vec<_>) =
        record.trailers().iter().cloned().partition(|line| is_review(&line.key));
    let mut restored = message.with_trailers(&lines);
    let dropped = ReviewStatement::of_note(record).reviewed;
    // Like a squash, the commit is reviewed only if all the AI work in it was.
    match (own, dropped) {
        (None, Some(true)) => {
            let more =
                Vec::from_iter(review.into_iter().filter(|line| !line.is(keys::AI_REVIEWED)));
            restored = review::with_review_trailers(&restored, &Cleanup::STORED, true, &more);
        }
        (Some(true), Some(false)) => {
            restored = review::with_review_trailers(&restored, &Cleanup::STORED, false, &[])
        }
        _ => {}
    }
    line_count::repair(judge, &restored, facts.for_judge(), options, count).message
}

fn is_review(key: &str) -> bool {
    [keys::AI_REVIEWED, keys::REVIEWER, keys::AI_SCORE]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(key))
}

//! Keeps `Ai-Reviewed: true` a person's word, about code that they have seen.

use aihook_core::message::{Cleanup, Message};
use aihook_core::policy::Severity;
use aihook_core::review::{Source, Statement};
use aihook_core::rules::{Finding, Remedy, Rule};
use aihook_core::{Credit, Result, keys};

use super::{Mode, Occasion};

const ONLY_A_PERSON: &str = "only a person can say that work was reviewed";

fn says_reviewed(message: &Message<'_>) -> bool {
    Statement::of_message(message, Source::Commit).reviewed == Some(true)
}

/// Whether the commit whose message this one takes over already said `Ai-Reviewed: true`.
fn inherits_review(occasion: &Occasion<'_>, message: &Message<'_>) -> Result<bool> {
    let earlier = match (occasion.repo, &occasion.reused) {
        (Some(repo), Some(revision)) => Some(repo.commit(revision)?),
        // Outside a hook, there is no author date to tell an amend by.
        _ if occasion.author_time().is_none() => {
            occasion.head()?.cloned().filter(|head| head.parsed().subject() == message.subject())
        }
        _ => {
            let same_subject = occasion
                .possibly_amended()?
                .filter(|head| head.parsed().subject() == message.subject());
            same_subject.or(occasion.amended()?).cloned()
        }
    };
    Ok(earlier.is_some_and(|commit| says_reviewed(&commit.parsed())))
}

pub(super) fn review_by_agent(
    occasion: &Occasion<'_>,
    message: &Message<'_>,
) -> Result<Option<Finding>> {
    let carried = || replays_review(occasion) || occasion.squashes_reviewed_work();
    if !says_reviewed(message) || carried() || inherits_review(occasion, message)? {
        return Ok(None);
    }
    let remedy = format!(
        "write `{}: false`; a person can run `aihook review` afterwards",
        keys::AI_REVIEWED
    );
    let finding = Finding::new(Rule::ReviewByAgent, ONLY_A_PERSON, Remedy::Reword(remedy));
    let line = message
        .trailers_named(keys::AI_REVIEWED)
        .find_map(|trailer| message.lines.get(trailer.lines.start));
    Ok(Some(
        line.into_iter().fold(finding, |finding, line| finding.on_line(line.number, line.text)),
    ))
}

/// Why the message's `Ai-Reviewed: true` must become `false`, if it must. `credits` worked on what
/// is staged.
pub(super) fn reason_to_withdraw(
    occasion: &Occasion<'_>,
    message: &Message<'_>,
    mode: Mode,
    credits: &[Credit],
) -> Result<Option<&'static str>> {
    if !says_reviewed(message) {
        return Ok(None);
    }
    // A person who types the message anew gives their word anew.
    let taken_over = occasion.who.credit.is_some() || occasion.reused.is_some();
    if taken_over
        && !credits.is_empty()
        && inherits_review(occasion, message)?
        && !occasion.changes()?.is_empty()
    {
        return Ok(Some("an AI changed the code after its review"));
    }
    // Stamping cannot refuse, and under `--no-verify` nothing else will.
    Ok((mode == Mode::Stamp && approves_itself(occasion, message)?).then_some(ONLY_A_PERSON))
}

/// Whether `review-by-agent` refuses the message.
pub(super) fn approves_itself(occasion: &Occasion<'_>, message: &Message<'_>) -> Result<bool> {
    let refuses = occasion.judge.policy.severity(Rule::ReviewByAgent) == Severity::Error;
    Ok(refuses && occasion.who.credit.is_some() && review_by_agent(occasion, message)?.is_some())
}

/// Whether a `true` comes from the commit that git is replaying. A merge replays none: a `true`
/// on it would approve everything it brings in.
fn replays_review(occasion: &Occasion<'_>) -> bool {
    let repo = occasion.repo.filter(|_| !occasion.is_merge());
    let prepared = |file: &str| std::fs::read(repo?.git_dir().join(file)).ok();
    let mut messages = ["MERGE_MSG", "rebase-merge/message"].into_iter().filter_map(prepared);
    messages.any(|raw| says_reviewed(&Message::parse(&raw, &Cleanup::EDITED)))
}

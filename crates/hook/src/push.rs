//! Judges what a push would publish, for `pre-push` and for the agents that switch it off.

use aihook_check::advice;
use aihook_check::range::{self, Options};
use aihook_core::Result;
use aihook_core::rules::{Finding, Judge, Stage};
use aihook_git::{Range, Repo};

/// What there is to say about a push.
pub(crate) struct Ruling {
    /// The findings in words; empty if there are none.
    pub text: String,
    pub is_refusal: bool,
}

/// Whether the commits under a ref are judged when it is pushed.
pub(crate) fn is_judged(reference: &str) -> bool {
    !["refs/tags/", "refs/notes/", "refs/aihook/"].iter().any(|kind| reference.starts_with(kind))
}

/// Judges the commits of `pushed` that no remote has. `held` is what the guards have found.
pub(crate) fn rule_on(
    repo: &Repo,
    judge: &Judge,
    mut pushed: Range,
    held: &[Finding],
) -> Result<Ruling> {
    pushed.exclude.extend(repo.remote_tips()?);
    let mut text = advice::describe(held);
    let (mut is_refusal, mut repairable) = (held.iter().any(Finding::is_error), false);
    let options = Options { stage: Stage::Push, ..Options::default() };

    for verdict in range::verdicts(repo, judge, &pushed, options)? {
        let verdict = verdict?;
        if !verdict.findings.is_empty() {
            text.push_str(&advice::describe_commit(&verdict));
        }
        for finding in verdict.findings.iter().filter(|finding| finding.is_error()) {
            is_refusal = true;
            repairable |= advice::REPAIRABLE.contains(&finding.rule);
        }
    }
    if is_refusal {
        let fix = if repairable { advice::FIX_HINT } else { "" };
        text = format!(
            "aihook: the AI policy refuses this push\n{text}{}{fix}",
            advice::help(&judge.policy)
        );
    }
    Ok(Ruling { text, is_refusal })
}

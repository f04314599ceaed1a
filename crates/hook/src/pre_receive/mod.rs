//! `pre-receive`: on a server, judges the commits that a push adds to each branch.
//!
//! A commit is judged whenever it joins a branch, even if a tag or another branch has it already.
//! Otherwise it could come in under a tag, or on a branch with a looser policy, and then be merged.

mod branches;
mod policies;

use std::io::Read;
use std::process::ExitCode;

use aihook_check::advice::{self, Location};
use aihook_check::position::Position;
use aihook_check::range::{self, CheckOptions, Verdict};
use aihook_check::summary::FindingsSummary;
use aihook_core::rules::{Finding, Stage};
use aihook_core::{Context, ObjectId, Result, text};
use aihook_git::{Range, Repo, trace};
use foldhash::HashSet;

use self::branches::{Branch, Joining, Push};
use self::policies::{Policies, ServerPolicy};
use crate::say;

/// The findings of so many branches are shown.
const MOST_BRANCHES: usize = 3;

pub(crate) fn run() -> Result<ExitCode> {
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input).context(|| "cannot read what is being pushed")?;
    let Push { updates, notes } = branches::read_push(&text::decode(&input))?;
    if updates.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    let repo = Repo::for_hook()?;
    let Some(default) = Branch::default_of(&repo)? else {
        trace!("pre-receive: there is no branch yet, so the first push passes");
        return Ok(ExitCode::SUCCESS);
    };
    let mut policies = Policies::open(&repo, &default)?;
    let mut refused = 0;
    for joining in branches::group(&repo, updates, &default)? {
        let unread =
            || format!("the push to {} is refused, as its policy cannot be read", joining.name());
        let policy = policies.for_push(&joining).context(unread)?;
        let (summary, name) = judge(&repo, &joining, &policy, &default, &notes)?;
        refused += usize::from(summary.is_refusal());
        if refused <= MOST_BRANCHES {
            say(&describe(&name, &policy, &summary));
        }
        if !summary.is_refusal() {
            warn_of_broken_policies(&mut policies, &joining);
        }
    }
    if refused > MOST_BRANCHES {
        say(&format!("aihook: {} more branches are refused too\n", refused - MOST_BRANCHES));
    }
    Ok(if refused > 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn warn_of_broken_policies(policies: &mut Policies<'_>, joining: &Joining) {
    let names = joining.names.iter().map(text::printable);
    let broken = joining.tips.iter().zip(names);
    let broken = broken.filter_map(|(tip, name)| Some((policies.newly_broken(tip, &name)?, name)));
    for (error, name) in broken.take(MOST_BRANCHES) {
        say(&format!("aihook: warning: later pushes to {name} will be refused\n"));
        say(&error.render());
    }
}

/// The findings, and what to call the branches that they refuse.
fn judge(
    repo: &Repo,
    joining: &Joining,
    policy: &ServerPolicy,
    default: &Branch,
    notes: &[(String, ObjectId)],
) -> Result<(FindingsSummary, String)> {
    let mut range = Range::up_to(&joining.tips);
    range.exclude.extend(joining.branch.as_ref().map(|branch| branch.tip.clone()));
    let mut beyond_default = range.clone();
    beyond_default.exclude.push(default.tip.clone());
    let mut own_commits = None;
    if policy.is_own {
        own_commits = Some(HashSet::<ObjectId>::from_iter(beyond_default.ids(repo, &[])?));
    } else {
        range = beyond_default;
    }
    let is_main_line = joining.branch.as_ref().is_some_and(Branch::is_main_line);
    // An approval may come while the work is on another branch, and is due when it is merged.
    let is_final =
        !joining.is_proposal && (is_main_line || joining.branch.as_ref() == Some(default));
    let options = CheckOptions {
        stage: if is_final { Stage::Range } else { Stage::Push },
        policy_from: Some(policy.commit.clone()),
        pushed_notes: notes.to_vec(),
        ..CheckOptions::default()
    };
    let verdicts = |range: &Range| range::verdicts(repo, &policy.judge, range, options.clone());
    if joining.branch.is_none() {
        // A new branch may start from any other. Reading thousands of them is slow, and matters
        // only if something is wrong.
        let is_clean = |verdict: Result<Verdict>| verdict.is_ok_and(|it| it.findings.is_empty());
        if verdicts(&range)?.all(is_clean) {
            return Ok((FindingsSummary::default(), joining.name()));
        }
        range.exclude.extend(branches::all_tips(repo)?);
    }
    let (mut summary, mut refused) = (FindingsSummary::default(), HashSet::default());
    for verdict in verdicts(&range)? {
        let verdict = verdict?;
        let id = &verdict.commit.hash;
        if verdict.findings.iter().any(Finding::is_error) {
            refused.insert(id.clone());
        }
        let is_taken_over = own_commits.as_ref().is_some_and(|own| !own.contains(id));
        summary.add(&as_in_clone(verdict, &joining.tips, is_taken_over));
    }
    Ok((summary, joining.name_of_tips_with(repo, &range, refused)?))
}

/// The advice is for the clone that pushes, which has the branch checked out and unpublished.
fn as_in_clone(verdict: Verdict, tips: &[ObjectId], is_taken_over: bool) -> Verdict {
    let position = Position {
        is_tip: tips.contains(&verdict.commit.hash),
        is_taken_over,
        is_below_edited_merge: verdict.position.is_below_edited_merge,
        may_precede_deletion: verdict.position.may_precede_deletion,
        ..Position::default()
    };
    Verdict { position, ..verdict }
}

fn describe(name: &str, policy: &ServerPolicy, summary: &FindingsSummary) -> String {
    let findings = summary.describe(&Location::default());
    if !summary.is_refusal() {
        return findings;
    }
    let help = advice::help(&policy.judge.policy);
    format!("aihook: the AI policy refuses the push to {name}\n{findings}{help}")
}

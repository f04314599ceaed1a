//! `pre-push`: judges the commits that no remote has yet.

use std::io::Read;
use std::process::ExitCode;

use aihook_check::policy;
use aihook_core::policy::{History, Push};
use aihook_core::rules::{Finding, Judge, Remedy, Rule};
use aihook_core::{Context, Result, text};
use aihook_evidence::{Env, who};
use aihook_git::{Range, Repo};

use crate::{push, say};

/// One ref that is being set on the remote.
struct Update {
    /// The ref on the remote.
    target: String,
    new: String,
    old: String,
}

fn is_null(id: &str) -> bool {
    id.bytes().all(|byte| byte == b'0')
}

pub(crate) fn run() -> Result<ExitCode> {
    let (repo, env) = (Repo::for_hook()?, Env::current());
    let updates = read_updates(&env)?;
    if updates.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    let judge = Judge::new(policy::load(&repo)?);
    let held = match who(&repo, &judge.agents, &env).credit {
        Some(_) => judge.weigh(guards(&repo, &judge, &updates)?),
        None => Vec::new(),
    };
    let ruling = push::rule_on(&repo, &judge, pushed(&repo, &updates)?, &held)?;
    say(&ruling.text);
    Ok(if ruling.is_refusal { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn read_updates(env: &Env) -> Result<Vec<Update>> {
    // pre-commit and prek use up git's input, and hand over the first update in variables.
    if let Some(new) = env.get("PRE_COMMIT_TO_REF").or(env.get("PRE_COMMIT_LOCAL_BRANCH")) {
        let target = env.get("PRE_COMMIT_REMOTE_BRANCH").unwrap_or("refs/heads/").to_owned();
        let old = env.get("PRE_COMMIT_FROM_REF").unwrap_or("0").to_owned();
        return Ok(vec![Update { target, new: new.to_owned(), old }]);
    }
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input).context(|| "cannot read what is being pushed")?;
    // The local name comes first, and may be any revision, spaces and all.
    let update = |line: &str| match line.trim_end().rsplitn(4, ' ').collect::<Vec<_>>()[..] {
        [old, target, new, _] => {
            Some(Update { target: target.into(), new: new.into(), old: old.into() })
        }
        _ => None,
    };
    Ok(text::decode(&input).lines().filter_map(update).collect())
}

/// What the pushed branches hold beyond the remote's own tips.
fn pushed(repo: &Repo, updates: &[Update]) -> Result<Range> {
    let mut range = Range::default();
    for update in
        updates.iter().filter(|update| !is_null(&update.new) && push::is_judged(&update.target))
    {
        range.include.extend(repo.resolve(&update.new)?);
        // After somebody else's forced push, the old tip is unknown here.
        range.exclude.extend(repo.resolve(&update.old)?);
    }

    Ok(range)
}

/// An agent's own hook denies these earlier; this holds one that has no such hook.
fn guards(repo: &Repo, judge: &Judge, updates: &[Update]) -> Result<Vec<Finding>> {
    let guard = &judge.policy.guard;
    let refuse = |rule, message: String| {
        Ok(vec![Finding::new(
            rule,
            message,
            Remedy::Other("leave the push to a person".to_owned()),
        )])
    };
    if guard.push == Push::Deny {
        return refuse(Rule::AgentPush, "an agent may not push".to_owned());
    }
    for update in
        updates.iter().filter(|update| guard.history == History::Deny && !is_null(&update.old))
    {
        if !repo.is_ancestor(&update.old, &update.new)? {
            return refuse(
                Rule::HistoryRewrite,
                format!("an agent may not overwrite {}", update.target),
            );
        }
    }
    Ok(Vec::new())
}

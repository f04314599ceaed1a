//! `pre-push`: judges the commits that no remote has yet.

use std::ffi::OsString;
use std::io::Read;
use std::process::ExitCode;

use aihook_agents::{Env, current_actor};
use aihook_check::policy;
use aihook_commit::guard;
use aihook_core::policy::History;
use aihook_core::rules::{Finding, Judge};
use aihook_core::{Context, Error, ObjectId, Result, text};
use aihook_git::{Range, Repo, trace};

use crate::{overwrite, push, say, send_notes};

/// One ref that is being set on the remote.
struct RefUpdate {
    /// The ref on the remote.
    target: String,
    new: String,
    old: String,
}

/// An update with the commits at its ends, where this clone has them.
struct ResolvedUpdate<'a> {
    update: &'a RefUpdate,
    new: Option<ObjectId>,
    old: Option<ObjectId>,
}

fn is_null(id: &str) -> bool {
    id.bytes().all(|byte| byte == b'0')
}

pub(crate) fn run(args: &[OsString]) -> Result<ExitCode> {
    let (repo, env) = (Repo::for_hook()?, Env::current());
    let updates = read_updates(&env)?;
    if updates.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    trace!("pre-push: {} refs are being updated", updates.len());
    let judge = Judge::new(policy::load(&repo)?);
    let updates = resolve(&repo, &updates)?;
    let guard_findings = match current_actor(&repo, &judge.agents, &env).credit {
        Some(_) => judge.apply_severities(check_guards(&repo, &judge, &updates)?),
        None => Vec::new(),
    };
    let verdict = push::judge_push(&repo, &judge, pushed(&updates), &guard_findings)?;
    say(&verdict.text);
    if !verdict.is_refusal && !updates.iter().any(|it| it.update.target.starts_with("refs/notes/"))
    {
        send_notes::with_push(&repo, &judge.policy, args);
    }
    Ok(if verdict.is_refusal { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn read_updates(env: &Env) -> Result<Vec<RefUpdate>> {
    // pre-commit and prek use up git's input, and hand over the first update in variables.
    if let Some(new) = env.get("PRE_COMMIT_TO_REF").or(env.get("PRE_COMMIT_LOCAL_BRANCH")) {
        let target = env.get("PRE_COMMIT_REMOTE_BRANCH").unwrap_or("refs/heads/").to_owned();
        let old = env.get("PRE_COMMIT_FROM_REF").unwrap_or("0").to_owned();
        return Ok(vec![RefUpdate { target, new: new.to_owned(), old }]);
    }
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input).context(|| "cannot read what is being pushed")?;
    // The local name comes first, and may be any revision, spaces and all.
    let update = |line: &str| match line.trim_end().rsplitn(4, ' ').collect::<Vec<_>>()[..] {
        [old, target, new, _] => {
            Ok(RefUpdate { target: target.into(), new: new.into(), old: old.into() })
        }
        _ => Err(Error::failed(format!(
            "cannot read what is being pushed: '{}' is not in git's format",
            text::shorten(line, 100)
        ))),
    };
    text::decode(&input).lines().filter(|line| !line.trim().is_empty()).map(update).collect()
}

/// Looks both ends of every update up, in one process.
fn resolve<'a>(repo: &Repo, updates: &'a [RefUpdate]) -> Result<Vec<ResolvedUpdate<'a>>> {
    let ends = updates.iter().flat_map(|update| [&update.new, &update.old]);
    let asked: String = ends.filter(|id| !is_null(id)).map(|id| format!("{id}^{{}}\n")).collect();
    let git = repo.git(["cat-file", "--buffer", "--batch-check=%(objectname) %(objecttype)"]);
    let answers = git.input(asked).line()?;
    let mut answers = answers.lines().map(|line| line.rsplit_once(' '));
    let mut look_up = |id: &str, is_needed: bool| {
        if is_null(id) {
            return Ok(None);
        }
        match answers.next().flatten() {
            Some((commit, "commit")) => commit.parse().map(Some),
            Some((_, "blob" | "tree")) => Ok(None),
            _ if is_needed => {
                Err(Error::failed(format!("cannot read {id}, which is being pushed")))
            }
            _ => Ok(None),
        }
    };
    let resolve = |update: &'a RefUpdate| {
        // After somebody else's forced push, the old tip is unknown here.
        let (new, old) = (look_up(&update.new, true)?, look_up(&update.old, false)?);
        Ok(ResolvedUpdate { update, new, old })
    };
    updates.iter().map(resolve).collect()
}

/// What the pushed branches hold beyond the remote's own tips.
fn pushed(updates: &[ResolvedUpdate<'_>]) -> Range {
    let mut range = Range::default();
    for ResolvedUpdate { update, new, old } in updates {
        if new.is_some() && push::is_judged(&update.target) {
            range.include.extend(new.clone());
            range.exclude.extend(old.clone());
        }
    }
    range
}

/// An agent's own hook denies these earlier. This check is for agents that have no such hook.
fn check_guards(
    repo: &Repo,
    judge: &Judge,
    updates: &[ResolvedUpdate<'_>],
) -> Result<Vec<Finding>> {
    let policy = &judge.policy;
    if let Some(finding) = guard::agent_push(policy) {
        return Ok(vec![finding]);
    }
    if policy.guard.history == History::Deny
        && let Some(target) = overwritten_ref(repo, updates)?
    {
        let finding = guard::history_rewrite(policy, &format!("by overwriting {target}"));
        return Ok(Vec::from_iter(finding));
    }
    Ok(Vec::new())
}

/// A ref on the remote that would lose commits.
fn overwritten_ref<'a>(repo: &Repo, updates: &[ResolvedUpdate<'a>]) -> Result<Option<&'a str>> {
    let (mut moves, mut targets) = (Vec::new(), Vec::new());
    for ResolvedUpdate { update, new, old } in
        updates.iter().filter(|ends| !is_null(&ends.update.old))
    {
        let (Some(old), Some(new)) = (old, new) else { return Ok(Some(&update.target)) };
        moves.push((old, new));
        targets.push(update.target.as_str());
    }
    Ok(overwrite::first(repo, &moves)?.map(|index| targets[index]))
}

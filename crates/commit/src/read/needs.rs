//! Reads what `evaluate` will need for one message, and nothing more.

use std::cell::LazyCell;

use aihook_agents::{has_session_record, integrations};
use aihook_check::aliases::AuthorAliases;
use aihook_core::message::Message;
use aihook_core::{ObjectId, Result};
use aihook_git::trace::OrTrace;
use aihook_git::{Repo, files};
use aihook_ledger::{self as ledger, Authorship, Query, Target};
use bstr::ByteSlice;

use super::rebase::Step;
use super::{changes, kind, originals, review};
use crate::context::CommitContext;
use crate::evidence::Evidence;
use crate::mode::Mode;
use crate::pending::{PendingCommit, depends_on_files};
use crate::trace::trace_commit;
use crate::{guard, line_count};

pub(super) fn read(
    context: &CommitContext<'_>,
    mut commit: PendingCommit,
    raw: &[u8],
    mode: Mode,
) -> Result<(PendingCommit, Evidence)> {
    let policy = &context.judge.policy;
    let cleanup = commit.cleanup.clone();
    let message = LazyCell::new(|| Message::parse(raw, &cleanup));
    let mut evidence = Evidence { actor: context.actor.clone(), ..Evidence::default() };
    let edits_message = mode != Mode::Check && policy.attribution.repair;
    let guards_agent = mode != Mode::Stamp && evidence.is_agent();

    // A rebase keeps the message of its own `squash` in the file of `git merge --squash`.
    if !commit.is_folding() {
        kind::read_squash(context, &mut commit)?;
    }
    commit.kind = kind::refine(context, &mut commit, raw)?;
    if mode != Mode::Check
        && let Some(step) = Step::read(context)
    {
        step.follow_copies(context);
    }
    originals::read(context, &mut commit)?;
    evidence.ledger = read_ledger(context, &mut commit);
    evidence.has_agent_hooks = has_agent_hooks(context);
    if depends_on_files(policy) {
        changes::read_whole(context, &mut commit)?;
    }
    if (edits_message || guards_agent) && review::may_say_reviewed(&commit, &message) {
        review::read_origin(context, &mut commit, &evidence, &message)?;
        evidence.has_ai_amendments = has_ai_amendments(context, &commit);
    }
    let checks_signoff = mode != Mode::Stamp && policy.message.signoff_by_author;
    if let (Some(repo), Some(author), true) = (context.repo, &commit.author, checks_signoff) {
        commit.signs_as = AuthorAliases::new(repo, policy).signers(&message, author)?;
    }
    if guards_agent {
        for_guards(context, &mut commit)?;
    }
    trace_commit(&commit, &evidence, mode);
    Ok((commit, evidence))
}

/// An amend is compared with its parents, which hides that an AI has deleted lines that it added.
fn has_ai_amendments(context: &CommitContext<'_>, commit: &PendingCommit) -> bool {
    let Some((repo, old)) = context.repo.zip(commit.amended.get().as_ref()) else { return false };
    let (parents, target) = (std::slice::from_ref(&old.hash), Target::Index);
    let query = Query { parents, target, ..Query::default() };
    !ledger::is_idle(repo, context.judge)
        && ledger::attribute(repo, context.judge, &query)
            .or_trace("find out who changed the amended commit")
            .is_some_and(|work| !work.new_credits.is_empty())
}

fn has_agent_hooks(context: &CommitContext<'_>) -> bool {
    let agent = context.actor.credit.as_ref().and_then(|credit| credit.agent.as_deref());
    context
        .repo
        .zip(agent)
        .is_some_and(|(repo, agent)| has_session_record(repo, agent, context.env))
}

/// What the ledger knows of the lines that the commit adds. Failing to find out never blocks it.
fn read_ledger(context: &CommitContext<'_>, commit: &mut PendingCommit) -> Option<Authorship> {
    let repo = context.repo?;
    if let Some(credit) = &context.actor.credit {
        let session = integrations::session_id(credit.agent_or_unknown(), context.env);
        ledger::record_running_commands(repo, credit, session);
    }
    if commit.originals.is_empty() && ledger::is_idle(repo, context.judge) {
        return Some(Authorship::default());
    }
    let mut read = || -> Result<Authorship> {
        let work = attribute(context, repo, commit, Target::Index)?;
        let parents = parents(repo, commit)?;
        originals::read_files_left(repo, commit, &parents, &work)?;
        Ok(work)
    };
    read().or_trace("find out who wrote the lines")
}

/// Who wrote the lines that `commit` would add, if it held `target`.
pub(crate) fn attribute(
    context: &CommitContext<'_>,
    repo: &Repo,
    commit: &PendingCommit,
    target: Target,
) -> Result<Authorship> {
    let sources = Vec::from_iter(commit.originals.iter().map(|it| it.commit.hash.clone()));
    let (parents, counts_lines) =
        (parents(repo, commit)?, line_count::is_wanted(&context.judge.policy));
    let query = Query { parents: &parents, target, sources: &sources, counts_lines };
    let work = ledger::attribute(repo, context.judge, &query)?;
    // A commit that no hook saw counts as a whole until its record has been derived.
    let unrecorded = work.sources.iter().filter(|source| !source.has_record);
    let unrecorded = Vec::from_iter(unrecorded.map(|source| source.id.clone()));
    let derived = ledger::derive_records(repo, context.judge, &unrecorded);
    if derived.or_trace("derive line records") == Some(true) {
        return ledger::attribute(repo, context.judge, &query);
    }
    Ok(work)
}

/// The parents that the commit will have.
fn parents(repo: &Repo, commit: &PendingCommit) -> Result<Vec<ObjectId>> {
    if let Some(old) = commit.amended.get() {
        return Ok(old.parents.clone());
    }
    let mut parents = Vec::from_iter(repo.head()?);
    if commit.kind.is_merge() {
        // An octopus merge has a line for each parent, of which `rev-parse` gives only the first.
        let merged = files::read_bounded(&repo.git_dir().join("MERGE_HEAD"), usize::MAX)?;
        parents.extend(merged.unwrap_or_default().lines().filter_map(ObjectId::from_hex));
    }
    Ok(parents)
}

fn for_guards(context: &CommitContext<'_>, commit: &mut PendingCommit) -> Result<()> {
    let policy = &context.judge.policy;
    if let Some(repo) = context.repo
        && !policy.guard.protected_branches.is_empty()
    {
        commit.branch = repo.branch()?;
    }
    if guard::limits_size(policy) && commit.kind.replay().is_none() {
        changes::read_staged(context, commit)?;
    }
    Ok(())
}

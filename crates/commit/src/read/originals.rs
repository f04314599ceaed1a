//! Finds the earlier commits that a commit replaces or repeats.

use aihook_core::lines::RECORDS_REF;
use aihook_core::message::{Cleanup, Message};
use aihook_core::{ObjectId, Result, squash, text};
use aihook_git::diff::{self, raw};
use aihook_git::{Commit, Repo, files};
use aihook_ledger::Authorship;
use bstr::ByteSlice;
use foldhash::HashSet;

use super::rebase::Step;
use super::reverts::{reapplied, reverted_in};
use super::{amend, changes};
use crate::attribution::source_of;
use crate::context::CommitContext;
use crate::original::Original;
use crate::pending::PendingCommit;

/// So many commits with the subject of a pick are compared with its message.
const MOST_NAMESAKES: usize = 20;

/// Fills in `commit.originals`, newest first.
pub(super) fn read(context: &CommitContext<'_>, commit: &mut PendingCommit) -> Result<()> {
    let Some(repo) = context.repo else { return Ok(()) };
    let step = Step::read(context);
    let amended = amend::read_amended(context, commit)?.cloned();
    let mut originals = match &step {
        Some(step) if commit.is_folding() => folded(context, repo, step, commit, amended)?,
        _ => {
            if amended.is_some() {
                changes::stages_any(context, commit)?;
            }
            let mut originals = Vec::from_iter(amended.map(Original::replaced));
            let conflicted = step.filter(Step::is_in_conflict).and_then(|step| step.commit());
            if let Some(id) = conflicted {
                originals.extend(repo.commits([id])?.into_iter().map(Original::replaced));
            } else if commit.squash.is_some() {
                originals.extend(squashed(repo)?.into_iter().map(Original::repeated));
            } else if !commit.kind.is_merge() {
                originals.extend(picked(context, repo)?);
            }
            originals
        }
    };
    let is_amend = commit.amended.get().is_some();
    if let Some(revision) = commit.options.reused.as_deref()
        && !(is_amend && revision == "HEAD")
    {
        originals.push(Original::repeated(repo.commit(revision)?));
    }
    let mut seen = HashSet::default();
    originals.retain(|original| seen.insert(original.commit.hash.clone()));
    commit.originals = originals;
    Ok(())
}

/// Whether git's files leave it open that this commit replaces or repeats an AI's. It starts no process.
pub(crate) fn may_include_ai(context: &CommitContext<'_>) -> bool {
    let Some(repo) = context.repo else { return false };
    let may_have_sign =
        |id: &ObjectId| repo.loose_message(id).is_none_or(|it| context.judge.needs_analysis(&it));
    let head_may_have_sign = match repo.head_from_files() {
        Some(head) => may_have_sign(&head),
        None => !repo.is_surely_unborn().unwrap_or(false),
    };
    if head_may_have_sign && amend::may_amend(context) {
        return true;
    }
    let may_be_ai = |id: &ObjectId| may_have_sign(id) || repo.may_have_notes();
    match Step::read(context) {
        Some(step) if context.has_git_file("rebase-merge/message-squash") => {
            return head_may_have_sign || step.folded().iter().any(may_be_ai);
        }
        Some(step) if step.is_in_conflict() => {
            return step.commit().is_some_and(|id| may_be_ai(&id));
        }
        _ => {}
    }
    let prepared = files::read_bounded(&repo.git_dir().join("MERGE_MSG"), usize::MAX);
    let Ok(Some(prepared)) = prepared else { return false };
    if context.has_git_file("MERGE_HEAD") {
        return false;
    }
    let is_merge = |id: &ObjectId| repo.loose_parents(id).is_some_and(|parents| parents.len() > 1);
    match reverted_in(&prepared).map(|id| repo.loose_message(&ObjectId::from_hex(id)?)) {
        Some(_) if !repo.surely_lacks_ref(RECORDS_REF) => true,
        Some(Some(undone)) => reverted_in(&undone).is_some_and(|id| {
            ObjectId::from_hex(id).is_none_or(|id| may_be_ai(&id) || is_merge(&id))
        }),
        Some(None) => {
            prepared.starts_with(b"Reapply \"") || prepared.starts_with(b"Revert \"Revert")
        }
        None => context.judge.needs_analysis(&prepared) || repo.may_have_notes(),
    }
}

/// Finds out which of the originals that have no record, and no line left, have no file left either.
pub(super) fn read_files_left(
    repo: &Repo,
    commit: &mut PendingCommit,
    parents: &[ObjectId],
    work: &Authorship,
) -> Result<()> {
    let is_unused = |original: &Original| {
        source_of(work, original).is_some_and(|source| !source.has_record && !source.is_used)
    };
    if !commit.originals.iter().any(is_unused) || commit.is_same_change() {
        return Ok(());
    }
    let base = parents.first().cloned().map_or_else(|| diff::empty_tree(repo), Ok)?;
    let changed = raw::staged(repo, &base)?;
    let changed: HashSet<_> = changed.iter().flat_map(|it| [&it.path, &it.old_path]).collect();
    let mut unused = Vec::from_iter(commit.originals.iter_mut().filter(|it| is_unused(it)));
    let pairs = unused.iter().map(|it| (&it.commit.hash, it.commit.parents.first()));
    for (own, original) in raw::of_commits(repo, pairs)?.into_iter().zip(&mut unused) {
        original.has_no_file_left =
            !own.is_empty() && own.iter().all(|it| !changed.contains(&it.path));
    }
    Ok(())
}

/// The commits of a `fixup` or a `squash`. It also fills in `commit.folded_review`.
///
/// Git makes the last message of a run of such steps from the commits as they were, and not from HEAD.
fn folded(
    context: &CommitContext<'_>,
    repo: &Repo,
    step: &Step<'_>,
    commit: &mut PendingCommit,
    mut head: Option<Commit>,
) -> Result<Vec<Original>> {
    let ids = step.folded();
    let mut target = None;
    if ids.len() > 1 {
        target = step.fold_target();
        // Between two steps, HEAD's message still has git's comments.
        if let Some(head) = &mut head {
            let cleanup = Cleanup { strip_comments: true, ..commit.cleanup.clone() };
            head.message = Message::parse(&head.message, &cleanup).cleaned();
        }
    }
    let mut parts = repo.commits(ids.into_iter().chain(target.clone()))?;
    let target = parts.pop_if(|last| Some(&last.hash) == target.as_ref());
    parts.extend(head);
    let oldest_first = Vec::from_iter(parts.iter().rev().cloned());
    let facts = aihook_check::squash::parts_under_policy(repo, context.judge, &oldest_first)?;
    let author = commit.author.clone().unwrap_or_default();
    commit.folded_review = squash::merge(context.judge, &facts, &author).review;
    Ok(parts.into_iter().map(Original::replaced).chain(target.map(Original::repeated)).collect())
}

/// The commits that `git merge --squash` lists. Their messages are indented, so only git's own lines
/// can start with this word.
fn squashed(repo: &Repo) -> Result<Vec<Commit>> {
    let log = files::read_bounded(&repo.git_dir().join("SQUASH_MSG"), usize::MAX)?;
    let log = log.unwrap_or_default();
    let ids = log.lines().filter_map(|line| line.strip_prefix(b"commit ")?.split_str(" ").next());
    repo.commits(ids.filter_map(ObjectId::from_hex))
}

/// What a cherry-pick repeats, or what a revert brings back.
fn picked(context: &CommitContext<'_>, repo: &Repo) -> Result<Vec<Original>> {
    let Some(prepared) = context.prepared_message("MERGE_MSG")? else { return Ok(Vec::new()) };
    let mut originals = Vec::new();
    if (context.has_git_file("CHERRY_PICK_HEAD") || repo.uses_reftable())
        && let Some(id) = repo.resolve("CHERRY_PICK_HEAD")?
    {
        originals.extend(repo.commits([id])?.into_iter().map(Original::replaced));
    }
    let repeated = match reverted_in(&prepared) {
        Some(id) => reapplied(repo, id)?,
        None if !originals.is_empty() => Vec::new(),
        None if context.judge.needs_analysis(&prepared) || repo.may_have_notes() => {
            Vec::from_iter(find_by_message(repo, &prepared)?)
        }
        None => Vec::new(),
    };
    originals.extend(repeated.into_iter().map(Original::repeated));
    Ok(originals)
}

/// `git cherry-pick -n` leaves nothing of its commit but the message.
fn find_by_message(repo: &Repo, prepared: &[u8]) -> Result<Option<Commit>> {
    let clean = |raw: &[u8]| Message::parse(raw, &Cleanup::EDITED).cleaned();
    let wanted = clean(prepared);
    let subject = text::decode(Message::stored(&wanted).subject()).into_owned();
    if subject.is_empty() {
        return Ok(None);
    }
    // A commit that HEAD has already is seldom picked, and that search can be long.
    let elsewhere = ["--branches", "--remotes", "--tags", "FETCH_HEAD", "--not", "HEAD"];
    for (places, most) in [(&elsewhere[..], MOST_NAMESAKES), (&["HEAD"], 2)] {
        let list = repo.git(["rev-list", "--ignore-missing", "--no-merges", "--fixed-strings"]);
        let list = list.args([format!("--max-count={most}"), format!("--grep={subject}")]);
        let ids = list.args(places).arg("--").lines()?.into_iter().filter_map(ObjectId::from_hex);
        // `-x` and `--signoff` add lines at the end.
        let mut found = repo.commits(ids)?;
        found.retain(|commit| wanted.starts_with(&clean(&commit.message)));
        if let Some(fullest) = found.into_iter().rev().max_by_key(|commit| commit.message.len()) {
            return Ok(Some(fullest));
        }
    }
    Ok(None)
}

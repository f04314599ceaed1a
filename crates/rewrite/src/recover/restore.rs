//! Goes back to an earlier state, after saving the present one.

use aihook_core::{Error, Result};
use aihook_git::snapshot::{self, Next};
use aihook_git::{Repo, diff};

use super::{Source, State};
use crate::Branch;
use crate::backup::Backup;
use crate::refs::Transaction;

/// What [`restore`] did besides.
#[derive(Debug)]
pub struct Restored {
    /// The id of the state that undoes it, if one does.
    pub undo: Option<String>,
    /// Whether uncommitted changes were in the way, and are now only in the snapshot.
    pub overwrote: bool,
}

/// Restores `state`.
pub fn restore(repo: &Repo, state: &State) -> Result<Restored> {
    repo.require_idle()?;
    if let Source::Snapshot(saved) = &state.source {
        let left = snapshot::restore(repo, saved)?;
        return Ok(Restored { undo: Some(left.id), overwrote: left.saved_ignored });
    }
    let reason = format!("recover {}", state.id);
    let moving = Vec::from_iter(state.branch.as_ref().map(Branch::reference));
    let elsewhere = state.branch.is_some() && state.branch != Some(Branch::current(repo)?);
    let next = state.commit.as_deref().filter(|_| !elsewhere);
    let next = next.map(if state.branch.is_some() { Next::Checkout } else { Next::Stash });
    let save = |_| snapshot::take_before(repo, &reason, &moving, next);
    let snapshot = repo.work_tree().map(save).transpose()?;
    let done = match (&state.branch, &state.commit) {
        (Some(branch), Some(commit)) => move_branch(repo, branch, commit),
        (None, Some(stash)) => apply_stash(repo, stash).map(|()| false),
        (_, None) => Ok(false),
    };
    match (done, snapshot) {
        (Ok(overwrote), snapshot) => {
            let overwrote = overwrote || snapshot.as_ref().is_some_and(|saved| saved.saved_ignored);
            Ok(Restored { undo: snapshot.map(|saved| saved.id), overwrote })
        }
        (Err(error), None) => Err(error),
        (Err(error), Some(snapshot)) => Err(error.hint(format!(
            "the state from before this try is saved: aihook recover {}",
            snapshot.id
        ))),
    }
}

/// Applies a stash, and keeps it.
fn apply_stash(repo: &Repo, stash: &str) -> Result<()> {
    let output = repo.git(["stash", "apply", "--index", stash]).run()?;
    if output.status.success() {
        return Ok(());
    }
    // `--index` gives up before changing anything if what was staged no longer applies.
    let conflicted = || repo.git(["ls-files", "--unmerged"]).line().map(|list| !list.is_empty());
    let retried =
        if conflicted()? { Ok(()) } else { repo.git(["stash", "apply", stash]).output().map(drop) };
    if conflicted()? {
        return Err(Error::refused("the stash was applied, with conflicts")
            .hint("see them with: git status"));
    }
    retried
}

/// Moves a branch, and the files with it if it is checked out. Says whether changes were in the way.
fn move_branch(repo: &Repo, branch: &Branch, target: &str) -> Result<bool> {
    let tip = repo.resolve(&branch.reference())?;
    let checked_out = *branch == Branch::current(repo)?;
    if branch.is_detached() && !checked_out {
        return Err(Error::refused("that state was on no branch")
            .hint(format!("give it one: git branch NAME {target}")));
    }
    let from = tip.clone().map_or_else(|| diff::empty_tree(repo), Ok)?;
    let same_files = repo.git(["diff-tree", "--quiet", &from, target]).optional()?.is_some();
    repo.require_unheld(&branch.reference())?;
    if !same_files && !checked_out {
        repo.require_unused(&branch.reference())?;
    }
    let check_out = checked_out && !same_files && repo.work_tree().is_some();
    let overwrote = check_out && update_files(repo, &from, target)?;

    let mut transaction = Transaction::default();
    if let Some(tip) = &tip {
        transaction.update(&Backup::new(branch, "recover", tip).reference(), Some(tip), None);
    }
    transaction.update(&branch.reference(), Some(target), tip.as_deref());
    let moved = transaction.commit(repo, "aihook recover");
    if moved.is_err() && check_out {
        update_files(repo, target, &from)?;
    }
    moved.map(|()| overwrote)
}

/// Takes the index and the files from one tree to another, keeping as much uncommitted work as it
/// can: all of it, or what is in other files, or none. Says whether any had to give way.
fn update_files(repo: &Repo, from: &str, to: &str) -> Result<bool> {
    repo.git(["update-index", "-q", "--refresh"]).run()?;
    let read_tree = |args: &[&str]| repo.git(["read-tree", "-u"]).args(args).output();
    if read_tree(&["-m", from, to]).is_ok() {
        return Ok(false);
    }
    read_tree(&["--reset", from, to]).or_else(|_| read_tree(&["--reset", to])).map(|_| true)
}

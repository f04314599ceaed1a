//! Goes back to an earlier state, after saving the present one.

use aihook_core::{Error, ObjectId, Result};
use aihook_git::snapshot::{self, AtRisk, Effect, Limit, LocalChanges, Snapshot, Update};
use aihook_git::{Repo, diff};

use super::companions::{Companions, has_same_files};
use super::point::{PointKind, RecoveryPoint};
use crate::Branch;
use crate::backup::Backup;
use crate::refs::RefTransaction;

/// The result of [`restore`].
#[derive(Debug)]
pub struct Restored {
    /// The id of the state that undoes it, if one does.
    pub undo: Option<String>,
    /// Whether uncommitted changes were in the way, and are now only in the snapshot.
    pub overwrote: bool,
}

/// Restores `point`.
pub fn restore(repo: &Repo, point: &RecoveryPoint) -> Result<Restored> {
    let undo = match &point.kind {
        PointKind::Snapshot(saved) => Some(snapshot::restore(repo, saved)?),
        _ => restore_commit(repo, point)?,
    };
    let overwrote = undo.as_ref().map(|undo| undo.holds_overwritten_work(repo)).transpose()?;
    Ok(Restored { undo: undo.map(|undo| undo.id), overwrote: overwrote == Some(true) })
}

/// Moves a branch or applies a stash. Returns the snapshot that undoes it, if there is a work tree.
fn restore_commit(repo: &Repo, point: &RecoveryPoint) -> Result<Option<Snapshot>> {
    repo.require_no_operation()?;
    let Some(commit) = &point.commit else { return Ok(None) };
    let companions = point.companions(repo)?;
    let undo =
        repo.work_tree().map(|_| save_first(repo, point, commit, &companions)).transpose()?;
    let done = match &point.branch {
        Some(branch) => move_branch(repo, branch, commit, &companions),
        None => apply_stash(repo, commit),
    };
    match (done, undo) {
        (Err(error), Some(undo)) => Err(error.hint(format!(
            "the state from before this attempt is saved: aihook recover {}",
            undo.id
        ))),
        (done, undo) => done.map(|()| undo),
    }
}

/// Saves what going to `commit` can change.
fn save_first(
    repo: &Repo,
    point: &RecoveryPoint,
    commit: &ObjectId,
    companions: &Companions,
) -> Result<Snapshot> {
    let mut at_risk = AtRisk::new(repo)?;
    let others = companions.restored.iter().map(|(branch, ..)| branch);
    at_risk.add_history(point.branch.iter().chain(others).map(Branch::reference));
    let target = snapshot::Source::Revision(commit.to_string());
    let mut effects = Vec::new();
    if point.branch.is_none() {
        effects.push(Update::apply_stash(commit));
    } else if point.branch == Some(Branch::current(repo)?) {
        let head = repo.head()?.map_or_else(|| diff::empty_tree(repo), Ok)?;
        if !has_same_files(repo, &head, commit)? {
            effects.push(Update::checkout(target.clone(), LocalChanges::Kept));
            effects.push(Update::checkout(target, LocalChanges::Discarded));
        }
    }
    let effect = |update| Effect::Update(Update { recurses: Some(false), ..update });
    at_risk.add(&Vec::from_iter(effects.into_iter().map(effect)))?;
    at_risk.save(&format!("recover {}", point.id), Limit::NONE)
}

/// Applies a stash, and keeps it.
fn apply_stash(repo: &Repo, stash: &str) -> Result<()> {
    let apply = || repo.git(["-c", "submodule.recurse=false", "stash", "apply"]);
    let output = apply().args(["--index", stash]).run()?;
    if output.status.success() {
        return Ok(());
    }
    // `--index` gives up before changing anything if what was staged no longer applies.
    let conflicted = || repo.git(["ls-files", "--unmerged"]).line().map(|list| !list.is_empty());
    let retried = if conflicted()? { Ok(()) } else { apply().arg(stash).output().map(drop) };
    if conflicted()? {
        return Err(Error::refused("the stash was applied, with conflicts")
            .hint("see them with: git status"));
    }
    retried
}

/// Moves a branch and its companions, and the files with it if it is checked out.
fn move_branch(
    repo: &Repo,
    branch: &Branch,
    target: &ObjectId,
    companions: &Companions,
) -> Result<()> {
    let tip = repo.resolve(&branch.reference())?;
    let checked_out = *branch == Branch::current(repo)?;
    if branch.is_detached() && !checked_out {
        return Err(Error::refused("that state was on no branch")
            .hint(format!("give it one: git branch NAME {target}")));
    }
    let from = tip.clone().map_or_else(|| diff::empty_tree(repo), Ok)?;
    let same_files = has_same_files(repo, &from, target)?;
    repo.require_no_rebase_or_bisect(&branch.reference())?;
    if !same_files && !checked_out {
        repo.require_not_checked_out_elsewhere(&branch.reference())?;
    }
    let check_out = checked_out && !same_files && repo.work_tree().is_some();
    if check_out {
        update_files(repo, &from, target)?;
    }

    let mut transaction = RefTransaction::default();
    let backup = Backup::new(branch, "recover", &from);
    if let Some(tip) = &tip {
        transaction.update(&backup.reference(), Some(tip), None);
    }
    for (other, present, old) in &companions.restored {
        transaction.update(&backup.companion(other, present).reference(), Some(present), None);
        transaction.update(&other.reference(), Some(old), Some(present));
    }
    transaction.update(&branch.reference(), Some(target), tip.as_ref());
    let moved = transaction.commit(repo, "aihook recover");
    if moved.is_err() && check_out {
        update_files(repo, target, &from)?;
    }
    moved
}

/// Takes the index and the files from one tree to another, keeping as much uncommitted work as it
/// can: all of it, or what is in other files, or none. Submodules stay as they are.
fn update_files(repo: &Repo, from: &str, to: &str) -> Result<()> {
    repo.git(["update-index", "-q", "--refresh"]).run()?;
    let read_tree = |args: &[&str]| {
        repo.git(["read-tree", "-u", "--no-recurse-submodules"]).args(args).output().map(drop)
    };
    read_tree(&["-m", from, to])
        .or_else(|_| read_tree(&["--reset", from, to]))
        .or_else(|_| read_tree(&["--reset", to]))
}

//! The tags and other branches that hold a rewritten commit, and which of them move.

use aihook_core::{ObjectId, Result};
use aihook_git::{Commit, Repo};
use foldhash::HashSet;

use crate::Branch;

/// Why a ref keeps pointing at the old commits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StayReason {
    /// It is a tag, or a branch with commits of its own above the rewritten ones.
    OutOfReach,
    /// It would move with `--update-refs`.
    NotAsked,
    /// Another work tree is using it, as these words say.
    InUse(String),
}

/// A ref that keeps pointing at the old commits.
#[derive(Clone, Debug)]
pub struct LeftBehind {
    /// Its full name.
    pub name: String,
    /// Why it stays.
    pub reason: StayReason,
}

/// A branch with its tip.
type MovingBranch = (Branch, ObjectId);

/// Sorts the refs other than `ours` that hold any of `rewritten` into those that move and those
/// that stay.
pub(super) fn sort(
    repo: &Repo,
    ours: &Branch,
    rewritten: &[&Commit],
    update_refs: bool,
) -> Result<(Vec<MovingBranch>, Vec<LeftBehind>)> {
    let ids: HashSet<&ObjectId> = rewritten.iter().map(|commit| &commit.hash).collect();
    let oldest =
        rewritten.iter().filter(|commit| !commit.parents.iter().any(|id| ids.contains(id)));
    // A symbolic ref goes wherever its target does.
    let format = "--format=%(if)%(symref)%(then)%(else)%(refname) %(objectname) \
        %(if)%(worktreepath)%(then)used%(else)free%(end)%(end)";
    let git = repo.git(["for-each-ref", format]);
    let git = git.args(oldest.map(|commit| format!("--contains={}", commit.hash)));
    let listed = git.args(["refs/heads", "refs/tags"]).strict().line()?;

    let (mut moving, mut staying) = (Vec::new(), Vec::new());
    for line in listed.lines() {
        let [name, tip, state] = line.split(' ').collect::<Vec<_>>()[..] else { continue };
        let (branch, tip) = (Branch::from_reference(name), tip.parse()?);
        if name == ours.reference() {
            continue;
        }
        let is_misread = name.contains(char::REPLACEMENT_CHARACTER);
        let reason = if branch.is_detached() || is_misread || !ids.contains(&tip) {
            StayReason::OutOfReach
        } else if state == "used" {
            StayReason::InUse("it is checked out in another work tree".to_owned())
        } else if repo.require_no_rebase_or_bisect(name).is_err() {
            StayReason::InUse("it is being rebased or bisected in another work tree".to_owned())
        } else if !update_refs {
            StayReason::NotAsked
        } else {
            moving.push((branch, tip));
            continue;
        };
        staying.push(LeftBehind { name: name.to_owned(), reason });
    }
    Ok((moving, staying))
}

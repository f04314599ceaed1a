//! Finds the versions of files that a revert brings back.

use aihook_core::{ObjectId, Result};
use aihook_git::diff::raw::{self, ChangedPath};
use aihook_git::{Commit, History, OrTrace, Range, Repo};
use foldhash::HashMap;

use crate::undone::Undone;

/// So many of the commits that one message names are looked into.
const MOST_NAMED: usize = 20;

/// So many commits below a revert are searched for the subject that it quotes.
const MOST_SEARCHED: &str = "--max-count=1000";

/// Those of some commits that say that they revert another.
pub(super) fn among<'a>(
    repo: &Repo,
    commits: impl Iterator<Item = &'a ObjectId>,
) -> Result<HashMap<ObjectId, Commit>> {
    let commits = repo.commits(commits.cloned())?.into_iter();
    let reverts = commits.filter(|commit| Undone::by(commit).is_some());
    Ok(reverts.map(|commit| (commit.hash.clone(), commit)).collect())
}

/// The parent of each commit that `revert` undoes. Only its own history counts, since other clones
/// may lack any other commit.
pub(super) fn states_restored_by(repo: &Repo, revert: &Commit) -> Result<Vec<ObjectId>> {
    let Some(Undone { ids, subject }) = Undone::by(revert) else { return Ok(Vec::new()) };
    let mut named = Vec::new();
    for id in ids.iter().take(MOST_NAMED) {
        if let Some(id) = repo.resolve(id).or_trace("find a reverted commit").flatten()
            && repo.is_ancestor(&id, &revert.hash)?
        {
            named.push(id);
        }
    }
    let mut undone = repo.commits(named)?;
    // A forge's revert names no id, and a rebase outdates one.
    if let (Some(subject), true) = (subject, undone.is_empty()) {
        let below = Range::up_to(&revert.parents);
        for commit in History::new(repo, &below).option(MOST_SEARCHED).commits()? {
            let commit = commit?;
            if Undone::subject_of(&commit) == subject {
                undone.push(commit);
                break;
            }
        }
    }
    Ok(undone.into_iter().filter_map(|commit| commit.parents.into_iter().next()).collect())
}

/// The `files` of the commit `revert`, each against its version in `earlier`, if it has one.
pub(super) fn since(
    repo: &Repo,
    earlier: &ObjectId,
    revert: &ObjectId,
    files: &[&ChangedPath],
) -> Result<Vec<ChangedPath>> {
    let changes = raw::between(repo, earlier, revert)
        .or_else(|_| raw::without_renames(repo, earlier, revert))?;
    let changes: HashMap<_, _> = changes.iter().map(|change| (&change.path, change)).collect();
    let against_earlier = |file: &&ChangedPath| match changes.get(&file.path) {
        Some(&change) => change.clone(),
        None => {
            ChangedPath { old_path: file.path.clone(), old: file.new.clone(), ..(*file).clone() }
        }
    };
    Ok(files.iter().map(against_earlier).filter(|change| change.old.is_some()).collect())
}

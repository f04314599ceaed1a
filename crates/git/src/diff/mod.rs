//! Reads diffs completely: attributes are ignored, a rename shows both paths, and
//! a merge shows what none of its parents had, and what it threw away.

mod batch;
mod merge;
mod parse;
pub mod raw;

use aihook_core::change::FileChange;
use aihook_core::{Context, ObjectId, Result};

pub use self::batch::Batch;
pub use self::merge::{beyond_parents, of_merge};
use self::parse::{OPTIONS, parse};
use crate::{Git, Repo};

/// What the index changes against `base`, or against nothing before the first commit.
///
/// In a hook, this reads the index that git is about to commit.
pub fn staged(repo: &Repo, base: &str) -> Result<Vec<FileChange>> {
    let against = |tree: &str| {
        read(
            repo.git(["diff-index", "--cached", "--ita-invisible-in-index"])
                .args(OPTIONS)
                .args([tree, "--"]),
        )
    };
    against(base).or_else(|error| match repo.resolve(base)? {
        Some(_) => Err(error),
        None => against(&empty_tree(repo)?),
    })
}

/// What `new` changes against `old`; each names a commit or a tree.
pub fn between(repo: &Repo, old: &str, new: &str) -> Result<Vec<FileChange>> {
    read(repo.git(["diff-tree"]).args(OPTIONS).args([old, new, "--"]))
}

/// Only the paths that differ between the two.
pub fn paths_between(repo: &Repo, old: &str, new: &str) -> Result<Vec<String>> {
    repo.git(["diff-tree", "-r", "-z", "--name-only", "--end-of-options", old, new]).paths()
}

/// What a commit changes; for a merge, see [`of_merge`].
pub fn of_commit(repo: &Repo, hash: &ObjectId, parents: &[ObjectId]) -> Result<Vec<FileChange>> {
    if parents.is_empty() {
        return read(
            repo.git(["diff-tree", "--root", "--no-commit-id"])
                .args(OPTIONS)
                .args([hash.as_str(), "--"]),
        );
    }
    of_merge(repo, parents, |parent| between(repo, parent, hash))
}

/// The id of the tree with no files, in this repository's hash.
pub fn empty_tree(repo: &Repo) -> Result<ObjectId> {
    repo.git(["hash-object", "-t", "tree", "--stdin"]).id()
}

fn read(git: Git) -> Result<Vec<FileChange>> {
    let mut stream = git.stream()?;
    let changes = parse(&mut stream).context(|| "cannot read a diff from git")?;
    stream.finish()?;
    Ok(changes)
}

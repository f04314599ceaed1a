//! The paths in which a command's source differs from what is checked out.
//!
//! The arguments come from a command that has not run yet. If git rejects them here, it will reject
//! that command too, so nothing changes.

use aihook_core::{ObjectId, RepoPath, Result, text};
use foldhash::HashSet;

use super::{Pathspec, git, records};
use crate::{Git, Repo, diff};

const RAW: [&str; 5] = ["--raw", "--no-abbrev", "--no-renames", "--ignore-submodules=none", "-z"];

/// A path, with the mode and the id that it has in the source. Both are zeros if it has none.
pub(super) struct Changed {
    pub path: RepoPath,
    pub mode: String,
    pub id: ObjectId,
}

/// HEAD's commit, or the empty tree before the first.
pub(super) fn head_tree(repo: &Repo) -> Result<ObjectId> {
    repo.head()?.map_or_else(|| diff::empty_tree(repo), Ok)
}

/// The id of the commit or tree that `git checkout NAME` would take.
pub(super) fn find_tree(repo: &Repo, name: &str) -> Result<Option<ObjectId>> {
    if name == "HEAD" {
        return head_tree(repo).map(Some);
    }
    let output = git(repo, ["rev-parse", "--revs-only", "--end-of-options", name, "--"]).run()?;
    // For `A...B`, the last line is the merge base.
    let found = match text::decode(&output.stdout).lines().last() {
        Some(id) if output.status.success() => id.trim_start_matches('^').to_owned(),
        _ => git(repo, ["for-each-ref", "--count=1", "--format=%(objectname)"])
            .arg(format!("refs/remotes/*/{name}"))
            .line()?,
    };
    Ok(ObjectId::from_hex(found))
}

pub(super) fn from_head(repo: &Repo, tree: &ObjectId, paths: &Pathspec) -> Result<Vec<Changed>> {
    read(paths.git(repo, &[&["diff-tree", "-r"], &RAW[..], &[&head_tree(repo)?, tree]].concat()))
}

pub(super) fn from_index(repo: &Repo, tree: &ObjectId, paths: &Pathspec) -> Result<Vec<Changed>> {
    read(paths.git(repo, &[&["diff-index", "--cached", "-R"], &RAW[..], &[tree]].concat()))
}

/// What the commits that `git log REVISIONS` lists change.
pub(super) fn of_commits(repo: &Repo, revisions: &[String]) -> Result<Vec<Changed>> {
    read(log(repo).args(revisions).arg("--"))
}

/// Each version that a branch or a tag has ever had of `paths`.
pub(super) fn in_history<'a>(
    repo: &Repo,
    paths: impl Iterator<Item = &'a RepoPath>,
) -> Result<Vec<Changed>> {
    let tips = ["--branches", "--remotes", "--tags", "FETCH_HEAD", "--"];
    let log = log(repo).env("GIT_LITERAL_PATHSPECS", "1").args(tips);
    read(log.args(paths.map(|path| crate::files::path_from_bytes(path))))
}

fn log(repo: &Repo) -> Git {
    let log = git(repo, ["log", "--format=", "--no-show-signature", "--root", "--ignore-missing"]);
    log.arg("--diff-merges=first-parent").args(RAW)
}

/// Whether the index differs from HEAD in any of `paths`.
pub(super) fn any_staged<'a>(
    repo: &Repo,
    paths: impl Iterator<Item = &'a RepoPath>,
) -> Result<bool> {
    let paths: HashSet<&[u8]> = paths.map(RepoPath::as_ref).collect();
    if paths.is_empty() {
        return Ok(false);
    }
    let staged = ["diff-index", "--cached", "--name-only", "--ita-invisible-in-index", "-z"];
    let staged = git(repo, staged).args([&head_tree(repo)?, "--"]).output()?;
    Ok(records(&staged).any(|path| paths.contains(path)))
}

/// Reads the records `:MODE MODE ID ID STATUS` and `PATH` of `--raw -z`.
fn read(command: Git) -> Result<Vec<Changed>> {
    let output = command.run()?.stdout;
    let (mut records, mut changed) = (records(&output), Vec::new());
    while let (Some(record), Some(path)) = (records.next(), records.next()) {
        if let [_, mode, _, id, _] = text::decode(record).split(' ').collect::<Vec<_>>()[..] {
            changed.push(Changed { path: RepoPath::new(path), mode: mode.into(), id: id.parse()? });
        }
    }
    Ok(changed)
}

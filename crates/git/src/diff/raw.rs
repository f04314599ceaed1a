//! Which files a change touches, without reading any of them.

use aihook_core::{Error, ObjectId, RepoPath, Result, text};

use crate::{Git, Repo};

const OPTIONS: [&str; 7] =
    ["-r", "-z", "--raw", "--no-abbrev", "--find-renames", "-l1000", "--ignore-submodules=all"];

/// A file before and after a change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChangedPath {
    /// Its path; for a deletion, the path that was.
    pub path: RepoPath,
    /// Its path before, which differs after a rename.
    pub old_path: RepoPath,
    /// Its content before; none for a new file.
    pub old: Option<ObjectId>,
    /// Its content after; none for a deletion. The null id stands for what is on disk.
    pub new: Option<ObjectId>,
}

/// What the index changes against the commit or tree `base`.
pub fn staged(repo: &Repo, base: &ObjectId) -> Result<Vec<ChangedPath>> {
    staged_beside(repo, base, &mut || {})
}

/// The same, with `other_work` done while git runs.
pub fn staged_beside(
    repo: &Repo,
    base: &ObjectId,
    other_work: &mut dyn FnMut(),
) -> Result<Vec<ChangedPath>> {
    let git = repo.git(["diff-index", "--cached", "--ita-invisible-in-index"]).args(OPTIONS);
    Ok(parse(&git.arg(base).arg("--").output_beside(other_work)?)?.concat())
}

/// What the work tree changes against `base`, untracked files included. A file that was only
/// touched is listed too.
pub fn in_work_tree(repo: &Repo, base: &ObjectId) -> Result<Vec<ChangedPath>> {
    let mut changes = only(repo.git(["diff-index"]).args(OPTIONS).args(["--no-renames", base]))?;
    let untracked = repo.git(["ls-files", "--others", "--exclude-standard", "-z"]).output()?;
    let untracked = untracked.split(|byte| *byte == 0);
    for path in untracked.filter(|path| !path.is_empty() && !path.ends_with(b"/")) {
        let (path, new) = (RepoPath::new(path), Some(ObjectId::default()));
        match changes.binary_search_by(|change| change.path.cmp(&path)) {
            Ok(at) => changes[at].new = new,
            Err(at) => {
                changes.insert(at, ChangedPath { old_path: path.clone(), path, old: None, new })
            }
        }
    }
    Ok(changes)
}

/// What `new` changes against `old`; each names a commit or a tree.
pub fn between(repo: &Repo, old: &ObjectId, new: &ObjectId) -> Result<Vec<ChangedPath>> {
    only(repo.git(["diff-tree"]).args(OPTIONS).args([old, new]))
}

/// Like [`between`], but a renamed file is deleted and added, so git reads no blob.
pub fn without_renames(repo: &Repo, old: &ObjectId, new: &ObjectId) -> Result<Vec<ChangedPath>> {
    only(repo.git(["diff-tree"]).args(OPTIONS).args(["--no-renames", old, new]))
}

/// What each commit changes against the parent given with it, in one process.
pub fn of_commits<'a>(
    repo: &Repo,
    commits: impl IntoIterator<Item = (&'a ObjectId, Option<&'a ObjectId>)>,
) -> Result<Vec<Vec<ChangedPath>>> {
    let line = |(commit, parent): (&ObjectId, Option<&ObjectId>)| match parent {
        Some(parent) => format!("{commit} {parent}\n"),
        None => format!("{commit}\n"),
    };
    let input: String = commits.into_iter().map(line).collect();
    if input.is_empty() {
        return Ok(Vec::new());
    }
    let git = repo.git(["diff-tree", "--stdin", "--always", "--root"]).args(OPTIONS);
    Ok(parse(&git.input(input).output()?)?.split_off(1))
}

fn only(git: Git) -> Result<Vec<ChangedPath>> {
    Ok(parse(&git.arg("--").output()?)?.concat())
}

/// Reads the records of `--raw -z`. A commit's id starts a new list.
fn parse(output: &[u8]) -> Result<Vec<Vec<ChangedPath>>> {
    let unreadable = || Error::failed("cannot read a list of changed files from git");
    let mut fields = output.split(|byte| *byte == 0).filter(|field| !field.is_empty());
    let (mut lists, mut list) = (Vec::new(), Vec::new());
    while let Some(field) = fields.next() {
        let Some(record) = field.strip_prefix(b":").map(text::decode) else {
            lists.push(std::mem::take(&mut list));
            continue;
        };
        let [old_mode, new_mode, old, new, status] = record.split(' ').collect::<Vec<_>>()[..]
        else {
            return Err(unreadable());
        };
        let mut next_path = || fields.next().map(RepoPath::new).ok_or_else(unreadable);
        let old_path = next_path()?;
        let path = if status.starts_with('R') { next_path()? } else { old_path.clone() };
        let blob = |mode: &str, id| match mode {
            "000000" | "160000" => None,
            _ => ObjectId::from_hex(id),
        };
        let (old, new) = (blob(old_mode, old), blob(new_mode, new));
        if status != "U" && (old.is_some() || new.is_some()) {
            list.push(ChangedPath { path, old_path, old, new });
        }
    }
    lists.push(list);
    Ok(lists)
}

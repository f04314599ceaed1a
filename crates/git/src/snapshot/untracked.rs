//! Which untracked and ignored files a command can reach.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use aihook_core::{Context, ObjectId, RepoPath, Result, sort};
use bstr::ByteSlice;
use foldhash::HashSet;

use super::disk::{self, Found};
use super::{Pathspec, git, listed_paths, path_list, records};
use crate::{Blobs, Repo, files};

/// An ignored directory with more entries than this is taken for build output or dependencies.
const SMALL_DIRECTORY: usize = 100;

/// The files and directories that `git clean OPTIONS` would remove, in git's own judgement.
pub(super) fn cleaned(repo: &Repo, paths: &Pathspec, options: &[String]) -> Result<Vec<RepoPath>> {
    let mut args = vec!["clean", "--dry-run"];
    args.extend(options.iter().map(String::as_str));
    let output = paths.git(repo, &args).env("LC_ALL", "C").run()?;
    // Git names each path from where it runs. Arguments that it rejects would remove nothing.
    let root = files::real_path(repo.root());
    let start = paths.dir.as_deref().map_or_else(|| root.clone(), files::real_path);
    let from_root = |printed: &[u8]| {
        let path = files::without_dots(&disk::locate(&start, &RepoPath::from_quoted(printed)));
        Some(RepoPath::new(files::path_to_bytes(path.strip_prefix(&root).ok()?)))
    };
    let removed = output.stdout.lines().filter_map(|line| line.strip_prefix(b"Would remove "));
    Ok(removed.filter_map(from_root).collect())
}

/// The untracked files under `paths`, without nested repositories.
pub(super) fn files(repo: &Repo, paths: &Pathspec, with_ignored: bool) -> Result<Vec<RepoPath>> {
    let mut args = vec!["ls-files", "--others", "--full-name", "-z"];
    args.extend(if with_ignored { None } else { Some("--exclude-standard") });
    let output = paths.git(repo, &args).run()?.stdout;
    Ok(records(&output).filter(|path| !path.ends_with(b"/")).map(RepoPath::new).collect())
}

/// The untracked files and the outermost untracked directories, ignored or not.
pub(super) fn outermost(repo: &Repo) -> Result<Vec<RepoPath>> {
    listed_paths(git(repo, ["ls-files", "--others", "--directory", "-z"]))
}

/// The ignored files that a commit not yet fetched could plausibly start to track: all but those
/// in large directories.
pub(super) fn ignored_outside_large_directories(repo: &Repo) -> Result<Vec<RepoPath>> {
    let list = ["ls-files", "--others", "--ignored", "--exclude-standard", "--directory", "-z"];
    let listed = listed_paths(git(repo, list))?;
    Ok(listed.into_iter().filter_map(|path| files_if_few(repo.root(), path)).flatten().collect())
}

fn files_if_few(root: &Path, start: RepoPath) -> Option<Vec<RepoPath>> {
    let (mut pending, mut found, mut seen) = (vec![start], Vec::new(), 0);
    while let Some(path) = pending.pop() {
        seen += 1;
        if seen + pending.len() > SMALL_DIRECTORY || !path.stays_inside() {
            return None;
        }
        match disk::look(root, &path).ok()? {
            Found::Directory(_) => pending.extend(disk::children(root, &path).ok()?),
            _ => found.push(path),
        }
    }
    Some(found)
}

/// The files under `paths` that are ignored now, and would not be once the `.gitignore` files
/// among `changing` were those of `tree`, or else of the index.
pub(super) fn no_longer_ignored(
    repo: &Repo,
    paths: &Pathspec,
    changing: &BTreeSet<RepoPath>,
    tree: Option<&ObjectId>,
) -> Result<Vec<RepoPath>> {
    let list = ["ls-files", "--others", "--ignored", "--exclude-standard", "--full-name", "-z"];
    let output = paths.git(repo, &list).run()?.stdout;
    let ignored = records(&output).filter(|path| !path.ends_with(b"/")).map(RepoPath::new);
    let ignored: Vec<RepoPath> = ignored.collect();

    // Git answers for a work tree that holds nothing but the future `.gitignore` files.
    let future = tempfile::tempdir().context(|| "cannot make a temporary directory")?;
    let dirs = ignored.iter().flat_map(RepoPath::parents).chain([RepoPath::default()]);
    let mut blobs = Blobs::open(repo)?;
    for file in sort::distinct(dirs).iter().map(|dir| dir.join(".gitignore")) {
        let rules = if changing.contains(&file) {
            blobs.read([tree.map_or("", ObjectId::as_str).as_bytes(), b":", &file].concat())?
        } else {
            fs::read(disk::locate(repo.root(), &file)).ok()
        };
        if let Some(rules) = rules {
            fs::write(disk::make_room(future.path(), &file)?, rules)?;
        }
    }
    let check = git(repo, ["-C"]).arg(future.path()).env("GIT_DIR", repo.git_dir());
    let check = check.env("GIT_WORK_TREE", future.path()).env("GIT_LITERAL_PATHSPECS", "0");
    let spelt = Vec::from_iter(ignored.iter().map(|path| RepoPath::new(".").join(path)));
    let check = check.args(["check-ignore", "--no-index", "-z", "--stdin"]);
    let output = check.input(path_list(&spelt)).run()?.stdout;
    let still: HashSet<&[u8]> = records(&output).filter_map(|path| path.get(2..)).collect();
    Ok(ignored.into_iter().filter(|path| !still.contains(path.as_bytes())).collect())
}

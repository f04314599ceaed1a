//! The entries of an index, with the flags and conflicts that a tree cannot hold.

use std::collections::{BTreeMap, BTreeSet};

use aihook_core::{Error, ObjectId, RepoPath, Result, sort, text};
use bstr::ByteSlice;

use super::{git, listed_paths, path_list, records};
use crate::{Git, Repo, diff};

/// The mode of a submodule's entry.
pub(super) const GITLINK: &str = "160000";

/// The id of an empty file, in SHA-1 and in SHA-256.
const EMPTY_BLOBS: [&str; 2] = [
    "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391",
    "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
];

/// One version of a file. A file in conflict has up to three.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Version {
    pub mode: String,
    pub id: ObjectId,
    pub stage: u8,
}

/// What the index says of one path.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Entry {
    pub versions: Vec<Version>,
    pub assume_unchanged: bool,
    pub skip_worktree: bool,
    pub intent_to_add: bool,
}

impl Entry {
    /// The only version, unless the file is in conflict or has yet to be added.
    pub fn merged(&self) -> Option<&Version> {
        self.versions.iter().find(|version| version.stage == 0 && !self.intent_to_add)
    }

    pub fn is_submodule(&self) -> bool {
        self.versions.iter().any(|version| version.mode == GITLINK)
    }
}

pub(super) type Index = BTreeMap<RepoPath, Entry>;

/// A work tree's index, and how its files stand to it.
#[derive(Debug)]
pub(super) struct Status {
    pub index: Index,
    /// The files that may differ from the index: those that git says do, and those that it has
    /// been told not to look at.
    pub dirty: BTreeSet<RepoPath>,
}

impl Status {
    pub fn read(repo: &Repo) -> Result<Self> {
        let root = repo.require_work_tree()?;
        let mut index = Index::new();
        for record in records(&git(repo, ["ls-files", "--stage", "-v", "-z"]).output()?) {
            let ([tag, mode, id, stage], path) = fields(record)?;
            let id = id.parse()?;
            let entry = index.entry(path).or_default();
            entry.assume_unchanged = tag.starts_with(char::is_lowercase);
            entry.skip_worktree = tag.eq_ignore_ascii_case("S");
            entry.versions.push(Version { mode, id, stage: stage.parse().unwrap_or_default() });
        }
        let differing = ["diff-files", "--name-only", "--ignore-submodules=all", "-z"];
        let mut dirty: BTreeSet<_> = sort::collect(listed_paths(git(repo, differing))?);
        for (path, entry) in index.iter().filter(|(_, entry)| !entry.is_submodule()) {
            let exists = || super::disk::locate(root, path).symlink_metadata().is_ok();
            if entry.assume_unchanged || (entry.skip_worktree && exists()) {
                dirty.insert(path.clone());
            }
        }
        let mut status = Self { index, dirty };
        status.find_intents_to_add(repo)?;
        Ok(status)
    }

    /// `ls-files` shows such an entry as an empty file. Only a diff can tell the two apart.
    fn find_intents_to_add(&mut self, repo: &Repo) -> Result<()> {
        let is_empty =
            |entry: &Entry| entry.merged().is_some_and(|it| EMPTY_BLOBS.contains(&&*it.id));
        let is_candidate = |(path, entry): &(&RepoPath, &mut Entry)| {
            is_empty(entry) && (self.dirty.contains(*path) || entry.skip_worktree)
        };
        let candidates: Vec<_> = self.index.iter_mut().filter(is_candidate).collect();
        if !candidates.is_empty() {
            let added = ["diff-index", "--cached", "--name-only", "--ita-invisible-in-index", "-z"];
            let added = listed_paths(git(repo, added).args([&diff::empty_tree(repo)?, "--"]))?;
            let added: BTreeSet<_> = sort::collect(added);
            for (path, entry) in candidates {
                entry.intent_to_add = !added.contains(path);
            }
        }
        Ok(())
    }

    /// The staged version of a file that git holds to be unchanged.
    pub fn clean(&self, path: &RepoPath) -> Option<&Version> {
        if self.dirty.contains(path) { None } else { self.index.get(path)?.merged() }
    }

    pub fn is_submodule(&self, path: &RepoPath) -> bool {
        self.index.get(path).is_some_and(Entry::is_submodule)
    }
}

/// The index that reading `tree` would give.
pub(super) fn of_tree(repo: &Repo, tree: &ObjectId) -> Result<Index> {
    let listed = git(repo, ["ls-tree", "-r", "-z", "--end-of-options", tree]).output()?;
    let entry = |record| {
        let ([mode, _, id], path) = fields(record)?;
        let id = id.parse()?;
        Ok((path, Entry { versions: vec![Version { mode, id, stage: 0 }], ..Entry::default() }))
    };
    Ok(sort::collect(records(&listed).map(entry).collect::<Result<Vec<_>>>()?))
}

/// Splits a record of the form `FIELD FIELD…<tab>PATH`.
fn fields<const N: usize>(record: &[u8]) -> Result<([String; N], RepoPath)> {
    let split = record.split_once_str("\t").and_then(|(fields, path)| {
        let fields: Vec<String> = text::decode(fields).split(' ').map(str::to_owned).collect();
        Some((fields.try_into().ok()?, RepoPath::new(path)))
    });
    split.ok_or_else(|| Error::failed(format!("cannot read git's entry {:?}", record.as_bstr())))
}

/// Replaces the versions of each path in the index that `update_index` works on. A path with no
/// versions is removed. `null_id` is the id of all zeros.
pub(super) fn set_versions<'a>(
    update_index: Git,
    null_id: &str,
    entries: impl IntoIterator<Item = (&'a RepoPath, &'a [Version])>,
) -> Result<()> {
    let (mut removals, mut additions) = (Vec::new(), Vec::new());
    for (path, versions) in entries {
        removals.extend(format!("0 {null_id}\t").bytes().chain(path_list([path])));
        for Version { mode, id, stage } in versions {
            additions.extend(format!("{mode} {id} {stage}\t").bytes().chain(path_list([path])));
        }
    }
    if !removals.is_empty() {
        removals.append(&mut additions);
        update_index.args(["-z", "--index-info"]).input(removals).output()?;
    }
    Ok(())
}

/// Sets the flags of `entries`, whose files are on disk by now.
pub(super) fn set_flags(repo: &Repo, entries: &[(&RepoPath, &Entry)]) -> Result<()> {
    let add = ["add", "--intent-to-add", "--force", "--sparse"];
    let add = [&add[..], &["--pathspec-from-file=-", "--pathspec-file-nul"]].concat();
    let update = |flag| vec!["update-index", flag, "-z", "--stdin"];
    type HasFlag = fn(&Entry) -> bool;
    let commands: [(_, HasFlag); 3] = [
        (add, |entry| entry.intent_to_add),
        (update("--assume-unchanged"), |entry| entry.assume_unchanged),
        (update("--skip-worktree"), |entry| entry.skip_worktree),
    ];
    for (command, applies) in commands {
        let paths = entries.iter().filter(|(_, entry)| applies(entry)).map(|(path, _)| *path);
        let paths = path_list(paths);
        if !paths.is_empty() {
            git(repo, command).input(paths).output()?;
        }
    }
    Ok(())
}

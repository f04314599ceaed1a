//! The files that differ from HEAD, within limits that keep any work tree from holding a tool up.

use std::collections::VecDeque;
use std::fs;

use aihook_core::{ObjectId, RepoPath, Result, sort};
use aihook_git::{Repo, files, trace};
use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::targets::Targets;
use crate::disk::{self, Keys, Stat};

/// So many untracked files and directories are watched.
const MOST_UNTRACKED: usize = 2_000;

/// So many bytes are hashed in one hook, beside the files that the command names.
const MOST_READ: u64 = 2 << 20;

/// The lines of so many bytes are kept, as the hooks of later commands add to them.
const MOST_KEPT: u64 = 8 << 20;

#[derive(Debug, Default, Deserialize, Serialize)]
pub(super) struct Dirty {
    /// When the listing began, in milliseconds since 1970.
    pub time: u64,
    pub files: HashMap<RepoPath, DirtyFile>,
    /// The directories with untracked files that are not among `files`. The root is empty.
    unlisted: HashSet<RepoPath>,
}

#[derive(Debug, Default, Deserialize, Serialize)]
pub(super) struct DirtyFile {
    /// None if it has been deleted.
    pub stat: Option<Stat>,
    /// None if it is binary, or was not read.
    pub lines: Option<Keys>,
    /// What the index has, where that is not what HEAD has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub staged: Option<ObjectId>,
    pub state: State,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum State {
    #[default]
    Tracked,
    Unmerged,
    Untracked,
    /// Git has only listed a directory above it, and may ignore it.
    InUntrackedDirectory,
}

impl Dirty {
    /// Asks git, without taking the index's lock. No file is read yet.
    pub fn list(repo: &Repo, targets: &Targets) -> Result<Self> {
        let mut dirty = Self { time: disk::now(), ..Self::default() };
        let status =
            repo.git(["--no-optional-locks", "status", "--porcelain=v2", "-z", "--no-renames"]);
        // Git would walk all of an untracked directory, however large it is.
        let status =
            status.args(["--untracked-files=normal", "--ignore-submodules=all"]).output()?;
        let (mut dirs, mut room) = (VecDeque::new(), MOST_UNTRACKED);
        for record in status.split_str("\0") {
            let fields = |count| Vec::from_iter(record.splitn_str(count, " "));
            match record.first() {
                Some(b'1') => {
                    let [.., in_head, in_index, path] = fields(9)[..] else { continue };
                    let staged = ObjectId::from_hex(in_index)
                        .filter(|id| in_index != in_head && !id.is_null());
                    dirty.add(repo, RepoPath::new(path), State::Tracked).staged = staged;
                }
                Some(b'u') => {
                    let [.., path] = fields(11)[..] else { continue };
                    dirty.add(repo, RepoPath::new(path), State::Unmerged);
                }
                Some(b'?') => {
                    let path = RepoPath::new(record.get(2..).unwrap_or_default());
                    if record.ends_with(b"/") {
                        dirs.push_back(path);
                    } else if room > 0 {
                        room -= 1;
                        dirty.add(repo, path, State::Untracked);
                    } else {
                        let end = path.rfind_byte(b'/').unwrap_or_default();
                        dirty.unlisted.insert(RepoPath::new(&path[..end]));
                    }
                }
                _ => {}
            }
        }
        dirty.walk(repo, dirs, room);
        if !dirty.unlisted.is_empty() {
            trace!(
                "ledger: past {MOST_UNTRACKED} untracked files, only those that the command names are watched"
            );
        }
        for path in targets.0.keys() {
            if dirty.is_unlisted(path) && !disk::location(repo, path).is_dir() {
                dirty.add(repo, path.clone(), State::InUntrackedDirectory);
            }
        }
        Ok(dirty)
    }

    fn add(&mut self, repo: &Repo, path: RepoPath, state: State) -> &mut DirtyFile {
        let stat = Stat::of(repo, &path);
        self.files.entry(path).or_insert(DirtyFile { stat, state, ..DirtyFile::default() })
    }

    /// Goes level by level, so that a directory of dependencies leaves room for the code beside it.
    fn walk(&mut self, repo: &Repo, mut dirs: VecDeque<RepoPath>, mut room: usize) {
        while let Some(dir) = dirs.pop_front() {
            let location = disk::location(repo, &dir);
            if location.join(".git").exists() {
                continue;
            }
            let most = room / 2;
            let entries = fs::read_dir(location).into_iter().flatten().flatten();
            let entries = Vec::from_iter(entries.take(most + 1));
            room = room.saturating_sub(entries.len());
            if entries.len() > most {
                self.unlisted.insert(dir);
                continue;
            }
            for entry in entries {
                let path = dir.join(files::path_to_bytes(entry.file_name().as_ref()));
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    dirs.push_back(path);
                } else {
                    self.add(repo, path, State::InUntrackedDirectory);
                }
            }
        }
    }

    /// Whether an untracked file at `path` could have been left out.
    pub fn is_unlisted(&self, path: &RepoPath) -> bool {
        let mut dirs = path.parents().chain([RepoPath::default()]);
        !self.unlisted.is_empty() && dirs.any(|dir| self.unlisted.contains(&dir))
    }

    /// Hashes the lines of the files, but for those that `earlier` has and that have not changed.
    pub fn read_lines(&mut self, repo: &Repo, targets: &Targets, earlier: Option<Self>) {
        let mut earlier = earlier.unwrap_or_default();
        let files = self.files.iter_mut().filter_map(|(path, file)| Some((file.stat?, path, file)));
        let mut files = Vec::from_iter(files);
        sort::by_key(&mut files, |(stat, path, file)| {
            (targets.kind(path).is_none(), file.state, stat.size, *path)
        });
        let (mut read, mut kept, mut left_out) = (0, 0, 0);
        for (stat, path, file) in files {
            let known = earlier.files.remove(path).filter(|it| it.stat == Some(stat));
            let known = known.filter(|_| stat.is_older_than(earlier.time)).and_then(|it| it.lines);
            let most_read = if targets.kind(path).is_some() { MOST_KEPT } else { MOST_READ };
            if kept + stat.size > MOST_KEPT || (known.is_none() && read + stat.size > most_read) {
                left_out += 1;
                continue;
            }
            read += if known.is_none() { stat.size } else { 0 };
            file.lines = known.or_else(|| Some(Keys(disk::keys(disk::read_text(repo, path)?))));
            kept += if file.lines.is_some() { stat.size } else { 0 };
        }
        if left_out > 0 {
            trace!(
                "ledger: the lines of {left_out} dirty files are not noted, as there are too many"
            );
        }
    }
}

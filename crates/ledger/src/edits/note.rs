//! What a file held when a tool was announced, kept in `before/` for the tool's after-event.

use std::fs::{self, File};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use aihook_core::edit::ReportedEdit;
use aihook_core::lines::LineKey;
use aihook_core::{RepoPath, Result};
use aihook_git::{OrTrace, Repo, state_file, trace};
use bstr::ByteSlice;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::disk::{self, Keys, Stat};
use crate::entry::Version;
use crate::version_1::{self, read_hashes};

/// For so long a note that has been used serves a second report of its edit, through another hook.
const SECOND_REPORT: Duration = Duration::from_secs(5);

/// An older note of another call is more likely that of an edit which was refused.
const LONGEST_WAIT: Duration = Duration::from_secs(60 * 60);

/// So many used notes are kept.
const USED_NOTES: u64 = 64;

#[derive(Debug, Default, Deserialize, Serialize)]
pub(super) struct Before {
    version: Version,
    call: u64,
    path: RepoPath,
    /// Milliseconds since 1970.
    pub time: u64,
    /// None if there was no such file.
    pub stat: Option<Stat>,
    /// None if it was binary or too large.
    pub lines: Option<Keys>,
    /// The lines that the announced edit would leave, if that could be worked out.
    pub planned: Option<Keys>,
}

/// The lines of a file in no order, and without those that do not count.
#[derive(Deserialize)]
struct Version1 {
    #[serde(rename = "version")]
    _version: state_file::Version,
    #[serde(deserialize_with = "read_hashes")]
    lines: Vec<[u8; 8]>,
}

fn dir(repo: &Repo) -> PathBuf {
    repo.state_dir().join("before")
}

fn prefix(path: &RepoPath) -> String {
    format!("{:016x}-", xxh3_64(path))
}

fn file(repo: &Repo, call: u64, path: &RepoPath) -> PathBuf {
    dir(repo).join(format!("{}{call:016x}.json", prefix(path)))
}

impl Before {
    pub fn new(
        call: u64,
        path: &RepoPath,
        stat: Option<Stat>,
        lines: Option<Keys>,
        planned: Option<Keys>,
    ) -> Self {
        let (version, path, time) = (Version::Two, path.clone(), disk::now());
        Self { version, call, path, time, stat, lines, planned }
    }

    pub fn save(&self, repo: &Repo) -> Result<()> {
        state_file::write_among(&file(repo, self.call, &self.path), &serde_json::to_vec(self)?)
    }

    /// The note of this call. Some agents announce an edit in other words than they report it, and
    /// then the file's latest note tells what it held.
    pub fn take(repo: &Repo, call: u64, path: &RepoPath, edit: &ReportedEdit) -> Option<Self> {
        let own = file(repo, call, path);
        let used = dir(repo).join(format!("used-{}.json", xxh3_64(path) % USED_NOTES));
        if let Some(before) = disk::read_note(&own) {
            let touch = |file: File| file.set_modified(SystemTime::now());
            let moved = File::options().write(true).open(&own).and_then(touch);
            moved.and_then(|()| fs::rename(&own, &used)).or_trace("put the file's note away");
            return Some(before);
        }
        let is_recent = |time: SystemTime| time.elapsed().unwrap_or_default() < SECOND_REPORT;
        let used = if state_file::modified(&used).is_some_and(is_recent) {
            disk::read_note(&used).filter(|before: &Self| before.path == *path)
        } else {
            None
        };
        if used.as_ref().is_some_and(|before| before.call == call) {
            return used;
        }
        let found = match edit {
            // Only these fail to say what they replace. The others need no note that may be stale.
            ReportedEdit::Contents { before: None, after } => {
                Self::of_version_1(repo, path, after).or_else(|| Self::latest(repo, path, used))
            }
            ReportedEdit::Fragment(_) | ReportedEdit::Cell(_) => Self::latest(repo, path, used),
            _ => None,
        };
        if found.is_none() {
            trace!("ledger: no before-event noted {path}, so the payload alone serves");
        }
        found
    }

    fn latest(repo: &Repo, path: &RepoPath, used: Option<Self>) -> Option<Self> {
        let prefix = prefix(path);
        let files = fs::read_dir(dir(repo)).into_iter().flatten().flatten();
        let files = files.filter(|file| file.file_name().to_string_lossy().starts_with(&prefix));
        let notes = files.filter_map(|file| disk::read_note::<Self>(&file.path()));
        let oldest = disk::now().saturating_sub(LONGEST_WAIT.as_millis() as u64);
        let notes = notes.filter(|before| before.time > oldest);
        let latest = notes.chain(used).max_by_key(|before| before.time)?;
        Some(Self { planned: None, ..latest })
    }

    /// Version 1 noted only a file that was about to be overwritten. Its hashes tell which lines of
    /// the new content were there already.
    fn of_version_1(repo: &Repo, path: &RepoPath, after: &str) -> Option<Self> {
        let file = dir(repo).join(format!("{:016x}.json", xxh3_64(path.to_string().as_bytes())));
        let note: Version1 = disk::read_note(&file)?;
        fs::remove_file(file).or_trace("remove the file's note");
        let mut left: HashMap<[u8; 8], usize> = HashMap::default();
        note.lines.into_iter().for_each(|hash| *left.entry(hash).or_default() += 1);
        let mut lines = Vec::new();
        for (line, hash) in after.as_bytes().lines().zip(version_1::hash_lines(after.as_bytes())) {
            match hash.map(|hash| left.entry(hash).or_default()) {
                Some(0) => continue,
                Some(count) => *count -= 1,
                None => {}
            }
            lines.push(LineKey::of(line));
        }
        Some(Self { lines: Some(Keys(lines)), ..Self::default() })
    }
}

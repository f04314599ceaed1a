//! The ledger's file: one JSON object to a line, so that a torn write spoils only itself.
//!
//! All work trees of a clone share it. Rows are added and dropped, and never changed.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, ErrorKind, Write};
use std::path::PathBuf;
use std::time::Duration;

use aihook_core::{Context, Error, Result};
use aihook_git::damage::is_absence;
use aihook_git::state_file::{self, LIFETIME};
use aihook_git::{OrTrace, Repo, files, trace};
use bstr::ByteSlice;
use bstr::io::BufReadExt;
use foldhash::HashSet;
use serde::Serialize;

use crate::entry::{Entry, Retirement, Used};
use crate::version_1::{self, Hashes};
use crate::work_tree::work_tree_name;

const NAME: &str = "ledger.jsonl";

/// So many bytes are read at a time. Memory for a whole large ledger would take longer than parsing.
const BUFFER: usize = 64 << 10;

/// What the file holds, oldest first.
#[derive(Debug, Default)]
pub(crate) struct Rows {
    /// Each entry, with its lines if it is of version 1.
    pub entries: Vec<(Entry, Option<Hashes>)>,
    pub used: Vec<Used>,
    /// How many rows cannot be read.
    pub damaged: usize,
}

enum Row {
    Entry(Box<Entry>, Option<Hashes>),
    Retirement(Retirement),
    Empty,
    Damaged,
}

fn path(repo: &Repo) -> PathBuf {
    repo.shared_dir().join(NAME)
}

/// Version 1 gave each linked work tree a file of its own.
fn path_of_version_1(repo: &Repo) -> Option<PathBuf> {
    work_tree_name(repo).map(|_| repo.state_dir().join(NAME))
}

/// Whether nothing is recorded. It opens no file.
pub(crate) fn is_empty(repo: &Repo) -> bool {
    !state_file::is_fresh(&path(repo))
        && !path_of_version_1(repo).is_some_and(|path| state_file::is_fresh(&path))
}

/// Fails if an edit could not be recorded, as when another user has made aihook's files.
pub fn require_writable(repo: &Repo) -> Result<()> {
    let (file, dir) = (path(repo), repo.shared_dir());
    let opened = match File::options().append(true).open(&file) {
        Err(error) if is_absence(&error) && dir.exists() => tempfile::tempfile_in(&dir),
        Err(error) if is_absence(&error) => return Ok(()),
        opened => opened,
    };
    let failure = || format!("no edit is recorded, as {} cannot be written", file.display());
    let hint = || format!("make yourself the owner of {} and of all in it", dir.display());
    opened.context(failure).map(drop).map_err(|error| error.hint(hint()))
}

/// Reads the ledger. A file that cannot be read counts as one damaged row.
pub(crate) fn read(repo: &Repo) -> Rows {
    migrate(repo).or_trace("move this work tree's ledger into the shared one");
    let rows = match File::open(path(repo)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Rows::default()),
        file => file.and_then(|file| Rows::read(&mut BufReader::with_capacity(BUFFER, file))),
    };
    let rows = rows.context(|| path(repo).display().to_string());
    rows.or_trace("read the ledger").unwrap_or_else(|| Rows { damaged: 1, ..Rows::default() })
}

impl Rows {
    fn read(mut file: &mut dyn io::BufRead) -> io::Result<Self> {
        let oldest = aihook_git::now().saturating_sub(LIFETIME).as_millis() as u64;
        let (mut rows, mut number) = (Self::default(), 0);
        BufReadExt::for_byte_line(&mut file, |row| {
            number += 1;
            match Row::parse(row) {
                Row::Entry(entry, hashes) if entry.time > oldest => {
                    rows.entries.push((*entry, hashes))
                }
                Row::Entry(entry, _) => trace!("ledger: an edit of {} has expired", entry.path),
                Row::Retirement(retirement) => rows.used.extend(retirement.used),
                Row::Empty => {}
                Row::Damaged => {
                    trace!("ledger: line {number} is damaged, and its edit earns no credit");
                    rows.damaged += 1;
                }
            }
            Ok(true)
        })?;
        Ok(rows)
    }
}

impl Row {
    fn parse(row: &[u8]) -> Self {
        if row.is_empty() {
            return Self::Empty;
        }
        if let Ok(entry) = serde_json::from_slice::<Box<Entry>>(row) {
            return if entry.path.stays_inside() {
                Self::Entry(entry, None)
            } else {
                Self::Damaged
            };
        }
        if let Ok(retirement) = serde_json::from_slice(row) {
            return Self::Retirement(retirement);
        }
        match version_1::parse(row) {
            Some((entry, hashes)) if entry.path.stays_inside() => {
                Self::Entry(entry.into(), Some(hashes))
            }
            _ => Self::Damaged,
        }
    }
}

/// Adds rows, in one write.
pub(crate) fn append<T: Serialize>(repo: &Repo, rows: &[T]) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    // The rows bring their own line start, so that they never continue a torn one.
    let mut bytes = vec![b'\n'];
    for row in rows {
        serde_json::to_writer(&mut bytes, row)?;
        bytes.push(b'\n');
    }
    // Should the lock be stuck, writing risks less than not writing, as appends do not interleave.
    let _lock = lock(repo).or_trace("lock the ledger");
    files::append(&path(repo))?.write_all(&bytes).context(|| "cannot write the ledger")
}

/// Keeps only the entries whose ids `needed` gives. An empty ledger is deleted.
pub(crate) fn compact(repo: &Repo, needed: impl FnOnce(Rows) -> HashSet<u64>) -> Result<()> {
    let _lock = lock(repo)?;
    let Some(bytes) = files::read_bounded(&path(repo), usize::MAX)? else { return Ok(()) };
    let needed = needed(Rows::read(&mut bytes.as_slice())?);
    if needed.is_empty() {
        return fs::remove_file(path(repo)).context(|| "cannot remove the ledger");
    }
    let stays = |row: &&[u8]| match Row::parse(row) {
        Row::Entry(entry, _) => needed.contains(&entry.id),
        Row::Retirement(row) => row.used.iter().any(|used| needed.contains(&used.entry)),
        Row::Empty | Row::Damaged => false,
    };
    let kept = bytes.lines().filter(stays).flat_map(|row| row.iter().chain(b"\n"));
    files::write_unsynced(&path(repo), &Vec::from_iter(kept.copied()))
}

fn migrate(repo: &Repo) -> Result<()> {
    let Some(old) = path_of_version_1(repo) else { return Ok(()) };
    let Some(bytes) = files::read_bounded(&old, usize::MAX)? else { return Ok(()) };
    let moved = |row: &[u8]| {
        let mut row: serde_json::Map<_, _> = serde_json::from_slice(row).ok()?;
        row.insert("work_tree".to_owned(), work_tree_name(repo).into());
        Some(row)
    };
    append(repo, &Vec::from_iter(bytes.lines().filter_map(moved)))?;
    fs::remove_file(old).context(|| "cannot remove it")
}

/// Keeps appends out of a compaction. The system releases the lock if its holder dies.
fn lock(repo: &Repo) -> Result<File> {
    let file = files::append(&repo.shared_dir().join("ledger.lock"))?;
    for _ in 0..5000 {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(1)),
            // Some network file systems have no locks.
            Ok(()) | Err(TryLockError::Error(_)) => return Ok(file),
        }
    }
    Err(Error::failed("another process is holding the ledger"))
}

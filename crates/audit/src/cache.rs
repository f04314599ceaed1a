//! The audit cache on disk. It only saves time, so a missing or damaged table counts as empty.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use aihook_core::{Error, Result};
use aihook_git::trace::OrTrace;
use aihook_git::{Repo, files, now, trace};
use foldhash::HashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Starts every table. Another version's table reads as empty, and is replaced.
const HEADER: &[u8] = b"aihook-cache 1\n";

/// An entry that nobody has asked for in this many days is dropped.
const MAX_UNUSED_DAYS: u32 = 30;

/// One file of the cache: values by key, each with the day of its last use.
#[derive(Debug)]
pub(crate) struct Table<V> {
    file: PathBuf,
    entries: HashMap<Vec<u8>, (u32, V)>,
    today: u32,
    changed: bool,
}

impl<V: Serialize + DeserializeOwned> Table<V> {
    pub(crate) fn open(repo: &Repo, name: &str) -> Self {
        Self::load(repo.shared_dir().join("cache").join(name))
    }

    pub(crate) fn load(file: PathBuf) -> Self {
        Self { entries: read(&file).unwrap_or_default(), file, today: today(), changed: false }
    }

    /// Returns the value of `key`, and marks it as used today.
    pub(crate) fn get(&mut self, key: &[u8]) -> Option<&V> {
        let (used, value) = self.entries.get_mut(key)?;
        self.changed |= *used != self.today;
        *used = self.today;
        Some(value)
    }

    /// The value of a key that has been marked as used already.
    pub(crate) fn peek(&self, key: &[u8]) -> Option<&V> {
        Some(&self.entries.get(key)?.1)
    }

    pub(crate) fn insert(&mut self, key: &[u8], value: V) {
        self.entries.insert(key.to_vec(), (self.today, value));
        self.changed = true;
    }

    /// The value of each of `keys`. Those that are missing come from `find`, in order, and are kept.
    pub(crate) fn fetch(
        mut self,
        keys: &[&str],
        find: impl FnOnce(&[&str]) -> Result<Vec<V>>,
    ) -> Result<HashMap<String, V>> {
        let mut missing = keys.to_vec();
        missing.retain(|key| self.get(key.as_bytes()).is_none());
        for (key, value) in missing.iter().zip(find(&missing)?) {
            self.insert(key.as_bytes(), value);
        }
        self.save();
        let mut take = |key: &str| Some((key.to_owned(), self.entries.remove(key.as_bytes())?.1));
        Ok(keys.iter().filter_map(|key| take(key)).collect())
    }

    /// Writes the table, less its stale entries, if it has changed.
    pub(crate) fn save(&mut self) {
        if !std::mem::take(&mut self.changed) {
            return;
        }
        let today = self.today;
        self.entries.retain(|_, (used, _)| used.abs_diff(today) <= MAX_UNUSED_DAYS);
        // A read-only repository must still be readable: failing to write costs only time.
        write(&self.file, &self.entries).or_trace("write the audit cache");
    }
}

fn read<T: DeserializeOwned>(file: &Path) -> Option<T> {
    let bytes = match fs::read(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => return None,
        result => result.or_trace("read the audit cache")?,
    };
    let entries = decode(&bytes);
    if entries.is_none() {
        trace!("ignoring the cache {}: it is damaged or of another version", file.display());
    }
    entries
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let (checksum, body) = bytes.strip_prefix(HEADER)?.split_first_chunk()?;
    if crc32fast::hash(body) != u32::from_le_bytes(*checksum) {
        return None;
    }
    postcard::from_bytes(body).ok()
}

/// The file is not synced to disk: the checksum catches a torn one.
fn write<T: Serialize>(file: &Path, entries: &T) -> Result<()> {
    let body = postcard::to_allocvec(entries).map_err(|error| Error::failed(error.to_string()))?;
    let checksum = crc32fast::hash(&body).to_le_bytes();
    files::write_unsynced(file, &[HEADER, &checksum, &body].concat())
}

fn today() -> u32 {
    u32::try_from(now().as_secs() / 86_400).unwrap_or(u32::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table_with(file: &Path, key: &[u8]) {
        let mut table = Table::load(file.to_owned());
        table.insert(key, "value".to_owned());
        table.save();
    }

    #[test]
    fn any_damaged_byte_empties_the_table() {
        let directory = tempfile::tempdir().unwrap();
        let file = directory.path().join("cache/table");
        table_with(&file, b"key");
        let read = || Table::<String>::load(file.clone()).get(b"key").cloned();
        assert_eq!(read().as_deref(), Some("value"));

        let intact = fs::read(&file).unwrap();
        for at in 0..intact.len() {
            let mut damaged = intact.clone();
            damaged[at] ^= 1;
            fs::write(&file, &damaged).unwrap();
            assert_eq!(read(), None, "byte {at} flipped");
            fs::write(&file, &intact[..at]).unwrap();
            assert_eq!(read(), None, "cut at {at}");
        }
    }

    #[test]
    fn entries_unused_for_a_month_are_dropped() {
        let directory = tempfile::tempdir().unwrap();
        let file = directory.path().join("table");
        table_with(&file, b"used");
        table_with(&file, b"unused");

        let mut later = Table::<String>::load(file.clone());
        later.today += MAX_UNUSED_DAYS + 1;
        later.get(b"used");
        later.save();

        let kept: Vec<_> = Table::<String>::load(file).entries.into_keys().collect();
        assert_eq!(kept, [b"used"]);
    }
}

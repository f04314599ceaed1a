//! What each commit did to each path. Commits never change, so this is cached by their ids.

use aihook_core::{Result, text};
use aihook_git::Repo;
use bstr::ByteSlice;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::cache::Table;
use crate::parallel;

/// Commits given to one git process.
const BATCH: usize = 500;

/// The first 64 bits of a blob id, or 0 where there is no file.
pub(super) type BlobPrefix = u64;

/// A path that a commit leaves with other content than each of its parents had.
#[derive(Serialize, Deserialize)]
pub(super) struct BlobChange {
    pub path: Vec<u8>,
    /// For a merge: 0 if no parent had the file, else one parent's version.
    pub old: BlobPrefix,
    pub new: BlobPrefix,
}

pub(super) fn blob_prefix(blob: &str) -> BlobPrefix {
    blob.get(..16).and_then(|start| u64::from_str_radix(start, 16).ok()).unwrap_or(0)
}

pub(super) fn changes(repo: &Repo, commits: &[&str]) -> Result<HashMap<String, Vec<BlobChange>>> {
    Table::open(repo, "changes").fetch(commits, |missing| diff(repo, missing))
}

fn diff(repo: &Repo, commits: &[&str]) -> Result<Vec<Vec<BlobChange>>> {
    let batches: Vec<&[&str]> = commits.chunks(BATCH).collect();
    let results = parallel::map(&batches, |batch| {
        let git = repo.git(["diff-tree", "--stdin", "--root", "-r", "-z", "--raw", "-c"]);
        let git = git.args(["--no-abbrev", "--no-renames"]);
        let output = git.input(batch.join("\n") + "\n").output()?;
        let mut found: HashMap<&[u8], Vec<BlobChange>> = HashMap::default();
        let (mut fields, mut commit) = (output.split_str("\0"), &[][..]);
        while let Some(field) = fields.next() {
            if field.iter().all(u8::is_ascii_hexdigit) {
                commit = field;
            } else {
                found.entry(commit).or_default().extend(read_change(field, fields.next()));
            }
        }
        let in_order =
            batch.iter().map(|commit| found.remove(commit.as_bytes()).unwrap_or_default());
        Ok(in_order.collect::<Vec<_>>())
    })?;
    Ok(results.into_iter().flatten().collect())
}

/// Reads `:MODE MODE OLD NEW STATUS`, which for a merge has a mode and a blob for each parent.
fn read_change(record: &[u8], path: Option<&[u8]>) -> Option<BlobChange> {
    let path = path?.to_vec();
    let record = text::decode(record);
    let blobs: Vec<BlobPrefix> =
        record.split(' ').filter(|word| word.len() >= 40).map(blob_prefix).collect();
    let (&new, olds) = blobs.split_last()?;
    let old = *olds.iter().max()?;
    (!olds.contains(&new)).then_some(BlobChange { path, old, new })
}

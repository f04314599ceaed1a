//! Finds the record of a key that a note of git-ai's leaves to the note on another commit.

use aihook_core::git_ai::{self, Session};
use aihook_core::{ObjectId, Result, sort};
use foldhash::{HashMap, HashSet};

use crate::{Blobs, Range, Repo};

/// The records in git-ai's notes. Notes can hold whole transcripts, so no more are read than it
/// takes to find a key.
#[derive(Debug)]
pub(crate) struct GitAiRecords {
    repo: Repo,
    /// The commits whose notes are yet to be read, with the next one last.
    unread: Option<Vec<ObjectId>>,
    by_key: HashMap<String, Session>,
}

impl GitAiRecords {
    pub(crate) fn new(repo: &Repo) -> Self {
        Self { repo: repo.clone(), unread: None, by_key: HashMap::default() }
    }

    /// `note`, with the records that it lacks. `blob_of` has the note of each commit.
    pub(crate) fn complete(
        &mut self,
        note: Vec<u8>,
        blob_of: &HashMap<ObjectId, ObjectId>,
        blobs: &mut Blobs,
    ) -> Result<Vec<u8>> {
        let keys = git_ai::keys_without_record(&note);
        if keys.is_empty() {
            return Ok(note);
        }
        let unread = match &mut self.unread {
            Some(unread) => unread,
            unlisted => unlisted.insert(oldest_first(&self.repo, blob_of)?),
        };
        while keys.iter().any(|key| !self.by_key.contains_key(*key))
            && let Some(commit) = unread.pop()
        {
            let name = format_args!("the note on {commit} in {}", git_ai::NOTES_REF);
            for (key, record) in git_ai::prompt_records(&blobs.require(&blob_of[&commit], name)?) {
                self.by_key.entry(key).or_insert(record);
            }
        }
        let records = keys.iter().filter_map(|key| Some((*key, self.by_key.get(*key)?)));
        Ok(git_ai::with_records(&note, &records.collect()).unwrap_or(note))
    }
}

/// Git-ai takes the record of the newest commit. One that this clone lacks counts as oldest.
fn oldest_first(repo: &Repo, blob_of: &HashMap<ObjectId, ObjectId>) -> Result<Vec<ObjectId>> {
    let mut all = Range::up_to(blob_of.keys());
    sort::ascending(&mut all.include);
    let mut known = all.ids(repo, &["--no-walk=sorted", "--ignore-missing"])?;
    known.retain(|commit| blob_of.contains_key(commit));
    let is_known = HashSet::<&ObjectId>::from_iter(&known);
    all.include.retain(|commit| !is_known.contains(commit));
    all.include.extend(known.into_iter().rev());
    Ok(all.include)
}

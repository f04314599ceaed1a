//! Reads git's own files, so that a hook need not start a process. Where they do not say, ask git.

use std::path::PathBuf;
use std::time::UNIX_EPOCH;

use aihook_core::lines::RECORDS_REF;
use aihook_core::message::MESSAGE_LIMIT;
use aihook_core::{ObjectId, git_ai, note};
use bstr::ByteSlice;

use crate::damage::is_absent;
use crate::{Repo, files};

impl Repo {
    /// The message of a commit that has not been packed yet, in its own encoding.
    pub fn loose_message(&self, id: &ObjectId) -> Option<Vec<u8>> {
        Some(self.loose_commit(id)?.split_once_str("\n\n")?.1.to_vec())
    }

    /// The author date of such a commit, in seconds since 1970.
    pub fn loose_author_time(&self, id: &ObjectId) -> Option<i64> {
        let commit = self.loose_commit(id)?;
        let author = commit.lines().find(|line| line.starts_with(b"author "))?;
        author.rsplit_str(" ").nth(1)?.to_str().ok()?.parse().ok()
    }

    /// The parents of such a commit.
    pub fn loose_parents(&self, id: &ObjectId) -> Option<Vec<ObjectId>> {
        let commit = self.loose_commit(id)?;
        let parents = commit.lines().skip(1).map_while(|line| line.strip_prefix(b"parent "));
        parents.map(ObjectId::from_hex).collect()
    }

    /// When an object that has not been packed was written here, in milliseconds since 1970.
    pub fn loose_write_time(&self, id: &ObjectId) -> Option<u64> {
        let written = self.loose_path(id)?.metadata().ok()?.modified().ok()?;
        written.duration_since(UNIX_EPOCH).ok()?.as_millis().try_into().ok()
    }

    fn loose_path(&self, id: &ObjectId) -> Option<PathBuf> {
        let (folder, name) = id.split_at_checked(2)?;
        Some(self.common_dir().join("objects").join(folder).join(name))
    }

    /// The content of a blob that has not been packed, if it has at most about `limit` bytes.
    pub fn loose_blob(&self, id: &ObjectId, limit: usize) -> Option<Vec<u8>> {
        let object = self.loose_object(id, limit)?;
        Some(object.strip_prefix(b"blob ")?.split_once_str("\0")?.1.to_vec())
    }

    fn loose_commit(&self, id: &ObjectId) -> Option<Vec<u8>> {
        self.loose_object(id, MESSAGE_LIMIT).filter(|object| object.starts_with(b"commit "))
    }

    fn loose_object(&self, id: &ObjectId, limit: usize) -> Option<Vec<u8>> {
        let file = files::read_bounded(&self.loose_path(id)?, limit).ok()??;
        miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&file, limit).ok()
    }

    /// Whether there may be notes that tell of AI work: line records, aihook's own or git-ai's.
    pub fn may_have_notes(&self) -> bool {
        let references = [RECORDS_REF, note::NOTES_REF, git_ai::NOTES_REF];
        !references.iter().all(|reference| self.surely_lacks_ref(reference))
    }

    /// Whether the files show that there is no such shared ref. Under reftable, they cannot.
    pub fn surely_lacks_ref(&self, name: &str) -> bool {
        name.starts_with("refs/")
            && !self.uses_reftable()
            && is_absent(&self.common_dir().join(name))
            && matches!(self.packed(name), Ok(None))
    }
}

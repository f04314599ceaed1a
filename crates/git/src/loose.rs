//! Guesses from git's own files, for a hook that would rather not start a process.

use std::fs;

use aihook_core::message::MESSAGE_LIMIT;
use bstr::ByteSlice;

use crate::Repo;

impl Repo {
    /// The message of a commit that has not been packed yet, in its own encoding.
    pub fn loose_message(&self, id: &str) -> Option<Vec<u8>> {
        let (folder, name) = id.split_at_checked(2)?;
        let file = fs::read(self.common_dir().join("objects").join(folder).join(name)).ok()?;
        let object =
            miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&file, MESSAGE_LIMIT).ok()?;
        Some(object.strip_prefix(b"commit ")?.split_once_str("\n\n")?.1.to_vec())
    }

    /// Whether the files show that there is no such shared ref. Under reftable, they cannot.
    pub fn surely_lacks_ref(&self, name: &str) -> bool {
        name.starts_with("refs/")
            && !self.uses_reftable()
            && !self.common_dir().join(name).exists()
            && self.packed(name).is_none()
    }
}

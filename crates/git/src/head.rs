//! HEAD's commit, for hooks that cannot afford a process.

use std::{fs, io};

use aihook_core::{ObjectId, Result};
use bstr::ByteSlice;

use crate::Repo;
use crate::damage::is_absence;

impl Repo {
    /// The id of HEAD's commit; none before the first. Git is asked only if the files do not say.
    pub fn head(&self) -> Result<Option<ObjectId>> {
        match self.head_from_files() {
            Some(id) => Ok(Some(id)),
            None if self.is_surely_unborn()? => Ok(None),
            None => self.resolve("HEAD"),
        }
    }

    /// Whether the files show that HEAD has no commit yet.
    pub fn is_surely_unborn(&self) -> Result<bool> {
        let lacks = |branch| self.surely_lacks_ref(&format!("refs/heads/{branch}"));
        Ok(!self.uses_reftable() && self.branch()?.is_some_and(lacks))
    }

    /// The id of HEAD's commit, if the files say.
    pub fn head_from_files(&self) -> Option<ObjectId> {
        let head = fs::read_to_string(self.git_dir().join("HEAD")).ok()?;
        match head.trim().strip_prefix("ref: ") {
            Some(name) => self.ref_from_files(name),
            None => ObjectId::from_hex(head.trim()),
        }
    }

    /// The commit of a shared ref, given by its full name. Git is asked only if the files do not say.
    pub fn resolve_ref(&self, name: &str) -> Result<Option<ObjectId>> {
        match self.ref_from_files(name) {
            Some(id) => Ok(Some(id)),
            None if self.surely_lacks_ref(name) => Ok(None),
            None => self.resolve(name),
        }
    }

    fn ref_from_files(&self, name: &str) -> Option<ObjectId> {
        let id = match fs::read_to_string(self.common_dir().join(name)) {
            Err(error) if is_absence(&error) => self.packed(name).ok()??,
            loose => loose.ok()?,
        };
        ObjectId::from_hex(id.trim())
    }

    /// The value of a ref in `packed-refs`.
    pub(crate) fn packed(&self, name: &str) -> io::Result<Option<String>> {
        let refs = match fs::read(self.common_dir().join("packed-refs")) {
            Err(error) if is_absence(&error) => return Ok(None),
            refs => refs?,
        };
        if !refs.is_empty() && !refs.ends_with(b"\n") {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let before = refs.find(format!(" {name}\n")).map(|end| &refs[..end]);
        Ok(before.and_then(|before| Some(before.rsplit_str("\n").next()?.to_str_lossy().into())))
    }
}

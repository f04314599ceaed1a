//! HEAD's commit, for hooks that cannot afford a process.

use std::fs;

use aihook_core::Result;
use bstr::ByteSlice;

use crate::Repo;

impl Repo {
    /// The id of HEAD's commit; none before the first. Git is asked only if the files do not say.
    pub fn head(&self) -> Result<Option<String>> {
        match self.head_from_files() {
            Some(id) => Ok(Some(id)),
            None => self.resolve("HEAD"),
        }
    }

    /// The same, if the files say.
    pub fn head_from_files(&self) -> Option<String> {
        let head = fs::read_to_string(self.git_dir().join("HEAD")).ok()?;
        let id = match head.trim().strip_prefix("ref: ") {
            Some(name) => fs::read_to_string(self.common_dir().join(name))
                .ok()
                .or_else(|| self.packed(name))?,
            None => head,
        };
        let id = id.trim();
        (id.len() >= 40 && id.bytes().all(|digit| digit.is_ascii_hexdigit())).then(|| id.to_owned())
    }

    pub(crate) fn packed(&self, name: &str) -> Option<String> {
        let refs = fs::read(self.common_dir().join("packed-refs")).ok()?;
        let before = refs.get(..refs.find(format!(" {name}\n"))?)?;
        Some(before.rsplit_str("\n").next()?.to_str().ok()?.to_owned())
    }
}

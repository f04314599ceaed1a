//! The object database, reached by the fastest route that treats it as git would.

use std::env;

use aihook_core::{Context, Result, text};
use aihook_git::Repo;

use crate::Commit;
use crate::libgit2::Libgit2;
use crate::plumbing::Plumbing;

/// The type of a git object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A file's content, or a note.
    Blob,
    /// A directory.
    Tree,
    /// A commit.
    Commit,
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Blob => "blob",
            Self::Tree => "tree",
            Self::Commit => "commit",
        }
    }
}

/// One route to the objects. Ids are in hex.
pub(crate) trait Backend {
    fn read(&mut self, id: &str) -> Result<Vec<u8>>;
    fn write(&mut self, kind: Kind, bytes: &[u8]) -> Result<String>;
}

/// Reads and writes raw objects.
pub struct Store {
    backend: Box<dyn Backend>,
}

impl Store {
    /// Opens the objects of `repo`.
    pub fn open(repo: &Repo) -> Result<Self> {
        let in_process = if needs_git(repo)? { None } else { Libgit2::open(repo) };
        let backend: Box<dyn Backend> = match in_process {
            Some(libgit2) => Box::new(libgit2),
            None => Box::new(Plumbing::open(repo)?),
        };
        Ok(Self { backend })
    }

    /// The content of an object that must exist.
    pub fn read(&mut self, id: &str) -> Result<Vec<u8>> {
        self.backend.read(id).context(|| format!("cannot read object {}", text::short_hash(id)))
    }

    /// A commit that must exist.
    pub fn commit(&mut self, id: &str) -> Result<Commit> {
        Ok(Commit::parse(&self.read(id)?))
    }

    /// Stores an object, and returns its id.
    pub fn write(&mut self, kind: Kind, bytes: &[u8]) -> Result<String> {
        self.backend.write(kind, bytes).context(|| format!("cannot write a {}", kind.name()))
    }
}

/// Whether libgit2 would open the repository, and then not do what git does: fetch a missing
/// object, share files with a group, wait for the disk, or look in another directory.
fn needs_git(repo: &Repo) -> Result<bool> {
    const KEYS: [&str; 4] =
        ["extensions.partialclone", "core.sharedrepository", "core.fsync", "core.fsyncobjectfiles"];
    const VARIABLES: [&str; 2] = ["GIT_OBJECT_DIRECTORY", "GIT_ALTERNATE_OBJECT_DIRECTORIES"];
    let matters = |(key, value): (&str, &str)| {
        (KEYS.contains(&key) || key.ends_with(".promisor")) && !["none", "false"].contains(&value)
    };
    Ok(repo.config()?.entries().any(matters)
        || VARIABLES.iter().any(|name| env::var_os(name).is_some()))
}

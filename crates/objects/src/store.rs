//! The object database, reached by the fastest route that treats it as git would.

use std::env;

use aihook_core::{Context, ObjectId, Result, text};
use aihook_git::{Repo, trace};

use crate::backend::Backend;
use crate::libgit2::Libgit2;
use crate::pack::{HashAlgorithm, NewObjects};
use crate::plumbing::Plumbing;
use crate::{ObjectKind, RawCommit};

/// Reads and writes raw objects. New ones reach the disk together, at [`Self::flush`].
pub struct ObjectStore {
    backend: Box<dyn Backend>,
    batch: NewObjects,
}

impl ObjectStore {
    /// Opens the objects of `repo`.
    pub fn open(repo: &Repo) -> Result<Self> {
        let in_process = if needs_git(repo)? { None } else { Libgit2::open(repo) };
        trace!("objects go through {}", if in_process.is_some() { "libgit2" } else { "git" });
        if let Some(libgit2) = in_process {
            return Ok(Self {
                backend: Box::new(libgit2),
                batch: NewObjects::new(HashAlgorithm::Sha1),
            });
        }
        let plumbing = Plumbing::open(repo)?;
        Ok(Self { batch: NewObjects::new(plumbing.hash()?), backend: Box::new(plumbing) })
    }

    /// The content of an object that must exist.
    pub fn read(&mut self, id: &ObjectId) -> Result<Vec<u8>> {
        if let Some((_, bytes)) = self.batch.objects.get(id) {
            return Ok(bytes.clone());
        }
        self.backend.read(id).context(|| format!("cannot read object {}", text::short_hash(id)))
    }

    /// A commit that must exist.
    pub fn commit(&mut self, id: &ObjectId) -> Result<RawCommit> {
        Ok(RawCommit::parse(&self.read(id)?))
    }

    /// Takes a new object, and returns its id.
    pub fn add(&mut self, kind: ObjectKind, bytes: &[u8]) -> ObjectId {
        self.batch.add(kind, bytes)
    }

    /// Writes the new objects, so that git can see them.
    pub fn flush(&mut self) -> Result<()> {
        if !self.batch.objects.is_empty() {
            self.backend.write(&self.batch).context(|| "cannot write the new objects")?;
            self.batch.objects.clear();
        }
        Ok(())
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

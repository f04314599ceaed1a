//! Objects through libgit2, in process.

use aihook_core::{Error, Result};
use aihook_git::Repo;
use git2::{ObjectType, Oid, Repository};

use crate::store::{Backend, Kind};

pub(crate) struct Libgit2(Repository);

impl Libgit2 {
    /// None where libgit2 lacks an extension that the repository uses: reftable, SHA-256.
    pub fn open(repo: &Repo) -> Option<Self> {
        Repository::open_bare(repo.common_dir()).ok().map(Self)
    }
}

impl Backend for Libgit2 {
    fn read(&mut self, id: &str) -> Result<Vec<u8>> {
        let read = || Ok(self.0.odb()?.read(Oid::from_str(id)?)?.data().to_vec());
        read().map_err(failure)
    }

    fn write(&mut self, kind: Kind, bytes: &[u8]) -> Result<String> {
        let kind = match kind {
            Kind::Blob => ObjectType::Blob,
            Kind::Tree => ObjectType::Tree,
            Kind::Commit => ObjectType::Commit,
        };
        let id = self.0.odb().and_then(|odb| odb.write(kind, bytes));
        id.map(|id| id.to_string()).map_err(failure)
    }
}

fn failure(error: git2::Error) -> Error {
    Error::failed(error.message())
}

//! Objects through libgit2, in process.

use std::io::Write;

use aihook_core::{Error, ObjectId, Result};
use aihook_git::{OrTrace, Repo};
use git2::{ObjectType, Oid, Repository};

use crate::ObjectKind;
use crate::backend::Backend;
use crate::pack::NewObjects;

pub(crate) struct Libgit2(Repository);

impl Libgit2 {
    /// None where libgit2 lacks an extension that the repository uses: reftable, SHA-256.
    pub fn open(repo: &Repo) -> Option<Self> {
        Repository::open_bare(repo.common_dir())
            .or_trace("open the repository with libgit2")
            .map(Self)
    }
}

impl Backend for Libgit2 {
    fn read(&mut self, id: &ObjectId) -> Result<Vec<u8>> {
        let read = || Ok(self.0.odb()?.read(Oid::from_str(id)?)?.data().to_vec());
        read().map_err(failure)
    }

    fn write(&mut self, batch: &NewObjects) -> Result<()> {
        let odb = self.0.odb().map_err(failure)?;
        if batch.is_large() {
            let mut writer = odb.packwriter().map_err(failure)?;
            // A failed write gives no cause of its own; libgit2 keeps that as its last error.
            writer
                .write_all(&batch.to_pack()?)
                .map_err(|_| failure(git2::Error::last_error(-1)))?;
            return writer.commit().map(drop).map_err(failure);
        }
        batch.objects.values().try_for_each(|(kind, bytes)| {
            let kind = match kind {
                ObjectKind::Blob => ObjectType::Blob,
                ObjectKind::Tree => ObjectType::Tree,
                ObjectKind::Commit => ObjectType::Commit,
            };
            odb.write(kind, bytes).map(drop).map_err(failure)
        })
    }
}

fn failure(error: git2::Error) -> Error {
    Error::failed(error.message())
}

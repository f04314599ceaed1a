//! Objects through git itself: one process reads them all, and one writes them all.

use aihook_core::{Error, ObjectId, Result};
use aihook_git::{Blobs, Repo};

use crate::backend::Backend;
use crate::pack::{HashAlgorithm, NewObjects};

pub(crate) struct Plumbing {
    repo: Repo,
    reader: Blobs,
}

impl Plumbing {
    pub fn open(repo: &Repo) -> Result<Self> {
        Ok(Self { repo: repo.clone(), reader: Blobs::open(repo)? })
    }

    pub fn hash(&self) -> Result<HashAlgorithm> {
        match self.repo.git(["rev-parse", "--show-object-format"]).line()?.as_str() {
            "sha1" => Ok(HashAlgorithm::Sha1),
            "sha256" => Ok(HashAlgorithm::Sha256),
            other => Err(Error::failed(format!("the object format '{other}' is not known"))),
        }
    }
}

impl Backend for Plumbing {
    fn read(&mut self, id: &ObjectId) -> Result<Vec<u8>> {
        self.reader.read(id)?.ok_or_else(|| Error::failed("it is missing"))
    }

    fn write(&mut self, batch: &NewObjects) -> Result<()> {
        let command =
            if batch.is_large() { ["index-pack", "--stdin"] } else { ["unpack-objects", "-q"] };
        self.repo.git(command).input(batch.to_pack()?).output().map(drop)
    }
}

//! Objects through git itself: one process that reads, and one per type that writes.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::{BufRead, Seek, Write};
use std::process::ChildStdin;

use aihook_core::{Context, Error, Result};
use aihook_git::{Blobs, Repo, Stream, files};
use tempfile::NamedTempFile;

use crate::store::{Backend, Kind};

pub(crate) struct Plumbing {
    repo: Repo,
    reader: Blobs,
    writers: HashMap<Kind, Writer>,
}

impl Plumbing {
    pub fn open(repo: &Repo) -> Result<Self> {
        Ok(Self { repo: repo.clone(), reader: Blobs::open(repo)?, writers: HashMap::new() })
    }
}

impl Backend for Plumbing {
    fn read(&mut self, id: &str) -> Result<Vec<u8>> {
        self.reader.read(id)?.ok_or_else(|| Error::failed("it is missing"))
    }

    fn write(&mut self, kind: Kind, bytes: &[u8]) -> Result<String> {
        match self.writers.entry(kind) {
            Entry::Occupied(writer) => writer.into_mut().write(bytes),
            Entry::Vacant(slot) => slot.insert(Writer::start(&self.repo, kind)?).write(bytes),
        }
    }
}

/// A running `git hash-object`. It takes many objects only as paths, so each passes through a file.
struct Writer {
    requests: ChildStdin,
    answers: Stream,
    file: NamedTempFile,
}

impl Writer {
    fn start(repo: &Repo, kind: Kind) -> Result<Self> {
        let file = NamedTempFile::with_prefix("aihook-").context(|| "cannot make a file")?;
        // `--literally`, as an old commit may have an author line that git would no longer write.
        let options = ["-w", "--literally", "--no-filters", "--stdin-paths"];
        let git = repo.git(["hash-object", "-t", kind.name()]).args(options);
        let (answers, requests) = git.converse()?;
        Ok(Self { requests, answers, file })
    }

    fn write(&mut self, bytes: &[u8]) -> Result<String> {
        self.file.rewind()?;
        self.file.write_all(bytes)?;
        self.file.as_file().set_len(bytes.len() as u64)?;
        let mut request = files::path_to_bytes(self.file.path());
        request.push(b'\n');
        let mut id = String::new();
        if self.requests.write_all(&request).is_err() || self.answers.read_line(&mut id)? == 0 {
            self.answers.finish()?;
            return Err(Error::failed("git hash-object ended early"));
        }
        Ok(id.trim_end().to_owned())
    }
}

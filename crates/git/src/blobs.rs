//! Reads many objects through one git process.

use std::fmt::Display;
use std::io::{self, BufRead, Read, Write};
use std::process::ChildStdin;

use aihook_core::{Context, ObjectId, Result, text};
use bstr::ByteSlice;

use crate::{Repo, Stream, damage};

/// A running `git cat-file`.
#[derive(Debug)]
pub struct Blobs {
    requests: ChildStdin,
    answers: Stream,
}

impl Blobs {
    /// Starts the reader.
    pub fn open(repo: &Repo) -> Result<Self> {
        let (answers, requests) = repo.git(["cat-file", "--batch", "-z"]).start_interactive()?;
        Ok(Self { requests, answers })
    }

    /// The content of an object, named by its id or as `REVISION:PATH`; none if there is none.
    pub fn read(&mut self, name: impl AsRef<[u8]>) -> Result<Option<Vec<u8>>> {
        let name = name.as_ref();
        let content = self.exchange(name).map_err(|error| self.answers.explain(error));
        content.context(|| format!("cannot read {} from git", name.as_bstr()))
    }

    /// The content of an object that must exist, as a tree names it. An error calls it `name`.
    pub fn require(&mut self, id: &ObjectId, name: impl Display) -> Result<Vec<u8>> {
        let content = self.exchange(id.as_bytes()).map_err(|error| self.answers.explain(error));
        content.context(|| format!("cannot read {name}"))?.ok_or_else(|| {
            let id = text::short_hash(id);
            damage::lost_object(format!("cannot read {name}: object {id} is missing or corrupt"))
        })
    }

    fn exchange(&mut self, name: &[u8]) -> io::Result<Option<Vec<u8>>> {
        self.requests.write_all(&[name, b"\0"].concat())?;
        let mut header = Vec::new();
        if self.answers.read_until(b'\n', &mut header)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let size =
            header.trim_ascii_end().rsplit_str(" ").next().and_then(|size| size.to_str().ok());
        let size = size.and_then(|size| size.parse::<u64>().ok());
        // The first line of a name that was not found can itself end in a number.
        let (Some(size), false) = (size, name.starts_with(&header)) else {
            // Git repeats the name that it did not find, line feeds and all.
            for _ in name.find_iter("\n") {
                self.answers.skip_until(b'\n')?;
            }
            return Ok(None);
        };
        let mut content = Vec::new();
        (&mut self.answers).take(size).read_to_end(&mut content)?;
        self.answers.read_exact(&mut [0])?;
        Ok(Some(content))
    }
}

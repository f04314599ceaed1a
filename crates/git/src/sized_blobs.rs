//! Asks for the sizes of many blobs, and then reads those that are small enough.

use std::io::{self, BufRead, Read, Write};
use std::process::ChildStdin;

use aihook_core::{Context, ObjectId, Result, text};

use crate::{Repo, Stream};

/// A running `git cat-file`, which answers a whole list of requests at a time.
#[derive(Debug)]
pub struct SizedBlobs {
    requests: ChildStdin,
    answers: Stream,
}

impl SizedBlobs {
    /// Starts the reader.
    pub fn open(repo: &Repo) -> Result<Self> {
        let git = repo.git(["cat-file", "--batch-command", "--buffer", "-z"]);
        let (answers, requests) = git.start_interactive()?;
        Ok(Self { requests, answers })
    }

    /// The id and the size of each object, named by its id or as `REVISION:PATH`, if there is one.
    pub fn find<N: AsRef<[u8]>>(&mut self, names: &[N]) -> Result<Vec<Option<(ObjectId, usize)>>> {
        let found = self.ask("info", names).and_then(|()| {
            names.iter().map(|name| self.header(name.as_ref())).collect::<io::Result<_>>()
        });
        found.map_err(|error| self.answers.explain(error)).context(|| "cannot ask git for sizes")
    }

    /// The content of each blob; none for one that is missing.
    pub fn read(&mut self, ids: &[&ObjectId]) -> Result<Vec<Option<Vec<u8>>>> {
        self.read_in_turn(ids)?.collect()
    }

    /// The same one by one, while git inflates the next. All must be taken before another request.
    pub fn read_in_turn<'a>(
        &'a mut self,
        ids: &'a [&ObjectId],
    ) -> Result<impl Iterator<Item = Result<Option<Vec<u8>>>>> {
        let what = || "cannot read blobs from git";
        self.ask("contents", ids).map_err(|error| self.answers.explain(error)).context(what)?;
        Ok(ids.iter().map(move |id| {
            self.content(id).map_err(|error| self.answers.explain(error)).context(what)
        }))
    }

    /// Git answers nothing before `flush`, so no pipe can fill while the requests are written.
    fn ask<N: AsRef<[u8]>>(&mut self, command: &str, names: &[N]) -> io::Result<()> {
        let request = |name: &N| [command.as_bytes(), b" ", name.as_ref(), b"\0"].concat();
        let requests = names.iter().flat_map(request).chain(*b"flush\0");
        self.requests.write_all(&Vec::from_iter(requests))
    }

    fn header(&mut self, name: &[u8]) -> io::Result<Option<(ObjectId, usize)>> {
        let mut line = Vec::new();
        if self.answers.read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let found = match line.trim_ascii_end().split(|byte| *byte == b' ').collect::<Vec<_>>()[..]
        {
            [id, _, size] => ObjectId::from_hex(id).zip(text::decode(size).parse().ok()),
            _ => None,
        };
        if found.is_none() {
            // Git repeats the name that it did not find, line feeds and all.
            for _ in name.iter().filter(|byte| **byte == b'\n') {
                self.answers.skip_until(b'\n')?;
            }
        }
        Ok(found)
    }

    fn content(&mut self, id: &ObjectId) -> io::Result<Option<Vec<u8>>> {
        let Some((_, size)) = self.header(id.as_bytes())? else { return Ok(None) };
        let mut content = vec![0; size + 1];
        self.answers.read_exact(&mut content)?;
        content.pop();
        Ok(Some(content))
    }
}

//! Reads many commits' changes through one git process.

use std::io::{self, BufRead, Write};
use std::process::ChildStdin;

use aihook_core::change::FileChange;
use aihook_core::{Context, ObjectId, Result};

use super::parse::{OPTIONS, parse};
use crate::{Repo, Stream};

/// A running `git diff-tree`.
#[derive(Debug)]
pub struct Batch {
    requests: ChildStdin,
    answers: Stream,
}

impl Batch {
    /// Starts the reader.
    pub fn open(repo: &Repo) -> Result<Self> {
        let git = repo.git(["diff-tree", "--stdin", "--root", "--no-commit-id"]).args(OPTIONS);
        let (answers, requests) = git.start_interactive()?;
        Ok(Self { requests, answers })
    }

    /// What [`super::of_commit`] gives for a commit that is no merge.
    pub fn of_commit(&mut self, hash: &ObjectId) -> Result<Vec<FileChange>> {
        self.ask(hash)
    }

    /// What a commit changes against one of its parents.
    pub fn against(&mut self, hash: &ObjectId, parent: &ObjectId) -> Result<Vec<FileChange>> {
        self.ask(&format!("{hash} {parent}"))
    }

    fn ask(&mut self, request: &str) -> Result<Vec<FileChange>> {
        let diff = self.exchange(request).map_err(|error| self.answers.explain(error));
        diff.context(|| format!("cannot read the diff of {request} from git"))
    }

    fn exchange(&mut self, request: &str) -> io::Result<Vec<FileChange>> {
        // Git echoes a line that is no id. No commit can hold this one, as it has the commit's id.
        let end = format!("stop {request}\n");
        self.requests.write_all(format!("{request}\n{end}").as_bytes())?;
        let mut diff = Vec::new();
        while !diff.ends_with(end.as_bytes()) {
            if self.answers.read_until(b'\n', &mut diff)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        parse(&mut &diff[..diff.len() - end.len()])
    }
}

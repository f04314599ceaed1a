//! Puts an edited message back into its commit's own encoding.
//!
//! Messages are edited as git shows them, in UTF-8. A line that the edit left alone gets its stored
//! bytes back, so nothing depends on a round trip; only new lines are converted, by git.

use std::collections::HashMap;

use aihook_core::{Error, Result, text};
use aihook_git::Repo;
use aihook_objects::{Commit, Kind, Store};
use bstr::ByteSlice;

pub(super) struct Encoder<'a> {
    repo: &'a Repo,
    /// Lines that git has converted, by encoding and text.
    converted: HashMap<(String, Vec<u8>), Vec<u8>>,
}

impl<'a> Encoder<'a> {
    pub fn new(repo: &'a Repo) -> Self {
        Self { repo, converted: HashMap::new() }
    }

    /// `edited` as `commit` must store it. `shown` is the present message, as git shows it.
    pub fn encode(
        &mut self,
        store: &mut Store,
        commit: &Commit,
        shown: &[u8],
        edited: &[u8],
    ) -> Result<Vec<u8>> {
        let stored = &commit.message;
        if stored.contains(&0) || lines(stored).count() != lines(shown).count() {
            return Err(Error::failed("git cannot show the whole of its message"));
        }
        let encoding = commit.header("encoding").map(text::decode);
        let Some(encoding) = encoding.filter(|name| !is_utf8(name)) else {
            return Ok(edited.to_vec());
        };
        let as_stored: HashMap<&[u8], &[u8]> = lines(shown).zip(lines(stored)).collect();
        let encode = |line| match as_stored.get(line) {
            Some(stored) => Ok(stored.to_vec()),
            None if <[u8]>::is_ascii(line) => Ok(line.to_vec()),
            None => self.convert(store, commit, &encoding, line),
        };
        Ok(lines(edited).map(encode).collect::<Result<Vec<_>>>()?.join(&b'\n'))
    }

    /// Git converts only commits, so the line goes through an unreferenced one.
    fn convert(
        &mut self,
        store: &mut Store,
        commit: &Commit,
        encoding: &str,
        line: &[u8],
    ) -> Result<Vec<u8>> {
        let key = (encoding.to_owned(), line.to_vec());
        if let Some(converted) = self.converted.get(&key) {
            return Ok(converted.clone());
        }
        let (tree, ident) = (commit.tree().unwrap_or_default(), "aihook <aihook> 1 +0000");
        let head = format!("tree {tree}\nauthor {ident}\ncommitter {ident}\n\n");
        let carrier = store.add(Kind::Commit, &[head.as_bytes(), line].concat());
        store.flush()?;
        let git = self.repo.git(["rev-list", "--no-commit-header", "--format=%B"]);
        let output = git.args([format!("--encoding={encoding}"), carrier]).output()?;
        let converted = output.strip_suffix(b"\n").unwrap_or(&output);
        // Git prints the text unchanged where it cannot convert it.
        if converted == line {
            let line = text::decode(line);
            return Err(Error::failed(format!("its encoding, {encoding}, cannot hold '{line}'"))
                .hint("spell that in ASCII, or record it with --notes"));
        }
        self.converted.insert(key, converted.to_vec());
        Ok(converted.to_vec())
    }
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_str("\n")
}

fn is_utf8(encoding: &str) -> bool {
    ["utf-8", "utf8"].iter().any(|name| name.eq_ignore_ascii_case(encoding))
}

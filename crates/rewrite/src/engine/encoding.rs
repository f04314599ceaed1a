//! Puts an edited message back into the encoding that its commit declares.

use aihook_core::{Error, Result, text};
use aihook_git::{Repo, encoding};
use aihook_objects::RawCommit;
use bstr::ByteSlice;
use foldhash::HashMap;

pub(super) struct Encoder<'a> {
    repo: &'a Repo,
    /// Lines that git has converted, by encoding and text.
    converted: HashMap<(String, Vec<u8>), Vec<u8>>,
}

impl<'a> Encoder<'a> {
    pub fn new(repo: &'a Repo) -> Self {
        Self { repo, converted: HashMap::default() }
    }

    /// `edited` as `commit` must store it. `shown` is the present message, as git shows it.
    pub fn encode(&mut self, commit: &RawCommit, shown: &[u8], edited: &[u8]) -> Result<Vec<u8>> {
        let stored = &commit.message;
        if stored.contains(&0) || stored.split_str("\n").count() != shown.split_str("\n").count() {
            return Err(Error::failed("git cannot show the whole of its message"));
        }
        let name = commit.header("encoding").map(text::decode);
        let Some(name) = name.filter(|name| !encoding::is_utf8(name)) else {
            return Ok(edited.to_vec());
        };
        encoding::encode_new_lines(stored, shown, edited, |line| self.convert(&name, line))
    }

    /// A character that the encoding lacks is an error, as the user can run the command again with
    /// other words.
    fn convert(&mut self, name: &str, line: &[u8]) -> Result<Vec<u8>> {
        let key = (name.to_owned(), line.to_vec());
        if let Some(converted) = self.converted.get(&key) {
            return Ok(converted.clone());
        }
        let Some(converted) = encoding::encode_line(self.repo, line, name)? else {
            let line = text::decode(line);
            return Err(Error::failed(format!("its encoding, {name}, cannot hold '{line}'"))
                .hint("spell that in ASCII, or record it with --notes"));
        };
        self.converted.insert(key, converted.clone());
        Ok(converted)
    }
}

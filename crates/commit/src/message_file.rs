//! The file that holds a message yet to be committed.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use aihook_core::message::{self, Cleanup, MESSAGE_LIMIT};
use aihook_core::text_file::TextFile;
use aihook_core::{Context, Error, Result};
use aihook_git::damage::is_absence;
use aihook_git::{Repo, encoding, files};
use bstr::ByteSlice;

use crate::concurrent;

/// How much is read: a message at the limit, and the scissors line below it.
const WINDOW: usize = MESSAGE_LIMIT + 4096;

/// A message file. Of a huge `-v` diff, only the start is read.
#[derive(Debug)]
pub struct MessageFile {
    path: PathBuf,
    bytes: Vec<u8>,
    /// The same lines in UTF-8, where that differs.
    decoded: Option<Vec<u8>>,
}

impl MessageFile {
    /// Opens the file at `path`; `-` is standard input.
    pub fn open(path: &Path) -> Result<Box<dyn Read>> {
        if path == Path::new("-") {
            return Ok(Box::new(std::io::stdin().lock()));
        }
        match std::fs::File::open(path) {
            Err(error) if is_absence(&error) => {
                Err(Error::failed(format!("there is no message file at {}", path.display())))
            }
            file => Ok(Box::new(file.context(|| format!("cannot read {}", path.display()))?)),
        }
    }

    fn read(path: &Path, input: impl Read) -> Result<Self> {
        let bytes = files::read_from(input, WINDOW)
            .context(|| format!("cannot read {}", path.display()))?;
        if bytes.len() > MESSAGE_LIMIT {
            message::check_size(Cleanup::above_any_scissors(&bytes).len()).map_err(|error| {
                error.hint(format!("the message is still in {}", path.display()))
            })?;
        }
        Ok(Self { path: path.to_owned(), bytes, decoded: None })
    }

    /// Reads an opened file that a person hands us, which may have been saved as UTF-16.
    pub fn read_text(path: &Path, input: impl Read, repo: Option<&Repo>) -> Result<Self> {
        let mut message = Self::read(path, input)?;
        let name = if path == Path::new("-") { "standard input".as_ref() } else { path };
        let above = Cleanup::above_any_scissors(&message.bytes);
        let file = TextFile::decode(above).context(|| format!("cannot read {}", name.display()))?;
        let text = file.normalized();
        if *text != *above {
            message.bytes = [&text, &message.bytes[above.len()..]].concat();
        }
        if let Some(repo) = repo {
            message.decode(repo)?;
        }
        Ok(message)
    }

    /// Reads the file that a hook's first argument names. pre-commit's `always_run` passes none, so
    /// git's usual one is the default.
    pub fn for_hook(argument: Option<&OsString>, repo: &Repo) -> Result<Self> {
        let path = argument.map_or_else(|| repo.git_dir().join("COMMIT_EDITMSG"), PathBuf::from);
        Self::read(&path, Self::open(&path)?)
    }

    /// The bytes that were read.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Converts the message from `i18n.commitEncoding`, if it is not UTF-8.
    pub fn decode(&mut self, repo: &Repo) -> Result<()> {
        let (above, diff) = self.bytes.split_at(Cleanup::above_any_scissors(&self.bytes).len());
        if !above.is_utf8() {
            self.decoded = Some([&encoding::decode_message(repo, above)?, diff].concat());
        }
        Ok(())
    }

    /// The message to judge and edit.
    pub fn text(&self) -> &[u8] {
        self.decoded.as_deref().unwrap_or(&self.bytes)
    }

    /// An edit of [`Self::text`], in the encoding that git expects.
    pub fn encode(&self, repo: &Repo, edited: &[u8]) -> Result<Vec<u8>> {
        encoding::encode_message(repo, &self.bytes, self.text(), edited)
    }

    /// Writes an edit of [`Self::text`] in place of what was read, unless another commit has
    /// replaced that in the meantime.
    pub fn replace(&self, repo: &Repo, edited: &[u8]) -> Result<()> {
        let mut whole = self.encode(repo, edited)?;
        if self.bytes.len() > WINDOW {
            let mut append_rest = || {
                let mut file = std::fs::File::open(&self.path)?;
                std::io::Seek::seek_relative(&mut file, self.bytes.len() as i64)?;
                file.read_to_end(&mut whole)
            };
            append_rest().context(|| format!("cannot read {}", self.path.display()))?;
        }
        if files::read_bounded(&self.path, WINDOW)?.as_ref() != Some(&self.bytes) {
            return Err(concurrent::message_was_overwritten());
        }
        files::write_unsynced(&self.path, &whole)
    }

    /// Adds a line to the help text that git shows in the editor, if git will drop that text.
    pub fn add_comment(&self, repo: &Repo, cleanup: &Cleanup, text: &str) -> Result<()> {
        let whole = self.text();
        let above = &whole[..cleanup.find_scissors(whole).unwrap_or(whole.len())];
        let gap = [b"\n", &*cleanup.comment, b"\n"].concat();
        let help = cleanup.help_text_start(above).filter(|_| cleanup.strip_comments);
        let Some(at) = help.and_then(|start| Some(start + above[start..].find(&gap)? + gap.len()))
        else {
            return Ok(());
        };
        let line = [&*cleanup.comment, b" ", text.as_bytes(), &gap].concat();
        self.replace(repo, &[&whole[..at], &line, &whole[at..]].concat())
    }
}

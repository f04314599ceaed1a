//! What `prepare-commit-msg` knows and git does not tell `commit-msg`. It lives for one commit.

use std::fs;
use std::path::PathBuf;

use aihook_core::message::Message;
use aihook_core::{Result, keys, text};
use aihook_git::{Repo, files};
use serde::{Deserialize, Serialize};

/// The name holds the format's version.
const FILE: &str = "prepared-v1.json";

#[derive(Debug, Default, PartialEq, Deserialize, Serialize)]
pub(super) struct Handover {
    /// The revision whose message is reused.
    pub reused: Option<String>,
    /// The [`essence`] of the template that the editor was given.
    pub template: Option<Vec<String>>,
    /// The trailers that were stamped.
    pub added: Vec<String>,
    /// The agent and model that were taken to be committing then.
    pub credit: Option<String>,
    /// Whether `Ai-Reviewed: false` was written for want of an answer.
    pub unreviewed: bool,
    /// The message as it was, if stamping hid a fault that `commit-msg` must refuse.
    pub original: Option<Vec<u8>>,
}

fn path(repo: &Repo) -> PathBuf {
    repo.state_dir().join(FILE)
}

/// The lines by which git tells whether a template was edited.
pub(super) fn essence(message: &Message<'_>) -> Vec<String> {
    let lines = message
        .lines
        .iter()
        .filter(|line| !line.is_blank() && !line.text.starts_with(keys::SIGNED_OFF_BY.as_bytes()));
    lines.map(|line| text::decode(line.text).into_owned()).collect()
}

impl Handover {
    /// Drops what a commit with `--no-verify` left behind.
    pub fn clear(repo: &Repo) {
        let _ = fs::remove_file(path(repo));
    }

    pub fn save(&self, repo: &Repo) -> Result<()> {
        if *self == Self::default() {
            return Ok(());
        }
        files::write_quickly(&path(repo), &serde_json::to_vec(self)?)
    }

    pub fn take(repo: &Repo) -> Self {
        let Ok(bytes) = fs::read(path(repo)) else { return Self::default() };
        Self::clear(repo);
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    /// The message as its author wrote it. Whoever commits it next is stamped on their own evidence.
    pub fn unstamped(&self, message: &Message<'_>) -> Vec<u8> {
        let stamped = message
            .trailers
            .iter()
            .filter(|trailer| self.added.contains(&format!("{}: {}", trailer.key, trailer.value)));
        let lines: Vec<_> = stamped.map(|trailer| trailer.lines.clone()).collect();
        // The cleaned text has the same lines, without comments or a diff.
        Message::stored(&message.cleaned()).without_lines(&lines)
    }
}

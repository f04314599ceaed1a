//! The agent, model and review behind each line of a file.

mod authors;
pub(crate) mod blamer;
pub(crate) mod known_history;
pub(crate) mod origins;
pub(crate) mod watermarks;

use std::ops::RangeInclusive;

use aihook_core::{Credit, Error, ObjectId, RepoPath, Result, Source, text};
use foldhash::HashSet;
use serde::Serialize;

use self::blamer::{BlameCacheShard, Blamer};
use self::known_history::UnknownHistory;
use self::origins::Origins;
use crate::commit::{distinct, label};
use crate::commit_loader::CommitLoader;
use crate::tree::Revision;
use crate::{Audit, CommitDetails, parallel, tree};

/// A file, line by line.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Blame {
    /// The path from the root of the repository.
    pub path: String,
    /// Its lines, in order.
    pub lines: Vec<BlameLine>,
    /// The commits that they come from.
    pub commits: Vec<CommitDetails>,
    /// What a reader should know, such as a line record that was ignored.
    pub remarks: Vec<String>,
}

/// One line and what is declared about it.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct BlameLine {
    /// Its number, from 1.
    pub line: usize,
    /// The commit that last changed it; none if it is not committed.
    pub hash: Option<ObjectId>,
    /// The commit whose attribution it has. That is an earlier one than `hash` where a later one
    /// only formatted or moved it, and an AI had a part in one of them.
    pub origin: Option<ObjectId>,
    /// Whether it is AI-attributed.
    pub ai: bool,
    /// Whether a record speaks of the line itself. If not, an AI-attributed line is the AI's at most.
    pub exact: bool,
    /// The agent, if that is known.
    pub agent: Option<String>,
    /// The model, if that is known.
    pub model: Option<String>,
    /// Whether it is AI-attributed and reviewed.
    pub reviewed: bool,
    /// What attributes it: `line-record`, `git-ai`, `ledger`, `watermark`, or the first of its
    /// commit's sources.
    pub source: Option<Source>,
    /// The line itself, without its end.
    pub text: String,
    /// Whether a record names its author, so that a watermark cannot.
    #[serde(skip)]
    is_listed: bool,
}

impl Blame {
    /// Keeps only these lines, and their commits.
    pub fn narrow(&mut self, lines: &RangeInclusive<usize>) -> Result<()> {
        let lines = clamp_to_file(lines, self.lines.len(), self.path.as_bytes())?;
        self.lines.retain(|line| lines.contains(&line.line));
        let kept: HashSet<_> = self.lines.iter().flat_map(BlameLine::commits).collect();
        self.commits.retain(|details| kept.contains(&details.commit.hash));
        Ok(())
    }
}

/// Cuts `lines` to the length of the file. A range that starts past its end is an error.
pub(crate) fn clamp_to_file(
    lines: &RangeInclusive<usize>,
    length: usize,
    path: &[u8],
) -> Result<RangeInclusive<usize>> {
    if *lines.start() > length {
        let (path, length) = (text::decode(path), text::plural(length, "line"));
        return Err(Error::failed(format!("{path} has only {length}")));
    }
    Ok(*lines.start()..=length.min(*lines.end()))
}

impl BlameLine {
    /// `agent/model`, or whichever of the two is known; none if the line has no AI mark.
    pub fn label(&self) -> Option<String> {
        self.ai.then(|| label(&Credit { agent: self.agent.clone(), model: self.model.clone() }))
    }

    /// Such as `codex/gpt-5.5, no review recorded (at most)`; none if the line has no AI mark.
    pub fn attribution(&self) -> Option<String> {
        let review = if self.reviewed { "reviewed" } else { "no review recorded" };
        let bound = if self.exact { "" } else { " (at most)" };
        Some(format!("{}, {review}{bound}", self.label()?))
    }

    fn commits(&self) -> impl Iterator<Item = &ObjectId> {
        self.hash.iter().chain(&self.origin)
    }
}

impl Audit {
    /// Blames a text file as the work tree has it, following renames.
    pub fn blame(&self, path: &[u8]) -> Result<Blame> {
        self.blame_version(path, None)
    }

    /// Blames a text file as `revision` has it.
    pub fn blame_at(&self, path: &[u8], revision: &str) -> Result<Blame> {
        let commit = self.repo.require_commit(revision)?;
        self.blame_version(path, Some(Revision { name: revision, commit: &commit }))
    }

    fn blame_version(&self, path: &[u8], revision: Option<Revision<'_>>) -> Result<Blame> {
        let tip = match revision {
            Some(revision) => Some(revision.commit.clone()),
            None => self.repo.head()?,
        };
        let blame_file = || {
            let blamer = Blamer::new(self)?;
            Ok((self.blame_file(&blamer, path, revision)?, blamer))
        };
        let ((file, blamer), mut loader) = parallel::both(blame_file, || {
            self.catch_up(tip.as_slice());
            // The authors' names will need it, and the blame takes longer than this.
            self.repo.config()?;
            CommitLoader::new(self, tip.as_ref())
        })?;
        let file = file.ok_or_else(|| tree::binary_file_error(path))?;
        let lines = self
            .attribute(&[&file], revision.map(|it| it.commit), &blamer, &mut loader)?
            .pop()
            .unwrap_or_default();
        let shown: HashSet<&ObjectId> = lines.iter().flat_map(BlameLine::commits).collect();
        let by_git = file.origins.commits().filter(|id| shown.contains(id));
        let hashes = distinct(by_git.chain(lines.iter().flat_map(BlameLine::commits)));
        let commits = hashes.into_iter().filter_map(|id| loader.details(id)).cloned().collect();
        let (path, remarks) = (text::decode(path).into_owned(), loader.remarks());
        Ok(Blame { path, lines, commits, remarks })
    }

    /// A file's lines and their origins; none if it is binary.
    pub(crate) fn blame_file(
        &self,
        blamer: &Blamer<'_>,
        path: &[u8],
        revision: Option<Revision<'_>>,
    ) -> Result<Option<BlamedFile>> {
        let tip = revision.map_or("HEAD", |revision| revision.commit.as_str());
        let content = || match revision {
            Some(revision) => self.content_at(path, revision),
            None => self.content(path),
        };
        let (last_change, content) = parallel::both(|| Ok(blamer.last_change(tip, path)), content)?;
        if tree::is_binary(&content.bytes) {
            return Ok(None);
        }
        let text = tree::lines_of(&content.bytes);
        let origins = if content.is_edited {
            blamer.edited(path)?
        } else {
            let mut shard = BlameCacheShard::open(&self.repo, BlameCacheShard::number(path));
            let origins =
                blamer.committed(&mut shard, path, &last_change?, text.len(), &UnknownHistory)?;
            shard.save();
            origins
        };
        let path = RepoPath::new(path);
        Ok(Some(BlamedFile { path, text, origins, is_edited: content.is_edited }))
    }
}

pub(crate) struct BlamedFile {
    pub path: RepoPath,
    pub text: Vec<String>,
    pub origins: Origins,
    /// Whether the work tree differs from HEAD.
    pub is_edited: bool,
}

//! Attribution that a fixup, squash or amend in this clone dropped, and the rule that holds it.
//!
//! A record is a file `<common-dir>/aihook/lost/COMMIT` in the format of our notes: the lines that
//! the commit ought to have. It stops counting once the commit, or a successor, has them again.
//!
//! A file `COMMIT.review` beside it says that the commit kept one part's `Ai-Reviewed: true` when
//! AI work that nobody had reviewed was folded into it.

use std::path::PathBuf;
use std::time::Duration;
use std::{fs, io};

use aihook_core::message::Message;
use aihook_core::note::Note;
use aihook_core::policy::Stance;
use aihook_core::review::{ReviewSource, ReviewStatement};
use aihook_core::rules::{Finding, Judge, MessageAnalysis, Remedy, Rule};
use aihook_core::{Context, Credit, Error, ObjectId, Result, Trailer, keys, text};
use aihook_git::damage::is_absence;
use aihook_git::{Repo, files};
use foldhash::{HashMap, HashSet};

/// A commit that has not been pushed or rewritten for this long is taken to be abandoned.
const LIFETIME: Duration = Duration::from_secs(365 * 24 * 3600);

/// The records of a clone.
#[derive(Debug)]
pub struct LostAttribution {
    dir: PathBuf,
    names: HashSet<String>,
}

impl LostAttribution {
    /// Lists the records. Where there are none, that is one system call.
    pub fn open(repo: &Repo) -> Result<Self> {
        let dir = repo.shared_dir().join("lost");
        let name =
            |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into());
        let names = match fs::read_dir(&dir) {
            Err(error) if is_absence(&error) => Ok(HashSet::default()),
            listed => listed.and_then(|entries| entries.map(name).collect()),
        };
        Ok(Self { names: names.context(|| format!("cannot read {}", dir.display()))?, dir })
    }

    /// Whether a commit has a record of either kind.
    pub fn has(&self, commit: &ObjectId) -> bool {
        self.has_lines(commit) || self.has_unreviewed(commit)
    }

    /// Whether a commit has a record of lines that it has lost.
    pub fn has_lines(&self, commit: &ObjectId) -> bool {
        self.names.contains(commit.as_str())
    }

    /// Whether AI work that nobody had reviewed was folded into a commit.
    pub fn has_unreviewed(&self, commit: &ObjectId) -> bool {
        self.names.contains(&review_file(commit))
    }

    /// The file that says so.
    pub fn unreviewed_file(&self, commit: &ObjectId) -> PathBuf {
        self.dir.join(review_file(commit))
    }

    /// The lines that a commit has lost.
    pub fn of(&self, commit: &ObjectId) -> Result<Option<Note>> {
        if !self.has_lines(commit) {
            return Ok(None);
        }
        let path = self.dir.join(commit.as_str());
        let record = files::read_bounded(&path, usize::MAX)?.map(|bytes| Note::parse(&bytes));
        // No record is ever written without a line.
        if record.as_ref().is_some_and(Note::is_empty) {
            let (path, commit) = (path.display(), text::short_hash(commit));
            return Err(Error::failed(format!("{path} is damaged")).hint(format!(
                "it named the attribution that a rewrite dropped from {commit}: \
                 delete it, and then attribute that commit again"
            )));
        }
        Ok(record)
    }

    /// Adds lines to a commit's record.
    pub fn remember(&mut self, commit: &ObjectId, lines: &Note) -> Result<()> {
        let mut record = self.of(commit)?.unwrap_or_default();
        for Trailer { key, value } in lines.trailers() {
            record.add(key, value);
        }
        self.write(commit.to_string(), &record)
    }

    /// Records that a commit holds AI work which its `Ai-Reviewed: true` does not cover.
    pub fn remember_unreviewed(&mut self, commit: &ObjectId) -> Result<()> {
        let mut record = Note::default();
        record.add(keys::AI_REVIEWED, "false");
        self.write(review_file(commit), &record)
    }

    fn write(&mut self, name: String, record: &Note) -> Result<()> {
        files::write_atomic(&self.dir.join(&name), &record.to_bytes())?;
        self.names.insert(name);
        Ok(())
    }

    /// Drops a commit's records, when a person says that the AI's work is gone from it.
    pub fn forget(&mut self, commit: &ObjectId) -> Result<()> {
        self.remove(commit)?;
        self.remove(&review_file(commit))
    }

    fn remove(&mut self, name: &str) -> Result<()> {
        let path = self.dir.join(name);
        self.names.remove(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed.context(|| format!("cannot remove {}", path.display())),
        }
    }

    /// Copies lost lines from old commits to the new ones. The old stay, in case of an undo.
    pub fn copy_to_new(&mut self, moved: &HashMap<ObjectId, ObjectId>) -> Result<()> {
        for (old, new) in moved {
            if let Some(record) = self.of(old)? {
                self.remember(new, &record)?;
            }
        }
        Ok(())
    }

    /// Drops the records that have outlived their use.
    pub fn expire(&mut self) -> Result<()> {
        let age = |name: &str| self.dir.join(name).metadata().ok()?.modified().ok()?.elapsed().ok();
        let is_old = |name: &&String| age(name).is_some_and(|age| age > LIFETIME);
        let old: Vec<String> = self.names.iter().filter(is_old).cloned().collect();
        old.iter().try_for_each(|name| self.remove(name))
    }
}

fn review_file(commit: &ObjectId) -> String {
    format!("{commit}.review")
}

/// Whether a message says `Ai-Reviewed: true` with no `Reviewed-Patch`, which would show any later
/// change.
pub fn claims_review(message: &[u8]) -> bool {
    let own = ReviewStatement::of_message(&Message::stored(message), ReviewSource::Commit);
    own.reviewed == Some(true) && own.patches.is_empty()
}

/// The AIs that a commit names where git, or a reader of our notes, will find them.
pub fn attributed<'a>(analysis: &'a MessageAnalysis<'_>) -> impl Iterator<Item = &'a Credit> {
    let placed = analysis.attributions.iter().filter(|trailer| trailer.in_trailer_block);
    placed.filter_map(|trailer| trailer.credit.as_ref()).chain(analysis.facts.noted)
}

/// The AIs in `record` that the commit still does not name.
pub fn missing(judge: &Judge, record: &Note, analysis: &MessageAnalysis<'_>) -> Vec<Credit> {
    let mut credits = judge.credits_in_note(record);
    let wanted = judge.effective_policy(analysis.facts.changes).stance != Stance::Unmarked;
    let is_full = judge.policy.attribution.single && analysis.is_attributed();
    credits
        .retain(|credit| wanted && !is_full && !attributed(analysis).any(|own| own.covers(credit)));
    credits
}

/// The `attribution-lost` finding of a commit with this record, if it has one.
pub fn findings(
    judge: &Judge,
    commit: &ObjectId,
    record: &Note,
    analysis: &MessageAnalysis<'_>,
) -> Vec<Finding> {
    let names: Vec<String> =
        missing(judge, record, analysis).iter().map(Credit::to_string).collect();
    if names.is_empty() {
        return Vec::new();
    }
    let message =
        format!("a fixup, squash or amend dropped the attribution to {}", names.join(", "));
    let remedy = format!(
        "run `aihook fix`; or, if the AI's work is gone from it, `aihook fix --ai-removed {}`",
        text::short_hash(commit)
    );
    judge.apply_severities(vec![Finding::new(
        Rule::AttributionLost,
        message,
        Remedy::Other(remedy),
    )])
}

/// The `attribution-lost` finding of a commit whose review covers only a part of it.
pub fn review_findings(judge: &Judge, commit: &ObjectId) -> Vec<Finding> {
    let message = "a fixup or squash dropped `Ai-Reviewed: false`: the review covers only a part";
    let remedy = format!(
        "run `aihook fix`; or, once a person has read all of it, `aihook review {}`",
        text::short_hash(commit)
    );
    judge.apply_severities(vec![Finding::new(
        Rule::AttributionLost,
        message,
        Remedy::Other(remedy),
    )])
}

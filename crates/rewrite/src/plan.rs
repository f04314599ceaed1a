//! What a command means to do, commit by commit. Making a plan changes nothing.

use aihook_core::lines::Record;
use aihook_core::note::Note;
use aihook_core::{ObjectId, Result};
use aihook_git::Commit;
use foldhash::HashMap;

use crate::CommitSelection;

/// Why a commit is left as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SkipReason {
    /// A rebase, merge or the like is in progress.
    InProgress,
    /// A remote has it.
    Pushed,
    /// It is attributed already, or says that no AI took part.
    Attributed,
    /// It is a merge.
    Merge,
    /// It is somebody else's.
    OtherAuthor,
    /// Its message is empty, so a trailer would become its subject.
    EmptyMessage,
    /// It carries no AI attribution, so there is nothing to review.
    NotAttributed,
    /// It has this review already.
    Reviewed,
}

impl SkipReason {
    /// The word that `amend --check` and JSON use.
    pub fn id(self) -> &'static str {
        match self {
            Self::InProgress => "inprogress",
            Self::Pushed => "pushed",
            Self::Attributed => "trailered",
            Self::Merge => "merge",
            Self::OtherAuthor => "author",
            Self::EmptyMessage => "empty",
            Self::NotAttributed => "unmarked",
            Self::Reviewed => "reviewed",
        }
    }

    /// The reason, for people.
    pub fn reason(self) -> &'static str {
        match self {
            Self::InProgress => "in the middle of a rebase, merge or the like",
            Self::Pushed => "already pushed",
            Self::Attributed => "already attributed",
            Self::Merge => "a merge",
            Self::OtherAuthor => "somebody else's",
            Self::EmptyMessage => "no message",
            Self::NotAttributed => "no AI attribution",
            Self::Reviewed => "already reviewed",
        }
    }
}

/// What happens to one commit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing needs doing.
    Keep,
    /// It is skipped, and the user is told why.
    Skip(SkipReason),
    /// It gets this message, in the encoding of [`Commit::message`], and so a new id.
    Reword(Vec<u8>),
    /// These lines are added to its note.
    Note(Note),
}

/// The line record that a commit is to have, in place of any other.
#[derive(Clone, Debug)]
pub struct NewRecord {
    /// The record.
    pub record: Record,
    /// What is new in it, as lines for people.
    pub summary: Vec<String>,
}

/// One step for each selected commit.
#[derive(Debug)]
pub struct Plan {
    /// The aihook command, as backups and reflogs name it.
    pub command: &'static str,
    /// The commits.
    pub selection: CommitSelection,
    /// The line records to write, by the present ids of their commits.
    pub records: HashMap<ObjectId, NewRecord>,
    steps: Vec<Step>,
}

impl Plan {
    /// Asks `decide` about each commit, oldest first.
    pub fn build(
        command: &'static str,
        selection: CommitSelection,
        mut decide: impl FnMut(&CommitSelection, &Commit) -> Result<Step>,
    ) -> Result<Self> {
        let step_for = |commit: &Commit| {
            Ok(match decide(&selection, commit)? {
                Step::Reword(message) if message == commit.message => Step::Keep,
                Step::Note(note) if note.is_empty() => Step::Keep,
                step => step,
            })
        };
        let steps = selection.commits.iter().map(step_for).collect::<Result<_>>()?;
        Ok(Self { command, selection, records: HashMap::default(), steps })
    }

    /// Each commit with its step, oldest first.
    pub fn steps(&self) -> impl Iterator<Item = (&Commit, &Step)> {
        self.selection.commits.iter().zip(&self.steps)
    }

    /// How many commits get a new message, a note or a line record.
    pub fn changes(&self) -> usize {
        let is_changed = |(commit, step): &(&Commit, &Step)| {
            matches!(step, Step::Reword(_) | Step::Note(_))
                || self.records.contains_key(&commit.hash)
        };
        self.steps().filter(is_changed).count()
    }
}

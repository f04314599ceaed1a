//! What a command means to do, commit by commit. Making a plan changes nothing.

use aihook_core::Result;
use aihook_core::note::Note;
use aihook_git::Commit;

use crate::Span;

/// Why a commit is left as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Skip {
    /// A rebase, merge or the like is in progress.
    InProgress,
    /// A remote has it.
    Pushed,
    /// It is attributed already, or says that no AI took part.
    Trailered,
    /// It is a merge.
    Merge,
    /// It is somebody else's.
    Author,
    /// Its message is empty, so a trailer would become its subject.
    Empty,
    /// It carries no AI attribution, so there is nothing to review.
    Unmarked,
    /// It has this review already.
    Reviewed,
}

impl Skip {
    /// The word that `amend --check` and JSON use.
    pub fn id(self) -> &'static str {
        match self {
            Self::InProgress => "inprogress",
            Self::Pushed => "pushed",
            Self::Trailered => "trailered",
            Self::Merge => "merge",
            Self::Author => "author",
            Self::Empty => "empty",
            Self::Unmarked => "unmarked",
            Self::Reviewed => "reviewed",
        }
    }

    /// The reason, for people.
    pub fn reason(self) -> &'static str {
        match self {
            Self::InProgress => "in the middle of a rebase, merge or the like",
            Self::Pushed => "already pushed",
            Self::Trailered => "already attributed",
            Self::Merge => "a merge",
            Self::Author => "somebody else's",
            Self::Empty => "no message",
            Self::Unmarked => "no AI attribution",
            Self::Reviewed => "already reviewed",
        }
    }
}

/// What happens to one commit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing needs doing.
    Keep,
    /// It is passed over.
    Skip(Skip),
    /// It gets this message, in the encoding of [`Commit::message`], and so a new id.
    Reword(Vec<u8>),
    /// These lines join its note.
    Note(Note),
}

/// One step for each commit of a span.
#[derive(Debug)]
pub struct Plan {
    /// The aihook command, as backups and reflogs name it.
    pub command: &'static str,
    /// The commits.
    pub span: Span,
    steps: Vec<Step>,
}

impl Plan {
    /// Asks `decide` about each commit, oldest first.
    pub fn build(
        command: &'static str,
        span: Span,
        mut decide: impl FnMut(&Span, &Commit) -> Result<Step>,
    ) -> Result<Self> {
        let settle = |commit: &Commit| {
            Ok(match decide(&span, commit)? {
                Step::Reword(message) if message == commit.message => Step::Keep,
                Step::Note(note) if note.is_empty() => Step::Keep,
                step => step,
            })
        };
        let steps = span.commits.iter().map(settle).collect::<Result<_>>()?;
        Ok(Self { command, span, steps })
    }

    /// Each commit with its step, oldest first.
    pub fn steps(&self) -> impl Iterator<Item = (&Commit, &Step)> {
        self.span.commits.iter().zip(&self.steps)
    }

    /// How many commits get a new message or a note.
    pub fn changes(&self) -> usize {
        self.steps.iter().filter(|step| matches!(step, Step::Reword(_) | Step::Note(_))).count()
    }
}

//! An AI-attributed commit, and who wrote each of its lines.

use aihook_core::lines::{LineAttribution, LineRange, LineSource};
use aihook_core::{Credit, LineCount, ObjectId, Source, models};
use foldhash::HashMap;

use crate::Commit;

/// A record can come from anybody, and no file with recorded lines has more than this.
const MOST_LINES: u32 = aihook_core::lines::LARGEST_FILE as u32;

/// The commits that are AI-attributed or have a line record, by id.
pub(crate) type Attributions = HashMap<ObjectId, Attribution>;

pub(crate) struct Attribution {
    /// It is not AI-attributed if corrections have taken all of its lines from the AI.
    pub commit: Commit,
    pub parents: Vec<ObjectId>,
    /// What `Ai-Lines` says, where there is no line record to say more.
    pub ai_lines: Option<LineCount>,
    /// The lines of its record, or else of git-ai's note.
    pub(super) lines: LineAttribution,
    pub(super) has_record: bool,
    /// Who made each correction in its record.
    pub corrected_by: Vec<String>,
}

/// What is known of one line of an AI-attributed commit.
pub(crate) enum Author<'a> {
    /// A record gives it to this agent, or at most to this agent.
    Recorded { credit: &'a Credit, is_exact: bool },
    /// No more than of its commit.
    Commit,
    /// A record gives it to a person, or gives the AI only other lines.
    Person,
}

impl Attribution {
    /// Whether the lines that are not listed are a person's. A note of git-ai's that lists no AI's
    /// line leaves the message's word standing.
    pub(crate) fn is_by_line(&self) -> bool {
        self.has_record || !self.lines.credits().is_empty()
    }

    /// The path and the number of each line in its record.
    pub(crate) fn recorded_lines(&self) -> impl Iterator<Item = (&[u8], usize)> {
        let ranges = self.lines.ranges().filter(|_| self.has_record);
        ranges.flat_map(|(path, range)| {
            (range.start..=range.end.min(MOST_LINES)).map(|line| (path.as_ref(), line as usize))
        })
    }

    pub(crate) fn record_source(&self) -> Source {
        if self.has_record { Source::LineRecord } else { Source::GitAi }
    }

    /// `path` and `line` are as the commit has them.
    pub(crate) fn author_of(&self, path: &[u8], line: usize) -> Author<'_> {
        let Some(range) = self.range_at(path, line) else {
            return if self.is_by_line() { Author::Person } else { Author::Commit };
        };
        match range.author.credit() {
            Some(credit) if range.source != LineSource::Unsure => {
                Author::Recorded { credit, is_exact: range.source.is_exact() }
            }
            _ => Author::Person,
        }
    }

    /// Whether a record names the line's author, so that nothing else is asked. Git-ai also calls
    /// a line a person's that they only formatted.
    pub(crate) fn lists(&self, path: &[u8], line: usize) -> bool {
        self.range_at(path, line).is_some_and(|range| {
            range.source.is_exact() && (self.has_record || range.author.credit().is_some())
        })
    }

    /// An AI of the record, under the name of its row in a report. Where the record has no model,
    /// the commit may name that agent's.
    pub(crate) fn completed(&self, recorded: &Credit) -> Credit {
        let (own, credits) = (named(recorded.clone()), &self.commit.credits);
        let fits = |other: &&Credit| {
            (own.agent.is_none() || own.agent == other.agent)
                && (own.model.is_none() || own.model == other.model)
        };
        credits.iter().find(fits).cloned().unwrap_or(own)
    }

    fn range_at(&self, path: &[u8], line: usize) -> Option<&LineRange> {
        self.lines.range_at(path, u32::try_from(line).ok()?)
    }
}

/// The credit with its model under the one name that reports use.
pub(crate) fn named(credit: Credit) -> Credit {
    let model = credit.model.and_then(|model| models::canonical(&model, credit.agent.as_deref()));
    Credit { model, ..credit }
}

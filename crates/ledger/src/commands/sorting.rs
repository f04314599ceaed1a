//! Decides how surely each line that changed while a command ran is the agent's.

use std::time::Duration;

use aihook_core::Credit;
use aihook_core::edit::WriteKind;
use aihook_core::lines::{LineKey, LineSource, chosen_ranges, is_word_byte};
use aihook_git::{Repo, trace};
use bstr::ByteSlice;
use foldhash::HashSet;

use super::changes::WrittenFile;
use super::dirty::State;
use super::from_git::GitMoves;
use super::note::Note;
use crate::disk::{self, Stat};
use crate::entry::{Entry, Run};

/// Within so many milliseconds, a person is unlikely to save a file.
const QUICK: u64 = 2_000;

/// An agent usually starts its hook within the first of these milliseconds, and surely within the second.
const USUAL_DELAY: u64 = 300;
const LONGEST_DELAY: u64 = 1_500;

/// When a command ran, in milliseconds since 1970.
pub(super) struct Timing {
    /// Where the agent gives no duration, this is the before-event, as any wait cannot be told apart.
    start: u64,
    announced: u64,
    is_quick: bool,
}

impl Timing {
    pub fn new(announced: u64, end: u64, duration: Option<Duration>) -> Self {
        let own = duration.map_or(end.saturating_sub(announced), |it| it.as_millis() as u64);
        Self { start: end.saturating_sub(own).max(announced), announced, is_quick: own < QUICK }
    }

    fn has_waited(&self) -> bool {
        self.start - self.announced > LONGEST_DELAY
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Certainty {
    /// The command spells the line out, or names its file.
    Direct,
    /// It changed during a quick command.
    Inferred,
    Unsure,
}

pub(super) struct Sorter<'a> {
    repo: &'a Repo,
    note: &'a Note,
    moves: &'a GitMoves,
    timing: &'a Timing,
    credit: &'a Credit,
    spelt: HashSet<LineKey>,
    words: HashSet<&'a [u8]>,
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !is_word_byte(*byte)).filter(|word| word.len() > 1)
}

impl<'a> Sorter<'a> {
    pub fn new(
        repo: &'a Repo,
        note: &'a Note,
        moves: &'a GitMoves,
        (timing, command): (&'a Timing, &'a str),
        credit: &'a Credit,
    ) -> Self {
        let spelt = note.spelt.0.iter().copied().collect();
        let words = if timing.has_waited() {
            words(command.as_bytes()).collect()
        } else {
            HashSet::default()
        };
        Self { repo, note, moves, timing, credit, spelt, words }
    }

    /// One entry for each certainty that any of the file's changes has.
    pub fn entries(&self, file: &WrittenFile) -> Vec<Entry> {
        let (path, named) = (&file.path, self.note.targets.kind(&file.path));
        if file.stat.is_some_and(|stat| stat.was_written_before(self.note.dirty.time)) {
            trace!("ledger: {path} is not recorded, as it was only moved or had its mode changed");
            return Vec::new();
        }
        let stat = file.stat.or_else(|| Stat::above(self.repo, path));
        let is_older = |delay| {
            let start = self.timing.start.saturating_sub(delay);
            cfg!(unix) && stat.is_some_and(|stat| stat.is_older_than(start))
        };
        let by_time = if is_older(LONGEST_DELAY) {
            trace!("ledger: {path} changed before the command was allowed to run");
            None
        } else if self.timing.is_quick && !is_older(USUAL_DELAY) {
            Some(Certainty::Inferred)
        } else {
            Some(Certainty::Unsure)
        };
        let by_name = if named.is_some() { by_time.and(Some(Certainty::Direct)) } else { by_time };
        let added = self.sort_added(file, named, by_time);
        // What git removed cannot be told from what a program did.
        let rest = if self.moves.has_checked_out && named.is_none() { None } else { by_name };

        let mut entries = Vec::new();
        for certainty in [Certainty::Direct, Certainty::Inferred, Certainty::Unsure] {
            let mut entry = self.entry(file, certainty);
            if rest == Some(certainty) {
                entry = entry.with_diff(&file.diff);
                // No commit can delete a file that git has never had.
                let before = self.note.dirty.files.get(path);
                let was_tracked = before.is_none_or(|before| before.state < State::Untracked);
                if file.text.is_none() && (file.stat.is_some() || was_tracked) {
                    entry.blob =
                        disk::blob_id(self.repo, path).filter(|id| !file.in_git.contains(id));
                }
            }
            entry.added = Run::all(&file.diff.new, |line| added[line] == Some(certainty));
            if !entry.is_empty() {
                trace!("ledger: the command changed {path} ({certainty:?})");
                entries.push(entry);
            }
        }
        if entries.is_empty() {
            trace!("ledger: {path} is not recorded, as the command gave it no new substance");
        }
        entries
    }

    fn sort_added(
        &self,
        file: &WrittenFile,
        named: Option<WriteKind>,
        by_time: Option<Certainty>,
    ) -> Vec<Option<Certainty>> {
        let (diff, has_waited) = (&file.diff, self.timing.has_waited());
        let lines = Vec::from_iter(file.text.as_deref().unwrap_or_default().lines());
        let shares_word = |line: usize| {
            lines.get(line).is_some_and(|line| words(line).any(|word| self.words.contains(word)))
        };
        let unspelt = |line: usize| match named {
            _ if !diff.is_new(line) || file.is_in_doubt || by_time.is_none() => None,
            None => by_time,
            // A person may have saved this very file while the agent waited for permission.
            Some(WriteKind::Spelt) if has_waited => Some(Certainty::Unsure),
            Some(WriteKind::Spelt) => by_time,
            Some(WriteKind::InPlace) if has_waited && !shares_word(line) => Some(Certainty::Unsure),
            Some(_) => Some(Certainty::Direct),
        };
        let mut added = Vec::from_iter((0..diff.new.len()).map(unspelt));
        let is_spelt = |line: usize| diff.is_new(line) && self.spelt.contains(&diff.new[line]);
        for run in chosen_ranges(diff.new.len(), is_spelt) {
            let is_proof = diff.new[run.clone()].iter().any(|key| key.is_distinctive());
            if named.is_some() || (is_proof && by_time.is_some()) {
                added[run].fill(Some(Certainty::Direct));
            }
        }
        added
    }

    fn entry(&self, file: &WrittenFile, certainty: Certainty) -> Entry {
        let source =
            if certainty == Certainty::Unsure { LineSource::Unsure } else { LineSource::Shell };
        let mut entry = Entry::new(self.repo, Some(self.credit), source, &file.path);
        if certainty != Certainty::Direct {
            entry.since = Some(self.note.started);
        }
        // No git hook saw these commits, and an edit is never credited to one that is older.
        if let Some((first, _)) = self.moves.commits.first() {
            let made = self.repo.loose_write_time(first).unwrap_or(self.note.started);
            entry.time = entry.time.min(made);
        }
        entry
    }
}

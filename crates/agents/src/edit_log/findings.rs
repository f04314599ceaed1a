//! What has been found in the logs.

use std::fmt::Display;
use std::path::Path;

use aihook_core::edit::LoggedCall;
use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

/// The edits in all the logs of one repository.
#[derive(Debug, Default)]
pub struct LogFindings {
    /// The calls that changed its files, oldest first.
    pub calls: Vec<LoggedCall>,
    /// Every agent whose logs were looked for.
    pub agents: Vec<AgentLogs>,
    /// What could not be read, as sentences that quote nothing of a log.
    pub problems: Vec<String>,
    /// The index of each call, by a hash of its id and its changes.
    known: HashMap<u64, usize>,
}

/// How much one agent has logged for a repository.
#[derive(Debug)]
pub struct AgentLogs {
    /// Its name for people to read.
    pub name: String,
    /// How many sessions began there. A subagent's counts as one.
    pub sessions: usize,
    /// How many calls of theirs changed its files.
    pub calls: usize,
}

impl LogFindings {
    /// A session that is resumed or forked can repeat its past in a new log, and with new times.
    pub(super) fn add(&mut self, id: &str, call: LoggedCall) {
        let changes = call.edits.iter().map(|edit| (&edit.work_tree, &edit.path, &edit.change));
        let hash = xxh3_64(format!("{id} {:?}", Vec::from_iter(changes)).as_bytes());
        let index = *self.known.entry(hash).or_insert(self.calls.len());
        match self.calls.get_mut(index) {
            Some(known) if call.time < known.time => *known = call,
            Some(_) => {}
            None => self.calls.push(call),
        }
    }

    pub(super) fn report(&mut self, path: &Path, problem: impl Display) {
        self.problems.push(format!("{}: {problem}", path.display()));
    }
}

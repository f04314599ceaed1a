//! The recorded lines, and which of them can still be given to a commit.

use std::collections::BTreeMap;

use aihook_core::RepoPath;
use aihook_core::lines::{LineKey, LineKind, LineSource, Lines, chosen_ranges};
use foldhash::{HashMap, HashSet};

use crate::entry::{CONTEXT, Entry, Run, Used, own_lines};
use crate::file::Rows;
use crate::version_1::{self, Hashes};

/// Entries, with their runs taken out and sorted by file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    pub entries: Vec<Entry>,
    /// Each file's runs, oldest first.
    pub runs: BTreeMap<RepoPath, Vec<OpenRun>>,
    /// The entries with a `blob` that no commit has had yet.
    pub blobs: Vec<usize>,
    /// The entries of version 1, which have no runs yet.
    pub unordered: Vec<(usize, Hashes)>,
    /// Pairs of files between which an agent has moved lines.
    pub moves: Vec<(RepoPath, RepoPath)>,
    /// The entries that have been used whole, since they were read.
    pub used_entries: Vec<usize>,
}

/// What an edit did with a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Added,
    Replaced,
    Deleted,
}

/// A run, with the state of each of its lines.
#[derive(Clone, Debug)]
pub(crate) struct OpenRun {
    /// The index of its entry.
    pub entry: usize,
    /// Its number in that entry; none if it was not stored.
    number: Option<usize>,
    pub role: Role,
    pub start: usize,
    pub keys: Vec<LineKey>,
    pub open: Vec<bool>,
    /// The lines that have gone into a change, since they were read; empty until it is matched.
    pub used: Vec<bool>,
    /// The added lines that a later edit removed.
    pub superseded: Vec<usize>,
    /// The lines that the edit only moved, each with the entry that wrote it; none for a person.
    pub moved: HashMap<usize, Option<usize>>,
}

impl OpenRun {
    pub fn new(entry: usize, number: Option<usize>, role: Role, Run { start, keys }: Run) -> Self {
        let mut open = vec![false; keys.len()];
        open[CONTEXT..keys.len() - CONTEXT].fill(true);
        Self {
            entry,
            number,
            role,
            start,
            keys,
            open,
            used: Vec::new(),
            superseded: Vec::new(),
            moved: HashMap::default(),
        }
    }

    pub fn lines(&mut self) -> Lines<'_> {
        Lines { keys: &self.keys, open: &mut self.open }
    }

    /// The entry that wrote a line; none if a person did.
    pub fn author(&self, line: usize) -> Option<usize> {
        self.moved.get(&line).copied().unwrap_or(Some(self.entry))
    }

    pub fn open_keys(&self) -> impl Iterator<Item = LineKey> + '_ {
        self.keys.iter().zip(&self.open).filter(|(_, open)| **open).map(|(key, _)| *key)
    }

    /// Whether it can still earn credit. Common lines do so only as a whole run.
    fn is_alive(&self) -> bool {
        let own = own_lines(&self.keys);
        let is_whole =
            || self.open_keys().count() == own.len() && own.iter().any(|key| key.counts());
        self.role != Role::Replaced
            && (self.open_keys().any(|key| key.kind() > LineKind::Import) || is_whole())
    }
}

impl Evidence {
    /// The entries of `rows`, less what has been used.
    pub fn of(rows: Rows) -> Self {
        let mut used: HashMap<u64, Vec<Used>> = HashMap::default();
        rows.used.into_iter().for_each(|it| used.entry(it.entry).or_default().push(it));
        let mut evidence = Self::default();
        for (entry, hashes) in rows.entries {
            let used = used.get(&entry.id).map_or(&[][..], Vec::as_slice);
            if used.iter().all(|used| used.lines.is_some()) {
                evidence.unordered.extend(hashes.map(|hashes| (evidence.entries.len(), hashes)));
                evidence.push(entry, used);
            }
        }
        let Self { entries, unordered, .. } = &mut evidence;
        version_1::apply_removals(unordered.iter_mut().map(|(at, hashes)| (&entries[*at], hashes)));
        unordered.retain(|(_, hashes)| !hashes.added.is_empty());
        evidence
    }

    /// Adds an entry that is newer than all before.
    pub fn push(&mut self, mut entry: Entry, used: &[Used]) {
        let index = self.entries.len();
        let roles = [
            (Role::Added, &mut entry.added),
            (Role::Replaced, &mut entry.replaced),
            (Role::Deleted, &mut entry.deleted),
        ];
        let runs =
            roles.into_iter().flat_map(|(role, runs)| runs.drain(..).map(move |it| (role, it)));
        let is_stored = entry.commit.is_none();
        let open =
            |(number, (role, run))| OpenRun::new(index, is_stored.then_some(number), role, run);
        let mut runs: Vec<OpenRun> = runs.enumerate().map(open).collect();
        for (number, start, end) in used.iter().filter_map(|used| used.lines) {
            if let Some(lines) = runs.get_mut(number).and_then(|run| run.open.get_mut(start..end)) {
                lines.fill(false);
            }
        }
        self.runs.entry(entry.path.clone()).or_default().append(&mut runs);
        self.blobs.extend(entry.blob.as_ref().map(|_| index));
        self.entries.push(entry);
    }

    /// What has gone into a change since the evidence was read.
    pub fn used(&self) -> Vec<Used> {
        let whole = self.used_entries.iter().map(|entry| &self.entries[*entry]);
        let whole = whole.filter(|entry| entry.commit.is_none());
        let mut used = Vec::from_iter(whole.map(|entry| Used { entry: entry.id, lines: None }));
        for run in self.runs.values().flatten() {
            let (Some(number), entry) = (run.number, self.entries[run.entry].id) else { continue };
            let lines = chosen_ranges(run.used.len(), |line| run.used[line]).into_iter();
            used.extend(lines.map(|it| Used { entry, lines: Some((number, it.start, it.end)) }));
        }
        used
    }

    /// The ids of the entries that still matter: all those of a file in which any can earn credit,
    /// and of the files that it has lines from.
    pub fn needed(&self) -> HashSet<u64> {
        let is_alive = |run: &OpenRun| {
            let entry = &self.entries[run.entry];
            run.is_alive() && (entry.credit.is_some() || entry.source == LineSource::Mark)
        };
        let with_runs = self.runs.iter().filter(|(_, runs)| runs.iter().any(is_alive));
        let others = self.blobs.iter().chain(self.unordered.iter().map(|(entry, _)| entry));
        let mut paths: HashSet<&RepoPath> = with_runs.map(|(path, _)| path).collect();
        paths.extend(others.map(|entry| &self.entries[*entry].path));
        for (from, to) in self.moves.iter().rev() {
            if paths.contains(to) {
                paths.insert(from);
            }
        }
        let needed = self.entries.iter().filter(|entry| paths.contains(&entry.path));
        needed.map(|entry| entry.id).collect()
    }
}

//! The files and the commits that an AI's lines can have reached, by a rename or by a move.

use aihook_core::{ObjectId, Result};
use aihook_git::Repo;
use foldhash::{HashMap, HashSet};

use super::changes::BlobChange;
use super::edited_merges;
use super::file_history::{self, CommitGraph};
use crate::attribution::Attributions;
use crate::blame::origins::Origins;
use crate::substance::{CarriedStore, KnownCommits, Traced};

/// It errs on the side of too many, which only costs time.
pub(super) struct AiReach<'a> {
    graph: &'a CommitGraph,
    attributions: &'a Attributions,
    changes: &'a HashMap<String, Vec<BlobChange>>,
    parents: HashMap<&'a ObjectId, &'a [ObjectId]>,
    /// The commits with an attribution, and all that descend from them.
    pub after_ai: HashSet<&'a str>,
    paths: HashSet<Vec<u8>>,
    /// Merges that may have taken an AI's lines out of a file that is not among their changes,
    /// because they leave it as one parent has it.
    edited_merges: HashSet<&'a str>,
}

impl<'a> AiReach<'a> {
    /// Starts with the files that AIs have changed themselves.
    pub(super) fn new(
        graph: &'a CommitGraph,
        changes: &'a HashMap<String, Vec<BlobChange>>,
        attributions: &'a Attributions,
    ) -> Self {
        let by_ai = attributions.keys().filter_map(|commit| changes.get(commit.as_str()));
        Self {
            graph,
            attributions,
            changes,
            parents: graph.iter().map(|(commit, parents)| (commit, &parents[..])).collect(),
            after_ai: file_history::descendants(graph, attributions.keys().map(|id| id.as_str())),
            paths: by_ai.flatten().map(|change| change.path.clone()).collect(),
            edited_merges: HashSet::default(),
        }
    }

    /// Adds the files that an AI's lines went on to. Most lines that leave a file are people's, so
    /// `follow` is asked whose they are, as far as that is known yet.
    pub(super) fn spread(
        &mut self,
        repo: &Repo,
        store: &mut CarriedStore<'_>,
        follow: impl Fn(&Self, &[&Origins], &mut CarriedStore<'_>) -> Result<Vec<Traced>>,
    ) -> Result<()> {
        let after_ai = self.graph.iter().rev().filter(|it| self.after_ai.contains(it.0.as_str()));
        let after_ai = Vec::from_iter(after_ai.map(|(commit, parents)| (commit, &parents[..])));
        let merges = after_ai.iter().filter(|(commit, parents)| {
            let changes = self.changes_of(commit);
            // One that adds a file is followed anyway, as that may be a rename.
            parents.len() > 1
                && changes.iter().any(|it| it.new != 0)
                && changes.iter().all(|it| it.old != 0 && !self.may_hold_ai(&it.path))
        });
        self.edited_merges = edited_merges::among(repo, merges.map(|it| it.0.as_str()).collect());
        let mut known = 0;
        while known < self.paths.len() {
            known = self.paths.len();
            after_ai.iter().for_each(|(commit, parents)| self.add_renames(commit, parents));
            let movers = Vec::from_iter(after_ai.iter().copied().filter(|(commit, _)| {
                let is_unreached = |it: &BlobChange| it.new != 0 && !self.may_hold_ai(&it.path);
                self.may_carry_ai(commit) && self.changes_of(commit).iter().any(is_unreached)
            }));
            store.load(movers.iter().copied())?;
            let mut moved = Vec::new();
            for (commit, _) in movers {
                let moves = store.of(commit).into_iter().flat_map(|carried| carried.moves());
                let moves =
                    moves.filter(|(from, to, _)| self.may_hold_ai(from) && !self.may_hold_ai(to));
                moved.extend(moves.map(|(_, to, lines)| Origins::part(commit, to, lines)));
            }
            let traced = follow(self, &Vec::from_iter(&moved), store)?;
            // People's lines stay where they are.
            let by_ai = moved.into_iter().zip(traced).filter(|(own, it)| *own != it.substance);
            self.paths.extend(by_ai.flat_map(|(own, _)| own.sources).map(|source| source.path));
        }
        Ok(())
    }

    /// Whether a file may ever have held an AI's line.
    pub(super) fn may_hold_ai(&self, path: &[u8]) -> bool {
        self.paths.contains(path)
    }

    /// All commits, newest first.
    pub(super) fn commits(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.graph.iter().map(|(commit, _)| commit.as_str())
    }

    /// How many files a commit edits.
    pub(super) fn edits_in(&self, commit: &str) -> usize {
        self.changes_of(commit).iter().filter(|change| change.old != 0 && change.new != 0).count()
    }

    fn changes_of(&self, commit: &str) -> &'a [BlobChange] {
        self.changes.get(commit).map_or(&[], Vec::as_slice)
    }

    /// Blame can take any file that a commit adds for one that it deletes. A merge does not list
    /// a deletion that one of its parents has made too.
    fn add_renames(&mut self, commit: &str, parents: &[ObjectId]) {
        let changes = self.changes_of(commit);
        let deletes = changes.iter().any(|it| it.new == 0 && self.may_hold_ai(&it.path));
        if deletes || parents.len() > 1 {
            self.paths.extend(changes.iter().filter(|it| it.old == 0).map(|it| it.path.clone()));
        }
    }

    fn may_carry_ai(&self, commit: &str) -> bool {
        let changes_reached =
            || self.changes_of(commit).iter().any(|it| self.may_hold_ai(&it.path));
        self.after_ai.contains(commit) && (self.edited_merges.contains(commit) || changes_reached())
    }
}

impl KnownCommits for &AiReach<'_> {
    fn load(&mut self, _commits: &[ObjectId]) -> Result<()> {
        Ok(())
    }

    fn attributions(&self) -> &Attributions {
        self.attributions
    }

    fn parents(&self, commit: &ObjectId) -> &[ObjectId] {
        self.parents.get(commit).copied().unwrap_or_default()
    }

    fn that_may_carry_ai(&mut self, mut commits: Vec<ObjectId>) -> Vec<ObjectId> {
        commits.retain(|commit| self.may_carry_ai(commit));
        commits
    }

    fn may_hold_ai(&self, path: &[u8]) -> bool {
        self.paths.contains(path)
    }
}

//! Decides which files must be blamed for a count, and how far back.

use aihook_core::ObjectId;
use foldhash::HashSet;

use super::ai_reach::AiReach;
use super::file_history::{self, CommitGraph, Histories};
use super::hunks::Hunks;
use super::replay::Replay;
use super::tally::CommitClassifier;
use crate::blame::blamer::Blamer;
use crate::blame::known_history::{Horizon, KnownHistory, Replayed};
use crate::blame::origins::Origins;

/// A blame that could skip fewer commits than this goes all the way, so that `blame` can reuse it.
const FEW_COMMITS: usize = 8;

/// Fewer files than this are always blamed by git.
const FEW_FILES: usize = 4;

/// Starting git takes about as long as so many diffs of a file.
const DIFFS_PER_PROCESS: usize = 30;

/// How far back a blame has to go.
pub(super) struct Horizons<'a> {
    /// For a file that no AI's line can have reached: to below the policy and the range.
    of_people: Horizon<'a>,
    /// For any other: also to below every AI-attributed commit.
    of_ai: Horizon<'a>,
    commits: usize,
}

impl<'a> Horizons<'a> {
    pub(super) fn new(
        graph: &'a CommitGraph,
        classifier: &CommitClassifier<'a>,
        after_ai: &HashSet<&'a str>,
    ) -> Self {
        let in_range = classifier.range.into_iter().flatten().map(ObjectId::as_str);
        let mut recent = file_history::descendants(graph, in_range);
        recent.extend(classifier.under_policy.iter().flatten());
        let with_ai = HashSet::from_iter(recent.iter().chain(after_ai).copied());
        let (of_people, of_ai) = (Horizon::new(graph, recent), Horizon::new(graph, with_ai));
        Self { of_people, of_ai, commits: graph.len() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct BlamePlan<'a> {
    pub histories: &'a Histories<'a>,
    pub classifier: &'a CommitClassifier<'a>,
    pub horizons: &'a Horizons<'a>,
    pub reach: &'a AiReach<'a>,
    pub blamer: &'a Blamer<'a>,
    pub hunks: &'a Hunks,
}

impl<'a> BlamePlan<'a> {
    /// Origins that give the same figures as blame would, if the file's history shows any.
    pub(super) fn without_blame(&self, path: &[u8], lines: usize) -> Option<Origins> {
        let changes = &self.histories.get(path)?.changes;
        let (first, others) = changes.split_first()?;
        let horizon = self.horizon_of(path);
        if lines == 0 || changes.iter().all(|change| horizon.hides(change.commit)) {
            return Some(Origins::whole(&ObjectId::default(), path, lines));
        }
        let never_renamed = !changes.iter().any(|change| change.may_be_rename);
        // People can move an AI's lines into a file, and those are followed by their real numbers.
        let all_alike = others.is_empty()
            || (!self.reach.may_hold_ai(path)
                && others.iter().all(|it| self.classifier.counts_alike(first.commit, it.commit)));
        (never_renamed && all_alike).then(|| Origins::whole(first.commit, path, lines))
    }

    /// Whether a line of the file may count otherwise once it is followed to its substance.
    pub(super) fn needs_following(&self, path: &[u8], origins: &Origins) -> bool {
        self.reach.may_hold_ai(path) || origins.commits().any(|id| self.classifier.is_in_range(id))
    }

    /// The commits that edit these files, if their hunks are sooner read than the files are blamed
    /// one by one. Git also gives the hunks of every other file that those commits edit.
    pub(super) fn worth_replaying(&self, paths: &[&[u8]]) -> Vec<&'a str> {
        let (mut edits, mut waiting) = (Vec::new(), paths.to_vec());
        let mut seen = HashSet::<&[u8]>::from_iter(waiting.clone());
        while let Some(path) = waiting.pop() {
            let (history, horizon) = (self.histories.get(path), self.horizon(path));
            for change in history.into_iter().flat_map(|history| &history.changes) {
                let is_edit =
                    (change.old != 0 && change.new != 0) || change.likely_source.is_some();
                if is_edit && !change.is_merge && !horizon.is_some_and(|it| it.hides(change.commit))
                {
                    edits.push(change.commit.as_str());
                    let source = change.likely_source.map(|source| &source.path[..]);
                    waiting.extend(source.filter(|source| seen.insert(source)));
                }
            }
        }
        let (by_blame, commits) =
            (edits.len() + paths.len() * DIFFS_PER_PROCESS, HashSet::<&str>::from_iter(edits));
        if paths.len() < FEW_FILES
            || commits.iter().map(|it| self.reach.edits_in(it)).sum::<usize>() > by_blame
        {
            return Vec::new();
        }
        // In the order of history, git finds the blobs that it needs among those that it just read.
        self.reach.commits().filter(|commit| commits.contains(commit)).collect()
    }

    fn horizon_of(&self, path: &[u8]) -> &Horizon<'a> {
        if self.reach.may_hold_ai(path) { &self.horizons.of_ai } else { &self.horizons.of_people }
    }
}

impl KnownHistory for BlamePlan<'_> {
    fn grafts(&self, path: &[u8], horizon: Option<&Horizon<'_>>) -> String {
        let grafts = self.histories.get(path).map(|history| history.grafts(horizon));
        grafts.unwrap_or_default() + horizon.map_or("", |horizon| &horizon.edge)
    }

    fn horizon(&self, path: &[u8]) -> Option<&Horizon<'_>> {
        let horizon = self.horizon_of(path);
        (self.horizons.commits - horizon.recent_commits() >= FEW_COMMITS).then_some(horizon)
    }

    fn replay(&self, blame: &mut Replayed) {
        let (histories, hunks, horizon) = (self.histories, self.hunks, self.horizon(&blame.path));
        Replay { histories, hunks, horizon, is_ignored: &|it| self.blamer.ignores(it) }.run(blame);
    }
}

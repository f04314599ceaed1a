//! Adds blamed lines up, by directory and by commit.

use aihook_core::{Credit, ObjectId};
use foldhash::{HashMap, HashSet};

use super::share::{LineShare, bounds};
use super::totals::DirectoryShares;
use crate::attribution::{Attributions, Author};
use crate::blame::origins::Origins;

/// Tells how a commit's lines count: as AI-attributed, as older than the policy, or as the range's.
pub(super) struct CommitClassifier<'a> {
    pub attributions: &'a Attributions,
    /// The commits made with the policy file in place; none if there is no such file.
    pub under_policy: Option<HashSet<&'a str>>,
    /// The commits that the report is about; none if it is about all.
    pub range: Option<&'a HashSet<ObjectId>>,
}

impl CommitClassifier<'_> {
    pub(super) fn is_in_range(&self, commit: &str) -> bool {
        self.range.is_some_and(|range| range.contains(commit))
    }

    fn is_before_policy(&self, commit: &str) -> bool {
        self.under_policy.as_ref().is_some_and(|under| !under.contains(commit))
    }

    /// Whether a line would count the same from either commit.
    pub(super) fn counts_alike(&self, one: &str, other: &str) -> bool {
        [one, other].iter().all(|id| !self.attributions.contains_key(*id) && !self.is_in_range(id))
            && self.is_before_policy(one) == self.is_before_policy(other)
    }

    /// What a commit's surviving lines add to a row.
    fn share(&self, commit: &str, lines: CommitLines) -> LineShare {
        let attribution = self.attributions.get(commit);
        let (ai_low, ai) = match attribution.and_then(|attribution| attribution.ai_lines) {
            Some(declared) if lines.possible == lines.all => bounds(lines.all, declared),
            _ => (lines.recorded, lines.recorded + lines.possible),
        };
        let is_reviewed = attribution.is_some_and(|attribution| attribution.commit.reviewed);
        let is_before = u64::from(self.is_before_policy(commit));
        LineShare {
            total: lines.all,
            ai,
            ai_low,
            reviewed: ai * u64::from(is_reviewed),
            before_policy: lines.all * is_before,
            ai_before_policy: ai * is_before,
            known_to_line: lines.recorded,
        }
    }
}

/// The surviving lines of one commit.
#[derive(Clone, Copy, Default)]
struct CommitLines {
    all: u64,
    /// A record gives them to an AI.
    recorded: u64,
    /// The commit is AI-attributed, and no record says more.
    possible: u64,
}

impl CommitLines {
    fn add(&mut self, other: Self) {
        self.all += other.all;
        self.recorded += other.recorded;
        self.possible += other.possible;
    }
}

#[derive(Default)]
pub(super) struct Tally<'a> {
    /// By directory, then by commit.
    lines: HashMap<String, HashMap<ObjectId, CommitLines>>,
    /// The lines that records give to an AI, by commit, AI and whether the record is exact.
    pub recorded: HashMap<(&'a str, &'a Credit, bool), u64>,
}

impl<'a> Tally<'a> {
    pub(super) fn add(
        &mut self,
        directory: String,
        origins: &Origins,
        classifier: &CommitClassifier<'a>,
    ) {
        let commits = self.lines.entry(directory).or_default();
        for (source, numbers) in origins.runs() {
            let Some(commit) = &source.commit else { continue };
            let lines = commits.entry(commit.clone()).or_default();
            lines.all += numbers.len() as u64;
            let Some(attribution) = classifier.attributions.get(commit) else { continue };
            for number in numbers {
                match attribution.author_of(&source.path, number) {
                    Author::Recorded { credit, is_exact } => {
                        *(if is_exact { &mut lines.recorded } else { &mut lines.possible }) += 1;
                        let key = (attribution.commit.hash.as_str(), credit, is_exact);
                        *self.recorded.entry(key).or_default() += 1;
                    }
                    Author::Commit => lines.possible += 1,
                    Author::Person => {}
                }
            }
        }
    }

    /// Adds up the lines of the commits that `counts` picks, and gives each commit's share too.
    ///
    /// Bounds are worked out for each row anew, so with `Ai-Lines` the rows need not add up.
    pub(super) fn sum(
        &self,
        classifier: &CommitClassifier<'_>,
        counts: impl Fn(&str) -> bool,
    ) -> (DirectoryShares, Vec<(&ObjectId, LineShare)>) {
        let mut sums = DirectoryShares::default();
        let mut overall: HashMap<&ObjectId, CommitLines> = HashMap::default();
        for (directory, commits) in &self.lines {
            let sum = sums.directories.entry(directory.clone()).or_default();
            for (commit, lines) in commits.iter().filter(|(commit, _)| counts(commit)) {
                *sum += classifier.share(commit, *lines);
                overall.entry(commit).or_default().add(*lines);
            }
        }
        let share = |(commit, lines)| (commit, classifier.share(ObjectId::as_str(commit), lines));
        let shares = Vec::from_iter(overall.into_iter().map(share));
        shares.iter().for_each(|(_, share)| sums.total += *share);
        (sums, shares)
    }
}

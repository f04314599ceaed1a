//! Reads chosen commits below a tip, without judging the messages of all the others.

use aihook_core::{ObjectId, Result};
use aihook_git::{History, Range};
use foldhash::{HashMap, HashSet};

use crate::ancestry::{Ancestor, Ancestry};
use crate::attribution::{Attributions, Reader};
use crate::commit_details;
use crate::substance::KnownCommits;
use crate::{Audit, Commit, CommitDetails};

/// So few commits are sooner compared than ruled out.
const FEW_COMMITS: usize = 8;

/// Create it before the commits are known, so that it starts up while blame is still running.
pub(crate) struct CommitLoader<'a> {
    audit: &'a Audit,
    reader: Reader<'a>,
    ancestry: Ancestry,
    /// The commits that have been loaded, each with its parents.
    loaded: HashMap<ObjectId, (CommitDetails, Vec<ObjectId>)>,
    attributions: Attributions,
    /// The commits that may have an AI's commit in their history, once that is known.
    after_ai: Option<HashSet<ObjectId>>,
}

impl<'a> CommitLoader<'a> {
    pub(crate) fn new(audit: &'a Audit, tip: Option<&ObjectId>) -> Result<Self> {
        Ok(Self {
            audit,
            ancestry: Ancestry::start(audit, tip)?,
            reader: Reader::new(audit)?,
            loaded: HashMap::default(),
            attributions: Attributions::default(),
            after_ai: None,
        })
    }

    /// A commit that has been loaded.
    pub(crate) fn details(&self, commit: &str) -> Option<&CommitDetails> {
        Some(&self.loaded.get(commit)?.0)
    }

    /// A remark on each line record that was ignored.
    pub(crate) fn remarks(&self) -> Vec<String> {
        self.reader.ignored_records.iter().map(ToString::to_string).collect()
    }
}

impl KnownCommits for CommitLoader<'_> {
    fn load(&mut self, commits: &[ObjectId]) -> Result<()> {
        let range = Range::up_to(commits.iter().filter(|id| !self.loaded.contains_key(*id)));
        if range.include.is_empty() {
            return Ok(());
        }
        let chosen = History::new(&self.audit.repo, &range).mailmap().option("--no-walk=unsorted");
        let commits = chosen.commits()?;
        for merge in self.ancestry.merges_above(&range.include)? {
            self.reader.see(merge)?;
        }
        let commits = commits.collect::<Result<Vec<_>>>()?;
        let found = self.reader.read(&commits)?.into_iter();
        self.attributions.extend(found.map(|one| (one.commit.hash.clone(), one)));
        for raw in commits {
            let marked = self.attributions.get(&raw.hash).map(|found| found.commit.clone());
            let commit = marked.unwrap_or_else(|| Commit::unmarked(&raw));
            let details = commit_details::read(commit, &raw, &self.audit.judge.policy);
            self.loaded.insert(raw.hash, (details, raw.parents));
        }
        Ok(())
    }

    fn attributions(&self) -> &Attributions {
        &self.attributions
    }

    fn parents(&self, commit: &ObjectId) -> &[ObjectId] {
        self.loaded.get(commit).map_or(&[], |(_, parents)| parents)
    }

    fn that_may_carry_ai(&mut self, mut commits: Vec<ObjectId>) -> Vec<ObjectId> {
        // What is newer than an AI's commit most likely descends from it, and cannot be ruled out.
        let first_ai = self.attributions.values().map(|found| found.commit.time).min();
        let older = commits.iter().filter_map(|id| self.details(id));
        let older = older.filter(|details| first_ai.is_none_or(|time| details.commit.time < time));
        if self.after_ai.is_none() && older.count() > FEW_COMMITS {
            self.after_ai = self.ancestry.descendants(|Ancestor { hash, commit, .. }| {
                self.reader.may_attribute(hash, commit.as_deref())
            });
        }
        if let Some(after_ai) = &self.after_ai {
            commits.retain(|commit| after_ai.contains(commit));
        }
        commits
    }
}

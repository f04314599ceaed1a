//! Tells a trailer that was dropped by accident from one whose lines have left the commit.

use aihook_check::squash::is_contained_in;
use aihook_core::rules::Judge;
use aihook_core::{Credit, ObjectId, Result};
use aihook_git::{Commit, Repo, diff};
use aihook_ledger::{self as ledger, Query, Target};
use foldhash::HashSet;

/// What a new commit holds of the AI's work in the commits that it replaces.
pub(super) struct SurvivingWork {
    /// The old commits of whose AI work nothing is left.
    gone: HashSet<ObjectId>,
    /// The AIs that had lines in an old commit's record, and have none now.
    without_lines: Vec<Credit>,
}

impl SurvivingWork {
    pub fn find(repo: &Repo, judge: &Judge, olds: &[Commit], new: &Commit) -> Result<Self> {
        let sources = Vec::from_iter(olds.iter().map(|old| old.hash.clone()));
        let target = Target::Tree(new.hash.clone());
        let query = Query { parents: &new.parents, target, sources: &sources, ..Query::default() };
        let authorship = ledger::attribute(repo, judge, &query)?;
        let changes = |commit: &Commit| diff::of_commit(repo, &commit.hash, &commit.parents);

        let mut work = Self { gone: HashSet::default(), without_lines: Vec::new() };
        let mut held = authorship.credits.clone();
        for old in olds {
            let source = authorship.sources.iter().find(|source| source.id == old.hash);
            let is_there = match source {
                Some(source) if source.has_record => {
                    work.without_lines.extend_from_slice(&source.credits);
                    source.credits.iter().any(|credit| authorship.credits.contains(credit))
                }
                Some(source) if source.is_used => true,
                // Without a record, lines that count nowhere else may be all that the AI wrote.
                _ => is_contained_in(&changes(old)?, &changes(new)?),
            };
            match source {
                _ if !is_there => drop(work.gone.insert(old.hash.clone())),
                Some(source) if !source.has_record => held.extend_from_slice(&source.credits),
                _ => {}
            }
        }
        work.without_lines.retain(|credit| !held.contains(credit));
        Ok(work)
    }

    pub fn has_work_of(&self, old: &ObjectId) -> bool {
        !self.gone.contains(old)
    }

    /// Whether all the lines that a record gave this AI have gone.
    pub fn has_lost_all_of(&self, credit: &Credit) -> bool {
        self.without_lines.iter().any(|gone| gone.covers(credit) && credit.covers(gone))
    }
}

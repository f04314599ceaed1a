//! Gives records to commits that were picked, amended or rebased before their originals' records came.
//!
//! Nothing says which commit another was made from, but all these keep its author, date and subject.

use aihook_core::lines::RECORDS_REF;
use aihook_core::rules::Judge;
use aihook_core::{ObjectId, Result};
use aihook_git::{Commit, History, Notes, Range, Repo};
use foldhash::HashMap;

use crate::rewrite::follow_rewrite;

/// So many of the newest commits are looked at.
const MOST_COMMITS: &str = "--max-count=1000";

/// Derives the records of the commits below `tips` that are copies of recorded ones.
pub fn follow_unseen_rewrites(repo: &Repo, judge: &Judge, tips: &[ObjectId]) -> Result<()> {
    let records = Notes::open(repo, RECORDS_REF)?;
    if records.is_empty() || tips.is_empty() {
        return Ok(());
    }
    let mut copies: HashMap<String, Vec<ObjectId>> = HashMap::default();
    for commit in History::new(repo, &Range::up_to(tips)).option(MOST_COMMITS).commits()? {
        let commit = commit?;
        if records.blob(&commit.hash).is_none() && judge.needs_analysis(&commit.message) {
            copies.entry(what_stays(&commit)).or_default().push(commit.hash);
        }
    }
    if copies.is_empty() {
        return Ok(());
    }
    let mut rewrites = Vec::new();
    for original in repo.commits(records.commits().cloned())? {
        for copy in copies.remove(&what_stays(&original)).unwrap_or_default() {
            // A script can make two commits of one name within a second.
            let old = &original.hash;
            if !repo.is_ancestor(old, &copy)? && !repo.is_ancestor(&copy, old)? {
                rewrites.push((vec![old.clone()], copy));
            }
        }
    }
    follow_rewrite(repo, judge, &rewrites)
}

fn what_stays(commit: &Commit) -> String {
    format!("{} {} {}", commit.author, commit.author_time, commit.subject())
}

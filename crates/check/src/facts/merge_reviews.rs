//! Passes the review of a merge on to the commits that it brought in.

use std::rc::Rc;

use aihook_core::review::{ReviewSource, ReviewStatement};
use aihook_core::{ObjectId, Result};
use aihook_git::{Commit, Repo};
use foldhash::HashMap;

use super::merge_graph::MergeGraph;
use crate::patches::{PatchDigests, pins_whole_merge};

/// What the approving merges of a walk say. The walk goes from newest to oldest.
#[derive(Debug, Default)]
pub(super) struct MergeReviews {
    by_commit: HashMap<ObjectId, Vec<Rc<ReviewStatement>>>,
    graph: MergeGraph,
}

impl MergeReviews {
    /// Takes in a merge, with what its own message and note say.
    pub fn add(
        &mut self,
        repo: &Repo,
        digests: &mut PatchDigests<'_>,
        merge: &Commit,
        mut statements: Vec<ReviewStatement>,
    ) -> Result<()> {
        statements.retain(|statement| statement.reviewed == Some(true));
        if statements.is_empty() {
            self.graph.defer(merge);
            return Ok(());
        }
        let is_pinned = statements.iter().any(pins_whole_merge);
        let current = if is_pinned { digests.of(merge)? } else { String::new() };
        let as_merge = |mut statement: ReviewStatement| {
            // The digest is the merge's own, so it is dropped if it fits. One that no longer fits
            // is kept, which makes the review outdated for each commit.
            if !pins_whole_merge(&statement) || statement.patches.contains(&current) {
                statement.reviewers = statement.reviewers_of(&current);
                (statement.patches, statement.reviewers_by_patch) = (Vec::new(), Vec::new());
            }
            Rc::new(ReviewStatement { source: ReviewSource::Merge, ..statement })
        };
        let statements: Vec<_> = statements.into_iter().map(as_merge).collect();
        for id in self.graph.landed_by(repo, merge)? {
            self.by_commit.entry(id).or_default().extend_from_slice(&statements);
        }
        Ok(())
    }

    /// What the merges that brought a commit in say of it.
    pub fn of(&self, commit: &ObjectId) -> impl Iterator<Item = ReviewStatement> {
        let statements = self.by_commit.get(commit).into_iter().flatten();
        statements.map(|statement| ReviewStatement::clone(statement))
    }
}

//! Finds the commits that were reverted, in one pass from newest to oldest.

use aihook_core::{ObjectId, Result};
use aihook_git::{Commit, Range, Repo};
use foldhash::{HashMap, HashSet};

use crate::undone::{SHORTEST_ID, Undone};

#[derive(Default)]
pub(super) struct Reverts {
    /// The ids that reverts name, by their first digits.
    ids: HashMap<String, String>,
    /// The subjects quoted by reverts that name no id, as a forge's squashed reverts do.
    subjects: HashSet<String>,
    reverted: HashSet<ObjectId>,
    merges: Vec<Range>,
}

impl Reverts {
    pub(super) fn see(&mut self, commit: &Commit) {
        if self.is_named(commit) {
            // A revert that was itself reverted undoes nothing.
            self.reverted.insert(commit.hash.clone());
            self.merges.extend(commit.is_merge().then(|| Range::merged_by(commit)));
        } else if let Some(Undone { ids, subject }) = Undone::by(commit) {
            if ids.is_empty() {
                self.subjects.extend(subject);
            }
            self.ids.extend(ids.into_iter().map(|id| (id[..SHORTEST_ID].to_owned(), id)));
        }
    }

    fn is_named(&mut self, commit: &Commit) -> bool {
        let named = commit.hash.get(..SHORTEST_ID).and_then(|start| self.ids.get(start));
        named.is_some_and(|id| commit.hash.starts_with(id))
            || (!self.subjects.is_empty() && self.subjects.remove(&Undone::subject_of(commit)))
    }

    /// The reverted commits, with those that a reverted merge had brought in.
    pub(super) fn finish(mut self, repo: &Repo) -> Result<HashSet<ObjectId>> {
        for merged in self.merges {
            self.reverted.extend(merged.ids(repo, &[])?);
        }
        Ok(self.reverted)
    }
}

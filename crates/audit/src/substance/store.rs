//! The carried lines of many commits. Commits never change, so they are cached by their ids.

use aihook_core::{ObjectId, Result};
use aihook_git::Repo;
use aihook_git::diff::raw::{self, ChangedPath};
use foldhash::HashMap;

use super::versions::VersionReader;
use super::{CarriedLines, reverts};
use crate::cache::Table;
use crate::{Audit, parallel};

/// The fewest and the most commits that are given to one pair of git processes.
const BATCH: (usize, usize) = (24, 250);

/// Reads the cache when it is first needed, and writes it when it is dropped.
pub(crate) struct CarriedStore<'a> {
    audit: &'a Audit,
    table: Option<Table<CarriedLines>>,
    /// What is not worth keeping for another run.
    partial: HashMap<ObjectId, CarriedLines>,
}

impl<'a> CarriedStore<'a> {
    pub(crate) fn new(audit: &'a Audit) -> Self {
        Self { audit, table: None, partial: HashMap::default() }
    }

    /// Makes sure that these commits, each given with its parents, are known. It is quickest if
    /// they come oldest first.
    pub(crate) fn load<'c>(
        &mut self,
        commits: impl IntoIterator<Item = (&'c ObjectId, &'c [ObjectId])>,
    ) -> Result<()> {
        let mut missing = Vec::from_iter(commits.into_iter().filter(|it| !it.1.is_empty()));
        if missing.is_empty() {
            return Ok(());
        }
        let (audit, repo) = (self.audit, &self.audit.repo);
        let table = self.table.get_or_insert_with(|| Table::open(repo, "carried-3"));
        missing.retain(|(id, _)| {
            table.get(id.as_bytes()).is_none() && !self.partial.contains_key(*id)
        });
        let size = missing.len().div_ceil(parallel::cores()).clamp(BATCH.0, BATCH.1);
        let found = parallel::map(&Vec::from_iter(missing.chunks(size)), |batch| {
            let mut reader = VersionReader::open(repo)?;
            let pairs = batch.iter().flat_map(|(id, parents)| parents.iter().map(|it| (*id, it)));
            let mut sides = changed_paths(repo, &Vec::from_iter(pairs))?.into_iter();
            let reverts = reverts::among(repo, batch.iter().map(|(id, _)| *id))?;
            let read = |(id, parents): &(&ObjectId, &[ObjectId])| {
                let (sides, revert) = (sides.by_ref().take(parents.len()), reverts.get(*id));
                let carried = CarriedLines::read(audit, &mut reader, sides.collect(), revert)?;
                // What a revert undoes may lie beyond the edge of a shallow clone.
                let is_final =
                    carried.missing.is_empty() && !(revert.is_some() && repo.is_shallow());
                Ok((carried, is_final))
            };
            batch.iter().map(read).collect::<Result<Vec<_>>>()
        })?;
        for ((id, _), (carried, is_final)) in missing.into_iter().zip(found.into_iter().flatten()) {
            if is_final {
                table.insert(id.as_bytes(), carried);
            } else {
                self.partial.insert(id.clone(), carried);
            }
        }
        Ok(())
    }

    /// The carried lines of a commit that has been loaded; none if it has no parent.
    pub(crate) fn of(&self, commit: &str) -> Option<&CarriedLines> {
        self.table.as_ref()?.peek(commit.as_bytes()).or_else(|| self.partial.get(commit))
    }
}

/// What each commit changes against the parent given with it.
fn changed_paths(repo: &Repo, pairs: &[(&ObjectId, &ObjectId)]) -> Result<Vec<Vec<ChangedPath>>> {
    let at_once = raw::of_commits(repo, pairs.iter().map(|(id, parent)| (*id, Some(*parent))));
    // Git stops where it lacks a blob to look for a rename in, even if that file does not count.
    let singly = |(id, parent): &(&ObjectId, &ObjectId)| {
        raw::between(repo, parent, id).or_else(|_| raw::without_renames(repo, parent, id))
    };
    at_once.or_else(|_| pairs.iter().map(singly).collect())
}

impl Drop for CarriedStore<'_> {
    fn drop(&mut self) {
        if let Some(mut table) = self.table.take() {
            table.save();
            parallel::discard(table);
        }
    }
}

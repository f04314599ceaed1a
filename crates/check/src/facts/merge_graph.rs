//! Which commits a merge brought in.

use std::collections::BTreeMap;

use aihook_core::{ObjectId, Result};
use aihook_git::{Commit, Range, Repo};
use foldhash::HashMap;

/// Git is asked about merges one by one, until at these counts reading the graph is cheaper.
const LOAD_GRAPH_AT: [usize; 3] = [20, 100, 500];

/// Finds what each merge brought in. Merges must be given from newest to oldest.
#[derive(Debug, Default)]
pub(super) struct MergeGraph {
    /// How many merges git has been asked about one by one.
    asked: usize,
    /// The commits of the loaded graph, with children before their parents.
    ids: Vec<ObjectId>,
    indices: HashMap<ObjectId, usize>,
    parents: Vec<Vec<usize>>,
    /// Merges that have not been looked into yet, each with whether it merges the main line.
    deferred: Vec<(Commit, bool)>,
    /// For each commit, the innermost merge so far that landed it, by its index in `brings_main_line`.
    landed: HashMap<ObjectId, usize>,
    /// Whether each merge so far merges the main line, or is inside one that does.
    brings_main_line: Vec<bool>,
}

impl MergeGraph {
    /// Remembers a merge without a walk, as it may contain a merge that is asked about later.
    pub(super) fn defer(&mut self, merge: &Commit) {
        let (hash, parents) = (merge.hash.clone(), merge.parents.clone());
        self.deferred
            .push((Commit { hash, parents, ..Commit::default() }, merges_main_line(merge)));
    }

    /// The commits that a merge's review covers.
    ///
    /// A merge of the main line into a topic branch must not cover the main line's commits. Those are
    /// the ones that the later merge of the topic did not bring in.
    pub(super) fn landed_by(&mut self, repo: &Repo, merge: &Commit) -> Result<Vec<ObjectId>> {
        for (newer, is_of_main_line) in std::mem::take(&mut self.deferred) {
            self.land(repo, &newer, is_of_main_line)?;
        }
        self.land(repo, merge, merges_main_line(merge))
    }

    fn land(
        &mut self,
        repo: &Repo,
        merge: &Commit,
        is_of_main_line: bool,
    ) -> Result<Vec<ObjectId>> {
        let outer = self.landed.get(&merge.hash).copied();
        let (mut own, others): (Vec<_>, Vec<_>) = (self.brought_in(repo, merge)?.into_iter())
            .partition(|hash| self.landed.get(hash).copied() == outer);
        let is_on_main_line = outer.is_some_and(|outer| self.brings_main_line[outer]);
        self.landed.extend(own.iter().map(|hash| (hash.clone(), self.brings_main_line.len())));
        self.brings_main_line.push(is_of_main_line || is_on_main_line);
        // Seen from a topic, a merge on the main line covers its commits even if the topic had them first.
        if is_on_main_line && !is_of_main_line {
            own.extend(others);
        }
        Ok(own)
    }

    /// The commits that the merge's later parents have, and its first has not.
    fn brought_in(&mut self, repo: &Repo, merge: &Commit) -> Result<Vec<ObjectId>> {
        if !self.indices.contains_key(&merge.hash) {
            self.asked += 1;
            // A graph read from a side branch may lack older merges, so it is tried again.
            if LOAD_GRAPH_AT.contains(&self.asked) {
                self.load(
                    &repo
                        .git(["rev-list", "--topo-order", "--parents", &merge.hash, "--"])
                        .line()?,
                );
            }
        }
        if let Some(index) = self.indices.get(&merge.hash) {
            return Ok(self.walk(*index));
        }
        Range::merged_by(merge).ids(repo, &[])
    }

    fn load(&mut self, listed: &str) {
        let rows = || listed.lines().map(|line| line.split(' '));
        self.ids = rows().filter_map(|mut row| row.next()).filter_map(ObjectId::from_hex).collect();
        self.indices = self.ids.iter().cloned().zip(0..).collect();
        let index = |id| self.indices.get(id).copied();
        self.parents = rows().map(|row| row.skip(1).filter_map(index).collect()).collect();
    }

    /// Walks down both sides in order, until all that is left is in the first parent's history.
    fn walk(&self, merge: usize) -> Vec<ObjectId> {
        let mut is_old = BTreeMap::new();
        for (nth, parent) in self.parents[merge].iter().enumerate() {
            is_old.entry(*parent).or_insert(nth == 0);
        }
        let mut brought = Vec::new();
        while is_old.values().any(|old| !old)
            && let Some((index, old)) = is_old.pop_first()
        {
            for parent in &self.parents[index] {
                *is_old.entry(*parent).or_default() |= old;
            }
            if !old {
                brought.push(self.ids[index].clone());
            }
        }
        brought
    }
}

/// Whether it merges the main line into another branch. The graph cannot show which line that is.
fn merges_main_line(merge: &Commit) -> bool {
    let subject = merge.subject();
    let source = subject.strip_prefix("Merge ").filter(|rest| !rest.starts_with("pull request"));
    let words = source.unwrap_or_default().split([' ', '\'']).take_while(|word| *word != "into");
    let mut names = words.filter_map(|word| word.rsplit('/').next());
    names.any(|name| matches!(name, "main" | "master" | "trunk" | "develop"))
}

#[cfg(test)]
mod tests {
    use super::MergeGraph;

    #[test]
    fn a_merge_brings_in_only_what_its_first_parent_lacks() {
        // `sync` merged `b` of the main line into the topic branch, and `top` merged that back.
        let mut graph = MergeGraph::default();
        let [top, sync, topic, c, b, a] = ["1", "2", "3", "c", "b", "a"].map(|id| id.repeat(40));
        graph.load(&format!(
            "{top} {c} {sync}\n{sync} {topic} {b}\n{topic} {a}\n{c} {b}\n{b} {a}\n{a}\n"
        ));
        assert_eq!(graph.walk(0), [sync, topic]);
        assert_eq!(graph.walk(1), [b]);
    }
}

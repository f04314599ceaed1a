//! Finds a push that is no fast-forward, with one walk for any number of refs.

use std::collections::VecDeque;
use std::io::BufRead;

use aihook_core::{Context, ObjectId, Result};
use aihook_git::Repo;
use foldhash::{HashMap, HashSet};

/// The walk stops here, and git is asked about each move that it has not settled.
const MOST_COMMITS: usize = 200_000;

type Parents = HashMap<ObjectId, Vec<ObjectId>>;

/// The index of the first `(old, new)` pair of commits whose `new` does not contain its `old`.
pub(crate) fn first(repo: &Repo, moves: &[(&ObjectId, &ObjectId)]) -> Result<Option<usize>> {
    let parents = if moves.len() > 1 { walk_down(repo, moves)? } else { HashMap::default() };
    for (index, (old, new)) in moves.iter().enumerate() {
        if !reaches(&parents, new, old) && !repo.is_ancestor(old, new)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// The parents of each commit, from the new tips down until every old tip has been passed.
fn walk_down(repo: &Repo, moves: &[(&ObjectId, &ObjectId)]) -> Result<Parents> {
    let tips: String = moves.iter().map(|(_, new)| format!("{new}\n")).collect();
    let mut awaited: HashSet<&ObjectId> =
        moves.iter().flat_map(|(old, new)| [*old, *new]).collect();
    let mut parents = HashMap::default();
    let walk = repo.git(["rev-list", "--parents", "--stdin"]).input(tips).stream()?;
    for line in walk.lines().take(MOST_COMMITS) {
        let line = line.context(|| "cannot read from git")?;
        let mut ids = line.split(' ').filter_map(ObjectId::from_hex);
        let commit = ids.next().unwrap_or_default();
        awaited.remove(&commit);
        parents.insert(commit, ids.collect());
        if awaited.is_empty() {
            break;
        }
    }
    Ok(parents)
}

fn reaches(parents: &Parents, new: &ObjectId, old: &ObjectId) -> bool {
    let (mut queue, mut seen) = (VecDeque::from([new]), HashSet::default());
    while let Some(commit) = queue.pop_front() {
        if commit == old {
            return true;
        }
        let next = parents.get(commit).into_iter().flatten();
        queue.extend(next.filter(|parent| seen.insert(*parent)));
    }
    false
}

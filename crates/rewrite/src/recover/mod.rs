//! Recovery points: the states from before a rewrite or a reset, and how to restore one.

mod companions;
mod point;
mod preview;
mod restore;
mod sources;

use aihook_core::{Error, Result};
use aihook_git::{OrTrace, Repo, snapshot};
use foldhash::HashSet;

pub use self::companions::Companions;
pub use self::point::{PointKind, RecoveryPoint};
pub use self::preview::RestorePreview;
pub use self::restore::{Restored, restore};
use crate::{Branch, backup};

/// The fewest digits that may stand for an id.
const SHORTEST_ID: usize = 4;

/// How long an agent may wait for permission between a snapshot and its command, in seconds.
const LONGEST_WAIT: i64 = 600;

/// Every state that differs from the present, newest first. What has expired is removed first.
pub fn list(repo: &Repo) -> Result<Vec<RecoveryPoint>> {
    // Listing must work in a repository that is locked or cannot be written.
    snapshot::expire(repo).or_trace("remove old snapshots");
    backup::expire(repo).or_trace("remove old backups");
    let current = Branch::current(repo)?;
    let mut points = sources::backups(repo)?;
    points.extend(sources::reflog(repo, &current)?);
    let tips = sources::tips(repo)?;
    points.sort_by_key(|point| -point.time);
    let mut seen = HashSet::default();
    points.retain(|point| {
        let place = (point.branch.clone(), point.commit.clone());
        !tips.contains(&place) && seen.insert(place)
    });
    for point in &mut points {
        // Two branches can have been at the same commit.
        if let Some(other) = point.branch.as_ref().filter(|branch| **branch != current) {
            point.id = format!("{}@{}", point.id, other.name());
        }
    }
    points.extend(sources::stashes(repo)?);
    let (mut dated, mut time) = (Vec::new(), 0);
    for snapshot in sources::snapshots(repo)?.into_iter().rev() {
        // A snapshot is older than what its command left behind, and must still be listed first.
        time = time.max(snapshot.time);
        for point in points.iter_mut().filter(|point| snapshot.precedes(point)) {
            point.is_superseded = !matches!(point.kind, PointKind::Stash);
            time = time.max(point.time);
        }
        dated.push((time, snapshot));
    }
    dated.reverse();
    dated.extend(points.into_iter().map(|point| (point.time, point)));
    dated.sort_by_key(|(time, _)| -time);
    Ok(dated.into_iter().map(|(_, point)| point).collect())
}

/// The state that `id` names: a listed id, the start of one, a full hash, or git's name for it.
pub fn find<'a>(points: &'a [RecoveryPoint], id: &str) -> Result<&'a RecoveryPoint> {
    let is_named = |point: &&RecoveryPoint| point.id == id || point.name.as_deref() == Some(id);
    if let Some(point) = points.iter().find(is_named) {
        return Ok(point);
    }
    let digits = id.to_ascii_lowercase();
    let fits = |point: &&RecoveryPoint| {
        let is_snapshot = matches!(point.kind, PointKind::Snapshot(_));
        let hash = match &point.commit {
            Some(commit) if !is_snapshot => commit.as_str(),
            _ => &point.id,
        };
        digits.len() >= SHORTEST_ID && hash.starts_with(&digits)
    };
    match points.iter().filter(fits).collect::<Vec<_>>()[..] {
        [point] => Ok(point),
        [] => {
            Err(Error::failed(format!("no recovery point '{id}'"))
                .hint("list them: aihook recover"))
        }
        ref several => {
            let ids: Vec<&str> = several.iter().map(|point| point.id.as_str()).collect();
            Err(Error::failed(format!("'{id}' could be any of {}", ids.join(", "))))
        }
    }
}

impl RecoveryPoint {
    /// Whether this is a snapshot taken before the command that left `other` behind.
    fn precedes(&self, other: &Self) -> bool {
        let PointKind::Snapshot(snapshot) = &self.kind else { return false };
        if other.time > self.time + LONGEST_WAIT {
            return false;
        }
        let holds_tip = || {
            let tip = other.branch.as_ref().map(Branch::reference).zip(other.commit.clone());
            (&self.branch, &self.commit) == (&other.branch, &other.commit)
                || tip.is_some_and(|tip| snapshot.kept.contains(&tip))
        };
        match other.kind {
            PointKind::Reflog => holds_tip(),
            PointKind::Backup => other.description.ends_with("aihook recover") && holds_tip(),
            PointKind::Stash => snapshot.reason.contains("git stash"),
            PointKind::Snapshot(_) => false,
        }
    }
}

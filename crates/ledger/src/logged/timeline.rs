//! The commits since the first logged edit, in the order in which their content was made.

use aihook_core::lines::LineKey;
use aihook_core::{ObjectId, RepoPath, Result};
use aihook_git::diff::raw::ChangedPath;
use aihook_git::{Commit, Repo};
use foldhash::{HashMap, HashSet};

use crate::changes::{ChangedFile, Listing, Reader};

pub(super) struct PastCommit {
    pub commit: Commit,
    pub listing: Listing,
    /// The last millisecond in which it can have got its content.
    pub time: u64,
    pub is_own: bool,
}

pub(super) struct Timeline {
    /// Oldest first.
    pub commits: Vec<PastCommit>,
    /// Their parents that are not among them.
    pub bases: Vec<ObjectId>,
    /// The changes that the user's commits make to each path, oldest first, with their times.
    changes: HashMap<RepoPath, Vec<(u64, ChangedPath)>>,
}

impl Timeline {
    pub fn read(
        reader: &mut Reader<'_>,
        tip: &ObjectId,
        since: u64,
        is_own: &dyn Fn(&Commit) -> bool,
    ) -> Result<Self> {
        let repo = reader.repo;
        // At the edge of a shallow clone, a commit seems to add every line.
        let edge = repo.shallow_boundary()?;
        let mut dated = dated_commits(repo, since, tip)?;
        dated.retain(|it| !edge.contains(&it.id));
        let ids: HashSet<&ObjectId> = dated.iter().map(|it| &it.id).collect();
        let mut commits = read_commits(repo, &dated, is_own)?;
        let parents = commits.iter().flat_map(|past| &past.commit.parents).chain([tip]);
        let mut bases = Vec::from_iter(parents.filter(|id| !ids.contains(id)).cloned());
        bases.sort();
        bases.dedup();

        date_rewritten(reader, &mut commits)?;
        commits.sort_by_key(|past| past.time);
        let mut changes: HashMap<_, Vec<_>> = HashMap::default();
        for past in commits.iter().filter(|past| past.is_own) {
            for change in past.listing.files() {
                for path in HashSet::from_iter([&change.path, &change.old_path]) {
                    changes.entry(path.clone()).or_default().push((past.time, change.clone()));
                }
            }
        }
        Ok(Self { commits, bases, changes })
    }

    /// The user's first commit of `path` that can hold an edit made at `time`.
    pub fn next_change(&self, path: &RepoPath, time: u64) -> Option<(u64, &ChangedPath)> {
        let changes = self.changes.get(path)?;
        let (time, change) = changes.get(changes.partition_point(|(made, _)| *made < time))?;
        Some((*time, change))
    }
}

/// Git's dates are whole seconds.
pub(super) fn end_of_second(seconds: i64) -> u64 {
    u64::try_from(seconds).unwrap_or_default().saturating_mul(1000).saturating_add(999)
}

struct Dated {
    id: ObjectId,
    committed: u64,
    authored: i64,
}

/// The commits of `start` that were committed since a time in milliseconds, parents first.
fn dated_commits(repo: &Repo, since: u64, start: &str) -> Result<Vec<Dated>> {
    let list = repo.git(["rev-list", "--topo-order", "--reverse", "--no-commit-header"]);
    let list = list.args(["--format=%H %ct %at", &format!("--max-age={}", since / 1000), start]);
    let dated = |line: &String| {
        let mut fields = line.split(' ');
        Some(Dated {
            id: ObjectId::from_hex(fields.next()?)?,
            committed: end_of_second(fields.next()?.parse().ok()?),
            authored: fields.next()?.parse().ok()?,
        })
    };
    Ok(list.arg("--").lines()?.iter().filter_map(dated).collect())
}

fn read_commits(
    repo: &Repo,
    dated: &[Dated],
    is_own: &dyn Fn(&Commit) -> bool,
) -> Result<Vec<PastCommit>> {
    if dated.is_empty() {
        return Ok(Vec::new());
    }
    let commits = repo.commits(dated.iter().map(|it| it.id.clone()))?.into_iter();
    let mut commits: HashMap<_, _> = commits.map(|it| (it.hash.clone(), it)).collect();
    let (commits, times): (Vec<_>, Vec<_>) =
        dated.iter().filter_map(|it| Some((commits.remove(&it.id)?, it.committed))).unzip();
    let listings = Listing::of_commits(repo, &commits)?;
    let past =
        |((commit, listing), time)| PastCommit { is_own: is_own(&commit), commit, listing, time };
    Ok(commits.into_iter().zip(listings).zip(times).map(past).collect())
}

/// An amend can bring new lines under an old author date, so the committer date counts. But a
/// rebase or a new message renews that too. Where a reflog still has an earlier version of a commit
/// with the same substance, the commit is as old as that.
fn date_rewritten(reader: &mut Reader<'_>, commits: &mut [PastCommit]) -> Result<()> {
    let mut rewritten: HashMap<i64, Vec<&mut PastCommit>> = HashMap::default();
    for past in commits.iter_mut() {
        if past.is_own && past.time > end_of_second(past.commit.author_time) {
            rewritten.entry(past.commit.author_time).or_default().push(past);
        }
    }
    let Some(&oldest) = rewritten.keys().min() else { return Ok(()) };
    let mut versions = dated_commits(reader.repo, end_of_second(oldest), "--reflog")?;
    versions.retain(|version| {
        let later = rewritten.get(&version.authored);
        later.is_some_and(|later| later.iter().any(|past| version.committed < past.time))
    });
    for version in read_commits(reader.repo, &versions, &|_| true)? {
        let earlier = substance(reader, &version.listing)?;
        for past in rewritten.get_mut(&version.commit.author_time).into_iter().flatten() {
            if version.time < past.time && substance(reader, &past.listing)? == earlier {
                past.time = version.time;
            }
        }
    }
    Ok(())
}

/// The lines that a change adds to each file, and those that it removes.
fn substance(
    reader: &mut Reader<'_>,
    listing: &Listing,
) -> Result<Vec<(RepoPath, [Vec<LineKey>; 2])>> {
    let of_file = |ChangedFile { change, diff, .. }| {
        let added = (0..diff.new.len()).filter(|at| diff.is_new(*at)).map(|at| diff.new[at]);
        let removed = (0..diff.old.len()).filter(|at| diff.removed[*at]).map(|at| diff.old[at]);
        (change.path, [added.collect(), removed.collect()])
    };
    Ok(reader.read(listing, &|_| false)?.into_iter().map(of_file).collect())
}

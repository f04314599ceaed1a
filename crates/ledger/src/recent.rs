//! The AI's commits that were made in this clone lately, whose lines a rewrite may bring back.
//!
//! A line is used once in a line of history, so only the commits that HEAD lacks matter. Each work
//! tree caches which those are, and a plain commit on top leaves that answer true.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use aihook_core::{Context, ObjectId, RepoPath, Result, sort};
use aihook_git::state_file::{self, Version};
use aihook_git::{OrTrace, Repo, files};
use bstr::ByteSlice;
use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use crate::changes::Listing;

const LIFETIME: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// So many of the newest commits are kept.
const MOST_COMMITS: usize = 1000;

/// So many of those that HEAD lacks are looked at.
const MOST_OUTSIDE: usize = 300;

#[derive(Clone, Debug, Deserialize, Serialize)]
struct Row {
    version: Version,
    commit: ObjectId,
    /// When it was made, in milliseconds since 1970.
    time: u64,
}

/// A recent commit that a branch lacks.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Outside {
    pub commit: ObjectId,
    pub time: u64,
    /// The files that it changes.
    pub paths: Vec<RepoPath>,
}

#[derive(Debug, Deserialize, Serialize)]
struct Cache {
    version: Version,
    head: Option<ObjectId>,
    /// The size of the list that this was worked out from.
    size: u64,
    outside: Vec<Outside>,
}

fn path(repo: &Repo) -> PathBuf {
    repo.shared_dir().join("recent-commits.jsonl")
}

fn cache_path(repo: &Repo) -> PathBuf {
    repo.state_dir().join("recent-outside.json")
}

/// The size of the list; zero if it has expired as a whole.
fn size(repo: &Repo) -> u64 {
    let Ok(file) = path(repo).metadata() else { return 0 };
    let age = file.modified().ok().and_then(|time| time.elapsed().ok());
    if age.is_some_and(|age| age > LIFETIME) { 0 } else { file.len() }
}

/// The rows, newest first.
fn rows(repo: &Repo) -> Result<Vec<Row>> {
    let oldest = aihook_git::now().saturating_sub(LIFETIME).as_millis() as u64;
    let bytes = files::read_bounded(&path(repo), usize::MAX)?.unwrap_or_default();
    let rows = bytes.lines().rev().filter_map(|row| serde_json::from_slice::<Row>(row).ok());
    let mut seen = HashSet::default();
    let rows = rows.filter(|row| row.time > oldest && seen.insert(row.commit.clone()));
    Ok(rows.take(MOST_COMMITS).collect())
}

fn to_bytes<'a>(rows: impl Iterator<Item = &'a Row>) -> Result<Vec<u8>> {
    let mut bytes = vec![b'\n'];
    for row in rows {
        serde_json::to_writer(&mut bytes, row)?;
        bytes.push(b'\n');
    }
    Ok(bytes)
}

/// The ids of all recent commits.
pub(crate) fn all(repo: &Repo) -> Result<HashSet<ObjectId>> {
    Ok(rows(repo)?.into_iter().map(|row| row.commit).collect())
}

pub(crate) fn add(repo: &Repo, commits: &[ObjectId]) -> Result<()> {
    if commits.is_empty() {
        return Ok(());
    }
    let (before, now) = (size(repo), aihook_git::now().as_millis() as u64);
    let row = |commit: &ObjectId| {
        let time = repo.loose_write_time(commit).unwrap_or(now);
        Row { version: Version::One, commit: commit.clone(), time }
    };
    let added = to_bytes(Vec::from_iter(commits.iter().map(row)).iter())?;
    files::append(&path(repo))?.write_all(&added).context(|| "cannot list a recent commit")?;
    if before > 2 * 100 * MOST_COMMITS as u64 {
        return forget_commits(repo, &[]);
    }
    // HEAD has itself, so the cache stays true, and the next commit needs no process.
    let head = repo.head()?;
    if commits == head.as_slice() {
        let empty = || Cache { version: Version::One, head, size: 0, outside: Vec::new() };
        let cache = if before == 0 { Some(empty()) } else { state_file::read(&cache_path(repo)) };
        if let Some(cache) = cache.filter(|cache: &Cache| cache.size == before) {
            save(repo, &Cache { size: before + added.len() as u64, ..cache });
        }
    }
    Ok(())
}

/// Stops following the lines of these commits, as their attribution was wrong.
pub fn forget_commits(repo: &Repo, commits: &[ObjectId]) -> Result<()> {
    if size(repo) == 0 {
        return Ok(());
    }
    let rows = rows(repo)?;
    let kept = rows.iter().rev().filter(|row| !commits.contains(&row.commit));
    files::write_unsynced(&path(repo), &to_bytes(kept)?)?;
    std::fs::remove_file(cache_path(repo)).ok();
    Ok(())
}

/// The recent commits that HEAD lacks, newest first.
pub(crate) fn outside_head(repo: &Repo) -> Vec<Outside> {
    let size = size(repo);
    if size == 0 {
        return Vec::new();
    }
    let Some(head) = repo.head().or_trace("read HEAD") else { return Vec::new() };
    let cache = state_file::read(&cache_path(repo)).filter(|cache: &Cache| cache.size == size);
    let is_on_top = |cache: &Cache| {
        head.as_ref().is_some_and(|head| {
            repo.loose_parents(head).is_some_and(|parents| parents == cache.head.as_slice())
                && cache.outside.iter().all(|outside| outside.commit != *head)
        })
    };
    let outside = match cache {
        Some(cache) if cache.head == head => return cache.outside,
        Some(cache) if is_on_top(&cache) => cache.outside,
        _ => match outside(repo, head.as_slice()).or_trace("find the AI's recent commits") {
            Some(outside) => outside,
            None => return Vec::new(),
        },
    };
    let cache = Cache { version: Version::One, head, size, outside };
    save(repo, &cache);
    cache.outside
}

/// The recent commits that none of `tips` has, newest first.
pub(crate) fn outside(repo: &Repo, tips: &[ObjectId]) -> Result<Vec<Outside>> {
    let mut rows = rows(repo)?;
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let mut input: String = rows.iter().map(|row| format!("{}\n", row.commit)).collect();
    input.extend(tips.iter().map(|tip| format!("^{tip}\n")));
    let lacking = repo.git(["rev-list", "--ignore-missing", "--stdin"]).input(input).lines()?;
    let lacking: HashSet<String> = HashSet::from_iter(lacking);
    rows.retain(|row| lacking.contains(row.commit.as_str()));
    rows.truncate(MOST_OUTSIDE);
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    let mut commits = repo.commits(rows.iter().map(|row| row.commit.clone()))?;
    let place = |id: &ObjectId| rows.iter().position(|row| row.commit == *id).unwrap_or_default();
    sort::by_key(&mut commits, |commit| place(&commit.hash));
    let listings = Listing::of_commits(repo, &commits)?;
    let outside = commits.into_iter().zip(listings).map(|(commit, listing)| Outside {
        time: rows[place(&commit.hash)].time,
        commit: commit.hash,
        paths: listing.files().iter().map(|change| change.path.clone()).collect(),
    });
    Ok(outside.collect())
}

/// Replacing a file takes much longer than writing over it, and a torn cache is only read as none.
fn save(repo: &Repo, cache: &Cache) {
    let write = || -> Result<()> {
        let bytes = serde_json::to_vec(cache)?;
        let Ok(mut file) = std::fs::OpenOptions::new().write(true).open(cache_path(repo)) else {
            return files::write_unsynced(&cache_path(repo), &bytes);
        };
        file.write_all(&bytes)?;
        Ok(file.set_len(bytes.len() as u64)?)
    };
    write().or_trace("cache recent commits");
}

impl Outside {
    /// Whether it changes any of these files.
    pub fn overlaps(&self, changed: &HashSet<&RepoPath>) -> bool {
        self.paths.iter().any(|path| changed.contains(path))
    }
}

//! Derives the records of commits that no hook saw: those of `git am`, jj, GitButler and the like.

use aihook_core::lines::RECORDS_REF;
use aihook_core::policy::Stance;
use aihook_core::rules::Judge;
use aihook_core::{ObjectId, Result, sort};
use aihook_git::{OrTrace, Repo, trace};
use foldhash::HashMap;

use crate::authorship::{Found, MOST_GUESSED, changed_paths};
use crate::changes::{Listing, Reader, Target};
use crate::disk::CLOCK_TICK;
use crate::file::Rows;
use crate::import::{Imported, Importer};
use crate::late_records::follow_unseen_rewrites;
use crate::{file, moves, pending, recent};

/// So many of the newest unpushed commits are looked at.
const MOST_COMMITS: usize = 500;

/// Brings the records up to date: writes that of the last commit, merges fetched notes, and derives the
/// records of the commits below `tips`.
///
/// Where no agent has worked, it starts no process.
pub fn catch_up(repo: &Repo, judge: &Judge, tips: &[ObjectId]) -> Result<()> {
    pending::record_last_commits(repo);
    let merge_fetched = || aihook_sync::merge_fetched(repo).or_trace("merge the fetched notes");
    if judge.policy.lines.sync && merge_fetched() == Some(true) {
        follow_unseen_rewrites(repo, judge, tips).or_trace("follow the records that have come");
    }
    derive_records(repo, judge, tips)?;
    aihook_sync::export_to_git_ai(repo, &judge.policy)
}

/// Gives a record to each unpushed commit below `tips` that holds lines which this clone knows as an
/// AI's, and returns whether there was one. No edit is credited to a commit that is older than it.
pub fn derive_records(repo: &Repo, judge: &Judge, tips: &[ObjectId]) -> Result<bool> {
    if tips.is_empty() || judge.policy.attribution.stance == Stance::Unmarked {
        return Ok(false);
    }
    let outside = if tips == repo.head()?.as_slice() {
        recent::outside_head(repo)
    } else {
        recent::outside(repo, tips)?
    };
    let mut rows = if file::is_empty(repo) { Rows::default() } else { file::read(repo) };
    let times =
        rows.entries.iter().map(|(entry, _)| entry.time).chain(outside.iter().map(|it| it.time));
    let Some(first_evidence) = times.min() else { return Ok(false) };

    let mut importer = Importer::open(repo, judge)?;
    let seen = recent::all(repo)?;
    let mut unseen = unpushed(repo, tips)?;
    unseen.retain(|(id, time)| {
        time + CLOCK_TICK >= first_evidence
            && !seen.contains(id)
            && importer.records.blob(id).is_none()
    });
    if unseen.is_empty() {
        return Ok(false);
    }
    let times: HashMap<&ObjectId, (usize, u64)> =
        unseen.iter().enumerate().map(|(at, (id, time))| (id, (at, time + CLOCK_TICK))).collect();
    let mut commits = repo.commits(unseen.iter().map(|(id, _)| id.clone()))?;
    sort::by_key(&mut commits, |commit| times.get(&commit.hash).copied());
    let listings = Listing::of_commits(repo, &commits)?;

    let mut reader = Reader::new(repo);
    let mut imported: HashMap<ObjectId, Option<Imported>> = HashMap::default();
    let (mut notes, mut found_in, mut used) = (Vec::new(), Vec::new(), Vec::new());
    for (commit, listing) in commits.iter().zip(listings) {
        let (time, changed) =
            (times.get(&commit.hash).map_or(0, |it| it.1), changed_paths(&listing));
        let guessed = outside.iter().filter(|it| it.time <= time && it.overlaps(&changed));
        let guessed = Vec::from_iter(guessed.map(|it| it.commit.clone()).take(MOST_GUESSED));
        let unread =
            Vec::from_iter(guessed.iter().filter(|id| !imported.contains_key(*id)).cloned());
        if !unread.is_empty() {
            imported.extend(unread.iter().map(|id| (id.clone(), None)));
            let read = importer.import(&mut reader, repo.commits(unread)?)?;
            imported.extend(read.into_iter().map(|it| (it.source.id.clone(), Some(it))));
        }
        let sources = Vec::from_iter(guessed.iter().filter_map(|id| imported.get(id)?.clone()));
        let earlier =
            Vec::from_iter(rows.entries.iter().filter(|(it, _)| it.time <= time).cloned());
        if earlier.is_empty() && sources.is_empty() {
            continue;
        }
        let evidence =
            moves::resolve(Rows { entries: earlier, used: rows.used.clone(), damaged: 0 });
        let target = Target::Tree(commit.hash.clone());
        let mut found = Found::of(&mut reader, evidence, &sources, &guessed, &listing, &target)?;
        let authorship = found.authorship(repo)?;
        if authorship.credits.is_empty() {
            continue;
        }
        trace!("ledger: no hook saw {}, which holds an AI's lines", commit.hash.short());
        // What is the AI's only at most needs no record where the message says as much.
        if authorship.is_by_line || importer.named(commit)?.is_empty() {
            notes.push((commit.hash.clone(), authorship.record.to_note(&commit.hash)));
        }
        found_in.push(commit.hash.clone());
        rows.used.extend_from_slice(&authorship.used);
        used.extend(authorship.used);
    }
    repo.write_notes(RECORDS_REF, &notes)?;
    recent::add(repo, &found_in)?;
    if !used.is_empty() {
        pending::retire(repo, used)?;
    }
    Ok(!notes.is_empty())
}

/// The commits that no remote has, oldest first, each with the time at which it was made here.
fn unpushed(repo: &Repo, tips: &[ObjectId]) -> Result<Vec<(ObjectId, u64)>> {
    let list = repo.git(["rev-list", "--timestamp", "--topo-order", "--reverse", "--stdin"]);
    let list = list.args([&format!("--max-count={MOST_COMMITS}"), "--not", "--remotes"]);
    let listed =
        list.input(String::from_iter(tips.iter().map(|tip| format!("{tip}\n")))).lines()?;
    let commit = |line: &String| {
        let (seconds, id) = line.split_once(' ')?;
        let stated = seconds.parse::<u64>().ok()?.saturating_mul(1000).saturating_add(999);
        let id = ObjectId::from_hex(id)?;
        let time = repo.loose_write_time(&id).unwrap_or(stated);
        Some((id, time))
    };
    Ok(listed.iter().filter_map(commit).collect())
}

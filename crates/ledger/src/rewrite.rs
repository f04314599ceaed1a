//! Takes line records along from old commits to the ones that replace them.

use aihook_core::lines::RECORDS_REF;
use aihook_core::policy::Stance;
use aihook_core::rules::Judge;
use aihook_core::{ObjectId, Result, git_ai};
use aihook_git::{Commit, Repo};
use foldhash::HashMap;

use crate::authorship::Found;
use crate::changes::{self, Listing, Reader, Target};
use crate::evidence::Evidence;
use crate::import::Importer;
use crate::{pending, recent};

/// Gives each new commit the record that follows from the old commits that became it, unless it has
/// one. A rebase, a reworded message and a forge's squash are all such rewrites.
///
/// Where no commit has a record or is a recent one of an AI's, it starts no process.
pub fn follow_rewrite(
    repo: &Repo,
    judge: &Judge,
    rewrites: &[(Vec<ObjectId>, ObjectId)],
) -> Result<()> {
    pending::record_last_commits(repo);
    let known = recent::all(repo)?;
    let is_recent = |(olds, new): &&(Vec<ObjectId>, ObjectId)| {
        olds.iter().any(|old| known.contains(old)) && !known.contains(new)
    };
    recent::add(
        repo,
        &Vec::from_iter(rewrites.iter().filter(is_recent).map(|(_, new)| new.clone())),
    )?;
    let has_none = [RECORDS_REF, git_ai::NOTES_REF].iter().all(|it| repo.surely_lacks_ref(it));
    if has_none || judge.policy.attribution.stance == Stance::Unmarked {
        return Ok(());
    }
    let (mut importer, mut reader) = (Importer::open(repo, judge)?, Reader::new(repo));
    let has_record = |id: &ObjectId| importer.is_known_by_line(id);
    let wanted =
        rewrites.iter().filter(|(olds, new)| olds.iter().any(has_record) && !has_record(new));
    let wanted = Vec::from_iter(wanted);
    if wanted.is_empty() {
        return Ok(());
    }
    let ids = wanted.iter().flat_map(|(olds, new)| olds.iter().chain([new]).cloned());
    let commits: HashMap<ObjectId, Commit> =
        repo.commits(ids)?.into_iter().map(|commit| (commit.hash.clone(), commit)).collect();
    let all = Vec::from_iter(commits.values().cloned());
    let listings = Listing::of_commits(repo, &all)?;
    let listings: HashMap<&ObjectId, Listing> =
        all.iter().map(|it| &it.hash).zip(listings).collect();

    let (mut notes, mut changed) = (Vec::new(), Vec::new());
    for (olds, new) in wanted {
        let is_same =
            |old| listings.get(old).map(Listing::files) == listings.get(new).map(Listing::files);
        match &olds[..] {
            // The record holds as it is, with its corrections.
            [old] if is_same(old) && importer.records.blob(old).is_some() => {
                if let Some(Ok(record)) = importer.records.record(old)? {
                    notes.push((new.clone(), record.to_note(new)));
                }
            }
            _ => changed.push((olds, new)),
        }
    }
    let olds = changed.iter().flat_map(|(olds, _)| olds.iter()).filter_map(|id| commits.get(id));
    let imported = importer.import(&mut reader, olds.cloned().collect())?;
    let imported: HashMap<_, _> = imported.iter().map(|it| (&it.source.id, it)).collect();
    let files = changed.iter().filter_map(|(_, new)| listings.get(new)).flat_map(Listing::files);
    let uncounted = changes::uncounted(repo, &Vec::from_iter(files.map(|file| &file.path)))?;
    for (olds, new) in changed {
        let Some(listing) = listings.get(new) else { continue };
        let own =
            Vec::from_iter(olds.iter().rev().filter_map(|old| imported.get(old).copied().cloned()));
        let target = Target::Tree(new.clone());
        let mut found = Found::of(&mut reader, Evidence::default(), &own, &[], listing, &target)?;
        found.uncounted = Some(uncounted.clone());
        found.corrections = own.iter().flat_map(|old| old.corrections.clone()).collect();
        let authorship = found.authorship(repo)?;
        // A commit with no AI's work needs a record only if it still names one.
        let is_needed = !authorship.credits.is_empty()
            || commits
                .get(new)
                .map_or(Ok(false), |new| importer.named(new).map(|it| !it.is_empty()))?;
        if is_needed && (authorship.is_by_line || own.iter().all(|old| old.source.has_record)) {
            notes.push((new.clone(), authorship.record.to_note(new)));
        }
    }
    repo.write_notes(RECORDS_REF, &notes)
}

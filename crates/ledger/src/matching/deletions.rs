//! Finds the recorded changes that add no line: deletions, and the content of binary files.

use aihook_core::RepoPath;
use aihook_core::lines::{LineSource, Lines, Pairing};

use super::in_place::matching_neighbours;
use super::{MatchedFile, Matcher};
use crate::changes::{hash_on_disk, with_edges};
use crate::disk;
use crate::entry::{Entry, own_lines};
use crate::evidence::{Evidence, Role};

impl Matcher<'_> {
    pub(super) fn find_other_changes(&mut self, file: &mut MatchedFile, here: &Option<String>) {
        let is_here = |entry: &Entry| entry.commit.is_some() || entry.work_tree == *here;
        self.find_blobs(file, &is_here);
        if file.file.diff.removed.contains(&true) {
            for path in file.paths() {
                self.find_deleted_lines(file, &path, &is_here);
            }
        }
    }

    fn find_blobs(&mut self, matched: &mut MatchedFile, is_here: &dyn Fn(&Entry) -> bool) {
        let Evidence { entries, blobs, used_entries, .. } = &mut *self.evidence;
        let (change, diff) = (&matched.file.change, &matched.file.diff);
        let has_moved = diff.old.iter().any(|key| key.counts())
            && !diff.old.iter().zip(&diff.removed).any(|(key, is_gone)| *is_gone && key.counts());
        for &index in blobs.iter() {
            let entry = &entries[index];
            let Some(blob) = entry.blob.as_ref().filter(|_| is_here(entry)) else { continue };
            let (is_found, earns_credit) = match &change.new {
                _ if blob.is_null() && change.old_path != change.path => {
                    (entry.path == change.old_path, false)
                }
                None if blob.is_null() => {
                    (entry.path == change.path, !has_moved || entry.source == LineSource::Mark)
                }
                // The file has changed since, so the deletion was taken back.
                Some(_) if blob.is_null() => {
                    let is_back = || disk::location(self.repo, &change.path).exists();
                    (entry.commit.is_none() && entry.path == change.path && is_back(), false)
                }
                Some(new) if new.is_null() && entry.path == change.path => {
                    (hash_on_disk(self.repo, &change.path).as_ref() == Some(blob), true)
                }
                Some(new) => (new == blob && entry.path == change.path, true),
                None => (false, false),
            };
            if is_found {
                used_entries.push(index);
                matched.other_changes.extend(earns_credit.then_some(index));
            }
        }
    }

    fn find_deleted_lines(
        &mut self,
        matched: &mut MatchedFile,
        path: &RepoPath,
        is_here: &dyn Fn(&Entry) -> bool,
    ) {
        let Evidence { entries, runs, .. } = &mut *self.evidence;
        let runs = runs.get_mut(path).into_iter().flatten();
        let runs = runs.filter(|run| run.role == Role::Deleted && is_here(&entries[run.entry]));
        let mut runs = Vec::from_iter(runs);
        let keys = with_edges(&matched.file.diff.old);
        let mut removed = [&[false], &matched.file.diff.removed[..], &[false]].concat();
        let mut pairing = Pairing::default();
        pairing.old.extend(runs.iter_mut().map(|run| run.lines()));
        pairing.new.push(Lines { keys: &keys, open: &mut removed });
        pairing.pair_stretches(&pairing.stretches(), |pairing, stretch, part| {
            pairing.keys(part).iter().any(|key| key.is_distinctive())
                || matching_neighbours(pairing, stretch)
                    .is_some_and(|(above, below)| above + below > 1)
        });
        let mut found = vec![0; pairing.old.len()];
        for pair in &pairing.pairs {
            found[pair.old.text] += pairing.keys(pair).iter().filter(|key| key.counts()).count();
        }
        for (run, found) in runs.into_iter().zip(found) {
            if found * 2 > own_lines(&run.keys).iter().filter(|key| key.counts()).count() {
                run.used = vec![true; run.keys.len()];
                matched.other_changes.push(run.entry);
            }
        }
    }
}

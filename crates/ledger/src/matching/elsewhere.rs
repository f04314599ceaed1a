//! Follows recorded lines that are no longer where they were written: into another file, or from
//! another work tree. Lines that are still there have been copied, and a copy is its maker's.

use aihook_core::RepoPath;
use aihook_core::lines::{LineKey, LineKind, Lines, Pairing, keys_of};
use aihook_core::sort;
use aihook_git::{Repo, trace};
use foldhash::HashSet;

use super::in_place::matching_neighbours;
use super::{MatchedFile, Matcher};
use crate::changes::{read_from_disk, with_edges};
use crate::entry::Entry;
use crate::evidence::{Evidence, OpenRun, Role};
use crate::work_tree::{root_of, work_tree_name};

/// A work tree's name and a path in it.
type Home = (Option<String>, RepoPath);

impl Matcher<'_> {
    pub(super) fn follow_to_other_files(&mut self, files: &mut [MatchedFile]) {
        let here = work_tree_name(self.repo);
        let home_of = |entry: &Entry| {
            let work_tree = if entry.commit.is_some() { &here } else { &entry.work_tree };
            (work_tree.clone(), entry.path.clone())
        };
        let is_guessed =
            |entry: &Entry| entry.commit.as_ref().is_some_and(|id| self.guessed.contains(id));
        let Evidence { entries, runs, .. } = &mut *self.evidence;
        let runs = runs.values_mut().flatten();
        let runs = runs.filter(|run| run.role == Role::Added && !is_guessed(&entries[run.entry]));
        let mut runs: Vec<&mut OpenRun> = runs.filter(|run| run.open.contains(&true)).collect();
        if runs.is_empty() {
            return;
        }
        let free = files.iter().flat_map(|file| {
            (0..file.keys.len()).filter(|line| file.is_free(*line)).map(|line| file.keys[line])
        });
        let free: HashSet<LineKey> = free.filter(|key| key.counts()).collect();
        let wanted = runs.iter().filter(|run| run.open_keys().any(|key| free.contains(&key)));
        let homes = sort::distinct(wanted.map(|run| home_of(&entries[run.entry])));
        runs.retain(|run| homes.binary_search(&home_of(&entries[run.entry])).is_ok());
        for home in &homes {
            let at_home = runs.iter_mut().filter(|run| home_of(&entries[run.entry]) == *home);
            close_lines_at_home(self.repo, home, at_home.map(|run| run.lines()).collect());
        }
        let moves = find_moves(&mut runs, files).into_iter();
        let mut moves = Vec::from_iter(moves.map(|(entry, file)| (home_of(&entries[entry]), file)));
        sort::ascending(&mut moves);
        moves.dedup();
        for (home, file) in moves {
            let file = &mut files[file];
            trace!(
                "ledger: lines that were recorded for {} are now in {}",
                home.1, file.file.change.path
            );
            self.give(file, &home.1, &|entry| home_of(entry) == home);
        }
    }
}

fn close_lines_at_home(repo: &Repo, (work_tree, path): &Home, runs: Vec<Lines<'_>>) {
    let content = root_of(repo, work_tree).and_then(|root| read_from_disk(&root, path));
    let keys = with_edges(&content.and_then(|content| keys_of(&content)).unwrap_or_default());
    let mut open = vec![true; keys.len()];
    let mut pairing = Pairing::default();
    pairing.old.extend(runs.into_iter().map(|run| Lines { keys: run.keys, open: run.open }));
    pairing.new.push(Lines { keys: &keys, open: &mut open });
    pairing.pair_stretches(&pairing.stretches(), |pairing, stretch, part| {
        pairing.keys(part).iter().any(|key| key.kind() > LineKind::Common)
            || matching_neighbours(pairing, stretch).is_some()
    });
    pairing.pair_rewrapped(|_, _, is_distinctive| is_distinctive);
}

/// The entries that have lines in other files, each with the index of such a file. A header that
/// every file has is not enough.
fn find_moves(runs: &mut [&mut OpenRun], files: &[MatchedFile]) -> Vec<(usize, usize)> {
    let missing =
        Vec::from_iter(runs.iter().map(|run| run.open_keys().filter(|it| it.counts()).count()));
    let mut old_open = Vec::from_iter(runs.iter().map(|run| run.open.clone()));
    let free =
        |file: &MatchedFile| Vec::from_iter((0..file.keys.len()).map(|line| file.is_free(line)));
    let mut new_open = Vec::from_iter(files.iter().map(free));
    let mut pairing = Pairing::default();
    pairing
        .old
        .extend(runs.iter().zip(&mut old_open).map(|(run, open)| Lines { keys: &run.keys, open }));
    pairing.new.extend(
        files.iter().zip(&mut new_open).map(|(file, open)| Lines { keys: &file.keys, open }),
    );
    let stretches = pairing.stretches();
    pairing.pair_stretches(&stretches, |pairing, stretch, part| {
        pairing.keys(part).iter().any(|key| key.is_distinctive())
            || matching_neighbours(pairing, stretch)
                .is_some_and(|(above, below)| above.min(below) > 0)
    });
    pairing.pair_rewrapped(|_, _, is_distinctive| is_distinctive);
    let mut found = std::collections::BTreeMap::new();
    for pair in &pairing.pairs {
        let (counted, code) = found.entry((pair.old.text, pair.new.text)).or_insert((0, 0));
        *counted += pairing.keys(pair).iter().filter(|key| key.counts()).count();
        *code +=
            pairing.keys(pair).iter().filter(|key| key.kind() == LineKind::Distinctive).count();
    }
    let mut in_any_file = vec![0; runs.len()];
    found.iter().for_each(|((run, _), (counted, _))| in_any_file[*run] += counted);
    let is_move = |&((run, _), (counted, code)): &((usize, usize), (usize, usize))| {
        code >= 3
            || (code > 0 && in_any_file[run] * 2 > missing[run])
            || (counted > 0 && counted >= missing[run])
    };
    found.into_iter().filter(is_move).map(|((run, file), _)| (runs[run].entry, file)).collect()
}

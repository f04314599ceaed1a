//! Pairs recorded runs with the lines of the file that they were written in.

use std::cell::OnceCell;
use std::cmp::Reverse;

use aihook_core::lines::{LineKey, LineKind, Lines, Pairing, Place, Stretch};
use aihook_core::sort;
use foldhash::HashSet;

use super::{MatchedFile, Owner};
use crate::entry::{CONTEXT, Entry, own_lines};
use crate::evidence::OpenRun;

/// A leftover common line goes with its run if it stands within so many lines of it.
const NEAR: usize = 4;

/// So many lines are searched, each way, for the end of the hunk that a line is in.
const MOST_SEARCHED: usize = 1_000;

/// How much shows that some lines are a run's, unless all of it stands where it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Proof {
    /// A distinctive line, or three that the file has elsewhere too.
    OneLine,
    /// Three times as much.
    ThreeLines,
}

/// Gives the new lines of `file` to `runs`, oldest first. Each line that `takes_part` picks can use
/// up a recorded one, although only a new line that nobody has yet gets an owner.
pub(super) fn give_runs(
    entries: &[Entry],
    mut runs: Vec<&mut OpenRun>,
    file: &mut MatchedFile,
    takes_part: &dyn Fn(&MatchedFile, usize) -> bool,
    proof: Proof,
) {
    runs.retain(|run| run.open.contains(&true));
    if runs.is_empty() || file.keys.len() <= 2 {
        return;
    }
    let last = file.keys.len() - 1;
    let mut open =
        Vec::from_iter((0..=last).map(|line| 0 < line && line < last && takes_part(file, line)));
    let were_open: Vec<Vec<bool>> = runs.iter().map(|run| run.open.clone()).collect();
    let credits = Vec::from_iter(runs.iter().map(|run| &entries[run.entry].credit));
    let starts = Vec::from_iter(runs.iter().map(|run| run.start));
    let mut pairing = Pairing {
        old: runs.iter_mut().map(|run| run.lines()).collect(),
        new: vec![Lines { keys: &file.keys, open: &mut open }],
        pairs: Vec::new(),
    };

    let mut stretches = pairing.stretches();
    // Of places that look alike, a run takes the one that is nearest to where it was written.
    sort::by_key(&mut stretches, |Stretch { old, new, length }| {
        (Reverse(*length), (starts[old.text] + old.line + 1).abs_diff(new.line + CONTEXT))
    });
    let existing: HashSet<LineKey> = file.file.diff.old.iter().copied().collect();
    let in_file = OnceCell::new();
    pairing.pair_stretches(&stretches, |pairing, stretch, _| {
        is_proven(pairing, stretch, &existing, proof)
            && !is_by_chance(pairing, stretch, file, &in_file)
    });
    pairing.pair_rewrapped(|_, new, is_distinctive| {
        is_distinctive && proof == Proof::OneLine && !file.is_unchanged(new.line)
    });
    let has_new = |pair: &&Stretch| pair.new_lines().any(|line| file.is_new(line));
    let present: HashSet<_> =
        pairing.pairs.iter().filter(has_new).map(|it| credits[it.old.text]).collect();
    // An author who is in the file anyway needs less proof for a run of common lines.
    pairing.pair_stretches(&stretches, |pairing, stretch, _| {
        present.contains(&credits[stretch.old.text])
            && matching_neighbours(pairing, stretch).is_some_and(|(above, below)| above + below > 0)
    });
    pair_leftovers(&mut pairing, file, |run| present.contains(&credits[run]));

    let pairs = pairing.pairs;
    for (run, was_open) in runs.iter_mut().zip(were_open) {
        run.used.resize(was_open.len(), false);
        for (line, was_open) in was_open.into_iter().enumerate() {
            run.used[line] |= was_open && !run.open[line];
        }
    }
    for pair in pairs {
        let run = &mut *runs[pair.old.text];
        let is_part_of_change = pair.new_lines().any(|line| !file.is_unchanged(line));
        for (recorded, line) in pair.old_lines().zip(pair.new_lines()) {
            // A line that is committed already stays in the ledger for the commit that has it.
            run.used[recorded] = is_part_of_change;
            if file.is_free(line) {
                file.owners[line] = Some(Owner { entry: run.entry, author: run.author(recorded) });
            }
        }
    }
}

/// If a stretch has all of its run: how many neighbours are the same above it, and below.
pub(super) fn matching_neighbours(
    pairing: &Pairing<'_>,
    stretch: &Stretch,
) -> Option<(usize, usize)> {
    let own_end = pairing.old[stretch.old.text].keys.len() - CONTEXT;
    Some((CONTEXT.checked_sub(stretch.old.line)?, stretch.old_lines().end.checked_sub(own_end)?))
}

/// The keys of a stretch that are its run's own, and not neighbours.
pub(super) fn own_keys<'a>(pairing: &'a Pairing<'_>, stretch: &Stretch) -> &'a [LineKey] {
    let (keys, lines) = (pairing.old[stretch.old.text].keys, stretch.old_lines());
    keys.get(lines.start.max(CONTEXT)..lines.end.min(keys.len() - CONTEXT)).unwrap_or_default()
}

fn is_proven(
    pairing: &Pairing<'_>,
    stretch: &Stretch,
    existing: &HashSet<LineKey>,
    proof: Proof,
) -> bool {
    let own = own_keys(pairing, stretch);
    let points = |key: &LineKey| if existing.contains(key) { 1 } else { 3 };
    let needed = if proof == Proof::OneLine { 3 } else { 9 };
    let distinctive = own.iter().filter(|key| key.is_distinctive());
    if distinctive.take(needed).map(points).sum::<usize>() >= needed {
        return true;
    }
    let is_more_than_common = own.iter().any(|key| key.kind() > LineKind::Common);
    matching_neighbours(pairing, stretch).is_some_and(|(above, below)| {
        (above > 0 && below > 0) || (above + below > 1 && is_more_than_common)
    })
}

/// Whether a stretch is the only distinctive line of several that is left of its run, and stands in
/// another place. That is a draft which was thrown away, and a line which somebody else needed too.
fn is_by_chance(
    pairing: &Pairing<'_>,
    stretch: &Stretch,
    file: &MatchedFile,
    in_file: &OnceCell<HashSet<LineKey>>,
) -> bool {
    let Lines { keys: run, open } = &pairing.old[stretch.old.text];
    let distinctive = || own_lines(run).iter().filter(|key| key.is_distinctive());
    if pairing.keys(stretch).iter().filter(|key| key.is_distinctive()).nth(1).is_some()
        || distinctive().nth(1).is_none()
        || open[CONTEXT..run.len() - CONTEXT].contains(&false)
    {
        return false;
    }
    let in_file = in_file.get_or_init(|| file.keys.iter().copied().collect());
    let is_fixed = |line: &usize| {
        file.keys[*line] == LineKey::EDGE || (!file.is_new(*line) && file.keys[*line].counts())
    };
    let above = (0..=stretch.new.line).rev().take(MOST_SEARCHED).find(is_fixed);
    let below = (stretch.new_lines().end - 1..file.keys.len()).take(MOST_SEARCHED).find(is_fixed);
    let is_among = |line: Option<usize>, keys: &[LineKey]| {
        line.is_none_or(|line| keys.contains(&file.keys[line]))
    };
    distinctive().filter(|key| in_file.contains(key)).nth(1).is_none()
        && !is_among(above, &run[..CONTEXT])
        && !is_among(below, &run[run.len() - CONTEXT..])
}

/// Pairs the common lines that a diff or a formatter has put a little apart from their run, and
/// the imports that have been sorted.
fn pair_leftovers(
    pairing: &mut Pairing<'_>,
    file: &MatchedFile,
    is_present: impl Fn(usize) -> bool,
) {
    let mut run_at: Vec<Option<usize>> = vec![None; file.keys.len()];
    for pair in &pairing.pairs {
        if pair.new_lines().any(|line| file.is_new(line)) {
            for (recorded, line) in pair.old_lines().zip(pair.new_lines()) {
                run_at[line] = Some(pair.old.text);
                // Of two equal lines, git's diff may take the other for the new one.
                pairing.old[pair.old.text].open[recorded] = file.is_unchanged(line);
            }
        }
    }
    pairing.pair_singly(|key, old: Place, new: Place| {
        let near = new.line.saturating_sub(NEAR)..run_at.len().min(new.line + NEAR + 1);
        let is_accepted = file.is_new(new.line)
            && (run_at[near].contains(&Some(old.text))
                || (key.kind() == LineKind::Import && is_present(old.text)));
        if is_accepted && key.kind() != LineKind::Import {
            run_at[new.line] = Some(old.text);
        }
        is_accepted
    });
    for pair in &pairing.pairs {
        pairing.old[pair.old.text].open[pair.old_lines()].fill(false);
    }
}

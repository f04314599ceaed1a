//! What later edits did to the lines of earlier ones: repeated, removed or moved them.

use aihook_core::RepoPath;
use aihook_core::lines::{LineSource, Lines, Pairing, Stretch};
use aihook_core::sort;
use foldhash::HashMap;

use crate::entry::{CONTEXT, Entry};
use crate::evidence::{Evidence, OpenRun, Role};
use crate::file::Rows;

/// The same edit, reported again within so many milliseconds, came through a second hook.
const SECOND_REPORT: u64 = 5_000;

/// Lines that are removed and added within so many milliseconds of each other have moved.
const LONGEST_MOVE: u64 = 60 * 60 * 1000;

/// A file, the index of one of its runs, and the index of a line in that.
type LineAt = (RepoPath, usize, usize);

/// The evidence of `rows`, in which each line is open only for whoever wrote it.
pub(crate) fn resolve(mut rows: Rows) -> Evidence {
    drop_second_reports(&mut rows);
    let mut evidence = Evidence::of(rows);
    let mut removed_from = HashMap::default();
    for (path, runs) in &mut evidence.runs {
        prefer_direct_evidence(&evidence.entries, runs);
        let pairs = close_superseded(&evidence.entries, runs).into_iter();
        removed_from.extend(pairs.map(|((run, line), added)| ((path.clone(), run, line), added)));
    }
    follow_moves(&mut evidence, &removed_from);
    drop_outdated_blobs(&mut evidence, &removed_from);
    evidence
}

/// Of two reports of one edit, the later stays, as it has had longer to learn the model.
fn drop_second_reports(rows: &mut Rows) {
    let mut is_repeated = vec![false; rows.entries.len()];
    for (at, (later, _)) in rows.entries.iter().enumerate().filter(|(_, (_, v1))| v1.is_none()) {
        let recent = rows.entries[..at].iter().enumerate().rev().take(64);
        let recent =
            recent.take_while(|(_, (it, _))| later.time.abs_diff(it.time) <= SECOND_REPORT);
        let agent = |entry: &Entry| entry.credit.as_ref().map(|credit| credit.agent.clone());
        // Any other edit of the file in between makes it an edit of its own.
        if let Some((index, (earlier, _))) =
            recent.into_iter().find(|(_, (it, _))| it.path == later.path)
        {
            is_repeated[index] = later.source != LineSource::Mark
                && (&earlier.added, &earlier.deleted) == (&later.added, &later.deleted)
                && (earlier.source, &earlier.work_tree) == (later.source, &later.work_tree)
                && earlier.since.is_some() == later.since.is_some()
                && agent(earlier) == agent(later);
        }
    }
    let mut is_repeated = is_repeated.into_iter();
    rows.entries.retain(|_| is_repeated.next() != Some(true));
}

/// Whether lines that are the same in two runs are the same lines of the file.
fn is_same_place(pairing: &Pairing<'_>, stretch: &Stretch, part: &Stretch) -> bool {
    pairing.keys(part).iter().any(|key| key.is_distinctive())
        || stretch.length >= part.length + CONTEXT
}

/// Splits the runs that `side` puts on the old side (false) or the new (true), with their indexes.
fn sides<'a>(
    runs: impl Iterator<Item = &'a mut OpenRun>,
    side: impl Fn(&OpenRun) -> Option<bool>,
) -> (Pairing<'a>, [Vec<(usize, usize)>; 2]) {
    let (mut pairing, mut indexes) = (Pairing::default(), [Vec::new(), Vec::new()]);
    for (index, run) in runs.enumerate() {
        let Some(is_new) = side(run) else { continue };
        indexes[usize::from(is_new)].push((index, run.entry));
        if is_new { &mut pairing.new } else { &mut pairing.old }.push(run.lines());
    }
    (pairing, indexes)
}

/// What changed while one agent's command ran can be an edit that another has reported itself.
fn prefer_direct_evidence(entries: &[Entry], runs: &mut [OpenRun]) {
    if runs.iter().all(|run| entries[run.entry].since.is_none()) {
        return;
    }
    let mut direct: Vec<OpenRun> =
        runs.iter().filter(|run| entries[run.entry].since.is_none()).cloned().collect();
    let inferred = runs.iter_mut().filter(|run| entries[run.entry].since.is_some());
    for run in inferred {
        let Entry { since, time, work_tree, .. } = &entries[run.entry];
        let is_meanwhile = |other: &&mut OpenRun| {
            let entry = &entries[other.entry];
            (since.unwrap_or_default()..=time + SECOND_REPORT).contains(&entry.time)
                && entry.work_tree == *work_tree
                && (other.role == Role::Added) == (run.role == Role::Added)
        };
        let old = direct.iter_mut().filter(is_meanwhile).map(OpenRun::lines).collect();
        let mut pairing = Pairing { old, new: vec![run.lines()], pairs: Vec::new() };
        pairing.pair_stretches(&pairing.stretches(), is_same_place);
    }
}

/// Closes the added lines that a later edit of the file removed. Returns each such removal's run
/// and line, with those of the addition.
fn close_superseded(
    entries: &[Entry],
    runs: &mut [OpenRun],
) -> Vec<((usize, usize), (usize, usize))> {
    if runs.iter().all(|run| run.role == Role::Added) {
        return Vec::new();
    }
    let is_sure = |run: &OpenRun| entries[run.entry].source != LineSource::Unsure;
    let (mut pairing, [added, removed]) = sides(runs.iter_mut(), |run| match run.role {
        Role::Added => Some(false),
        _ => is_sure(run).then_some(true),
    });
    pairing.pair_stretches(&pairing.stretches(), |pairing, stretch, part| {
        let (earlier, later) = (added[part.old.text].1, removed[part.new.text].1);
        earlier < later
            && entries[earlier].work_tree == entries[later].work_tree
            && is_same_place(pairing, stretch, part)
    });
    let mut pairs = Vec::new();
    for pair in pairing.pairs {
        let (added, removed) = (added[pair.old.text].0, removed[pair.new.text].0);
        runs[added].superseded.extend(pair.old_lines());
        pairs.extend(
            pair.new_lines().zip(pair.old_lines()).map(|(a, b)| ((removed, a), (added, b))),
        );
    }
    pairs
}

/// Lines that one edit removes and another adds keep their author, whichever edit comes first.
fn follow_moves(evidence: &mut Evidence, removed_from: &HashMap<LineAt, (usize, usize)>) {
    let all = || {
        evidence.runs.iter().flat_map(|(path, runs)| {
            runs.iter().enumerate().map(move |(index, run)| (path, index, run))
        })
    };
    let is_sure = |run: &OpenRun| evidence.entries[run.entry].source != LineSource::Unsure;
    let is_edit = |run: &OpenRun| evidence.entries[run.entry].source != LineSource::Mark;
    let removed = Vec::from_iter(all().filter(|(.., run)| run.role != Role::Added && is_sure(run)));
    if removed.is_empty() {
        return;
    }
    let added = Vec::from_iter(all().filter(|(.., run)| run.role == Role::Added && is_edit(run)));
    let whole = |(.., run): &(_, _, &OpenRun)| {
        Vec::from_iter(
            (0..run.keys.len()).map(|at| (CONTEXT..run.keys.len() - CONTEXT).contains(&at)),
        )
    };
    let [mut old_open, mut new_open] =
        [&removed, &added].map(|it| Vec::from_iter(it.iter().map(whole)));
    let mut pairing = Pairing::default();
    pairing.old.extend(
        removed.iter().zip(&mut old_open).map(|(it, open)| Lines { keys: &it.2.keys, open }),
    );
    pairing
        .new
        .extend(added.iter().zip(&mut new_open).map(|(it, open)| Lines { keys: &it.2.keys, open }));
    pairing.pair_stretches(&pairing.stretches(), |pairing, _, part| {
        let ((from, _, removal), (to, _, addition)) =
            (removed[part.old.text], added[part.new.text]);
        let [one, other] = [removal, addition].map(|run| &evidence.entries[run.entry]);
        // An addition that this or another edit has removed since is where lines came from.
        let is_origin = addition.entry < removal.entry
            && (from == to || part.new_lines().any(|line| addition.superseded.contains(&line)));
        removal.entry != addition.entry
            && !is_origin
            && one.work_tree == other.work_tree
            && one.time.abs_diff(other.time) <= LONGEST_MOVE
            && pairing.keys(part).iter().any(|key| key.is_distinctive())
    });
    let place = |(path, index, run): (&RepoPath, usize, &OpenRun)| (run.entry, path.clone(), index);
    let moves = pairing
        .pairs
        .iter()
        .map(|it| (place(added[it.new.text]), place(removed[it.old.text]), *it));
    let mut moves = Vec::from_iter(moves);
    // In the order of the edits, an author passes along any number of moves.
    sort::by_key(&mut moves, |((entry, ..), ..)| *entry);
    for ((_, to, to_run), (_, from, from_run), pair) in moves {
        for (from_line, to_line) in pair.old_lines().zip(pair.new_lines()) {
            let origin = removed_from.get(&(from.clone(), from_run, from_line));
            let author = origin.and_then(|(run, line)| evidence.runs[&from][*run].author(*line));
            if let Some(runs) = evidence.runs.get_mut(&to) {
                runs[to_run].moved.insert(to_line, author);
            }
        }
        if let Some(runs) = evidence.runs.get_mut(&from) {
            runs[from_run].open[pair.old_lines()].fill(false);
        }
        evidence.moves.push((from, to));
    }
}

/// Only a file's last entry tells its content, and deleting one's own new file deletes nothing.
fn drop_outdated_blobs(evidence: &mut Evidence, removed_from: &HashMap<LineAt, (usize, usize)>) {
    let Evidence { entries, runs, blobs, .. } = evidence;
    if blobs.is_empty() {
        return;
    }
    let places =
        entries.iter().enumerate().map(|(at, entry)| ((&entry.work_tree, &entry.path), at));
    let last: HashMap<_, usize> = places.collect();
    blobs.retain(|&index| {
        let Entry { work_tree, path, .. } = &entries[index];
        let own = runs[path].iter().enumerate().filter(|(_, run)| run.entry == index);
        let lines = own
            .flat_map(|(at, run)| (CONTEXT..run.keys.len() - CONTEXT).map(move |line| (at, line)));
        let mut lines = lines.peekable();
        let was_own = lines.peek().is_some()
            && lines.all(|(run, line)| removed_from.contains_key(&(path.clone(), run, line)));
        last[&(work_tree, path)] == index && !was_own
    });
}

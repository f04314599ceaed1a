//! The lines that one change takes over from its parents.

use std::collections::BTreeMap;
use std::ops::Range;

use aihook_core::lines::{
    self, LARGEST_FILE, LineOrigin, Place, Uncounted, Versions, chosen_ranges,
};
use aihook_core::{ObjectId, RepoPath, Result};
use aihook_git::diff::raw::{self, ChangedPath};
use aihook_git::{Commit, SizedBlobs, files};
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::leads::{self, Lead};
use super::reverts;
use super::versions::{Version, VersionReader};
use crate::Audit;

/// So many bytes of one change are compared at a time. Lines are seen to move only among those.
const GROUP_BYTES: usize = 32 << 20;

/// Each changed file's lines that are not simply new. This is cached, so a change to what it means
/// needs a new name for its table.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct CarriedLines {
    /// The files that lines come from: the index of a parent, and a path in it.
    sources: Vec<(usize, Vec<u8>)>,
    /// The commits that a revert goes back to. They count as further parents.
    pub(super) restored: Vec<ObjectId>,
    /// By path, in the order of the file.
    files: BTreeMap<Vec<u8>, Vec<Span>>,
    /// The runs of lines that a diff adds to each file that was compared.
    pub added: BTreeMap<Vec<u8>, Vec<Range<usize>>>,
    /// The new files that were not compared, each with its blob.
    pub new_files: Vec<(Vec<u8>, ObjectId)>,
    /// The files of which git lacked a version, which it may have another time.
    #[serde(skip)]
    pub missing: Vec<Vec<u8>>,
}

/// Where each line leads, in the files that a change can be blamed for.
type Targets = BTreeMap<RepoPath, Vec<Option<Target>>>;

/// Lines that follow each other and lead the same way.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Span {
    /// Their numbers, from 1.
    lines: Range<usize>,
    /// Where the first leads.
    target: Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Target {
    Beside { line: usize },
    Old { source: usize, line: usize, is_changed: bool },
}

/// Where the author of a line is found. Lines are counted from 1.
pub(super) enum Step<'a> {
    /// It is the author of this line of the same file.
    Beside(usize),
    /// It is the author of this line in the parent with this index.
    Parent { parent: usize, path: &'a [u8], line: usize },
}

impl Span {
    fn target_of(&self, number: usize) -> Target {
        match self.target {
            Target::Old { source, line, is_changed } => {
                Target::Old { source, line: line + number - self.lines.start, is_changed }
            }
            beside => beside,
        }
    }
}

impl CarriedLines {
    /// Compares the files of a change. `sides` has those that differ from each of its parents.
    /// `revert` is its commit, if that may undo another.
    pub(super) fn read(
        audit: &Audit,
        reader: &mut VersionReader,
        mut sides: Vec<Vec<ChangedPath>>,
        revert: Option<&Commit>,
    ) -> Result<Self> {
        // Git blames a merge only for the files that differ from all of its parents.
        let mut counts: HashMap<RepoPath, usize> = HashMap::default();
        sides.iter().flatten().for_each(|it| *counts.entry(it.path.clone()).or_default() += 1);
        let all = sides.len();
        let is_own = |change: &ChangedPath| counts.get(&change.path) == Some(&all);
        for side in &mut sides {
            side.retain(|it| it.old != it.new && Uncounted::by_name(&it.path).is_none());
        }
        let own = sides.iter().map(|side| Vec::from_iter(side.iter().filter(|it| is_own(it))));
        let own = Vec::from_iter(own);
        let (mut carried, mut targets) = (Self::default(), Targets::new());
        for (parent, side) in own.iter().enumerate() {
            let added =
                carried.compare_side(audit, reader, (parent, side), is_own, &mut targets)?;
            carried.added.extend(added);
        }
        let new_files = own.iter().flatten().filter(|it| it.old.is_none());
        let new_files = new_files.filter(|it| !carried.added.contains_key(&it.path[..]));
        carried.new_files =
            new_files.filter_map(|it| Some((it.path.to_vec(), it.new.clone()?))).collect();

        let unexplained = |targets: &Targets| {
            let files = own.iter().flatten().copied();
            Vec::from_iter(files.filter(|it| has_new_lines(it, targets)))
        };
        // A merge can take lines out of a file that it leaves as another parent has it. There are
        // many such files, so they are only read for lines that seem new.
        for (parent, side) in sides.iter().enumerate() {
            if side.len() > own[parent].len() && !unexplained(&targets).is_empty() {
                let side = Vec::from_iter(side);
                carried.compare_side(audit, reader, (parent, &side), is_own, &mut targets)?;
            }
        }
        if let Some(revert) = revert.filter(|_| !unexplained(&targets).is_empty()) {
            for earlier in reverts::states_restored_by(&audit.repo, revert)? {
                let files = unexplained(&targets);
                let side = reverts::since(&audit.repo, &earlier, &revert.hash, &files)?;
                let side = (all + carried.restored.len(), &Vec::from_iter(&side)[..]);
                carried.restored.push(earlier);
                carried.compare_side(audit, reader, side, is_own, &mut targets)?;
            }
        }
        let files = targets.into_iter().map(|(path, targets)| (path.to_vec(), spans(targets)));
        carried.files = files.filter(|(_, spans)| !spans.is_empty()).collect();
        Ok(carried)
    }

    /// Compares files with their versions in one parent, and gives the lines that have no source yet
    /// the one that they have there. Returns the runs of lines that the diff adds to each.
    fn compare_side(
        &mut self,
        audit: &Audit,
        reader: &mut VersionReader,
        (parent, side): (usize, &[&ChangedPath]),
        is_own: impl Fn(&ChangedPath) -> bool,
        targets: &mut Targets,
    ) -> Result<BTreeMap<Vec<u8>, Vec<Range<usize>>>> {
        let mut all_added = BTreeMap::new();
        if side.iter().all(|it| it.old.is_none()) || side.iter().all(|it| it.new.is_none()) {
            return Ok(all_added);
        }
        let is_restored = !self.restored.is_empty();
        for group in self.groups(audit, &mut reader.blobs, side)? {
            let compared = compare(audit, reader, &group)?;
            let mut sources = HashMap::default();
            let mut source_of = |file: usize| {
                *sources.entry(file).or_insert_with(|| {
                    self.sources.push((parent, group[file].old_path.to_vec()));
                    self.sources.len() - 1
                })
            };
            for (change, (leads, added)) in group.iter().zip(compared).filter(|it| is_own(it.0)) {
                all_added.insert(change.path.to_vec(), added);
                let known = targets.entry(change.path.clone()).or_default();
                known.resize(known.len().max(leads.len()), None);
                for (known, lead) in known.iter_mut().zip(leads) {
                    if !matches!(known, Some(Target::Old { .. })) {
                        *known = target(lead, is_restored, &mut source_of).or(*known);
                    }
                }
            }
        }
        Ok(all_added)
    }

    /// What the work tree's versions of `paths` take over from the commit `head`.
    pub(crate) fn of_work_tree(
        audit: &Audit,
        head: &ObjectId,
        paths: &[&RepoPath],
    ) -> Result<Self> {
        let mut changes = raw::in_work_tree(&audit.repo, head)?;
        changes.retain(|change| change.old.is_some() || paths.contains(&&change.path));
        Self::read(audit, &mut VersionReader::open(&audit.repo)?, vec![changes], None)
    }

    /// The files that are small enough to compare, as many together as fit in memory.
    fn groups<'c>(
        &mut self,
        audit: &Audit,
        blobs: &mut SizedBlobs,
        changes: &[&'c ChangedPath],
    ) -> Result<Vec<Vec<&'c ChangedPath>>> {
        let ids = Vec::from_iter(changes.iter().copied().flat_map(stored_blobs));
        let mut found = blobs.find(&ids)?.into_iter();
        let (mut groups, mut held): (Vec<Vec<_>>, usize) = (Vec::new(), 0);
        for &change in changes {
            let [old, new] = [&change.old, &change.new].map(|blob| match blob {
                Some(id) if id.is_null() => Some(size_on_disk(audit, &change.path)),
                Some(_) => found.next().flatten().map(|(_, size)| size),
                None => Some(0),
            });
            let Some((old, new)) = old.zip(new) else {
                self.missing.push(change.path.to_vec());
                continue;
            };
            if old.max(new) > LARGEST_FILE {
                continue;
            }
            held += old + new;
            match groups.last_mut() {
                Some(group) if held <= GROUP_BYTES => group.push(change),
                _ => {
                    groups.push(vec![change]);
                    held = old + new;
                }
            }
        }
        Ok(groups)
    }

    /// Those of `lines` whose author is found elsewhere, each with the step that leads there.
    pub(super) fn steps(
        &self,
        path: &[u8],
        lines: Range<usize>,
    ) -> impl Iterator<Item = (usize, Step<'_>)> {
        let (start, end) = (lines.start, lines.end);
        let spans = self.files.get(path).map_or(&[][..], Vec::as_slice);
        let spans = &spans[spans.partition_point(|span| span.lines.end <= start)..];
        spans.iter().take_while(move |span| span.lines.start < end).flat_map(move |span| {
            (span.lines.start.max(start)..span.lines.end.min(end)).map(move |number| {
                let step = match span.target_of(number) {
                    Target::Beside { line } => Step::Beside(line),
                    Target::Old { source, line, .. } => {
                        let (parent, path) = &self.sources[source];
                        Step::Parent { parent: *parent, path, line }
                    }
                };
                (number, step)
            })
        })
    }

    /// Whether a line that git's diff adds to a file is only formatted, moved or restored.
    pub(crate) fn has(&self, path: &[u8], line: usize) -> bool {
        let spans = self.files.get(path).map_or(&[][..], Vec::as_slice);
        let span = spans.get(spans.partition_point(|span| span.lines.end <= line));
        span.is_some_and(|span| {
            span.lines.contains(&line)
                && matches!(span.target, Target::Old { is_changed: true, .. })
        })
    }

    /// The runs of lines that go from one file to another: both paths, and the new numbers.
    pub(crate) fn moves(&self) -> impl Iterator<Item = (&[u8], &[u8], Range<usize>)> {
        let spans = self.files.iter().flat_map(|(to, spans)| spans.iter().map(move |it| (to, it)));
        let moves = spans.filter_map(|(to, Span { lines, target })| match *target {
            Target::Old { source, .. } => {
                Some((&self.sources[source].1[..], &to[..], lines.clone()))
            }
            Target::Beside { .. } => None,
        });
        moves.filter(|(from, to, _)| from != to)
    }
}

/// The lead of each of a file's lines, and the runs of lines that a diff adds to it.
type Compared = (Vec<Lead>, Vec<Range<usize>>);

fn compare(
    audit: &Audit,
    reader: &mut VersionReader,
    changes: &[&ChangedPath],
) -> Result<Vec<Compared>> {
    let ids = Vec::from_iter(changes.iter().copied().flat_map(stored_blobs));
    let mut found = reader.read(&ids)?.into_iter();
    let (mut versions, mut contents) = (Vec::new(), Vec::new());
    for change in changes {
        let [old, new] = [&change.old, &change.new].map(|blob| match blob {
            Some(id) if id.is_null() => {
                let content = audit.checked_out(&change.path).ok().flatten().unwrap_or_default();
                Version { content, keys: None }
            }
            Some(_) => found.next().unwrap_or_default(),
            None => Version::default(),
        });
        versions
            .push(Versions::reusing_keys(&old.content, old.keys, &new.content).unwrap_or_default());
        contents.push(new.content);
    }
    let mut compared = Vec::new();
    for (file, (diff, content)) in lines::compare(versions).into_iter().zip(contents).enumerate() {
        let is_added = |line: usize| !matches!(diff.origins[line], LineOrigin::Unchanged(_));
        let added = chosen_ranges(diff.origins.len(), is_added).into_iter();
        let added = added.map(|run| run.start + 1..run.end + 1).collect();
        compared.push((leads::of(file, &diff, &content), added));
        if let Some(id) = changes[file].new.as_ref().filter(|id| !id.is_null()) {
            reader.keep(id, Version { content, keys: Some(diff.new) });
        }
    }
    Ok(compared)
}

fn stored_blobs(change: &ChangedPath) -> impl Iterator<Item = &ObjectId> {
    change.old.iter().chain(&change.new).filter(|id| !id.is_null())
}

fn size_on_disk(audit: &Audit, path: &[u8]) -> usize {
    let file = audit.root().join(files::path_from_bytes(path)).symlink_metadata();
    file.map_or(0, |file| usize::try_from(file.len()).unwrap_or(usize::MAX))
}

/// Whether a file has lines for which no source has been found.
fn has_new_lines(change: &ChangedPath, targets: &Targets) -> bool {
    let lines = targets.get(&change.path);
    change.new.is_some() && lines.is_none_or(|lines| lines.contains(&None))
}

/// `source_of` gives the index among the sources of a file that was compared. A line that
/// `is_restored` is in git's diff even if it is as it was.
fn target(
    lead: Lead,
    is_restored: bool,
    source_of: &mut impl FnMut(usize) -> usize,
) -> Option<Target> {
    let mut old = |Place { text, line }, is_changed| {
        Some(Target::Old { source: source_of(text), line: line + 1, is_changed })
    };
    match lead {
        Lead::New => None,
        Lead::Beside(line) => Some(Target::Beside { line: line + 1 }),
        Lead::Carried(place) => old(place, true),
        Lead::Unchanged(place) => old(place, is_restored),
    }
}

fn spans(targets: Vec<Option<Target>>) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for (number, target) in (1..).zip(targets) {
        let Some(target) = target else { continue };
        match spans.last_mut() {
            Some(last) if last.lines.end == number && last.target_of(number) == target => {
                last.lines.end += 1;
            }
            _ => spans.push(Span { lines: number..number + 1, target }),
        }
    }
    spans
}

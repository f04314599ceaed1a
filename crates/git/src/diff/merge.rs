//! What a merge does by itself, apart from what it brings in.

use aihook_core::Result;
use aihook_core::change::FileChange;
use bstr::BStr;
use foldhash::{HashMap, HashSet};

use crate::Repo;

/// What a result adds to, or drops from, every parent; and, without their lines, the files where it
/// throws away a change that only one side made. `against` compares it with a parent.
pub fn of_merge(
    repo: &Repo,
    parents: &[impl AsRef<str>],
    against: impl Fn(&str) -> Result<Vec<FileChange>>,
) -> Result<Vec<FileChange>> {
    let diffs =
        parents.iter().map(|parent| against(parent.as_ref())).collect::<Result<Vec<_>>>()?;
    let mut discarded_files = Vec::new();
    if let ([ours, theirs], [to_ours, to_theirs]) = (parents, &diffs[..]) {
        let (ours, theirs) = (ours.as_ref(), theirs.as_ref());
        let bases = repo.git(["merge-base", "--all", ours, theirs]).optional()?.unwrap_or_default();
        discarded_files = discarded(repo, &bases, to_ours, theirs, to_theirs)?;
        discarded_files.extend(discarded(repo, &bases, to_theirs, ours, to_ours)?);
    }
    let mut changes = beyond_parents(diffs);
    changes.append(&mut discarded_files);
    Ok(changes)
}

/// What all of a result's `diffs` against its parents have in common.
pub fn beyond_parents(diffs: Vec<Vec<FileChange>>) -> Vec<FileChange> {
    let narrow = |mut changes, others: Vec<_>| {
        keep_common(&mut changes, &others);
        changes
    };
    diffs.into_iter().reduce(narrow).unwrap_or_default()
}

/// The files in which a merge undoes one parent's `changes`: it takes them from the `other` parent,
/// which never touched them.
fn discarded(
    repo: &Repo,
    bases: &str,
    changes: &[FileChange],
    other: &str,
    to_other: &[FileChange],
) -> Result<Vec<FileChange>> {
    if bases.is_empty() || changes.is_empty() {
        return Ok(Vec::new());
    }
    let list =
        |base| repo.git(["diff-tree", "-r", "-z", "--name-only", base, other, "--"]).output();
    let touched = bases.lines().map(list).collect::<Result<Vec<_>>>()?.concat();
    let mut explained: HashSet<&BStr> = touched.split(|byte| *byte == 0).map(BStr::new).collect();
    explained.extend(to_other.iter().flat_map(FileChange::paths).map(BStr::new));
    let discarded_files = changes
        .iter()
        .filter(|change| change.paths().all(|path| !explained.contains(BStr::new(path))));
    Ok(discarded_files.cloned().map(FileChange::without_lines).collect())
}

/// Narrows a merge's `changes` against one parent to those that it also makes against another.
fn keep_common(changes: &mut Vec<FileChange>, others: &[FileChange]) {
    let by_path: HashMap<_, _> = others.iter().map(|other| (&other.path, other)).collect();
    changes.retain_mut(|change| {
        let Some(other) = by_path.get(&change.path) else { return false };
        let has_lines =
            |change: &FileChange| !change.added.is_empty() || !change.removed.is_empty();
        let textual = has_lines(change) && has_lines(other);
        let added: HashSet<_> = other.added.iter().map(|line| line.number).collect();
        let removed: HashSet<_> = other.removed.iter().collect();
        change.added.retain(|line| added.contains(&line.number));
        change.removed.retain(|line| removed.contains(line));
        // One parent renamed the file and the other edited it: the merge adds nothing.
        let renamed_in_one = change.old_path.is_some() != other.old_path.is_some();
        has_lines(change) || !(textual || renamed_in_one)
    });
}

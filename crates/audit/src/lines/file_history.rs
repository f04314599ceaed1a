//! The commits that changed each file, which show where blame can be skipped or shortened.

use aihook_core::ObjectId;
use foldhash::{HashMap, HashSet};

use super::changes::{BlobChange, BlobPrefix};
use crate::blame::known_history::Horizon;

/// Each commit with its parents.
pub(crate) type CommitGraph = [(ObjectId, Vec<ObjectId>)];

/// One commit's change to a file.
pub(super) struct FileChange<'a> {
    pub commit: &'a ObjectId,
    /// Its parent, if it has exactly one.
    parent: Option<&'a ObjectId>,
    pub old: BlobPrefix,
    pub new: BlobPrefix,
    pub is_merge: bool,
    /// Whether blame could follow lines from here into another file.
    pub may_be_rename: bool,
    /// The deleted file that git tries first as the source of a new one, if only one comes first.
    pub likely_source: Option<&'a BlobChange>,
}

/// Every change that a path has seen.
#[derive(Default)]
pub(super) struct FileHistory<'a> {
    pub changes: Vec<FileChange<'a>>,
    /// The index of the change that gave the file each content; none where several did.
    by_blob: HashMap<BlobPrefix, Option<usize>>,
}

/// The history of each path.
pub(super) type Histories<'a> = HashMap<&'a [u8], FileHistory<'a>>;

pub(super) fn by_path<'a>(
    graph: &'a CommitGraph,
    changes: &'a HashMap<String, Vec<BlobChange>>,
) -> Histories<'a> {
    let mut histories: HashMap<&[u8], FileHistory> = HashMap::default();
    for (commit, parents) in graph {
        let changes = changes.get(commit.as_str()).map_or(&[][..], Vec::as_slice);
        let is_merge = parents.len() > 1;
        let parent = if is_merge { None } else { parents.first() };
        let deleted = Deleted::among(if is_merge { &[] } else { changes });
        for &BlobChange { ref path, old, new } in changes {
            let may_be_rename = is_merge || (old == 0 && !deleted.by_blob.is_empty());
            let likely_source = if old == 0 { deleted.source_of(path, new) } else { None };
            let change =
                FileChange { commit, parent, old, new, is_merge, may_be_rename, likely_source };
            let history = histories.entry(path).or_default();
            if new != 0 {
                let index = Some(history.changes.len());
                history.by_blob.entry(new).and_modify(|only| *only = None).or_insert(index);
            }
            history.changes.push(change);
        }
    }
    histories
}

/// The files that one commit deletes, by their content and by their name without its directory.
#[derive(Default)]
struct Deleted<'a> {
    by_blob: HashMap<BlobPrefix, Vec<&'a BlobChange>>,
    by_name: HashMap<&'a [u8], Vec<&'a BlobChange>>,
}

impl<'a> Deleted<'a> {
    fn among(changes: &'a [BlobChange]) -> Self {
        let mut deleted = Self::default();
        for change in changes.iter().filter(|change| change.new == 0) {
            deleted.by_blob.entry(change.old).or_default().push(change);
            deleted.by_name.entry(file_name(&change.path)).or_default().push(change);
        }
        deleted
    }

    /// Git looks for the same content, and then for the same name.
    fn source_of(&self, path: &[u8], blob: BlobPrefix) -> Option<&'a BlobChange> {
        match self.by_blob.get(&blob).or_else(|| self.by_name.get(file_name(path)))?[..] {
            [only] => Some(only),
            _ => None,
        }
    }
}

fn file_name(path: &[u8]) -> &[u8] {
    path.rsplit(|byte| *byte == b'/').next().unwrap_or(path)
}

impl<'a> FileHistory<'a> {
    /// The change that gave the file this content, if only one ever did.
    pub(super) fn only_change_to(&self, blob: BlobPrefix) -> Option<&FileChange<'a>> {
        self.changes.get((*self.by_blob.get(&blob)?)?)
    }

    /// The change that left the file as `commit` has it, if that or a child of it changes the file.
    pub(super) fn last_change_at(&self, commit: &ObjectId) -> Option<&FileChange<'a>> {
        let own = self.changes.iter().find(|change| change.commit == commit);
        let next = || self.changes.iter().find(|change| change.parent == Some(commit));
        own.or_else(|| self.only_change_to(next()?.old))
    }

    /// Grafts for `git blame -S`: lines of `COMMIT PARENT` that lead from each change straight to the one before.
    ///
    /// They hold for this path alone. If it was ever deleted or added twice, blame could meet the
    /// same commits while following another path, so no grafts are made.
    pub(super) fn grafts(&self, horizon: Option<&Horizon<'_>>) -> String {
        let mut ends = self.changes.iter().filter(|change| change.old == 0 || change.new == 0);
        if ends.nth(1).is_some() {
            return String::new();
        }
        let is_hidden = |commit: &str| horizon.is_some_and(|horizon| horizon.hides(commit));
        let edits = self.changes.iter().filter(|it| !it.is_merge && !is_hidden(it.commit));
        let graft = |change: &FileChange<'_>| {
            let before = self.only_change_to(change.old)?.commit;
            // A commit on a line of its own has no parent.
            let end = if is_hidden(before) { format!("{before}\n") } else { String::new() };
            Some(format!("{} {before}\n{end}", change.commit))
        };
        edits.filter_map(graft).collect()
    }
}

/// These commits, and all that descend from them.
pub(super) fn descendants<'a>(
    graph: &'a CommitGraph,
    commits: impl Iterator<Item = &'a str>,
) -> HashSet<&'a str> {
    let mut children: HashMap<&str, Vec<&str>> = HashMap::default();
    for (commit, parents) in graph {
        for parent in parents {
            children.entry(parent).or_default().push(commit);
        }
    }
    let (mut waiting, mut reached) = (Vec::from_iter(commits), HashSet::default());
    while let Some(commit) = waiting.pop() {
        if reached.insert(commit) {
            waiting.extend(children.remove(commit).unwrap_or_default());
        }
    }
    reached
}

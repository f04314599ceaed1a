//! Reads the files of a change, and compares their substance.

use std::path::Path;

use aihook_core::lines::{
    self, FileDiff, LARGEST_FILE, LineKey, LineOrigin, UNCOUNTED_ATTRIBUTES, Uncounted, Versions,
};
use aihook_core::{ObjectId, RepoPath, Result};
use aihook_git::diff::raw::{self, ChangedPath};
use aihook_git::{Commit, OrTrace, Repo, SizedBlobs, diff, files, trace};
use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};

/// So many bytes are read for the files of one change in which no line is recorded.
const MOST_UNRECORDED: usize = 16 << 20;

/// Reading up to so many bytes of loose blobs from their files takes less time than starting git.
const MOST_LOOSE: usize = 128 << 10;

/// The new side of a change.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Target {
    /// The index. In a hook, that is the one that git is about to commit.
    #[default]
    Index,
    /// The files on disk, untracked ones included.
    WorkTree,
    /// A commit or a tree.
    Tree(ObjectId),
}

/// One file of a change.
#[derive(Clone, Debug)]
pub(crate) struct ChangedFile {
    pub change: ChangedPath,
    /// Empty if the file was not read.
    pub diff: FileDiff,
    pub content: Content,
    /// The hashes that version 1 gives the new lines, if any entry needs them.
    pub old_style_hashes: Vec<Option<[u8; 8]>>,
}

/// Whether a file's lines are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Text,
    Binary,
    TooLarge,
}

/// The files of a change against each of its parents, before any is read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing(Vec<Vec<ChangedPath>>);

impl Listing {
    /// Each time that git lists the index, `other_work` is done meanwhile.
    pub fn of(
        repo: &Repo,
        parents: &[ObjectId],
        target: &Target,
        other_work: &mut dyn FnMut(),
    ) -> Result<Self> {
        let against = |base: &ObjectId| match target {
            Target::Index => raw::staged_beside(repo, base, other_work),
            Target::WorkTree => raw::in_work_tree(repo, base),
            Target::Tree(tree) => raw::between(repo, base, tree),
        };
        let bases = if parents.is_empty() { &[diff::empty_tree(repo)?] } else { parents };
        Ok(Self::new(bases.iter().map(against).collect::<Result<_>>()?))
    }

    /// The listing of each commit, in one process.
    pub fn of_commits(repo: &Repo, commits: &[Commit]) -> Result<Vec<Self>> {
        let sides = |commit: &Commit| commit.parents.len().max(1);
        let pairs = commits.iter().flat_map(|commit| {
            (0..sides(commit)).map(move |side| (&commit.hash, commit.parents.get(side)))
        });
        let mut lists = raw::of_commits(repo, pairs)?.into_iter();
        Ok(commits.iter().map(|it| Self::new(lists.by_ref().take(sides(it)).collect())).collect())
    }

    /// A merge changes only the files that differ from all of its parents.
    fn new(mut sides: Vec<Vec<ChangedPath>>) -> Self {
        let mut counts: HashMap<RepoPath, usize> = HashMap::default();
        if sides.len() > 1 {
            sides.iter().flatten().for_each(|it| *counts.entry(it.path.clone()).or_default() += 1);
        }
        let all = sides.len();
        for side in &mut sides {
            side.retain(|change| {
                (all == 1 || counts[&change.path] == all)
                    && Uncounted::by_name(&change.path).is_none()
            });
        }
        Self(sides)
    }

    pub fn files(&self) -> &[ChangedPath] {
        self.0.first().map_or(&[], Vec::as_slice)
    }
}

type LooseBlobs<'a> = HashMap<&'a ObjectId, Vec<u8>>;

/// Reads files, with one git process that is started when it is first needed.
pub(crate) struct Reader<'a> {
    pub repo: &'a Repo,
    blobs: Option<SizedBlobs>,
    /// Whether to work out [`ChangedFile::old_style_hashes`].
    pub wants_old_style_hashes: bool,
}

impl<'a> Reader<'a> {
    pub fn new(repo: &'a Repo) -> Self {
        Self { repo, blobs: None, wants_old_style_hashes: false }
    }

    pub fn blobs(&mut self) -> Result<&mut SizedBlobs> {
        match &mut self.blobs {
            Some(blobs) => Ok(blobs),
            unopened => Ok(unopened.insert(SizedBlobs::open(self.repo)?)),
        }
    }

    /// Reads and compares the files. Those that `is_recorded` picks are read however many they are.
    pub fn read(
        &mut self,
        listing: &Listing,
        is_recorded: &dyn Fn(&ChangedPath) -> bool,
    ) -> Result<Vec<ChangedFile>> {
        let mut files = self.read_side(listing.files(), is_recorded)?;
        // In a merge, a line is new only if no parent has it.
        for side in listing.0.iter().skip(1) {
            let others = self.read_side(side, is_recorded)?;
            let others: HashMap<_, _> =
                others.iter().map(|it| (&it.change.path, &it.diff)).collect();
            for ChangedFile { change, diff, .. } in &mut files {
                let Some(other) = others.get(&change.path) else { continue };
                for (own, theirs) in diff.origins.iter_mut().zip(&other.origins) {
                    if *own == LineOrigin::New && *theirs != LineOrigin::New {
                        *own = LineOrigin::Unchanged(0);
                    }
                }
            }
        }
        Ok(files)
    }

    fn read_side(
        &mut self,
        changes: &[ChangedPath],
        is_recorded: &dyn Fn(&ChangedPath) -> bool,
    ) -> Result<Vec<ChangedFile>> {
        let loose = self.loose(changes);
        let sizes = self.sizes(changes, &loose)?;
        let mut allowance = MOST_UNRECORDED;
        let mut wanted = Vec::new();
        for (index, (change, [old, new])) in changes.iter().zip(sizes).enumerate() {
            if old.max(new) > LARGEST_FILE {
                trace!("ledger: {} is too large for its lines to be compared", change.path);
            } else if is_recorded(change) {
                wanted.push(index);
            } else if let Some(left) = allowance.checked_sub(old + new) {
                allowance = left;
                wanted.push(index);
            }
        }
        let unread = |change: &ChangedPath| ChangedFile {
            change: change.clone(),
            diff: FileDiff::default(),
            content: Content::TooLarge,
            old_style_hashes: Vec::new(),
        };
        let mut files: Vec<ChangedFile> = changes.iter().map(unread).collect();
        let mut versions = vec![Versions::default(); files.len()];
        let stored = wanted.iter().flat_map(|index| stored_blobs(&changes[*index]));
        let ids = Vec::from_iter(stored.filter(|id| !loose.contains_key(id)));
        let (root, wants_old_style_hashes) = (self.repo.root(), self.wants_old_style_hashes);
        let mut from_git =
            if ids.is_empty() { None } else { Some(self.blobs()?.read_in_turn(&ids)?) };
        for index in wanted {
            let ChangedPath { path, old, new, .. } = &changes[index];
            let mut content = |blob: &Option<ObjectId>| match blob {
                Some(id) if id.is_null() => Ok(read_from_disk(root, path)),
                Some(id) if loose.contains_key(id) => Ok(loose.get(id).cloned()),
                Some(_) => from_git.as_mut().and_then(Iterator::next).unwrap_or(Ok(None)),
                None => Ok(None),
            };
            let (old, new) = (content(old)?.unwrap_or_default(), content(new)?.unwrap_or_default());
            let found = Versions::of_contents(&old, &new);
            files[index].content = if found.is_some() { Content::Text } else { Content::Binary };
            if wants_old_style_hashes && found.is_some() {
                files[index].old_style_hashes = crate::version_1::hash_lines(&new);
            }
            versions[index] = found.unwrap_or_default();
        }
        files.iter_mut().zip(lines::compare(versions)).for_each(|(file, diff)| file.diff = diff);
        Ok(files)
    }

    /// All blobs of a small change, if none is packed and git has not been started yet; else none.
    fn loose<'c>(&self, changes: &'c [ChangedPath]) -> LooseBlobs<'c> {
        // Opening a file takes as long as inflating so many bytes.
        const PER_FILE: usize = 4 << 10;
        let mut left = if self.blobs.is_some() { 0 } else { MOST_LOOSE };
        let read = |id: &'c ObjectId| {
            left = left.checked_sub(PER_FILE)?;
            let content = self.repo.loose_blob(id, left)?;
            left = left.saturating_sub(content.len());
            Some((id, content))
        };
        changes.iter().flat_map(stored_blobs).map(read).collect::<Option<_>>().unwrap_or_default()
    }

    /// The old and the new size of each file. A blob that git has lost counts as too large.
    fn sizes(
        &mut self,
        changes: &[ChangedPath],
        loose: &LooseBlobs<'_>,
    ) -> Result<Vec<[usize; 2]>> {
        let stored = changes.iter().flat_map(stored_blobs);
        let ids = Vec::from_iter(stored.filter(|id| !loose.contains_key(id)));
        let found = if ids.is_empty() { Vec::new() } else { self.blobs()?.find(&ids)? };
        let mut found = found.into_iter().map(|it| it.map_or(LARGEST_FILE + 1, |(_, size)| size));
        let root = self.repo.root();
        let mut size = |change: &ChangedPath, blob: &Option<ObjectId>| match blob {
            Some(id) if id.is_null() => {
                let file = root.join(files::path_from_bytes(&change.path)).symlink_metadata();
                file.map_or(0, |file| usize::try_from(file.len()).unwrap_or(usize::MAX))
            }
            Some(id) => loose.get(id).map(Vec::len).or_else(|| found.next()).unwrap_or_default(),
            None => 0,
        };
        Ok(changes.iter().map(|it| [size(it, &it.old), size(it, &it.new)]).collect())
    }
}

fn stored_blobs(change: &ChangedPath) -> impl Iterator<Item = &ObjectId> {
    change.old.iter().chain(&change.new).filter(|id| !id.is_null())
}

/// A file of the work tree at `root`, as git would store it but for filters. Past
/// [`LARGEST_FILE`], only the start is read.
pub(crate) fn read_from_disk(root: &Path, path: &RepoPath) -> Option<Vec<u8>> {
    let file = root.join(files::path_from_bytes(path));
    match file.symlink_metadata().ok()? {
        link if link.is_symlink() => Some(files::path_to_bytes(&file.read_link().ok()?)),
        found if found.is_file() => files::read_bounded(&file, LARGEST_FILE).ok()?,
        _ => None,
    }
}

/// The id that a file of the work tree would get.
pub(crate) fn hash_on_disk(repo: &Repo, path: &RepoPath) -> Option<ObjectId> {
    let hash =
        repo.git(["hash-object", "--stdin-paths"]).input([path.quoted(), vec![b'\n']].concat());
    hash.line().and_then(|id| id.parse()).or_trace("hash a file")
}

/// A file's keys between two edges, so that the index of a line is its number.
pub(crate) fn with_edges(keys: &[LineKey]) -> Vec<LineKey> {
    [&[LineKey::EDGE], keys, &[LineKey::EDGE]].concat()
}

/// Those of `paths` that `.gitattributes` calls generated or vendored.
pub fn uncounted(repo: &Repo, paths: &[&RepoPath]) -> Result<HashSet<RepoPath>> {
    let dirs = paths.iter().flat_map(|path| path.parents()).chain([RepoPath::default()]);
    let has_attributes = |dir: RepoPath| {
        repo.root().join(files::path_from_bytes(&dir.join(".gitattributes"))).exists()
    };
    if !HashSet::<RepoPath>::from_iter(dirs).into_iter().any(has_attributes) {
        return Ok(HashSet::default());
    }
    let check = repo.git(["check-attr", "--stdin", "-z"]).args(UNCOUNTED_ATTRIBUTES);
    Ok(left_out(&check.input(bstr::join("\0", paths)).output()?))
}

/// The same by the `.gitattributes` that `commit` has.
pub fn uncounted_at(
    repo: &Repo,
    commit: &ObjectId,
    paths: &[&RepoPath],
) -> Result<HashSet<RepoPath>> {
    let paths = Vec::from_iter(paths.iter().map(|path| path.as_bytes()));
    Ok(left_out(&repo.attributes_at(commit, &UNCOUNTED_ATTRIBUTES, &paths)?))
}

/// Reads the output of `git check-attr -z`.
fn left_out(output: &[u8]) -> HashSet<RepoPath> {
    let fields: Vec<&[u8]> = output.split_str("\0").collect();
    let is_left_out = |[_, name, value]: &&[&[u8]; 3]| {
        Uncounted::by_attribute(name, value).is_some_and(|why| why != Uncounted::Binary)
    };
    fields.as_chunks().0.iter().filter(is_left_out).map(|[path, ..]| RepoPath::new(path)).collect()
}

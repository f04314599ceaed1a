//! Copies what is at risk into a snapshot.

use std::fs::{self, Metadata};

use aihook_core::{Context, Error, ObjectId, RepoPath, Result, sort, text};

use super::at_risk::{AtRisk, Need};
use super::conversion::{self, Conversion};
use super::disk::{self, Found};
use super::index::{self, Entry, Version};
use super::manifest::{Manifest, Saved, Submodule};
use super::stored::{MANIFEST, Snapshot, hash_files, stashes};
use super::{git, untracked};
use crate::{Repo, ScratchIndex, files};

const MEGABYTE: u64 = 1_000_000;

/// How much is copied at most.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    bytes: u64,
    files: usize,
}

impl Limit {
    /// For a restore, which a person waits for.
    pub const NONE: Self = Self { bytes: u64::MAX, files: usize::MAX };

    /// For an agent's hook. An agent that tires of waiting runs the command without a snapshot.
    pub const QUICK: Self = Self { bytes: 100 * MEGABYTE, files: 20_000 };

    /// For the files that git keeps too, and for guesses.
    const SPARE: Self = Self { bytes: 8 * MEGABYTE, files: 500 };

    /// Takes a file of `size` out of the allowance, if it fits.
    fn spend(&mut self, size: u64) -> bool {
        match (self.bytes.checked_sub(size), self.files.checked_sub(1)) {
            (Some(bytes), Some(files)) => {
                *self = Self { bytes, files };
                true
            }
            _ => false,
        }
    }
}

/// A file whose bytes git does not have.
struct FileCopy {
    path: RepoPath,
    metadata: Metadata,
    need: Need,
}

/// A snapshot that has been worked out, and for which nothing has been written.
struct Plan<'a> {
    at_risk: &'a AtRisk,
    manifest: Manifest,
    copies: Vec<FileCopy>,
    submodules: Vec<(&'a RepoPath, Plan<'a>)>,
}

impl AtRisk {
    /// Nothing yet, for a snapshot that must stay within `limit`.
    pub fn within(repo: &Repo, limit: Limit) -> Result<Self> {
        let mut at_risk = Self::new(repo)?;
        at_risk.most_paths = limit.files;
        Ok(at_risk)
    }

    /// Takes a snapshot. Nothing that the user sees changes.
    pub fn save(&self, reason: &str, limit: Limit) -> Result<Snapshot> {
        Plan::new(self, limit)?.write(reason)
    }

    /// Takes a snapshot if any of it is work that git would not give back.
    pub fn save_if_needed(&self, reason: &str, limit: Limit) -> Result<Option<Snapshot>> {
        let plan = Plan::new(self, limit)?;
        if plan.holds_work()? { plan.write(reason).map(Some) } else { Ok(None) }
    }
}

impl<'a> Plan<'a> {
    fn new(at_risk: &'a AtRisk, limit: Limit) -> Result<Self> {
        let plan = Self::read(at_risk)?;
        let required = plan.required();
        let mut allowance = limit;
        if required.iter().all(|(size, _)| allowance.spend(*size)) {
            return Ok(plan);
        }
        let total: u64 = required.iter().map(|(size, _)| size).sum();
        let (size, largest) = required.iter().max().cloned().unwrap_or_default();
        Err(Error::refused(format!(
            "{} MB in {} would be lost, and a snapshot takes at most {} MB in {}; \
             the largest is {largest} ({} MB)",
            total.div_ceil(MEGABYTE),
            text::plural(required.len(), "file"),
            limit.bytes / MEGABYTE,
            text::plural(limit.files, "file"),
            size.div_ceil(MEGABYTE),
        )))
    }

    /// The size and the path of each file that must be copied.
    fn required(&self) -> Vec<(u64, RepoPath)> {
        let own = self.copies.iter().filter(|copy| copy.need == Need::Always);
        let mut all: Vec<_> = own.map(|copy| (copy.metadata.len(), copy.path.clone())).collect();
        for (dir, submodule) in &self.submodules {
            all.extend(submodule.required().into_iter().map(|(size, path)| (size, dir.join(path))));
        }
        all
    }

    fn read(at_risk: &'a AtRisk) -> Result<Self> {
        let mut plan = Self {
            at_risk,
            manifest: Manifest::default(),
            copies: Vec::new(),
            submodules: Vec::new(),
        };
        let mut clean = Vec::new();
        for (path, &need) in &at_risk.paths {
            let saved = match disk::look(at_risk.repo.root(), path)? {
                _ if need == Need::IndexEntry => Saved::Unsaved,
                Found::Nothing | Found::Blocked(_) => Saved::Absent,
                Found::Directory(metadata) => Saved::Directory { mode: disk::mode(&metadata) },
                Found::File(metadata) => {
                    let is_clean = at_risk.status.clean(path).is_some();
                    let list = if is_clean { &mut clean } else { &mut plan.copies };
                    list.push(FileCopy { path: path.clone(), metadata, need });
                    Saved::Unsaved
                }
            };
            plan.manifest.paths.insert(path.clone(), saved);
        }
        plan.add_clean(clean)?;
        plan.drop_spare_copies();
        for (path, submodule) in &at_risk.submodules {
            plan.submodules.push((path, Self::read(submodule)?));
        }
        Ok(plan)
    }

    /// Files that git holds to be unchanged need a copy only if it could not give their bytes back.
    fn add_clean(&mut self, files: Vec<FileCopy>) -> Result<()> {
        let AtRisk { repo, status, .. } = self.at_risk;
        let regular = files.iter().filter(|file| file.metadata.is_file());
        let sizes = Vec::from_iter(regular.map(|file| (&file.path, file.metadata.len())));
        let converted = conversion::find(repo, status, &sizes)?;
        let doubtful = converted.iter().filter(|(_, how)| **how != Conversion::LargeFileStorage);
        let reproducible =
            conversion::reproducible(repo, &Vec::from_iter(doubtful.map(|(path, _)| path)))?;
        for file in files {
            let saved = match (converted.get(&file.path), status.clean(&file.path)) {
                (None, Some(staged)) => saved_as(&file.metadata, staged.id.clone()),
                (Some(how), _)
                    if *how == Conversion::LargeFileStorage
                        || reproducible.contains(&file.path) =>
                {
                    Saved::Checkout { mode: disk::mode(&file.metadata) }
                }
                _ => {
                    self.copies.push(file);
                    continue;
                }
            };
            self.manifest.paths.insert(file.path, saved);
        }
        Ok(())
    }

    /// Of the copies that the command can do without, keeps the smallest.
    fn drop_spare_copies(&mut self) {
        let root = self.at_risk.repo.root();
        sort::by_key(&mut self.copies, |copy| (std::cmp::Reverse(copy.need), copy.metadata.len()));
        let mut allowance = Limit::SPARE;
        self.copies.retain(|FileCopy { path, metadata, need }| {
            let is_readable =
                || metadata.is_symlink() || fs::File::open(disk::locate(root, path)).is_ok();
            *need == Need::Always || (is_readable() && allowance.spend(metadata.len()))
        });
    }

    fn holds_work(&self) -> Result<bool> {
        let AtRisk { repo, status, loses_staged_work, drops_stashes, .. } = self.at_risk;
        let undoes_deletion = |(path, saved): (&RepoPath, &Saved)| {
            *saved == Saved::Absent && status.dirty.contains(path)
        };
        for (_, submodule) in &self.submodules {
            if submodule.holds_work()? {
                return Ok(true);
            }
        }
        Ok(*loses_staged_work
            || !self.copies.is_empty()
            || self.manifest.paths.iter().any(undoes_deletion)
            || (*drops_stashes && !stashes(repo)?.is_empty()))
    }

    fn write(mut self, reason: &str) -> Result<Snapshot> {
        let AtRisk { repo, moves_head, drops_stashes, pops_stash, refs, .. } = self.at_risk;
        for (path, plan) in std::mem::take(&mut self.submodules) {
            let git_file = path.join(".git");
            let is_file = disk::locate(repo.root(), &git_file).is_file();
            let git_file = store_files(repo, if is_file { vec![git_file] } else { vec![] })?.pop();
            let snapshot = plan.write(reason).context(|| format!("in the submodule {path}"))?;
            let submodule = Submodule { snapshot: snapshot.commit, git_file };
            self.manifest.submodules.insert(path.clone(), submodule);
        }
        self.copy_files()?;
        self.list_the_rest()?;
        let files_tree = self.files_tree()?;
        let (index_tree, work_tree) = self.index_and_work_trees(&"0".repeat(files_tree.len()))?;
        let mut kept = Vec::new();
        for name in refs {
            kept.extend(repo.resolve(name)?.map(|tip| (name.clone(), tip)));
        }
        let snapshot = Snapshot {
            reason: text::one_line(reason),
            branch: repo.branch()?,
            head: repo.head()?,
            moves_head: *moves_head,
            kept,
            stashes: if *drops_stashes || *pops_stash { stashes(repo)? } else { Vec::new() },
            index_tree,
            work_tree,
            files_tree: Some(files_tree),
            ..Snapshot::default()
        };
        snapshot.store(repo)
    }

    fn copy_files(&mut self) -> Result<()> {
        let repo = &self.at_risk.repo;
        // Git hashes what a link leads to, so each link's target is put in a file for it.
        let targets = tempfile::tempdir().context(|| "cannot make a temporary directory")?;
        let mut sources = Vec::new();
        for (number, FileCopy { path, metadata, .. }) in self.copies.iter().enumerate() {
            if metadata.is_symlink() {
                let target = fs::read_link(disk::locate(repo.root(), path));
                let target = target.context(|| format!("cannot read the link {path}"))?;
                let file = targets.path().join(number.to_string());
                fs::write(&file, files::path_to_bytes(&target))?;
                sources.push(RepoPath::new(files::path_to_bytes(&file)));
            } else {
                sources.push(path.clone());
            }
        }
        for (copy, blob) in self.copies.iter().zip(store_files(repo, sources)?) {
            self.manifest.paths.insert(copy.path.clone(), saved_as(&copy.metadata, blob));
            if copy.need == Need::Guess {
                self.manifest.guesses.insert(copy.path.clone());
            }
        }
        Ok(())
    }

    /// Notes the index's flags and conflicts, and the uncommitted work that a restore must not touch.
    fn list_the_rest(&mut self) -> Result<()> {
        let AtRisk { repo, status, moves_head, .. } = self.at_risk;
        if *moves_head {
            for path in status.dirty.iter().cloned().chain(untracked::outermost(repo)?) {
                if path.stays_inside() {
                    self.manifest.paths.entry(path).or_insert(Saved::Unsaved);
                }
            }
        }
        for (path, entry) in &status.index {
            let conflicts = entry.versions.iter().filter(|version| version.stage > 0);
            let extra = Entry { versions: conflicts.cloned().collect(), ..*entry };
            if extra != Entry::default() && (*moves_head || self.manifest.paths.contains_key(path))
            {
                self.manifest.index_extras.insert(path.clone(), extra);
            }
        }
        Ok(())
    }

    fn files_tree(&self) -> Result<ObjectId> {
        let repo = &self.at_risk.repo;
        let manifest = git(repo, ["hash-object", "-w", "--stdin"]).input(self.manifest.to_bytes());
        let mut entries = format!("100644 blob {}\t{MANIFEST}\n", manifest.line()?);
        entries.extend(self.manifest.blobs().iter().map(|id| format!("100644 blob {id}\t{id}\n")));
        git(repo, ["mktree", "--missing"]).input(entries).id()
    }

    /// The index without its conflicts, and the same with the saved files laid over it.
    fn index_and_work_trees(&self, null_id: &str) -> Result<(ObjectId, ObjectId)> {
        let scratch = ScratchIndex::new(&self.at_risk.repo)?;
        let tree_with = |entries: Vec<(&RepoPath, Vec<Version>)>| {
            let entries = entries.iter().map(|(path, versions)| (*path, &versions[..]));
            index::set_versions(scratch.git(["update-index"]), null_id, entries)?;
            scratch.git(["write-tree", "--missing-ok"]).id()
        };
        let index = &self.at_risk.status.index;
        let unmerged = index.iter().filter(|(_, entry)| entry.merged().is_none());
        let index_tree = tree_with(unmerged.map(|(path, _)| (path, Vec::new())).collect())?;
        let mut overlay = Vec::new();
        for (path, saved) in &self.manifest.paths {
            let (mode, id) = match saved {
                Saved::File { mode, blob } if mode & 0o100 != 0 => ("100755", blob),
                Saved::File { blob, .. } => ("100644", blob),
                Saved::Link { blob } => ("120000", blob),
                Saved::Absent if self.at_risk.status.dirty.contains(path) => {
                    overlay.push((path, Vec::new()));
                    continue;
                }
                _ => continue,
            };
            overlay.push((path, vec![Version { mode: mode.into(), id: id.clone(), stage: 0 }]));
        }
        Ok((index_tree, tree_with(overlay)?))
    }
}

fn saved_as(metadata: &Metadata, blob: ObjectId) -> Saved {
    if metadata.is_symlink() {
        Saved::Link { blob }
    } else {
        Saved::File { mode: disk::mode(metadata), blob }
    }
}

fn store_files(repo: &Repo, paths: Vec<RepoPath>) -> Result<Vec<ObjectId>> {
    hash_files(git(repo, ["hash-object", "-w", "--no-filters"]), &paths)
}

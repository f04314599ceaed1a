//! Puts a snapshot back, after saving every byte that this changes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use aihook_core::{Context, Error, ObjectId, RepoPath, Result};

use super::at_risk::{AtRisk, Need};
use super::disk::{self, Found};
use super::index::{self, Entry, Index, Status, Version};
use super::manifest::{Manifest, Saved, Submodule};
use super::save::Limit;
use super::stored::hash_files;
use super::{Snapshot, changes, git, path_list};
use crate::{Blobs, Repo, ScratchIndex};

/// Goes back to `snapshot`. What was changed since then and not staged stays, unless it is in the way.
/// Returns the snapshot that undoes this.
pub fn restore(repo: &Repo, snapshot: &Snapshot) -> Result<Snapshot> {
    let mut at_risk = AtRisk::new(repo)?;
    let plan = Plan::new(&mut at_risk, snapshot.clone())?;
    let undo = at_risk.save(&format!("recover {}", snapshot.id), Limit::NONE)?;
    plan.apply().map_err(|error| {
        error.hint(format!("the state from before this try is saved: aihook recover {}", undo.id))
    })?;
    Ok(undo)
}

/// What a restore will write, in one repository and its submodules.
struct Plan {
    repo: Repo,
    snapshot: Snapshot,
    /// The index entries that change; none for one that goes.
    entries: BTreeMap<RepoPath, Option<Entry>>,
    /// What goes on disk.
    files: BTreeMap<RepoPath, Saved>,
    /// The version of each file that git checks out.
    checkouts: BTreeMap<RepoPath, Vec<Version>>,
    submodules: Vec<Plan>,
    /// Submodules that are no longer checked out.
    removed_submodules: Vec<(RepoPath, Submodule)>,
}

impl Plan {
    /// Works out what to write, and adds what that destroys to `at_risk`.
    fn new(at_risk: &mut AtRisk, snapshot: Snapshot) -> Result<Self> {
        let repo = at_risk.repo.clone();
        let manifest = snapshot.manifest(&repo)?;
        let mut plan = Self {
            repo,
            snapshot,
            entries: BTreeMap::new(),
            files: BTreeMap::new(),
            checkouts: BTreeMap::new(),
            submodules: Vec::new(),
            removed_submodules: Vec::new(),
        };
        if plan.snapshot.moves_head {
            plan.repo.require_no_operation()?;
            let branches = Vec::from_iter(plan.branches().into_keys());
            branches
                .iter()
                .try_for_each(|name| plan.repo.require_not_checked_out_elsewhere(name))?;
            at_risk.add_history(branches);
        }
        plan.choose_paths(&at_risk.status, &manifest)?;
        plan.require_blobs()?;
        plan.entries.keys().for_each(|path| at_risk.add_only(path, Need::IndexEntry));
        for (path, saved) in &plan.files {
            match (saved, disk::look(plan.repo.root(), path)?) {
                (Saved::Absent, Found::File(_)) => at_risk.add_only(path, Need::Always),
                (Saved::Absent, _) | (Saved::Directory { .. }, Found::Directory(_)) => {}
                _ => at_risk.add_path(path, Need::Always)?,
            }
        }
        for (path, saved) in manifest.submodules {
            match at_risk.checked_out_repository(&path)? {
                Some(submodule) => {
                    let snapshot = Snapshot::of_submodule(&submodule.repo, &saved.snapshot)?;
                    let inner = Self::new(submodule, snapshot);
                    plan.submodules.push(inner.context(|| format!("in the submodule {path}"))?);
                }
                None => {
                    at_risk.add_path(&path, Need::Always)?;
                    plan.removed_submodules.push((path, saved));
                }
            }
        }
        Ok(plan)
    }

    fn choose_paths(&mut self, now: &Status, manifest: &Manifest) -> Result<()> {
        let index = self.saved_index(&now.index, manifest)?;
        let old_work_tree = match self.snapshot.files_tree {
            None => Some(index::of_tree(&self.repo, &self.snapshot.work_tree)?),
            Some(_) => None,
        };
        let checked_out = old_work_tree.as_ref().unwrap_or(&index);
        let overwritten = self.overwritten_guesses(manifest)?;
        let mut paths: BTreeSet<&RepoPath> = manifest.paths.keys().collect();
        if self.snapshot.moves_head {
            let all = [&index, checked_out, &now.index].into_iter().flat_map(Index::keys);
            paths.extend(all.filter(|path| {
                let current = now.index.get(*path);
                index.get(*path) != current
                    || checked_out.get(*path).map(|it| &it.versions)
                        != current.map(|it| &it.versions)
            }));
        }
        for path in paths {
            if !path.stays_inside() {
                return Err(Error::failed(format!("the snapshot has a path outside: {path}")));
            }
            if index.get(path) != now.index.get(path) {
                self.entries.insert(path.clone(), index.get(path).cloned());
            }
            let is_in_unsaved_directory =
                || path.parents().any(|dir| manifest.paths.get(&dir) == Some(&Saved::Unsaved));
            let is_sparse = || {
                index.get(path).is_some_and(|entry| entry.skip_worktree)
                    && !now.dirty.contains(path)
            };
            let saved = match (manifest.paths.get(path), checked_out.get(path)) {
                (Some(Saved::Unsaved), _) => continue,
                // The guess was wrong if git has not taken the file over.
                (Some(_), _)
                    if manifest.guesses.contains(path)
                        && !now.index.contains_key(path)
                        && !overwritten.contains(path)
                        && !matches!(disk::look(self.repo.root(), path)?, Found::Nothing) =>
                {
                    continue;
                }
                (Some(saved), _) => saved.clone(),
                (None, Some(entry)) if entry.is_submodule() => Saved::Directory { mode: 0o755 },
                (None, Some(entry)) if is_sparse() || entry.merged().is_none() => continue,
                (None, Some(_)) => Saved::Checkout { mode: 0 },
                (None, None) if is_in_unsaved_directory() => continue,
                (None, None) => Saved::Absent,
            };
            if let (Saved::Checkout { .. }, Some(entry)) = (&saved, checked_out.get(path)) {
                self.checkouts.insert(path.clone(), entry.versions.clone());
            }
            self.files.insert(path.clone(), saved);
        }
        Ok(())
    }

    /// The guessed files that now hold a commit's version. `git restore --source` writes that
    /// without a trace in the index.
    fn overwritten_guesses(&self, manifest: &Manifest) -> Result<Vec<RepoPath>> {
        if self.snapshot.moves_head {
            return Ok(Vec::new());
        }
        let is_file = |path: &&RepoPath| disk::locate(self.repo.root(), path).is_file();
        let paths = Vec::from_iter(manifest.guesses.iter().filter(is_file).cloned());
        let ids = hash_files(git(&self.repo, ["hash-object"]), &paths)?;
        let mut changed = Vec::from_iter(paths.iter().zip(ids));
        changed.retain(|(path, id)| manifest.paths.get(*path).and_then(Saved::blob) != Some(id));
        if changed.is_empty() {
            return Ok(Vec::new());
        }
        let mut versions = changes::in_history(&self.repo, changed.iter().map(|(path, _)| *path))?;
        versions.retain(|it| changed.iter().any(|(path, id)| **path == it.path && *id == it.id));
        Ok(versions.into_iter().map(|version| version.path).collect())
    }

    fn saved_index(&self, now: &Index, manifest: &Manifest) -> Result<Index> {
        let mut index = index::of_tree(&self.repo, &self.snapshot.index_tree)?;
        // Version 1 has no flags, so the present ones stay.
        let flags = if self.snapshot.files_tree.is_some() { &manifest.index_extras } else { now };
        for (path, entry) in &mut index {
            if let Some(flagged) = flags.get(path) {
                entry.assume_unchanged = flagged.assume_unchanged;
                entry.skip_worktree = flagged.skip_worktree;
            }
        }
        for (path, extra) in &manifest.index_extras {
            index.entry(path.clone()).or_insert_with(|| extra.clone());
        }
        Ok(index)
    }

    /// Refuses before anything changes if the repository has lost a saved file.
    fn require_blobs(&self) -> Result<()> {
        let wanted: Vec<_> = self.files.iter().filter(|(_, it)| it.blob().is_some()).collect();
        let ids = wanted.iter().filter_map(|(_, saved)| saved.blob());
        let ids: String = ids.map(|id| format!("{id}\n")).collect();
        let types = git(&self.repo, ["cat-file", "--batch-check=%(objecttype)"]).input(ids);
        match wanted.iter().zip(types.lines()?).find(|(_, kind)| kind != "blob") {
            Some(((path, _), _)) => Err(Error::failed(format!(
                "the snapshot {} is damaged: the repository has lost its copy of {path}",
                self.snapshot.id
            ))),
            None => Ok(()),
        }
    }

    /// The local branches that go back, each with its commit. A branch yet to be born has none.
    fn branches(&self) -> BTreeMap<String, Option<ObjectId>> {
        let Snapshot { branch, head, kept, .. } = &self.snapshot;
        let others = kept.iter().filter(|(name, _)| name.starts_with("refs/heads/"));
        let own = branch.iter().map(|branch| (format!("refs/heads/{branch}"), head.clone()));
        others.map(|(name, tip)| (name.clone(), Some(tip.clone()))).chain(own).collect()
    }

    fn apply(self) -> Result<()> {
        let null_id = "0".repeat(self.snapshot.commit.len());
        // The index comes first: if another git holds its lock, nothing has changed.
        let entries = self.entries.iter().map(|(path, entry)| {
            (path, entry.as_ref().map_or(&[][..], |entry| &entry.versions[..]))
        });
        index::set_versions(git(&self.repo, ["update-index"]), &null_id, entries)?;
        self.write_files(&null_id)?;
        git(&self.repo, ["update-index", "-q", "--unmerged", "--refresh"]).run()?;
        let mut flagged = Vec::new();
        for (path, entry) in &self.entries {
            let Some(entry) = entry else { continue };
            // Git takes an intent to add only for a file that is there.
            if !entry.intent_to_add || matches!(disk::look(self.repo.root(), path)?, Found::File(_))
            {
                flagged.push((path, entry));
            }
        }
        index::set_flags(&self.repo, &flagged)?;
        // Version 1 does not say which files a sparse checkout left out.
        if self.snapshot.files_tree.is_none() && self.repo.config()?.is_on("core.sparseCheckout") {
            git(&self.repo, ["sparse-checkout", "reapply"]).run()?;
        }
        if self.snapshot.moves_head {
            self.move_refs()?;
        }
        self.store_stashes()?;
        for (path, saved) in &self.removed_submodules {
            self.attach(path, saved)
                .context(|| format!("cannot bring back the submodule {path}"))?;
        }
        self.submodules.into_iter().try_for_each(Self::apply)
    }

    fn write_files(&self, null_id: &str) -> Result<()> {
        let root = self.repo.root();
        for (path, _) in self.files.iter().filter(|(_, saved)| **saved == Saved::Absent) {
            disk::remove_file(root, path)?;
        }
        let mut blobs = Blobs::open(&self.repo)?;
        let mut read = |blob: &ObjectId| {
            blobs.read(blob)?.ok_or_else(|| Error::failed(format!("the blob {blob} is missing")))
        };
        let mut modes = Vec::new();
        for (path, saved) in &self.files {
            let written = match saved {
                Saved::File { mode, blob } => {
                    let bytes = read(blob)?;
                    disk::write_file(&disk::make_room(root, path)?, &bytes, *mode)
                }
                Saved::Link { blob } => {
                    let target = read(blob)?;
                    disk::write_link(&disk::make_room(root, path)?, &target)
                }
                Saved::Directory { mode }
                    if !matches!(disk::look(root, path)?, Found::Directory(_)) =>
                {
                    modes.push((path, *mode));
                    fs::create_dir(disk::make_room(root, path)?)
                }
                Saved::Checkout { mode } => {
                    modes.extend(if *mode == 0 { None } else { Some((path, *mode)) });
                    disk::make_room(root, path).map(drop)?;
                    Ok(())
                }
                Saved::Directory { .. } | Saved::Absent | Saved::Unsaved => Ok(()),
            };
            written.context(|| format!("cannot write {path}"))?;
        }
        self.check_out(null_id)?;
        // A directory that is closed to writing gets its mode after its content.
        for (path, mode) in modes.into_iter().rev() {
            let place = disk::locate(root, path);
            if !place.is_symlink() {
                disk::set_mode(&place, mode)
                    .context(|| format!("cannot set the mode of {path}"))?;
            }
        }
        Ok(())
    }

    fn check_out(&self, null_id: &str) -> Result<()> {
        let scratch = ScratchIndex::new(&self.repo)?;
        let versions = self.checkouts.iter().map(|(path, versions)| (path, &versions[..]));
        index::set_versions(scratch.git(["update-index"]), null_id, versions)?;
        // The attributes come first, as they say how the other files are converted.
        let (attributes, others): (Vec<_>, Vec<_>) =
            self.checkouts.keys().partition(|path| path.file_name() == b".gitattributes");
        for paths in [attributes, others].into_iter().filter(|paths| !paths.is_empty()) {
            let checkout = scratch.git(["checkout-index", "--force", "-z", "--stdin"]);
            checkout.input(path_list(paths)).output()?;
        }
        Ok(())
    }

    fn move_refs(&self) -> Result<()> {
        let update = || git(&self.repo, ["update-ref", "--no-deref", "-m", "aihook recover"]);
        for (name, tip) in self.branches() {
            match tip {
                Some(tip) => update().arg(name).arg(tip).output()?,
                None => update().args(["-d", &name]).output()?,
            };
        }
        let command = match &self.snapshot.branch {
            Some(branch) => git(&self.repo, ["symbolic-ref", "-m", "aihook recover", "HEAD"])
                .arg(format!("refs/heads/{branch}")),
            None => update().arg("HEAD").args(&self.snapshot.head),
        };
        command.output().map(drop)
    }

    /// Puts dropped stashes back on the list.
    fn store_stashes(&self) -> Result<()> {
        for stash in self.snapshot.dropped_stashes(&self.repo)?.into_iter().rev() {
            let subject = self.repo.commit(stash)?.subject();
            git(&self.repo, ["stash", "store", "--message", &subject, stash]).output()?;
        }
        Ok(())
    }

    /// Checks a submodule out again. Its repository outlives its directory, under `.git/modules`.
    fn attach(&self, path: &RepoPath, saved: &Submodule) -> Result<()> {
        let gone = || Error::failed("its repository is gone");
        let link = Blobs::open(&self.repo)?.read(saved.git_file.as_ref().ok_or_else(gone)?)?;
        let root = disk::locate(self.repo.root(), path);
        if !matches!(disk::look(self.repo.root(), path)?, Found::Directory(_)) {
            fs::create_dir(disk::make_room(self.repo.root(), path)?)?;
        }
        disk::write_file(&root.join(".git"), &link.ok_or_else(gone)?, 0o644)?;
        let submodule = Repo::discover(&root).inspect_err(|_| {
            fs::remove_file(root.join(".git")).ok();
        })?;
        let snapshot = Snapshot::of_submodule(&submodule, &saved.snapshot)?;
        Self::new(&mut AtRisk::new(&submodule)?, snapshot)?.apply()
    }
}

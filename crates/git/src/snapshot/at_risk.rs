//! Works out which paths a command can change.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use aihook_core::{Error, ObjectId, RepoPath, Result, sort};
use foldhash::HashSet;

use super::changes::{self, Changed};
use super::conversion::{self, Conversion};
use super::disk::{self, Found};
use super::index::{GITLINK, Status};
use super::{Effect, LocalChanges, Pathspec, Source, Update, records, untracked};
use crate::{Repo, diff, files};

/// How much a path needs saving, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    /// Only its index entry changes.
    IndexEntry,
    /// Nothing shows that it will change, but a commit that is not here yet could change it.
    Guess,
    /// It changes, but git keeps it in a stash.
    IfSmall,
    /// Without a copy, the command must not run.
    Always,
}

/// What one or more commands can change in a work tree and its submodules.
#[derive(Debug)]
pub struct AtRisk {
    pub(super) repo: Repo,
    pub(super) status: Status,
    pub(super) paths: BTreeMap<RepoPath, Need>,
    pub(super) submodules: BTreeMap<RepoPath, AtRisk>,
    pub(super) moves_head: bool,
    pub(super) drops_stashes: bool,
    pub(super) pops_stash: bool,
    pub(super) refs: BTreeSet<String>,
    /// Whether a staged version that is nowhere else leaves the index.
    pub(super) loses_staged_work: bool,
    /// The paths that the effects so far may have made tracked, or untracked.
    retracked: BTreeSet<RepoPath>,
    /// The paths that the effects so far may have renamed. Any later path can stand for them.
    renamed: Vec<RepoPath>,
    /// The trees that the effects so far have taken files from. None stands for the index.
    sources: HashSet<Option<ObjectId>>,
    /// A walk through a directory stops after this many paths.
    pub(super) most_paths: usize,
}

impl AtRisk {
    /// Nothing yet.
    pub fn new(repo: &Repo) -> Result<Self> {
        Ok(Self {
            repo: repo.clone(),
            status: Status::read(repo)?,
            paths: BTreeMap::new(),
            submodules: BTreeMap::new(),
            moves_head: false,
            drops_stashes: false,
            pops_stash: false,
            refs: BTreeSet::new(),
            loses_staged_work: false,
            retracked: BTreeSet::new(),
            renamed: Vec::new(),
            sources: HashSet::default(),
            most_paths: usize::MAX,
        })
    }

    /// Adds HEAD and the whole index, and those of the full ref names `refs` that exist.
    pub fn add_history(&mut self, refs: impl IntoIterator<Item = String>) {
        self.moves_head = true;
        self.refs.extend(refs);
    }

    /// Adds what `effects` can change when they happen in this order.
    pub fn add(&mut self, effects: &[Effect]) -> Result<()> {
        self.pops_stash |= effects.contains(&Effect::PopStash);
        let mut after_pop = effects.iter().skip_while(|effect| **effect != Effect::PopStash);
        self.drops_stashes |=
            effects.contains(&Effect::DropStash) || after_pop.any(Effect::discards);
        let count = effects.iter().rposition(Effect::can_destroy).map_or(0, |last| last + 1);
        effects[..count].iter().try_for_each(|effect| self.add_effect(effect))
    }

    /// The part for `repo`, if that is this repository or a submodule of it at any depth.
    pub fn part_for(&mut self, repo: &Repo) -> Result<Option<&mut Self>> {
        if repo.git_dir() == self.repo.git_dir() {
            return Ok(Some(self));
        }
        let Some(inside) = self.repo.inside(repo.root()) else { return Ok(None) };
        let path = RepoPath::new(files::path_to_bytes(&inside));
        let holder = path.parents().chain([path.clone()]).find(|at| self.status.is_submodule(at));
        match holder.map(|holder| self.submodule(&holder)).transpose()?.flatten() {
            Some(submodule) => submodule.part_for(repo),
            None => Ok(None),
        }
    }

    fn add_effect(&mut self, effect: &Effect) -> Result<()> {
        match effect {
            Effect::Update(update) => self.update(update)?,
            Effect::Unstage { source, paths, moves_head } => {
                self.unstage(source, paths, *moves_head)?;
            }
            Effect::Track { paths, with_ignored } => {
                self.retracked.extend(untracked::files(&self.repo, paths, *with_ignored)?);
            }
            Effect::Rename(paths) => self.renamed.extend(self.tracked(paths)?),
            Effect::Clean { paths, options, local_changes } => {
                self.clean(paths, options, *local_changes)?;
            }
            Effect::UpdateSubmodules(paths, local_changes) => {
                for path in self.tracked(paths)? {
                    self.update_submodule(&path, self.staged_commit(&path), *local_changes)?;
                }
            }
            Effect::RemoveSubmodules(paths) => {
                for path in self.tracked(paths)? {
                    if self.status.is_submodule(&path) {
                        self.add_path(&path, Need::Always)?;
                    }
                }
            }
            Effect::RemoveWorkTree => {
                self.moves_head = true;
                let inside = disk::children(self.repo.root(), &RepoPath::default())?;
                for path in inside.iter().filter(|path| path.file_name() != b".git") {
                    self.add_path(path, Need::Always)?;
                }
            }
            Effect::Autostash { is_asked } => {
                let config = self.repo.config()?;
                if *is_asked || Effect::AUTOSTASH_KEYS.iter().any(|key| config.is_on(key)) {
                    let head = Source::Revision("HEAD".to_owned());
                    self.update(&Update::checkout(head, LocalChanges::Stashed))?;
                }
            }
            Effect::DropStash | Effect::PopStash => {}
        }
        Ok(())
    }

    fn update(&mut self, update: &Update) -> Result<()> {
        let Update { source, paths, local_changes, .. } = update;
        let Some(changed) = self.changed(source, paths, *local_changes)? else { return Ok(()) };
        self.moves_head |= update.moves_head;
        let recurses = match update.recurses {
            Some(recurses) => recurses,
            None => self.has_submodules() && self.repo.config()?.is_on("submodule.recurse"),
        };
        for Changed { path, mode, id } in &changed {
            let is_gone = mode.bytes().all(|digit| digit == b'0');
            if mode == GITLINK && recurses {
                self.update_submodule(path, Some(id.clone()), *local_changes)?;
            }
            // Git leaves a submodule's directory alone unless something else must go there.
            let stays = (mode == GITLINK && disk::locate(self.repo.root(), path).is_dir())
                || (is_gone && !recurses && self.status.is_submodule(path));
            self.add_path(path, if stays { Need::IndexEntry } else { Need::Always })?;
        }
        if *local_changes != LocalChanges::Kept {
            let tracked = self.tracked(paths)?;
            let dirty = tracked.iter().filter(|path| self.status.dirty.contains(*path));
            let retracked = self.retracked_in(paths)?;
            let reached = dirty.chain(&retracked).cloned().collect();
            self.add_local_changes(reached, *local_changes)?;
            if recurses {
                for path in &tracked {
                    self.update_submodule(path, self.staged_commit(path), *local_changes)?;
                }
            }
            let overwritten = changed.iter().map(|it| &it.path).chain(&retracked);
            self.loses_staged_work |= changes::any_staged(&self.repo, overwritten)?;
        }
        if *source == Source::Unknown {
            self.add_unknown_changes(paths, *local_changes, recurses)?;
        }
        Ok(())
    }

    /// The paths under `paths` that `source` differs in; none if there is no such source.
    fn changed(
        &mut self,
        source: &Source,
        paths: &Pathspec,
        local_changes: LocalChanges,
    ) -> Result<Option<Vec<Changed>>> {
        let tree = match source {
            Source::Index => {
                self.sources.insert(None);
                return Ok(Some(Vec::new()));
            }
            Source::Commits(revisions) => {
                return changes::of_commits(&self.repo, revisions).map(Some);
            }
            Source::Unknown => changes::head_tree(&self.repo)?,
            Source::Empty => diff::empty_tree(&self.repo)?,
            Source::Revision(name) => match changes::find_tree(&self.repo, name)? {
                Some(tree) => tree,
                None => return Ok(None),
            },
        };
        // Only a command that overwrites local changes brings the index in line with the tree.
        let changed = match local_changes {
            LocalChanges::Kept => changes::from_head(&self.repo, &tree, paths)?,
            _ => changes::from_index(&self.repo, &tree, paths)?,
        };
        self.sources.insert(Some(tree));
        Ok(Some(changed))
    }

    fn unstage(&mut self, source: &Source, paths: &Pathspec, moves_head: bool) -> Result<()> {
        let Some(changed) = self.changed(source, paths, LocalChanges::Discarded)? else {
            return Ok(());
        };
        self.moves_head |= moves_head;
        // A staged version that the file still holds is not lost.
        let paths = || changed.iter().map(|changed| &changed.path);
        let only_staged = paths().filter(|path| self.status.dirty.contains(*path));
        self.loses_staged_work |= changes::any_staged(&self.repo, only_staged)?;
        for path in paths() {
            self.retracked.insert(path.clone());
            self.add_path(path, Need::IndexEntry)?;
        }
        Ok(())
    }

    fn clean(&mut self, paths: &Pathspec, options: &[String], local: LocalChanges) -> Result<()> {
        let mut reached = untracked::cleaned(&self.repo, paths, options)?;
        let retracked = self.retracked_in(paths)?;
        self.loses_staged_work |= changes::any_staged(&self.repo, retracked.iter())?;
        reached.extend(retracked);
        let is_rules = |path: &&RepoPath| path.file_name() == b".gitignore";
        let changing: BTreeSet<RepoPath> =
            sort::collect(self.paths.keys().filter(is_rules).cloned());
        if !changing.is_empty() {
            self.sources.insert(None);
            for tree in &self.sources {
                let tree = tree.as_ref();
                reached.extend(untracked::no_longer_ignored(&self.repo, paths, &changing, tree)?);
            }
        }
        self.add_local_changes(reached, local)
    }

    /// Adds paths whose uncommitted content a command stashes or discards.
    fn add_local_changes(&mut self, paths: Vec<RepoPath>, local: LocalChanges) -> Result<()> {
        if local == LocalChanges::Discarded || self.drops_stashes {
            return paths.iter().try_for_each(|path| self.add_path(path, Need::Always));
        }
        paths.iter().try_for_each(|path| self.add_path(path, Need::IfSmall))?;
        // A stash holds only what a filter lets through.
        let stashed = self.paths.iter().filter(|(_, need)| **need == Need::IfSmall);
        let stashed = Vec::from_iter(stashed.map(|(path, _)| path));
        for (path, conversion) in conversion::by_attributes(&self.repo, &stashed)? {
            if conversion == Conversion::Filter {
                self.add_path(&path, Need::Always)?;
            }
        }
        Ok(())
    }

    /// Adds what a commit that is not known yet could overwrite, and that git would not give back.
    fn add_unknown_changes(
        &mut self,
        paths: &Pathspec,
        local_changes: LocalChanges,
        recurses: bool,
    ) -> Result<()> {
        let tracked = self.tracked(paths)?;
        let mut clean = Vec::new();
        for path in tracked.iter().filter(|path| self.status.clean(path).is_some()) {
            let found = disk::locate(self.repo.root(), path).symlink_metadata();
            if let Some(file) = found.ok().filter(std::fs::Metadata::is_file) {
                clean.push((path, file.len()));
            }
        }
        for (path, conversion) in conversion::find(&self.repo, &self.status, &clean)? {
            match conversion {
                Conversion::Filter => self.add_path(&path, Need::Always)?,
                // Under `core.autocrlf`, every text file is converted, and converted back.
                Conversion::LineEnds if !self.repo.config()?.is_on("core.autocrlf") => {
                    self.add_path(&path, Need::Guess)?;
                }
                _ => {}
            }
        }
        for path in untracked::ignored_outside_large_directories(&self.repo)? {
            self.add_path(&path, Need::Guess)?;
        }
        // A file that was only touched, or whose edit a filter strips, does not stop a merge.
        let dirty = tracked.iter().filter(|path| self.status.dirty.contains(*path));
        self.add_local_changes(dirty.cloned().collect(), LocalChanges::Stashed)?;
        if local_changes == LocalChanges::Discarded {
            self.add_local_changes(untracked::files(&self.repo, paths, false)?, local_changes)?;
        }
        for path in tracked.iter().filter(|_| recurses) {
            self.update_submodule(path, None, local_changes)?;
        }
        Ok(())
    }

    /// The commit that the index has for the submodule at `path`.
    fn staged_commit(&self, path: &RepoPath) -> Option<ObjectId> {
        Some(self.status.index.get(path)?.merged()?.id.clone())
    }

    /// Adds the checkout of `commit`, or of an unknown one, in the submodule at `path`, if there is one.
    fn update_submodule(
        &mut self,
        path: &RepoPath,
        commit: Option<ObjectId>,
        local_changes: LocalChanges,
    ) -> Result<()> {
        // An earlier effect may have changed which commit the index has.
        let may_have_moved = self.paths.contains_key(path);
        let Some(submodule) = self.submodule(path)? else { return Ok(()) };
        let commit = commit.map(|id| submodule.repo.resolve(&id)).transpose()?.flatten();
        let is_unknown = may_have_moved || commit.is_none();
        let sources =
            [commit.map(|id| Source::Revision(id.into())), is_unknown.then_some(Source::Unknown)];
        for source in sources.into_iter().flatten() {
            let checkout = Update::checkout(source, local_changes);
            submodule.update(&Update { recurses: Some(true), ..checkout })?;
        }
        Ok(())
    }

    /// The part for the submodule at `path`, if one is checked out there.
    fn submodule(&mut self, path: &RepoPath) -> Result<Option<&mut Self>> {
        if self.status.is_submodule(path) { self.checked_out_repository(path) } else { Ok(None) }
    }

    /// The part for the repository whose work tree is at `path`, if there is one.
    pub(super) fn checked_out_repository(&mut self, path: &RepoPath) -> Result<Option<&mut Self>> {
        let root = disk::locate(self.repo.root(), path);
        let is_directory = matches!(disk::look(self.repo.root(), path)?, Found::Directory(_));
        if !is_directory || !root.join(".git").exists() {
            return Ok(None);
        }
        Ok(Some(match self.submodules.entry(path.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let fresh = Self::new(&Repo::discover(&root)?)?;
                place.insert(Self { most_paths: self.most_paths, ..fresh })
            }
        }))
    }

    /// Adds a path that will be written or deleted, with whatever must make way for it.
    pub(super) fn add_path(&mut self, start: &RepoPath, need: Need) -> Result<()> {
        let mut pending = vec![start.clone()];
        while let Some(path) = pending.pop() {
            if self.paths.get(&path).is_some_and(|known| *known >= need) {
                continue;
            }
            if !path.stays_inside() {
                let holder = path.parents().next_back().unwrap_or_default();
                return Err(Error::refused(format!(
                    "{holder} is a repository of its own, which a snapshot cannot hold"
                )));
            }
            let is_tracked = self.status.index.contains_key(&path);
            if need == Need::IndexEntry {
                self.paths.insert(path, need);
                continue;
            }
            match disk::look(self.repo.root(), &path)? {
                Found::Blocked(parent) => pending.push(parent),
                Found::Directory(_) => match self.submodule(&path)? {
                    Some(submodule) if submodule.repo.root().join(".git").is_file() => {
                        submodule.add(&[Effect::RemoveWorkTree])?;
                        // `git rm` takes the submodule out of this file too.
                        pending.push(RepoPath::new(".gitmodules"));
                    }
                    _ => pending.extend(disk::children(self.repo.root(), &path)?),
                },
                Found::File(_) | Found::Nothing => {}
            }
            self.paths.insert(path, need);
            if !is_tracked && need == Need::Always {
                self.most_paths = self.most_paths.checked_sub(1).ok_or_else(|| {
                    Error::refused(format!("{start} holds more files than a snapshot takes"))
                })?;
            }
        }
        Ok(())
    }

    /// Adds one path, and nothing that is inside it or blocks it.
    pub(super) fn add_only(&mut self, path: &RepoPath, need: Need) {
        let known = self.paths.entry(path.clone()).or_insert(need);
        *known = need.max(*known);
    }

    fn has_submodules(&self) -> bool {
        self.status.index.values().any(|entry| entry.is_submodule())
    }

    /// The paths in the index that match.
    fn tracked(&self, paths: &Pathspec) -> Result<Vec<RepoPath>> {
        if *paths == Pathspec::default() {
            return Ok(self.status.index.keys().cloned().collect());
        }
        // A pattern that git rejects stops the command too.
        let output = paths.git(&self.repo, &["ls-files", "--full-name", "-z"]).run()?;
        Ok(records(&output.stdout).map(RepoPath::new).collect())
    }

    /// The paths that earlier effects may have brought within reach of `paths`.
    fn retracked_in(&self, paths: &Pathspec) -> Result<Vec<RepoPath>> {
        if self.retracked.is_empty() || *paths == Pathspec::default() {
            return Ok(self.retracked.iter().chain(&self.renamed).cloned().collect());
        }
        let mut matching = self.tracked(paths)?;
        matching.extend(untracked::files(&self.repo, paths, true)?);
        matching.retain(|path| self.retracked.contains(path));
        matching.extend(self.renamed.iter().cloned());
        Ok(matching)
    }
}

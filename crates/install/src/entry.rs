//! Adds aihook's entry to a file that belongs to somebody else, and takes it out again.

use std::path::{Path, PathBuf};

use aihook_core::{Error, Result};
use aihook_git::{Repo, files};
use bstr::ByteSlice;

use crate::content::{Unfit, past_bom, peek, read};
use crate::paths::{in_project, shown};
use crate::plan::{Mode, Plan, Step};
use crate::program::NAME;
use crate::record::{Origin, Record};

/// The part of a file that runs aihook. Empty content stands for a file that does not exist.
pub(crate) trait Entry {
    /// The content with an up-to-date entry, and the same bytes if it has one.
    fn add(&self, content: &[u8]) -> Result<Vec<u8>, Unfit>;

    /// The content without the entry, and nothing if nothing else is in it.
    fn remove(&self, content: &[u8]) -> Result<Vec<u8>, Unfit>;

    /// The permissions of a new file.
    fn mode(&self) -> Mode {
        Mode::Plain
    }
}

/// A plan in the making, with the record that goes with it.
pub(crate) struct Editor<'a> {
    pub(crate) repo: &'a Repo,
    pub(crate) plan: Plan,
    pub(crate) record: Record,
    stored: Record,
    /// Whether removal also takes out what came with the project.
    thorough: bool,
}

impl<'a> Editor<'a> {
    pub(crate) fn new(repo: &'a Repo, thorough: bool) -> Result<Self> {
        let stored = Record::load(repo)?;
        Ok(Self { repo, plan: Plan::default(), record: stored.clone(), stored, thorough })
    }

    pub(crate) fn finish(mut self) -> Result<Plan> {
        for step in self.record.save(self.repo, &self.stored)? {
            self.plan.quietly(step);
        }
        Ok(self.plan)
    }

    pub(crate) fn announce(&mut self, step: Step) {
        self.plan.announce(self.repo, step);
    }

    pub(crate) fn shown(&self, path: &Path) -> String {
        shown(self.repo, path)
    }

    /// Plans to add `entry` to the file. The inner error is for content that cannot be edited.
    pub(crate) fn try_add(&mut self, path: &Path, entry: &dyn Entry) -> Result<Result<(), Unfit>> {
        let path = self.resolve(path)?;
        let old = read(&path)?;
        let before = old.as_deref().unwrap_or_default();
        let after = match past_bom(before, |text| entry.add(text)) {
            Ok(after) => after,
            Err(unfit) => return Ok(Err(unfit)),
        };
        if holds_entry(entry, before) {
            self.note_origin(&path, Origin::Inherited);
        } else if after != before && in_project(self.repo, &path) {
            let leaves = past_bom(&after, |text| entry.remove(text)).unwrap_or_default();
            self.record.files.insert(self.shown(&path), origin(old.as_deref(), leaves));
        }
        if after != before {
            let mode = if old.is_some() { Mode::Plain } else { entry.mode() };
            self.announce(Step::Write { path, bytes: after, mode });
        }
        Ok(Ok(()))
    }

    /// Plans to add `entry` to the file, which has to be fit for it.
    pub(crate) fn add(&mut self, path: &Path, entry: &dyn Entry) -> Result<()> {
        self.try_add(path, entry)?.map_err(|unfit| self.unfit(path, &unfit))
    }

    /// Plans to take `entry` out of the file, if it is there and ours to take.
    pub(crate) fn remove(&mut self, path: &Path, entry: &dyn Entry) -> Result<()> {
        let before = peek(path);
        if !before.contains_str(NAME) {
            self.record.files.remove(&self.shown(path));
            return Ok(());
        }
        let path = self.resolve(path)?;
        let after = past_bom(&before, |text| entry.remove(text));
        let after = after.map_err(|unfit| self.unfit(&path, &unfit))?;
        if after == before || self.stays(&path) {
            return Ok(());
        }
        let bytes = match self.record.files.remove(&self.shown(&path)) {
            Some(Origin::Reshaped { leaves, original }) if leaves.as_bytes() == after => {
                original.into_bytes()
            }
            _ if after.is_empty() => {
                self.delete(path);
                return Ok(());
            }
            _ => after,
        };
        self.announce(Step::Write { path, bytes, mode: Mode::Plain });
        Ok(())
    }

    /// Remembers how a project file came by its entry, unless that is known.
    pub(crate) fn note_origin(&mut self, path: &Path, origin: Origin) {
        if in_project(self.repo, path) {
            self.record.files.entry(self.shown(path)).or_insert(origin);
        }
    }

    /// Whether the file's entry came with the project and is to stay. If so, the user is told.
    pub(crate) fn stays(&mut self, path: &Path) -> bool {
        let name = self.shown(path);
        let stays = !self.thorough && self.record.files.get(&name) == Some(&Origin::Inherited);
        if stays {
            let message = format!("{name} ran aihook before it was installed here, and still does");
            self.plan.notes.push(crate::Note::new(message).hint("aihook uninstall --all"));
        }
        stays
    }

    /// Plans to delete a file, and the project directories that only it was in.
    fn delete(&mut self, path: PathBuf) {
        self.announce(Step::Remove(path.clone()));
        let inside = |dir: &&Path| in_project(self.repo, dir) && *dir != self.repo.root();
        for dir in path.ancestors().skip(1).take_while(inside) {
            self.plan.quietly(Step::RemoveIfEmpty(dir.to_owned()));
        }
    }

    /// Follows links, so that they stay links. A checkout's link may not lead out of it.
    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        let real = files::real_path(path);
        let dangling = real.is_symlink();
        if in_project(self.repo, path) && (dangling || !in_project(self.repo, &real)) {
            let name = self.shown(path);
            return Err(Error::failed(format!("{name} leads out of the project through a link"))
                .hint("aihook edits only this project's files: replace the link with a file"));
        }
        Ok(real)
    }

    fn unfit(&self, path: &Path, why: &str) -> Error {
        Error::failed(format!("{} {why}", self.shown(path)))
            .hint("nothing was changed; mend the file and run the command again")
    }
}

/// Whether `content` has the entry, in this version or another.
pub(crate) fn holds_entry(entry: &dyn Entry, content: &[u8]) -> bool {
    content.contains_str(NAME)
        && past_bom(content, |text| entry.remove(text)).is_ok_and(|rest| rest != content)
}

fn origin(old: Option<&[u8]>, leaves: Vec<u8>) -> Origin {
    let Some(old) = old.filter(|old| *old != leaves || old.is_empty()) else {
        return Origin::Added;
    };
    match (String::from_utf8(leaves), old.to_str()) {
        (Ok(leaves), Ok(original)) => Origin::Reshaped { leaves, original: original.to_owned() },
        _ => Origin::Added,
    }
}

//! What an install or an uninstall will do, gathered before any of it is done.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use aihook_core::{Context, Result};
use aihook_git::{Repo, files};
use serde::Serialize;

use crate::paths::{in_project, shown};
use crate::program::{CONFIG_KEY, Program};

/// The steps of an install or an uninstall, and what to tell the user about them.
#[derive(Debug, Default)]
pub struct Plan {
    steps: Vec<Step>,
    /// The files that change, in order. Empty when there is nothing to do.
    pub changes: Vec<Change>,
    /// What the user should know.
    pub notes: Vec<Note>,
    /// What aihook could not do safely, and the user has to.
    pub by_hand: Vec<Note>,
}

/// One file that a plan changes.
#[derive(Debug, Serialize)]
pub struct Change {
    /// What happens to the file.
    pub action: Verb,
    /// The file, relative to the work tree if it lies in it.
    pub path: String,
    /// Where a moved file goes.
    pub to: Option<String>,
    /// Whether the file belongs to the project, and so is for the user to commit.
    pub shared: bool,
}

/// What happens to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verb {
    /// It is new.
    Create,
    /// It gets other content.
    Update,
    /// It gets another place.
    Move,
    /// It is deleted.
    Remove,
}

/// A remark, and what to do about it.
#[derive(Debug, Serialize)]
pub struct Note {
    /// What is the matter.
    pub message: String,
    /// A command, or text to paste.
    pub hint: Option<String>,
}

impl Note {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

/// The permissions of a written file.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mode {
    /// Those of the file that it replaces, or the usual ones.
    Plain,
    /// Those of its directory, which follow `core.sharedRepository`.
    Executable,
    /// The owner's alone.
    Private,
}

#[derive(Debug)]
pub(crate) enum Step {
    Write { path: PathBuf, bytes: Vec<u8>, mode: Mode },
    Move { from: PathBuf, to: PathBuf },
    Link { path: PathBuf, target: PathBuf },
    Remove(PathBuf),
    RemoveIfEmpty(PathBuf),
    Record(Option<Program>),
}

impl Plan {
    /// Adds a step that the user hears of.
    pub(crate) fn announce(&mut self, repo: &Repo, step: Step) {
        let (action, path, to) = match &step {
            Step::Write { path, .. } if path.exists() && !self.vacates(path) => {
                (Verb::Update, path.clone(), None)
            }
            Step::Write { path, .. } | Step::Link { path, .. } => {
                (Verb::Create, path.clone(), None)
            }
            Step::Move { from, to } => (Verb::Move, from.clone(), Some(shown(repo, to))),
            Step::Remove(path) | Step::RemoveIfEmpty(path) => (Verb::Remove, path.clone(), None),
            Step::Record(_) => (Verb::Update, repo.common_dir().join("config"), None),
        };
        let shared = in_project(repo, &path);
        self.changes.push(Change { action, path: shown(repo, &path), to, shared });
        self.steps.push(step);
    }

    /// Adds a step of housekeeping.
    pub(crate) fn quietly(&mut self, step: Step) {
        self.steps.push(step);
    }

    /// Tells the user to commit, if the plan changes the project's files.
    pub(crate) fn remind_to_commit(&mut self) {
        if self.changes.iter().any(|change| change.shared) {
            let reminder =
                "commit the project's files to share them; without aihook they do nothing";
            self.notes.insert(0, Note::new(reminder));
        }
    }

    fn vacates(&self, path: &Path) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Move { from, .. } if from == path))
    }

    /// Carries the plan out. Each step is atomic, and a second run finishes an interrupted one.
    pub fn apply(&self, repo: &Repo) -> Result<()> {
        self.steps.iter().try_for_each(|step| step.apply(repo))
    }
}

impl Step {
    fn apply(&self, repo: &Repo) -> Result<()> {
        let (outcome, verb, path) = match self {
            Self::Write { path, bytes, mode } => return write(path, bytes, *mode),
            Self::Move { from, to } => {
                (make_parent(to).and_then(|_| fs::rename(from, to)), "move", from)
            }
            Self::Link { path, target } => (link(path, target), "create", path),
            Self::Remove(path) => (fs::remove_file(path), "remove", path),
            // A directory that holds anything else is meant to stay.
            Self::RemoveIfEmpty(path) => (fs::remove_dir(path).or(Ok(())), "remove", path),
            Self::Record(program) => return record(repo, program.as_ref()),
        };
        outcome.context(|| format!("cannot {verb} {}", shown(repo, path)))
    }
}

fn record(repo: &Repo, program: Option<&Program>) -> Result<()> {
    let git = repo.git(["config", "--local"]);
    match program {
        Some(program) => git
            .args(["--replace-all", CONFIG_KEY])
            .arg(files::path_from_bytes(&program.shell_path())),
        None => git.args(["--unset-all", CONFIG_KEY]),
    }
    .output()
    .map(drop)
}

fn make_parent(path: &Path) -> io::Result<&Path> {
    let parent = path.parent().ok_or(io::ErrorKind::InvalidInput)?;
    fs::create_dir_all(parent).map(|()| parent)
}

fn write(path: &Path, bytes: &[u8], mode: Mode) -> Result<()> {
    match mode {
        Mode::Executable => files::write_executable(path, bytes)?,
        Mode::Plain | Mode::Private => files::write_atomic(path, bytes)?,
    }
    set_mode(path, mode).context(|| format!("cannot set the permissions of {}", path.display()))
}

#[cfg(unix)]
fn set_mode(path: &Path, mode: Mode) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let bits = match mode {
        Mode::Plain => return Ok(()),
        Mode::Executable => make_parent(path)?.metadata()?.permissions().mode() & 0o775 | 0o700,
        Mode::Private => 0o600,
    };
    fs::set_permissions(path, fs::Permissions::from_mode(bits))
}

#[cfg(not(unix))]
fn set_mode(_path: &Path, _mode: Mode) -> io::Result<()> {
    Ok(())
}

#[cfg(unix)]
fn link(path: &Path, target: &Path) -> io::Result<()> {
    make_parent(path)?;
    std::os::unix::fs::symlink(target, path)
}

/// Links need a privilege on Windows, so a kept hook does without its neighbours there.
#[cfg(not(unix))]
fn link(_path: &Path, _target: &Path) -> io::Result<()> {
    Ok(())
}

//! Where `aihook-hook` is, and how the things that we install find it.

use std::env;
use std::path::{Path, PathBuf};

use aihook_core::{Context, Error, Result};
use aihook_git::{Repo, files};

/// The key in the repository's own config that holds the program's path.
pub(crate) const CONFIG_KEY: &str = "aihook.program";

/// A shell expression that prints the program's path, or fails in silence.
///
/// Tracked files may hold no local path, and a GUI's `PATH` is short, so they ask git's config.
pub(crate) const LOOKUP: &str =
    r#"$(command -v "$(git config aihook.program)" || command -v aihook-hook)"#;

/// Every entry that runs aihook holds this word.
pub(crate) const NAME: &str = "aihook-hook";

/// Whether a command is one that aihook wrote, in this version or another, and not the user.
pub(crate) fn is_generated(command: &str) -> bool {
    command.contains(CONFIG_KEY)
}

/// The `aihook-hook` executable that hooks will run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program(PathBuf);

impl Program {
    /// Finds the one that belongs with the running `aihook`, or else one on `PATH`.
    pub fn locate() -> Result<Self> {
        let file_name = format!("{NAME}{}", env::consts::EXE_SUFFIX);
        let running = env::current_exe().context(|| "cannot find the running program")?;
        let sibling = running.with_file_name(&file_name);
        let Ok(real) = sibling.canonicalize() else {
            return on_path(&file_name).next().map(Self).ok_or_else(|| {
                Error::failed(format!("{NAME} is neither beside {} nor on PATH", running.display()))
                    .hint("aihook is two programs: keep both in one directory")
            });
        };
        // A package manager's link on PATH outlives the versioned directory that it points into.
        let link = on_path(&file_name).find(|path| path.canonicalize().is_ok_and(|to| to == real));
        Ok(Self(link.unwrap_or(sibling)))
    }

    /// The one that an earlier install recorded, whether or not it still exists.
    pub(crate) fn recorded(repo: &Repo) -> Result<Option<Self>> {
        let printed = repo.git(["config", "--local", "-z", CONFIG_KEY]).run()?.stdout;
        Ok(printed.strip_suffix(b"\0").map(files::path_from_bytes).map(Self))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    /// The path as git's shell wants it: on Windows, with forward slashes.
    pub(crate) fn shell_path(&self) -> Vec<u8> {
        files::path_to_bytes(&self.0)
    }
}

/// Every file called `name` in an absolute directory of `PATH`.
pub(crate) fn on_path(name: &str) -> impl Iterator<Item = PathBuf> + use<> {
    let path = env::var_os("PATH").unwrap_or_default();
    let candidates: Vec<_> = env::split_paths(&path).map(|dir| dir.join(name)).collect();
    candidates.into_iter().filter(|file| file.is_absolute() && file.is_file())
}

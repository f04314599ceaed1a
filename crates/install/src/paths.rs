//! Whose a path is, and how it is shown.

use std::path::Path;

use aihook_git::{Repo, files};

/// Whether `path` is in the work tree and outside git's own directory.
pub(crate) fn in_project(repo: &Repo, path: &Path) -> bool {
    path.starts_with(repo.root()) && !path.starts_with(repo.common_dir())
}

/// A path as messages show it.
pub(crate) fn shown(repo: &Repo, path: &Path) -> String {
    let relative = path.strip_prefix(repo.root()).unwrap_or(path);
    String::from_utf8_lossy(&files::path_to_bytes(relative)).into_owned()
}

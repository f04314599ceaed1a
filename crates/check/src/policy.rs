//! Finds the policy that applies.

use std::path::{Path, PathBuf};

use aihook_core::policy::{POLICY_FILE, POLICY_LIMIT, Policy};
use aihook_core::{Error, Result};
use aihook_git::{Repo, files};

/// Where `init --local` keeps a policy, for a project that has none.
pub fn local_path(repo: &Repo) -> PathBuf {
    repo.common_dir().join("aiattrib.toml")
}

/// The file that [`load`] reads; none if the defaults apply.
pub fn path(repo: &Repo) -> Option<PathBuf> {
    let tracked = repo.work_tree().map(|root| root.join(POLICY_FILE));
    tracked.into_iter().chain([local_path(repo)]).find(|path| path.symlink_metadata().is_ok())
}

/// The work tree's policy, else the local one, else the defaults.
pub fn load(repo: &Repo) -> Result<Policy> {
    let Some(path) = path(repo) else {
        let bare_with_head = repo.work_tree().is_none() && repo.resolve("HEAD")?.is_some();
        return if bare_with_head { from_revision(repo, "HEAD") } else { Ok(Policy::default()) };
    };
    if path == local_path(repo) {
        return from_file(&path);
    }
    // An error quotes the file, so a checked-out link must not lead to one of the user's own.
    if path.is_symlink() && !(path.is_file() && repo.inside(&path).is_some()) {
        return Err(Error::failed(format!(
            "{POLICY_FILE} is a link that leads to no file of this work tree"
        )));
    }
    read(&path, POLICY_FILE)
}

/// The policy in a file that must exist.
pub fn from_file(path: &Path) -> Result<Policy> {
    read(path, &path.display().to_string())
}

fn read(path: &Path, origin: &str) -> Result<Policy> {
    let bytes = files::read_bounded(path, POLICY_LIMIT)?;
    Policy::parse(
        &bytes.ok_or_else(|| Error::failed(format!("there is no policy at {origin}")))?,
        origin,
    )
}

/// The policy as `revision` has it; the defaults if it has none.
pub fn from_revision(repo: &Repo, revision: &str) -> Result<Policy> {
    let origin = format!("{revision}:{POLICY_FILE}");
    let request = format!("{}:{POLICY_FILE}\n", repo.require_commit(revision)?);
    let found =
        repo.git(["cat-file", "--batch-check", "--follow-symlinks"]).input(request).line()?;
    match found.split(' ').collect::<Vec<_>>()[..] {
        [_, "missing"] => Ok(Policy::default()),
        [id, "blob", _] => {
            let stream = repo.git(["cat-file", "blob", id]).stream()?;
            Policy::parse(&files::read_from(stream, POLICY_LIMIT)?, &origin)
        }
        _ => Err(Error::failed(format!("{origin} is not a file of that revision"))),
    }
}

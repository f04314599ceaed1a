//! Finds the policy that applies.

use std::path::{Path, PathBuf};

use aihook_core::policy::{POLICY_FILE, POLICY_LIMIT, Policy};
use aihook_core::{Error, ObjectId, Result};
use aihook_git::damage::{self, is_absent};
use aihook_git::{Repo, files, trace};

/// Where `init --local` keeps a policy, for a project that has none.
pub fn local_path(repo: &Repo) -> PathBuf {
    repo.common_dir().join("aiattrib.toml")
}

/// The file that [`load`] reads, which may not be checked out; none if the defaults apply.
pub fn path(repo: &Repo) -> Option<PathBuf> {
    let is_tracked = |file: &PathBuf| {
        !is_absent(file) || !matches!(repo.entry_not_checked_out(Path::new(POLICY_FILE)), Ok(None))
    };
    let local = Some(local_path(repo)).filter(|local| !is_absent(local));
    if repo.work_tree().is_none() {
        let has_one = matches!(repo.entry_not_checked_out(Path::new(POLICY_FILE)), Ok(Some(_)));
        return local.or_else(|| has_one.then(|| repo.root().join(POLICY_FILE)));
    }
    Some(repo.root().join(POLICY_FILE)).filter(is_tracked).or(local)
}

/// The project's policy, checked out or not; else the local one; else the defaults. In a bare
/// repository, the local one comes before HEAD's.
pub fn load(repo: &Repo) -> Result<Policy> {
    let is_bare = repo.work_tree().is_none();
    if !is_bare && let Some(bytes) = repo.read_project_file(POLICY_FILE, POLICY_LIMIT)? {
        trace!("the policy is the project's {POLICY_FILE}");
        return Policy::parse(&bytes, POLICY_FILE);
    }
    let local = local_path(repo);
    if !is_absent(&local) {
        from_file(&local)
    } else if is_bare && repo.resolve("HEAD")?.is_some() {
        from_revision(repo, "HEAD")
    } else {
        trace!("there is no policy file, so the defaults apply");
        Ok(Policy::default())
    }
}

/// The policy in a file that must exist.
pub fn from_file(path: &Path) -> Result<Policy> {
    let origin = path.display().to_string();
    trace!("the policy is {origin}");
    let bytes = files::read_bounded(path, POLICY_LIMIT)?;
    Policy::parse(
        &bytes.ok_or_else(|| Error::failed(format!("there is no policy at {origin}")))?,
        &origin,
    )
}

/// The policy as `revision` has it; the defaults if it has none.
pub fn from_revision(repo: &Repo, revision: &str) -> Result<Policy> {
    from_commit(repo, &repo.require_commit(revision)?, &format!("{revision}:{POLICY_FILE}"))
}

/// The policy as a commit has it; the defaults if it has none. Errors call it `origin`.
pub fn from_commit(repo: &Repo, commit: &ObjectId, origin: &str) -> Result<Policy> {
    trace!("the policy is {origin}");
    let request = format!("{commit}:{POLICY_FILE}\n");
    let found =
        repo.git(["cat-file", "--batch-check", "--follow-symlinks"]).input(request).line()?;
    match found.split(' ').collect::<Vec<_>>()[..] {
        // Git says the same of a file whose blob or tree is lost.
        [_, "missing"] => match repo.entry_in(commit, Path::new(POLICY_FILE))? {
            None => Ok(Policy::default()),
            Some(_) => {
                Err(damage::lost_object(format!("cannot read {origin}: it is missing or corrupt")))
            }
        },
        [id, "blob", _] => {
            Policy::parse(&repo.read_blob(&id.parse()?, origin, POLICY_LIMIT)?, origin)
        }
        _ => Err(Error::failed(format!("{origin} is not a file of that revision"))),
    }
}

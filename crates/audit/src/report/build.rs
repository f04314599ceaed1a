//! Figures on commits and lines, for one repository or many.

use std::path::{Path, PathBuf};

use aihook_core::{Error, ObjectId, Result};
use aihook_git::trace::OrTrace;
use aihook_git::{Repo, files};
use foldhash::HashSet;

use super::figures::{Report, UnreadableRepo};
use super::options::{ReportOptions, ResolvedOptions};
use super::repo_list::ListedRepo;
use super::{combine, remarks, repository};
use crate::{Progress, parallel};

/// Each repository uses every core for its lines, so more than this at once only cost memory.
const MOST_AT_ONCE: usize = 4;

impl Report {
    /// The report on one repository.
    pub fn of(repo: &Repo, options: &ReportOptions, progress: Progress<'_>) -> Result<Self> {
        let request = ResolvedOptions::new(options, repo, progress)?;
        let part =
            repository::read(repo, directory_name(repo), options.range.as_deref(), &request)?;
        Ok(combine::of(vec![part], Vec::new(), &request))
    }

    /// One report on several repositories. Those that cannot be read are listed in it.
    pub fn of_many(
        listed: &[ListedRepo],
        options: &ReportOptions,
        progress: Progress<'_>,
    ) -> Result<Self> {
        let range_of = |entry: &ListedRepo| entry.range.clone().or_else(|| options.range.clone());
        let (mut failures, mut repos, mut seen) = (Vec::new(), Vec::new(), HashSet::default());
        let mut repeated = Vec::new();
        for entry in listed {
            match open(&entry.path) {
                Ok(repo) if !seen.insert((history_of(&repo), range_of(entry))) => {
                    repeated.push(entry)
                }
                Ok(repo) => repos.push((entry, repo)),
                Err(error) => failures.push(unreadable(&entry.path, &error)),
            }
        }
        let request = ResolvedOptions::new(options, repos.first().map(|(_, repo)| repo), progress)?;
        let named = Vec::from_iter(repos.iter().zip(names(&repos)));
        let workers = parallel::cores().clamp(2, MOST_AT_ONCE);
        let read = parallel::map_on(workers, &named, |((entry, repo), name)| {
            let part = repository::read(repo, name.clone(), range_of(entry).as_deref(), &request);
            Ok(part.map_err(|error| unreadable(&entry.path, &error)))
        })?;
        let mut parts = Vec::new();
        for result in read {
            match result {
                Ok(part) => parts.push(part),
                Err(failure) => failures.push(failure),
            }
        }
        let mut report = combine::of(parts, failures, &request);
        report.remarks.splice(..0, repeated.into_iter().map(remarks::repeated));
        Ok(report)
    }
}

/// A name for each that no other has: the given one, its directory's, its path, or that and its range.
fn names(repos: &[(&ListedRepo, Repo)]) -> Vec<String> {
    let first = |(entry, repo): &(&ListedRepo, Repo)| {
        entry.name.clone().unwrap_or_else(|| directory_name(repo))
    };
    let mut names = Vec::from_iter(repos.iter().map(first));
    for with_range in [false, true] {
        let taken = names.clone();
        for (name, (entry, _)) in names.iter_mut().zip(repos) {
            if entry.name.is_none() && taken.iter().filter(|other| *other == name).count() > 1 {
                let range = entry.range.as_ref().filter(|_| with_range);
                let range = range.map(|range| format!(" {range}")).unwrap_or_default();
                *name = format!("{}{range}", entry.path.display());
            }
        }
    }
    names
}

/// A key that is equal for two work trees of one repository at the same commit.
fn history_of(repo: &Repo) -> (PathBuf, Option<ObjectId>) {
    (files::real_path(repo.common_dir()), repo.head().or_trace("read HEAD").flatten())
}

/// A directory that only lies inside a repository, such as a submodule that was never checked
/// out, must not be given that repository's figures. The exception is `.`, which means
/// the repository that the user is in.
fn open(path: &Path) -> Result<Repo> {
    let repo = Repo::discover(path)?;
    let is = |other: &Path| files::real_path(path) == files::real_path(other);
    if is(repo.root()) || is(repo.git_dir()) || path == Path::new(".") {
        return Ok(repo);
    }
    Err(Error::failed(format!("not a repository, but a directory in {}", repo.root().display())))
}

fn directory_name(repo: &Repo) -> String {
    let directories = repo.root().iter().rev().map(|name| name.to_string_lossy());
    directories.into_iter().find(|name| name != ".git").unwrap_or_default().into_owned()
}

fn unreadable(path: &Path, error: &Error) -> UnreadableRepo {
    let repo = path.display().to_string();
    let cause = error.to_string();
    let unnamed = cause
        .strip_prefix(&repo)
        .and_then(|rest| rest.strip_prefix(": ").or(rest.strip_prefix(" is ")));
    let cause = unnamed.unwrap_or(&cause).to_owned();
    UnreadableRepo { repo, error: cause, hints: error.hints().to_vec() }
}

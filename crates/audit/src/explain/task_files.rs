//! Looks for tasks' files: in the work tree, then on branches, then in history.

use std::cell::OnceCell;
use std::fs;
use std::path::Path;

use aihook_core::{ObjectId, Result, text};
use aihook_git::files;
use aihook_git::trace::OrTrace;
use bstr::ByteSlice;
use globset::{GlobBuilder, GlobMatcher};

use crate::{Audit, tree};

const AITASKS_FILES: [&str; 2] = ["aitasks/**/t{id}_*.md", "aiplans/**/p{id}_*.md"];
const DATA_BRANCH: &str = "aitask-data";

/// Keeps a walk of the work tree short, whatever is in it.
const MAX_DEPTH: usize = 8;

#[derive(Clone)]
pub(super) enum Location {
    WorkTree,
    Git { revision: String, blob: ObjectId },
}

/// A path, and where its file is.
type Candidate = (Vec<u8>, Location);

pub(super) struct FoundFile {
    pub kind: &'static str,
    pub path: Vec<u8>,
    pub location: Location,
}

/// One glob, for one task.
struct TaskGlob<'a> {
    id: &'a str,
    glob: &'a str,
    matcher: OnceCell<Option<GlobMatcher>>,
    found: Vec<FoundFile>,
}

pub(super) struct TaskFileFinder<'a> {
    audit: &'a Audit,
    globs: Vec<&'a str>,
    /// Task by task, and for each task glob by glob.
    wanted: Vec<TaskGlob<'a>>,
}

impl<'a> TaskFileFinder<'a> {
    pub(super) fn new(audit: &'a Audit, ids: &'a [String]) -> Self {
        let globs: Vec<&str> = match &audit.judge.policy.tasks.files {
            Some(own) => own.iter().map(|glob| glob.as_str().trim_start_matches('/')).collect(),
            None => AITASKS_FILES.into(),
        };
        let want = |id, glob| TaskGlob { id, glob, matcher: OnceCell::new(), found: Vec::new() };
        let wanted =
            ids.iter().flat_map(|id| globs.iter().map(move |glob| want(id, *glob))).collect();
        Self { audit, globs, wanted }
    }

    /// Each task's files. A later place is searched only for what the earlier ones lack.
    pub(super) fn find(mut self) -> Result<Vec<Vec<FoundFile>>> {
        let directories: Vec<&[u8]> = self.globs.iter().map(|glob| fixed_directory(glob)).collect();
        self.match_candidates(&self.checked_out(&directories));
        let branches = self.branches()?;
        let paths = if directories.contains(&&b""[..]) { &[][..] } else { &directories };
        for branch in &branches {
            if self.lacks_any() {
                let entries = tree::entries(&self.audit.repo, branch, paths)?.into_iter();
                let revision = branch.splitn(3, '/').last().unwrap_or(branch);
                let location = |blob| Location::Git { revision: revision.to_owned(), blob };
                self.match_candidates(
                    &entries.map(|entry| (entry.path, location(entry.blob))).collect::<Vec<_>>(),
                );
            }
        }
        if self.lacks_any() {
            for deleted in self.deleted(&branches, paths)? {
                self.match_candidates(&deleted);
            }
        }
        let by_task = self.wanted.chunks_mut(self.globs.len().max(1));
        let mut all: Vec<Vec<FoundFile>> = Vec::new();
        all.extend(
            by_task.map(|task| task.iter_mut().flat_map(|one| one.found.drain(..)).collect()),
        );
        Ok(all)
    }

    fn lacks_any(&self) -> bool {
        self.wanted.iter().any(|wanted| wanted.found.is_empty())
    }

    fn match_candidates(&mut self, candidates: &[Candidate]) {
        let names: Vec<String> =
            candidates.iter().map(|(path, _)| text::decode(path).to_lowercase()).collect();
        for wanted in self.wanted.iter_mut().filter(|wanted| wanted.found.is_empty()) {
            let id = wanted.id.to_lowercase();
            let kind = if wanted.glob.to_lowercase().contains("plan") { "plan" } else { "task" };
            let near = candidates.iter().zip(&names).filter(|(_, name)| contains_id(name, &id));
            wanted.found = near
                .filter(|((path, _), _)| wanted.matches(path))
                .map(|((path, location), _)| FoundFile {
                    kind,
                    path: path.clone(),
                    location: location.clone(),
                })
                .collect();
        }
    }

    /// Files under `directories` in the work tree, tracked or not.
    fn checked_out(&self, directories: &[&[u8]]) -> Vec<Candidate> {
        let mut paths = Vec::new();
        if let Some(root) = self.audit.repo.work_tree() {
            for directory in directories.iter().filter(|directory| !directory.is_empty()) {
                let directory = files::path_from_bytes(directory);
                if self.audit.repo.inside(&root.join(&directory)).is_some() {
                    walk(root, &directory, &mut paths);
                }
            }
        }
        paths.sort();
        paths.dedup();
        paths.into_iter().map(|path| (path, Location::WorkTree)).collect()
    }

    /// HEAD, then the data branch: the local one before those of remotes.
    fn branches(&self) -> Result<Vec<String>> {
        let patterns =
            [format!("refs/heads/{DATA_BRANCH}"), format!("refs/remotes/*/{DATA_BRANCH}")];
        let listed = self
            .audit
            .repo
            .git(["for-each-ref", "--format=%(refname)"])
            .args(patterns)
            .strict()
            .line()?;
        Ok(["HEAD"].into_iter().chain(listed.lines()).map(String::from).collect())
    }

    /// The files that each commit deleted, newest first, as they were just before.
    fn deleted(&self, branches: &[String], paths: &[&[u8]]) -> Result<Vec<Vec<Candidate>>> {
        let settings = ["-c", "log.follow=false", "log", "--no-show-signature", "--no-color"];
        let options =
            ["--format=%H", "--raw", "-z", "--no-abbrev", "--no-renames", "--diff-filter=D"];
        let git = self.audit.repo.git(settings).args(options).arg("--full-history").args(branches);
        let output =
            git.arg("--").args(paths.iter().map(|path| files::path_from_bytes(path))).output()?;
        let (mut commits, mut revision) = (Vec::new(), String::new());
        let mut fields = output.split_str("\0");
        while let Some(field) = fields.next() {
            let field = text::decode(field.trim_ascii());
            match (field.split(' ').nth(2), commits.last_mut()) {
                (Some(blob), Some(deleted)) => {
                    let location =
                        Location::Git { revision: revision.clone(), blob: blob.parse()? };
                    Vec::push(deleted, (fields.next().unwrap_or_default().to_vec(), location));
                }
                _ => {
                    revision = format!("{}^", text::short_hash(&field));
                    commits.push(Vec::new());
                }
            }
        }
        Ok(commits)
    }
}

impl TaskGlob<'_> {
    fn matches(&self, path: &[u8]) -> bool {
        let matcher = self.matcher.get_or_init(|| {
            let glob = self.glob.replace("{id}", &globset::escape(self.id));
            let glob =
                GlobBuilder::new(&glob).literal_separator(true).case_insensitive(true).build();
            glob.or_trace("compile a glob of tasks.files").map(|glob| glob.compile_matcher())
        });
        matcher.as_ref().is_some_and(|matcher| matcher.is_match(files::path_from_bytes(path)))
            && !is_subtask(&text::decode(path), self.id)
    }
}

/// Whether `path` has `id` other than as part of a longer number, as `PROJ-12` has `PROJ-1`.
fn contains_id(path: &str, id: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    path.match_indices(id).any(|(at, _)| {
        let before = path[..at].trim_end_matches('0');
        let digit_before = id.starts_with(is_digit) && before.ends_with(is_digit);
        let digit_after = id.ends_with(is_digit) && path[at + id.len()..].starts_with(is_digit);
        !digit_before && !digit_after
    })
}

/// Whether `path` is like `t16/t16_2_name.md`, which fits the glob of task 16 but is task 16_2.
fn is_subtask(path: &str, id: &str) -> bool {
    let mut parts = path.rsplit('/');
    let (Some(name), Some(directory)) = (parts.next(), parts.next()) else { return false };
    let number =
        name.strip_prefix(directory).and_then(|rest| rest.strip_prefix('_')?.split('_').next());
    directory.ends_with(id) && number.is_some_and(|number| number.parse::<u32>().is_ok())
}

/// The directories that a glob starts with, before any wildcard.
fn fixed_directory(glob: &str) -> &[u8] {
    let fixed = glob.split(['*', '?', '[', '{', '\\']).next().unwrap_or_default();
    fixed.rsplit_once('/').map_or("", |(directory, _)| directory).as_bytes()
}

/// Links are not followed below `directory`.
fn walk(root: &Path, directory: &Path, paths: &mut Vec<Vec<u8>>) {
    let Some(entries) = fs::read_dir(root.join(directory)).or_trace("list a task directory") else {
        return;
    };
    for entry in entries.filter_map(|entry| entry.or_trace("list a task directory")) {
        let path = directory.join(entry.file_name());
        match entry.file_type() {
            Ok(kind) if kind.is_file() => paths.push(files::path_to_bytes(&path)),
            Ok(kind) if kind.is_dir() && path.components().count() < MAX_DEPTH => {
                walk(root, &path, paths)
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_task_is_not_given_its_neighbours_files() {
        assert!(is_subtask("aitasks/t16/t16_2_name.md", "16"));
        assert!(!is_subtask("aitasks/t16/t16_2_name.md", "16_2"));
        assert!(!is_subtask("aitasks/t16_404_page.md", "16"));
        assert!(contains_id("docs/0016-name.md", "16"));
        assert!(!contains_id("docs/proj-12.md", "proj-1") && !contains_id("docs/116.md", "16"));
    }
}

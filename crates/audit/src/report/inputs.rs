//! All that a report's figures depend on, so that anybody can get the same ones again.

use std::path::Path;

use aihook_check::facts::notes_refs;
use aihook_core::policy::POLICY_FILE;
use aihook_core::{ObjectId, Result, text};
use aihook_git::damage::is_absent;
use aihook_git::{Range, Repo, files};
use bstr::ByteSlice;
use jiff::Timestamp;
use serde::Serialize;

use super::options::ResolvedOptions;
use crate::blame::blamer::IGNORE_FILE;

const MAILMAP: &str = ".mailmap";

/// What a report was made from.
#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Inputs {
    /// The version of aihook.
    pub version: &'static str,
    /// When the report was made, in RFC 3339 and UTC.
    pub time: String,
    /// The command line, without the program's name.
    pub arguments: Vec<String>,
    /// The moment that `--since` stood for.
    pub since: Option<String>,
    /// One for each repository that could be read.
    pub repos: Vec<RepoInputs>,
}

/// What was read from one repository.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct RepoInputs {
    /// The repository's name in the report.
    pub repo: String,
    /// Its range, as it was given.
    pub range: Option<String>,
    /// The tip of that range; none before the first commit.
    pub commit: Option<ObjectId>,
    /// The range as commit ids: each tip, and each base after a `^`.
    pub revisions: Vec<String>,
    /// The blob id of the policy that was applied; none if the defaults were.
    pub policy: Option<ObjectId>,
    /// Where that policy came from.
    pub policy_source: PolicySource,
    /// The blob id of the policy that `commit` has, whether or not it was applied.
    pub own_policy: Option<ObjectId>,
    /// The notes refs that were read.
    pub notes: Vec<NotesInput>,
    /// The files that were read, and that another clone at `commit` does not have alike.
    pub local_files: Vec<LocalFile>,
}

/// Where the policy of a report came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PolicySource {
    /// There is none, so the defaults applied.
    #[default]
    None,
    /// It is the one in the report's commit.
    Committed,
    /// It is a file of this clone, which the report's commit does not have alike.
    Local,
    /// It is the file of `--policy`.
    Given,
}

/// One notes ref.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NotesInput {
    /// Its full name.
    #[serde(rename = "ref")]
    pub name: &'static str,
    /// The commit that it was at.
    pub commit: ObjectId,
}

/// A file of this clone alone that can change a figure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LocalFile {
    /// Its path, from the root of the repository where it is inside that.
    pub path: String,
    /// The blob id of its content; none if the commit has the file and this clone lacks it.
    pub blob: Option<ObjectId>,
    /// What it decides, for people.
    pub decides: &'static str,
}

/// The present time, or that of `SOURCE_DATE_EPOCH`, with which a build gets the same bytes twice.
pub(super) fn time() -> String {
    let fixed = std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|it| it.trim().parse().ok());
    let now = || i64::try_from(aihook_git::now().as_secs()).unwrap_or_default();
    Timestamp::from_second(fixed.unwrap_or_else(now)).unwrap_or_default().to_string()
}

impl RepoInputs {
    /// `range` must hold the ids of commits, and not of tags.
    pub(super) fn read(repo: &Repo, range: &Range, request: &ResolvedOptions<'_>) -> Result<Self> {
        let bases = range.exclude.iter().map(|id| format!("^{id}"));
        let mut inputs = Self {
            commit: range.include.first().cloned(),
            revisions: range.include.iter().map(ToString::to_string).chain(bases).collect(),
            ..Self::default()
        };
        for name in notes_refs() {
            inputs.notes.extend(repo.resolve_ref(name)?.map(|commit| NotesInput { name, commit }));
        }
        inputs.read_policy(repo, request)?;
        inputs.read_mailmaps(repo)?;
        let in_git_dir = |name: &str| repo.common_dir().join(name);
        inputs.add_rules(repo, &in_git_dir("info/grafts"), "which commits there are")?;
        if request.options.lines {
            let content = repo.read_project_file(IGNORE_FILE, usize::MAX)?;
            let decides = "which commits are skipped in the count of lines";
            inputs.add_if_changed(repo, IGNORE_FILE, content, decides)?;
        }
        if request.options.lines || request.options.added_lines {
            inputs.add_rules(repo, &in_git_dir("info/attributes"), "which files count")?;
        }
        Ok(inputs)
    }

    fn read_policy(&mut self, repo: &Repo, request: &ResolvedOptions<'_>) -> Result<()> {
        const DECIDES: &str = "what counts as attribution and as a review";
        self.own_policy = self.committed(repo, POLICY_FILE)?;
        if let Some(given) = &request.policy {
            (self.policy, self.policy_source) =
                (Some(blob_id(repo, &given.bytes)?), PolicySource::Given);
            return Ok(());
        }
        let local = aihook_check::policy::local_path(repo);
        let changed = if aihook_check::policy::path(repo).as_ref() == Some(&local) {
            self.add(repo, &local, files::read_bounded(&local, usize::MAX)?.as_deref(), DECIDES)?
        } else {
            let content = repo.read_project_file(POLICY_FILE, usize::MAX)?;
            self.add_if_changed(repo, POLICY_FILE, content, DECIDES)?
        };
        (self.policy, self.policy_source) = match (changed, &self.own_policy) {
            (Some(LocalFile { blob: Some(blob), .. }), _) => (Some(blob), PolicySource::Local),
            (None, Some(own)) => (Some(own.clone()), PolicySource::Committed),
            _ => (None, PolicySource::None),
        };
        Ok(())
    }

    fn read_mailmaps(&mut self, repo: &Repo) -> Result<()> {
        const DECIDES: &str = "which names are one person";
        // Git does not follow a link here.
        if !repo.root().join(MAILMAP).is_symlink() {
            let content = repo.read_project_file(MAILMAP, usize::MAX)?;
            self.add_if_changed(repo, MAILMAP, content, DECIDES)?;
        }
        if let Some(file) = repo.configured_mailmap()? {
            self.add_rules(repo, &file, DECIDES)?;
        }
        if let Some(name) = repo.config()?.get("mailmap.blob").filter(|name| !name.is_empty()) {
            let git = repo.git(["rev-parse", "--verify", "--quiet", "--end-of-options", name]);
            let blob = git.optional()?.and_then(ObjectId::from_hex);
            if blob.is_some() && blob != self.committed(repo, MAILMAP)? {
                self.local_files.push(LocalFile { path: name.to_owned(), blob, decides: DECIDES });
            }
        }
        Ok(())
    }

    /// The blob that the report's commit has for a file at its root.
    fn committed(&self, repo: &Repo, name: &str) -> Result<Option<ObjectId>> {
        let Some(commit) = &self.commit else { return Ok(None) };
        let git = repo.git(["cat-file", "--batch-check", "--follow-symlinks"]);
        let found = git.input(format!("{commit}:{name}\n")).line()?;
        Ok(found.split_once(" blob ").and_then(|(id, _)| ObjectId::from_hex(id)))
    }

    /// Lists a file of the project unless the commit has the same text, whatever its line ends.
    fn add_if_changed(
        &mut self,
        repo: &Repo,
        name: &str,
        content: Option<Vec<u8>>,
        decides: &'static str,
    ) -> Result<Option<LocalFile>> {
        let committed =
            if name == POLICY_FILE { self.own_policy.clone() } else { self.committed(repo, name)? };
        let committed = committed.map(|id| repo.read_blob(&id, name, usize::MAX)).transpose()?;
        let text = |bytes: &Vec<u8>| text::decode_file(bytes).replace("\r\n", "\n");
        if content.as_ref().map(text) == committed.as_ref().map(text) {
            return Ok(None);
        }
        self.add(repo, &repo.root().join(name), content.as_deref(), decides)
    }

    /// Lists a file that git reads, if it has more than comments.
    fn add_rules(&mut self, repo: &Repo, file: &Path, decides: &'static str) -> Result<()> {
        let content = if is_absent(file) { None } else { files::read_bounded(file, usize::MAX)? };
        let is_rule = |line: &[u8]| !matches!(line.trim_ascii(), [] | [b'#', ..]);
        if let Some(content) = content.filter(|content| content.lines().any(is_rule)) {
            self.add(repo, file, Some(&content), decides)?;
        }
        Ok(())
    }

    /// Lists a file, and returns its entry.
    pub(super) fn add(
        &mut self,
        repo: &Repo,
        file: &Path,
        content: Option<&[u8]>,
        decides: &'static str,
    ) -> Result<Option<LocalFile>> {
        let path = files::path_to_bytes(file.strip_prefix(repo.root()).unwrap_or(file));
        let blob = content.map(|content| blob_id(repo, content)).transpose()?;
        self.local_files.push(LocalFile { path: text::decode(&path).into_owned(), blob, decides });
        Ok(self.local_files.last().cloned())
    }
}

fn blob_id(repo: &Repo, content: &[u8]) -> Result<ObjectId> {
    repo.git(["hash-object", "--stdin", "--no-filters"]).input(content).id()
}

//! A set of commits, as git resolves it.

use aihook_core::{Error, ObjectId, Result, text};
use foldhash::HashSet;

use crate::{Commit, Repo, files};

const UNSHALLOW: &str =
    "git fetch --unshallow   (in GitHub Actions: fetch-depth: 0; in GitLab: GIT_DEPTH: 0)";

/// The commits that `include` reaches and `exclude` does not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Range {
    /// The tips.
    pub include: Vec<ObjectId>,
    /// The bases.
    pub exclude: Vec<ObjectId>,
}

impl Range {
    /// These commits and all their ancestors.
    pub fn up_to(tips: impl IntoIterator<Item = impl Into<ObjectId>>) -> Self {
        Self { include: tips.into_iter().map(Into::into).collect(), exclude: Vec::new() }
    }

    /// What a merge brought in: the commits that its later parents have, and its first has not.
    pub fn merged_by(merge: &Commit) -> Self {
        let (first, others) = merge.parents.split_at(merge.parents.len().min(1));
        Self { include: others.to_vec(), exclude: first.to_vec() }
    }

    /// Reads what `git log` would take: `A..B`, `A...B`, `A^!`, or one revision with its ancestors.
    pub fn parse(repo: &Repo, spec: &str) -> Result<Self> {
        if spec.is_empty() || spec.starts_with('-') {
            return Err(repo.unknown_revision(spec));
        }
        // Git would not name the branch, if that is damaged.
        if spec.split(['.', '~', '^']).any(|part| part == "HEAD") {
            repo.resolve("HEAD")?;
        }
        let output = repo.git(["rev-parse", spec, "--"]).strict().run()?;
        if !output.status.success() {
            return Err(repo.unknown_revision(spec));
        }
        let mut range = Self::default();
        for id in text::decode(&output.stdout).lines().filter(|line| *line != "--") {
            match id.strip_prefix('^') {
                Some(base) => range.exclude.push(base.parse()?),
                None => range.include.push(id.parse()?),
            }
        }
        Ok(range)
    }

    /// All of HEAD's history; empty before the first commit.
    pub fn head(repo: &Repo) -> Result<Self> {
        Ok(Self::up_to(repo.resolve("HEAD")?))
    }

    /// What HEAD has beyond the remote's default branch; none if no remote has one.
    pub fn since_default_branch(repo: &Repo) -> Result<Option<Self>> {
        let Some(base) = repo.default_branch()? else { return Ok(None) };
        Ok(Some(Self { exclude: vec![repo.require_commit(&base)?], ..Self::head(repo)? }))
    }

    /// The ids of the commits, newest first, that `git rev-list` lists with these options.
    pub fn ids(&self, repo: &Repo, options: &[&str]) -> Result<Vec<ObjectId>> {
        repo.git(["rev-list"]).args(options).arg("--stdin").input(self.to_input()).ids()
    }

    /// How many commits it has.
    pub fn count(&self, repo: &Repo) -> Result<usize> {
        let count = repo.git(["rev-list", "--stdin", "--count"]).input(self.to_input()).line()?;
        count.parse().map_err(|_| Error::failed("git rev-list printed no count"))
    }

    /// The input for `git rev-list --stdin`.
    pub(crate) fn to_input(&self) -> String {
        let bases = self.exclude.iter().map(|id| format!("^{id}\n"));
        self.include.iter().map(|id| format!("{id}\n")).chain(bases).collect()
    }

    /// Fails if a shallow clone hides which commits belong to the range.
    pub fn require_complete(&self, repo: &Repo) -> Result<()> {
        let boundary = repo.shallow_boundary()?;
        if boundary.is_empty() {
            return Ok(());
        }
        let roots = |range: &Self| range.ids(repo, &["--max-parents=0"]);
        let mut root_ids = roots(self)?;
        // A range that runs down to a root may only do so because its base is cut short.
        if !root_ids.is_empty() {
            root_ids.extend(roots(&Self::up_to(&self.exclude))?);
        }
        for id in root_ids.iter().filter(|id| boundary.contains(id.as_str())) {
            let commit = repo.git(["cat-file", "commit", id]).line()?;
            if commit.lines().nth(1).is_some_and(|line| line.starts_with("parent ")) {
                let at = text::short_hash(id);
                return Err(Error::failed(format!(
                    "this shallow clone cuts history short at {at}"
                ))
                .hint(UNSHALLOW));
            }
        }
        Ok(())
    }
}

impl Repo {
    /// Whether the clone lacks older history.
    pub fn is_shallow(&self) -> bool {
        self.common_dir().join("shallow").exists()
    }

    /// The commits whose parents a shallow clone has not fetched.
    pub fn shallow_boundary(&self) -> Result<HashSet<ObjectId>> {
        let listed = files::read_bounded(&self.common_dir().join("shallow"), usize::MAX)?;
        Ok(text::decode(&listed.unwrap_or_default())
            .lines()
            .filter_map(ObjectId::from_hex)
            .collect())
    }

    /// The commits that remote-tracking branches point at.
    pub fn remote_tips(&self) -> Result<Vec<ObjectId>> {
        self.git(["for-each-ref", "--format=%(objectname)", "refs/remotes"]).ids()
    }

    /// Where a branch's own commits start: at the remote's default branch or, if none is known, at
    /// whatever any remote has.
    pub fn default_bases(&self) -> Result<Vec<ObjectId>> {
        match self.default_branch()? {
            Some(branch) => Ok(vec![self.require_commit(&branch)?]),
            None => self.remote_tips(),
        }
    }

    /// Whether `new` has `old` in its history. A commit that this clone lacks is in none.
    pub fn is_ancestor(&self, old: &ObjectId, new: &ObjectId) -> Result<bool> {
        let git = self.git(["merge-base", "--is-ancestor", "--end-of-options", old, new]);
        Ok(git.run()?.status.success())
    }

    /// The remote's default branch, such as `origin/main`. A fork's `upstream` comes first.
    pub fn default_branch(&self) -> Result<Option<String>> {
        let format = "--format=%(refname:lstrip=2) %(symref:lstrip=2)";
        let listed = self.git(["for-each-ref", format, "refs/remotes"]).strict().line()?;
        let refs: Vec<(&str, &str)> =
            listed.lines().filter_map(|line| line.split_once(' ')).collect();
        let others = refs.iter().filter_map(|(name, _)| name.split('/').next());
        Ok(["upstream", "origin"].into_iter().chain(others).find_map(|remote| {
            ["HEAD", "main", "master", "trunk"].iter().find_map(|branch| {
                let (name, target) =
                    refs.iter().find(|(name, _)| *name == format!("{remote}/{branch}"))?;
                Some(if target.is_empty() { name } else { target }.to_string())
            })
        }))
    }

    pub(crate) fn unknown_revision(&self, spec: &str) -> Error {
        let error = Error::failed(format!("bad revision '{spec}'"));
        error.hint(if self.is_shallow() {
            UNSHALLOW
        } else {
            "check the spelling, or fetch it: git fetch --all"
        })
    }
}

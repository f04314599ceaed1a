//! The branch that a command works on, and the commits that it looks at.

use aihook_core::{Error, ObjectId, Result};
use aihook_git::{Commit, History, Range, Repo};
use foldhash::HashSet;

const HEADS: &str = "refs/heads/";

/// A local branch, or a detached HEAD.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch(Option<String>);

impl Branch {
    /// What HEAD is on.
    pub fn current(repo: &Repo) -> Result<Self> {
        repo.branch().map(Self)
    }

    /// The branch that a full ref name stands for. Any other name stands for a detached HEAD.
    pub fn from_reference(reference: &str) -> Self {
        Self(reference.strip_prefix(HEADS).map(str::to_owned))
    }

    /// The short name, or `HEAD`.
    pub fn name(&self) -> &str {
        self.0.as_deref().unwrap_or("HEAD")
    }

    /// The full ref name, or `HEAD`.
    pub fn reference(&self) -> String {
        self.0.as_ref().map_or_else(|| "HEAD".to_owned(), |name| format!("{HEADS}{name}"))
    }

    /// Whether this is no branch.
    pub fn is_detached(&self) -> bool {
        self.0.is_none()
    }
}

/// The commits above a base, as they were when a command started.
#[derive(Debug)]
pub struct CommitSelection {
    /// The branch that a rewrite would move.
    pub branch: Branch,
    /// The newest commit.
    pub tip: ObjectId,
    /// The same commits, as git names them.
    pub range: Range,
    /// Parents come before their children.
    pub commits: Vec<Commit>,
    unpushed: HashSet<ObjectId>,
}

impl CommitSelection {
    /// The commits that `tip` has and `bases` do not.
    pub fn read(repo: &Repo, tip: ObjectId, bases: Vec<ObjectId>) -> Result<Self> {
        let selection = Self::walk(repo, tip, bases)?;
        selection.range.require_complete(repo).map(|()| selection)
    }

    fn walk(repo: &Repo, tip: ObjectId, bases: Vec<ObjectId>) -> Result<Self> {
        let branch = Branch::current(repo)?;
        let range = Range { include: vec![tip.clone()], exclude: bases };
        let walk = History::new(repo, &range).option("--topo-order").option("--reverse");
        let commits = walk.commits()?.collect::<Result<_>>()?;
        let unpushed = HashSet::from_iter(range.ids(repo, &["--not", "--remotes"])?);
        Ok(Self { branch, tip, range, commits, unpushed })
    }

    /// The commits of HEAD above the revision `base`.
    pub fn above(repo: &Repo, base: &str) -> Result<Self> {
        Self::read(repo, head(repo)?, vec![repo.require_commit(base)?])
    }

    /// One commit, even at the edge of a shallow clone.
    pub fn only(repo: &Repo, hash: ObjectId) -> Result<Self> {
        let parents = repo.commit(&hash)?.parents;
        Self::walk(repo, hash, parents)
    }

    /// Whether a remote-tracking branch holds `commit`.
    pub fn is_pushed(&self, commit: &Commit) -> bool {
        !self.unpushed.contains(&commit.hash)
    }
}

/// The id of HEAD's commit.
pub fn head(repo: &Repo) -> Result<ObjectId> {
    repo.resolve("HEAD")?.ok_or_else(|| Error::failed("there is no commit yet"))
}

/// Whether HEAD, a local branch or a remote-tracking one holds `commit`.
pub fn is_on_a_branch(repo: &Repo, commit: &ObjectId) -> Result<bool> {
    let others = ["--max-count=1", "--not", "--branches", "--remotes"];
    let range = Range { include: vec![commit.to_owned()], exclude: Vec::from_iter(repo.head()?) };
    Ok(range.ids(repo, &others)?.is_empty())
}

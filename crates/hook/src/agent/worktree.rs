//! The work trees that a payload touches. Each is held to its own policy.

use std::path::Path;

use aihook_agents::payload::Payload;
use aihook_check::policy;
use aihook_commit::guard::{self, BranchAction};
use aihook_core::RepoPath;
use aihook_core::policy::Policy;
use aihook_git::{OrTrace, Repo, files, trace};

use super::reply::Reply;

/// One work tree.
pub(super) struct Worktree {
    pub repo: Repo,
    /// If the file is broken, HEAD's version, so that the guards hold. If that is broken too, the
    /// defaults, so that an agent can still fix it.
    pub policy: Policy,
    /// The branch, as it will be when the command has got this far.
    pub branch: Option<String>,
    /// Whether the tool is about to commit here.
    pub commits: bool,
    /// Whether the tool has run a command that moves HEAD here.
    pub moved_by_agent: bool,
}

impl Worktree {
    fn new(repo: Repo) -> Self {
        let policy = policy::load(&repo)
            .or_trace("load the policy")
            .or_else(|| policy::from_revision(&repo, "HEAD").or_trace("load HEAD's policy"));
        Self {
            policy: policy.unwrap_or_default(),
            branch: repo.branch().or_trace("read the branch").flatten(),
            repo,
            commits: false,
            moved_by_agent: false,
        }
    }

    pub fn is_on_protected_branch(&self) -> bool {
        self.branch.as_deref().is_some_and(|branch| self.policy.guard.protects(branch))
    }

    /// Keeps the agent from changing a file in which the policy forbids AI work.
    pub fn guard_path(&self, path: &RepoPath, reply: &mut Reply) {
        if let Some(finding) = guard::forbidden_path(&self.policy, path)
            && !self.ignores(path)
        {
            reply.report(&self.policy, &finding);
        }
    }

    /// A file that git ignores is on no branch, and in no commit.
    pub fn ignores(&self, path: &RepoPath) -> bool {
        let check = self.repo.git(["check-ignore", "-q", "--"]).arg(format!("./{path}"));
        let ignored = check.env("GIT_LITERAL_PATHSPECS", "0").optional();
        ignored.or_trace("tell whether git ignores the file").flatten().is_some()
    }

    /// Keeps the agent from acting on a protected branch.
    pub fn guard_branch(&self, action: BranchAction, reply: &mut Reply) {
        let Some(branch) = &self.branch else {
            trace!("guard protected-branch: allowed, as HEAD is detached");
            return;
        };
        match guard::protected_branch(&self.policy, branch, action) {
            Some(finding) => reply.report(&self.policy, &finding),
            None => trace!("guard protected-branch: allowed, as '{branch}' is not protected"),
        }
    }
}

/// The repositories that a hook acts in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Any,
    /// A hook from the user's own settings runs in every project, so it keeps to the clones where
    /// aihook is installed.
    Installed,
}

impl Scope {
    pub fn covers(self, repo: &Repo) -> bool {
        let is_covered = self == Self::Any || repo.has_aihook();
        if !is_covered {
            trace!("{} is left alone, as aihook is not installed there", repo.root().display());
        }
        is_covered
    }
}

pub(super) struct Worktrees<'a> {
    pub payload: &'a Payload,
    pub scope: Scope,
    /// The one that holds the agent's working directory is first, if there is one.
    worktrees: Vec<Worktree>,
    is_agent_in_worktree: bool,
}

impl<'a> Worktrees<'a> {
    pub fn new(payload: &'a Payload, scope: Scope) -> Self {
        let own = repo_containing(&payload.dir);
        if own.is_none() {
            trace!("{} is outside any work tree", payload.dir.display());
        }
        let own = own.filter(|repo| scope.covers(repo));
        Self {
            payload,
            scope,
            is_agent_in_worktree: own.is_some(),
            worktrees: own.into_iter().map(Worktree::new).collect(),
        }
    }

    /// The repository that the agent works in.
    pub fn agent_repo(&self) -> Option<&Repo> {
        if !self.is_agent_in_worktree {
            return None;
        }
        self.worktrees.first().map(|worktree| &worktree.repo)
    }

    pub fn for_repo(&mut self, repo: Repo) -> &mut Worktree {
        let known =
            self.worktrees.iter().position(|worktree| worktree.repo.git_dir() == repo.git_dir());
        let index = known.unwrap_or_else(|| {
            self.worktrees.push(Worktree::new(repo));
            self.worktrees.len() - 1
        });
        &mut self.worktrees[index]
    }

    /// Where a command in `dir` works. If there is no such directory, `cd` fails and the
    /// command may run in the agent's own directory.
    pub fn for_dir(&mut self, dir: &Path) -> Option<&mut Worktree> {
        if self.is_agent_in_worktree && dir == self.payload.dir {
            return self.worktrees.first_mut();
        }
        let repo = match repo_containing(dir) {
            Some(repo) => repo,
            None if dir.exists() => return None,
            None => self.agent_repo()?.clone(),
        };
        self.scope.covers(&repo).then(|| self.for_repo(repo))
    }

    pub fn all(&self) -> &[Worktree] {
        &self.worktrees
    }
}

fn repo_containing(dir: &Path) -> Option<Repo> {
    Repo::containing(&files::real_path(dir))
}

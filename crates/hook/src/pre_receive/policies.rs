//! Finds the policy that judges a push. It is never one that the push brings, while there is another.

use std::io::BufRead;

use aihook_check::policy;
use aihook_core::policy::{Lines, POLICY_FILE, Policy};
use aihook_core::rules::Judge;
use aihook_core::{Error, ObjectId, Result};
use aihook_git::damage::is_absent;
use aihook_git::{Blobs, Repo};

use super::branches::{Branch, Joining};

/// So many earlier versions of a broken policy are tried.
const MOST_VERSIONS: &str = "--max-count=50";

/// The policy for one part of a push.
pub(super) struct ServerPolicy {
    pub judge: Judge,
    /// The commit whose `.mailmap` counts.
    pub commit: ObjectId,
    /// Whether the branch has changed the rules since it left the default branch, and goes on from
    /// where it is. It then judges the default branch's commits too.
    pub is_own: bool,
}

/// Reads policies through one git process.
pub(super) struct Policies<'a> {
    repo: &'a Repo,
    default: &'a Branch,
    blobs: Blobs,
    /// The file that the server's administrator keeps, which comes before any branch's.
    local: Option<Policy>,
}

impl<'a> Policies<'a> {
    pub fn open(repo: &'a Repo, default: &'a Branch) -> Result<Self> {
        let path = policy::local_path(repo);
        let local = if is_absent(&path) { None } else { Some(policy::from_file(&path)?) };
        Ok(Self { repo, default, blobs: Blobs::open(repo)?, local })
    }

    /// The policy of the branch that is joined; the default branch's, if that is new or has none.
    pub fn for_push(&mut self, joining: &Joining) -> Result<ServerPolicy> {
        let mut source = self.default;
        if let (Some(branch), None) = (&joining.branch, &self.local)
            && self.text_in(&branch.tip)?.is_some()
        {
            source = branch;
        }
        let mut policy = match self.local.clone() {
            Some(local) => local,
            None => match self.read(&source.tip, &source.name) {
                Ok(policy) => policy,
                Err(error) => self.while_broken(source, joining, error)?,
            },
        };
        // A hook cannot write notes while git holds the push in quarantine.
        policy.lines = Lines::default();
        if let Some(before) = &policy.exempt.before
            && !self.is_immovable(before.as_str())?
        {
            policy.exempt.before = None;
        }
        let is_own = source != self.default
            && self.has_changed_policy(source)?
            && self.is_continued(source, joining)?;
        Ok(ServerPolicy { judge: Judge::new(policy), commit: source.tip.clone(), is_own })
    }

    /// What is wrong with the policy that the push brings to a branch, if anything is.
    pub fn newly_broken(&mut self, tip: &ObjectId, name: &str) -> Option<Error> {
        if self.local.is_some() {
            return None;
        }
        self.text_in(tip).ok()??;
        self.read(tip, name).err()
    }

    fn text_in(&mut self, commit: &ObjectId) -> Result<Option<Vec<u8>>> {
        self.blobs.read(format!("{commit}:{POLICY_FILE}"))
    }

    fn read(&mut self, commit: &ObjectId, name: &str) -> Result<Policy> {
        let origin = format!("{name}:{POLICY_FILE}");
        match self.text_in(commit)?.map(|text| Policy::parse(&text, &origin)) {
            Some(Ok(policy)) => Ok(policy),
            // The slower way follows a link, and tells a lost file from an absent one.
            _ => policy::from_commit(self.repo, commit, &origin),
        }
    }

    /// Only a push that fixes a broken policy passes, and the last version that loads judges it.
    fn while_broken(&mut self, source: &Branch, joining: &Joining, error: Error) -> Result<Policy> {
        let mut fixed = None;
        for tip in &joining.tips {
            let is_fix = joining.branch.as_ref() == Some(source)
                || self.repo.is_ancestor(&source.tip, tip)?;
            fixed = self.read(tip, "").ok().filter(|_| is_fix);
            if fixed.is_none() {
                break;
            }
        }
        let Some(fixed) = fixed else {
            let name = &source.name;
            return Err(
                error.hint(format!("push a commit on top of {name} that fixes {POLICY_FILE}"))
            );
        };
        let history = ["rev-list", "--first-parent", MOST_VERSIONS, &source.tip, "--", POLICY_FILE];
        for version in self.repo.git(history).stream()?.lines() {
            if let Ok(policy) = self.read(&version?.parse()?, "") {
                return Ok(policy);
            }
        }
        Ok(fixed)
    }

    /// Whether a revision is one that no push can move onto new commits, as it could a tag.
    fn is_immovable(&self, revision: &str) -> Result<bool> {
        let Some(commit) = self.repo.resolve(revision)? else { return Ok(false) };
        Ok(commit.starts_with(revision) || self.repo.is_ancestor(&commit, &self.default.tip)?)
    }

    /// A rebase starts the branch anew, like a deletion and a new branch, which judges no commit
    /// of the default branch either.
    fn is_continued(&self, branch: &Branch, joining: &Joining) -> Result<bool> {
        match &joining.tips[..] {
            [tip] if !joining.is_proposal => self.repo.is_ancestor(&branch.tip, tip),
            _ => Ok(true),
        }
    }

    fn has_changed_policy(&mut self, branch: &Branch) -> Result<bool> {
        let (own, default) = (self.text_in(&branch.tip)?, self.default);
        if has_same_rules(&own, &self.text_in(&default.tip)?) {
            return Ok(false);
        }
        match self.repo.git(["merge-base", &branch.tip, &default.tip]).optional()? {
            Some(fork) => Ok(!has_same_rules(&own, &self.text_in(&fork.parse()?)?)),
            None => Ok(true),
        }
    }
}

/// Whether two versions of the file differ at most in their layout, their comments, and the keys
/// that decide nothing on a server.
fn has_same_rules(one: &Option<Vec<u8>>, other: &Option<Vec<u8>>) -> bool {
    let rules = |text: &Option<Vec<u8>>| {
        let mut policy = Policy::parse(text.as_deref().unwrap_or_default(), POLICY_FILE).ok()?;
        (policy.min_version, policy.help, policy.pull_request) = Default::default();
        (policy.guard, policy.lines, policy.tasks) = Default::default();
        Some(policy)
    };
    one == other || rules(one).is_some_and(|one| Some(one) == rules(other))
}

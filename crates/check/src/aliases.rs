//! The other names that `.mailmap` gives an author, who must not approve their own work under one.

use std::collections::HashMap;

use aihook_core::Identity;
use aihook_core::policy::Policy;
use aihook_git::{Git, Repo};

/// Asks git about each identity once.
#[derive(Debug)]
pub struct Aliases<'a> {
    /// None if the policy does not mind who reviews.
    repo: Option<&'a Repo>,
    /// The commit whose map counts, in place of the work tree's.
    source: Option<String>,
    mapped: HashMap<Identity, Identity>,
}

impl<'a> Aliases<'a> {
    /// Under a policy without `independent`, it starts no process.
    pub fn new(repo: &'a Repo, policy: &Policy) -> Self {
        Self {
            repo: policy.review.independent.then_some(repo),
            source: None,
            mapped: HashMap::new(),
        }
    }

    /// Takes the map from this commit, if one is given, so that a change cannot edit it.
    #[must_use]
    pub fn mapped_by(self, commit: Option<String>) -> Self {
        Self { source: commit, ..self }
    }

    /// Those of `reviewers` who are `author`, once both are under their proper names.
    pub fn among(&mut self, reviewers: &[String], author: &Identity) -> Vec<Identity> {
        let reviewers = reviewers.iter().map(|reviewer| Identity::parse(reviewer));
        reviewers.filter(|reviewer| self.proper(reviewer).may_be(&self.proper(author))).collect()
    }

    fn proper(&mut self, identity: &Identity) -> Identity {
        // The map goes by addresses, so it has nothing to say of a bare name.
        let Some(repo) = self.repo.filter(|_| !identity.email.is_empty()) else {
            return identity.clone();
        };
        let look_up = || {
            let request = format!("{} <{}>\n", identity.name, identity.email);
            let git = match &self.source {
                // Git also reads any map in its current directory.
                Some(commit) => Git::new(repo.git_dir(), ["--git-dir=.", "-c"])
                    .arg(format!("mailmap.blob={commit}:.mailmap"))
                    .isolated(),
                None => repo.git::<&str>([]),
            };
            let answer = git.args(["check-mailmap", "--stdin"]).input(request).line();
            answer.map_or_else(|_| identity.clone(), |line| Identity::parse(&line))
        };
        self.mapped.entry(identity.clone()).or_insert_with(look_up).clone()
    }
}

//! Whether a commit counts as reviewed, in a report or in a squash.

use aihook_core::policy::{Require, Severity};
use aihook_core::review::Review;
use aihook_core::rules::{Facts, Judge, Rule};
use aihook_core::{Identity, Result};
use aihook_git::{Commit, Repo, diff};
use foldhash::HashSet;

use crate::aliases::AuthorAliases;

/// Checks reviews against the policy.
#[derive(Debug)]
pub struct ReviewValidator<'a> {
    repo: &'a Repo,
    judge: &'a Judge,
    aliases: AuthorAliases<'a>,
    /// Reviewers that are known to be people.
    people: HashSet<String>,
}

impl<'a> ReviewValidator<'a> {
    /// It starts no process unless the policy needs a diff or `.mailmap`.
    pub fn new(repo: &'a Repo, judge: &'a Judge) -> Self {
        Self {
            repo,
            judge,
            aliases: AuthorAliases::new(repo, &judge.policy),
            people: HashSet::default(),
        }
    }

    /// Whether `check` would accept a review: it must not be an AI's or a bot's, and under
    /// `approved` it must name a person.
    pub fn accepts(&mut self, review: &Review, commit: &Commit) -> Result<bool> {
        let reviewers = &review.reviewers;
        if !review.is_reviewed()
            || (!reviewers.is_empty() && !reviewers.iter().any(|who| self.can_review(who)))
        {
            return Ok(false);
        }
        if !self.may_need_approval() {
            return Ok(true);
        }
        let aliases = self.aliases.among(reviewers, &commit.author)?;
        let facts = Facts { author: Some(&commit.author), aliases: &aliases, ..Facts::default() };
        Ok(self.judge.approval_problem(review, &facts).is_none() || !self.needs_approval(commit)?)
    }

    /// Whether the policy asks for `approved` of this commit.
    pub fn needs_approval(&self, commit: &Commit) -> Result<bool> {
        if !self.may_need_approval() || self.judge.policy.review.require == Require::Approved {
            return Ok(self.may_need_approval());
        }
        let changes = diff::of_commit(self.repo, &commit.hash, &commit.parents)?;
        Ok(self.judge.effective_policy(&changes).review == Require::Approved)
    }

    fn may_need_approval(&self) -> bool {
        let policy = &self.judge.policy;
        let by_path = policy.paths.iter().any(|rule| rule.review == Some(Require::Approved));
        (policy.review.require == Require::Approved || by_path)
            && policy.severity(Rule::ReviewRequired) != Severity::Off
    }

    fn can_review(&mut self, reviewer: &str) -> bool {
        self.people.contains(reviewer)
            || (self.judge.can_review(&Identity::parse(reviewer))
                && self.people.insert(reviewer.to_owned()))
    }
}

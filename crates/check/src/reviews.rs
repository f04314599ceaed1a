//! Gathers what a commit, its note and the merge that brought it in say of its review.

use std::collections::HashMap;
use std::rc::Rc;

use aihook_core::Result;
use aihook_core::note::{NOTES_REF, Note};
use aihook_core::review::{self, Review, Source, Statement};
use aihook_git::{Commit, Notes, Range, Repo, diff};

/// The reviews of a history that is walked newest first.
#[derive(Debug)]
pub struct Reviews<'a> {
    repo: &'a Repo,
    notes: Notes,
    /// What approving merges say, by the commits that they brought in.
    merged: HashMap<String, Vec<Rc<Statement>>>,
}

impl<'a> Reviews<'a> {
    /// Lists our notes.
    pub fn open(repo: &'a Repo) -> Result<Self> {
        Ok(Self { repo, notes: Notes::open(repo, NOTES_REF)?, merged: HashMap::new() })
    }

    /// Whether the repository has any note of ours.
    pub fn has_notes(&self) -> bool {
        !self.notes.is_empty()
    }

    /// Our note on a commit.
    pub fn note(&mut self, hash: &str) -> Result<Option<Note>> {
        self.notes.note(hash)
    }

    /// Takes in a merge, before the commits that it brought in are asked about.
    ///
    /// Only a merge that says `Ai-Reviewed: true` costs a process.
    pub fn see(&mut self, commit: &Commit) -> Result<()> {
        let Some((first, others)) = commit.parents.split_first().filter(|_| commit.is_merge())
        else {
            return Ok(());
        };
        let mut said = self.statements(commit)?;
        said.retain(|statement| statement.reviewed == Some(true));
        if said.is_empty() {
            return Ok(());
        }
        // A merge's `Reviewed-Patch` is about the merge, not about each commit in it.
        let as_merge =
            |statement| Rc::new(Statement { source: Source::Merge, patches: vec![], ..statement });
        let said: Vec<_> = said.into_iter().map(as_merge).collect();
        let brought = Range { include: others.to_vec(), exclude: vec![first.clone()] };
        for hash in self.repo.git(["rev-list", "--stdin"]).input(brought.to_input()).line()?.lines()
        {
            self.merged.entry(hash.to_owned()).or_default().extend_from_slice(&said);
        }
        Ok(())
    }

    /// The review of a commit, from all three sources.
    pub fn of(&mut self, commit: &Commit) -> Result<Review> {
        let mut statements = self.statements(commit)?;
        let by_merges = self.merged.get(&commit.hash).into_iter().flatten();
        statements.extend(by_merges.map(|statement| Statement::clone(statement)));
        Review::weigh(&statements, || patch(self.repo, &commit.hash, &commit.parents))
    }

    fn statements(&mut self, commit: &Commit) -> Result<Vec<Statement>> {
        let own = Statement::of_message(&commit.parsed(), Source::Commit);
        Ok([own]
            .into_iter()
            .chain(self.note(&commit.hash)?.as_ref().map(Statement::of_note))
            .collect())
    }
}

/// The `Reviewed-Patch` of a commit.
pub fn patch(repo: &Repo, hash: &str, parents: &[String]) -> Result<String> {
    Ok(review::patch_digest(&diff::of_commit(repo, hash, parents)?))
}

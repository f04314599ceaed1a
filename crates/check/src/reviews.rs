//! Gathers what a commit, its note and the merge that brought it in say of its review.

use std::collections::HashMap;
use std::rc::Rc;

use aihook_core::Result;
use aihook_core::note::{NOTES_REF, Note};
use aihook_core::review::{self, Review, Source, Statement};
use aihook_git::{Commit, Notes, Repo, diff};

use crate::ancestry::Ancestry;

/// The reviews of a history that is walked newest first.
#[derive(Debug)]
pub struct Reviews<'a> {
    repo: &'a Repo,
    notes: Notes,
    /// What approving merges say, by the commits that they brought in.
    merged: HashMap<String, Vec<Rc<Statement>>>,
    ancestry: Ancestry,
    diffs: Option<diff::Batch>,
}

impl<'a> Reviews<'a> {
    /// Lists our notes.
    pub fn open(repo: &'a Repo) -> Result<Self> {
        let notes = Notes::open(repo, NOTES_REF)?;
        Ok(Self { repo, notes, merged: HashMap::new(), ancestry: Ancestry::default(), diffs: None })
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
    pub fn see(&mut self, commit: &Commit) -> Result<()> {
        if !commit.is_merge() {
            return Ok(());
        }
        let mut said = self.statements(commit)?;
        said.retain(|statement| statement.reviewed == Some(true));
        if said.is_empty() {
            return Ok(());
        }
        // A merge's `Reviewed-Patch` is about the merge, not about each commit in it.
        let as_merge =
            |statement| Rc::new(Statement { source: Source::Merge, patches: vec![], ..statement });
        let said: Vec<_> = said.into_iter().map(as_merge).collect();
        for hash in self.ancestry.brought_in(self.repo, commit)? {
            self.merged.entry(hash).or_default().extend_from_slice(&said);
        }
        Ok(())
    }

    /// The review of a commit, from all three sources.
    pub fn of(&mut self, commit: &Commit) -> Result<Review> {
        Review::weigh(&self.said_of(commit)?, || self.patch(commit))
    }

    /// What all three sources say of a commit, the earliest first.
    pub fn said_of(&mut self, commit: &Commit) -> Result<Vec<Statement>> {
        let mut statements = self.statements(commit)?;
        let by_merges = self.merged.get(&commit.hash).into_iter().flatten();
        statements.extend(by_merges.map(|statement| Statement::clone(statement)));
        Ok(statements)
    }

    /// Like [`patch`], but with one process for all commits that are no merges.
    pub fn patch(&mut self, commit: &Commit) -> Result<String> {
        if commit.is_merge() {
            return patch(self.repo, &commit.hash, &commit.parents);
        }
        let diffs = match &mut self.diffs {
            Some(diffs) => diffs,
            None => self.diffs.insert(diff::Batch::open(self.repo)?),
        };
        Ok(review::patch_digest(&diffs.of_commit(&commit.hash)?))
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

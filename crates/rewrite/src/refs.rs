//! Moves several refs in one transaction, or none.

use aihook_core::{Error, Result};
use aihook_git::Repo;

/// Ref updates, each of which names the value that it expects to replace.
///
/// Git takes every lock and checks every old value before it moves anything. It then moves refs in
/// the order given, which only matters if git is killed in between.
#[derive(Debug, Default)]
pub(crate) struct Transaction {
    commands: String,
    /// The refs that must not have moved, and where they were.
    expected: Vec<(String, Option<String>)>,
}

impl Transaction {
    /// Points `reference` at `new`, provided that it is still at `old`; none means absent.
    pub fn update(&mut self, reference: &str, new: &str, old: Option<&str>) {
        self.commands += &match old {
            Some(old) => format!("update {reference} {new} {old}\n"),
            None => format!("create {reference} {new}\n"),
        };
        self.expected.push((reference.to_owned(), old.map(str::to_owned)));
    }

    pub fn delete(&mut self, reference: &str) {
        self.commands += &format!("delete {reference}\n");
    }

    /// Carries the updates out. `reason` goes into the reflogs.
    pub fn commit(self, repo: &Repo, reason: &str) -> Result<()> {
        if self.commands.is_empty() {
            return Ok(());
        }
        // With an explicit start, input that is cut short aborts instead of committing.
        let input = format!("start\n{}commit\n", self.commands);
        let git = repo.git(["update-ref", "--no-deref", "-m", reason, "--stdin"]);
        git.input(input).output().map(drop).map_err(|error| self.explain(repo, &error))
    }

    fn explain(&self, repo: &Repo, error: &Error) -> Error {
        let has_moved = |(reference, old): &&(String, Option<String>)| {
            repo.resolve(reference).is_ok_and(|now| now != *old)
        };
        match self.expected.iter().rfind(has_moved) {
            Some((reference, Some(_))) => {
                Error::failed(format!("{reference} moved in the meantime; it was left alone"))
                    .hint("run the command again")
            }
            _ => Error::failed(format!("the branch is as it was: {error}")),
        }
    }
}

//! What a work tree is in the middle of, where HEAD is, and who is at the keyboard.

use std::fs;
use std::path::PathBuf;

use aihook_core::{Context, Error, Identity, Result, text};

use crate::damage::is_absence;
use crate::{Repo, files};

/// An operation that has started and not finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// `git rebase`, with either back end.
    Rebase,
    /// `git am`.
    Am,
    /// `git merge`.
    Merge,
    /// `git cherry-pick`.
    CherryPick,
    /// `git revert`.
    Revert,
    /// `git bisect`.
    Bisect,
}

impl Operation {
    /// The git command.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rebase => "rebase",
            Self::Am => "am",
            Self::Merge => "merge",
            Self::CherryPick => "cherry-pick",
            Self::Revert => "revert",
            Self::Bisect => "bisect",
        }
    }
}

/// The usual names of a default branch, in the order in which they stand in for HEAD's.
pub const MAIN_LINES: [&str; 3] = ["main", "master", "trunk"];

impl Repo {
    /// The operation in progress. `REBASE_HEAD` is no sign of one: it outlives its rebase.
    pub fn operation(&self) -> Result<Option<Operation>> {
        let has = |name: &str| self.git_dir().join(name).exists();
        Ok(Some(if has("rebase-apply/applying") {
            Operation::Am
        } else if has("rebase-merge") || has("rebase-apply") {
            Operation::Rebase
        } else if has("MERGE_HEAD") {
            Operation::Merge
        } else if self.has_state_ref("CHERRY_PICK_HEAD")? {
            Operation::CherryPick
        } else if self.has_state_ref("REVERT_HEAD")? {
            Operation::Revert
        } else if has("BISECT_LOG") {
            Operation::Bisect
        } else {
            return Ok(None);
        }))
    }

    /// Refuses to move a branch in the middle of a rebase, a merge or the like.
    pub fn require_no_operation(&self) -> Result<()> {
        let Some(operation) = self.operation()? else { return Ok(()) };
        let name = operation.name();
        let commands = match operation {
            Operation::Bisect => "git bisect reset".to_owned(),
            _ => format!("git {name} --continue, or git {name} --abort"),
        };
        Err(Error::refused(format!("git {name} is in progress"))
            .hint(format!("finish it first: {commands}")))
    }

    /// The roots of all the clone's work trees, those that are gone but not yet pruned included.
    pub fn work_trees(&self) -> Result<Vec<PathBuf>> {
        let listed = self.git(["worktree", "list", "--porcelain", "-z"]).output()?;
        let lines = listed.split(|byte| *byte == 0);
        let roots = lines.filter_map(|line| line.strip_prefix(b"worktree "));
        let mut roots = Vec::from_iter(roots.map(files::path_from_bytes));
        // Git lists its own directory in place of a main work tree that is somewhere else.
        let own = self.work_tree().filter(|own| !roots.iter().any(|root| root == own));
        roots.extend(own.map(PathBuf::from));
        Ok(roots)
    }

    /// Refuses to move a branch under another work tree, whose files would then look edited.
    pub fn require_not_checked_out_elsewhere(&self, reference: &str) -> Result<()> {
        self.require_no_rebase_or_bisect(reference)?;
        let place =
            self.git(["for-each-ref", "--format=%(HEAD)%(worktreepath)", reference]).output()?;
        let place = place
            .strip_suffix(
                b"
",
            )
            .unwrap_or(&place);
        let elsewhere = place.strip_prefix(b" ").filter(|path| !path.trim_ascii().is_empty());
        let Some(path) = elsewhere else { return Ok(()) };
        let branch = reference.strip_prefix("refs/heads/").unwrap_or(reference);
        Err(Error::refused(format!("{branch} is checked out in another work tree"))
            .hint(format!("run this there: cd {}", text::shell_word(path))))
    }

    /// Refuses to move a branch that a rebase or a bisect, in any work tree, will come back to.
    /// Git's list of work trees shows that one as detached.
    pub fn require_no_rebase_or_bisect(&self, reference: &str) -> Result<()> {
        const RECORDS: [(&str, Operation); 3] = [
            ("rebase-merge/head-name", Operation::Rebase),
            ("rebase-apply/head-name", Operation::Rebase),
            ("BISECT_START", Operation::Bisect),
        ];
        let Some(branch) = reference.strip_prefix("refs/heads/") else { return Ok(()) };
        let linked = match fs::read_dir(self.common_dir().join("worktrees")) {
            Err(error) if is_absence(&error) => Ok(Vec::new()),
            listed => listed.and_then(|all| all.map(|entry| Ok(entry?.path())).collect()),
        };
        let linked = linked.context(|| "cannot list the other work trees")?;
        for dir in linked.into_iter().filter(|dir| dir.is_dir()).chain([self.common_dir().into()]) {
            for (file, operation) in RECORDS {
                let name = files::read_bounded(&dir.join(file), usize::MAX)?.unwrap_or_default();
                if ![reference, branch].contains(&text::decode(&name).trim_end()) {
                    continue;
                }
                let message = format!(
                    "{branch} is in the middle of git {} in another work tree",
                    operation.name()
                );
                return Err(Error::refused(message)
                    .hint("finish that first; find it with: git worktree list"));
            }
        }
        Ok(())
    }

    /// Whether refs are kept in a reftable, where none is a file.
    pub fn uses_reftable(&self) -> bool {
        self.common_dir().join("reftable").is_dir()
    }

    fn has_state_ref(&self, name: &str) -> Result<bool> {
        if self.uses_reftable() {
            return Ok(self.resolve(name)?.is_some());
        }
        Ok(self.git_dir().join(name).exists())
    }

    /// The short name of the current branch; none if HEAD is detached.
    pub fn branch(&self) -> Result<Option<String>> {
        let target = match fs::read(self.git_dir().join("HEAD")) {
            Ok(head) if !self.uses_reftable() => {
                head.strip_prefix(b"ref: ").map(|name| text::decode(name.trim_ascii()).into_owned())
            }
            _ => self.git(["symbolic-ref", "-q", "HEAD"]).optional()?,
        };
        Ok(target.and_then(|name| Some(name.strip_prefix("refs/heads/")?.to_owned())))
    }

    /// The git user, as a new commit's committer.
    pub fn user(&self) -> Result<Identity> {
        self.committer_line().map(|line| Identity::parse(&line))
    }

    /// The same with the time, as a commit's header has it.
    pub fn committer_line(&self) -> Result<String> {
        self.git(["var", "GIT_COMMITTER_IDENT"]).line().map_err(|_| {
            Error::failed("git does not know who you are")
                .hint("git config user.name 'Your Name' && git config user.email you@example.org")
        })
    }
}

//! The commits that a `git push` would publish, worked out before the command has run.

use aihook_core::Result;
use aihook_git::{Range, Repo};

use crate::push;

/// Where HEAD and new branches will be, as the command switches between them.
pub(super) struct Heads<'a> {
    repo: &'a Repo,
    /// None where that cannot be told.
    head: Option<String>,
    created: Vec<(String, Option<String>)>,
}

impl<'a> Heads<'a> {
    pub fn new(repo: &'a Repo) -> Result<Self> {
        Ok(Self { repo, head: repo.head()?, created: Vec::new() })
    }

    /// Plays a switch to `branch`, which is made at `start` or HEAD if it does not exist.
    pub fn switch(&mut self, branch: Option<&str>, start: Option<&str>) -> Result<()> {
        let Some(branch) = branch else {
            self.head = None;
            return Ok(());
        };
        let existing = self.resolve(if branch == "-" { "@{-1}" } else { branch })?;
        if let Some(start) = start {
            self.head = self.resolve(start)?;
        } else if existing.is_some() {
            self.head = existing;
        }
        self.created.push((branch.to_owned(), self.head.clone()));
        Ok(())
    }

    fn resolve(&self, name: &str) -> Result<Option<String>> {
        let branch = name.strip_prefix("refs/heads/").unwrap_or(name);
        match self.created.iter().rfind(|(created, _)| created == branch) {
            _ if matches!(name, "HEAD" | "@") => Ok(self.head.clone()),
            Some((_, commit)) => Ok(commit.clone()),
            None => self.repo.resolve(name),
        }
    }

    /// The commits under those of the refspecs that `pre-push` would judge.
    pub fn pushed(&self, refspecs: &[(String, String)]) -> Result<Range> {
        let mut tips = Vec::from_iter(self.head.clone().filter(|_| refspecs.is_empty()));
        for (source, target) in refspecs.iter().filter(|(source, _)| !source.is_empty()) {
            if !push::is_judged(&self.full_target(source, target)) {
                continue;
            }
            if source.contains('*') {
                // Unlike a refspec's, the `*` of `for-each-ref` stops at a slash.
                let pattern = source.strip_suffix("/*").unwrap_or(source);
                tips.extend(
                    self.repo
                        .git(["for-each-ref", "--format=%(objectname)", "--", pattern])
                        .lines()?,
                );
            } else {
                tips.extend(self.resolve(source)?);
            }
        }
        Ok(Range::up_to(tips))
    }

    /// A bare name such as `v1.0` becomes a ref of the source's kind.
    fn full_target(&self, source: &str, target: &str) -> String {
        if target.starts_with("refs/") {
            return target.to_owned();
        }
        let git =
            self.repo.git(["rev-parse", "--verify", "--symbolic-full-name", "--end-of-options"]);
        git.arg(source).line().unwrap_or_default()
    }
}

//! The attributes that a commit gives its files.

use aihook_core::{Context, ObjectId, Result};

use crate::Repo;

impl Repo {
    /// The output of `git check-attr -z` for `paths`, by `commit` and not by the user's settings.
    ///
    /// Git 2.39 reads a commit's attributes only from an index, so one is made for the purpose.
    pub fn attributes_at(
        &self,
        commit: &ObjectId,
        names: &[&str],
        paths: &[&[u8]],
    ) -> Result<Vec<u8>> {
        let directory = tempfile::tempdir().context(|| "cannot make a temporary directory")?;
        let git = |args: &[&str]| {
            let settings =
                ["core.attributesFile=", "core.fsmonitor=false", "core.splitIndex=false"];
            let settings = settings.into_iter().chain(["core.sparseCheckout=false"]);
            let git = self.git(settings.flat_map(|setting| ["-c", setting])).args(args);
            git.env("GIT_INDEX_FILE", directory.path().join("index")).env("GIT_ATTR_NOSYSTEM", "1")
        };
        git(&["read-tree", "--no-recurse-submodules", commit]).output()?;
        let check = git(&["check-attr", "--cached", "--stdin", "-z"]).args(names);
        check.input(bstr::join("\0", paths)).output()
    }
}

//! Plans a whole install or uninstall.

use aihook_core::Result;
use aihook_git::Repo;

use crate::entry::Editor;
use crate::git_hooks;
use crate::plan::{Plan, Step};
use crate::program::Program;

/// What to install.
#[derive(Debug)]
pub struct InstallOptions {
    /// The program that the hooks run.
    pub program: Program,
    /// Write into a hooks directory that other repositories may use too.
    pub force: bool,
}

/// What to uninstall.
#[derive(Debug)]
pub struct UninstallOptions {
    /// Also remove the entries that this clone's install did not add.
    pub all: bool,
}

/// Plans to make git, and the agents, run aihook in this repository.
pub fn install(repo: &Repo, options: &InstallOptions) -> Result<Plan> {
    repo.require_work_tree()?;
    let mut editor = Editor::new(repo, false)?;
    git_hooks::install(&mut editor, &options.program, options.force)?;
    if Program::recorded(repo)?.as_ref() != Some(&options.program) {
        editor.announce(Step::Record(Some(options.program.clone())));
    }
    editor.finish()
}

/// Plans to put back what was there before [`install`].
pub fn uninstall(repo: &Repo, options: &UninstallOptions) -> Result<Plan> {
    repo.require_work_tree()?;
    let mut editor = Editor::new(repo, options.all)?;
    git_hooks::uninstall(&mut editor, options.all)?;
    if Program::recorded(repo)?.is_some() {
        editor.announce(Step::Record(None));
    }
    editor.finish()
}

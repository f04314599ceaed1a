//! `aihook install` and `aihook uninstall`.

use std::process::ExitCode;

use aihook_core::Result;
use aihook_git::Repo;
use aihook_install::{InstallOptions, Program, UninstallOptions};

use super::plan::{self, Options};

/// Wire aihook into this clone's git hooks
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  aihook install")]
pub struct Install {
    /// Install into a hooks directory outside the repository, which others may share
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    options: Options,
}

impl Install {
    pub fn run(self) -> Result<ExitCode> {
        let repo = Repo::current()?;
        let options = InstallOptions { program: Program::locate()?, force: self.force };
        let plan = aihook_install::install(&repo, &options)?;
        plan::carry_out(&repo, &plan, self.options, "aihook is installed and up to date")
    }
}

/// Put back what was there before `aihook install`
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  aihook uninstall")]
pub struct Uninstall {
    /// Also remove what came with the project, or lies in a shared hooks directory
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    options: Options,
}

impl Uninstall {
    pub fn run(self) -> Result<ExitCode> {
        let repo = Repo::current()?;
        let plan = aihook_install::uninstall(&repo, &UninstallOptions { all: self.all })?;
        plan::carry_out(&repo, &plan, self.options, "nothing to uninstall")
    }
}

//! Commands that set aihook up.

mod about;
mod doctor;
mod install;
mod plan;

use std::process::ExitCode;

use aihook_core::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Install(install::Install),
    Uninstall(install::Uninstall),
    Doctor(doctor::Doctor),
    #[command(display_order = 1000)]
    Version(about::Version),
    #[command(display_order = 1001)]
    Completions(about::Completions),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Install(command) => command.run(),
            Self::Uninstall(command) => command.run(),
            Self::Doctor(command) => command.run(),
            Self::Version(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}

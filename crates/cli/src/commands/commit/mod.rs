//! Commands about the commit that is being made.

use std::process::ExitCode;

use aihook_core::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {}
    }
}

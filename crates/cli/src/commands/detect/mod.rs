//! Commands that find and write AI marks.

use std::process::ExitCode;

use aihook_core::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {}
    }
}

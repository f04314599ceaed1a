//! Commands that find and write AI marks.

mod findings;
mod scan;
mod text;

use std::process::ExitCode;

use aihook_core::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Scan(scan::Args),
    Text(text::Args),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Scan(args) => args.run(),
            Self::Text(args) => args.run(),
        }
    }
}

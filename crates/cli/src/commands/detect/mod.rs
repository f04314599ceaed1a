//! Commands that find and write AI marks.

mod findings;
mod scan;
mod text;
mod watermark;

use std::process::ExitCode;

use aihook_core::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Scan(scan::Args),
    Text(text::Args),
    Watermark(watermark::Args),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Scan(args) => args.run(),
            Self::Text(args) => args.run(),
            Self::Watermark(args) => args.run(),
        }
    }
}

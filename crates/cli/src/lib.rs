//! `aihook`: arguments, prompts and rendering.

mod commands;
mod json;
pub mod ui;

use std::path::PathBuf;
use std::process::ExitCode;

use aihook_core::{Context, Result};
use clap::{CommandFactory, Parser};

/// Writes true AI attribution into git commits, enforces a policy, and audits history
#[derive(Debug, Parser)]
#[command(
    name = "aihook",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  aihook install                  attribute and judge every commit in this clone
  aihook check origin/main..HEAD  judge a branch, as CI would
  aihook report --lines           see how much of the code is AI-attributed

Exit codes: 0 fine or nothing found; 1 a violation, finding or refusal; 2 could not do the job"
)]
struct Cli {
    /// Run as if started in DIR
    #[arg(short = 'C', value_name = "DIR", global = true, value_hint = clap::ValueHint::DirPath)]
    directory: Vec<PathBuf>,

    #[command(subcommand)]
    command: commands::Command,
}

/// The whole command line, for completions, man pages and the reference.
pub fn command() -> clap::Command {
    Cli::command()
}

/// Runs the command that the arguments name.
pub fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(|error| {
        if !error.is_closed_pipe() {
            ui::report(&error);
        }
        ExitCode::from(error.exit_code())
    })
}

fn run(cli: Cli) -> Result<ExitCode> {
    for dir in &cli.directory {
        std::env::set_current_dir(dir)
            .context(|| format!("cannot change to '{}'", dir.display()))?;
    }
    cli.command.run()
}

//! `cargo xtask gen`: runs `xtask/generate`, which has to build the whole program.

use anyhow::{Result, ensure};

use crate::workspace;

#[derive(clap::Args)]
pub struct Args {
    /// Write nothing, and fail if a file is out of date
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let mut cargo = workspace::cargo();
    cargo.args(["run", "--quiet", "--package", "xtask-generate", "--"]);
    ensure!(cargo.args(args.check.then_some("--check")).status()?.success(), "generation failed");
    Ok(())
}

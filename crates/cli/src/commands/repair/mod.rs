//! Commands that mend history.

mod attribute;
mod drive;
mod fix;
mod recover;
mod review;
mod session;
mod show;
mod squash;

use std::process::ExitCode;

use aihook_core::Result;

use self::session::Session;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Amend(attribute::Amend),
    Backfill(attribute::Backfill),
    Fix(fix::Args),
    Review(review::Args),
    Recover(recover::Args),
    SquashMessage(squash::Args),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Amend(args) => attribute::amend(&Session::open()?, &args),
            Self::Backfill(args) => attribute::backfill(&Session::open()?, &args),
            Self::Fix(args) => fix::run(&Session::open()?, &args),
            Self::Review(args) => review::run(&Session::open()?, &args),
            Self::Recover(args) => recover::run(&Session::open_anyway()?, &args),
            Self::SquashMessage(args) => squash::run(&Session::open()?, &args),
        }
    }
}

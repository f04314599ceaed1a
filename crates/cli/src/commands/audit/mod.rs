//! Commands that measure and explain history.

mod blame;
mod browse;
mod display;
mod explain;
mod progress;
mod report;
mod table;

use std::ops::RangeInclusive;
use std::process::ExitCode;

use aihook_core::Result;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Report(report::Args),
    Blame(blame::Args),
    Explain(explain::Args),
    Browse(browse::Args),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Report(args) => return args.run(),
            Self::Blame(args) => args.run()?,
            Self::Explain(args) => args.run()?,
            Self::Browse(args) => args.run()?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Reads `-L`: `10,20`, `10,+5`, `10,` to the end, `,20` from the start, or `10` alone.
fn line_range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let number = |text: &str, absent| match text.trim() {
        "" => Some(absent),
        digits => digits.parse::<usize>().ok().filter(|number| *number > 0),
    };
    let (first, last) = text.split_once([',', '-']).unwrap_or((text, text));
    let range = || {
        let (start, end) = (number(first, 1)?, number(last, usize::MAX)?);
        let end = if last.starts_with('+') { start.saturating_add(end - 1) } else { end };
        Some(start.min(end)..=start.max(end))
    };
    range().filter(|_| !text.is_empty()).ok_or("expected line numbers from 1, as in 10,20 or 10,+5")
}

#[cfg(test)]
mod tests {
    use super::line_range;

    #[test]
    fn line_ranges_read_as_in_git() {
        for (text, range) in [("3,5", 3..=5), ("5,3", 3..=5), ("3,+2", 3..=4), (",2", 1..=2)] {
            assert_eq!(line_range(text), Ok(range), "{text}");
        }
        for text in ["", "0,4", "a,b", "1,2,3", "1,+0"] {
            assert!(line_range(text).is_err(), "{text}");
        }
    }
}

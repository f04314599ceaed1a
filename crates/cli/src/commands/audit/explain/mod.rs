//! `aihook explain`.

mod text;
mod yaml;

use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use aihook_audit::Audit;
use aihook_audit::explain::Options;
use aihook_core::{Error, Result};
use aihook_git::Repo;

use super::progress;
use crate::ui;

/// Show why code is as it is: its commits, the tasks behind them, and their plans
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  aihook explain src/parser.rs -L 40,60
  aihook explain src/ --format markdown >brief.md
  aihook explain src/ --format yaml --output .aitask-explain/src")]
pub struct Args {
    /// Files, or directories of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Explain only these lines of the file, such as 10,20 or 10,+5
    #[arg(short = 'L', value_name = "A,B", value_parser = super::line_range)]
    lines: Option<RangeInclusive<usize>>,
    /// The most commits in a file's timeline
    #[arg(long, value_name = "N", default_value_t = 50)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    max_commits: u32,
    /// How to print the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    /// With `--format yaml`: write reference.yaml into this directory, with the tasks beside it
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// For people
    #[default]
    Text,
    /// One JSON object
    Json,
    /// The reference.yaml of aitasks
    Yaml,
    /// A brief for an agent, with the code and where it is used
    Markdown,
}

impl Args {
    pub fn run(self) -> Result<()> {
        if self.output.is_some() && self.format != Format::Yaml {
            return Err(Error::failed("--output needs --format yaml"));
        }
        let audit = Audit::new(Repo::current()?)?;
        let paths: Vec<_> =
            self.paths.iter().map(|path| audit.locate(path)).collect::<Result<_>>()?;
        let mut options = Options::default();
        (options.lines, options.max_commits) = (self.lines, self.max_commits as usize);
        let explanation = progress::shown(|progress| audit.explain(&paths, &options, progress))?;
        let mut out = ui::styled();
        match (self.format, &self.output) {
            (Format::Text, _) => text::write(&mut out, &explanation)?,
            (Format::Json, _) => ui::print_json(&explanation)?,
            (Format::Yaml, Some(directory)) => yaml::save(directory, &explanation)?,
            (Format::Yaml, None) => yaml::write(&mut out, &explanation, &|_, file| file.place())?,
            (Format::Markdown, _) => out.write_all(audit.brief(&explanation)?.as_bytes())?,
        }
        Ok(out.flush()?)
    }
}

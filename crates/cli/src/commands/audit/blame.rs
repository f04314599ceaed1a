//! `aihook blame`.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use aihook_audit::blame::{Blame, BlameLine};
use aihook_audit::{Audit, CAVEAT, Commit, printable_code};
use aihook_core::Result;
use aihook_core::text::printable;
use aihook_git::Repo;
use foldhash::HashMap;
use unicode_width::UnicodeWidthStr;

use super::display::{fit_to_width, percent};
use crate::ui::{self, FAINT, Format, GOOD, WARN};

const WIDEST_AUTHOR: usize = 14;
const WIDEST_LABEL: usize = 36;

/// Show the agent, model and review of each line of a file
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  aihook blame src/parser.rs
  aihook blame -L 40,60 src/parser.rs --format json
  aihook blame --rev v1.2 src/parser.rs")]
pub struct Args {
    /// The file to blame, including its uncommitted changes
    file: PathBuf,
    /// Blame the file as it is at this revision, without uncommitted changes
    #[arg(long, value_name = "REV")]
    rev: Option<String>,
    /// Show only these lines, such as 10,20 or 10,+5
    #[arg(short = 'L', value_name = "A,B", value_parser = super::line_range::parse)]
    lines: Option<RangeInclusive<usize>>,
    #[command(flatten)]
    output: ui::Output,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let audit = Audit::new(Repo::current()?)?;
        let path = audit.locate(&self.file)?;
        let mut blame = match &self.rev {
            Some(revision) => audit.blame_at(&path, revision)?,
            None => audit.blame(&path)?,
        };
        if let Some(lines) = &self.lines {
            blame.narrow(lines)?;
        }
        blame.remarks.iter().for_each(ui::remark);
        if self.output.format == Format::Json {
            return ui::print_json(&blame);
        }
        write(&mut ui::styled(), &blame)?;
        let count =
            |is: fn(&BlameLine) -> bool| blame.lines.iter().filter(|line| is(line)).count() as u64;
        let (all, ai, reviewed) =
            (count(|_| true), count(|line| line.ai), count(|line| line.reviewed));
        let share = percent(ai, all);
        let bound = if count(|line| line.ai && !line.exact) > 0 { "at most " } else { "" };
        ui::remark(format!(
            "AI-attributed lines: {bound}{ai} of {all} ({share}); reviewed: {reviewed}."
        ));
        ui::remark(CAVEAT);
        Ok(())
    }
}

fn write(out: &mut dyn Write, blame: &Blame) -> io::Result<()> {
    let commits = blame.commits.iter().map(|details| &details.commit);
    let widest = commits.clone().map(|commit| printable(&commit.author).width()).max();
    let author_width = widest.unwrap_or(0).min(WIDEST_AUTHOR);
    let origin = |commit: &Commit| {
        let author = fit_to_width(&printable(&commit.author), author_width);
        format!("{} {} {author}", commit.short_hash(), commit.day())
    };
    let origins: HashMap<_, String> =
        commits.map(|commit| (&commit.hash, origin(commit))).collect();
    let uncommitted = fit_to_width("not committed yet", 22 + author_width);

    let labels: Vec<String> = blame.lines.iter().map(label).collect();
    let label_width = labels.iter().map(|label| label.width()).max().unwrap_or(0);
    let digits = blame.lines.last().map_or(0, |last| last.line.to_string().len());
    for (line, label) in blame.lines.iter().zip(labels) {
        let origin = line.hash.as_ref().and_then(|hash| origins.get(hash)).unwrap_or(&uncommitted);
        let style = if line.reviewed {
            GOOD
        } else if line.ai {
            WARN
        } else {
            FAINT
        };
        let (label, number) = (fit_to_width(&label, label_width), line.line);
        let code = printable_code(&line.text);
        writeln!(
            out,
            "{FAINT}{origin}{FAINT:#} {style}{label}{style:#} {number:>digits$}) {code}"
        )?;
    }
    out.flush()
}

/// `codex/gpt-5.5 reviewed`, or a dash for a line with no AI mark.
fn label(line: &BlameLine) -> String {
    let Some(credit) = line.label() else { return "-".to_owned() };
    let review = if line.reviewed { "reviewed" } else { "unreviewed" };
    let bound = if line.exact { "" } else { " (at most)" };
    format!("{} {review}{bound}", printable(aihook_core::text::shorten(&credit, WIDEST_LABEL)))
}

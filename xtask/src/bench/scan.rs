//! `scan` against `git log`, its growth with history, and `text` on hostile input.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use anyhow::Result;

use super::{Case, Lab, Measured, Row, compare};

pub fn suite(lab: &Lab) -> Result<Vec<Row>> {
    let mut rows = history(lab)?;
    rows.extend(text(lab)?);
    Ok(rows)
}

fn history(lab: &Lab) -> Result<Vec<Row>> {
    const FIELDS: &str = "--format=%H%n%an%n%ae%n%cn%n%ce%n%B";
    let (usual, large) = (lab.scale(100_000), lab.scale(1_000_000));
    let (small_repo, large_repo) = (lab.history("usual", usual)?, lab.history("large", large)?);
    let command = |repo: &Path, format| lab.command(repo, "aihook", ["scan", "--format", format]);
    let scan = |repo, commits: usize, format| {
        let name = format!("`scan --format {format}`, {commits} commits");
        Case::new(name, move || Ok(command(repo, format))).exiting(1)
    };
    let log = Case::new("`git log`", || Ok(lab.command(&small_repo, "git", ["log", FIELDS])));
    let [log, plain, json] =
        compare(7, [log, scan(&small_repo, usual, "text"), scan(&small_repo, usual, "json")])?;
    let [small, big] =
        compare(3, [scan(&small_repo, usual, "json"), scan(&large_repo, large, "json")])?;
    let big = Measured { megabytes: own_megabytes(command(&large_repo, "json"))?, ..big };
    Ok(vec![
        plain.against(&log).at_most(1.5),
        json.against(&log).at_most(1.5),
        big.against(&small).at_most(15.0).under_megabytes(100.0),
    ])
}

/// The peak memory of a command without the git that it starts, where the system tells it.
pub fn own_megabytes(mut command: Command) -> Result<Option<f64>> {
    let mut child = command.stdout(Stdio::null()).spawn()?;
    let status = format!("/proc/{}/status", child.id());
    let mut peak = None;
    while child.try_wait()?.is_none() {
        let text = fs::read_to_string(&status).unwrap_or_default();
        let field = text.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        let kibibytes =
            field.and_then(|rest| rest.trim_end_matches("kB").trim().parse::<f64>().ok());
        peak = kibibytes.map(|kibibytes| kibibytes * 1024.0 / 1e6).or(peak);
        thread::sleep(Duration::from_millis(5));
    }
    Ok(peak)
}

/// Ten times the text may cost about ten times as much, even if every line is nearly a mark.
fn text(lab: &Lab) -> Result<Vec<Row>> {
    const PIECE: &str = "For example:\n\n    Assisted-by: codex/gpt-5\n\n```\nGenerated with Claude\n\
        Co-authored-by: Claude Dupont <claude@example.org>\\n\\n@ai-generated gpt gpt opus 4 \n";
    let limit = lab.scale(60 << 20);
    let case = |name: &'static str, bytes: usize| -> Result<Case<'_>> {
        fs::write(lab.path(name), PIECE.repeat(bytes / PIECE.len()))?;
        let run = move || Ok(lab.command(&lab.path(""), "aihook", ["text", "--input", name]));
        Ok(Case::new(format!("`text`, {:.1} MB of near-marks", bytes as f64 / 1e6), run).exiting(1))
    };
    let [small, big] = compare(3, [case("small.txt", limit / 10)?, case("big.txt", limit)?])?;
    // The last release did not read the sentences of a text for statements.
    Ok(vec![big.against(&small).at_most(15.0).at_most_against_release(1.25)])
}

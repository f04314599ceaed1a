//! `report`, `report --lines` and `blame`, against the git commands that they stand on.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{Case, Lab, Row, compare};

pub const MEGABYTES: f64 = 300.0;
const LINES_PER_FILE: usize = 200;

pub fn suite(lab: &Lab) -> Result<Vec<Row>> {
    let mut rows = vec![report(lab)?];
    rows.extend(lines(lab)?);
    rows.push(blame(lab)?);
    Ok(rows)
}

fn report(lab: &Lab) -> Result<Row> {
    let commits = lab.scale(100_000);
    let repo = lab.history("history", commits)?;
    let name = format!("`report`, {commits} commits");
    let [log, report] = compare(
        5,
        [
            Case::new("`git log`", || Ok(lab.command(&repo, "git", ["log"]))),
            Case::new(name, || Ok(lab.command(&repo, "aihook", ["report"]))),
        ],
    )?;
    Ok(report.against(&log).at_most(1.5).under_megabytes(MEGABYTES))
}

fn lines(lab: &Lab) -> Result<[Row; 2]> {
    let files = lab.scale(2_000);
    let repo = edited(lab, "files", files, lab.scale(1_000), 10)?;
    let report = || lab.command(&repo, "aihook", ["report", "--lines"]);
    let every_file = ["-c", "git ls-files -z | xargs -0 -n 1 git blame --"];
    let mut round = 0;
    let [serial, cold] = compare(
        1,
        [
            Case::new("`git blame` of each file", || Ok(lab.command(&repo, "sh", every_file))),
            Case::new(format!("`report --lines`, {files} files, no cache"), || {
                forget(&repo);
                Ok(report())
            }),
        ],
    )?;
    let [warm] = compare(
        9,
        [Case::new("`report --lines` after one more commit", || {
            round += 1;
            fs::write(repo.join(path(round)), "changed\n")?;
            let message = "fix: change it\n\nAssisted-by: codex/gpt-5.5";
            lab.run(&repo, "git", &["commit", "-qam", message])?;
            Ok(report())
        })],
    )?;
    // Both this and `blame` follow lines through formatters and moves, which the last release did not.
    Ok([
        cold.against(&serial).at_most(0.6).under_megabytes(MEGABYTES),
        warm.against(&serial).at_most(0.05).under_megabytes(MEGABYTES).at_most_against_release(1.3),
    ])
}

fn blame(lab: &Lab) -> Result<Row> {
    let commits = lab.scale(20_000);
    let repo = edited(lab, "commits", 200, commits, 1)?;
    let args = ["blame".to_owned(), path(0)];
    let [git, ours] = compare(
        9,
        [
            Case::new("`git blame`", || Ok(lab.command(&repo, "git", &args))),
            Case::new(format!("`blame`, {commits} commits, no cache"), || {
                forget(&repo);
                Ok(lab.command(&repo, "aihook", &args))
            }),
        ],
    )?;
    Ok(ours.against(&git).at_most(1.2).under_megabytes(MEGABYTES).at_most_against_release(1.2))
}

pub fn forget(repo: &Path) {
    // There is no cache before the first round.
    let _ = fs::remove_dir_all(repo.join(".git/aihook/cache"));
}

fn path(file: usize) -> String {
    format!("part{}/file{file}.rs", file % 40)
}

/// A first commit of `files`, then `commits` that each edit a few. Every third is an AI's.
fn edited(lab: &Lab, name: &str, files: usize, commits: usize, each: usize) -> Result<PathBuf> {
    let repo = lab.repo(name)?;
    let mut random = fastrand::Rng::with_seed(6);
    let line = |commit: usize, file: usize, at: usize| format!("let v{at} = f{file}({commit});\n");
    let mut texts: Vec<Vec<String>> =
        (0..files).map(|file| (0..LINES_PER_FILE).map(|at| line(0, file, at)).collect()).collect();
    lab.import(&repo, |out| {
        for commit in 0..=commits {
            let stamp = if commit % 3 == 1 { "\nAssisted-by: codex/gpt-5.5\n" } else { "" };
            let message = format!("fix: mend part {commit}\n{stamp}");
            let time = 1_600_000_000 + commit * 600;
            writeln!(out, "commit refs/heads/main\ncommitter A <a@example.org> {time} +0000")?;
            writeln!(out, "data {}\n{message}", message.len())?;
            let count = if commit == 0 { files } else { each };
            for file in random.choose_multiple(0..files, count) {
                let start = random.usize(10..LINES_PER_FILE - 5);
                (start..start + 5).for_each(|at| texts[file][at] = line(commit, file, at));
                let text = texts[file].concat();
                writeln!(out, "M 644 inline {}\ndata {}\n{text}", path(file), text.len())?;
            }
        }
        Ok(())
    })?;
    lab.run(&repo, "git", &["repack", "-adfq"])?;
    lab.run(&repo, "git", &["checkout", "-q", "main"])?;
    Ok(repo)
}

//! `aihook backfill` against a rebase that amends each commit.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{Case, Lab, Row, compare};

const AMEND: &str = "git commit --quiet --amend --no-edit --trailer 'Assisted-by: codex/gpt-5.5'";

pub fn suite(lab: &Lab) -> Result<Vec<Row>> {
    let commits = lab.scale(1000);
    let backfill = |name: &str, format: &str| -> Result<_> {
        let repo = branch(lab, name, format, commits)?;
        Ok(lab.command(&repo, "aihook", ["backfill", "codex/gpt-5.5", "--base", "base", "--yes"]))
    };
    let rebase = || {
        let repo = branch(lab, "rebase", "sha1", commits)?;
        Ok(lab.command(&repo, "git", ["rebase", "--quiet", "base", "--exec", AMEND]))
    };
    let [in_process, plumbing, rebase] = compare(
        3,
        [
            Case::new(format!("`backfill`, {commits} commits"), || backfill("sha1", "sha1")),
            Case::new("`backfill`, SHA-256 (no libgit2)", || backfill("sha256", "sha256")),
            Case::new("`git rebase --exec` with `--amend --trailer`", rebase),
        ],
    )?;
    Ok(vec![
        in_process.against(&rebase).at_most(0.02).under_megabytes(100.0),
        plumbing.against(&rebase).under_megabytes(100.0),
    ])
}

/// A new repository, so that no round finds its objects written already.
fn branch(lab: &Lab, name: &str, format: &str, commits: usize) -> Result<PathBuf> {
    let repo = lab.path(name);
    if repo.exists() {
        std::fs::remove_dir_all(&repo)?;
    }
    lab.run(&lab.path(""), "git", &["init", "-q", "--object-format", format, name])?;
    fill(lab, &repo, commits)?;
    lab.run(&repo, "git", &["tag", "base", &format!("main~{commits}")])?;
    lab.run(&repo, "git", &["reset", "-q", "--hard"])?;
    Ok(repo)
}

fn fill(lab: &Lab, repo: &Path, commits: usize) -> Result<()> {
    lab.import(repo, |out| {
        for n in 0..=commits {
            let time = 1_600_000_000 + n * 150;
            writeln!(out, "commit refs/heads/main")?;
            writeln!(out, "committer Mira Oakes <mira@example.org> {time} +0000")?;
            writeln!(out, "data <<END\nMend part {n} of the reader\n\nIt kept its buffer.\nEND")?;
            writeln!(out, "M 644 inline part{}.txt\ndata <<END\nstep {n}\nEND", n % 20)?;
        }
        Ok(())
    })
}

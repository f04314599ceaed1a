//! `check` against `git log`, and its growth with history.

use std::path::Path;

use anyhow::Result;

use super::scan::own_megabytes;
use super::{Case, Lab, Measured, Row, compare};

pub fn suite(lab: &Lab) -> Result<Vec<Row>> {
    const FIELDS: &str = "--format=%H %P%n%an%n%ae%n%cn%n%ce%n%ad%n%B";
    let (usual, large) = (lab.scale(100_000), lab.scale(1_000_000));
    let (usual_repo, large_repo) = (lab.history("usual", usual)?, lab.history("large", large)?);
    let command = |repo: &Path| lab.command(repo, "aihook", ["check", "HEAD"]);
    let check = |repo, commits: usize| {
        Case::new(format!("`check`, {commits} commits"), move || Ok(command(repo)))
    };
    let log = Case::new("`git log`", || Ok(lab.command(&usual_repo, "git", ["log", FIELDS])));
    let [log, small] = compare(7, [log, check(&usual_repo, usual)])?;
    let [again, big] = compare(3, [check(&usual_repo, usual), check(&large_repo, large)])?;
    let big = Measured { megabytes: own_megabytes(command(&large_repo))?, ..big };
    Ok(vec![
        small.against(&log).at_most(1.5),
        big.against(&again).at_most(15.0).under_megabytes(100.0),
    ])
}

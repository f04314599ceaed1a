//! What the installed script adds to a hook, beside the least that any shell script could.

use std::fs;

use anyhow::Result;

use super::{Case, Lab, Row, compare};

pub fn suite(lab: &Lab) -> Result<Vec<Row>> {
    let repo = lab.repo("shim")?;
    lab.run(&repo, "aihook", &["install", "--no-agents"])?;
    let program = lab.run(&repo, "git", &["config", "aihook.program"])?;
    fs::write(repo.join("bare.sh"), format!("exec '{}' commit-msg \"$@\"\n", program.trim_end()))?;
    fs::write(repo.join("message"), "Fix the total of an empty cart\n")?;
    let repo = &repo;
    let script =
        |name, path| Case::new(name, move || Ok(lab.command(repo, "sh", [path, "message"])));
    let cases = [
        script("`commit-msg` through the installed script", ".git/hooks/commit-msg"),
        script("a script that only runs `exec`", "bare.sh"),
    ];
    let [installed, bare] = compare(lab.scale(1000), cases)?;
    Ok(vec![installed.against(&bare).at_most(1.1)])
}

//! Diagnoses a server's hook by running it.

use std::fs;
use std::process::{Command, Stdio};

use aihook_core::{Context, Result, text};
use aihook_git::files::is_executable;
use aihook_git::{MAIN_LINES, Repo};
use bstr::ByteSlice;

use super::place::{HOOK, Place};
use crate::doctor::{Check, Status};
use crate::hooks_dir::directory::HooksDir;
use crate::paths::display_path;

/// Checks that the hook is where the server looks, and that it reaches `aihook-hook`. The server's
/// other hooks are not run, as they expect a real push.
pub fn diagnose(repo: &Repo) -> Result<Vec<Check>> {
    Ok(check_head(repo)?.into_iter().chain([check_hook(repo)?]).collect())
}

/// `git init --bare` leaves HEAD at a branch that the project may never push.
fn check_head(repo: &Repo) -> Result<Option<Check>> {
    if repo.head()?.is_some() {
        return Ok(None);
    }
    let list = ["for-each-ref", "--format=%(refname)", "refs/heads/"];
    let branches = repo.git(list).lines()?;
    let find = |name| branches.iter().find(|it| it.strip_prefix("refs/heads/") == Some(name));
    let usual = MAIN_LINES.into_iter().find_map(find);
    Ok(usual.or(branches.first()).map(|branch| Check {
        name: "HEAD",
        status: Status::Warn,
        message: "it names no branch, so the hook takes the policy from a guess at the default one"
            .to_owned(),
        hint: Some(format!("git symbolic-ref HEAD {}", text::shell_word(branch))),
    }))
}

fn check_hook(repo: &Repo) -> Result<Check> {
    let place = match HooksDir::in_use(repo) {
        Ok(dir) => Place::choose(repo, &dir.path),
        Err(error) => return Ok(Check::failed("hooks", &error)),
    };
    let file = display_path(repo, &place.path);
    let problem = if !place.has_shim() {
        format!("pushes are not judged: aihook's hook is not in {file}")
    } else if !is_executable(&place.path) {
        format!("pushes are not judged: {file} is not executable")
    } else {
        match probe(repo, &place).context(|| format!("cannot test {file}"))? {
            None => return Ok(Check::ok(HOOK, format!("{file} runs aihook"))),
            Some(output) => format!("{file} does not run aihook; it says: {output}"),
        }
    };
    let hint = Some("aihook install --server".to_owned());
    Ok(Check { name: HOOK, status: Status::Fail, message: problem, hint })
}

/// The hook's first line of output, if it ends without running aihook.
fn probe(repo: &Repo, place: &Place) -> Result<Option<String>> {
    let scratch = tempfile::tempdir()?;
    let proof = scratch.path().join("proof");
    let mut hook = Command::new("sh");
    hook.arg(&place.path).current_dir(repo.root()).env("AIHOOK_PROBE", &proof).stdin(Stdio::null());
    let output = hook.output()?;
    if fs::read(&proof).is_ok_and(|names| names.contains_str(HOOK)) {
        return Ok(None);
    }
    Ok(Some(text::printable(output.stderr.lines().next().unwrap_or_default())))
}

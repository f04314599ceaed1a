//! The git processes on this machine, whose command lines git does not pass on to a hook.
//!
//! A sandbox may hide them, so each caller also has a way to do without.

#[cfg_attr(target_os = "linux", path = "procfs.rs")]
#[cfg_attr(any(target_os = "macos", windows), path = "system.rs")]
#[cfg_attr(not(any(target_os = "linux", target_os = "macos", windows)), path = "hidden.rs")]
mod source;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use aihook_agents::shell::{Action, Call, CommitCommand, GitCall, Word};
use aihook_git::files;

/// An alias, a hook manager and its shells can stand between git and us.
const MOST_ANCESTORS: usize = 8;

/// With this set, no other process is looked at.
const SWITCH: &str = "AIHOOK_NO_PROCESS_LIST";

fn is_on() -> bool {
    std::env::var_os(SWITCH).is_none_or(|value| value.is_empty())
}

/// The process id of the nearest git above this process.
pub fn git_process_id() -> Option<u32> {
    static ID: OnceLock<Option<u32>> = OnceLock::new();
    *ID.get_or_init(|| ancestors().find(|&id| git_call(id).is_some()))
}

/// Whether a process with this id may exist.
pub fn is_running(id: u32) -> bool {
    !is_on() || source::exists(id)
}

/// The arguments of each git above this process, nearest first; none where they cannot be seen.
pub fn git_ancestors() -> Option<Vec<Vec<String>>> {
    let mut ids = ancestors().peekable();
    ids.peek()?;
    Some(ids.filter_map(git_arguments).collect())
}

/// The command line of the nearest git above this process, if that is a `git commit` in `root`.
pub(crate) fn own_commit(root: &Path) -> Option<CommitCommand> {
    commit_in(git_process_id()?, root)
}

/// The command lines of every other `git commit` that is running in `root`.
pub(crate) fn other_commits(root: &Path) -> Vec<CommitCommand> {
    let own: Vec<u32> = ancestors().collect();
    // Without its own ancestors, a commit would take itself for another.
    let ids = if own.is_empty() { Vec::new() } else { source::possible_gits() };
    ids.into_iter().filter(|id| !own.contains(id)).filter_map(|id| commit_in(id, root)).collect()
}

fn commit_in(id: u32, root: &Path) -> Option<CommitCommand> {
    let dir = source::directory(id)?;
    // Windows spells a directory as it was typed, with short names and in any letter case.
    if dir != root && !(cfg!(windows) && files::is_same_file(&dir, root)) {
        return None;
    }
    match git_call(id)?.action() {
        Action::Commit(commit) => Some(commit),
        _ => None,
    }
}

fn ancestors() -> impl Iterator<Item = u32> {
    let first = if is_on() { source::own_parent() } else { None };
    std::iter::successors(first, |&id| source::parent(id)).take(MOST_ANCESTORS)
}

/// The arguments of a process, if its program is git.
fn git_arguments(id: u32) -> Option<Vec<String>> {
    let mut words = source::command_line(id)?.into_iter();
    let program = words.next()?;
    let name = program.rsplit(['/', '\\']).next()?;
    (name == "git" || name.eq_ignore_ascii_case("git.exe")).then(|| words.collect())
}

fn git_call(id: u32) -> Option<GitCall> {
    let args = git_arguments(id)?.into_iter().map(|text| Word { text, dynamic: false }).collect();
    let (program, dir, environment) = ("git".to_owned(), PathBuf::new(), Default::default());
    GitCall::new(&Call { program, args, dir, input: None, input_file: None, environment }, None)
}

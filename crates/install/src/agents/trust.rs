//! What can keep an agent from running hooks that its settings list.

use std::path::{Path, PathBuf};
use std::{env, fs};

use aihook_git::Repo;
use serde_json::Value;

use super::Agent;
use crate::content::{peek, utf8};
use crate::json::Document;
use crate::plan::Note;

/// Agent, file, JSON pointer, and the value that switches every hook off.
const SWITCHES: [(&str, &str, &str, bool); 4] = [
    ("claude-code", ".claude/settings.local.json", "/disableAllHooks", true),
    ("claude-code", ".claude/settings.json", "/disableAllHooks", true),
    ("gemini-cli", ".gemini/settings.json", "/hooksConfig/enabled", false),
    ("qwen-code", ".qwen/settings.json", "/disableAllHooks", true),
];

/// The project setting that switches the agent's hooks off, if there is one.
pub(crate) fn switched_off(agent: Agent, repo: &Repo) -> Option<Note> {
    // The first file that has the switch decides.
    let (file, pointer, off, value) = SWITCHES
        .iter()
        .filter(|(id, ..)| *id == agent.id())
        .find_map(|(_, file, pointer, off)| {
            let value = settings(&repo.root().join(file))?.pointer(pointer)?.as_bool()?;
            Some((file, pointer, *off, value))
        })?;
    let key = pointer.trim_start_matches('/').replace('/', ".");
    (value == off).then(|| {
        Note::new(format!("{} runs no hooks, as {file} sets {key} to {off}", agent.id()))
            .hint(format!("remove {key} from {file}"))
    })
}

/// The trust step, if the agent's own records show that it has not been taken.
///
/// Only Codex is asked: it skips unapproved hooks in silence, even in a trusted folder.
pub(crate) fn pending(agent: Agent, repo: &Repo) -> Option<Note> {
    (agent.id() == "codex" && !codex_approves(&agent.path(repo)))
        .then(|| Note::new("Codex has no record that you approved these hooks").hint(agent.0.trust))
}

/// The trust step, to remind the user of.
pub(crate) fn step(agent: Agent) -> &'static str {
    agent.0.trust
}

fn settings(path: &Path) -> Option<Value> {
    Document::parse(utf8(&peek(path)).ok()?).ok()?.top.to_serde_value()
}

fn codex_approves(hooks_file: &Path) -> bool {
    let home = env::var_os("CODEX_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".codex")));
    let config = home.and_then(|home| fs::read_to_string(home.join("config.toml")).ok());
    let config = config.and_then(|text| text.parse::<toml::Table>().ok()).unwrap_or_default();
    let approved = config.get("hooks").and_then(|hooks| hooks.get("state")?.as_table());
    let prefix = format!("{}:", hooks_file.display());
    approved.is_some_and(|entries| entries.keys().any(|key| key.starts_with(&prefix)))
}

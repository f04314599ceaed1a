//! What can keep an agent from running hooks that its settings list.

use std::path::Path;

use aihook_agents::Env;
use aihook_agents::hook_config::ConfigFormat;
use aihook_agents::integration::{Approvals, Integration, OffSwitch};
use aihook_core::{Error, Result};
use aihook_git::Repo;
use serde_json::Value;

use super::agent::Agent;
use crate::content::{read, read_or_empty, utf8};
use crate::json::Document;
use crate::plan::Note;

/// The project setting that switches the agent's hooks off, if there is one.
pub(crate) fn switched_off(agent: &Integration, repo: &Repo) -> Option<Note> {
    // A file that cannot be read is reported by `pending`.
    let (switch, value) = agent.trust.off_switches.iter().find_map(|switch| {
        let settings = read_settings(&repo.root().join(switch.file)).ok()?;
        Some((switch, settings.pointer(switch.pointer)?.as_bool()?))
    })?;
    let OffSwitch { file, pointer, off } = *switch;
    if value != off {
        return None;
    }
    let key = pointer.trim_start_matches('/').replace('/', ".");
    let message = format!("{} runs no hooks, as {file} sets {key} to {off}", agent.id);
    Some(Note::new(message).hint(format!("remove {key} from {file}")))
}

/// Says so if the file is JSON that aihook can edit, but with more in it than the agent reads.
pub(crate) fn too_lax(agent: Agent, hook_config: &Path) -> Option<Note> {
    let ConfigFormat::Json(config) = agent.format else { return None };
    let content = read_or_empty(hook_config);
    let text = utf8(&content).ok().filter(|text| Document::parse(text).is_ok())?;
    if Document::is_strict(text, config.allows_comments) {
        return None;
    }
    let extras =
        if config.allows_comments { "trailing commas" } else { "comments or trailing commas" };
    let name = hook_config.file_name()?.display();
    let message = format!(
        "{} may ignore its {name}, and the hooks in it, as that has {extras}",
        agent.integration().name()
    );
    Some(Note::new(message).hint(format!("remove the {extras} from {}", hook_config.display())))
}

/// What may keep the hooks from running: settings that cannot be read, or an approval that the
/// agent's own records lack.
pub(crate) fn pending(agent: Agent, repo: &Repo, hook_config: &Path) -> Option<Note> {
    if let Some(note) = too_lax(agent, hook_config) {
        return Some(note);
    }
    let agent = agent.integration();
    for switch in agent.trust.off_switches {
        if let Err(error) = read_settings(&repo.root().join(switch.file)) {
            return Some(Note::new(format!("cannot tell whether hooks are switched off: {error}")));
        }
    }
    let message = match is_approved(agent.trust.approvals.as_ref()?, hook_config) {
        Ok(true) => return None,
        Ok(false) => format!("{} has no record that you approved these hooks", agent.name()),
        Err(error) => format!("cannot tell whether you approved these hooks: {error}"),
    };
    Some(Note::new(message).hint(agent.trust.step))
}

fn is_approved(approvals: &Approvals, hook_config: &Path) -> Result<bool> {
    let file = (approvals.file)(&Env::current())?;
    Ok((approvals.approves)(&read_settings(&file)?, hook_config))
}

/// A JSON or TOML file. One that does not exist holds no settings.
fn read_settings(path: &Path) -> Result<Value> {
    let content = read(path)?.unwrap_or_default();
    if path.extension().is_some_and(|extension| extension == "toml") {
        let settings = utf8(&content).ok().and_then(|text| toml::from_str(text).ok());
        return settings
            .ok_or_else(|| Error::failed(format!("{} is not valid TOML", path.display())));
    }
    let document = utf8(&content).and_then(Document::parse);
    let document = document.map_err(|why| Error::failed(format!("{} {why}", path.display())))?;
    Ok(document.top.to_serde_value().unwrap_or_default())
}

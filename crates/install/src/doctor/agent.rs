//! Checks an agent's settings.

use aihook_core::Result;
use aihook_git::Repo;
use bstr::ByteSlice;

use super::check::{Check, REINSTALL, Status};
use crate::agents::{Agent, trust};
use crate::content::{edit_after_bom, read};
use crate::plan::Note;
use crate::program::{NAME, Program};

/// The state of an agent's settings, if its hooks are installed or the agent is in use.
pub(super) fn check(repo: &Repo, agent: Agent) -> Option<Check> {
    let (id, file) = (agent.id(), agent.file());
    let install = format!("{REINSTALL} --agent {id}");
    let content = match read(&agent.path(repo)) {
        Ok(content) => content.unwrap_or_default(),
        Err(error) => return Some(Check::new(id, Status::Warn, Note::new(error.to_string()))),
    };
    if let Some(other) = agent.shares_config_with(repo) {
        let note = Note::new(format!("not installed, as {file} and {} are one file", other.file()));
        let hint = format!("replace the link with a copy; then: {install}");
        return Some(Check::new(id, Status::Warn, note.hint(hint)));
    }
    if !content.contains_str(NAME) {
        if agent.may_have_user_entry() {
            return Some(
                check_user_settings(repo, agent).unwrap_or_else(|it| Check::failed(id, &it)),
            );
        }
        if !agent.is_in_use(repo) {
            return None;
        }
        let note =
            Note::new("not installed, so its edits get credit only when it commits them itself");
        return Some(Check::new(id, Status::Warn, note.hint(install)));
    }
    let (status, note) = match edit_after_bom(&content, |text| agent.entry().add(text)) {
        Err(why) => (Status::Fail, Note::new(format!("{file} {why}")).hint(format!("fix {file}"))),
        Ok(wanted) if wanted != content => {
            let required = edit_after_bom(&content, |text| agent.entry().add_required(text));
            let works = required.is_ok_and(|required| required == content)
                && trust::switched_off(agent.integration(), repo).is_none();
            let note =
                Note::new(format!("{file} lacks some of aihook's entries, or has older ones"))
                    .hint(install);
            (if works { Status::Warn } else { Status::Fail }, note)
        }
        Ok(_) => match (
            trust::switched_off(agent.integration(), repo),
            trust::pending(agent, repo, &agent.path(repo)),
        ) {
            (Some(note), _) => (Status::Fail, note),
            (None, Some(note)) => (Status::Warn, note),
            (None, None) => (
                Status::Ok,
                Note::new(format!(
                    "{file} runs aihook (if you have not yet: {})",
                    agent.integration().trust.step
                )),
            ),
        },
    };
    Some(Check::new(id, status, note))
}

fn check_user_settings(repo: &Repo, agent: Agent) -> Result<Check> {
    let (id, path, integration) = (agent.id(), agent.user_path()?, agent.integration());
    let (content, file) = (read(&path)?.unwrap_or_default(), path.display());
    let entry = agent.entry_with(Some(Program::recorded(repo)?.map_or_else(Program::locate, Ok)?));
    let install = format!("{REINSTALL} --agent {id} --user");
    let (status, note) = match edit_after_bom(&content, |text| entry.add(text)) {
        Err(why) => (Status::Fail, Note::new(format!("{file} {why}")).hint(format!("fix {file}"))),
        Ok(_) if !repo.has_aihook() => {
            let message = format!("{file} runs aihook only in clones where that is installed");
            (Status::Warn, Note::new(message).hint(REINSTALL))
        }
        Ok(wanted) if wanted != content => (
            Status::Warn,
            Note::new(format!("aihook's entries in {file} are out of date")).hint(install),
        ),
        Ok(_) => {
            match (trust::switched_off(integration, repo), trust::pending(agent, repo, &path)) {
                (Some(note), _) => (Status::Fail, note),
                (None, Some(note)) => (Status::Warn, note),
                (None, None) => (Status::Ok, Note::new(format!("{file} runs aihook"))),
            }
        }
    };
    Ok(Check::new(id, status, note))
}

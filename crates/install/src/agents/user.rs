//! Agents' hooks in the user's own settings, for those who cannot commit a file to the project.

use std::fs;
use std::path::PathBuf;

use aihook_core::{Context, Error, Result};
use aihook_git::files::{self, Writer};
use bstr::ByteSlice;

use super::agent::Agent;
use super::trust;
use crate::content::{EditError, edit_after_bom, read, read_or_empty};
use crate::plan::{Change, ChangeKind, Note, Plan};
use crate::program::Program;
use crate::step::FileMode;

/// Changes to the user's settings, worked out before any is made. They need no repository.
#[derive(Debug, Default)]
pub struct UserSettings {
    /// Each file with its new content; an empty one is removed.
    files: Vec<(PathBuf, Vec<u8>)>,
    /// What to tell the user. It has no steps of its own.
    pub summary: Plan,
}

impl UserSettings {
    /// Plans to make `agents` run `program` in every clone where aihook is installed.
    pub fn install(agents: &[Agent], program: &Program) -> Result<Self> {
        let mut settings = Self::default();
        for agent in agents {
            refuse_shared_file(*agent, agents)?;
            settings.edit(*agent, |text| agent.entry_with(Some(program.clone())).add(text))?;
            settings.summary.notes.extend(trust::too_lax(*agent, &agent.user_path()?));
            let step = agent.integration().trust.step;
            settings.summary.notes.push(Note::new(format!("{}: {step}", agent.id())));
        }
        Ok(settings)
    }

    /// Plans to undo that for `agents`, or for all if there are none.
    pub fn uninstall(agents: &[Agent]) -> Result<Self> {
        let mut settings = Self::default();
        let is_named = |agent: &Agent| agents.iter().any(|named| named.id() == agent.id());
        let is_meant =
            |agent: &Agent| is_named(agent) || (agents.is_empty() && agent.may_have_user_entry());
        for agent in Agent::all().filter(is_meant) {
            settings.edit(agent, |text| agent.entry().remove(text))?;
        }
        Ok(settings)
    }

    fn edit(
        &mut self,
        agent: Agent,
        edit: impl FnOnce(&[u8]) -> Result<Vec<u8>, EditError>,
    ) -> Result<()> {
        let named = agent.user_path()?;
        // Settings are often a link into a repository of dotfiles, and that has to stay a link.
        let path = files::real_path(&named);
        if self.files.iter().any(|(planned, _)| *planned == path) {
            return Ok(());
        }
        let old = read(&path)?;
        let before = old.as_deref().unwrap_or_default();
        let mut after = edit_after_bom(before, edit).map_err(|why| {
            Error::failed(format!("{} {why}", path.display()))
                .hint("nothing was changed; fix the file and run the command again")
        })?;
        if after == before {
            return Ok(());
        }
        if after.is_empty() && named.is_symlink() {
            after = agent.entry().blank().to_vec();
        }
        let action = match old {
            None => ChangeKind::Create,
            Some(_) if after.is_empty() => ChangeKind::Remove,
            Some(_) => ChangeKind::Update,
        };
        let shown = path.display().to_string();
        self.summary.changes.push(Change { action, path: shown, to: None, shared: false });
        self.files.push((path, after));
        Ok(())
    }

    /// Writes the files, each at once or not at all.
    pub fn apply(&self) -> Result<()> {
        let writer = Writer { mode: FileMode::Private as u32, ..Writer::default() };
        self.files.iter().try_for_each(|(path, bytes)| match bytes.is_empty() {
            true => fs::remove_file(path).context(|| format!("cannot remove {}", path.display())),
            false => writer.write(path, bytes),
        })
    }
}

/// In a file that a link shares, each agent would run the other's entries, or replace them.
fn refuse_shared_file(agent: Agent, named: &[Agent]) -> Result<()> {
    let path = files::real_path(&agent.user_path()?);
    let content = read_or_empty(&path);
    let shares = |other: &Agent| {
        let is_wanted = named.iter().any(|it| it.id() == other.id())
            || content.contains_str(format!(" agent {} ", other.id()));
        let is_same = |own: PathBuf| files::is_same_file(&own, &path);
        other.id() != agent.id() && is_wanted && other.user_path().is_ok_and(is_same)
    };
    let Some(other) = Agent::all().find(shares) else { return Ok(()) };
    let message =
        format!("{} and {} both keep their settings in {}", agent.id(), other.id(), path.display());
    Err(Error::refused(message).hint("nothing was changed; give each agent its own copy"))
}

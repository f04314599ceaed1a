//! An agent, and the files that can hold its hooks.

use std::path::PathBuf;

use aihook_agents::hook_config::ConfigFormat;
use aihook_agents::integration::Integration;
use aihook_agents::{Env, integrations};
use aihook_core::agents::Agents;
use aihook_core::{Error, Result};
use aihook_git::{Repo, files};
use bstr::ByteSlice;

use super::settings::{JsonEntry, PluginFile};
use crate::content::read_or_empty;
use crate::entry::{Entry, contains_entry};
use crate::program::{NAME, Program, on_path};

/// An agent whose hooks aihook can install.
#[derive(Clone, Copy, Debug)]
pub struct Agent {
    integration: &'static Integration,
    pub(crate) format: &'static ConfigFormat,
}

impl Agent {
    /// Every such agent.
    pub fn all() -> impl Iterator<Item = Self> {
        integrations::CONFIG_FORMATS
            .iter()
            .map(|&(integration, format)| Self { integration, format })
    }

    /// The agent with this id, alias or name.
    pub fn find(name: &str) -> Result<Self> {
        let table = Agents::builtin();
        let known = table.find(name);
        let id = known.map_or(name, |agent| agent.id());
        Self::all().find(|agent| agent.id() == id).ok_or_else(|| {
            let ids: Vec<_> = Self::all().map(Self::id).collect();
            let problem = match known {
                Some(agent) => format!("{} has no hooks that aihook can install", agent.name()),
                None => format!("unknown agent '{}'", name.escape_debug()),
            };
            Error::failed(problem).hint(format!("choose from {}", ids.join(", ")))
        })
    }

    /// Its id, as in a trailer.
    pub fn id(self) -> &'static str {
        self.integration.id
    }

    /// Its settings file, from the root of the work tree.
    pub fn file(self) -> &'static str {
        self.integration.hook_config.file
    }

    /// Whether the project's settings for it run aihook.
    pub fn is_installed(self, repo: &Repo) -> bool {
        contains_entry(&*self.entry(), &read_or_empty(&self.path(repo)))
            && self.shares_config_with(repo).is_none()
    }

    /// The agent whose entries are in this one's settings, because a link makes them one file.
    pub(crate) fn shares_config_with(self, repo: &Repo) -> Option<Self> {
        let content = read_or_empty(&self.path(repo));
        let is_called = |agent: Self| content.contains_str(format!(" agent {} ", agent.id()));
        if is_called(self) {
            return None;
        }
        Self::all().find(|other| {
            is_called(*other) && files::is_same_file(&other.path(repo), &self.path(repo))
        })
    }

    /// Whether it is on `PATH`, or the project has a directory for it.
    pub fn is_in_use(self, repo: &Repo) -> bool {
        let endings: &[&str] = if cfg!(windows) { &[".exe", ".cmd"] } else { &[""] };
        let on_path = |program: &&str| {
            endings.iter().any(|end| on_path(&format!("{program}{end}")).next().is_some())
        };
        self.integration.programs.iter().any(on_path)
            || self.integration.project_dir.is_some_and(|dir| repo.root().join(dir).is_dir())
    }

    pub(crate) fn integration(self) -> &'static Integration {
        self.integration
    }

    pub(crate) fn path(self, repo: &Repo) -> PathBuf {
        repo.root().join(self.file())
    }

    /// Its file of hooks for all the user's projects.
    pub(crate) fn user_path(self) -> Result<PathBuf> {
        (self.integration.hook_config.user_file)(&Env::current())
    }

    /// Whether the user's own settings for it run aihook.
    pub fn is_installed_for_user(self) -> bool {
        self.user_path().is_ok_and(|path| contains_entry(&*self.entry(), &read_or_empty(&path)))
    }

    /// Whether they name aihook at all, though they may be damaged.
    pub(crate) fn may_have_user_entry(self) -> bool {
        self.user_path().is_ok_and(|path| read_or_empty(&path).contains_str(NAME))
    }

    /// aihook's entry for a project's settings.
    pub(crate) fn entry(self) -> Box<dyn Entry> {
        self.entry_with(None)
    }

    /// The same, or with a program, the entry for the user's settings.
    pub(crate) fn entry_with(self, user_program: Option<Program>) -> Box<dyn Entry> {
        match self.format {
            ConfigFormat::Json(config) => {
                Box::new(JsonEntry { id: self.id(), config, user_program })
            }
            ConfigFormat::Plugin(text) => Box::new(PluginFile::new(text, user_program)),
        }
    }
}

//! What an agent's hooks have said about a session, for the git hooks that its commands run.

use std::path::PathBuf;
use std::time::SystemTime;

use aihook_core::Result;
use aihook_git::Repo;
use serde::{Deserialize, Serialize};

use crate::names::is_plain;
use crate::payload::{Moment, Payload};
use crate::store::{self, Version};

/// For how many seconds a pending commit keeps its model while other subagents work.
const COMMIT_WAIT: u64 = 600;

/// One session's record in one work tree.
#[derive(Debug)]
pub struct Session {
    path: PathBuf,
    stored: State,
    state: State,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
struct State {
    version: Version,
    model: Option<Model>,
    #[serde(default)]
    view: View,
}

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
struct Model {
    name: String,
    /// Whether only the session's start named it, so that a switch could have gone unreported.
    from_start: bool,
    subagent: Option<String>,
    /// When its commit was announced, until that has run.
    committing_since: Option<u64>,
}

/// The state of the work tree as the agent knows it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct View {
    /// The branch that it last saw.
    pub branch: Option<String>,
    /// That branch's commit.
    pub head: Option<String>,
    /// A notice that waits for an answer that can carry it.
    pub untold: Option<String>,
    /// Whether it has been told that its uncommitted work is over the limit.
    pub told_size: bool,
}

impl Session {
    /// The record of a session, which is empty if there is none yet. `None` if `id` is not usable.
    pub fn open(repo: &Repo, agent: &str, id: &str) -> Option<Self> {
        let path = is_plain(id)
            .then(|| repo.state_dir().join("sessions").join(format!("{agent}.{id}.json")))?;
        let state: State = store::read(&path).unwrap_or_default();
        Some(Self { path, stored: state.clone(), state })
    }

    /// Takes note of a payload's model. `commits` says that its tool is about to make a commit.
    pub fn hear(&mut self, payload: &Payload, commits: bool) {
        let Some(name) = payload.model.clone() else { return };
        // Subagents share a session, and one's edit must not rename another's commit.
        let is_reserved = self.state.model.as_ref().is_some_and(|model| {
            let waits = model
                .committing_since
                .is_some_and(|since| store::now().saturating_sub(since) < COMMIT_WAIT);
            waits && model.subagent != payload.subagent
        });
        if commits || !is_reserved {
            self.state.model = Some(Model {
                name,
                from_start: payload.moment == Moment::Start,
                subagent: payload.subagent.clone(),
                committing_since: commits.then(store::now),
            });
        }
    }

    /// What the agent knows of the work tree.
    pub fn view(&mut self) -> &mut View {
        &mut self.state.view
    }

    /// Writes the record, if it has changed.
    pub fn save(&self) -> Result<()> {
        if self.state == self.stored {
            return Ok(());
        }
        store::write_among(&self.path, &serde_json::to_vec(&self.state)?)
    }

    /// The latest model, as the agent spelt it.
    pub fn model(&self) -> Option<&str> {
        self.state.model.as_ref().map(|model| model.name.as_str())
    }

    /// Whether the model was only named when the session started.
    pub(crate) fn model_is_from_start(&self) -> bool {
        self.state.model.as_ref().is_some_and(|model| model.from_start)
    }

    pub(crate) fn modified(&self) -> Option<SystemTime> {
        store::modified(&self.path)
    }
}

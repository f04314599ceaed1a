//! All that aihook needs to know about an agent that has hooks of its own.
//!
//! No type here has a default, so an integration that leaves a part out does not compile. Where an
//! agent lacks something, its file says so with `None` or an empty list.

use std::path::Path;

use aihook_core::Result;
use aihook_core::agents::Agents;
use serde_json::Value;

use crate::env::Env;
use crate::hook_config::HookConfig;
use crate::payload::{HookEvent, Payload, RawPayload, ShellCall, Vocabulary};
use crate::session_log::SessionLog;
use crate::user_settings::{ModelSetting, UserFile};

/// One agent's integration.
#[derive(Debug)]
pub struct Integration {
    /// The id of its row in `aihook_core::agents`.
    pub id: &'static str,
    /// Its programs on `PATH`. If `install` finds one, it offers the agent.
    pub programs: &'static [&'static str],
    /// A directory that only projects which use this agent have. That makes `install` offer it too.
    pub project_dir: Option<&'static str>,
    /// The file that makes it run `aihook-hook agent ID`.
    pub hook_config: HookConfig,
    /// What can keep it from running the hooks that are configured.
    pub trust: Trust,
    /// Whether git runs its hooks for this agent's commands.
    pub git_hooks: GitHooks,
    /// What the environment of its commands holds.
    pub variables: Variables,
    /// Its session logs, if aihook can read them.
    pub(crate) session_log: Option<SessionLog>,
    /// Where the user's settings name a model.
    pub(crate) model_setting: Option<ModelSetting>,
    /// What it sends to its hooks.
    pub(crate) payloads: PayloadFormat,
    /// How it is answered.
    pub replies: Replies,
}

impl Integration {
    /// Its name for people to read, such as `Claude Code`.
    pub fn name(&self) -> String {
        Agents::builtin().find(self.id).map_or(self.id, |agent| agent.name()).to_owned()
    }
}

/// What stands between a configured hook and a running one.
#[derive(Debug)]
pub struct Trust {
    /// What a person must do after `install`, worded as a command.
    pub step: &'static str,
    /// The project settings that switch all hooks off. The first file that has its key decides.
    pub off_switches: &'static [OffSwitch],
    /// Where it records the hooks that the user approved, if it skips the others silently.
    pub approvals: Option<Approvals>,
}

/// A boolean in a project's JSON settings that switches all hooks off.
#[derive(Debug)]
pub struct OffSwitch {
    /// The file, from the root of the work tree.
    pub file: &'static str,
    /// The key, as a JSON pointer.
    pub pointer: &'static str,
    /// The value that means off.
    pub off: bool,
}

/// An agent's record of approved hooks.
#[derive(Debug)]
pub struct Approvals {
    /// The JSON or TOML file that holds it.
    pub file: UserFile,
    /// Whether that file's content approves the hooks in a project's config.
    pub approves: fn(content: &Value, hook_config: &Path) -> bool,
}

/// Whether git runs its hooks for an agent's commands.
#[derive(Debug)]
pub enum GitHooks {
    /// It does.
    Enabled,
    /// It does, but the agent sets no variable by which they could tell it from a person.
    Anonymous,
    /// The agent switches them off, so its before-tool hook has to bring aihook's own back.
    Disabled {
        /// The reply that makes it run `command` in place of the call's own, and shows `notices`.
        replace_command: fn(&Payload, &ShellCall, command: &str, notices: &[String]) -> Value,
    },
}

/// What an agent's commands learn from their environment. The variables that tell that this agent
/// runs a command at all are in its row in `aihook_core::agents`.
#[derive(Debug)]
pub struct Variables {
    /// The variable with the session's id.
    pub session_id: Option<&'static str>,
    /// Whether a command can be left with neither session nor model. The before-tool hook then
    /// records which session runs the next command.
    pub needs_session_from_hook: bool,
    /// The variable with the model that is in use now.
    pub model: Option<&'static str>,
    /// How its `AI_AGENT` starts, if that value is not just one of its names and a version.
    pub ai_agent_prefix: Option<&'static str>,
    /// Whether they show that a person typed the command into the agent, as after `!`.
    pub is_typed_by_person: fn(&Env) -> bool,
}

/// How an agent's payloads are recognised and read.
#[derive(Debug)]
pub(crate) struct PayloadFormat {
    /// Whether it sent a payload that came through the hook config of the agent with that id. This
    /// matters for an agent that also runs other agents' hooks.
    pub recognise: fn(&RawPayload<'_>, configured_for: &str) -> Recognition,
    /// Its names for events and tools.
    pub vocabulary: Vocabulary,
    /// Reads a payload. Most agents need no more than [`RawPayload::read`].
    pub read: fn(RawPayload<'_>) -> Result<Payload>,
}

/// How sure it is that an agent sent a payload. The surest agent is taken for the sender.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Recognition {
    /// Nothing points to it.
    No,
    /// The payload has its shape.
    Likely,
    /// The payload names it.
    Certain,
}

/// How an agent is answered. No reply approves a tool call, as that would skip the agent's own
/// question to the user.
#[derive(Debug)]
pub struct Replies {
    /// The reply that stops a tool, and tells the model why.
    pub deny: fn(&Payload, reason: &str) -> Value,
    /// The reply that tells the model something, and lets the tool run.
    pub notice: fn(&Payload, text: &str) -> Value,
    /// Whether the agent passes a notice on to its model at this event.
    pub(crate) notice_reaches_model: fn(&Payload) -> bool,
    /// Whether it wants `{}` where there is nothing to say, and not an empty output.
    pub needs_reply: bool,
}

/// What the hook needs to know of whoever sent a payload, which may have no integration.
#[derive(Clone, Copy, Debug)]
pub struct Sender {
    /// How it is answered.
    pub replies: &'static Replies,
    /// Whether git runs its hooks for its commands.
    pub git_hooks: &'static GitHooks,
    /// As [`Variables::needs_session_from_hook`].
    pub needs_session_from_hook: bool,
}

impl Sender {
    pub(crate) fn of(integration: &'static Integration) -> Self {
        Self {
            replies: &integration.replies,
            git_hooks: &integration.git_hooks,
            needs_session_from_hook: integration.variables.needs_session_from_hook,
        }
    }

    /// An agent of which only the replies are known.
    pub(crate) fn answered_by(replies: &'static Replies) -> Self {
        Self { replies, git_hooks: &GitHooks::Enabled, needs_session_from_hook: true }
    }

    /// Whether a reply to `payload` can tell the model something without stopping its tool.
    pub fn can_notify(&self, payload: &Payload) -> bool {
        payload.event != HookEvent::Other && (self.replies.notice_reaches_model)(payload)
    }
}

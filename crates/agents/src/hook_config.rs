//! The file that makes an agent run `aihook-hook agent ID`.

use crate::user_settings::UserFile;

/// The time limit of a hook, which leaves room for a snapshot of a large work tree.
pub(crate) const TIMEOUT_SECONDS: u32 = 60;

/// Where an agent's hook config is.
#[derive(Debug)]
pub struct HookConfig {
    /// The file, from the root of the work tree.
    pub file: &'static str,
    /// The file that holds the user's hooks for all projects, which `install --user` writes.
    pub user_file: UserFile,
}

/// What `install` writes into a hook config.
#[derive(Debug)]
pub enum ConfigFormat {
    /// JSON that aihook shares with the user's own hooks.
    Json(JsonConfig),
    /// The text of a file that is all aihook's. It holds `aihook install` in its first line, by
    /// which it is known again, and runs `aihook-hook`. For `install --user` it has a constant
    /// `USER_PROGRAM = ""`, which gets the program's path.
    Plugin(&'static str),
}

/// JSON of the form `{"hooks":{EVENT:[…]}}`.
#[derive(Debug)]
pub struct JsonConfig {
    /// Whether the file has to hold `"version":1`, and `"hooks"` even if that is empty.
    pub is_versioned: bool,
    /// Whether the agent reads a file that has comments or trailing commas.
    pub allows_comments: bool,
    /// Whether an event lists groups, `{"matcher":…,"hooks":[HANDLER]}`, and not bare handlers.
    pub groups_handlers: bool,
    /// The keys and values of a handler, in order.
    pub handler: &'static [(&'static str, HandlerValue)],
    /// Shell code, without quotes, that reads the payload and answers where aihook is not installed.
    pub without_aihook: &'static str,
    /// The events to run the hook for.
    pub subscriptions: &'static [Subscription],
}

/// A value in a handler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HandlerValue {
    /// The call of `aihook-hook`, which is the same for a POSIX shell and for PowerShell.
    ShellCommand,
    /// A fixed string.
    Text(&'static str),
    /// A fixed number.
    Number(u32),
}

/// The handler that several agents have taken over from one another.
pub(crate) const COMMON_HANDLER: &[(&str, HandlerValue)] = &[
    ("type", HandlerValue::Text("command")),
    ("command", HandlerValue::ShellCommand),
    ("timeout", HandlerValue::Number(TIMEOUT_SECONDS)),
];

/// An agent whose payload is left unread gets a broken pipe.
pub(crate) const DISCARD_PAYLOAD: &str = "cat >/dev/null";

/// One event that the hook runs for.
#[derive(Debug)]
pub struct Subscription {
    /// The agent's name for the event.
    pub event: &'static str,
    /// The tools that it is narrowed to, as a regular expression with `|` between them.
    pub matcher: Option<&'static str>,
    /// Whether settings that lack it are broken. Earlier releases did not write the others.
    pub is_required: bool,
}

impl Subscription {
    pub(crate) const fn to(event: &'static str) -> Self {
        Self { event, matcher: None, is_required: true }
    }

    pub(crate) const fn for_tools(event: &'static str, matcher: &'static str) -> Self {
        Self { event, matcher: Some(matcher), is_required: true }
    }

    pub(crate) const fn optional(self) -> Self {
        Self { is_required: false, ..self }
    }
}

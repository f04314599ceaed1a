//! Cursor.

use aihook_core::Result;
use serde_json::json;

use crate::edit_log::EditLogs;
use crate::hook_config::{
    ConfigFormat, HandlerValue, HookConfig, JsonConfig, Subscription, TIMEOUT_SECONDS,
};
use crate::integration::{
    GitHooks, Integration, PayloadFormat, Recognition, Replies, Trust, Variables,
};
use crate::payload::{HookEvent, Payload, RawPayload, Vocabulary};

pub(super) static INTEGRATION: Integration = Integration {
    id: "cursor",
    programs: &["cursor", "cursor-agent"],
    project_dir: Some(".cursor"),
    hook_config: HookConfig {
        file: ".cursor/hooks.json",
        user_file: |env| Ok(env.require_home()?.join(".cursor/hooks.json")),
    },
    trust: Trust { step: "trust the workspace in Cursor", off_switches: &[], approvals: None },
    git_hooks: GitHooks::Enabled,
    variables: Variables {
        session_id: Some("CURSOR_CONVERSATION_ID"),
        needs_session_from_hook: true,
        model: None,
        ai_agent_prefix: None,
        is_typed_by_person: |_| false,
    },
    session_log: None,
    model_setting: None,
    payloads: PayloadFormat {
        recognise,
        vocabulary: Vocabulary {
            events: &[
                ("sessionStart", HookEvent::SessionStart),
                ("beforeSubmitPrompt", HookEvent::Prompt),
                ("preToolUse", HookEvent::BeforeTool),
                ("beforeShellExecution", HookEvent::BeforeTool),
                ("postToolUse", HookEvent::AfterTool),
                ("postToolUseFailure", HookEvent::AfterTool),
                ("afterShellExecution", HookEvent::AfterTool),
                ("afterFileEdit", HookEvent::AfterTool),
                ("stop", HookEvent::Other),
            ],
            // Its events for commands and edits name no tool, so the event stands for one.
            shell_tools: &["Shell", "beforeShellExecution"],
            edit_tools: &[
                "Write",
                "Delete",
                "StrReplace",
                "ApplyPatch",
                "EditNotebook",
                "afterFileEdit",
            ],
        },
        read: read_payload,
    },
    replies: Replies {
        deny: |_, why| json!({"permission": "deny", "user_message": why, "agent_message": why}),
        notice: |_, text| json!({"additional_context": text}),
        notice_reaches_model: |payload| {
            payload.event_name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("postToolUse"))
        },
        // It blocks a tool whose hook prints nothing.
        needs_reply: true,
    },
};

pub(super) static CONFIG_FORMAT: ConfigFormat = ConfigFormat::Json(JsonConfig {
    is_versioned: true,
    allows_comments: false,
    groups_handlers: false,
    handler: &[
        ("command", HandlerValue::ShellCommand),
        ("timeout", HandlerValue::Number(TIMEOUT_SECONDS)),
    ],
    without_aihook: "cat >/dev/null; echo {}",
    subscriptions: &[
        Subscription::to("beforeShellExecution"),
        Subscription::for_tools(
            "preToolUse",
            "Write|Delete|StrReplace|ApplyPatch|EditNotebook|MCP:.*",
        ),
        Subscription::to("afterFileEdit"),
        Subscription::for_tools(
            "postToolUse",
            "Shell|Write|Delete|StrReplace|ApplyPatch|EditNotebook|MCP:.*",
        ),
        // A command that fails may have written files.
        Subscription::for_tools("postToolUseFailure", "Shell").optional(),
    ],
});

/// Cursor also runs the hooks in Claude Code's settings.
fn recognise(raw: &RawPayload<'_>, _configured_for: &str) -> Recognition {
    if raw.has("cursor_version") { Recognition::Certain } else { Recognition::No }
}

/// Its commands see the conversation's id, though a payload may have a `session_id` too.
fn read_payload(mut raw: RawPayload<'_>) -> Result<Payload> {
    // The event before a command has no id for the call, although the one after it has.
    raw.json["tool_use_id"].take();
    raw.json["session_id"] =
        raw.json["conversation_id"].as_str().or(raw.json["session_id"].as_str()).into();
    raw.read()
}

/// The format of its transcripts is not documented, and the agent cannot be run without an account.
pub(super) static EDIT_LOGS: Option<EditLogs> = None;

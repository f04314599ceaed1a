//! GitHub Copilot: its CLI, and its agent in VS Code.

use std::path::{Path, PathBuf};

use aihook_core::Result;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::edit_log::{self, EditLogs, LogReader, LoggedSession, Outcome, ToolResult};
use crate::env::Env;
use crate::hook_config::{
    ConfigFormat, DISCARD_PAYLOAD, HandlerValue, HookConfig, JsonConfig, Subscription,
    TIMEOUT_SECONDS,
};
use crate::integration::{
    GitHooks, Integration, PayloadFormat, Recognition, Replies, Trust, Variables,
};
use crate::payload::{HookEvent, Payload, RawPayload, Vocabulary};
use crate::reply;
use crate::session_log::{LogQuery, LoggedModel, SessionLog, last_model_by};

const LOG: &str = "events.jsonl";

pub(super) static INTEGRATION: Integration = Integration {
    id: "copilot",
    programs: &["copilot"],
    // Most projects have a `.github`, with or without Copilot.
    project_dir: None,
    hook_config: HookConfig {
        file: ".github/hooks/aihook.json",
        user_file: |env| Ok(home(env)?.join("hooks/aihook.json")),
    },
    trust: Trust {
        step: "trust the folder in Copilot CLI or VS Code; until then hooks are skipped silently",
        off_switches: &[],
        approvals: None,
    },
    git_hooks: GitHooks::Enabled,
    variables: Variables {
        session_id: Some("COPILOT_AGENT_SESSION_ID"),
        needs_session_from_hook: false,
        model: None,
        // The whole value is `github_copilot_SURFACE_agent`.
        ai_agent_prefix: Some("github_copilot"),
        is_typed_by_person: |_| false,
    },
    session_log: Some(SessionLog { find: find_log, last_model }),
    model_setting: None,
    payloads: PayloadFormat {
        recognise,
        vocabulary: Vocabulary {
            events: &[
                ("SessionStart", HookEvent::SessionStart),
                ("UserPromptSubmit", HookEvent::Prompt),
                ("PreToolUse", HookEvent::BeforeTool),
                ("PostToolUse", HookEvent::AfterTool),
            ],
            shell_tools: &["bash", "powershell", "run_in_terminal", "runTerminalCommand"],
            edit_tools: &[
                "apply_patch",
                "create",
                "create_file",
                "createFile",
                "edit",
                "edit_notebook_file",
                "editFiles",
                "insert_edit_into_file",
                "multi_replace_string_in_file",
                "replace_string_in_file",
                "str_replace",
                "str_replace_editor",
            ],
        },
        read: |raw| raw.read(),
    },
    replies: Replies {
        deny: |payload, reason| for_cli_and_editor(payload, reply::deny_fields(reason)),
        notice: |payload, text| for_cli_and_editor(payload, reply::notice_fields(text)),
        notice_reaches_model: |payload| payload.event == HookEvent::AfterTool,
        needs_reply: false,
    },
};

pub(super) static CONFIG_FORMAT: ConfigFormat = ConfigFormat::Json(JsonConfig {
    is_versioned: true,
    allows_comments: false,
    groups_handlers: false,
    handler: &[
        ("type", HandlerValue::Text("command")),
        ("bash", HandlerValue::ShellCommand),
        ("powershell", HandlerValue::ShellCommand),
        ("timeoutSec", HandlerValue::Number(TIMEOUT_SECONDS)),
    ],
    without_aihook: DISCARD_PAYLOAD,
    subscriptions: &[Subscription::to("preToolUse"), Subscription::to("postToolUse")],
});

/// Copilot also runs the hooks in Claude Code's settings, with payloads that are much like its.
fn recognise(raw: &RawPayload<'_>, configured_for: &str) -> Recognition {
    let has_own_shape = raw.has("sessionId")
        || (raw.has("timestamp") && !raw.has("permission_mode"))
        || (raw.env.get("COPILOT_PROJECT_DIR").is_some() && !raw.has("transcript_path"));
    if configured_for == "claude-code" && has_own_shape {
        Recognition::Likely
    } else {
        Recognition::No
    }
}

/// The CLI reads `fields` at the top of a reply, and VS Code under `hookSpecificOutput`.
fn for_cli_and_editor(payload: &Payload, mut fields: Value) -> Value {
    let nested = reply::hook_specific_output(payload, fields.clone());
    if let (Some(top), Value::Object(nested)) = (fields.as_object_mut(), nested) {
        top.extend(nested);
    }
    fields
}

fn find_log(query: &LogQuery<'_>) -> Result<PathBuf> {
    Ok(sessions_dir(query.env)?.join(query.session).join(LOG))
}

fn home(env: &Env) -> Result<PathBuf> {
    env.agent_dir("COPILOT_HOME", ".copilot")
}

fn sessions_dir(env: &Env) -> Result<PathBuf> {
    Ok(home(env)?.join("session-state"))
}

#[derive(Deserialize)]
struct Record {
    #[serde(rename = "type")]
    kind: String,
    data: Models,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Models {
    model: Option<String>,
    new_model: Option<String>,
    selected_model: Option<String>,
}

/// `session.resume` is left out: it repeats the model that the session began with.
fn last_model(log: &Path) -> Option<LoggedModel> {
    // The needle is the end of `model`, `newModel` and `selectedModel`.
    last_model_by(log, "odel\"", |record: Record| match record.kind.as_str() {
        "tool.execution_start" | "assistant.message" => record.data.model,
        "session.model_change" => record.data.new_model,
        "session.start" => record.data.selected_model,
        _ => None,
    })
}

/// These are the CLI's. VS Code keeps its chats elsewhere.
pub(super) static EDIT_LOGS: Option<EditLogs> =
    Some(EditLogs { read: read_edit_logs, read_tools: &["view"], work_trees_in: None });

fn read_edit_logs(reader: &mut LogReader<'_>) -> Result<()> {
    for session in reader.list(&sessions_dir(reader.env)?) {
        reader.read_lines(&session.join(LOG), &["\"tool.execution_", "\"session."], read_record);
    }
    Ok(())
}

fn read_record(session: &mut LoggedSession<'_, '_>, record: &Value) {
    let data = &record["data"];
    match record["type"].as_str().unwrap_or_default() {
        "session.start" | "session.resume" => session.set_dir(&data["context"]["cwd"]),
        "session.context_changed" => session.set_dir(&data["cwd"]),
        "session.model_change" => session.set_model(&data["newModel"]),
        "tool.execution_start" if data["isUserRequested"] != true => {
            if data["model"].is_string() {
                session.set_model(&data["model"]);
            }
            session.request(&data["toolCallId"], &data["toolName"], &data["arguments"]);
        }
        "tool.execution_complete" if data["isUserRequested"] == true => {
            session.finish_with_edits(&data["toolCallId"], Vec::new());
        }
        "tool.execution_complete" => session.finish(&data["toolCallId"], || tool_result(data)),
        _ => {}
    }
}

fn tool_result(data: &Value) -> ToolResult {
    let code = data["shellExecution"]["exitCode"].as_i64();
    let outcome = Outcome::of_exit_code(code.or((data["success"] == true).then_some(0)));
    let details = match data["fileEdits"][0]["kind"].as_str() {
        Some("create") => json!({"type": "create"}),
        Some("edit") => json!({"returnDisplay": {"fileDiff": data["result"]["detailedContent"]}}),
        _ => Value::Null,
    };
    ToolResult { outcome, output: edit_log::text_of(&data["result"]["content"]), details }
}

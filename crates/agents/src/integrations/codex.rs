//! Codex.

use std::fs;
use std::path::{Path, PathBuf};

use aihook_core::edit::ReportedEdit;
use aihook_core::text::shell_quote;
use aihook_core::{Error, Result, sort};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::edit_log::{self, EditLogs, LogReader, LoggedSession, Outcome, ToolResult};
use crate::env::Env;
use crate::hook_config::{
    COMMON_HANDLER, ConfigFormat, DISCARD_PAYLOAD, HookConfig, JsonConfig, Subscription,
};
use crate::integration::{
    Approvals, GitHooks, Integration, PayloadFormat, Recognition, Replies, Trust, Variables,
};
use crate::payload::json::text;
use crate::payload::{Edit, HookEvent, Payload, RawPayload, Vocabulary, patch};
use crate::reply;
use crate::session_log::{LogQuery, LoggedModel, SessionLog, last_model_by};
use crate::user_settings::{COMMON_MODEL_KEYS, ModelSetting};

const TOOLS: &str = "Bash|apply_patch|mcp__.*";
const LOG_DIRS: [&str; 2] = ["sessions", "archived_sessions"];

pub(super) static INTEGRATION: Integration = Integration {
    id: "codex",
    programs: &["codex"],
    project_dir: Some(".codex"),
    hook_config: HookConfig {
        file: ".codex/hooks.json",
        user_file: |env| Ok(home(env)?.join("hooks.json")),
    },
    trust: Trust {
        step: "trust the folder in Codex, then approve each hook under /hooks; \
               until then Codex skips them silently",
        off_switches: &[],
        approvals: Some(Approvals { file: config_file, approves }),
    },
    git_hooks: GitHooks::Enabled,
    variables: Variables {
        // In a subagent, `CODEX_SESSION_ID` is the parent's.
        session_id: Some("CODEX_THREAD_ID"),
        needs_session_from_hook: false,
        model: None,
        ai_agent_prefix: None,
        is_typed_by_person: |_| false,
    },
    session_log: Some(SessionLog { find: find_log, last_model }),
    model_setting: Some(ModelSetting { file: config_file, pointers: COMMON_MODEL_KEYS }),
    payloads: PayloadFormat {
        recognise: |_, _| Recognition::No,
        vocabulary: Vocabulary {
            events: &[
                ("SessionStart", HookEvent::SessionStart),
                ("UserPromptSubmit", HookEvent::Prompt),
                ("PreToolUse", HookEvent::BeforeTool),
                ("PostToolUse", HookEvent::AfterTool),
                ("Stop", HookEvent::Other),
            ],
            shell_tools: &["Bash"],
            edit_tools: &["apply_patch"],
        },
        read: read_payload,
    },
    replies: Replies {
        deny: reply::deny,
        notice: reply::notice,
        notice_reaches_model: |_| true,
        needs_reply: false,
    },
};

pub(super) static CONFIG_FORMAT: ConfigFormat = ConfigFormat::Json(JsonConfig {
    is_versioned: false,
    allows_comments: false,
    groups_handlers: true,
    handler: COMMON_HANDLER,
    without_aihook: DISCARD_PAYLOAD,
    subscriptions: &[
        Subscription::to("UserPromptSubmit"),
        Subscription::for_tools("PreToolUse", TOOLS),
        Subscription::for_tools("PostToolUse", TOOLS),
    ],
});

fn home(env: &Env) -> Result<PathBuf> {
    env.agent_dir("CODEX_HOME", ".codex")
}

fn config_file(env: &Env) -> Result<PathBuf> {
    Ok(home(env)?.join("config.toml"))
}

/// Each approved hook has a key that starts with the path of the file that lists it.
fn approves(config: &Value, hook_config: &Path) -> bool {
    let prefix = format!("{}:", hook_config.display());
    let approved = config["hooks"]["state"].as_object();
    approved.is_some_and(|hooks| hooks.keys().any(|key| key.starts_with(&prefix)))
}

/// A subagent is a thread of its own, and its commands see that thread's id.
fn read_payload(raw: RawPayload<'_>) -> Result<Payload> {
    let mut payload = raw.read()?;
    payload.session = payload.subagent.take().or(payload.session);
    Ok(payload)
}

fn find_log(query: &LogQuery<'_>) -> Result<PathBuf> {
    let home = home(query.env)?;
    let ending = format!("-{}.jsonl", query.session);
    LOG_DIRS
        .into_iter()
        .find_map(|dir| find_newest_first(&home.join(dir), &ending, 3))
        .ok_or_else(|| Error::failed(format!("there is no *{ending} under {}", home.display())))
}

/// Searches folders named by year, month and day, so that today's session costs three listings.
fn find_newest_first(dir: &Path, ending: &str, depth: usize) -> Option<PathBuf> {
    let mut folders = Vec::new();
    for entry in fs::read_dir(dir).ok()?.flatten() {
        match entry.file_name().to_str() {
            Some(name) if name.ends_with(ending) => return Some(entry.path()),
            Some(name) if depth > 0 && !name.contains('.') => folders.push(entry.path()),
            _ => {}
        }
    }
    sort::ascending(&mut folders);
    folders.iter().rev().find_map(|folder| find_newest_first(folder, ending, depth - 1))
}

#[derive(Deserialize)]
struct Record {
    #[serde(rename = "type")]
    kind: String,
    payload: TurnContext,
}

#[derive(Deserialize)]
struct TurnContext {
    model: Option<String>,
}

/// The model in `session_meta` is not read: it is stale after a resume, and in a subagent.
fn last_model(log: &Path) -> Option<LoggedModel> {
    last_model_by(log, "\"turn_context\"", |record: Record| {
        if record.kind == "turn_context" { record.payload.model } else { None }
    })
}

pub(super) static EDIT_LOGS: Option<EditLogs> =
    Some(EditLogs { read: read_edit_logs, read_tools: &[], work_trees_in: None });

/// Logs are filed by date, so only the first record of each tells which project it is about.
fn read_edit_logs(reader: &mut LogReader<'_>) -> Result<()> {
    let home = home(reader.env)?;
    let needles = ["\"turn_context\"", "\"call_id\"", "\"FileChange\"", "\"CommandExecution\""];
    for dir in LOG_DIRS {
        for log in reader.logs_under(&home.join(dir)) {
            reader.read_lines(&log, &needles, read_record);
        }
    }
    Ok(())
}

/// A call is logged as the model's request and the answer to it. Newer versions put an event
/// between the two, which is exact, and is all that a call from the model's JavaScript leaves.
fn read_record(session: &mut LoggedSession<'_, '_>, record: &Value) {
    let payload = &record["payload"];
    let (event, id) = match &payload["item"] {
        item if payload["type"] == "item_completed" => (item, &item["id"]),
        _ => (payload, &payload["call_id"]),
    };
    if let Some(start) = payload["started_at_ms"].as_u64() {
        session.set_time(start);
    }
    match text(event, &["type"]).or(text(record, &["type"])).unwrap_or_default() {
        "session_meta" | "turn_context" => {
            session.set_dir(&payload["cwd"]);
            if record["type"] == "turn_context" {
                session.set_model(&payload["model"]);
            }
        }
        "custom_tool_call" => session.request(id, &event["name"], &event["input"]),
        "function_call" => {
            let arguments = event["arguments"].as_str().unwrap_or_default();
            let arguments = serde_json::from_str(arguments).unwrap_or_default();
            match event["name"].as_str() {
                Some("exec_command" | "shell" | "shell_command") => {
                    request_command(session, id, &arguments);
                }
                _ => session.request(id, &event["name"], &arguments),
            }
        }
        "local_shell_call" => request_command(session, id, &event["action"]),
        "custom_tool_call_output" | "function_call_output" => {
            session.finish(id, || answer(edit_log::text_of(&event["output"])));
        }
        "FileChange" | "patch_apply_end" => {
            let is_done = event["status"] == "completed" || event["success"] == true;
            session.finish_with_edits(id, if is_done { file_changes(event) } else { Vec::new() });
        }
        // The other sources are a person's own `!command`, and input to one that is running.
        "CommandExecution" | "exec_command_end"
            if matches!(
                text(event, &["source"]),
                None | Some("agent" | "unified_exec_startup")
            ) =>
        {
            request_command(session, id, event);
            let code = event["exit_code"].as_i64().filter(|_| event["status"] != "declined");
            let output = edit_log::text_of(&event["aggregated_output"]);
            session.finish(id, || ToolResult::plain(Outcome::of_exit_code(code), output));
        }
        _ => {}
    }
}

fn request_command(session: &mut LoggedSession<'_, '_>, id: &Value, call: &Value) {
    let command = match call["command"].as_array() {
        Some(words) => {
            Vec::from_iter(words.iter().filter_map(Value::as_str).map(shell_quote)).join(" ")
        }
        None => text(call, &["cmd", "command"]).unwrap_or_default().to_owned(),
    };
    let dir = text(call, &["workdir", "working_directory", "cwd"]).map(path_of_url);
    session.request(id, &"Bash".into(), &json!({"command": command, "workdir": dir}));
}

/// Events give a directory as a `file:` URL.
fn path_of_url(url: &str) -> String {
    match url.strip_prefix("file://") {
        Some(path) => percent_encoding::percent_decode_str(path).decode_utf8_lossy().into_owned(),
        None => url.to_owned(),
    }
}

/// What the model is told has the exit code in its first lines, or in JSON around the output.
fn answer(output: String) -> ToolResult {
    if let Ok(wrapped @ Value::Object(_)) = serde_json::from_str(&output) {
        let outcome = Outcome::of_exit_code(wrapped["metadata"]["exit_code"].as_i64());
        return ToolResult::plain(outcome, edit_log::text_of(&wrapped["output"]));
    }
    let outcome = |line: &str| {
        let code = line.strip_prefix("Exit code: ");
        match code.or(line.strip_prefix("Process exited with code ")) {
            Some(code) => Some(Outcome::of_exit_code(code.parse().ok())),
            None if line.starts_with("Process running") => Some(Outcome::Stopped),
            None => line.starts_with("Success. Updated").then_some(Outcome::Succeeded),
        }
    };
    let outcome = output.lines().take(4).find_map(outcome);
    ToolResult::plain(outcome.unwrap_or(Outcome::Refused), output)
}

fn file_changes(event: &Value) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (path, change) in event["changes"].as_object().into_iter().flatten() {
        let target = text(change, &["move_path"]).unwrap_or(path);
        if target != path {
            edits.push(Edit { path: path.into(), change: ReportedEdit::Delete });
        }
        let change = match (text(change, &["type"]), text(change, &["content", "unified_diff"])) {
            // Adding a file that exists overwrites it.
            (Some("add"), Some(content)) => {
                ReportedEdit::Contents { before: None, after: content.to_owned() }
            }
            (Some("update"), Some(diff)) => patch::unified(diff),
            (Some("delete"), _) => ReportedEdit::Delete,
            _ => continue,
        };
        edits.push(Edit { path: target.into(), change });
    }
    edits
}

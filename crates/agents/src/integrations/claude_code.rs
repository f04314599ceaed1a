//! Claude Code.

use std::fs;
use std::path::{Path, PathBuf};

use aihook_core::{Context, Error, Result, sort};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::edit_log::{self, EditLogs, LogReader, LoggedSession, Outcome, ToolResult};
use crate::env::Env;
use crate::hook_config::{COMMON_HANDLER, ConfigFormat, HookConfig, JsonConfig, Subscription};
use crate::integration::{
    GitHooks, Integration, OffSwitch, PayloadFormat, Recognition, Replies, Trust, Variables,
};
use crate::names::reported_model;
use crate::payload::json::items;
use crate::payload::{HookEvent, Vocabulary};
use crate::session_log::{LogQuery, LoggedModel, SessionLog};
use crate::user_settings::{COMMON_MODEL_KEYS, ModelSetting};
use crate::{reply, tail};

const TOOLS: &str = "Bash|PowerShell|Monitor|Edit|MultiEdit|Write|NotebookEdit|mcp__.*";

pub(super) static INTEGRATION: Integration = Integration {
    id: "claude-code",
    programs: &["claude"],
    project_dir: Some(".claude"),
    hook_config: HookConfig {
        file: ".claude/settings.json",
        user_file: |env| Ok(config_dir(env)?.join("settings.json")),
    },
    trust: Trust {
        step: "restart Claude Code, and trust the folder if it asks",
        off_switches: &[
            OffSwitch {
                file: ".claude/settings.local.json",
                pointer: "/disableAllHooks",
                off: true,
            },
            OffSwitch { file: ".claude/settings.json", pointer: "/disableAllHooks", off: true },
        ],
        approvals: None,
    },
    git_hooks: GitHooks::Enabled,
    variables: Variables {
        session_id: Some("CLAUDE_CODE_SESSION_ID"),
        needs_session_from_hook: false,
        model: None,
        ai_agent_prefix: None,
        is_typed_by_person: |_| false,
    },
    session_log: Some(SessionLog { find: find_log, last_model }),
    model_setting: Some(ModelSetting {
        file: |env| Ok(config_dir(env)?.join("settings.json")),
        pointers: COMMON_MODEL_KEYS,
    }),
    payloads: PayloadFormat {
        recognise: |_, _| Recognition::No,
        vocabulary: Vocabulary {
            events: &[
                ("SessionStart", HookEvent::SessionStart),
                ("UserPromptSubmit", HookEvent::Prompt),
                ("PreToolUse", HookEvent::BeforeTool),
                ("PostToolUse", HookEvent::AfterTool),
                ("PostToolUseFailure", HookEvent::AfterTool),
                ("PostModelSwitch", HookEvent::Other),
                ("Stop", HookEvent::Other),
            ],
            shell_tools: &["Bash", "PowerShell", "Monitor"],
            edit_tools: &["Edit", "MultiEdit", "Write", "NotebookEdit"],
        },
        read: |raw| raw.read(),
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
    // Cursor runs these hooks too, and blocks a tool whose hook prints nothing.
    without_aihook: "case $(cat) in *cursor_version*) echo {};; esac",
    subscriptions: &[
        Subscription::to("UserPromptSubmit"),
        Subscription::for_tools("PreToolUse", TOOLS),
        Subscription::for_tools("PostToolUse", TOOLS),
        // A command that fails may have written files.
        Subscription::for_tools("PostToolUseFailure", "Bash|PowerShell").optional(),
    ],
});

fn config_dir(env: &Env) -> Result<PathBuf> {
    env.agent_dir("CLAUDE_CONFIG_DIR", ".claude")
}

/// How many of a session's subagents are looked at, most recently active first.
const MAX_SUBAGENTS: usize = 8;

#[derive(Deserialize)]
struct Record {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    timestamp: String,
    message: Message,
}

#[derive(Deserialize)]
struct Message {
    model: String,
}

/// The same record, for the tool that it calls.
#[derive(Deserialize)]
struct ToolRecord {
    #[serde(rename = "type")]
    kind: String,
    message: Content,
}

#[derive(Deserialize)]
struct Content {
    content: Vec<Block>,
}

#[derive(Deserialize)]
struct Block {
    name: Option<String>,
    input: Option<Input>,
}

#[derive(Deserialize)]
struct Input {
    command: Option<String>,
}

/// A subagent runs commands under its parent's session id, but has a log of its own.
fn last_model(main: &Path) -> Option<LoggedModel> {
    let subagents = subagent_logs(main);
    let running: Vec<_> =
        subagents.iter().filter_map(|log| Some((running_command(log)?, log.as_path()))).collect();
    if running.is_empty() {
        let own = last_answer(main)?;
        if subagents.is_empty() || !is_delegating(main) {
            return Some(own.model);
        }
        // Logs are written with a delay, so the subagent's command may not be there yet.
        let answers = subagents.iter().filter_map(|log| last_answer(log));
        let later = answers.filter(|answer| answer.time > own.time);
        return later.max_by(|a, b| a.time.cmp(&b.time)).map(|answer| answer.model);
    }
    // Several can be at work at once: one that is committing goes first, then the latest to answer.
    let candidates = running.into_iter().chain([(running_command(main).unwrap_or_default(), main)]);
    let answers = candidates
        .filter_map(|(command, log)| Some((command.contains("commit"), last_answer(log)?)));
    let best = answers.max_by(|a, b| (a.0, &a.1.time).cmp(&(b.0, &b.1.time)));
    best.map(|(_, answer)| answer.model)
}

struct Answer {
    /// In ISO 8601, which sorts as text.
    time: String,
    model: LoggedModel,
}

/// The last answer from a real model.
fn last_answer(log: &Path) -> Option<Answer> {
    tail::last(log, "\"assistant\"", |record: Record| {
        if record.kind != "assistant" {
            return None;
        }
        let model = reported_model(&record.message.model)?;
        Some(Answer { time: record.timestamp, model: LoggedModel { model, log: log.to_owned() } })
    })
}

/// The shell command that the log's last message runs, if it runs one and has no result yet.
fn running_command(log: &Path) -> Option<String> {
    let last = last_message(log)?;
    if last.kind != "assistant" {
        return None;
    }
    last.message.content.into_iter().find_map(|block| block.input?.command)
}

fn last_message(log: &Path) -> Option<ToolRecord> {
    tail::last(log, "\"message\"", Some)
}

/// Whether the log's last message starts a subagent, and has no result yet.
fn is_delegating(log: &Path) -> bool {
    let mut blocks = last_message(log).into_iter().flat_map(|last| last.message.content);
    blocks.any(|block| matches!(block.name.as_deref(), Some("Agent" | "Task")))
}

/// Logs are filed by the directory that the session began in, which need not be this one.
fn find_log(query: &LogQuery<'_>) -> Result<PathBuf> {
    let projects = config_dir(query.env)?.join("projects");
    let name = format!("{}.jsonl", query.session);
    if let Some(dir) = query.work_tree {
        let slug = dir.to_string_lossy().replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let log = projects.join(slug).join(&name);
        if log.is_file() {
            return Ok(log);
        }
    }
    let folders = fs::read_dir(&projects).context(|| projects.display())?.flatten();
    let log = folders.map(|folder| folder.path().join(&name)).find(|log| log.is_file());
    log.ok_or_else(|| Error::failed(format!("there is no {name} under {}", projects.display())))
}

fn subagent_logs(main: &Path) -> Vec<PathBuf> {
    let entries =
        fs::read_dir(main.with_extension("").join("subagents")).into_iter().flatten().flatten();
    let logs = entries
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|end| end == "jsonl"));
    let mut logs: Vec<_> =
        logs.map(|path| (aihook_git::state_file::modified(&path), path)).collect();
    sort::ascending(&mut logs);
    logs.into_iter().rev().take(MAX_SUBAGENTS).map(|(_, path)| path).collect()
}

pub(super) static EDIT_LOGS: Option<EditLogs> = Some(EditLogs {
    read: read_edit_logs,
    read_tools: &["Read"],
    work_trees_in: Some(".claude/worktrees"),
});

fn read_edit_logs(reader: &mut LogReader<'_>) -> Result<()> {
    let projects = config_dir(reader.env)?.join("projects");
    for log in reader.logs_in_folders_named_by_path(&projects) {
        reader.read_lines(&log, &["\"tool_use\"", "\"tool_result\""], read_record);
    }
    Ok(())
}

fn read_record(session: &mut LoggedSession<'_, '_>, record: &Value) {
    session.set_dir(&record["cwd"]);
    for block in items(record, &["/message/content"]) {
        match (record["type"].as_str(), block["type"].as_str()) {
            (Some("assistant"), Some("tool_use")) => {
                session.set_model(&record["message"]["model"]);
                session.request(&block["id"], &block["name"], &block["input"]);
            }
            (Some("user"), Some("tool_result")) => {
                session.finish(&block["tool_use_id"], || tool_result(record, block));
            }
            _ => {}
        }
    }
}

fn tool_result(record: &Value, block: &Value) -> ToolResult {
    let output = edit_log::text_of(&block["content"]);
    let outcome = match block["is_error"] == true {
        false => Outcome::Succeeded,
        true if output.starts_with("Exit code ") => Outcome::Stopped,
        true => Outcome::Refused,
    };
    let details = match &record["toolUseResult"] {
        // Where a person changed the edit before accepting it, only the request is the agent's.
        own if own["userModified"] == true => json!({"originalFile": own["originalFile"]}),
        own if own.is_object() => own.clone(),
        // A subagent's log has only what the model was told.
        _ if output.starts_with("File created") => json!({"type": "create"}),
        _ => Value::Null,
    };
    ToolResult { outcome, output, details }
}

//! Qwen Code.

use std::path::{Path, PathBuf};

use aihook_core::{Error, Result};
use serde_json::Value;

use crate::edit_log::{EditLogs, LogReader, LoggedSession, ToolResult};
use crate::env::Env;
use crate::hook_config::{
    COMMON_HANDLER, ConfigFormat, DISCARD_PAYLOAD, HookConfig, JsonConfig, Subscription,
};
use crate::integration::{
    GitHooks, Integration, OffSwitch, PayloadFormat, Recognition, Replies, Trust, Variables,
};
use crate::payload::json::items;
use crate::payload::{HookEvent, Payload, RawPayload, Vocabulary};
use crate::reply;
use crate::session_log::{LogQuery, SessionLog, last_model_of_type};
use crate::user_settings::{COMMON_MODEL_KEYS, ModelSetting};

const SETTINGS: &str = ".qwen/settings.json";
/// As a regular expression, it matches `notebook_edit` too.
const TOOLS: &str = "run_shell_command|write_file|edit|mcp__.*";
const MODEL_VARIABLE: &str = "QWEN_CODE_MODEL";

pub(super) static INTEGRATION: Integration = Integration {
    id: "qwen-code",
    programs: &["qwen"],
    project_dir: Some(".qwen"),
    hook_config: HookConfig {
        file: SETTINGS,
        user_file: |env| Ok(home(env)?.join("settings.json")),
    },
    trust: Trust {
        step: "restart Qwen Code",
        off_switches: &[OffSwitch { file: SETTINGS, pointer: "/disableAllHooks", off: true }],
        approvals: None,
    },
    git_hooks: GitHooks::Enabled,
    variables: Variables {
        session_id: Some("QWEN_CODE_SESSION_ID"),
        needs_session_from_hook: false,
        model: Some(MODEL_VARIABLE),
        ai_agent_prefix: None,
        is_typed_by_person: |_| false,
    },
    session_log: Some(SessionLog {
        find: find_log,
        last_model: |log| last_model_of_type(log, "assistant"),
    }),
    model_setting: Some(ModelSetting {
        file: |env| Ok(home(env)?.join("settings.json")),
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
                ("Stop", HookEvent::Other),
            ],
            shell_tools: &["run_shell_command"],
            edit_tools: &["write_file", "edit", "notebook_edit"],
        },
        read: read_payload,
    },
    replies: Replies {
        deny: reply::deny,
        notice: reply::notice,
        // Its manual allows a notice before a tool, but the program drops it.
        notice_reaches_model: |payload| payload.event != HookEvent::BeforeTool,
        needs_reply: false,
    },
};

pub(super) static CONFIG_FORMAT: ConfigFormat = ConfigFormat::Json(JsonConfig {
    is_versioned: false,
    allows_comments: true,
    groups_handlers: true,
    handler: COMMON_HANDLER,
    without_aihook: DISCARD_PAYLOAD,
    subscriptions: &[
        Subscription::to("UserPromptSubmit"),
        Subscription::for_tools("PreToolUse", TOOLS),
        Subscription::for_tools("PostToolUse", TOOLS),
        // A command that fails may have written files.
        Subscription::for_tools("PostToolUseFailure", "run_shell_command").optional(),
    ],
});

fn home(env: &Env) -> Result<PathBuf> {
    env.agent_dir("QWEN_HOME", ".qwen")
}

/// Only a session's first payload names the model, but every hook gets the variable.
fn read_payload(mut raw: RawPayload<'_>) -> Result<Payload> {
    if raw.model().is_none() {
        raw.json["model"] = raw.env.get(MODEL_VARIABLE).into();
    }
    raw.read()
}

fn find_log(query: &LogQuery<'_>) -> Result<PathBuf> {
    const VARIABLE: &str = "QWEN_CODE_PROJECT_DIR";
    let dir =
        query.env.get(VARIABLE).ok_or_else(|| Error::failed(format!("{VARIABLE} is not set")))?;
    Ok(Path::new(dir).join("chats").join(format!("{}.jsonl", query.session)))
}

pub(super) static EDIT_LOGS: Option<EditLogs> = Some(EditLogs {
    read: read_edit_logs,
    read_tools: &["read_file"],
    work_trees_in: Some(".qwen/worktrees"),
});

fn read_edit_logs(reader: &mut LogReader<'_>) -> Result<()> {
    let dir = match reader.env.get("QWEN_RUNTIME_DIR") {
        Some(dir) => dir.into(),
        None => home(reader.env)?,
    };
    for log in reader.logs_in_folders_named_by_path(&dir.join("projects")) {
        // A subagent's model is not in its log, but in a file beside that.
        let about = reader.read_document(&log.with_extension("meta.json")).unwrap_or_default();
        reader.read_lines(
            &log,
            &["\"functionCall\"", "\"functionResponse\""],
            |session, record| {
                read_record(session, record, &about["persistedCliFlags"]["model"]);
            },
        );
    }
    Ok(())
}

fn read_record(session: &mut LoggedSession<'_, '_>, record: &Value, subagent_model: &Value) {
    session.set_dir(&record["cwd"]);
    for part in items(record, &["/message/parts"]) {
        let (call, response) = (&part["functionCall"], &part["functionResponse"]);
        if record["type"] == "assistant" && call.is_object() {
            session.set_model(record.get("model").unwrap_or(subagent_model));
            session.request(&call["id"], &call["name"], &call["args"]);
        } else if record["type"] == "tool_result" {
            let result = || ToolResult::of_function_response(part, &record["toolCallResult"]);
            session.finish(&response["id"], result);
        }
    }
}

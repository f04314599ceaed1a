//! Gemini CLI.

use std::path::PathBuf;

use aihook_core::{Error, Result};
use serde_json::{Value, json};

use crate::edit_log::{EditLogs, LogReader, LoggedSession, ToolResult};
use crate::env::Env;
use crate::hook_config::{
    ConfigFormat, DISCARD_PAYLOAD, HandlerValue, HookConfig, JsonConfig, Subscription,
    TIMEOUT_SECONDS,
};
use crate::integration::{
    GitHooks, Integration, OffSwitch, PayloadFormat, Recognition, Replies, Trust, Variables,
};
use crate::payload::json::items;
use crate::payload::{HookEvent, Payload, ShellCall, Vocabulary};
use crate::reply;
use crate::session_log::{SessionLog, last_model_of_type};
use crate::user_settings::{COMMON_MODEL_KEYS, ModelSetting};

const SETTINGS: &str = ".gemini/settings.json";
const TOOLS: &str = "run_shell_command|write_file|replace|mcp_.*";

pub(super) static INTEGRATION: Integration = Integration {
    id: "gemini-cli",
    programs: &["gemini"],
    project_dir: Some(".gemini"),
    hook_config: HookConfig { file: SETTINGS, user_file: user_settings },
    trust: Trust {
        step: "trust the folder in Gemini CLI; with --skip-trust it runs no project hooks",
        off_switches: &[OffSwitch { file: SETTINGS, pointer: "/hooksConfig/enabled", off: false }],
        approvals: None,
    },
    // Its shell sets `core.hooksPath` to nothing, as a safeguard that aihook must not undo.
    git_hooks: GitHooks::Disabled { replace_command },
    variables: Variables {
        session_id: None,
        needs_session_from_hook: true,
        model: None,
        ai_agent_prefix: None,
        is_typed_by_person: |_| false,
    },
    session_log: Some(SessionLog {
        find: |_| Err(Error::failed("only a payload's transcript_path says where it is")),
        last_model: |log| last_model_of_type(log, "gemini"),
    }),
    model_setting: Some(ModelSetting { file: user_settings, pointers: COMMON_MODEL_KEYS }),
    payloads: PayloadFormat {
        recognise: |_, _| Recognition::No,
        vocabulary: Vocabulary {
            events: &[
                ("SessionStart", HookEvent::SessionStart),
                ("BeforeAgent", HookEvent::Prompt),
                ("BeforeModel", HookEvent::Other),
                ("BeforeTool", HookEvent::BeforeTool),
                ("AfterTool", HookEvent::AfterTool),
            ],
            shell_tools: &["run_shell_command"],
            edit_tools: &["write_file", "replace"],
        },
        read: |raw| raw.read(),
    },
    replies: Replies {
        deny: |_, reason| json!({"decision": "deny", "reason": reason}),
        notice: reply::notice,
        notice_reaches_model: |payload| payload.event != HookEvent::BeforeTool,
        needs_reply: false,
    },
};

pub(super) static CONFIG_FORMAT: ConfigFormat = ConfigFormat::Json(JsonConfig {
    is_versioned: false,
    allows_comments: true,
    groups_handlers: true,
    handler: &[
        ("type", HandlerValue::Text("command")),
        ("command", HandlerValue::ShellCommand),
        ("timeout", HandlerValue::Number(TIMEOUT_SECONDS * 1000)),
    ],
    without_aihook: DISCARD_PAYLOAD,
    subscriptions: &[
        Subscription::to("BeforeAgent"),
        // No other event names the model.
        Subscription::to("BeforeModel"),
        Subscription::for_tools("BeforeTool", TOOLS),
        Subscription::for_tools("AfterTool", TOOLS),
    ],
});

fn user_settings(env: &Env) -> Result<PathBuf> {
    Ok(env.agent_dir("GEMINI_CLI_HOME", "")?.join(SETTINGS))
}

fn replace_command(
    payload: &Payload,
    call: &ShellCall,
    command: &str,
    notices: &[String],
) -> Value {
    let mut arguments = call.arguments.clone();
    arguments.insert("command".to_owned(), command.into());
    let output = json!({"hookEventName": payload.event_name, "tool_input": arguments});
    let mut reply = json!({"hookSpecificOutput": output});
    if !notices.is_empty() {
        reply["systemMessage"] = notices.join("\n").into();
    }
    reply
}

pub(super) static EDIT_LOGS: Option<EditLogs> = Some(EditLogs {
    read: read_edit_logs,
    read_tools: &["read_file"],
    work_trees_in: Some(".gemini/worktrees"),
});

/// No record names a directory. A register gives the folder of each project's logs.
fn read_edit_logs(reader: &mut LogReader<'_>) -> Result<()> {
    let home = reader.env.agent_dir("GEMINI_CLI_HOME", "")?.join(".gemini");
    let register = reader.read_document(&home.join("projects.json")).unwrap_or_default();
    for (dir, folder) in register["projects"].as_object().into_iter().flatten() {
        let Some(folder) = folder.as_str().filter(|_| reader.is_ours(dir.as_ref())) else {
            continue;
        };
        let dir = Value::from(dir.as_str());
        for log in reader.logs_under(&home.join("tmp").join(folder).join("chats")) {
            reader.read_lines(&log, &["\"toolCalls\""], |session, record| {
                session.set_dir(&dir);
                let repeated = items(record, &["/$set/messages"]);
                [record].into_iter().chain(repeated).for_each(|it| read_message(session, it));
            });
        }
    }
    Ok(())
}

/// A message is written again whenever one of its calls moves on.
fn read_message(session: &mut LoggedSession<'_, '_>, message: &Value) {
    session.set_timestamp(&message["timestamp"]);
    session.set_model(&message["model"]);
    let has_ended = |call: &&Value| call["status"] == "success" || call["status"] == "error";
    for call in items(message, &["toolCalls"]).iter().filter(has_ended) {
        session.request(&call["id"], &call["name"], &call["args"]);
        session.finish(&call["id"], || ToolResult::of_function_response(&call["result"][0], call));
    }
}

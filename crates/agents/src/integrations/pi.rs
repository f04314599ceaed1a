//! Pi. It has extensions in place of hooks, so payloads and replies are those of aihook's extension.

use std::path::PathBuf;

use aihook_core::Result;
use serde_json::{Value, json};

use crate::edit_log::{self, EditLogs, LogReader, LoggedSession, Outcome, ToolResult};
use crate::env::Env;
use crate::hook_config::{ConfigFormat, HookConfig};
use crate::integration::{
    GitHooks, Integration, PayloadFormat, Recognition, Replies, Trust, Variables,
};
use crate::payload::json::items;
use crate::payload::{HookEvent, Payload, RawPayload, Vocabulary};
use crate::user_settings::ModelSetting;

const SESSION_VARIABLE: &str = "PI_SESSION_ID";

pub(super) static INTEGRATION: Integration = Integration {
    id: "pi",
    // Debian has a program `pi` that prints the number.
    programs: &[],
    project_dir: Some(".pi"),
    hook_config: HookConfig {
        file: ".pi/extensions/aihook.js",
        user_file: |env| Ok(home(env)?.join("extensions/aihook.js")),
    },
    trust: Trust {
        step: "restart Pi, and trust the project if it asks",
        off_switches: &[],
        approvals: None,
    },
    git_hooks: GitHooks::Enabled,
    variables: Variables {
        session_id: Some(SESSION_VARIABLE),
        needs_session_from_hook: true,
        model: Some("PI_MODEL"),
        ai_agent_prefix: None,
        // Only the model's commands get a session. Releases that set no `AI_AGENT` give none at all.
        is_typed_by_person: |env| {
            env.get("PI_CODING_AGENT").is_some()
                && env.get("AI_AGENT") == Some("pi")
                && env.get(SESSION_VARIABLE).is_none()
        },
    },
    session_log: None,
    model_setting: Some(ModelSetting {
        file: |env| Ok(home(env)?.join("settings.json")),
        pointers: &["/defaultModel"],
    }),
    payloads: PayloadFormat {
        recognise: |_, _| Recognition::No,
        vocabulary: Vocabulary {
            events: &[("tool_call", HookEvent::BeforeTool), ("tool_result", HookEvent::AfterTool)],
            shell_tools: &["bash", "powershell"],
            edit_tools: &["edit", "write"],
        },
        read: read_payload,
    },
    replies: Replies {
        deny: |_, reason| json!({"block": true, "reason": reason}),
        notice: |_, text| json!({"notice": text}),
        notice_reaches_model: |payload| payload.event == HookEvent::AfterTool,
        needs_reply: false,
    },
};

pub(super) static CONFIG_FORMAT: ConfigFormat = ConfigFormat::Plugin(aihook_scripts::PI_EXTENSION);

fn home(env: &Env) -> Result<PathBuf> {
    env.agent_dir("PI_CODING_AGENT_DIR", ".pi/agent")
}

/// The extension passes on Pi's own event, so its fields get the common names first.
fn read_payload(mut raw: RawPayload<'_>) -> Result<Payload> {
    raw.rename(&[
        ("/type", "hook_event_name"),
        ("/toolCallId", "tool_use_id"),
        ("/input", "tool_input"),
        ("/isError", "error"),
    ]);
    // Its tools take a path as a person would type it.
    if let Some(Value::String(path)) = raw.json.pointer_mut("/tool_input/path") {
        let typed = path.strip_prefix('@').unwrap_or(path);
        *path = match typed.strip_prefix("~/").zip(raw.env.home()) {
            Some((rest, home)) => home.join(rest).to_string_lossy().into_owned(),
            None => typed.to_owned(),
        };
    }
    raw.read()
}

pub(super) static EDIT_LOGS: Option<EditLogs> =
    Some(EditLogs { read: read_edit_logs, read_tools: &["read"], work_trees_in: None });

fn read_edit_logs(reader: &mut LogReader<'_>) -> Result<()> {
    let dir = match reader.env.get("PI_CODING_AGENT_SESSION_DIR") {
        Some(dir) => dir.into(),
        None => home(reader.env)?.join("sessions"),
    };
    for log in reader.logs_under(&dir) {
        reader.read_lines(&log, &["\"toolCall"], read_record);
    }
    Ok(())
}

fn read_record(session: &mut LoggedSession<'_, '_>, record: &Value) {
    let message = &record["message"];
    match message["role"].as_str() {
        None if record["type"] == "session" => session.set_dir(&record["cwd"]),
        Some("assistant") => {
            session.set_model(&message["model"]);
            for call in items(message, &["content"]).iter().filter(|it| it["type"] == "toolCall") {
                session.request(&call["id"], &call["name"], &call["arguments"]);
            }
        }
        Some("toolResult") => session.finish(&message["toolCallId"], || {
            let output = edit_log::text_of(&message["content"]);
            let outcome = match message["isError"] == true {
                false => Outcome::Succeeded,
                true if output.contains("Command exited with code ") => Outcome::Stopped,
                true => Outcome::Refused,
            };
            ToolResult::plain(outcome, output)
        }),
        _ => {}
    }
}

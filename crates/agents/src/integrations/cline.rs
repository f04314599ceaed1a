//! Cline. aihook's plugin sends what Cline would send to a hook script, and adds the model. Such a
//! script could not deny a tool without ending the whole task.

use aihook_core::Result;
use aihook_core::text::shell_quote;
use serde_json::{Value, json};

use crate::edit_log::EditLogs;
use crate::hook_config::{ConfigFormat, HookConfig};
use crate::integration::{
    GitHooks, Integration, PayloadFormat, Recognition, Replies, Trust, Variables,
};
use crate::payload::json::items;
use crate::payload::{HookEvent, Payload, RawPayload, Vocabulary};

pub(super) static INTEGRATION: Integration = Integration {
    id: "cline",
    programs: &["cline"],
    project_dir: Some(".cline"),
    hook_config: HookConfig {
        file: ".cline/plugins/aihook.js",
        user_file: |env| Ok(env.agent_dir("CLINE_DIR", ".cline")?.join("plugins/aihook.js")),
    },
    trust: Trust { step: "restart Cline", off_switches: &[], approvals: None },
    git_hooks: GitHooks::Anonymous,
    variables: Variables {
        session_id: None,
        needs_session_from_hook: true,
        model: None,
        ai_agent_prefix: None,
        is_typed_by_person: |_| false,
    },
    session_log: None,
    model_setting: None,
    payloads: PayloadFormat {
        recognise: |_, _| Recognition::No,
        vocabulary: Vocabulary {
            events: &[
                ("PreToolUse", HookEvent::BeforeTool),
                ("tool_call", HookEvent::BeforeTool),
                ("PostToolUse", HookEvent::AfterTool),
                ("tool_result", HookEvent::AfterTool),
            ],
            shell_tools: &["run_commands", "execute_command"],
            edit_tools: &["editor", "apply_patch", "write_to_file", "replace_in_file"],
        },
        read: read_payload,
    },
    replies: Replies {
        deny: |_, reason| json!({"cancel": true, "errorMessage": reason}),
        notice: |_, text| json!({"cancel": false, "contextModification": text}),
        notice_reaches_model: |_| true,
        needs_reply: true,
    },
};

pub(super) static CONFIG_FORMAT: ConfigFormat = ConfigFormat::Plugin(aihook_scripts::CLINE_PLUGIN);

fn read_payload(mut raw: RawPayload<'_>) -> Result<Payload> {
    raw.rename(&[
        ("/hookName", "hook_event_name"),
        ("/taskId", "session_id"),
        ("/workspaceRoots", "workspace_roots"),
        ("/model/slug", "model"),
        ("/preToolUse/toolName", "tool_name"),
        ("/preToolUse/parameters", "tool_input"),
        ("/postToolUse/toolName", "tool_name"),
        ("/postToolUse/parameters", "tool_input"),
        ("/postToolUse/executionTimeMs", "duration_ms"),
        ("/postToolUse", "tool_response"),
        // The CLI has every argument as a string in `parameters`, and as it is in these.
        ("/tool_call/input", "tool_input"),
        ("/tool_call/id", "tool_use_id"),
        ("/tool_result/input", "tool_input"),
        ("/tool_result/id", "tool_use_id"),
    ]);
    if raw.json["tool_name"] == "run_commands" {
        raw.json["tool_input"] = json!({"command": script(&raw.json["tool_input"])});
    }
    raw.read()
}

/// One call runs any number of commands, each in a shell of its own and in any of several forms.
fn script(input: &Value) -> String {
    let subshell = |command: &Value| format!("(\n{}\n)\n", script(command));
    match input {
        Value::String(command) => command.clone(),
        Value::Array(commands) => commands.iter().map(subshell).collect(),
        _ => match ["commands", "command", "cmd"].iter().find_map(|key| input.get(key)) {
            Some(command) => {
                let args = items(input, &["args"]).iter().filter_map(Value::as_str);
                args.fold(script(command), |line, arg| format!("{line} {}", shell_quote(arg)))
            }
            None => String::new(),
        },
    }
}

/// Its stored conversations are not read.
pub(super) static EDIT_LOGS: Option<EditLogs> = None;

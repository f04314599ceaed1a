//! OpenCode. It has plugins in place of hooks, so payloads and replies are those of aihook's plugin.

use std::path::Path;

use aihook_core::Result;
use rusqlite::{Connection, OpenFlags};
use serde_json::{Value, json};

use crate::edit_log::{self, EditLogs, LogReader, LoggedSession, Outcome, ToolResult};
use crate::hook_config::{ConfigFormat, HookConfig};
use crate::integration::{
    GitHooks, Integration, PayloadFormat, Recognition, Replies, Trust, Variables,
};
use crate::payload::{HookEvent, Payload, RawPayload, Vocabulary};

pub(super) static INTEGRATION: Integration = Integration {
    id: "opencode",
    programs: &["opencode"],
    project_dir: Some(".opencode"),
    hook_config: HookConfig {
        file: ".opencode/plugins/aihook.js",
        user_file: |env| {
            Ok(env.agent_dir("XDG_CONFIG_HOME", ".config")?.join("opencode/plugins/aihook.js"))
        },
    },
    trust: Trust { step: "restart OpenCode", off_switches: &[], approvals: None },
    git_hooks: GitHooks::Enabled,
    variables: Variables {
        session_id: None,
        needs_session_from_hook: false,
        // The plugin sets it for each command.
        model: Some("AIHOOK_OPENCODE_MODEL"),
        ai_agent_prefix: None,
        is_typed_by_person: |_| false,
    },
    // Its sessions are in an SQLite database, which the hook is too small to read.
    session_log: None,
    model_setting: None,
    payloads: PayloadFormat {
        recognise: |_, _| Recognition::No,
        vocabulary: Vocabulary {
            events: &[
                ("tool.execute.before", HookEvent::BeforeTool),
                ("tool.execute.after", HookEvent::AfterTool),
            ],
            shell_tools: &["bash"],
            edit_tools: &["write", "edit", "multiedit", "apply_patch", "patch"],
        },
        read: read_payload,
    },
    replies: Replies {
        deny: |_, reason| json!({"deny": reason}),
        notice: |_, text| json!({"notice": text}),
        notice_reaches_model: |payload| payload.event == HookEvent::AfterTool,
        needs_reply: false,
    },
};

pub(super) static CONFIG_FORMAT: ConfigFormat =
    ConfigFormat::Plugin(aihook_scripts::OPENCODE_PLUGIN);

/// The plugin passes on the two arguments of its callback, so their parts get the common names first.
fn read_payload(mut raw: RawPayload<'_>) -> Result<Payload> {
    // Before a tool, its arguments are in `output`. After it, that is its result.
    let has_run = raw.json.pointer("/input/args").is_some();
    raw.rename(&[
        ("/input/tool", "tool_name"),
        ("/input/sessionID", "session_id"),
        ("/input/callID", "tool_use_id"),
        ("/input/args", "tool_input"),
        if has_run { ("/output", "tool_response") } else { ("/output/args", "tool_input") },
    ]);
    raw.read()
}

pub(super) static EDIT_LOGS: Option<EditLogs> =
    Some(EditLogs { read: read_edit_logs, read_tools: &["read"], work_trees_in: None });

/// Each release channel has a database of its own.
fn read_edit_logs(reader: &mut LogReader<'_>) -> Result<()> {
    let dir = reader.env.agent_dir("XDG_DATA_HOME", ".local/share")?.join("opencode");
    let databases = match reader.env.get("OPENCODE_DB") {
        Some(file) => vec![dir.join(file)],
        None => reader.list(&dir),
    };
    for file in databases {
        if file.is_file()
            && file.extension().is_some_and(|it| it == "db")
            && let Err(error) = read_database(reader, &file)
        {
            reader.report(&file, error);
        }
    }
    Ok(())
}

fn read_database(reader: &mut LogReader<'_>, file: &Path) -> rusqlite::Result<()> {
    let database = Connection::open_with_flags(file, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    let mut sessions = database.prepare("SELECT id, directory FROM session ORDER BY id")?;
    let mut parts = database.prepare(
        "SELECT part.data, message.data FROM part JOIN message ON message.id = part.message_id
         WHERE part.session_id = ? AND instr(part.data, '\"tool\"') ORDER BY part.id",
    )?;
    for row in sessions.query_map([], |row| <(String, String)>::try_from(row))? {
        let (id, dir) = row?;
        if !reader.is_ours(dir.as_ref()) {
            continue;
        }
        reader.read_session(file, |session| {
            session.set_dir(&dir.into());
            let mut rows = parts.query([id])?;
            while let Some(row) = rows.next()? {
                let mut column = |index| {
                    let bytes = row.get_ref(index).ok().and_then(|it| it.as_bytes().ok());
                    session.parse(bytes.unwrap_or_default())
                };
                if let (Some(part), Some(message)) = (column(0), column(1)) {
                    read_part(session, &part, &message);
                }
            }
            Ok::<_, rusqlite::Error>(())
        });
    }
    Ok(())
}

fn read_part(session: &mut LoggedSession<'_, '_>, part: &Value, message: &Value) {
    let state = &part["state"];
    // A person's own `!command` is stored as the model's, but without the tool's exit code.
    let is_typed = part["tool"] == "bash" && state["metadata"].get("exit").is_none();
    let Some(start) = state["time"]["start"].as_u64().filter(|_| !is_typed) else { return };
    session.set_time(start);
    session.set_dir(&message["path"]["cwd"]);
    session.set_model(&message["modelID"]);
    session.request(&part["callID"], &part["tool"], &state["input"]);
    let outcome = match state["metadata"].get("exit") {
        _ if state["status"] != "completed" => Outcome::Refused,
        Some(code) if *code != 0 => Outcome::Stopped,
        _ => Outcome::Succeeded,
    };
    let (output, details) = (&state["output"], json!({"metadata": state["metadata"]}));
    session.finish(&part["callID"], || ToolResult {
        outcome,
        output: edit_log::text_of(output),
        details,
    });
}

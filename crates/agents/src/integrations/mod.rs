//! The agents that have hooks of their own, one in each file.

mod claude_code;
mod cline;
mod codex;
mod copilot;
mod cursor;
mod gemini_cli;
mod opencode;
mod pi;
mod qwen_code;

use std::path::PathBuf;

use crate::edit_log::{EditLogs, LogFindings, LogReader, WorkTrees};
use crate::env::Env;
use crate::hook_config::ConfigFormat;
use crate::integration::Integration;
use crate::user_settings::ConfiguredModel;

/// Makes the tables from one list, so that a file which lacks a part does not compile. The hook links
/// all that [`ALL`] points to, so what only `aihook` needs stands apart.
macro_rules! tables {
    ($($file:ident),+) => {
        /// Every integration, in the order in which `install` and `doctor` list them.
        pub static ALL: &[&Integration] = &[$(&$file::INTEGRATION),+];

        /// What `install` writes for each integration, in the same order.
        pub static CONFIG_FORMATS: &[(&Integration, &ConfigFormat)] =
            &[$((&$file::INTEGRATION, &$file::CONFIG_FORMAT)),+];

        static EDIT_LOGS: &[(&Integration, &Option<EditLogs>)] =
            &[$((&$file::INTEGRATION, &$file::EDIT_LOGS)),+];
    };
}

tables!(claude_code, codex, gemini_cli, opencode, copilot, cursor, qwen_code, pi, cline);

/// The integration of the agent with this id.
pub fn find(id: &str) -> Option<&'static Integration> {
    ALL.iter().copied().find(|integration| integration.id == id)
}

/// The session that an agent's variables name, in a command that it runs.
pub fn session_id<'a>(id: &str, env: &'a Env) -> Option<&'a str> {
    env.get(find(id)?.variables.session_id?)
}

/// The model that the user's settings for an agent name, as a hint for `whoami`.
pub fn configured_model(id: &str, env: &Env) -> Option<ConfiguredModel> {
    find(id)?.model_setting.as_ref()?.read(env)
}

/// Reads the edits in the logs of the sessions that began in one of the work trees at `roots`.
pub fn read_edit_logs(roots: &[PathBuf], env: &Env) -> LogFindings {
    let readable = EDIT_LOGS.iter().filter_map(|(agent, logs)| Some((*agent, logs.as_ref()?)));
    let work_trees = WorkTrees::new(roots, readable.clone().filter_map(|it| it.1.work_trees_in));
    let mut findings = LogFindings::default();
    for (agent, logs) in readable {
        LogReader::new(agent, logs, &work_trees, env, &mut findings).read_all();
    }
    findings.calls.sort_by_key(|call| call.time);
    findings
}

#[cfg(test)]
mod tests {
    use aihook_core::agents::Agents;

    use super::*;
    use crate::hook_config::HandlerValue;

    #[test]
    fn each_file_is_listed_once_under_its_agents_id() {
        let dir = concat!(env!("CARGO_MANIFEST_DIR"), "/src/integrations");
        let files = std::fs::read_dir(dir).unwrap().map(|file| file.unwrap().file_name());
        let mut files: Vec<_> = files.map(|name| name.into_string().unwrap()).collect();
        files.retain(|name| name != "mod.rs" && name.ends_with(".rs"));
        let mut listed: Vec<_> = ALL.iter().map(|each| each.id.replace('-', "_") + ".rs").collect();
        files.sort();
        listed.sort();
        assert_eq!(listed, files);
    }

    #[test]
    fn each_integration_has_a_row_in_the_table_of_agents() {
        let agents = Agents::builtin();
        for integration in ALL {
            let row = agents.find(integration.id).map(|agent| agent.id());
            assert_eq!(row, Some(integration.id), "add a row under crates/core/src/agents/table/");
        }
    }

    #[test]
    fn each_integration_can_read_what_its_hook_config_asks_for() {
        for (Integration { id, payloads, .. }, format) in CONFIG_FORMATS {
            let config = match format {
                ConfigFormat::Json(config) => config,
                ConfigFormat::Plugin(text) => {
                    assert!(text.lines().next().unwrap().contains("aihook install"), "{id}");
                    assert!(text.contains("aihook-hook"), "{id}");
                    assert!(text.contains("USER_PROGRAM = \"\""), "{id}");
                    continue;
                }
            };
            let runs_hook = |(_, value): &(_, _)| *value == HandlerValue::ShellCommand;
            assert!(config.handler.iter().any(runs_hook), "{id} has no command in its handler");
            for subscription in config.subscriptions {
                let event = subscription.event;
                assert!(payloads.vocabulary.event(event).is_some(), "{id} lacks the event {event}");
                let tools = subscription.matcher.iter().flat_map(|tools| tools.split('|'));
                for tool in tools.filter(|tool| !tool.to_lowercase().starts_with("mcp")) {
                    assert!(payloads.vocabulary.tool(tool).is_some(), "{id} lacks the tool {tool}");
                }
            }
        }
    }
}

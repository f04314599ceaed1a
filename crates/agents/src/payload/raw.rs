//! Reads the fields that most agents' payloads have, under any of their usual names.

use std::path::Path;

use aihook_core::text::shorten;
use aihook_core::{Context, Error, Result};
use aihook_git::trace;
use serde_json::Value;

use super::json::{self, text};
use super::tool_call;
use super::types::{HookEvent, Payload, ToolCall};
use super::vocabulary::{Vocabulary, mcp_tool};
use crate::env::Env;
use crate::names::{is_opaque, reported_model};

/// How much of an unknown name the trace shows.
const NAME_LIMIT: usize = 80;

/// A payload that is parsed, and not yet understood.
pub(crate) struct RawPayload<'a> {
    /// The id of the agent that sent it, as far as that is known.
    pub agent: &'static str,
    /// Always an object.
    pub json: Value,
    /// The environment of the hook.
    pub env: &'a Env,
    /// Where names are looked up, in order.
    pub vocabularies: Vec<&'static Vocabulary>,
}

impl<'a> RawPayload<'a> {
    pub fn parse(agent: &'static str, bytes: &[u8], env: &'a Env) -> Result<Self> {
        Ok(Self { agent, json: json::parse(bytes)?, env, vocabularies: Vec::new() })
    }

    pub fn has(&self, key: &str) -> bool {
        self.json.get(key).is_some()
    }

    /// Moves the value at each JSON pointer, if there is one, to that key at the top.
    pub fn rename(&mut self, fields: &[(&str, &str)]) {
        for (pointer, key) in fields {
            if let Some(value) = self.json.pointer_mut(pointer).map(Value::take) {
                self.json[key] = value;
            }
        }
    }

    /// The model that it names, which may be a placeholder such as `auto`.
    pub fn model(&self) -> Option<&str> {
        text(&self.json, &["to_model", "model_id", "model", "/llm_request/model"])
    }

    /// Reads the common shape. An agent with other fields renames them first, or corrects the result.
    pub fn read(&self) -> Result<Payload> {
        let owned = |keys| text(&self.json, keys).map(str::to_owned);
        let event_name = owned(&["hook_event_name", "hookEventName"]);
        let event = self.event(event_name.as_deref())?;
        let dir = match text(&self.json, &["cwd", "/workspace_roots/0"]) {
            Some(dir) if !dir.is_empty() => json::path(dir),
            _ => std::env::current_dir().context(|| "it names no working directory")?,
        };
        let has_tool = matches!(event, HookEvent::BeforeTool | HookEvent::AfterTool);
        let is_a_model = |model: &&str| reported_model(model).is_some() || is_opaque(model);
        let mut payload = Payload {
            agent: self.agent.to_owned(),
            event_name,
            event,
            session: owned(&["session_id", "sessionId", "conversation_id"]),
            subagent: owned(&["agent_id"]),
            model: self.model().filter(is_a_model).map(str::to_owned),
            transcript: text(&self.json, &["transcript_path", "transcriptPath"]).map(json::path),
            tool: if has_tool { self.tool_call(&dir) } else { None },
            dir,
            call_id: owned(&["tool_use_id"]),
            call: 0,
        };
        payload.call = match (&payload.tool, &payload.call_id) {
            (Some(ToolCall::Shell(shell)), _) => payload.call_of(&shell.command),
            (Some(_), None) => {
                payload.call_of(&serde_json::to_string(&tool_call::input(&self.json))?)
            }
            _ => payload.call_of(""),
        };
        Ok(payload)
    }

    /// Without a name, the event shows in whether the tool has a result.
    fn event(&self, name: Option<&str>) -> Result<HookEvent> {
        if let Some(name) = name {
            let known = self.vocabularies.iter().find_map(|vocabulary| vocabulary.event(name));
            let unknown = || format!("unknown event '{}'", shorten(name, NAME_LIMIT));
            known.ok_or_else(|| Error::failed(unknown()))
        } else if self.has("toolResult")
            || self.has("tool_response")
            || (self.has("error") && self.has("toolArgs"))
        {
            Ok(HookEvent::AfterTool)
        } else if self.has("error") {
            Err(Error::failed("it reports that the tool failed"))
        } else if self.has("toolName") || self.has("tool_name") {
            Ok(HookEvent::BeforeTool)
        } else {
            Err(Error::failed("it names no event and no tool"))
        }
    }

    fn tool_call(&self, dir: &Path) -> Option<ToolCall> {
        // An event that is about one kind of tool may name none.
        let name =
            text(&self.json, &["tool_name", "toolName", "hook_event_name"]).unwrap_or_default();
        let known = self.vocabularies.iter().find_map(|vocabulary| vocabulary.tool(name));
        let Some(kind) = known.or_else(|| mcp_tool(name)) else {
            trace!("unknown tool '{}': it is not recorded or guarded", shorten(name, NAME_LIMIT));
            return None;
        };
        tool_call::read(kind, &self.json, dir)
            .inspect_err(|why| trace!("the call of {name} is not recorded or guarded: {why}"))
            .ok()
    }
}

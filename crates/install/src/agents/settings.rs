//! aihook's entries in an agent's settings.

use aihook_agents::hook_config::{ConfigFormat, HandlerValue, JsonConfig, Subscription};
use aihook_agents::integrations;
use bstr::ByteSlice;
use jsonc_parser::cst::{CstArray, CstInputValue, CstNode, CstObject};
use serde_json::Value;

use crate::content::{EditError, utf8};
use crate::entry::Entry;
use crate::json::{self, Document};
use crate::program::{ALIAS, CANDIDATES, NAME, NO_SPLITTING, Program, is_generated};

/// A JSON file that maps events to lists of handlers, or to groups of them.
pub(super) struct JsonEntry {
    pub(super) id: &'static str,
    pub(super) config: &'static JsonConfig,
    /// The program to run, if the file is the user's own and may hold a local path.
    pub(super) user_program: Option<Program>,
}

impl JsonEntry {
    /// Agents run this in a POSIX shell or in PowerShell, and may run each other's. Both shells read
    /// it as a call of git, whose alias runs in git's own `sh` on every system.
    ///
    /// It never fails, as some agents refuse a tool when a hook does: a denial is a reply on stdout.
    fn command(&self) -> String {
        let (candidates, scope) = match &self.user_program {
            // This runs in any repository, so no repository's config may name the program.
            Some(program) => (format!("{}{NAME}", unquoted_word(program)), " --user"),
            None => (CANDIDATES.to_owned(), ""),
        };
        let Self { id, config: JsonConfig { without_aihook, .. }, .. } = self;
        // A program that fails without a word is missing or damaged, so the next one is tried.
        let call = format!(
            "reply=$($aihook agent {id}{scope} 2>/dev/null) || test $reply || continue; \
             printf %s $reply; exit"
        );
        let script =
            format!("unset GIT_DIR; {NO_SPLITTING}; for aihook in {candidates}; do {call}; done");
        // With no repository, git runs the alias also where the repository is damaged.
        format!("git --git-dir=none -c '{ALIAS}!{script}; {without_aihook}' aihook; exit 0")
    }

    /// One element of an event's list.
    fn element(&self, hook: &Subscription) -> CstInputValue {
        let matcher = hook.matcher.map(|tools| ("matcher", tools.into()));
        let handler = self.config.handler.iter().map(|&(key, value)| (key, self.value(value)));
        if self.config.groups_handlers {
            let handlers = ("hooks", CstInputValue::Array(vec![json::object(handler)]));
            json::object(matcher.into_iter().chain([handlers]))
        } else {
            json::object(matcher.into_iter().chain(handler))
        }
    }

    fn value(&self, value: HandlerValue) -> CstInputValue {
        match value {
            HandlerValue::ShellCommand => self.command().into(),
            HandlerValue::Text(text) => text.into(),
            HandlerValue::Number(number) => CstInputValue::Number(number.to_string()),
        }
    }

    /// Whether an element of an event's list does what [`Self::element`] would, or is the user's
    /// own call. Such a one stays as it is: an agent may tie its approval to an entry's text and position.
    /// With `may_be_older`, the command and the shorter list of tools of an earlier release will do.
    fn is_up_to_date(&self, element: &Value, hook: &Subscription, may_be_older: bool) -> bool {
        let (matcher, call) = (element["matcher"].as_str(), format!(" agent {} ", self.id));
        let current = |command: &str| {
            (command == self.command() && matcher == hook.matcher)
                || (may_be_older && command.contains(&call) && !command.contains(ALIAS))
        };
        commands(element)
            .any(|command| current(command) || (command.contains(NAME) && !is_generated(command)))
    }

    fn subscribe(&self, content: &[u8], with_optional: bool) -> Result<Vec<u8>, EditError> {
        let document = Document::parse(utf8(content)?)?;
        if self.config.is_versioned && document.top.get("version").is_none() {
            document.top.insert(0, "version", CstInputValue::Number("1".to_owned()));
        }
        let events = json::child(&document.top, "hooks")?;
        let mut subscribed = Vec::new();
        for hook in self.config.subscriptions {
            subscribed.push(hook.event);
            if !hook.is_required && !with_optional {
                continue;
            }
            let list = events
                .array_value_or_create(hook.event)
                .ok_or_else(|| format!("has a \"{}\" that is not a list", hook.event))?;
            let is_up_to_date = |node: &CstNode| {
                node.to_serde_value()
                    .is_some_and(|element| self.is_up_to_date(&element, hook, !with_optional))
            };
            if !list.elements().iter().any(is_up_to_date) {
                remove_from_list(&list);
                list.append(self.element(hook));
            }
        }
        remove_from_events(&events, &subscribed);
        Ok(document.text().into_bytes())
    }
}

impl Entry for JsonEntry {
    fn add(&self, content: &[u8]) -> Result<Vec<u8>, EditError> {
        self.subscribe(content, true)
    }

    fn add_required(&self, content: &[u8]) -> Result<Vec<u8>, EditError> {
        self.subscribe(content, false)
    }

    fn remove(&self, content: &[u8]) -> Result<Vec<u8>, EditError> {
        let document = Document::parse(utf8(content)?)?;
        let events = document.top.object_value("hooks");
        if !events.is_some_and(|events| remove_from_events(&events, &[])) {
            return Ok(content.to_vec());
        }
        if !self.config.is_versioned {
            json::prune(&document.top, "hooks");
        }
        let rest = document.text();
        let bare: String = rest.split_whitespace().collect();
        let is_ours_alone = matches!(bare.as_str(), "{}" | r#"{"version":1,"hooks":{}}"#);
        Ok(if is_ours_alone { Vec::new() } else { rest.into_bytes() })
    }

    fn blank(&self) -> &'static [u8] {
        if self.config.is_versioned { b"{\"version\": 1, \"hooks\": {}}\n" } else { b"{}\n" }
    }
}

/// The program's path as a word that needs no quotes, and a space; nothing if it cannot be one.
fn unquoted_word(program: &Program) -> String {
    let is_spellable =
        |path: &String| !path.contains(|it: char| it.is_control() || "'\"‘’‚‛".contains(it));
    let escaped = |it: char| match it.is_ascii_punctuation() || it == ' ' {
        true if !"/.-_:".contains(it) => format!("\\{it}"),
        _ => it.into(),
    };
    let path = String::from_utf8(program.shell_path()).ok().filter(is_spellable);
    path.map(|path| String::from_iter(path.chars().map(escaped)) + " ").unwrap_or_default()
}

/// The commands of a handler, or of a group's handlers.
fn commands(element: &Value) -> impl Iterator<Item = &str> {
    let handlers = element["hooks"].as_array().map_or(std::slice::from_ref(element), Vec::as_slice);
    handlers.iter().flat_map(|handler| command_keys().filter_map(|key| handler[key].as_str()))
}

/// The keys under which any agent expects a command, since a link can make two agents share a file.
fn command_keys() -> impl Iterator<Item = &'static str> {
    let fields = integrations::CONFIG_FORMATS.iter().flat_map(|(_, format)| match format {
        ConfigFormat::Json(config) => config.handler,
        ConfigFormat::Plugin(_) => &[],
    });
    fields.filter(|(_, value)| *value == HandlerValue::ShellCommand).map(|(key, _)| *key)
}

/// Removes our handlers from all events that are not in `except`. Returns whether there were any.
fn remove_from_events(events: &CstObject, except: &[&str]) -> bool {
    let mut removed = false;
    for event in events.properties().iter().filter_map(|property| property.decoded_name()) {
        if !except.contains(&event.as_str())
            && events.array_value(&event).is_some_and(|list| remove_from_list(&list))
        {
            json::prune(events, &event);
            removed = true;
        }
    }
    removed
}

/// Removes our handlers, and the groups that held no other. Returns whether there were any.
fn remove_from_list(list: &CstArray) -> bool {
    let is_ours = |node: &CstNode| {
        node.to_serde_value().is_some_and(|element| commands(&element).any(is_generated))
    };
    let ours: Vec<_> = list.elements().into_iter().filter(is_ours).collect();
    for node in &ours {
        match node.as_object().and_then(|group| group.array_value("hooks")) {
            Some(handlers) if !handlers.elements().iter().all(is_ours) => {
                remove_from_list(&handlers);
            }
            _ => node.clone().remove(),
        }
    }
    !ours.is_empty()
}

/// A plugin, which is a whole file of ours, and its text.
pub(super) struct PluginFile(String);

impl PluginFile {
    /// `user_program` is as for [`JsonEntry`].
    pub(super) fn new(text: &str, user_program: Option<Program>) -> Self {
        let path = user_program.map(|program| program.shell_path()).unwrap_or_default();
        let constant = format!("USER_PROGRAM = {}", Value::from(path.to_str_lossy()));
        Self(text.replacen("USER_PROGRAM = \"\"", &constant, 1))
    }

    fn is_ours(content: &[u8]) -> bool {
        content.lines().next().is_some_and(|line| line.contains_str("aihook install"))
    }
}

impl Entry for PluginFile {
    fn add(&self, content: &[u8]) -> Result<Vec<u8>, EditError> {
        if !content.is_empty() && !Self::is_ours(content) {
            return Err("exists, and is not the plugin that aihook writes".to_owned());
        }
        let current = content.lines().eq(self.0.as_bytes().lines());
        Ok(if current { content } else { self.0.as_bytes() }.to_vec())
    }

    fn remove(&self, content: &[u8]) -> Result<Vec<u8>, EditError> {
        Ok(if Self::is_ours(content) { Vec::new() } else { content.to_vec() })
    }
}

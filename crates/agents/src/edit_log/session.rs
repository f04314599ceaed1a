//! Follows one session through its log, and pairs each call of a tool with its result.

use std::path::{Path, PathBuf};

use aihook_core::Credit;
use aihook_core::edit::{LoggedCall, LoggedEdit, ReportedEdit};
use aihook_core::lines::Uncounted;
use foldhash::HashMap;
use serde_json::{Value, json};

use super::findings::LogFindings;
use super::result::{Outcome, ToolResult};
use super::work_trees::WorkTrees;
use crate::integration::Integration;
use crate::names::reported_model;
use crate::payload::json::{self, text};
use crate::payload::{Edit, ShellCall, ToolCall, ToolKind, tool_call};
use crate::shell::Script;

/// So many of the last readings of a file are remembered.
const MOST_READINGS: usize = 8;

/// What all the sessions of one agent are read with.
pub(super) struct Setting<'a> {
    pub agent: &'static Integration,
    pub read_tools: &'static [&'static str],
    pub work_trees: &'a WorkTrees,
    pub home: Option<PathBuf>,
}

/// When, by which model and where a tool is called.
#[derive(Clone, Default)]
struct Circumstances {
    time: Option<u64>,
    model: Option<String>,
    dir: PathBuf,
}

struct Request {
    circumstances: Circumstances,
    /// None for a tool that reads a file.
    kind: Option<ToolKind>,
    input: Value,
}

/// A session, up to the record that is being read. Its methods take a record's fields as they
/// are, and pass over those that are absent.
pub(crate) struct LoggedSession<'a, 'b> {
    setting: &'b Setting<'a>,
    findings: &'b mut LogFindings,
    now: Circumstances,
    /// Whether it began in this repository; none until a record names a directory.
    pub(super) is_ours: Option<bool>,
    /// How many records cannot be read.
    pub(super) damaged: usize,
    unanswered: HashMap<String, Request>,
    readings: HashMap<PathBuf, Vec<String>>,
}

impl<'a, 'b> LoggedSession<'a, 'b> {
    pub(super) fn new(setting: &'b Setting<'a>, findings: &'b mut LogFindings) -> Self {
        Self {
            setting,
            findings,
            now: Circumstances::default(),
            is_ours: None,
            damaged: 0,
            unanswered: HashMap::default(),
            readings: HashMap::default(),
        }
    }

    /// A record, unless it is damaged.
    pub fn parse(&mut self, record: &[u8]) -> Option<Value> {
        json::parse(record).inspect_err(|_| self.damaged += 1).ok()
    }

    /// In milliseconds since 1970.
    pub fn set_time(&mut self, time: u64) {
        self.now.time = Some(time);
    }

    /// In the form of RFC 3339. Without one, the time is not known.
    pub fn set_timestamp(&mut self, timestamp: &Value) {
        let time = timestamp.as_str().and_then(|text| text.parse::<jiff::Timestamp>().ok());
        self.now.time = time.and_then(|time| time.as_millisecond().try_into().ok());
    }

    /// Without a real name, the model is not known.
    pub fn set_model(&mut self, model: &Value) {
        self.now.model = model.as_str().and_then(reported_model);
    }

    pub fn set_dir(&mut self, dir: &Value) {
        let Some(dir) = dir.as_str().map(json::path) else { return };
        self.is_ours.get_or_insert_with(|| self.setting.work_trees.locate(&dir).is_some());
        self.now.dir = dir;
    }

    /// The model calls a tool. A call that is stated twice keeps its first time.
    pub fn request(&mut self, id: &Value, tool: &Value, input: &Value) {
        let (Some(id), Some(tool)) = (id.as_str(), tool.as_str()) else { return };
        let kind = self.setting.agent.payloads.vocabulary.tool(tool);
        if kind.is_some() || self.setting.read_tools.contains(&tool) {
            let request = Request { circumstances: self.answer(id), kind, input: input.clone() };
            self.unanswered.insert(id.to_owned(), request);
        }
    }

    /// A call has its result. One that never gets any credits nobody.
    pub fn finish(&mut self, id: &Value, result: impl FnOnce() -> ToolResult) {
        let Some((id, request)) = id.as_str().and_then(|id| self.unanswered.remove_entry(id))
        else {
            return;
        };
        let (Request { circumstances, kind, input }, result) = (request, result());
        let Some(kind) = kind else {
            if let (Outcome::Succeeded, Some(file)) =
                (result.outcome, text(&input, &tool_call::PATH))
            {
                let lines = result.output.lines().flat_map(|line| [without_number(line), "\n"]);
                self.add_reading(&circumstances.dir.join(file), lines.collect());
            }
            return;
        };
        let call = json!({"tool_input": input, "tool_response": result.details});
        match (tool_call::read(kind, &call, &circumstances.dir), result.outcome) {
            (Ok(ToolCall::Edit(edits)), Outcome::Succeeded) => self.add(&id, &circumstances, edits),
            (Ok(ToolCall::Shell(shell)), Outcome::Succeeded | Outcome::Stopped) => {
                self.add_command(&id, &circumstances, &shell, result);
            }
            _ => {}
        }
    }

    /// A call has made these edits, whatever it asked for.
    pub fn finish_with_edits(&mut self, id: &Value, edits: Vec<Edit>) {
        let id = id.as_str().unwrap_or_default();
        let circumstances = self.answer(id);
        self.add(id, &circumstances, edits);
    }

    fn answer(&mut self, id: &str) -> Circumstances {
        self.unanswered.remove(id).map_or_else(|| self.now.clone(), |it| it.circumstances)
    }

    fn add_command(&mut self, id: &str, made: &Circumstances, shell: &ShellCall, end: ToolResult) {
        let home = self.setting.home.as_deref();
        let script = Script::read(&shell.command, &shell.dir, home);
        let errors = (end.outcome == Outcome::Stopped).then_some(end.output.as_str());
        for (step, edits) in script.spelt_edits(home, errors).into_iter().enumerate() {
            self.add(&format!("{id} {step}"), made, edits);
        }
        if let Some(file) = script.printed_file(home) {
            self.add_reading(&file, end.output);
        }
    }

    fn add_reading(&mut self, file: &Path, text: String) {
        let Some((root, path)) = self.setting.work_trees.locate(file) else { return };
        let readings = self.readings.entry(root.join(path.to_string())).or_default();
        readings.insert(0, text);
        readings.truncate(MOST_READINGS);
    }

    fn add(&mut self, id: &str, made: &Circumstances, edits: Vec<Edit>) {
        let logged = |Edit { path, change }| {
            let (work_tree, path) = self.setting.work_trees.locate(&made.dir.join(path))?;
            let read_before = match change {
                ReportedEdit::Contents { before: None, .. } => {
                    self.readings.get(&work_tree.join(path.to_string())).cloned()
                }
                _ => None,
            };
            let read_before = read_before.unwrap_or_default();
            let counts = path.stays_inside() && Uncounted::by_name(&path).is_none();
            counts.then_some(LoggedEdit { work_tree, path, change, read_before })
        };
        let edits = Vec::from_iter(edits.into_iter().filter_map(logged));
        if edits.is_empty() || self.is_ours == Some(false) {
            return;
        }
        // An edit with no time could be credited to a commit that is older than it.
        let Some(time) = made.time else { return self.damaged += 1 };
        let credit = Credit::new(Some(self.setting.agent.id), made.model.as_deref());
        self.findings.add(id, LoggedCall { time, credit, edits });
    }
}

/// Tools that show a file put a number before each line.
fn without_number(line: &str) -> &str {
    let numbered = line.trim_start();
    let rest = numbered.trim_start_matches(|it: char| it.is_ascii_digit());
    let text = rest.strip_prefix(['\t', '→', ':', '|', '.']);
    text.filter(|_| rest.len() < numbered.len()).unwrap_or(line)
}

//! Reads the arguments and results of the tools that edit files and run commands.

use std::path::Path;
use std::time::Duration;

use aihook_core::edit::{Replacement, ReportedEdit};
use aihook_core::{Error, Result};
use serde_json::Value;

use super::json::{self, field, items, text};
use super::patch;
use super::types::{Edit, ShellCall, ToolCall};
use super::vocabulary::ToolKind;

pub(crate) const PATH: [&str; 7] = [
    "file_path",
    "filePath",
    "path",
    "notebook_path",
    "target_notebook",
    "relative_path",
    "pathInProject",
];
const OLD: [&str; 5] = ["old_string", "oldString", "old_str", "old_text", "oldText"];
const NEW: [&str; 5] = ["new_string", "newString", "new_str", "new_text", "newText"];
const CONTENT: [&str; 3] = ["content", "contents", "file_text"];

/// How tools that answer in plain words begin to say that they have failed.
const FAILURES: [&str; 15] = [
    "error",
    "failed",
    "failure",
    "cannot",
    "could not",
    "couldn't",
    "unable to",
    "no changes",
    "are identical",
    "does not exist",
    "not found",
    "to skip",
    "cancelled",
    "rejected",
    "denied",
];

/// The arguments of the tool. An event that names no tool has them at its top.
pub(super) fn input(json: &Value) -> &Value {
    field(json, &["tool_input", "toolArgs", "toolInput"]).unwrap_or(json)
}

/// An error says why the call is of no concern.
pub(crate) fn read(kind: ToolKind, json: &Value, dir: &Path) -> Result<ToolCall> {
    let input = input(json);
    // The arguments may be JSON inside a string. Any other string is a patch.
    let decoded = input.as_str().and_then(|encoded| json::parse(encoded.as_bytes()).ok());
    let input = decoded.as_ref().unwrap_or(input);
    let response =
        field(json, &["tool_response", "toolResult", "tool_result"]).unwrap_or(&Value::Null);
    if let Some(key) = ["review_only", "tool_target_is_remote"].iter().find(|key| json[key] == true)
    {
        return Err(Error::failed(format!("{key} is true")));
    }
    match kind {
        ToolKind::Shell => shell_call(input, dir, duration(json, response))
            .map(ToolCall::Shell)
            .ok_or_else(|| Error::failed("it has no command")),
        ToolKind::McpEdit if !is_local(input, dir) => Err(Error::failed("its file is not here")),
        _ if input["command"] == "view" || input["dryRun"] == true => {
            Err(Error::failed("it only views a file"))
        }
        _ if has_failed(json, response) => Err(Error::failed("the edit failed")),
        ToolKind::Edit | ToolKind::McpEdit => Ok(ToolCall::Edit(edits(input, response, dir))),
    }
}

/// The servers of forges, drives and sandboxes have tools of the same names, with paths of their own.
fn is_local(input: &Value, dir: &Path) -> bool {
    let is_here =
        |path: &str| json::path(path).is_absolute() || dir.join(json::path(path)).exists();
    field(input, &["owner", "repo", "project_id"]).is_none()
        && (text(input, &["relative_path", "pathInProject"]).is_some()
            || text(input, &PATH).is_some_and(is_here))
}

fn duration(json: &Value, response: &Value) -> Option<Duration> {
    let milliseconds = field(json, &["duration_ms", "duration"]).and_then(Value::as_f64);
    let in_words = || {
        let mut header = response.as_str()?.lines().take(3);
        let seconds = header.find_map(|line| line.strip_prefix("Wall time: "))?;
        // JSON's reader of numbers is linked anyway, and the standard library's would add 25 kB.
        serde_json::from_slice::<Value>(seconds.strip_suffix(" seconds")?.as_bytes()).ok()?.as_f64()
    };
    Duration::try_from_secs_f64(milliseconds.map(|it| it / 1000.0).or_else(in_words)?).ok()
}

fn shell_call(input: &Value, dir: &Path, duration: Option<Duration>) -> Option<ShellCall> {
    let command = text(input, &["command"])?.to_owned();
    let inner = text(input, &["dir_path", "directory", "workdir", "working_directory", "cwd"])
        .unwrap_or_default();
    Some(ShellCall {
        command,
        dir: dir.join(json::path(inner)),
        arguments: input.as_object()?.clone(),
        duration,
    })
}

fn has_failed(json: &Value, response: &Value) -> bool {
    let has_error =
        |json: &Value| field(json, &["error"]).is_some_and(|it| *it != "" && *it != false);
    let event = text(json, &["hook_event_name", "hookEventName"]).unwrap_or_default();
    // What follows a colon or a slash can be a path, with any word in it.
    let words = response.as_str().or_else(|| text(response, &["/0/text", "/content/0/text"]));
    let opening = words.and_then(|words| words.trim_start().split([':', '/', '\\', '\n']).next());
    let opening =
        format!(" {} ", aihook_core::text::shorten(opening.unwrap_or_default(), 60).to_lowercase());
    let status = text(response, &["resultType", "result_type"]);
    let exit_code = response.as_str().and_then(|output| output.strip_prefix("Exit code: "));
    has_error(json)
        || has_error(response)
        || event.ends_with("Failure")
        || FAILURES.iter().any(|word| opening.contains(&format!(" {word} ")))
        || response["success"] == false
        || response["isError"] == true
        || status.is_some_and(|status| status != "success")
        || exit_code.is_some_and(|code| !code.starts_with('0'))
}

fn edits(input: &Value, response: &Value, dir: &Path) -> Vec<Edit> {
    let patch = input.as_str().or_else(|| text(input, &["patchText", "patch", "input", "command"]));
    if let Some(patch) = patch.filter(|patch| patch.contains("*** Begin Patch")) {
        return patch::envelope(patch, dir);
    }
    let edit = |path: &str, change| Edit { path: dir.join(json::path(path)), change };
    if let Some(path) = text(input, &PATH) {
        return vec![edit(
            path,
            change_in_result(input, response).unwrap_or_else(|| change_in_request(input)),
        )];
    }
    let several = items(input, &["replacements", "files"]).iter();
    several
        .filter_map(|item| {
            Some(edit(item.as_str().or_else(|| text(item, &PATH))?, change_in_request(item)))
        })
        .collect()
}

/// The change as the tool's result gives it, which is exact.
fn change_in_result(input: &Value, response: &Value) -> Option<ReportedEdit> {
    // Where a person changed the edit before accepting it, only the proposal is the agent's.
    let is_modified = input["modified_by_user"] == true;
    let proposal = if is_modified { text(input, &["ai_proposed_content"]) } else { None };
    let after = proposal
        .or_else(|| text(response, &["/returnDisplay/newContent", "updated_file"]))
        .or_else(|| text(input, &CONTENT));
    let before =
        text(response, &["/returnDisplay/originalContent", "originalFile", "original_file"]);
    let is_new = response["type"] == "create" || response["metadata"]["exists"] == false;
    let before = before.or(is_new.then_some(""));
    let hunks = items(response, &["structuredPatch"]);
    if let (Some(before), Some(after)) = (before, after) {
        Some(ReportedEdit::Contents { before: Some(before.to_owned()), after: after.to_owned() })
    } else if hunks.is_empty() {
        let diff = text(response, &["/metadata/filediff/patch", "/returnDisplay/fileDiff"]);
        diff.map(patch::unified).or_else(|| requested_in(before?, input))
    } else {
        let hunk = |hunk| patch::hunk(items(hunk, &["lines"]).iter().filter_map(Value::as_str));
        Some(ReportedEdit::Hunks(hunks.iter().map(hunk).collect()))
    }
}

/// The replacements that the model asked for, made in a file that held `before`, if they all fit.
fn requested_in(before: &str, input: &Value) -> Option<ReportedEdit> {
    let ReportedEdit::Replace(pieces) = change_in_request(input) else { return None };
    let after = pieces.iter().try_fold(before.to_owned(), |text, piece| piece.apply(&text))?;
    Some(ReportedEdit::Contents { before: Some(before.to_owned()), after })
}

/// The change as the model asked for it.
fn change_in_request(input: &Value) -> ReportedEdit {
    if text(input, &["edit_mode", "editType"]) == Some("delete") {
        return ReportedEdit::Cell(String::new());
    }
    if let Some(source) = field(input, &["new_source", "newCode"]) {
        let lines = source.as_array().map_or(std::slice::from_ref(source), Vec::as_slice);
        return ReportedEdit::Cell(
            Vec::from_iter(lines.iter().filter_map(Value::as_str)).join("\n"),
        );
    }
    if let Some(content) = text(input, &CONTENT) {
        return ReportedEdit::Contents { before: None, after: content.to_owned() };
    }
    if let Some(code) = text(input, &["code", "insert_text", "body", "repl", "text"]) {
        return ReportedEdit::Fragment(code.to_owned());
    }
    let pieces = Some(items(input, &["edits"])).filter(|pieces| !pieces.is_empty());
    let replacement = |piece: &Value| {
        Some(Replacement {
            old: text(piece, &OLD).unwrap_or_default().to_owned(),
            new: text(piece, &NEW)?.to_owned(),
            everywhere: field(piece, &["replace_all", "replaceAll"])
                .is_some_and(|all| *all == true),
        })
    };
    let mut replacements: Vec<_> =
        pieces.unwrap_or(std::slice::from_ref(input)).iter().filter_map(replacement).collect();
    replacements.extend(patch::search_and_replace(text(input, &["diff"]).unwrap_or_default()));
    match replacements.as_slice() {
        // Some agents report a file that is written whole as a replacement of nothing.
        [only] if only.old.is_empty() && field(input, &["insert_line"]).is_none() => {
            ReportedEdit::Contents { before: None, after: only.new.clone() }
        }
        [only] if only.old.is_empty() => ReportedEdit::Fragment(only.new.clone()),
        [] => ReportedEdit::Unknown,
        _ => ReportedEdit::Replace(replacements),
    }
}

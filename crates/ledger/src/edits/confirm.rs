//! Leaves, of all that changed in a file, what the payload confirms.

use aihook_core::RepoPath;
use aihook_core::edit::ReportedEdit;
use aihook_core::lines::{FileDiff, LineKey, LineOrigin, Lines, Pairing};
use aihook_git::Repo;
use bstr::ByteSlice;
use foldhash::HashSet;

use super::payload;
use crate::disk;

/// The fields that a tool writes with a cell of a notebook, within so many lines of its source.
const CELL_FIELDS: [&str; 6] =
    ["cell_type", "execution_count", "id", "metadata", "outputs", "source"];
const CELL_FRAME: usize = 8;

/// So many of the payload's lines are tried for one line in another encoding.
const MOST_TRIED: usize = 200;

/// Takes out of `observed`, the changes that led to `file`, those that are not `reported`.
pub(super) fn keep_confirmed(
    repo: &Repo,
    path: &RepoPath,
    edit: &ReportedEdit,
    file: &[u8],
    reported: &FileDiff,
    observed: &mut FileDiff,
) {
    let lines = Vec::from_iter(file.lines());
    let is_new =
        |diff: &FileDiff| Vec::from_iter((0..diff.new.len()).map(|line| diff.is_new(line)));
    let mut in_unicode = observed.new.clone();
    if !file.is_utf8() {
        transcode(edit, &lines, reported, observed, &mut in_unicode);
    }
    let mut confirmed = paired((&reported.new, is_new(reported)), (&in_unicode, is_new(observed)));
    if let ReportedEdit::Cell(source) = edit {
        confirm_cell(source, &lines, observed, &mut confirmed);
    }
    for (origin, is_confirmed) in observed.origins.iter_mut().zip(&confirmed) {
        if !is_confirmed {
            *origin = LineOrigin::Unchanged(0);
        }
    }
    if !matches!(edit, ReportedEdit::Fragment(_) | ReportedEdit::Cell(_)) {
        observed.removed = paired(
            (&reported.old, reported.removed.clone()),
            (&observed.old, observed.removed.clone()),
        );
    } else if confirmed.contains(&true) {
        // These do not say what they remove. One that adds nothing can only have been a deletion.
        for lines in &observed.deletions {
            observed.removed[lines.clone()].fill(false);
        }
    }
    if in_unicode != observed.new && disk::may_be_reencoded(repo, path) {
        observed.new = in_unicode;
    }
}

/// `diff` without the new lines that `file` has too.
pub(super) fn without_lines_of(mut diff: FileDiff, file: &[LineKey]) -> FileDiff {
    let present: HashSet<&LineKey> = file.iter().collect();
    for (key, origin) in diff.new.iter().zip(&mut diff.origins) {
        if present.contains(key) {
            *origin = LineOrigin::Unchanged(0);
        }
    }
    diff
}

/// Which of the chosen lines of `observed` are chosen lines of `reported`.
fn paired(mut reported: (&[LineKey], Vec<bool>), observed: (&[LineKey], Vec<bool>)) -> Vec<bool> {
    let mut open = observed.1.clone();
    let mut pairing = Pairing {
        old: vec![Lines { keys: reported.0, open: &mut reported.1 }],
        new: vec![Lines { keys: observed.0, open: &mut open }],
        pairs: Vec::new(),
    };
    pairing.pair_stretches(&pairing.stretches(), |_, _, _| true);
    pairing.pair_rewrapped(|_, _, _| true);
    observed.1.iter().zip(open).map(|(is_chosen, is_left)| *is_chosen && !is_left).collect()
}

/// Gives each new line in another encoding the key of the payload's line that it can stand for.
fn transcode(
    edit: &ReportedEdit,
    lines: &[&[u8]],
    reported: &FileDiff,
    observed: &FileDiff,
    keys: &mut [LineKey],
) {
    let added = (0..reported.new.len()).filter(|line| reported.is_new(*line));
    let added: HashSet<LineKey> = added.map(|line| reported.new[line]).collect();
    let mut spelt = Vec::from_iter(payload::written(edit).into_iter().flat_map(str::lines));
    spelt.retain(|line| !line.is_ascii() && added.contains(&LineKey::of(line.as_bytes())));
    let mut left =
        Vec::from_iter((0..lines.len()).filter(|at| observed.is_new(*at) && !lines[*at].is_utf8()));
    // A replacement can be part of a line, which is believed only where the file's old lines are known.
    let may_be_part = matches!(edit, ReportedEdit::Replace(_)) && !observed.old.is_empty();
    for is_part in [false, true].into_iter().filter(|is_part| !is_part || may_be_part) {
        left.retain(|&at| {
            let fits =
                |unicode: &&str| can_encode(lines[at].trim_ascii(), unicode.trim_ascii(), is_part);
            let found = spelt.iter().take(MOST_TRIED).position(fits);
            if let Some(found) = found {
                keys[at] = LineKey::of(spelt.remove(found).as_bytes());
            }
            found.is_none()
        });
    }
}

/// Whether `line` can be `unicode`, or hold it, in an encoding that keeps ASCII and takes one or two
/// bytes for any other character. The second of those may look like ASCII.
fn can_encode(line: &[u8], unicode: &str, is_part: bool) -> bool {
    let rest_after = |start: usize, width: usize| {
        unicode.chars().try_fold(&line[start..], |rest, character| match rest.first()? {
            byte if character.is_ascii() && char::from(*byte) == character => rest.get(1..),
            byte if !character.is_ascii() && !byte.is_ascii() => rest.get(width..),
            _ => None,
        })
    };
    let mut starts = 0..if is_part { line.len() } else { 1 };
    starts.any(|start| {
        [1, 2]
            .into_iter()
            .filter_map(|width| rest_after(start, width))
            .any(|rest| is_part || rest.is_empty())
    })
}

/// A notebook holds a cell's source as one string or as several, escaped in one of many ways.
fn confirm_cell(source: &str, lines: &[&[u8]], observed: &FileDiff, confirmed: &mut [bool]) {
    let own: HashSet<&str> = source.lines().chain([source.trim_end()]).map(str::trim_end).collect();
    let is_field =
        |line: &[u8], name: &str| line.trim_ascii().starts_with(format!("\"{name}\":").as_bytes());
    let first_string = |line: &[u8]| {
        let line = line.split_once_str("\"source\":").map_or(line, |(_, value)| value);
        let line = line.trim_ascii().strip_prefix(b"[").unwrap_or(line);
        serde_json::Deserializer::from_slice(line).into_iter::<String>().next()?.ok()
    };
    let new = Vec::from_iter((0..lines.len()).filter(|line| observed.is_new(*line)));
    for &line in &new {
        confirmed[line] |= first_string(lines[line]).is_some_and(|it| own.contains(it.trim_end()));
    }
    let sources = confirmed.to_vec();
    for line in new {
        let near = line.saturating_sub(CELL_FRAME)..lines.len().min(line + CELL_FRAME);
        let is_frame = !observed.new[line].counts()
            || (CELL_FIELDS.iter().any(|name| is_field(lines[line], name))
                && (!is_field(lines[line], "source") || lines[line].trim_ascii().ends_with(b"[")));
        confirmed[line] |= is_frame && sources[near].contains(&true);
    }
}

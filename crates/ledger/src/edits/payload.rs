//! The payload's account of an edit, placed in the real file where that can be done.

use aihook_core::edit::{Replacement, ReportedEdit};
use aihook_core::lines::{self, LARGEST_FILE, LineKey, Versions};
use aihook_core::text;
use bstr::ByteSlice;
use xxhash_rust::xxh3::xxh3_64;

use super::note::Before;
use crate::disk::keys;
use crate::entry::CONTEXT;

/// The lines before and after an edit.
pub(super) struct Account {
    pub old: Vec<LineKey>,
    pub new: Vec<LineKey>,
    pub placement: Placement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Placement {
    /// The file has nothing to add to it.
    Exact,
    /// It is placed in the file as that was at the before-event.
    Planned,
    /// Only the file can tell where its lines are, and how they are spelt there.
    Unplaced,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Apply,
    Undo,
}

impl Account {
    /// `file` is what is on disk at the after-event.
    pub fn of(edit: &ReportedEdit, before: Option<&Before>, file: &[u8]) -> Self {
        let noted = before.and_then(|before| Some(before.lines.clone()?.0));
        let planned = before.and_then(|before| Some(before.planned.clone()?.0));
        let is_spelt_alike = is_spelt_alike(edit, file);
        let exact = if is_spelt_alike { Placement::Exact } else { Placement::Unplaced };
        let ((old, new), placement) = match (edit, noted, planned) {
            (ReportedEdit::Contents { before: Some(before), after }, ..) => {
                ((keys(before), keys(after)), exact)
            }
            (ReportedEdit::Delete, noted, _) => {
                ((noted.unwrap_or_default(), Vec::new()), Placement::Exact)
            }
            (_, Some(noted), Some(planned)) if is_spelt_alike => {
                ((noted, planned), Placement::Planned)
            }
            (ReportedEdit::Contents { after, .. }, Some(noted), _) => ((noted, keys(after)), exact),
            (ReportedEdit::Contents { after, .. }, None, _) => {
                let may_be_unwritten = is_spelt_alike && file != after.as_bytes();
                let (on_disk, after) = (may_be_unwritten.then(|| keys(file)), keys(after));
                let old = on_disk.filter(|on_disk| adds_lines(on_disk, &after));
                ((old.unwrap_or_default(), after), exact)
            }
            (ReportedEdit::Hunks(pieces) | ReportedEdit::Replace(pieces), noted, _) => {
                let placed = if is_spelt_alike { place(edit, pieces, file) } else { None };
                // With a note, the file must confirm it, as the edit may have failed.
                let placement = if noted.is_some() { Placement::Unplaced } else { exact };
                (placed.unwrap_or_else(|| loose(pieces)), placement)
            }
            (ReportedEdit::Fragment(text), ..) => (loose_lines(text.clone()), Placement::Unplaced),
            (ReportedEdit::Cell(source), ..) => {
                (loose_lines(cell_lines(source)), Placement::Unplaced)
            }
            (ReportedEdit::Unknown, ..) => (Default::default(), Placement::Unplaced),
        };
        Self { old, new, placement }
    }
}

/// The lines that `file` will have after `edit`; none if that is not certain.
pub(super) fn apply(edit: &ReportedEdit, file: &[u8]) -> Option<Vec<LineKey>> {
    if is_spelt_alike(edit, file) { transform(edit, file, Direction::Apply) } else { None }
}

/// The texts that an edit writes.
pub(super) fn written(edit: &ReportedEdit) -> Vec<&str> {
    match edit {
        ReportedEdit::Contents { after: text, .. }
        | ReportedEdit::Fragment(text)
        | ReportedEdit::Cell(text) => vec![text],
        ReportedEdit::Hunks(pieces) | ReportedEdit::Replace(pieces) => {
            pieces.iter().map(|piece| piece.new.as_str()).collect()
        }
        ReportedEdit::Delete | ReportedEdit::Unknown => Vec::new(),
    }
}

/// A payload is Unicode, so in a file of another encoding only its ASCII has the same bytes.
fn is_spelt_alike(edit: &ReportedEdit, file: &[u8]) -> bool {
    file.is_utf8() || written(edit).iter().all(|text| text.is_ascii())
}

fn adds_lines(old: &[LineKey], new: &[LineKey]) -> bool {
    let compare = || lines::compare(vec![Versions::of_keys(old.to_vec(), new.to_vec())]);
    old != new && compare().iter().any(|diff| diff.added_lines() > 0)
}

/// The file before and after the pieces, whether or not they have been written yet.
fn place(
    edit: &ReportedEdit,
    pieces: &[Replacement],
    file: &[u8],
) -> Option<(Vec<LineKey>, Vec<LineKey>)> {
    let written = || Some((transform(edit, file, Direction::Undo)?, keys(file)));
    let unwritten = || Some((keys(file), transform(edit, file, Direction::Apply)?));
    // What a deletion leaves is in the file beforehand too, and what it removes is not afterwards.
    if pieces.iter().all(|piece| piece.old.contains(&piece.new)) {
        return unwritten().or_else(written);
    }
    // An insertion that has been written could be applied again, wherever it is.
    let text = text::decode(file).replace("\r\n", "\n");
    let is_there = |piece: &Replacement| text.contains(&piece.new.replace("\r\n", "\n"));
    written().or_else(|| if pieces.iter().all(is_there) { None } else { unwritten() })
}

fn transform(edit: &ReportedEdit, file: &[u8], direction: Direction) -> Option<Vec<LineKey>> {
    fn steps(pieces: &[Replacement], direction: Direction) -> Vec<(&str, &str, bool)> {
        let pieces = pieces.iter().map(|it| (it.old.as_str(), it.new.as_str(), it.everywhere));
        match direction {
            Direction::Apply => pieces.collect(),
            Direction::Undo => pieces.rev().map(|(old, new, all)| (new, old, all)).collect(),
        }
    }
    match edit {
        ReportedEdit::Contents { after, .. } if after.len() <= LARGEST_FILE => Some(keys(after)),
        ReportedEdit::Replace(pieces) => {
            let mut text = text::decode(file).replace("\r\n", "\n");
            for (from, to, everywhere) in steps(pieces, direction) {
                let from = from.replace("\r\n", "\n");
                let places = if from.is_empty() { 0 } else { text.matches(&from).count() };
                let size = places.saturating_mul(to.len()).saturating_add(text.len());
                if places == 0 || (places > 1 && !everywhere) || size > 2 * LARGEST_FILE {
                    return None;
                }
                text = text.replace(&from, &to.replace("\r\n", "\n"));
            }
            Some(keys(text))
        }
        // Patches are applied, and reported, without regard to white space.
        ReportedEdit::Hunks(hunks) => {
            let mut lines = keys(file);
            for (from, to, _) in steps(hunks, direction) {
                let from = keys(from);
                let starts = 0..(lines.len() + 1).checked_sub(from.len())?;
                let mut places = starts.filter(|start| lines[*start..].starts_with(&from));
                let (Some(start), None) = (places.next(), places.next()) else { return None };
                lines.splice(start..start + from.len(), keys(to));
            }
            Some(lines)
        }
        _ => None,
    }
}

/// Each piece by itself, between neighbours that no file has.
fn loose(pieces: &[Replacement]) -> (Vec<LineKey>, Vec<LineKey>) {
    let (mut old, mut new) = (Vec::new(), Vec::new());
    for (number, piece) in pieces.iter().enumerate() {
        let seed = xxh3_64(piece.new.as_bytes()) ^ xxh3_64(piece.old.as_bytes()).rotate_left(1);
        let gap = |side: usize| {
            (0..CONTEXT).map(move |line| {
                let hash = xxh3_64(format!("{seed} {number} {side} {line}").as_bytes());
                // Without its top bits, a key is that of a line which does not count.
                LineKey::from_bytes((hash >> 3).to_be_bytes())
            })
        };
        old.extend(gap(0).chain(keys(&piece.old)).chain(gap(1)));
        new.extend(gap(0).chain(keys(&piece.new)).chain(gap(1)));
    }
    (old, new)
}

fn loose_lines(new: String) -> (Vec<LineKey>, Vec<LineKey>) {
    loose(&[Replacement { new, ..Replacement::default() }])
}

/// A cell's source as most notebooks hold it: one JSON string to a line.
fn cell_lines(source: &str) -> String {
    let quoted = |line| format!("{}\n", serde_json::Value::from(line));
    source.split_inclusive('\n').map(quoted).collect()
}

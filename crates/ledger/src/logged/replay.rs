//! Turns logged edits into entries, by applying each to its file as that was at the time.
//!
//! The file on disk has long since changed. What it held is known from the log where that says,
//! else from the edit before, and else from the commit that came next.

use std::path::PathBuf;

use aihook_core::edit::{LoggedCall, LoggedEdit, Replacement, ReportedEdit};
use aihook_core::lines::{self, FileDiff, LARGEST_FILE, LineOrigin, LineSource, Versions};
use aihook_core::{ObjectId, RepoPath, Result, text};
use foldhash::HashMap;

use super::timeline::Timeline;
use crate::changes::Reader;
use crate::disk::keys;
use crate::entry::Entry;

/// So many edits that could not be placed are undone to find what a file held before them.
const MOST_UNDONE: usize = 16;

pub(super) struct Replay<'a> {
    timeline: &'a Timeline,
    tip: &'a ObjectId,
    files: HashMap<(PathBuf, RepoPath), KnownFile>,
}

/// A file between two of the user's commits of it. A text is none if there is no such file.
#[derive(Default)]
struct KnownFile {
    /// The time of the later commit; none if there is no more.
    until: Option<u64>,
    committed_before: Option<String>,
    committed_after: Option<String>,
    /// As the last logged edit left it.
    current: Option<String>,
    /// What undoes each of the edits that fitted no known text, oldest first.
    unplaced: Vec<Replacement>,
}

/// Some lines before and after a change.
type Change = (String, String);

impl<'a> Replay<'a> {
    pub fn new(timeline: &'a Timeline, tip: &'a ObjectId) -> Self {
        Self { timeline, tip, files: HashMap::default() }
    }

    /// The entries of a call that is no older than those before.
    pub fn entries(&mut self, reader: &mut Reader<'_>, call: &LoggedCall) -> Result<Vec<Entry>> {
        let (mut edits, mut versions, mut deleted) = (Vec::new(), Vec::new(), None);
        for edit in &call.edits {
            let (file, moved_here) = (self.file(reader, edit, call.time)?, deleted.take());
            if matches!(edit.change, ReportedEdit::Delete) {
                deleted.clone_from(&file.current);
            }
            for (old, new) in file.apply(&edit.change, moved_here) {
                if old.len().max(new.len()) <= LARGEST_FILE {
                    versions.push(Versions::of_keys(keys(old), keys(new)));
                    edits.push(edit);
                }
            }
        }
        let entry = |(edit, mut diff): (&LoggedEdit, FileDiff)| {
            edit.read_before.iter().for_each(|text| leave_out_lines_of(text, &mut diff));
            let blob = matches!(edit.change, ReportedEdit::Delete).then(ObjectId::default);
            let new = Entry::new(reader.repo, Some(&call.credit), LineSource::Log, &edit.path);
            Entry { time: call.time, blob, ..new }.with_diff(&diff)
        };
        let entries = edits.into_iter().zip(lines::compare(versions)).map(entry);
        Ok(entries.filter(|entry| !entry.is_empty()).collect())
    }

    fn file(
        &mut self,
        reader: &mut Reader<'_>,
        edit: &LoggedEdit,
        time: u64,
    ) -> Result<&mut KnownFile> {
        let next = self.timeline.next_change(&edit.path, time);
        let (until, place) = (next.map(|it| it.0), (edit.work_tree.clone(), edit.path.clone()));
        if self.files.get(&place).is_none_or(|file| file.until != until) {
            let id = |blob: &Option<ObjectId>| Some(blob.as_ref()?.as_bytes().to_vec());
            let (before, after) = match next {
                Some((_, change)) => (id(&change.old), id(&change.new)),
                None => (Some([self.tip.as_bytes(), b":", &edit.path].concat()), None),
            };
            let (committed_before, committed_after) = (read(reader, before)?, read(reader, after)?);
            let current = committed_before.clone();
            let file = KnownFile {
                until,
                committed_before,
                committed_after,
                current,
                unplaced: Vec::new(),
            };
            self.files.insert(place.clone(), file);
        }
        Ok(self.files.entry(place).or_default())
    }
}

/// The text of the blob that git knows by `name`. A file that is too large has no lines.
fn read(reader: &mut Reader<'_>, name: Option<Vec<u8>>) -> Result<Option<String>> {
    let (Some(name), blobs) = (name, reader.blobs()?) else { return Ok(None) };
    let Some((id, size)) = blobs.find(&[name])?.pop().flatten() else { return Ok(None) };
    let content = if size > LARGEST_FILE { None } else { blobs.read(&[&id])?.pop().flatten() };
    Ok(Some(with_line_feeds(&text::decode_file(&content.unwrap_or_default()))))
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n")
}

/// What the agent had read in a file was there before it wrote the file anew, committed or not.
fn leave_out_lines_of(read: &str, diff: &mut FileDiff) {
    for other in lines::compare(vec![Versions::of_keys(keys(read), diff.new.clone())]) {
        for (own, theirs) in diff.origins.iter_mut().zip(other.origins) {
            if *own == LineOrigin::New && theirs != LineOrigin::New {
                *own = LineOrigin::Unchanged(0);
            }
        }
    }
}

impl KnownFile {
    /// A patch that renames a file deletes it first. That file's text is `moved_here`.
    fn apply(&mut self, edit: &ReportedEdit, moved_here: Option<String>) -> Vec<Change> {
        match edit {
            ReportedEdit::Contents { before, after } => {
                let known = self.current.replace(with_line_feeds(after));
                vec![(before.clone().or(known).unwrap_or_default(), after.clone())]
            }
            ReportedEdit::Delete => Vec::from_iter(self.current.take().zip(Some(String::new()))),
            ReportedEdit::Hunks(hunks) if self.current.is_none() && moved_here.is_some() => {
                self.current = moved_here;
                self.apply_pieces(hunks, patched);
                vec![(String::new(), self.current.clone().unwrap_or_default())]
            }
            ReportedEdit::Hunks(hunks) => self.apply_pieces(hunks, patched),
            ReportedEdit::Replace(pieces) => self.apply_pieces(pieces, |text, it| it.apply(text)),
            ReportedEdit::Fragment(lines) => vec![(String::new(), lines.clone())],
            // A notebook holds a cell's source as one string to a line, or as a single one.
            ReportedEdit::Cell(source) => {
                let quoted = |text| format!("{}\n", serde_json::Value::from(text));
                let forms = [
                    source.split_inclusive('\n').map(quoted).collect(),
                    format!("\"source\": {}", quoted(source)),
                ];
                forms.into_iter().map(|form| (String::new(), form)).collect()
            }
            ReportedEdit::Unknown => Vec::new(),
        }
    }

    /// The pieces that fit the file make one change. Any other stands by itself, as somebody has
    /// changed the file in between.
    fn apply_pieces(
        &mut self,
        pieces: &[Replacement],
        apply: fn(&str, &Replacement) -> Option<String>,
    ) -> Vec<Change> {
        let (mut changes, mut start) = (Vec::new(), self.current.clone().unwrap_or_default());
        let mut text = start.clone();
        for piece in pieces {
            let (old, new) = (with_line_feeds(&piece.old), with_line_feeds(&piece.new));
            let piece = Replacement { old, new, ..*piece };
            let committed = self.committed_before.as_deref().unwrap_or_default();
            if let Some(next) = apply(&text, &piece) {
                text = next;
            } else if let Some(next) = apply(committed, &piece).filter(|_| text == start) {
                // The earlier edits have been thrown away.
                (start, text) = (committed.to_owned(), next);
            } else {
                let undo = Replacement { old: piece.new, new: piece.old, everywhere: false };
                let after = self.committed_after.as_ref().filter(|_| !undo.old.is_empty());
                match after.and_then(|after| Some((apply(after, &undo)?, after.clone()))) {
                    Some((before, after)) => {
                        // It may have changed the work of an earlier edit, or have taken that back.
                        let earlier = self.unplaced.iter().rev().take(MOST_UNDONE);
                        let undone = |text: String, undo| apply(&text, undo).unwrap_or(text);
                        changes.push((earlier.fold(before, undone), after));
                    }
                    None => {
                        changes.push((undo.new.clone(), undo.old.clone()));
                        self.unplaced.extend(Some(undo).filter(|undo| !undo.old.is_empty()));
                    }
                }
            }
        }
        if text != start {
            self.current = Some(text.clone());
            changes.insert(0, (start, text));
        }
        changes
    }
}

/// None unless the hunk fits in one place, white space aside. One with no old line goes at the end.
fn patched(text: &str, hunk: &Replacement) -> Option<String> {
    let (lines, old) = (Vec::from_iter(text.lines()), Vec::from_iter(hunk.old.lines()));
    let last = lines.len().checked_sub(old.len())?;
    let fits = |start: &usize| lines[*start..].iter().zip(&old).all(|(a, b)| a.trim() == b.trim());
    let mut places = (if old.is_empty() { last } else { 0 }..=last).filter(fits);
    let (Some(start), None) = (places.next(), places.next()) else { return None };
    let (above, below) = (&lines[..start], &lines[start + old.len()..]);
    let lines = above.iter().copied().chain(hunk.new.lines()).chain(below.iter().copied());
    Some(lines.flat_map(|line| [line, "\n"]).collect())
}

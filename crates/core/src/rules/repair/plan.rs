//! The removals and additions that a repair has decided on, and carrying them out.

use std::ops::Range;

use foldhash::HashSet;

use super::edit::{MessageEdit, RemovalReason};
use super::options::{RepairOptions, Repaired};
use crate::message::{Cleanup, Message};
use crate::rules::RuleContext;
use crate::{Credit, Trailer, keys, text};

/// A trailer to write.
pub(super) struct Addition {
    trailer: Trailer,
    /// Whether it says something new, and is not only moved or copied.
    is_new: bool,
}

pub(super) struct Plan<'a> {
    pub context: &'a RuleContext<'a>,
    pub options: RepairOptions<'a>,
    pub removals: Vec<Range<usize>>,
    pub subject_prefix: usize,
    pub additions: Vec<Addition>,
    /// The AIs that the attribution will name.
    pub named: Vec<Credit>,
    /// Every edit so far, other than new trailers.
    pub edits: Vec<MessageEdit>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(context: &'a RuleContext<'a>, options: RepairOptions<'a>) -> Self {
        let (removals, additions, named) = Default::default();
        Self { context, options, removals, subject_prefix: 0, additions, named, edits: Vec::new() }
    }

    pub(super) fn add(&mut self, key: &str, value: impl Into<String>) {
        self.additions.push(Addition { trailer: Trailer::new(key, value), is_new: true });
    }

    /// The trailers that are to be written and say something new.
    pub(super) fn new_trailers(&self) -> impl Iterator<Item = &Trailer> {
        self.additions.iter().filter(|addition| addition.is_new).map(|addition| &addition.trailer)
    }

    pub(super) fn remove(&mut self, lines: &Range<usize>, reason: RemovalReason) {
        let first = self.context.analysis.message.lines.get(lines.start);
        let line = first.map(|line| text::decode(line.text.trim_ascii())).unwrap_or_default();
        self.edits.push(MessageEdit::RemoveLine { line: line.into_owned(), reason });
        self.removals.push(lines.clone());
    }

    /// An indented line is part of a quoted log, so it is copied where another would be moved.
    pub(super) fn is_quoted(&self, index: usize) -> bool {
        self.context
            .analysis
            .message
            .lines
            .get(index)
            .is_some_and(|line| !line.text.first().is_some_and(u8::is_ascii_alphanumeric))
    }

    pub(super) fn relocate(&mut self, lines: &Range<usize>, key: &str, value: &str) {
        let trailer = Trailer::new(key, value);
        self.additions.push(Addition { trailer: trailer.clone(), is_new: false });
        if self.is_quoted(lines.start) {
            self.edits.push(MessageEdit::CopyTrailer(trailer));
        } else {
            self.edits.push(MessageEdit::MoveTrailer(trailer));
            self.removals.push(lines.clone());
        }
    }

    pub(super) fn apply(mut self, cleanup: &Cleanup) -> Repaired {
        let original = self.context.analysis.message;
        let mut bytes = original.without_lines(&self.removals);
        if self.subject_prefix > 0 {
            bytes = Message::parse(&bytes, cleanup).without_subject_prefix(self.subject_prefix);
        }
        let trimmed = Message::parse(&bytes, cleanup);
        if trimmed.is_empty() {
            return Repaired::unchanged(original.raw());
        }
        let mut seen = HashSet::default();
        for Addition { trailer, .. } in self.additions.iter().filter(|addition| addition.is_new) {
            if !trimmed.has_trailer(&trailer.key, &trailer.value) && seen.insert(trailer) {
                // The only new `Ai-Reviewed` that a repair writes is `false`.
                self.edits.push(if trailer.key == keys::AI_REVIEWED {
                    MessageEdit::DeclareUnreviewed
                } else {
                    MessageEdit::AddTrailer(trailer.clone())
                });
            }
        }
        let trailers: Vec<_> =
            self.additions.iter().map(|addition| addition.trailer.clone()).collect();
        let mut message = trimmed.with_trailers(&trailers);
        if self.context.analysis.is_ai()
            && let Some(fixed) = Message::parse(&message, cleanup).with_scissors_fixed()
        {
            message = fixed;
            self.edits.push(MessageEdit::FixScissorsLine);
        }
        Repaired { message, edits: self.edits }
    }
}

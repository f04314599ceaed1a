//! The open file: its text, the cursor, and what the workers have found out about it so far.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use aihook_audit::CommitDetails;
use aihook_audit::blame::{Blame, BlameLine};
use aihook_core::ObjectId;
use foldhash::HashMap;

use crate::highlight::Colours;

/// What the gutter tells apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gutter {
    Task,
    Model,
    Review,
}

impl Gutter {
    pub(crate) fn next(self) -> Self {
        match self {
            Self::Task => Self::Model,
            Self::Model => Self::Review,
            Self::Review => Self::Task,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Task => "task",
            Self::Model => "model",
            Self::Review => "review",
        }
    }
}

#[derive(Default)]
pub(crate) struct Document {
    pub path: Vec<u8>,
    /// Safe to draw: no tabs or other control characters.
    pub lines: Vec<String>,
    /// For as many of `lines` as have been highlighted yet.
    pub colours: Vec<Colours>,
    pub origins: Vec<BlameLine>,
    details_by_id: HashMap<ObjectId, CommitDetails>,
    /// What the reader of the blame should know.
    pub remarks: Vec<String>,
    /// Why there is no text or no blame.
    pub problem: Option<String>,
    pub is_blamed: bool,
    pub cursor: usize,
    /// Where a selection started.
    pub anchor: Option<usize>,
    pub top: usize,
    pub left: usize,
}

impl Document {
    pub(crate) fn new(path: Vec<u8>) -> Self {
        Self { path, ..Self::default() }
    }

    pub(crate) fn set_blame(&mut self, blame: Blame) {
        self.origins = blame.lines;
        self.remarks = blame.remarks;
        self.details_by_id = (blame.commits.into_iter())
            .map(|details| (details.commit.hash.clone(), details))
            .collect();
        self.is_blamed = true;
    }

    /// The commit that the line at `index` comes from.
    pub(crate) fn details(&self, index: usize) -> Option<&CommitDetails> {
        self.details_by_id.get(self.origins.get(index)?.hash.as_ref()?)
    }

    pub(crate) fn has_tasks(&self) -> bool {
        self.details_by_id.values().any(|details| !details.tasks.is_empty())
    }

    pub(crate) fn task_ids(&self) -> Vec<String> {
        let ids: BTreeSet<_> =
            self.details_by_id.values().flat_map(|details| &details.tasks).collect();
        ids.into_iter().cloned().collect()
    }

    /// What the gutter says of the line at `index`; nothing where there is nothing to tell.
    pub(crate) fn label(&self, index: usize, gutter: Gutter) -> Option<&str> {
        let origin = self.origins.get(index)?;
        match gutter {
            Gutter::Task => self.details(index)?.tasks.first().map(String::as_str),
            _ if !origin.ai => None,
            Gutter::Model => {
                (origin.model.as_deref()).or(origin.agent.as_deref()).or(Some("unknown"))
            }
            Gutter::Review if origin.reviewed => Some("reviewed"),
            Gutter::Review => Some("no review"),
        }
    }

    pub(crate) fn go_to(&mut self, index: usize) {
        self.cursor = index.min(self.lines.len().saturating_sub(1));
    }

    pub(crate) fn step(&mut self, by: isize) {
        self.go_to(self.cursor.saturating_add_signed(by));
    }

    /// The selected lines, or else those around the cursor that come from the same commit.
    pub(crate) fn selected_lines(&self) -> RangeInclusive<usize> {
        match self.anchor {
            Some(anchor) => anchor.min(self.cursor)..=anchor.max(self.cursor),
            None => self.block(self.cursor),
        }
    }

    /// The run of lines from one commit that holds `index`.
    pub(crate) fn block(&self, index: usize) -> RangeInclusive<usize> {
        let hash = |at: usize| self.origins.get(at).map(|line| &line.hash);
        let is_same = |at: &usize| hash(*at).is_some() && hash(*at) == hash(index);
        let first = (0..index).rev().take_while(is_same).last();
        let last = (index..).take_while(is_same).last();
        first.unwrap_or(index)..=last.unwrap_or(index)
    }
}

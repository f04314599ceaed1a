//! Joins wrapped lines into headings, list items and paragraphs, and leaves out what is quoted.

use std::borrow::Cow;

use super::boxes::{has_box_behind, split_box, split_choices};
use crate::bytes::has_any;
use crate::detect::key_value;
use crate::words::{WordSet, word_set, words};

/// A longer paragraph is cut in two, so that memory does not grow with the text.
const MOST_LINES: usize = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum BlockKind {
    #[default]
    Paragraph,
    Heading,
    /// A horizontal rule, which ends a section.
    Rule,
    Item,
    Ticked,
    Unticked,
    /// Lines that start with `>`, other than an alert such as `> [!NOTE]`.
    Quotation,
}

/// Lines that are read as one.
#[derive(Debug, Default)]
pub(super) struct Block {
    pub(super) kind: BlockKind,
    /// The lines without their markers, emphasis and struck-out words, joined by spaces.
    pub(super) text: String,
    /// Where each line starts in `text`.
    starts: Vec<usize>,
    first_line: usize,
    /// The last line ended between two `~~`.
    is_struck: bool,
}

impl Block {
    /// The index of the line that holds this offset of the text.
    pub(super) fn line_at(&self, offset: usize) -> usize {
        self.first_line + self.starts.partition_point(|&start| start <= offset).saturating_sub(1)
    }

    fn push(&mut self, text: &str) {
        if !self.starts.is_empty() {
            self.text.push(' ');
        }
        self.starts.push(self.text.len());
        for (index, part) in text.split("~~").enumerate() {
            self.is_struck ^= index > 0;
            if !self.is_struck {
                self.text.extend(part.split('*'));
            }
        }
    }

    /// Whether a line without a marker goes on with this block. Text that is not wrapped often
    /// has a thought on each line, and no full stop.
    fn continues_in(&self, kind: BlockKind, text: &str, is_indented: bool) -> bool {
        const OPEN: WordSet = word_set!(
            "used use with by of from the an when if whether unless because that and or as asked
             not i",
        );
        const SHORT: usize = 50;
        let last = &self.text[self.starts.last().copied().unwrap_or_default()..];
        let has_ended = !is_indented
            && last.len() < SHORT
            && text.starts_with(char::is_uppercase)
            && !last.ends_with(',')
            && !words(last).last().is_some_and(|word| OPEN.has(word.text));
        let is_keyed = text.starts_with(['*', '|']) || is_trailer(text) || is_trailer(last);
        let is_same_kind = match kind {
            BlockKind::Paragraph => {
                !matches!(self.kind, BlockKind::Heading | BlockKind::Rule | BlockKind::Quotation)
            }
            BlockKind::Quotation => self.kind == kind,
            _ => false,
        };
        is_same_kind && !has_ended && !is_keyed && (1..MOST_LINES).contains(&self.starts.len())
    }

    fn hand_over(&mut self, visit: &mut dyn FnMut(&Block)) {
        if !self.starts.is_empty() {
            visit(self);
        }
        self.text.clear();
        self.starts.clear();
        self.is_struck = false;
    }
}

/// Whether the line has the form `Signed-off-by: …`.
pub(super) fn is_trailer(line: &str) -> bool {
    key_value::split(line).is_some_and(|(key, _)| key.contains('-') && !key.contains(' '))
}

/// Calls `visit` with each block of the visible lines, in order.
pub(super) fn for_each<'a>(
    lines: &mut dyn Iterator<Item = Cow<'a, str>>,
    visit: &mut dyn FnMut(&Block),
) {
    let (mut block, mut is_alert) = (Block::default(), false);
    for (index, line) in lines.enumerate() {
        let line = with_plain_marks(line);
        let mut text = line.trim();
        let is_quoted = text.starts_with('>');
        text = text.trim_start_matches(['>', ' ']);
        let opens_alert = is_quoted && text.starts_with("[!");
        is_alert = opens_alert || (is_alert && is_quoted);
        let is_quotation = is_quoted && !is_alert;
        let mut choices = split_choices(text, !is_quotation);
        let first = choices.next().unwrap_or(text);
        let (kind, text) =
            if is_quotation { (BlockKind::Quotation, text) } else { split_marker(first) };
        let is_in_list = !block.starts.is_empty()
            && matches!(block.kind, BlockKind::Item | BlockKind::Ticked | BlockKind::Unticked);
        let is_code = (line.starts_with("    ") || line.starts_with('\t')) && !is_in_list;
        if opens_alert || is_code || (text.is_empty() && kind != BlockKind::Rule) {
            block.hand_over(visit);
            continue;
        }
        if kind == BlockKind::Rule && block.kind == BlockKind::Paragraph && block.starts.len() == 1
        {
            // A line that is underlined is a heading too.
            if !block.text.ends_with('.') && block.text.contains(' ') {
                block.kind = BlockKind::Heading;
                block.hand_over(visit);
                continue;
            }
        }
        if !block.continues_in(kind, text, line.starts_with(' ')) {
            block.hand_over(visit);
            (block.kind, block.first_line) = (kind, index);
        }
        block.push(text);
        for (kind, label) in choices.map(split_marker) {
            block.hand_over(visit);
            (block.kind, block.first_line) = (kind, index);
            block.push(label);
        }
    }
    block.hand_over(visit);
}

/// The line with plain spaces for no-break ones, and `~~` for the tags that strike words out.
fn with_plain_marks(mut line: Cow<'_, str>) -> Cow<'_, str> {
    const SPACES: [&str; 3] = ["\u{a0}", "\u{202f}", "&nbsp;"];
    const STRIKES: [&str; 6] = ["<s>", "</s>", "<del>", "</del>", "<strike>", "</strike>"];
    if line.is_ascii() && !has_any(&line, b"&<") {
        return line;
    }
    for (forms, plain) in [(&SPACES[..], " "), (&STRIKES, "~~")] {
        for form in forms {
            if line.contains(form) {
                line = line.replace(form, plain).into();
            }
        }
    }
    line
}

/// The kind of block that a line starts, and its text.
pub(super) fn split_marker(line: &str) -> (BlockKind, &str) {
    if line.len() >= 3 && line.bytes().all(|byte| b"-=_*".contains(&byte)) {
        return (BlockKind::Rule, "");
    }
    if let Some(title) = line.strip_prefix('#').map(|rest| rest.trim_start_matches('#'))
        && title.starts_with(' ')
    {
        return (BlockKind::Heading, title.trim());
    }
    if line.starts_with('<') {
        return match line.split_once("<summary>") {
            Some((_, title)) => (BlockKind::Heading, title.split("</").next().unwrap_or(title)),
            None if line.ends_with('>') && !line.contains(' ') => (BlockKind::Paragraph, ""),
            None => (BlockKind::Paragraph, line),
        };
    }
    let numbered = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let markers: &[&str] =
        if numbered.len() < line.len() { &[". ", ") "] } else { &["- ", "* ", "+ ", "• "] };
    let item = markers.iter().find_map(|marker| numbered.strip_prefix(marker)).map(str::trim_start);
    let text = item.unwrap_or(line);
    if has_box_behind(text) {
        return (BlockKind::Unticked, text);
    }
    let kind = |is_ticked| if is_ticked { BlockKind::Ticked } else { BlockKind::Unticked };
    match split_box(text).map(|(is_ticked, label)| (kind(is_ticked), label)) {
        // What follows a label that is struck out is the author's own.
        Some((BlockKind::Unticked, label)) if label.trim_start().starts_with("~~") => {
            return (BlockKind::Item, label.trim_start());
        }
        // By itself, a cross before a no only stresses it.
        Some((_, label)) if item.is_none() && text.starts_with('❌') && label.trim() == "No" => {
            return (BlockKind::Paragraph, label.trim());
        }
        Some((kind, label)) => return (kind, label.trim_start_matches([' ', '|', '\u{fe0f}'])),
        None => {}
    }
    (if item.is_some() { BlockKind::Item } else { BlockKind::Paragraph }, text)
}

//! Check boxes, as Markdown writes them and as people type them.

use crate::bytes::has_any;
use crate::words::strip_prefix;

/// If `text` starts with a box, whether that is ticked, and its label.
pub(super) fn split_box(text: &str) -> Option<(bool, &str)> {
    // A cross outside a box, or a dash inside one, says that the label does not apply.
    const EMPTY: &str = "☐□▢◻⬜○◯⚪❌❎✗✘✖🚫⛔";
    if let Some(label) = text.strip_prefix(['☑', '☒']) {
        return Some((true, label));
    }
    if let Some(label) = text.strip_prefix(|c| EMPTY.contains(c)).or(text.strip_prefix(":x:")) {
        return Some((false, label));
    }
    let inner = text.strip_prefix(['[', '('])?;
    let (end, _) = inner.char_indices().take(5).find(|&(_, c)| c == ']' || c == ')')?;
    let (mark, label) = (inner[..end].trim(), &inner[end + 1..]);
    let is_ticked =
        mark.eq_ignore_ascii_case("x") || mark.starts_with(['✓', '✔', '✅', '*', '+', '×']);
    let is_declined = !mark.contains(char::is_alphanumeric)
        || ["n/a", "na"].iter().any(|word| strip_prefix(mark, word) == Some(""));
    (is_ticked || is_declined).then_some((is_ticked, label))
}

/// Cuts `Was AI used? [ ] Yes [x] No` before each box. Any other line comes back whole, and so
/// does one that is not the author's own.
pub(super) fn split_choices(line: &str, is_own: bool) -> impl Iterator<Item = &str> {
    let has_choices = next_box(line).is_some_and(|at| {
        let lead = line[..at].trim_end_matches([' ', '*', '_']);
        let label = lead.trim_start_matches(['-', '*', '+', ' ']);
        !lead.contains(['`', '"', '“'])
            && is_own
            && !has_box_behind(line)
            && (lead.ends_with(['?', ':', '|']) || split_box(label).is_some())
    });
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let cut = if has_choices { next_box(text) } else { None };
        rest = cut.map(|at| &text[at..]);
        Some(text[..cut.unwrap_or(text.len())].trim_end())
    })
}

/// Whether an empty box follows its label, as in `Yes [ ] No [x]`. Such a line is not read.
pub(super) fn has_box_behind(line: &str) -> bool {
    let line = line.trim_end_matches([' ', '|']);
    let is_empty = |form: &&str| line.contains(*form);
    [" [ ]", " [x]", " [X]", " ☐", " ☑", " ☒"].iter().any(|form| line.ends_with(form))
        && ["[ ]", "☐"].iter().any(is_empty)
}

/// The offset of the first box after a space, other than a list's own.
fn next_box(text: &str) -> Option<usize> {
    if text.is_ascii() && !has_any(text, b"[(") {
        return None;
    }
    let marker = text.len() - text.trim_start_matches(['-', '*', '+', ' ']).len();
    let mut starts = text.match_indices(['[', '(', '☐', '☑', '☒']).map(|(at, _)| at);
    starts.find(|&at| at > marker && text[..at].ends_with(' ') && split_box(&text[at..]).is_some())
}

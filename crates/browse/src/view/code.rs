//! The pane of code, with its gutter.

use aihook_core::text::printable;
use foldhash::HashMap;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Wrap};

use super::pane::{pane, scrolled};
use crate::app::{App, Focus};
use crate::document::{Document, Gutter};

const WIDEST_LABEL: usize = 20;

const PALETTE: [Color; 10] = [
    Color::Cyan,
    Color::Magenta,
    Color::Green,
    Color::Yellow,
    Color::Blue,
    Color::Red,
    Color::LightCyan,
    Color::LightMagenta,
    Color::LightGreen,
    Color::LightBlue,
];

pub(super) fn draw(frame: &mut Frame, area: Rect, app: &mut App) {
    let gutter = app.gutter();
    let Some(document) = &mut app.document else {
        let invitation = "Choose a file and press Enter, or press / to find one.";
        return frame.render_widget(remark(invitation).block(pane("code", false)), area);
    };
    let block = pane(&String::from_utf8_lossy(&document.path), app.focus == Focus::Code)
        .title(Line::from(format!(" gutter: {} ", gutter.name())).right_aligned())
        .title_bottom(format!(" {} ", printable(footer(document))).not_dim());
    let inner = block.inner(area);
    frame.render_widget(block, area);
    if let (Some(problem), true) = (&document.problem, document.lines.is_empty()) {
        return frame.render_widget(remark(problem), inner);
    }
    document.top = scrolled(document.top, document.cursor, inner);
    let shown = (document.top..document.lines.len()).take(inner.height.into());
    let margins = Margins::new(document, gutter);
    let [left, right] =
        Layout::horizontal([Constraint::Length(margins.width()), Constraint::Fill(1)]).areas(inner);
    let labels: Vec<_> = shown.clone().map(|index| margins.line(index)).collect();
    let code: Vec<_> = shown.map(|index| code(document, index)).collect();
    let sideways = u16::try_from(document.left).unwrap_or(u16::MAX / 2);
    frame.render_widget(Paragraph::new(labels), left);
    frame.render_widget(Paragraph::new(code).scroll((0, sideways)), right);
}

fn remark(text: &str) -> Paragraph<'static> {
    Paragraph::new(printable(text).dim()).wrap(Wrap { trim: true })
}

/// Where the cursor's line comes from, or why that is not known.
fn footer(document: &Document) -> String {
    match (&document.problem, document.details(document.cursor)) {
        (Some(problem), _) => problem.clone(),
        (None, Some(details)) => {
            let commit = &details.commit;
            let (hash, day) = (commit.short_hash(), commit.day());
            format!("{hash} {day} {}: {}", commit.author, commit.subject)
        }
        _ if !document.is_blamed => "running blame…".to_owned(),
        _ if document.lines.is_empty() => "empty file".to_owned(),
        _ => "not committed yet".to_owned(),
    }
}

fn code(document: &Document, index: usize) -> Line<'_> {
    let mut rest = document.lines[index].as_str();
    let mut spans = Vec::new();
    for (colour, length) in document.colours.get(index).into_iter().flatten() {
        let (run, after) = rest.split_at_checked(*length).unwrap_or((rest, ""));
        spans.push(Span::styled(run, *colour));
        rest = after;
    }
    spans.push(Span::raw(rest));
    let line = Line::from(spans);
    if document.anchor.is_some() && document.selected_lines().contains(&index) {
        line.reversed()
    } else {
        line
    }
}

/// The label, the coloured bar and the number before each line.
struct Margins<'a> {
    document: &'a Document,
    gutter: Gutter,
    colours: HashMap<&'a str, Color>,
    label_width: usize,
    number_width: usize,
}

impl<'a> Margins<'a> {
    /// Colours go by first appearance in the file, so that neighbours differ.
    fn new(document: &'a Document, gutter: Gutter) -> Self {
        let mut colours = HashMap::default();
        for label in (0..document.origins.len()).filter_map(|at| document.label(at, gutter)) {
            let next = match (gutter, label) {
                (Gutter::Review, "reviewed") => Color::Green,
                (Gutter::Review, _) => Color::Red,
                _ => PALETTE[colours.len() % PALETTE.len()],
            };
            colours.entry(label).or_insert(next);
        }
        let widest = colours.keys().map(|label| label.chars().count()).max();
        Self {
            document,
            gutter,
            colours,
            label_width: widest.unwrap_or(0).min(WIDEST_LABEL),
            number_width: document.lines.len().to_string().len(),
        }
    }

    fn width(&self) -> u16 {
        (self.label_width + self.number_width + 4) as u16
    }

    fn line(&self, index: usize) -> Line<'static> {
        let label = self.document.label(index, self.gutter);
        let is_repeat =
            index > self.document.top && self.document.label(index - 1, self.gutter) == label;
        let text = printable(if is_repeat { "" } else { label.unwrap_or_default() });
        let bar = if label.is_some() { '▌' } else { ' ' };
        let colour = label.and_then(|label| self.colours.get(label));
        let number = if index == self.document.cursor {
            Style::new().reversed()
        } else {
            Style::new().dim()
        };
        let (width, digits) = (self.label_width, self.number_width);
        Line::from(vec![
            Span::styled(
                format!("{text:>width$.width$} {bar}"),
                colour.copied().unwrap_or_default(),
            ),
            Span::styled(format!("{:>digits$} ", index + 1), number),
        ])
    }
}

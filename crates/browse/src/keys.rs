//! What each key does.

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::app::{App, Focus};
use crate::document::Document;

/// The keys, as `?` lists them.
pub(crate) const HELP: &[(&str, &str)] = &[
    ("↑ ↓  j k", "move; also PgUp, PgDn, Home (g), End (G)"),
    ("← →  h l", "close or open a directory; scroll sideways"),
    ("Enter", "open the file"),
    ("Tab", "go to the next pane"),
    ("/", "find a file"),
    (":", "go to a line"),
    ("n  N", "go to the next or previous commit's lines"),
    ("t", "colour the gutter by task, model or review"),
    ("d", "show the line's commit, task and plan"),
    ("v  Shift+↑↓", "select lines; Esc clears"),
    ("e", "have your agent explain the selected lines"),
    ("r", "read the file again"),
    ("q", "quit"),
];

const SIDEWAYS: usize = 8;

pub(crate) fn press(app: &mut App, key: KeyEvent) {
    app.notice = None;
    if key.modifiers == KeyModifiers::CONTROL {
        app.is_done = key.code == KeyCode::Char('c');
    } else if app.shows_help {
        app.shows_help = false;
    } else if let Some(query) = app.tree.query.clone() {
        in_search(app, query, key.code);
    } else if let Some(digits) = app.line_number.take() {
        in_line_number(app, digits, key.code);
    } else if let Some(by) = distance(key.code, app.page) {
        let is_arrow = matches!(key.code, KeyCode::Up | KeyCode::Down);
        step(app, by, is_arrow && key.modifiers == KeyModifiers::SHIFT);
    } else {
        command(app, key.code);
    }
    app.look_up_tasks();
}

fn distance(code: KeyCode, page: usize) -> Option<isize> {
    Some(match code {
        KeyCode::Up | KeyCode::Char('k') => -1,
        KeyCode::Down | KeyCode::Char('j') => 1,
        KeyCode::PageUp => -(page as isize),
        KeyCode::PageDown | KeyCode::Char(' ') => page as isize,
        KeyCode::Home | KeyCode::Char('g') => isize::MIN,
        KeyCode::End | KeyCode::Char('G') => isize::MAX,
        _ => return None,
    })
}

fn step(app: &mut App, by: isize, selects: bool) {
    match (app.focus, &mut app.document) {
        (Focus::Code, Some(document)) => {
            if selects {
                document.anchor.get_or_insert(document.cursor);
            }
            document.step(by);
            app.detail_top = 0;
        }
        (Focus::Detail, _) => app.detail_top = app.detail_top.saturating_add_signed(by),
        _ => app.tree.step(by),
    }
}

fn command(app: &mut App, code: KeyCode) {
    match code {
        KeyCode::Char('q') => app.is_done = true,
        KeyCode::Char('?') => app.shows_help = true,
        KeyCode::Char('/') => {
            app.tree.search(Some(String::new()));
            app.focus = Focus::Files;
        }
        KeyCode::Char('t') => app.chosen_gutter = Some(app.gutter().next()),
        _ if app.document.is_none() => in_files(app, code),
        KeyCode::Tab | KeyCode::BackTab => {
            app.focus = match app.focus {
                Focus::Files => Focus::Code,
                Focus::Code if app.shows_detail => Focus::Detail,
                Focus::Code | Focus::Detail => Focus::Files,
            }
        }
        KeyCode::Char('d') => {
            app.shows_detail ^= true;
            app.focus = Focus::Code;
        }
        KeyCode::Char('e') => app.brief_agent(),
        KeyCode::Char(':') => app.line_number = Some(String::new()),
        KeyCode::Char('r') => {
            app.tasks.clear();
            if let Some(document) = &app.document {
                app.open(document.path.clone());
            }
        }
        _ => match (app.focus, &mut app.document) {
            (Focus::Code, Some(document)) => in_code(document, code),
            (Focus::Files, _) => in_files(app, code),
            _ => {}
        },
    }
}

fn in_files(app: &mut App, code: KeyCode) {
    match (code, app.tree.current()) {
        (KeyCode::Enter | KeyCode::Right | KeyCode::Char('l'), Some(node)) => {
            if node.is_directory {
                app.tree.toggle();
            } else {
                app.open(node.path.clone());
            }
        }
        (KeyCode::Left | KeyCode::Char('h'), _) => app.tree.leave(),
        _ => {}
    }
}

fn in_code(document: &mut Document, code: KeyCode) {
    let cursor = document.cursor;
    match code {
        KeyCode::Left | KeyCode::Char('h') => {
            document.left = document.left.saturating_sub(SIDEWAYS);
        }
        KeyCode::Right | KeyCode::Char('l') => document.left += SIDEWAYS,
        KeyCode::Char('v') => document.anchor = document.anchor.xor(Some(cursor)),
        KeyCode::Esc => document.anchor = None,
        KeyCode::Char('n') => document.go_to(document.block(cursor).end() + 1),
        KeyCode::Char('N') => document.go_to(*document.block(cursor.saturating_sub(1)).start()),
        _ => {}
    }
}

fn in_search(app: &mut App, mut query: String, code: KeyCode) {
    match code {
        KeyCode::Char(letter) => app.tree.search(Some(format!("{query}{letter}"))),
        KeyCode::Backspace => app.tree.search(query.pop().map(|_| query)),
        KeyCode::Esc => {
            let open = app.document.as_ref().map(|document| document.path.as_slice());
            app.tree.reveal(open.unwrap_or_default());
        }
        KeyCode::Enter => {
            if let Some(path) = app.tree.current().map(|node| node.path.clone()) {
                app.tree.reveal(&path);
                app.open(path);
            }
        }
        _ => app.tree.step(distance(code, app.page).unwrap_or(0)),
    }
}

fn in_line_number(app: &mut App, mut digits: String, code: KeyCode) {
    match (code, &mut app.document) {
        (KeyCode::Char(digit @ '0'..='9'), _) => app.line_number = Some(format!("{digits}{digit}")),
        (KeyCode::Backspace, _) => app.line_number = digits.pop().map(|_| digits),
        (KeyCode::Enter, Some(document)) if !digits.is_empty() => {
            document.go_to(digits.parse().unwrap_or(usize::MAX).saturating_sub(1));
            document.top = document.cursor.saturating_sub(app.page / 4);
            app.focus = Focus::Code;
        }
        _ => {}
    }
}

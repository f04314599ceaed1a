//! The built-in agents. A new agent is a new row in one of these files.
//!
//! A variable is a marker only if a person's own terminal never has it. That rules out
//! `CLAUDECODE`, `GEMINI_CLI`, `CURSOR_TRACE_ID` or `CLINE_ACTIVE` alone, and any configuration.

mod hosted;
mod local;

use super::row::Row;

/// Agents that run on a developer's machine come first.
pub(super) const GROUPS: [&[Row]; 2] = [local::ROWS, hosted::ROWS];

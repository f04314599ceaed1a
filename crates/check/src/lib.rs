//! Gathers the facts about a commit and judges it. Hooks, CI and repairs share this verdict.

#![warn(missing_docs)]

pub mod policy;
pub mod settings;

//! The rules: facts about a commit go in, findings come out.

mod table;

pub use table::Rule;

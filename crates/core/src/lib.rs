//! Commit messages, the policy, its rules, known agents and detectors. Nothing here does I/O.

#![warn(missing_docs)]

pub mod agents;
mod bytes;
pub mod change;
pub mod credit;
pub mod detect;
pub mod edit;
mod error;
pub mod front_matter;
pub mod git_ai;
mod identity;
pub mod keys;
pub mod lines;
pub mod message;
pub mod models;
pub mod note;
mod object_id;
pub mod policy;
mod repo_path;
pub mod review;
pub mod rules;
pub mod sort;
mod source;
pub mod squash;
pub mod text;
pub mod text_file;
pub mod toml_value;
mod trailer;
pub mod watermark;
mod words;

pub use credit::Credit;
pub use error::{Context, Error, Result};
pub use identity::Identity;
pub use lines::LineCount;
pub use object_id::ObjectId;
pub use repo_path::RepoPath;
pub use source::Source;
pub use trailer::Trailer;

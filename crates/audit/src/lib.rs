//! Reads a repository's history: what is AI-attributed, who reviewed it, and why it is there.
//!
//! [`Audit`] answers for one repository; [`report::Report`] adds up several.

#![warn(missing_docs)]

mod attribution;
mod audit;
pub mod blame;
mod cache;
mod commit;
pub mod explain;
pub mod lines;
mod parallel;
pub mod report;
pub mod scan;
mod stories;
mod tree;

pub use audit::{Audit, CAVEAT, Progress, Step};
pub use commit::{Commit, Story};
pub use tree::printable_code;

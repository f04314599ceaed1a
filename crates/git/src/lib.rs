//! How aihook runs `git` and reads a repository. No setting of the user's changes a result.

#![warn(missing_docs)]

mod attributes;
mod blobs;
mod clock;
mod command;
mod commit;
mod config;
pub mod damage;
pub mod diff;
pub mod encoding;
mod failure;
pub mod files;
mod git_ai_records;
mod head;
pub mod history;
mod loose;
pub mod mailbox;
mod mailmap;
mod notes;
mod range;
mod reflog;
mod repo;
mod revision;
mod scratch;
mod sized_blobs;
pub mod snapshot;
mod state;
pub mod state_file;
mod stream;
pub mod trace;
mod tracked;

pub use blobs::Blobs;
pub use clock::now;
pub use command::Git;
pub use commit::Commit;
pub use config::Config;
pub use history::{Commits, History};
pub use notes::Notes;
pub use range::Range;
pub use reflog::HeadMove;
pub use repo::Repo;
pub use scratch::ScratchIndex;
pub use sized_blobs::SizedBlobs;
pub use state::{MAIN_LINES, Operation};
pub use stream::Stream;
pub use trace::OrTrace;
pub use tracked::TreeEntry;

//! Reads and writes commits and notes as raw git objects, without a checkout.
//!
//! A [`ObjectStore`] moves bytes in and out of the object database: through libgit2
//! where that is safe, and through git's plumbing elsewhere. [`RawCommit`] and
//! [`NotesTree`] work on those bytes, so both routes give identical objects.
//! Nothing here moves a ref.

mod backend;
mod commit;
mod commit_object;
mod kind;
mod libgit2;
mod notes;
mod pack;
mod plumbing;
mod sign;
mod store;
mod tree;
mod walk;

pub use commit::RawCommit;
pub use kind::ObjectKind;
pub use notes::NotesTree;
pub use sign::Signer;
pub use store::ObjectStore;
pub use walk::walk_in_process;

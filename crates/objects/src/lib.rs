//! Reads and writes commits and notes as raw git objects, without a checkout.
//!
//! A [`Store`] moves bytes in and out of the object database: through libgit2
//! where that is safe, and through git's plumbing elsewhere. [`Commit`] and
//! [`Notes`] work on those bytes, so both routes give identical objects.
//! Nothing here moves a ref.

mod commit;
mod libgit2;
mod notes;
mod pack;
mod plumbing;
mod sign;
mod store;
mod tree;

pub use commit::Commit;
pub use notes::Notes;
pub use sign::Signer;
pub use store::{Kind, Store};

//! What libgit2 and git's plumbing both provide.

use aihook_core::{ObjectId, Result};

use crate::pack::NewObjects;

/// One route to the objects. Ids are in hex.
pub(crate) trait Backend {
    fn read(&mut self, id: &ObjectId) -> Result<Vec<u8>>;
    fn write(&mut self, batch: &NewObjects) -> Result<()>;
}

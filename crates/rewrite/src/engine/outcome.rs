//! The result of a rewrite.

use aihook_core::ObjectId;
use foldhash::HashMap;

/// What was done.
#[derive(Debug, Default)]
pub struct RewriteOutcome {
    /// The new id of each commit that has one.
    pub moved: HashMap<ObjectId, ObjectId>,
    /// The ref that holds the old tip, if the branch moved.
    pub backup: Option<String>,
    /// The notes refs that changed.
    pub notes: Vec<String>,
}

impl RewriteOutcome {
    /// The id that a commit of the plan has now.
    pub fn id_of<'a>(&'a self, old: &'a ObjectId) -> &'a ObjectId {
        self.moved.get(old).unwrap_or(old)
    }
}

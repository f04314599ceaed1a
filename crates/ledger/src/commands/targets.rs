//! The paths that a command names as ones to write.

use aihook_core::RepoPath;
use aihook_core::edit::WriteKind;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Deserialize, Serialize)]
pub(super) struct Targets(pub HashMap<RepoPath, WriteKind>);

impl Targets {
    /// How the command writes `path`, if it names that or a directory above it.
    pub fn kind(&self, path: &RepoPath) -> Option<WriteKind> {
        if self.0.is_empty() {
            return None;
        }
        self.0.get(path).or_else(|| path.parents().find_map(|dir| self.0.get(&dir))).copied()
    }
}

//! Reads the versions of files, and keeps the last ones for the next commit that changes them.

use aihook_core::lines::LineKey;
use aihook_core::{ObjectId, Result};
use aihook_git::{Repo, SizedBlobs};
use foldhash::HashMap;

/// So many bytes of content are kept.
const MOST_KEPT: usize = 12 << 20;

/// A file's content, and the keys of its lines if they have been worked out.
#[derive(Default)]
pub(super) struct Version {
    pub content: Vec<u8>,
    pub keys: Option<Vec<LineKey>>,
}

/// It saves most where commits come oldest first, as one's new version is the next one's old.
pub(super) struct VersionReader {
    pub blobs: SizedBlobs,
    kept: HashMap<ObjectId, Version>,
    bytes: usize,
}

impl VersionReader {
    pub(super) fn open(repo: &Repo) -> Result<Self> {
        Ok(Self { blobs: SizedBlobs::open(repo)?, kept: HashMap::default(), bytes: 0 })
    }

    /// Each version in turn. One that is missing is empty.
    pub(super) fn read(&mut self, ids: &[&ObjectId]) -> Result<Vec<Version>> {
        let kept = Vec::from_iter(ids.iter().map(|id| self.kept.remove(*id)));
        self.bytes -= kept.iter().flatten().map(|version| version.content.len()).sum::<usize>();
        let others = ids.iter().zip(&kept).filter(|(_, kept)| kept.is_none()).map(|(id, _)| *id);
        let mut others = self.blobs.read(&Vec::from_iter(others))?.into_iter();
        let mut next =
            || Version { content: others.next().flatten().unwrap_or_default(), keys: None };
        Ok(kept.into_iter().map(|kept| kept.unwrap_or_else(&mut next)).collect())
    }

    pub(super) fn keep(&mut self, id: &ObjectId, version: Version) {
        if self.bytes + version.content.len() > MOST_KEPT {
            (self.kept, self.bytes) = (HashMap::default(), 0);
        }
        self.bytes += version.content.len();
        let replaced = self.kept.insert(id.clone(), version);
        self.bytes -= replaced.map_or(0, |version| version.content.len());
    }
}

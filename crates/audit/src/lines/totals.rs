//! The result of counting the lines of one repository.

use std::collections::BTreeMap;

use aihook_core::ObjectId;
use aihook_core::lines::Uncounted;
use foldhash::HashMap;
use serde::Serialize;

use super::selection::ExclusionReason;
use super::share::LineShare;
use super::survival::LineSurvival;
use crate::blame::watermarks::Watermark;

/// Some lines in all, and by directory.
#[derive(Clone, Default)]
pub(crate) struct DirectoryShares {
    pub total: LineShare,
    pub directories: BTreeMap<String, LineShare>,
}

#[derive(Default)]
pub(crate) struct LineTotals {
    pub whole_tree: DirectoryShares,
    /// Those that the range brought, which are all if there is no range.
    pub of_range: DirectoryShares,
    pub survival: HashMap<ObjectId, LineSurvival>,
    pub watermarks: Vec<(String, Watermark)>,
    pub files: FileCounts,
}

/// How many files were counted, and how many were left out for each reason.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct FileCounts {
    /// Files whose lines were counted.
    pub counted: u64,
    /// Binary files, and those that Git LFS stores.
    pub binary: u64,
    /// Lock files of package managers.
    pub lock: u64,
    /// Files that `.gitattributes` calls generated.
    pub generated: u64,
    /// Files that `.gitattributes` calls vendored.
    pub vendored: u64,
    /// Files that the user's globs match.
    pub excluded: u64,
}

impl FileCounts {
    pub(super) fn count(&mut self, excluded: Option<ExclusionReason>) {
        *match excluded {
            None => &mut self.counted,
            Some(ExclusionReason::Uncounted(Uncounted::Binary)) => &mut self.binary,
            Some(ExclusionReason::Uncounted(Uncounted::Lock)) => &mut self.lock,
            Some(ExclusionReason::Uncounted(Uncounted::Generated)) => &mut self.generated,
            Some(ExclusionReason::Uncounted(Uncounted::Vendored)) => &mut self.vendored,
            Some(ExclusionReason::Excluded) => &mut self.excluded,
        } += 1;
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.counted += other.counted;
        self.binary += other.binary;
        self.lock += other.lock;
        self.generated += other.generated;
        self.vendored += other.vendored;
        self.excluded += other.excluded;
    }
}

//! How many of an AI's lines a commit added, and how many of them survive.

use std::ops::AddAssign;

use aihook_core::Credit;
use foldhash::HashMap;

/// How many AI-attributed lines were added, and how many of them blame still finds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SurvivalCounts {
    pub added: u64,
    pub surviving: u64,
    /// Those of `surviving` that a record lists.
    pub known_to_line: u64,
}

impl AddAssign for SurvivalCounts {
    fn add_assign(&mut self, other: Self) {
        self.added += other.added;
        self.surviving += other.surviving;
        self.known_to_line += other.known_to_line;
    }
}

/// The survival of one AI-attributed commit's lines. Both counts are upper bounds, as `ai` is.
#[derive(Clone, Debug, Default)]
pub(crate) struct LineSurvival {
    pub all: SurvivalCounts,
    /// The same by agent and model, where a record says which wrote what.
    pub(super) by_credit: HashMap<Credit, SurvivalCounts>,
}

impl LineSurvival {
    /// The counts of the AIs that `is_chosen` picks. They are those of the whole commit unless a
    /// record divides them.
    pub(crate) fn of(&self, is_chosen: impl Fn(&Credit) -> bool) -> SurvivalCounts {
        let mut kept = if self.by_credit.is_empty() { self.all } else { SurvivalCounts::default() };
        self.by_credit.iter().filter(|(credit, _)| is_chosen(credit)).for_each(|it| kept += *it.1);
        // Blame also gives a commit lines that its diff lacks, such as those of a merge.
        SurvivalCounts { added: kept.added.max(kept.surviving), ..kept }
    }
}

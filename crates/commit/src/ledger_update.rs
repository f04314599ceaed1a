//! What is written to the ledger once a commit has been let through.

use aihook_core::lines::{LineAttribution, LineRange, LineSource};
use aihook_core::policy::{Policy, Stance};
use aihook_core::{Credit, ObjectId, sort};
use aihook_git::{OrTrace, Repo, trace};
use aihook_ledger::{self as ledger, Attributed, Authorship};

use crate::attribution::{Correction, source_of};
use crate::evidence::Evidence;
use crate::pending::PendingCommit;
use crate::process;

/// Tells the ledger what a commit holds, so that it gets its line record, its lines credit no later
/// commit, and a rewrite finds them again.
#[derive(Clone, Debug)]
pub struct LedgerUpdate<'a> {
    authorship: &'a Authorship,
    pub(crate) attributed: Attributed,
    corrections: Vec<Correction>,
}

impl<'a> LedgerUpdate<'a> {
    /// The update for a commit; none if the ledger could not be read, which leaves it to `catch_up`.
    pub(crate) fn new(
        commit: &PendingCommit,
        evidence: &'a Evidence,
        policy: &Policy,
        corrections: &[Correction],
        names_ai: bool,
    ) -> Option<Self> {
        let authorship = evidence.ledger.as_ref()?;
        let is_recorded = match evidence.credited_committer(commit) {
            Some(_) => evidence.has_agent_hooks,
            None => {
                let sources = commit.originals.iter().filter_map(|it| source_of(authorship, it));
                let sources: Vec<_> = sources.collect();
                !sources.is_empty() && sources.iter().all(|source| source.has_record)
            }
        };
        // Without a record of its own, a corrected commit would be given the old commit's.
        let attributed = if policy.attribution.stance == Stance::Unmarked {
            Attributed::No
        } else if corrections.iter().any(|it| it.right.is_none()) || (names_ai && is_recorded) {
            Attributed::ByLine
        } else if names_ai {
            Attributed::AsFound
        } else {
            Attributed::No
        };
        Some(Self { authorship, attributed, corrections: corrections.to_vec() })
    }

    /// Writes the update. A failure loses only bookkeeping, so it never stops the commit.
    pub fn apply(&self, repo: &Repo) {
        if self.authorship.ai_lines == 0 && is_another_commit_running(repo) {
            return;
        }
        if self.corrections.is_empty() {
            return ledger::claim(repo, self.authorship, self.attributed);
        }
        let (corrected, wrong) = self.corrected();
        ledger::forget_commits(repo, &wrong).or_trace("stop following a corrected commit");
        ledger::claim(repo, &corrected, self.attributed);
    }

    /// Takes back what `prepare-commit-msg` has noted of a commit that is now refused.
    pub fn withdraw(repo: &Repo) {
        if !is_another_commit_running(repo) {
            ledger::claim(repo, &Authorship::default(), Attributed::No);
        }
    }

    /// The authorship as the person has put it right, and the commits that had it wrong.
    pub(crate) fn corrected(&self) -> (Authorship, Vec<ObjectId>) {
        let correction = |credit: &Credit| self.corrections.iter().find(|it| it.wrong == *credit);
        let (mut corrected, old) = (self.authorship.clone(), &self.authorship.record);
        corrected.record.lines = LineAttribution::default();
        for (path, range) in old.lines.ranges() {
            let range = match range.author.credit().and_then(correction) {
                Some(Correction { right, .. }) => {
                    let is_exact = range.source.is_exact() || right.is_none();
                    let source = if is_exact { LineSource::Mark } else { range.source };
                    LineRange { author: right.clone().into(), source, ..*range }
                }
                None => range.clone(),
            };
            corrected.record.lines.insert(path, range);
        }
        let others =
            old.other_changes.iter().filter_map(|(path, credit)| match correction(credit) {
                Some(Correction { right, .. }) => Some((path.clone(), right.clone()?)),
                None => Some((path.clone(), credit.clone())),
            });
        corrected.record.other_changes = sort::collect(others);
        let wrong = corrected.sources.extract_if(.., |source| {
            source.is_used && source.credits.iter().any(|credit| correction(credit).is_some())
        });
        let wrong = wrong.map(|source| source.id).collect();
        (corrected, wrong)
    }
}

/// A claim replaces the one before, which may be that of a commit that is still being made.
fn is_another_commit_running(repo: &Repo) -> bool {
    let is_running =
        ledger::has_claimed_lines(repo) && !process::other_commits(repo.root()).is_empty();
    if is_running {
        trace!("commit: the ledger is left to another commit that is being made");
    }
    is_running
}

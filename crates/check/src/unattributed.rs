//! AI work that a line record shows, and that an unpushed commit does not name.
//!
//! Only this clone's own commits are held to their records. Anybody can push a note, and it must not
//! change the verdict on a commit that is published, or that CI has fetched.

use aihook_core::policy::Stance;
use aihook_core::rules::{Finding, Judge, MessageAnalysis, Rule};
use aihook_core::{Credit, ObjectId};
use aihook_git::{OrTrace, Repo};
use foldhash::HashSet;

use crate::facts::CommitFacts;

/// Finds such work. It starts one process, and only once a commit lacks a credit.
#[derive(Debug)]
pub struct UnattributedWork<'a> {
    repo: &'a Repo,
    judge: &'a Judge,
    unpushed: Option<HashSet<ObjectId>>,
}

impl<'a> UnattributedWork<'a> {
    /// Starts no process.
    pub fn new(repo: &'a Repo, judge: &'a Judge) -> Self {
        Self { repo, judge, unpushed: None }
    }

    /// Returns the AIs that only the record of an unpushed commit names. Of all that a record shows,
    /// these alone stay among the witnessed facts.
    pub fn witness(&mut self, facts: &mut CommitFacts<'_>) -> Vec<Credit> {
        let mut credits = facts.notes.take_recorded_credits();
        if credits.is_empty() {
            return credits;
        }
        let message = facts.commit.parsed();
        let analysis = self.judge.analyse(&message, facts.for_judge());
        credits.retain(|credit| !is_named(self.judge, &analysis, credit));
        if credits.is_empty() || !self.is_unpushed(&facts.commit.hash) {
            return Vec::new();
        }
        facts.notes.witnessed.extend_from_slice(&credits);
        credits
    }

    fn is_unpushed(&mut self, commit: &ObjectId) -> bool {
        let list = || {
            let listed = aihook_ledger::unpushed_recent(self.repo);
            listed.or_trace("list the AI's unpushed commits").unwrap_or_default()
        };
        self.unpushed.get_or_insert_with(list).contains(commit)
    }
}

/// Whether the message or our note names an AI, as far as the policy's format can.
pub fn is_named(judge: &Judge, analysis: &MessageAnalysis<'_>, credit: &Credit) -> bool {
    let (as_read, written) = (judge.agents.resolve(credit), judge.trailer_for(credit));
    let stated = analysis.attributions.iter().flat_map(|trailer| trailer.credits());
    stated.chain(analysis.facts.noted).any(|own| own.covers(credit) || own.covers(&as_read))
        || written.is_some_and(|line| analysis.message.has_trailer(&line.key, &line.value))
}

/// The findings for a commit that names some AIs, but not these. With none named, the rules on the
/// message report it.
pub(crate) fn findings(
    judge: &Judge,
    analysis: &MessageAnalysis<'_>,
    unnamed: &[Credit],
) -> Vec<Finding> {
    let is_wanted = judge.effective_policy(analysis.facts.changes).stance == Stance::Disclose
        && !judge.policy.attribution.single;
    if !is_wanted || !analysis.is_attributed() {
        return Vec::new();
    }
    let finding = |credit: &Credit| {
        let message = format!("{credit} contributed to this commit, but no trailer names it");
        Finding::new(Rule::AttributionMissing, message, judge.attribution_remedy(credit))
    };
    judge.apply_severities(unnamed.iter().map(finding).collect())
}

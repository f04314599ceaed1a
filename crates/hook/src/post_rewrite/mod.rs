//! `post-rewrite`: carries our notes and line records over an amend or a rebase, and notices dropped attribution.
//!
//! Amending a person's recent commit starts no process; otherwise one reads the messages.

mod copies;
mod event;
mod notes;
mod surviving;
mod warn;

use std::ffi::OsString;
use std::process::ExitCode;

use aihook_check::facts::FactsLoader;
use aihook_check::{lost, policy, squash as squashed};
use aihook_core::note::Note;
use aihook_core::review::{Review, ReviewStatement};
use aihook_core::rules::{Facts, Finding, Judge, MessageAnalysis};
use aihook_core::{Credit, Result, git_ai, squash};
use aihook_git::{Commit, OrTrace, Repo, diff, trace};
use aihook_ledger as ledger;
use foldhash::HashMap;

use self::event::{Replacement, RewriteEvent};
use self::surviving::SurvivingWork;
use crate::location;

/// Runs the hook. Git ignores its exit code, as the rewrite is done.
pub(crate) fn run(args: &[OsString]) -> Result<ExitCode> {
    let repo = Repo::for_hook()?;
    let event = RewriteEvent::read(&repo, args)?;
    copies::undo(&repo).or_trace("take back the notes that git copied");
    let judge = Judge::new(policy::load(&repo)?);
    let loader = FactsLoader::open_lazily(&repo, &judge)?;
    let olds = || event.replacements.iter().flat_map(|one| &one.olds);
    let is_plain = loader.are_surely_plain(olds());
    let is_recent =
        || ledger::has_recent(&repo, olds()).or_trace("read recent commits") == Some(true);
    if event.is_rebase && !is_plain {
        let newest = event.replacements.last().map_or(&[][..], |last| &last.olds);
        ledger::derive_records(&repo, &judge, newest).or_trace("derive the old commits' records");
    }
    if event.is_rebase || !is_plain || is_recent() || !repo.surely_lacks_ref(git_ai::NOTES_REF) {
        ledger::follow_rewrite(&repo, &judge, &event.record_sources())
            .or_trace("carry the line records over");
    }
    if is_plain {
        trace!("post-rewrite: the old commits have no attribution or note to lose");
        return Ok(ExitCode::SUCCESS);
    }
    let commits = repo.commits(event.ids().cloned())?.into_iter();
    let commits: HashMap<_, _> = commits.map(|commit| (commit.hash.clone(), commit)).collect();
    let mut tracker =
        AttributionTracker { repo: &repo, judge: &judge, loader, is_rebase: event.is_rebase };
    for Replacement { olds, new } in &event.replacements {
        let olds: Vec<&Commit> = olds.iter().filter_map(|id| commits.get(id)).collect();
        if let Some(new) = commits.get(new) {
            tracker.follow(&olds, new)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Follows attribution from old commits to their replacements.
struct AttributionTracker<'a> {
    repo: &'a Repo,
    judge: &'a Judge,
    loader: FactsLoader<'a>,
    is_rebase: bool,
}

impl AttributionTracker<'_> {
    /// Carries notes and records from `olds` to `new`, and records what its message has dropped.
    fn follow(&mut self, olds: &[&Commit], new: &Commit) -> Result<()> {
        let mut kept = Vec::new();
        for old in olds {
            if self.has_something_to_lose(old, new)? && self.is_part_of(old, new)? {
                kept.push(Commit::clone(old));
            }
        }
        let surviving = self.surviving_work(&kept, new)?;
        if let Some(surviving) = &surviving {
            kept.retain(|old| surviving.has_work_of(&old.hash));
        }
        let id = new.hash.short();
        trace!("post-rewrite: {id} replaces {} commits, {} to follow", olds.len(), kept.len());
        if kept.is_empty() {
            return Ok(());
        }
        let note = notes::carry(self.repo, &mut self.loader, &kept, new)?;
        let was_reported = self.loader.lost.has(&new.hash);
        let moved = kept.iter().map(|old| (old.hash.clone(), new.hash.clone())).collect();
        self.loader.lost.copy_to_new(&moved)?;

        let (message, noted) = (new.parsed(), self.judge.credits_in_note(&note));
        let analysis = self.judge.analyse(&message, Facts { noted: &noted, ..Facts::default() });
        let is_reword = olds.len() == 1;
        if is_reword
            && !analysis.denials.is_empty()
            && kept.iter().any(|old| self.is_attributed(old))
        {
            trace!("post-rewrite: {id} now says that no AI took part, so nothing counts as lost");
            return self.loader.lost.forget(&new.hash);
        }
        let partial_review = self.record_partial_review(olds, &kept, new)?;
        if kept.iter().all(|old| old.message == new.message) {
            return Ok(());
        }
        let record = self.dropped_lines(&kept, new, &analysis, is_reword, surviving.as_ref())?;
        let findings = lost::findings(self.judge, &new.hash, &record, &analysis);
        if !findings.is_empty() {
            trace!("post-rewrite: {id} has lost attribution");
            self.loader.lost.remember(&new.hash, &record)?;
        }
        match (findings.first(), partial_review) {
            (None, None) => return Ok(()),
            // A rebase reports again what the amends inside it have reported.
            _ if was_reported => {}
            (Some(finding), _) => {
                let credits = lost::missing(self.judge, &record, &analysis);
                warn::lost_attribution(&location::of(self.repo), new, finding, &credits);
            }
            (None, Some(finding)) => warn::partial_review(&location::of(self.repo), new, &finding),
        }
        self.loader.lost.expire()
    }

    /// Records it, and returns the finding, if `new` took over a review that covers only a part of
    /// the AI work in `kept`. If none of `olds` said `true`, a person has just written it.
    fn record_partial_review(
        &mut self,
        olds: &[&Commit],
        kept: &[Commit],
        new: &Commit,
    ) -> Result<Option<Finding>> {
        let claims = |commit: &Commit| lost::claims_review(&commit.message);
        let is_squash =
            olds.len() > 1 || olds.iter().any(|old| self.loader.lost.has_unreviewed(&old.hash));
        if !(is_squash && claims(new) && olds.iter().any(|old| claims(old))) {
            return Ok(None);
        }
        let parts = squashed::parts(&mut self.loader, kept)?;
        let whole = squash::merge(self.judge, &parts, &new.author);
        if !whole.is_ai() || ReviewStatement::of_note(&whole.to_note()).reviewed == Some(true) {
            return Ok(None);
        }
        let finding = lost::review_findings(self.judge, &new.hash).pop();
        if finding.is_some() {
            trace!("post-rewrite: the review of {} covers only a part of it", new.hash.short());
            self.loader.lost.remember_unreviewed(&new.hash)?;
        }
        Ok(finding)
    }

    /// What `new` still holds of the AI's work in `olds`. This reads the files, so it is only worked
    /// out where a trailer has gone, or a note may have to stay behind.
    fn surviving_work(&mut self, olds: &[Commit], new: &Commit) -> Result<Option<SurvivingWork>> {
        let mut is_in_doubt = false;
        for old in olds.iter().filter(|old| old.message != new.message) {
            is_in_doubt |= self.loader.lost.has(&old.hash)
                || self.loader.our_note(&old.hash)?.is_some()
                || self.drops_a_credit(old, new);
        }
        let is_reword = match olds {
            [old] if is_in_doubt => notes::is_same_change(&mut self.loader, old, new)?,
            _ => false,
        };
        if !is_in_doubt || is_reword {
            return Ok(None);
        }
        Ok(SurvivingWork::find(self.repo, self.judge, olds, new)
            .or_trace("look for the AI's lines"))
    }

    fn drops_a_credit(&self, old: &Commit, new: &Commit) -> bool {
        let (old, new) = (old.parsed(), new.parsed());
        let [old, new] = [&old, &new].map(|it| self.judge.analyse(it, Facts::default()));
        let is_kept = |credit| lost::attributed(&new).any(|own| own.covers(credit));
        !lost::attributed(&old).all(is_kept)
    }

    fn has_something_to_lose(&mut self, old: &Commit, new: &Commit) -> Result<bool> {
        Ok(self.loader.has_record_of(&old.hash)?
            || (old.message != new.message && self.is_attributed(old)))
    }

    /// Whether the commit's own message attributes it.
    fn is_attributed(&self, commit: &Commit) -> bool {
        self.judge.needs_analysis(&commit.message)
            && self.judge.analyse(&commit.parsed(), Facts::default()).is_attributed()
    }

    /// A fixup that was skipped is listed like any other, so the diffs decide.
    fn is_part_of(&self, old: &Commit, new: &Commit) -> Result<bool> {
        if !self.is_rebase || old.message == new.message {
            return Ok(true);
        }
        let changes = |commit: &Commit| diff::of_commit(self.repo, &commit.hash, &commit.parents);
        Ok(squashed::is_contained_in(&changes(old)?, &changes(new)?))
    }

    /// The lines that `new` ought to have taken over from `olds`.
    fn dropped_lines(
        &mut self,
        olds: &[Commit],
        new: &Commit,
        analysis: &MessageAnalysis<'_>,
        is_reword: bool,
        surviving: Option<&SurvivingWork>,
    ) -> Result<Note> {
        let mut parts = squashed::parts(&mut self.loader, olds)?;
        for (part, old) in parts.iter_mut().zip(olds) {
            // Other tools carry their own notes over a rewrite.
            part.witnessed.clear();
            if is_reword && !notes::is_same_change(&mut self.loader, old, new)? {
                part.review = Review::default();
            }
        }
        let mut whole = squash::merge(self.judge, &parts, &new.author);
        // Whoever rewords a commit may correct its model; in a squash, every model counts.
        let covers = |own: &Credit, credit: &Credit| {
            own.covers(credit) || (is_reword && own.agent.is_some() && own.agent == credit.agent)
        };
        whole
            .attribution
            .retain(|(credit, _)| !lost::attributed(analysis).any(|own| covers(own, credit)));
        whole
            .attribution
            .retain(|(credit, _)| surviving.is_none_or(|it| !it.has_lost_all_of(credit)));
        Ok(whole.to_note())
    }
}

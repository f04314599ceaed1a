//! The one engine: carries a plan out by writing new objects, then moving refs once.
//!
//! Nothing is checked out. Until the last step, only unreferenced objects are written, so a
//! failure or a kill at any point before it leaves the repository as it was.

mod encoding;
mod notes;
mod other_refs;
mod outcome;
mod signing;

use aihook_check::lost::{self, LostAttribution};
use aihook_core::{Context, Error, ObjectId, Result, text};
use aihook_git::{Commit, OrTrace, Repo, trace};
use aihook_objects::{ObjectKind, ObjectStore};
use foldhash::{HashMap, HashSet};

use self::encoding::Encoder;
pub use self::other_refs::{LeftBehind, StayReason};
pub use self::outcome::RewriteOutcome;
use self::signing::Resigner;
use crate::backup::{self, Backup};
use crate::refs::RefTransaction;
use crate::{Branch, Plan, Step};

/// What the user allows a rewrite beyond its defaults.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    /// Commits that a remote has may get new ids.
    pub rewrite_pushed: bool,
    /// Merges may get new parents.
    pub rewrite_merges: bool,
    /// Signed commits may lose their signatures.
    pub drop_signatures: bool,
    /// Other local branches that end at a rewritten commit move too.
    pub update_refs: bool,
}

/// What a plan changes besides the commits that it names.
#[derive(Clone, Debug, Default)]
pub struct SideEffects {
    /// How many commits get a new id: the reworded ones and all above them.
    pub moved: usize,
    /// How many of those a remote has.
    pub pushed: usize,
    /// How many of those are signed.
    pub signed: usize,
    /// The tags and other branches that keep pointing at the old commits.
    pub left_behind: Vec<LeftBehind>,
    /// The other branches that move, each with its present tip.
    pub other_branches: Vec<(Branch, ObjectId)>,
}

/// A plan that has passed every check, and is ready to be shown and applied.
pub struct Rewrite<'a> {
    repo: &'a Repo,
    plan: &'a Plan,
    overrides: Overrides,
    store: ObjectStore,
    /// The commits that get a new id, parents first.
    rewritten: Vec<(&'a Commit, &'a Step)>,
    /// What else the plan changes.
    pub effects: SideEffects,
}

impl<'a> Rewrite<'a> {
    /// Works out what `plan` changes, and refuses what `overrides` does not allow. Changes nothing.
    pub fn prepare(repo: &'a Repo, plan: &'a Plan, overrides: Overrides) -> Result<Self> {
        let (store, rewritten) = (ObjectStore::open(repo)?, rewritten(plan));
        let mut rewrite =
            Self { repo, plan, overrides, store, rewritten, effects: SideEffects::default() };
        if !rewrite.rewritten.is_empty() {
            repo.require_no_operation()?;
            rewrite.effects = rewrite.side_effects()?;
            rewrite.check_overrides()?;
            plan.selection.range.require_complete(repo)?;
        }
        Ok(rewrite)
    }

    fn side_effects(&mut self) -> Result<SideEffects> {
        let mut effects = SideEffects { moved: self.rewritten.len(), ..SideEffects::default() };
        for (commit, _) in &self.rewritten {
            effects.pushed += usize::from(self.plan.selection.is_pushed(commit));
            effects.signed += usize::from(self.store.commit(&commit.hash)?.is_signed());
        }
        let commits = Vec::from_iter(self.rewritten.iter().map(|(commit, _)| *commit));
        let (ours, update_refs) = (&self.plan.selection.branch, self.overrides.update_refs);
        (effects.other_branches, effects.left_behind) =
            other_refs::sort(self.repo, ours, &commits, update_refs)?;
        Ok(effects)
    }

    fn check_overrides(&self) -> Result<()> {
        let command = self.plan.command;
        let merge = self.rewritten.iter().rfind(|(commit, _)| commit.is_merge());
        if let Some((merge, _)) = merge
            && !self.overrides.rewrite_merges
        {
            let id = text::short_hash(&merge.hash);
            return Err(Error::refused(format!("stopped at the merge {id}; nothing was changed"))
                .hint("to go on, with every merge kept as it is, add --keep-merges")
                .hint(format!("to change only the commits above it, use --base {id}")));
        }
        if self.effects.pushed > 0 && !self.overrides.rewrite_pushed {
            let commits = text::plural(self.effects.pushed, "pushed commit");
            let error = Error::refused(format!("{command} would rewrite {commits}"));
            return Err(error.hint(
                "if nobody builds on them, add --force, then run: git push --force-with-lease",
            ));
        }
        Ok(())
    }

    /// Writes the commits and notes, then moves all refs in one transaction.
    pub fn apply(mut self) -> Result<RewriteOutcome> {
        let (repo, plan) = (self.repo, self.plan);
        let mut outcome =
            RewriteOutcome { moved: self.write_commits()?, ..RewriteOutcome::default() };
        let notes = notes::write(repo, &mut self.store, plan, &outcome)?;
        self.store.flush()?;
        self.copy_lost_attribution(&outcome)?;

        // In this order, a branch that has moved always has its backup and its notes.
        let mut transaction = RefTransaction::default();
        let selection = &plan.selection;
        let new_tip = outcome.moved.get(&selection.tip);
        if new_tip.is_some() {
            let backup = Backup::new(&selection.branch, plan.command, &selection.tip);
            transaction.update(&backup.reference(), Some(&selection.tip), None);
            for (branch, tip) in &self.effects.other_branches {
                transaction.update(&backup.companion(branch, tip).reference(), Some(tip), None);
            }
            outcome.backup = Some(backup.reference());
        }
        for update in notes {
            transaction.update(&update.reference, Some(&update.new), update.old.as_ref());
            outcome.notes.push(update.reference);
        }
        for (branch, tip) in &self.effects.other_branches {
            transaction.update(&branch.reference(), Some(outcome.id_of(tip)), Some(tip));
        }
        if let Some(new_tip) = new_tip {
            transaction.update(&selection.branch.reference(), Some(new_tip), Some(&selection.tip));
        }
        transaction.commit(repo, &format!("aihook {}", plan.command))?;
        // The work is done, and the next run will tidy up if this one cannot.
        backup::expire(repo).or_trace("remove old backups");
        trace!(
            "{} rewrote {} commits and {} notes refs",
            plan.command,
            outcome.moved.len(),
            outcome.notes.len()
        );
        Ok(outcome)
    }

    /// Copies the records of lost attribution to the new commits. The record of a partial review
    /// is copied only while the message still claims that review.
    fn copy_lost_attribution(&self, outcome: &RewriteOutcome) -> Result<()> {
        let mut lost = LostAttribution::open(self.repo)?;
        for (commit, step) in &self.rewritten {
            let message = if let Step::Reword(message) = step { message } else { &commit.message };
            if lost.has_unreviewed(&commit.hash) && lost::claims_review(message) {
                lost.remember_unreviewed(outcome.id_of(&commit.hash))?;
            }
        }
        lost.copy_to_new(&outcome.moved)
    }

    fn write_commits(&mut self) -> Result<HashMap<ObjectId, ObjectId>> {
        let sign = self.effects.signed > 0 && !self.overrides.drop_signatures;
        let signing = if sign { Some(Resigner::new(self.repo)?) } else { None };
        let mut encoder = Encoder::new(self.repo);
        let mut moved: HashMap<ObjectId, ObjectId> = HashMap::default();
        for (commit, step) in &self.rewritten {
            let mut object = self.store.commit(&commit.hash)?;
            object.map_parents(|parent| moved.get(parent).map(ObjectId::as_str));
            if let Step::Reword(message) = step {
                let encoded = encoder.encode(&object, &commit.message, message);
                object.message = encoded
                    .context(|| format!("cannot reword {}", text::short_hash(&commit.hash)))?;
            }
            match &signing {
                Some(signing) if object.is_signed() => signing.sign(commit, &mut object)?,
                _ => object.unsign(),
            }
            let id = self.store.add(ObjectKind::Commit, &object.to_bytes());
            moved.insert(commit.hash.clone(), id);
        }
        Ok(moved)
    }
}

/// The reworded commits and their descendants.
fn rewritten(plan: &Plan) -> Vec<(&Commit, &Step)> {
    let mut ids: HashSet<&ObjectId> = HashSet::default();
    let mut rewritten = Vec::new();
    for (commit, step) in plan.steps() {
        if matches!(step, Step::Reword(_)) || commit.parents.iter().any(|id| ids.contains(id)) {
            ids.insert(&commit.hash);
            rewritten.push((commit, step));
        }
    }
    rewritten
}

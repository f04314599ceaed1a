//! `post-rewrite`: carries our notes over an amend or a rebase, and notices dropped attribution.
//!
//! Amending a person's recent commit starts no process; otherwise one reads the messages.

mod event;
mod notes;

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::io::IsTerminal;
use std::process::ExitCode;

use aihook_check::lost::{self, Lost};
use aihook_check::{advice, policy, squash as gather};
use aihook_core::note::{NOTES_REF, Note};
use aihook_core::rules::{Facts, Judge, Reading};
use aihook_core::squash;
use aihook_core::{Credit, Result, text};
use aihook_git::{Commit, Notes, Repo, diff};

use self::event::{Event, Group};
use crate::say;

/// Runs the hook. Git ignores its exit code, as the rewrite is done.
pub(crate) fn run(args: &[OsString]) -> Result<ExitCode> {
    let repo = Repo::for_hook()?;
    let event = Event::read(&repo, args)?;
    let (judge, lost) = (Judge::new(policy::load(&repo)?), Lost::open(&repo));
    if is_plain(&repo, &event, &judge, &lost) {
        return Ok(ExitCode::SUCCESS);
    }
    // Asking for the notes ref among the commits says whether it exists, at no further cost.
    let names = event.ids().cloned().chain([NOTES_REF.to_owned()]);
    let commits = gather::read(&repo, names)?.into_iter();
    let commits: HashMap<_, _> = commits.map(|commit| (commit.hash.clone(), commit)).collect();
    let has_notes = event.ids().collect::<HashSet<_>>().len() < commits.len();
    let mut watcher = Watcher {
        judge,
        lost,
        notes: if has_notes { Notes::open(&repo, NOTES_REF)? } else { Notes::default() },
        is_rebase: event.is_rebase,
        repo: &repo,
    };
    for Group { olds, new } in &event.groups {
        let olds: Vec<&Commit> = olds.iter().filter_map(|id| commits.get(id)).collect();
        if let Some(new) = commits.get(new) {
            watcher.see(&olds, new)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Whether the files alone show that the old commits had nothing to lose or to pass on.
fn is_plain(repo: &Repo, event: &Event, judge: &Judge, lost: &Lost) -> bool {
    let is_plain = |id: &String| {
        !lost.has(id) && repo.loose_message(id).is_some_and(|message| !judge.may_concern(&message))
    };
    event.groups.is_empty()
        || event.groups.iter().flat_map(|group| &group.olds).all(is_plain)
            && repo.surely_lacks_ref(NOTES_REF)
}

struct Watcher<'a> {
    repo: &'a Repo,
    judge: Judge,
    lost: Lost,
    notes: Notes,
    is_rebase: bool,
}

impl Watcher<'_> {
    /// Deals with `olds` having become `new`.
    fn see(&mut self, olds: &[&Commit], new: &Commit) -> Result<()> {
        let mut kept = Vec::new();
        for old in olds {
            if self.matters(old, new) && self.is_in(old, new)? {
                kept.push(Commit::clone(old));
            }
        }
        if kept.is_empty() {
            return Ok(());
        }
        let note = notes::carry(self.repo, &mut self.notes, &kept, new)?;
        let earlier = self.lost.of(&new.hash)?;
        self.lost.follow(&kept.iter().map(|old| (old.hash.clone(), new.hash.clone())).collect())?;

        let (message, noted) = (new.parsed(), self.judge.noted(&note));
        let reading = self.judge.read(&message, Facts { noted: &noted, ..Facts::default() });
        let reworded = olds.len() == 1;
        if reworded && !reading.denials.is_empty() && kept.iter().any(|old| self.is_attributed(old))
        {
            // The person has just written that no AI took part.
            return self.lost.forget(&new.hash);
        }
        if kept.iter().all(|old| old.message == new.message) {
            return Ok(());
        }
        let record = self.dropped(&kept, new, &reading, reworded)?;
        let findings = lost::findings(&self.judge, &new.hash, &record, &reading);
        if findings.is_empty() {
            return Ok(());
        }
        self.lost.remember(&new.hash, &record)?;
        // A rebase reports again what the amends inside it have reported.
        if earlier.is_none() {
            warn(
                new,
                findings.iter().map(advice::label),
                &lost::missing(&self.judge, &record, &reading),
            );
        }
        self.lost.expire()
    }

    fn matters(&self, old: &Commit, new: &Commit) -> bool {
        self.lost.has(&old.hash)
            || self.notes.blob(&old.hash).is_some()
            || old.message != new.message
                && self.judge.may_concern(&old.message)
                && self.is_attributed(old)
    }

    fn is_attributed(&self, commit: &Commit) -> bool {
        self.judge.read(&commit.parsed(), Facts::default()).is_attributed()
    }

    /// A rebase lists a commit that was skipped as if it had become the one before it.
    fn is_in(&self, old: &Commit, new: &Commit) -> Result<bool> {
        if !self.is_rebase || old.message == new.message {
            return Ok(true);
        }
        let changes = |commit: &Commit| diff::of_commit(self.repo, &commit.hash, &commit.parents);
        Ok(gather::survives(&changes(old)?, &changes(new)?))
    }

    /// The lines that `new`, read as `reading`, ought to have taken over from `olds`.
    fn dropped(
        &self,
        olds: &[Commit],
        new: &Commit,
        reading: &Reading<'_>,
        reworded: bool,
    ) -> Result<Note> {
        let mut parts = gather::parts(self.repo, &self.judge, olds)?;
        for (part, old) in parts.iter_mut().zip(olds) {
            part.witnessed.clear();
            if reworded && !notes::is_same_change(self.repo, old, new)? {
                part.review = Default::default();
            }
        }
        let mut whole = squash::merge(&self.judge, &parts, &new.author);
        // Whoever rewords a commit may correct its model; in a squash, every model counts.
        let says = |own: &Credit, credit: &Credit| {
            own.covers(credit) || reworded && own.agent.is_some() && own.agent == credit.agent
        };
        whole.attribution.retain(|(credit, _)| !lost::held(reading).any(|own| says(own, credit)));
        Ok(whole.to_note())
    }
}

fn warn(commit: &Commit, labels: impl Iterator<Item = String>, credits: &[Credit]) {
    let id = text::short_hash(&commit.hash);
    let names: Vec<String> = credits.iter().map(Credit::to_string).collect();
    let yes = if std::io::stderr().is_terminal() { "" } else { " --yes" };
    let lines = labels.flat_map(|label| {
        [
            format!("aihook: {label}: {id} has lost its attribution to {}", names.join(", ")),
            format!("hint: restore it before you push: aihook fix{yes}"),
            format!("hint: or, if the AI's work is gone from it: aihook fix --ai-removed {id}"),
        ]
    });
    say(&lines.map(|line| text::printable(line) + "\n").collect::<String>());
}

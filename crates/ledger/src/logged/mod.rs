//! Finds the edits in agents' session logs in the commits that followed them.
//!
//! The edits become entries like those that the hooks record, and each commit is held against the
//! ledger as it would have been at that time. Nothing is stored.

mod replay;
mod timeline;

use aihook_core::edit::LoggedCall;
use aihook_core::{ObjectId, Result};
use aihook_git::state_file::LIFETIME;
use aihook_git::{Commit, Repo};
use foldhash::HashMap;

use self::replay::Replay;
use self::timeline::{PastCommit, Timeline};
use crate::authorship::{Authorship, Found, changed_paths};
use crate::changes::{Reader, Target};
use crate::entry::{Entry, Used};
use crate::file::Rows;
use crate::moves;

/// What the logs show of a branch.
#[derive(Debug)]
pub struct LoggedHistory {
    /// The commits that hold any of the logged edits.
    pub found: HashMap<ObjectId, Authorship>,
    /// Where the commits end that are too old to hold any.
    pub bases: Vec<ObjectId>,
}

/// Holds the history of `tip` against `calls`, which are in the order of their times.
///
/// A line is used up by the first commit that has it, among those that `is_own` picks. Another
/// person's commit may only have the same text, so it takes nothing away from them.
pub fn find_logged_edits(
    repo: &Repo,
    tip: &ObjectId,
    calls: Vec<LoggedCall>,
    is_own: &dyn Fn(&Commit) -> bool,
) -> Result<LoggedHistory> {
    let Some(first_edit) = calls.first().map(|call| call.time) else {
        return Ok(LoggedHistory { found: HashMap::default(), bases: vec![tip.clone()] });
    };
    let mut reader = Reader::new(repo);
    let timeline = Timeline::read(&mut reader, tip, first_edit, is_own)?;
    let mut replay = Replay::new(&timeline, tip);
    let mut entries = Vec::new();
    for call in calls {
        entries.extend(replay.entries(&mut reader, &call)?);
    }

    let (mut entries, mut ledger) = (entries.into_iter().peekable(), PastLedger::default());
    let mut found = HashMap::default();
    for past in &timeline.commits {
        while let Some(entry) = entries.next_if(|entry| entry.time <= past.time) {
            // An edit expires as it does in the ledger, but not before its file is committed.
            let committed = timeline.next_change(&entry.path, entry.time).map(|(time, _)| time);
            let expiry = entry.time.saturating_add(LIFETIME.as_millis() as u64);
            ledger.entries.push((entry, expiry.max(committed.unwrap_or_default())));
        }
        let authorship = ledger.attribute(&mut reader, past)?;
        if !authorship.credits.is_empty() {
            found.insert(past.commit.hash.clone(), authorship);
        }
    }
    Ok(LoggedHistory { found, bases: timeline.bases })
}

/// What the ledger would have held.
#[derive(Default)]
struct PastLedger {
    /// Each with the time at which it expires.
    entries: Vec<(Entry, u64)>,
    used: Vec<Used>,
}

impl PastLedger {
    fn attribute(&mut self, reader: &mut Reader<'_>, past: &PastCommit) -> Result<Authorship> {
        self.entries.retain(|(_, expiry)| past.time <= *expiry);
        let changed = changed_paths(&past.listing);
        // The user may have moved lines to any file.
        if !self.entries.iter().any(|(entry, _)| past.is_own || changed.contains(&entry.path)) {
            return Ok(Authorship::default());
        }
        let entries = self.entries.iter().map(|(entry, _)| (entry.clone(), None)).collect();
        let evidence = moves::resolve(Rows { entries, used: self.used.clone(), ..Rows::default() });
        let needed = evidence.needed();
        let target = Target::Tree(past.commit.hash.clone());
        let mut found = Found::of(reader, evidence, &[], &[], &past.listing, &target)?;
        let authorship = found.authorship(reader.repo)?;

        // After a rebase, a commit sees later edits too, which the commits above it still need.
        let authored = timeline::end_of_second(past.commit.author_time);
        self.entries.retain(|(entry, _)| needed.contains(&entry.id) || entry.time > authored);
        if past.is_own {
            self.used.extend_from_slice(&authorship.used);
        }
        Ok(authorship)
    }
}

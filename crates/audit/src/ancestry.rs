//! A walk over history that runs in the background, and is waited for only as far as it is needed.

use std::mem::{replace, take};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Instant;

use aihook_core::{Error, Identity, ObjectId, Result};
use aihook_git::{Commit, History, Range};
use foldhash::{HashMap, HashSet};

use crate::{Audit, parallel};

/// The commits below a tip, newest first. Git stops when this is dropped.
pub(crate) struct Ancestry {
    incoming: Receiver<Result<Ancestor>>,
    walked: Vec<Ancestor>,
    failure: Option<Error>,
    /// How many of `walked` have been searched for merges.
    searched: usize,
    started: Instant,
}

pub(crate) struct Ancestor {
    pub hash: ObjectId,
    pub parents: Vec<ObjectId>,
    /// Kept only for a merge, and for a commit that may have an AI mark.
    pub commit: Option<Box<Commit>>,
}

impl Drop for Ancestry {
    fn drop(&mut self) {
        parallel::discard((replace(&mut self.incoming, mpsc::channel().1), take(&mut self.walked)));
    }
}

impl Ancestry {
    pub(crate) fn start(audit: &Audit, tip: Option<&ObjectId>) -> Result<Self> {
        let commits = History::new(&audit.repo, &Range::up_to(tip)).commits()?;
        let (judge, (sender, incoming)) = (Arc::clone(&audit.judge), mpsc::channel());
        let mut people: HashSet<Identity> = HashSet::default();
        let ancestor = move |commit: Commit| {
            let is_by_people = [&commit.author, &commit.committer].into_iter().all(|who| {
                people.contains(who) || (judge.is_person(who) && people.insert(who.clone()))
            });
            if is_by_people && !commit.is_merge() && !judge.needs_analysis(&commit.message) {
                return Ancestor { hash: commit.hash, parents: commit.parents, commit: None };
            }
            let (hash, parents) = (commit.hash.clone(), commit.parents.clone());
            Ancestor { hash, parents, commit: Some(Box::new(commit)) }
        };
        thread::spawn(move || {
            let (mut commits, mut ancestor) = (commits, ancestor);
            commits.try_for_each(|commit| sender.send(commit.map(&mut ancestor)).ok())
        });
        let started = Instant::now();
        Ok(Self { incoming, walked: Vec::new(), failure: None, searched: 0, started })
    }

    /// The merges that could have brought in one of `hashes`, less those that were returned before.
    pub(crate) fn merges_above(&mut self, hashes: &[ObjectId]) -> Result<Vec<&Commit>> {
        let mut waiting: HashSet<&ObjectId> = hashes.iter().collect();
        let mut end = 0;
        while !waiting.is_empty() {
            if end == self.walked.len() {
                self.failure.take().map_or(Ok(()), Err)?;
                let Ok(next) = self.incoming.recv() else { break };
                self.walked.push(next?);
            }
            waiting.remove(&self.walked[end].hash);
            end += 1;
        }
        let unsearched = self.searched..end.max(self.searched);
        self.searched = unsearched.end;
        let kept = self.walked[unsearched].iter().filter_map(|it| it.commit.as_deref());
        Ok(kept.filter(|commit| commit.is_merge()).collect())
    }

    /// The commits that `is_chosen` picks, and all that descend from them. It gives none rather than
    /// wait for the end of the walk for longer than the command has run so far.
    pub(crate) fn descendants(
        &mut self,
        is_chosen: impl Fn(&Ancestor) -> bool,
    ) -> Option<HashSet<ObjectId>> {
        let deadline = Instant::now() + self.started.elapsed();
        while self.failure.is_none() {
            match self.incoming.recv_timeout(deadline.checked_duration_since(Instant::now())?) {
                Ok(Ok(next)) => self.walked.push(next),
                Ok(Err(error)) => self.failure = Some(error),
                Err(RecvTimeoutError::Timeout) => break,
                Err(RecvTimeoutError::Disconnected) => return Some(self.flood(is_chosen)),
            }
        }
        None
    }

    fn flood(&self, is_chosen: impl Fn(&Ancestor) -> bool) -> HashSet<ObjectId> {
        let mut children: HashMap<&ObjectId, Vec<&ObjectId>> = HashMap::default();
        let mut reached = HashSet::default();
        // Oldest first, so that few commits have to be examined.
        for ancestor in self.walked.iter().rev() {
            if reached.contains(&ancestor.hash) || !is_chosen(ancestor) {
                continue;
            }
            if reached.is_empty() {
                for Ancestor { hash, parents, .. } in &self.walked {
                    parents.iter().for_each(|it| children.entry(it).or_default().push(hash));
                }
            }
            let mut waiting = vec![&ancestor.hash];
            while let Some(commit) = waiting.pop() {
                reached.insert(commit.clone());
                waiting.extend(children.remove(commit).unwrap_or_default());
            }
        }
        reached
    }
}

//! Reads a whole history in process, which takes about half the time that git takes to print it.
//!
//! It gives what `git rev-list` would, in the same order. It only reads commits of the usual form,
//! and leaves any other, and every error, to git.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::panic::resume_unwind;
use std::sync::{Mutex, mpsc};
use std::{env, ops, thread};

use aihook_core::{ObjectId, Result};
use aihook_git::damage::is_absent;
use aihook_git::history::{self, Walk};
use aihook_git::{Commit, History, Range, Repo};
use git2::{ObjectType, Odb, Oid};

use crate::commit_object::{CommitObject, oid};

/// Bytes of commits that are handed over at a time.
const BATCH: usize = 96 << 10;

/// The reader is the slowest step, so it must not wait while `scan` or `report` works on a megabyte.
const BATCHES_AHEAD: usize = 32;

/// Git is asked about so many odd commits one by one, and then takes over the walk.
const MOST_ODD: usize = 8;

/// The packs are closed after so many commits, since what has been read of them stays in memory.
const COMMITS_PER_OPENING: usize = 25_000;

/// Makes this process read whole histories itself. It is not for a library, as it sets options of
/// libgit2 that hold for the whole process.
pub fn walk_in_process() {
    history::set_walker(start);
}

fn start(repo: &Repo, range: &Range) -> Option<Walk> {
    let has_other_parents = repo.is_shallow()
        || !is_absent(&repo.common_dir().join("info/grafts"))
        || ["GIT_GRAFT_FILE", "GIT_SHALLOW_FILE"].iter().any(|name| env::var_os(name).is_some());
    if has_other_parents {
        return None;
    }
    let tips = range.include.iter().map(|id| oid(id.as_ref())).collect::<Option<Vec<_>>>()?;
    // Git does not hash the commits of a walk either, and each is read only once.
    git2::opts::strict_hash_verification(false);
    git2::opts::enable_caching(false);
    let (repo, range) = (repo.clone(), range.clone());
    let (sender, batches) = mpsc::sync_channel(BATCHES_AHEAD);
    let mut reader = Some(thread::spawn(move || {
        let (mut batch, mut count) = (Batch::default(), 0);
        let mut send = |found: Found| {
            batch.push(found);
            batch.size < BATCH || sender.send(std::mem::take(&mut batch)).is_ok()
        };
        let walked = walk(&repo, &tips, |found| {
            count += 1;
            send(found)
        });
        if walked.is_none() {
            let mut send = |commit| send(Found::ByGit(Box::new(commit)));
            match History::new(&repo, &range).option(format!("--skip={count}")).commits() {
                Ok(mut rest) => drop(rest.all(&mut send)),
                Err(error) => drop(send(Err(error))),
            }
        }
        batch
    }));
    let batches = Mutex::new(batches);
    let next = move || match batches.lock().ok()?.recv() {
        Ok(batch) => Some(batch),
        Err(_) => Some(reader.take()?.join().unwrap_or_else(|panic| resume_unwind(panic))),
    };
    Some(Box::new(std::iter::from_fn(next).flat_map(Batch::into_commits)))
}

/// A commit that the walk has come to. `B` is its object's bytes, or where in a batch they lie.
enum Found<B = Vec<u8>> {
    Object(Oid, B),
    ByGit(Box<Result<Commit>>),
}

/// Commits on their way to the thread that asked for them. They travel as one block of bytes, since
/// many small allocations that another thread frees would slow the reader down.
#[derive(Default)]
struct Batch {
    objects: Vec<u8>,
    commits: Vec<Found<ops::Range<usize>>>,
    /// About how many bytes the commits will take.
    size: usize,
}

impl Batch {
    fn push(&mut self, found: Found) {
        self.size += size_of::<Commit>();
        self.commits.push(match found {
            Found::Object(id, object) => {
                let start = self.objects.len();
                self.objects.extend_from_slice(&object);
                self.size += object.len();
                Found::Object(id, start..self.objects.len())
            }
            Found::ByGit(commit) => {
                self.size += (*commit).as_ref().map_or(0, |commit| commit.message.len());
                Found::ByGit(commit)
            }
        });
    }

    fn into_commits(self) -> impl Iterator<Item = Result<Commit>> {
        self.commits.into_iter().map(move |found| match found {
            Found::Object(id, place) => Ok(CommitObject::parse(&self.objects[place])
                .and_then(|object| object.to_commit(id))
                .expect("the reader sends only the objects that it has parsed")),
            Found::ByGit(commit) => *commit,
        })
    }
}

/// Hands each commit to `visit` until that returns false. None means that git has to go on.
fn walk(repo: &Repo, tips: &[Oid], mut visit: impl FnMut(Found) -> bool) -> Option<()> {
    let objects = repo.common_dir().join("objects");
    let open = || {
        Odb::new()
            .ok()
            .filter(|odb| objects.to_str().is_some_and(|it| odb.add_disk_alternate(it).is_ok()))
    };
    let (mut odb, mut seen, mut odd) = (open()?, BTreeSet::new(), 0);
    // Newest first, and where dates are equal, in the order in which they were found.
    let mut queue = BTreeMap::new();
    let (mut unread, mut current) = (tips.to_vec(), None);
    loop {
        for id in unread.drain(..) {
            if !seen.insert(as_numbers(id)) {
                continue;
            }
            if seen.len() % COMMITS_PER_OPENING == 0 {
                // Libgit2 would hand the open packs on to a second database.
                drop(odb);
                odb = open()?;
            }
            let object = odb.read(id).ok().filter(|it| it.kind() == ObjectType::Commit)?;
            let parsed = CommitObject::parse(object.data())?;
            let found = if parsed.is_odd() {
                odd += 1;
                let hash = ObjectId::from_bytes(id.as_bytes()).filter(|_| odd <= MOST_ODD)?;
                Found::ByGit(Box::new(Ok(repo.commits([hash]).ok()?.pop()?)))
            } else {
                Found::Object(id, object.data().to_vec())
            };
            queue.insert((Reverse(parsed.commit_time()), seen.len()), (found, parsed.parents));
        }
        // Git reads a commit's parents before it prints the commit.
        if current.take().is_some_and(|found| !visit(found)) {
            return Some(());
        }
        let Some((_, (found, parents))) = queue.pop_first() else { return Some(()) };
        (current, unread) = (Some(found), parents);
    }
}

/// An id in a form that compares faster than its bytes.
fn as_numbers(id: Oid) -> [u32; 5] {
    let words = id.as_bytes().as_chunks().0;
    std::array::from_fn(|at| u32::from_ne_bytes(words[at]))
}

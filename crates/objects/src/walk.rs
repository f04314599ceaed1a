//! Reads a whole history in process, which takes about half the time that git takes to print it.
//!
//! It gives what `git rev-list` would, in the same order. It only reads commits of the usual form,
//! and leaves any other, and every error, to git.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::panic::resume_unwind;
use std::sync::{Mutex, mpsc};
use std::{env, thread};

use aihook_core::{Identity, ObjectId, Result};
use aihook_git::damage::is_absent;
use aihook_git::history::{self, Walk};
use aihook_git::{Commit, History, Range, Repo, encoding};
use bstr::ByteSlice;
use git2::{ObjectType, Odb, Oid};

/// Bytes of messages that are handed over at a time.
const BATCH: usize = 64 << 10;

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
    let tips = range.include.iter().map(oid).collect::<Option<Vec<_>>>()?;
    // Git does not hash the commits of a walk either, and each is read only once.
    git2::opts::strict_hash_verification(false);
    git2::opts::enable_caching(false);
    let (repo, range) = (repo.clone(), range.clone());
    let (sender, batches) = mpsc::sync_channel(BATCHES_AHEAD);
    let mut reader = Some(thread::spawn(move || {
        let (mut batch, mut bytes, mut count) = (Vec::new(), 0, 0);
        let mut send = |commit: Result<Commit>| {
            bytes += commit.as_ref().map_or(0, |commit| commit.message.len() + size_of::<Commit>());
            batch.push(commit);
            if bytes < BATCH {
                return true;
            }
            bytes = 0;
            sender.send(std::mem::take(&mut batch)).is_ok()
        };
        let walked = walk(&repo, &tips, |commit| {
            count += 1;
            send(Ok(commit))
        });
        if walked.is_none() {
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
    Some(Box::new(std::iter::from_fn(next).flatten()))
}

/// Hands each commit to `visit` until that returns false. None means that git has to go on.
fn walk(repo: &Repo, tips: &[Oid], mut visit: impl FnMut(Commit) -> bool) -> Option<()> {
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
            let (time, commit) = parse(ObjectId::from_bytes(id.as_bytes())?, object.data())?;
            odd += usize::from(commit.is_err());
            let by_git = |hash| repo.commits([hash]).ok().filter(|_| odd <= MOST_ODD)?.pop();
            queue.insert((Reverse(time), seen.len()), commit.map_or_else(by_git, Some)?);
        }
        // Git reads a commit's parents before it prints the commit.
        if current.take().is_some_and(|commit| !visit(commit)) {
            return Some(());
        }
        let Some((_, commit)) = queue.pop_first() else { return Some(()) };
        for parent in &commit.parents {
            unread.push(oid(parent)?);
        }
        current = Some(commit);
    }
}

/// An id in a form that compares faster than its bytes.
fn as_numbers(id: Oid) -> [u32; 5] {
    let words = id.as_bytes().as_chunks().0;
    std::array::from_fn(|at| u32::from_ne_bytes(words[at]))
}

/// Libgit2 knows only SHA-1.
fn oid(id: &ObjectId) -> Option<Oid> {
    Oid::from_bytes(&const_hex::decode_to_array::<_, 20>(id).ok()?).ok()
}

/// The committer's date, and the commit; or its id, if git has to decode it.
fn parse(hash: ObjectId, object: &[u8]) -> Option<(i64, Result<Commit, ObjectId>)> {
    let (header, message) = object.split_once_str("\n\n")?;
    let mut lines = header.split_str("\n").peekable();
    lines.next()?.strip_prefix(b"tree ").filter(|tree| tree.len() == hash.len())?;
    let mut parents = Vec::new();
    while let Some(line) = lines.next_if(|line| line.starts_with(b"parent ")) {
        parents.push(ObjectId::from_hex(&line[b"parent ".len()..])?);
    }
    let author = Signature::parse(lines.next()?.strip_prefix(b"author ")?)?;
    let committer = Signature::parse(lines.next()?.strip_prefix(b"committer ")?)?;
    let is_odd = |line: &[u8]| match line.split_once_str(" ") {
        Some((b"encoding", name)) => !name.to_str().is_ok_and(encoding::is_utf8),
        Some((key, _)) => key == b"author" || key == b"committer",
        None => false,
    };
    let (Some(author_identity), Some(committer_identity), false) = (
        author.identity(),
        committer.identity(),
        lines.any(is_odd) || object.find_byte(0).is_some(),
    ) else {
        return Some((committer.time, Err(hash)));
    };
    let commit = Commit {
        hash,
        parents,
        author: author_identity,
        committer: committer_identity,
        mapped_author: None,
        author_time: author.time,
        author_offset: author.offset,
        message: message.to_vec(),
    };
    Some((committer.time, Ok(commit)))
}

/// `Name <address> 1780000000 +0200`.
struct Signature<'a> {
    name: &'a [u8],
    email: &'a [u8],
    time: i64,
    offset: i32,
}

impl<'a> Signature<'a> {
    fn parse(line: &'a [u8]) -> Option<Self> {
        let (name, rest) = line.split_at(line.find_byte(b'<')?);
        let (email, date) = rest[1..].split_at(rest.find_byte(b'>')? - 1);
        let (time, zone) = date.strip_prefix(b"> ")?.to_str().ok()?.split_once(' ')?;
        if !time.starts_with(|c: char| c.is_ascii_digit()) || !zone.starts_with(['+', '-']) {
            return None;
        }
        let (time, zone) = (time.parse().ok()?, i32::from(zone.parse::<i16>().ok()?));
        let name = name.trim_end_with(|c| matches!(c, ' ' | '\t' | '\r'));
        Some(Self { name, email, time, offset: zone / 100 * 3600 + zone % 100 * 60 })
    }

    fn identity(&self) -> Option<Identity> {
        Some(Identity::new(self.name.to_str().ok()?, self.email.to_str().ok()?))
    }
}

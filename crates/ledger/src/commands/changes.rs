//! The files that changed while a command ran, without the lines that git put there.

use aihook_core::lines::{self, FileDiff, LARGEST_FILE, LineOrigin, Uncounted, Versions, keys_of};
use aihook_core::{ObjectId, RepoPath, Result, sort};
use aihook_git::diff::raw;
use aihook_git::{OrTrace, Repo, trace};
use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};

use super::dirty::{Dirty, State};
use super::from_git::GitMoves;
use super::note::Note;
use crate::changes::Reader;
use crate::disk::{self, Stat};

/// So many bytes of changed files are read after one command.
const MOST_READ: u64 = 32 << 20;

pub(super) struct WrittenFile {
    pub path: RepoPath,
    /// None if it has been deleted.
    pub stat: Option<Stat>,
    /// None if it is deleted, binary or too large.
    pub text: Option<Vec<u8>>,
    pub diff: FileDiff,
    /// Whether some of the lines that look new may be git's, or may have been there before.
    pub is_in_doubt: bool,
    /// The ids of its versions in the revisions that git can have taken it from.
    pub in_git: Vec<ObjectId>,
}

pub(super) fn read(
    repo: &Repo,
    note: &Note,
    dirty: &Dirty,
    moves: &GitMoves,
) -> Result<Vec<WrittenFile>> {
    let mut files = list(repo, note, dirty, moves)?;
    let mut reader = Reader::new(repo);
    files.extend(stashed(&mut reader, note, dirty, moves)?);
    // A file that was not dirty had what HEAD had.
    let in_head = |file: &WrittenFile| {
        let is_untracked =
            dirty.files.get(&file.path).is_some_and(|it| it.state >= State::Untracked);
        let may_be_in_head = !is_untracked || moves.has_checked_out || !moves.commits.is_empty();
        let head = note.git.head.as_ref()?;
        let is_wanted = may_be_in_head && !note.dirty.files.contains_key(&file.path);
        is_wanted.then(|| object_name(head, &file.path))
    };
    let stored =
        blobs(&mut reader, files.iter().map(|file| Vec::from_iter(in_head(file))).collect())?;
    let mut versions = Vec::new();
    let mut kept = Vec::new();
    for (mut file, mut stored) in files.drain(..).zip(stored) {
        let (new, before, stored) = (
            file.text.as_deref().unwrap_or_default(),
            note.dirty.files.get(&file.path),
            stored.pop(),
        );
        let was_there = before.map_or(stored.is_some(), |before| before.stat.is_some());
        let is_opaque = file.stat.is_some() && file.text.is_none();
        let is_same = before.is_some_and(|before| before.stat == file.stat);
        if (!was_there && file.stat.is_none() && file.text.is_none()) || (is_opaque && is_same) {
            continue;
        }
        let found = match (before, &stored) {
            _ if is_opaque => Some(Versions::default()),
            (Some(before), _) if was_there => {
                before.lines.clone().map(|old| Versions::of_keys(old.0, disk::keys(new)))
            }
            (None, Some((_, old))) => old.as_ref().and_then(|old| Versions::of_contents(old, new)),
            (None, None) if note.dirty.is_unlisted(&file.path) => None,
            _ => Versions::of_contents(b"", new),
        };
        if found.is_none() && file.stat.is_some() {
            trace!("ledger: {} is not recorded, as its lines before are not known", file.path);
            continue;
        }
        file.in_git.extend(stored.map(|(id, _)| id));
        versions.push(found.unwrap_or_default());
        kept.push(file);
    }
    kept.iter_mut().zip(lines::compare(versions)).for_each(|(file, diff)| file.diff = diff);
    // The branch now holds the command's own commits. Where it stood before is among the moves.
    let own_branch = if moves.commits.is_empty() { None } else { repo.branch()? };
    let named = note.revisions.iter().filter(|name| Some(*name) != own_branch.as_ref());
    let revisions = Vec::from_iter(moves.revisions.iter().chain(named));
    drop_lines_from_git(&mut reader, note, (moves, &revisions), &mut kept)?;
    // A branch with the command's own commits has all that it wrote.
    if moves.commits.is_empty() {
        doubt_stored_contents(&mut reader, note, &mut kept)?;
    }
    Ok(kept)
}

/// The files that the command names, and has then put into a stash.
fn stashed(
    reader: &mut Reader<'_>,
    note: &Note,
    dirty: &Dirty,
    moves: &GitMoves,
) -> Result<Vec<WrittenFile>> {
    let Some(stash) = moves.stashes.first().filter(|_| moves.commits.is_empty()) else {
        return Ok(Vec::new());
    };
    let mut paths = sort::distinct(note.targets.0.keys());
    paths.retain(|path| !dirty.files.contains_key(*path) && Uncounted::by_name(path).is_none());
    // A stash keeps its untracked files in its third parent.
    let names = |path: &&RepoPath| ["", "^3"].map(|it| object_name(&format!("{stash}{it}"), path));
    let contents = blobs(reader, paths.iter().map(|path| names(path).into()).collect())?;
    let file = |(path, mut contents): (&RepoPath, Vec<Blob>)| {
        Some(WrittenFile {
            path: path.clone(),
            stat: Stat::of(reader.repo, path),
            text: Some(contents.pop()?.1.filter(|content| keys_of(content).is_some())?),
            diff: FileDiff::default(),
            is_in_doubt: note.has_unknown_revision,
            in_git: Vec::new(),
        })
    };
    Ok(paths.into_iter().zip(contents).filter_map(file).collect())
}

/// A script can have git write a file from any revision, which then has that very file.
fn doubt_stored_contents(
    reader: &mut Reader<'_>,
    note: &Note,
    files: &mut [WrittenFile],
) -> Result<()> {
    let repo = reader.repo;
    let is_unexplained = |file: &&mut WrittenFile| {
        note.may_commit && note.targets.kind(&file.path).is_none() && file.diff.added_lines() > 0
    };
    let hashed = files.iter_mut().filter(is_unexplained);
    let hashed = Vec::from_iter(hashed.filter_map(|it| Some((disk::blob_id(repo, &it.path)?, it))));
    if hashed.is_empty() {
        return Ok(());
    }
    let stored = reader.blobs()?.find(&Vec::from_iter(hashed.iter().map(|it| it.0.as_bytes())))?;
    let mut revisions = None;
    for ((id, file), _) in hashed.into_iter().zip(stored).filter(|(_, stored)| stored.is_some()) {
        let revisions = match &mut revisions {
            Some(revisions) => revisions,
            None => revisions.insert(note.git.likely_sources(repo)?),
        };
        let names = Vec::from_iter(revisions.iter().map(|it| object_name(it, &file.path)));
        let versions = reader.blobs()?.find(&names)?;
        file.is_in_doubt |= versions.iter().flatten().any(|(version, _)| *version == id);
    }
    Ok(())
}

/// A file that is clean now has what git gave it, unless the command has committed it.
fn list(repo: &Repo, note: &Note, dirty: &Dirty, moves: &GitMoves) -> Result<Vec<WrittenFile>> {
    let mut paths: HashMap<RepoPath, State> =
        dirty.files.iter().map(|(path, file)| (path.clone(), file.state)).collect();
    let commits = moves.commits.iter().map(|(commit, parent)| (commit, parent.as_ref()));
    let committed = raw::of_commits(repo, commits)?.into_iter().flatten();
    let removed = note.dirty.files.keys().filter(|path| {
        !moves.has_checked_out && !dirty.files.contains_key(*path) && Stat::of(repo, path).is_none()
    });
    for path in committed.flat_map(|change| [change.old_path, change.path]).chain(removed.cloned())
    {
        paths.entry(path).or_default();
    }
    let stat =
        |path: &RepoPath| dirty.files.get(path).map_or_else(|| Stat::of(repo, path), |it| it.stat);
    paths.retain(|path, _| {
        let (stat, before) = (stat(path), note.dirty.files.get(path).map(|before| before.stat));
        // A file can become dirty without a write, as when an ignore rule goes.
        let is_old = stat.is_some_and(|stat| stat.is_older_than(note.dirty.time));
        let is_unchanged = match before {
            Some(before) => before == stat && (is_old || stat.is_none()),
            None => is_old && cfg!(unix),
        };
        !is_unchanged && Uncounted::by_name(path).is_none()
    });
    let unasked = paths.iter().filter(|(_, state)| **state == State::InUntrackedDirectory);
    let ignored = ignored(repo, unasked.map(|(path, _)| path).collect());
    let mut paths = Vec::from_iter(paths.into_iter().filter(|(path, _)| !ignored.contains(path)));
    sort::by_key(&mut paths, |(path, _)| {
        (note.targets.kind(path).is_none(), stat(path).map(|it| it.size), path.clone())
    });

    let (mut files, mut read) = (Vec::new(), 0);
    for (path, state) in paths {
        let stat = stat(&path);
        read += stat.map_or(0, |stat| stat.size);
        if read > MOST_READ {
            trace!(
                "ledger: {path} is not recorded, as the command changed over {} MiB",
                MOST_READ >> 20
            );
            continue;
        }
        // The markers of a new conflict are in no revision.
        let was_unmerged =
            note.dirty.files.get(&path).is_some_and(|it| it.state == State::Unmerged);
        files.push(WrittenFile {
            text: disk::read_text(repo, &path),
            is_in_doubt: note.has_unknown_revision || (state == State::Unmerged && !was_unmerged),
            path,
            stat,
            diff: FileDiff::default(),
            in_git: Vec::new(),
        });
    }
    Ok(files)
}

fn ignored(repo: &Repo, paths: Vec<&RepoPath>) -> HashSet<RepoPath> {
    if paths.is_empty() {
        return HashSet::default();
    }
    let input =
        Vec::from_iter(paths.iter().flat_map(|path| [b"./", path.as_bytes(), b"\0"].concat()));
    let check = repo.git(["check-ignore", "--stdin", "-z"]).env("GIT_LITERAL_PATHSPECS", "0");
    let listed = check.input(input).run().or_trace("tell which files git ignores");
    let listed = listed.map(|output| output.stdout).unwrap_or_default();
    listed.split_str("\0").filter_map(|path| path.strip_prefix(b"./")).map(RepoPath::new).collect()
}

fn drop_lines_from_git(
    reader: &mut Reader<'_>,
    note: &Note,
    (moves, revisions): (&GitMoves, &[&String]),
    files: &mut [WrittenFile],
) -> Result<()> {
    let names = |file: &WrittenFile| {
        let name = |revision: &String| {
            if revision.contains(':') || revision.ends_with("^{blob}") {
                revision.clone().into_bytes()
            } else {
                object_name(revision, &file.path)
            }
        };
        let mut names = Vec::from_iter(revisions.iter().copied().map(name));
        if moves.has_checked_out {
            let staged = note.dirty.files.get(&file.path).and_then(|before| before.staged.as_ref());
            names.extend(staged.map(|id| id.as_bytes().to_vec()));
        }
        names
    };
    let sources = blobs(reader, files.iter().map(names).collect())?;
    for (file, sources) in files.iter_mut().zip(sources) {
        for (id, content) in sources {
            if file.in_git.contains(&id) {
                continue;
            }
            file.in_git.push(id);
            file.is_in_doubt |= content.is_none();
            let Some(old) = content.and_then(|content| keys_of(&content)) else { continue };
            for from_git in lines::compare(vec![Versions::of_keys(old, file.diff.new.clone())]) {
                for (own, theirs) in file.diff.origins.iter_mut().zip(from_git.origins) {
                    if *own == LineOrigin::New {
                        *own = theirs;
                    }
                }
            }
        }
    }
    Ok(())
}

fn object_name(revision: &str, path: &RepoPath) -> Vec<u8> {
    [revision.as_bytes(), b":", path.as_bytes()].concat()
}

/// A blob, with its content unless that is too large.
type Blob = (ObjectId, Option<Vec<u8>>);

/// For each list of names, the different blobs that exist. With no name, it starts no process.
fn blobs(reader: &mut Reader<'_>, names: Vec<Vec<Vec<u8>>>) -> Result<Vec<Vec<Blob>>> {
    let all = names.concat();
    if all.is_empty() {
        return Ok(vec![Vec::new(); names.len()]);
    }
    let mut found = reader.blobs()?.find(&all)?.into_iter();
    let mut room = MOST_READ as usize;
    let mut lists = Vec::new();
    for names in names {
        let mut blobs = Vec::from_iter(found.by_ref().take(names.len()).flatten());
        sort::ascending(&mut blobs);
        blobs.dedup();
        let fits = |(id, size): (ObjectId, usize)| {
            let fits = size <= LARGEST_FILE.min(room);
            room -= if fits { size } else { 0 };
            (id, fits)
        };
        lists.push(Vec::from_iter(blobs.into_iter().map(fits)));
    }
    let wanted = Vec::from_iter(lists.iter().flatten().filter(|(_, fits)| *fits).map(|(id, _)| id));
    let mut contents = reader.blobs()?.read(&wanted)?.into_iter();
    let mut blob =
        |(id, fits): (ObjectId, bool)| (id, if fits { contents.next().flatten() } else { None });
    Ok(lists.into_iter().map(|list| list.into_iter().map(&mut blob).collect()).collect())
}

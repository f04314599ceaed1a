//! Merges another clone's notes into the local ones.

use aihook_core::lines::{RECORDS_REF, Record};
use aihook_core::note::NOTES_REF;
use aihook_core::{ObjectId, Result, git_ai, sort};
use aihook_git::{Blobs, Repo};
use foldhash::HashMap;

/// Below this, each remote has a copy of its notes refs.
pub(crate) const FETCHED: &str = "refs/aihook/remotes/";

/// The refs that are shared, and whose notes can be merged.
pub(crate) const SHARED: [&str; 3] = [NOTES_REF, RECORDS_REF, git_ai::NOTES_REF];

/// The blob of each note, by its commit.
type Listing = HashMap<ObjectId, ObjectId>;

/// Merges in the notes that `git fetch` has brought from any remote.
///
/// Returns whether that changes any.
pub fn merge_fetched(repo: &Repo) -> Result<bool> {
    let mut changed = 0;
    let format = "--format=%(objectname) %(refname)";
    for line in repo.git(["for-each-ref", format, FETCHED]).lines()? {
        let Some((tip, name)) = line.split_once(' ') else { continue };
        let is_copy = |own: &&str| own.strip_prefix("refs").is_some_and(|end| name.ends_with(end));
        if let Some(reference) = SHARED.into_iter().find(is_copy) {
            changed += merge(repo, reference, &tip.parse()?)?;
        }
    }
    Ok(changed > 0)
}

/// Merges the notes commit `theirs` into `reference`. Returns how many notes that changes.
pub(crate) fn merge(repo: &Repo, reference: &str, theirs: &ObjectId) -> Result<usize> {
    let ours = repo.resolve(reference)?;
    let base = match &ours {
        Some(ours) if ours == theirs => return Ok(0),
        Some(ours) => repo.git(["merge-base", ours, theirs]).optional()?,
        None => None,
    };
    let base: Option<ObjectId> = base.map(|id| id.parse()).transpose()?;
    if base.as_ref() == Some(theirs) {
        return Ok(0);
    }
    let (own, other) = (list(repo, ours.as_ref())?, list(repo, Some(theirs))?);
    let mut changed =
        Vec::from_iter(other.iter().filter(|(commit, blob)| own.get(*commit) != Some(blob)));
    if base == ours {
        let update = repo.git(["update-ref", "-m", "aihook sync", reference, theirs]);
        update.arg(ours.as_deref().unwrap_or_default()).output()?;
        return Ok(changed.len());
    }
    let before = list(repo, base.as_ref())?;
    changed.retain(|(commit, blob)| before.get(*commit) != Some(blob));
    sort::ascending(&mut changed);
    let (mut blobs, mut notes) = (Blobs::open(repo)?, Vec::new());
    for (commit, blob) in changed {
        let mut read = |blob: &ObjectId| blobs.require(blob, format_args!("a note in {reference}"));
        let note = match own.get(commit).filter(|own| before.get(commit) != Some(own)) {
            Some(own) => merge_note(reference, commit, read(own)?, read(blob)?),
            None => read(blob)?,
        };
        notes.push((commit.clone(), note));
    }
    repo.merge_notes(reference, theirs, &notes)?;
    Ok(notes.len())
}

/// One note from two that were written for the same commit.
fn merge_note(reference: &str, commit: &ObjectId, ours: Vec<u8>, theirs: Vec<u8>) -> Vec<u8> {
    if reference == NOTES_REF {
        let lines = [&ours, &theirs].into_iter().flat_map(|note| note.split(|byte| *byte == b'\n'));
        let lines = sort::distinct(lines.filter(|line| !line.is_empty()));
        return lines.into_iter().flat_map(|line| line.iter().chain(b"\n")).copied().collect();
    }
    let is_git_ais = reference == git_ai::NOTES_REF;
    match (Record::parse(&ours), Record::parse(&theirs)) {
        (Ok(ours), Ok(theirs)) => ours.merge(theirs).to_note(commit),
        // In git-ai's ref, its own note wins. In ours, the one that can be read does.
        (Ok(_), Err(_)) if is_git_ais => theirs,
        (Err(_), Ok(_)) if !is_git_ais => theirs,
        _ => ours,
    }
}

pub(crate) fn list(repo: &Repo, tip: Option<&ObjectId>) -> Result<Listing> {
    let Some(tip) = tip else { return Ok(Listing::default()) };
    let note = |line: &String| {
        let (fields, path) = line.split_once('\t')?;
        // Git spreads many notes over directories, named by the first digits of their commits.
        let commit = ObjectId::from_hex(path.replace('/', ""))?;
        Some((commit, ObjectId::from_hex(fields.rsplit(' ').next()?)?))
    };
    Ok(repo.git(["ls-tree", "-r", "--full-tree", tip]).lines()?.iter().filter_map(note).collect())
}

//! Writes a plan's notes, and copies every note from the old commits to the new ones.

use std::collections::BTreeMap;

use aihook_core::lines::{RECORDS_REF, Record};
use aihook_core::note::{NOTES_REF, Note};
use aihook_core::{Context, ObjectId, Result, Trailer};
use aihook_git::{OrTrace, Repo, damage, now};
use aihook_objects::{NotesTree, ObjectStore};
use bstr::ByteSlice;

use super::outcome::RewriteOutcome;
use crate::{Plan, Step};

/// A notes ref that has to move.
pub(super) struct NotesUpdate {
    pub reference: String,
    pub old: Option<ObjectId>,
    pub new: ObjectId,
}

/// Writes the notes commits. The old commits keep their notes, so that the rewrite can be undone.
pub(super) fn write(
    repo: &Repo,
    store: &mut ObjectStore,
    plan: &Plan,
    outcome: &RewriteOutcome,
) -> Result<Vec<NotesUpdate>> {
    let mut updates = Vec::new();
    for (reference, old) in local_refs(repo)? {
        let new = commit_notes(repo, store, plan, outcome, &reference, old.as_ref())
            .context(|| format!("cannot update the notes in {reference}"))?;
        updates.extend(new.map(|new| NotesUpdate { reference, old, new }));
    }
    Ok(updates)
}

/// The commit that is to follow `tip` under `reference`; none if no note there changes.
fn commit_notes(
    repo: &Repo,
    store: &mut ObjectStore,
    plan: &Plan,
    outcome: &RewriteOutcome,
    reference: &str,
    tip: Option<&ObjectId>,
) -> Result<Option<ObjectId>> {
    let ours = reference == NOTES_REF;
    let mut notes = NotesTree::at(store, tip)?;
    for (commit, step) in plan.steps() {
        let id = outcome.id_of(&commit.hash);
        if reference == RECORDS_REF {
            let new = plan.records.get(&commit.hash).map(|new| &new.record);
            set_record(store, &mut notes, (&commit.hash, id), new)?;
        } else if *id != commit.hash
            && let Some(note) = notes.get(store, &commit.hash)?
        {
            append(store, &mut notes, id, &note, ours)?;
        }
        if ours && let Step::Note(note) = step {
            append(store, &mut notes, id, &note.to_bytes(), ours)?;
        }
    }
    if !notes.is_changed() {
        return Ok(None);
    }
    let subject = format!("Notes added by 'aihook {}'", plan.command);
    notes.commit(store, &ident(repo), &subject).map(Some)
}

/// Gives a commit its `new` record, or else the one that it had under its old id. A record names
/// its commit, and two cannot be joined as text.
fn set_record(
    store: &mut ObjectStore,
    notes: &mut NotesTree,
    (old, id): (&ObjectId, &ObjectId),
    new: Option<&Record>,
) -> Result<()> {
    if let Some(record) = new {
        notes.set(store, id, &record.to_note(id));
    } else if old != id
        && let Some(note) = notes.get(store, old)?
    {
        let note = Record::parse(&note).map_or(note, |record| record.to_note(id));
        notes.set(store, id, &note);
    }
    Ok(())
}

/// Adds to a commit's note, and loses nothing that is there.
fn append(
    store: &mut ObjectStore,
    notes: &mut NotesTree,
    id: &ObjectId,
    added: &[u8],
    ours: bool,
) -> Result<()> {
    let Some(present) = notes.get(store, id)? else {
        notes.set(store, id, added);
        return Ok(());
    };
    let mut missing = Vec::new();
    if ours {
        let mut known = Note::parse(&present);
        for Trailer { key, value } in Note::parse(added).trailers() {
            if known.add(key, value) {
                missing.extend(format!("{key}: {value}\n").bytes());
            }
        }
    } else if !present.contains_str(added) {
        missing = [b"\n", added].concat();
    }
    if !missing.is_empty() {
        let line_end: &[u8] = if present.ends_with(b"\n") { b"" } else { b"\n" };
        notes.set(store, id, &[&present, line_end, &missing].concat());
    }
    Ok(())
}

/// Each notes ref with its tip, ours even if they have none, and without fetched copies.
fn local_refs(repo: &Repo) -> Result<BTreeMap<String, Option<ObjectId>>> {
    let format =
        "--format=%(if)%(symref)%(then)symbolic%(else)%(objecttype)%(end) %(objectname) %(refname)";
    let listed = repo.git(["for-each-ref", format, "refs/notes/"]).strict().line()?;
    let mut refs = BTreeMap::from([NOTES_REF, RECORDS_REF].map(|ours| (ours.to_owned(), None)));
    for line in listed.lines() {
        match line.splitn(3, ' ').collect::<Vec<_>>()[..] {
            ["commit", tip, reference] if !is_fetched_copy(repo, reference)? => {
                refs.insert(reference.to_owned(), Some(tip.parse()?));
            }
            [kind @ ("blob" | "tree" | "tag"), _, NOTES_REF] => {
                return Err(damage::broken_ref(NOTES_REF, &format!("it names a {kind}")));
            }
            _ => {}
        }
    }
    Ok(refs)
}

/// Git has no place for a remote's notes; these are the ones that people and tools choose.
fn is_fetched_copy(repo: &Repo, reference: &str) -> Result<bool> {
    let Some((folder, _)) = reference.trim_start_matches("refs/notes/").split_once('/') else {
        return Ok(false);
    };
    Ok(folder.contains("remote") || repo.config()?.get(&format!("remote.{folder}.url")).is_some())
}

/// Who writes the notes commit. In CI there may be no git user.
fn ident(repo: &Repo) -> String {
    repo.committer_line()
        .or_trace("find the git user")
        .unwrap_or_else(|| format!("aihook <aihook@localhost> {} +0000", now().as_secs()))
}

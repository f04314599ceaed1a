//! Reads the notes under one ref.

use aihook_core::lines::Record;
use aihook_core::note::Note;
use aihook_core::{Context, ObjectId, Result, git_ai, text};
use foldhash::HashMap;

use crate::git_ai_records::GitAiRecords;
use crate::{Blobs, Repo};

/// The notes of a ref. Their content is read on demand.
#[derive(Debug, Default)]
pub struct Notes {
    reference: String,
    /// The id of each note, by the id of its commit.
    blob_of: HashMap<ObjectId, ObjectId>,
    /// Where the notes are, unless there are none.
    repo: Option<Repo>,
    /// It starts with the first note that is read, as many callers only ask which commits have one.
    blobs: Option<Blobs>,
    /// Only for git-ai's ref, whose notes refer to each other.
    git_ai_records: Option<GitAiRecords>,
}

impl Notes {
    /// Lists the notes under the full `reference`; one that does not exist has none, and one that
    /// is damaged is an error.
    pub fn open(repo: &Repo, reference: &str) -> Result<Self> {
        if repo.surely_lacks_ref(reference) {
            return Ok(Self::default());
        }
        let listed = repo.git(["notes", "--ref", reference, "list"]).strict().line();
        let listed = listed.context(|| format!("cannot read the notes in {reference}"))?;
        let pairs = listed.lines().filter_map(|line| line.split_once(' '));
        let entry = |(blob, commit): (&str, &str)| Ok((commit.parse()?, blob.parse()?));
        let blob_of: HashMap<_, _> = pairs.map(entry).collect::<Result<_>>()?;
        Ok(Self::of_blobs(repo, reference, blob_of))
    }

    /// Lists the notes that `reference` will have once it is set to the commit `tip`.
    pub fn at(repo: &Repo, reference: &str, tip: &ObjectId) -> Result<Self> {
        let listed = repo.git(["ls-tree", "-r", "--full-tree", tip]).line();
        let listed = listed.context(|| format!("cannot read the notes for {reference}"))?;
        // The path is the commit's id, under any number of directories. Other files are no notes.
        let entry = |line: &str| {
            let (blob, path) = line.split_once(" blob ")?.1.split_once('\t')?;
            Some((ObjectId::from_hex(path.replace('/', ""))?, ObjectId::from_hex(blob)?))
        };
        Ok(Self::of_blobs(repo, reference, listed.lines().filter_map(entry).collect()))
    }

    fn of_blobs(repo: &Repo, reference: &str, blob_of: HashMap<ObjectId, ObjectId>) -> Self {
        let git_ai_records = (reference == git_ai::NOTES_REF).then(|| GitAiRecords::new(repo));
        let (reference, repo) = (reference.to_owned(), Some(repo.clone()));
        Self { reference, blob_of, repo, blobs: None, git_ai_records }
    }

    /// Whether there is no note.
    pub fn is_empty(&self) -> bool {
        self.blob_of.is_empty()
    }

    /// The commits that have a note.
    pub fn commits(&self) -> impl Iterator<Item = &ObjectId> {
        self.blob_of.keys()
    }

    /// The id of the note on a commit.
    pub fn blob(&self, commit: &ObjectId) -> Option<&ObjectId> {
        self.blob_of.get(commit)
    }

    /// The bytes of the note on a commit. A note of git-ai's comes with the records that it leaves
    /// to others.
    pub fn read(&mut self, commit: &ObjectId) -> Result<Option<Vec<u8>>> {
        let (Some(blob), Some(repo)) = (self.blob_of.get(commit), &self.repo) else {
            return Ok(None);
        };
        let blobs = match &mut self.blobs {
            Some(blobs) => blobs,
            unopened => unopened.insert(Blobs::open(repo)?),
        };
        let (commit, reference) = (text::short_hash(commit), &self.reference);
        let note = blobs.require(blob, format_args!("the note on {commit} in {reference}"))?;
        match &mut self.git_ai_records {
            Some(records) => records.complete(note, &self.blob_of, blobs).map(Some),
            None => Ok(Some(note)),
        }
    }

    /// The line record of a commit. The inner error says why a note is no record.
    pub fn record(&mut self, commit: &ObjectId) -> Result<Option<Result<Record>>> {
        Ok(self.read(commit)?.map(|bytes| Record::parse(&bytes)))
    }

    /// The note on a commit, read as one of ours.
    pub fn note(&mut self, commit: &ObjectId) -> Result<Option<Note>> {
        Ok(self.read(commit)?.map(|bytes| Note::parse(&bytes)))
    }
}

impl Repo {
    /// Sets the note on each commit, in one commit of the full `reference`. If that ref moves
    /// meanwhile, the notes go on top of what it has gained.
    pub fn write_notes(&self, reference: &str, notes: &[(ObjectId, Vec<u8>)]) -> Result<()> {
        if notes.is_empty() { Ok(()) } else { self.commit_notes(reference, None, notes) }
    }

    /// The same, in a commit that merges the notes commit `theirs`.
    pub fn merge_notes(
        &self,
        reference: &str,
        theirs: &ObjectId,
        notes: &[(ObjectId, Vec<u8>)],
    ) -> Result<()> {
        self.commit_notes(reference, Some(theirs), notes)
    }

    fn commit_notes(
        &self,
        reference: &str,
        merged: Option<&ObjectId>,
        notes: &[(ObjectId, Vec<u8>)],
    ) -> Result<()> {
        const TRIES: usize = 5;
        let mut result = Ok(());
        for _ in 0..TRIES {
            let tip = self.resolve_ref(reference)?;
            let mut input = format!(
                "commit {reference}\ncommitter aihook <aihook@localhost> {} +0000\n\
                 data <<END\nNotes added by aihook\nEND\n",
                crate::now().as_secs()
            );
            input.extend(tip.map(|tip| format!("from {tip}\n")));
            input.extend(merged.map(|other| format!("merge {other}\n")));
            let mut input = input.into_bytes();
            for (commit, note) in notes {
                // `N` would need the commit, and another clone's may never be fetched. Git reads a note
                // under any number of directories, so it is first removed from each usual place.
                let (first, second, rest) = (&commit[..2], &commit[2..4], &commit[4..]);
                let places = format!("D {commit}\nD {first}/{second}/{rest}\n");
                let file = format!("M 644 inline {first}/{second}{rest}\ndata {}\n", note.len());
                input.extend(places.bytes().chain(file.bytes()));
                input.extend(note.iter().chain(b"\n"));
            }
            input.extend(b"done\n");
            let import =
                self.git(["-c", "core.hooksPath=/dev/null", "fast-import", "--quiet", "--done"]);
            result = import.input(input).output().map(drop);
            if result.is_ok() {
                break;
            }
        }
        result.context(|| format!("cannot write the notes in {reference}"))
    }
}

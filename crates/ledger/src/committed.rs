//! The lines that a stored commit adds, and a person's corrections of who wrote them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use aihook_core::lines::{
    Correction, LineAuthor, LineCount, LineRange, LineSource, RECORDS_REF, Record, chosen_ranges,
};
use aihook_core::rules::Judge;
use aihook_core::{Credit, Error, ObjectId, RepoPath, Result, git_ai};
use aihook_git::{Commit, Notes, Repo};
use foldhash::HashSet;

use crate::authorship::changed_paths;
use crate::changes::{self, ChangedFile, Content, Listing, Reader};
use crate::import::Importer;
use crate::recent;

/// The files of one commit, with what is known of their authors.
#[derive(Debug)]
pub struct CommittedLines {
    files: Vec<ChangedFile>,
    /// Its record. If it has none, this says what its message and other notes do.
    pub record: Record,
    /// Whether that record is stored.
    pub has_record: bool,
}

/// Some of the changes of a commit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ChosenChanges {
    /// The first and the last line of each range, by file. A file with none adds no line.
    files: BTreeMap<RepoPath, Vec<(u32, u32)>>,
    /// The files whose deletions are meant too.
    whole_files: Vec<RepoPath>,
    /// How many lines that count each file has among them.
    pub counts: BTreeMap<RepoPath, usize>,
}

impl CommittedLines {
    /// Reads a commit. A record that cannot be read is an error, so that none is overwritten.
    pub fn read(repo: &Repo, judge: &Judge, commit: &Commit) -> Result<Self> {
        let listing = Listing::of_commits(repo, std::slice::from_ref(commit))?.pop();
        let mut files = Reader::new(repo).read(&listing.unwrap_or_default(), &|_| true)?;
        let paths = Vec::from_iter(files.iter().map(|file| &file.change.path));
        let uncounted = changes::uncounted(repo, &paths)?;
        files.retain(|file| !uncounted.contains(&file.change.path));

        let (mut importer, id) = (Importer::open(repo, judge)?, commit.hash.short());
        let stored = importer.records.record(&commit.hash)?.transpose().map_err(|error| {
            Error::failed(format!("cannot read the line record of {id}: {error}"))
                .hint(format!("to do without it: git notes --ref={RECORDS_REF} remove {id}"))
        })?;
        let mut lines = Self { files, has_record: stored.is_some(), record: Record::default() };
        lines.record = match stored {
            Some(record) => lines.without_misfits(record),
            None => {
                let theirs = Notes::open(repo, git_ai::NOTES_REF)?.read(&commit.hash)?;
                match theirs.and_then(|note| git_ai::read_note(&note, &judge.agents)) {
                    Some(theirs) if !theirs.credits().is_empty() => {
                        lines.without_misfits(Record { lines: theirs, ..Record::default() })
                    }
                    _ => lines.at_most(importer.named(commit)?.first()),
                }
            }
        };
        Ok(lines)
    }

    /// The record without the lines of files that the commit does not have as it says.
    fn without_misfits(&self, stored: Record) -> Record {
        let fits = |file: &ChangedFile| {
            let (path, blob) = (&file.change.path, file.change.new.as_ref()?);
            let is_other = stored.blobs.get(path).is_some_and(|stated| stated != blob);
            if is_other { None } else { Some((path.clone(), blob.clone())) }
        };
        let fitting: BTreeMap<RepoPath, ObjectId> = self.files.iter().filter_map(fits).collect();
        let Record { lines, other_changes, corrections, .. } = stored;
        let mut record = Record { other_changes, corrections, ..Record::default() };
        for (path, range) in lines.ranges() {
            if let Some(blob) = fitting.get(path) {
                record.blobs.insert(path.clone(), blob.clone());
                record.lines.insert(path, range.clone());
            }
        }
        record
    }

    /// The record which says that the whole commit is at most this AI's.
    fn at_most(&self, credit: Option<&Credit>) -> Record {
        let mut record = Record::default();
        let Some(credit) = credit else { return record };
        for (path, lines) in self.choose(&|_| true, None).files {
            if lines.is_empty() {
                record.other_changes.insert((path.clone(), credit.clone()));
            }
            for (start, end) in lines {
                let (author, source) = (LineAuthor::Ai(credit.clone()), LineSource::Commit);
                record.lines.insert(&path, LineRange { start, end, author, source });
            }
        }
        self.add_blobs(&mut record, |record, path| {
            record.lines.ranges().any(|(listed, _)| listed == path)
        });
        record
    }

    fn add_blobs(&self, record: &mut Record, is_needed: impl Fn(&Record, &RepoPath) -> bool) {
        for ChangedFile { change, .. } in &self.files {
            if let Some(blob) = &change.new
                && is_needed(record, &change.path)
            {
                record.blobs.insert(change.path.clone(), blob.clone());
            }
        }
    }

    /// The changes to the files that `covers` picks; with `within`, only the lines added there.
    /// What the commit only moves or formats is not among them, as it has an earlier author.
    pub fn choose(
        &self,
        covers: &dyn Fn(&RepoPath) -> bool,
        within: Option<&RangeInclusive<usize>>,
    ) -> ChosenChanges {
        let mut chosen = ChosenChanges::default();
        for ChangedFile { change, diff, content, .. } in &self.files {
            if !covers(&change.path) {
                continue;
            }
            let is_chosen = |index: usize| {
                diff.is_new(index) && within.is_none_or(|lines| lines.contains(&(index + 1)))
            };
            let lines = chosen_ranges(diff.new.len(), is_chosen);
            let has_other_change = (*content != Content::Text && change.old != change.new)
                || diff.removed.contains(&true);
            if lines.is_empty() && (within.is_some() || !has_other_change) {
                continue;
            }
            let count = lines.iter().cloned().flatten().filter(|index| diff.new[*index].counts());
            chosen.counts.insert(change.path.clone(), count.count());
            let numbers = lines.iter().map(|lines| (lines.start as u32 + 1, lines.end as u32));
            chosen.files.insert(change.path.clone(), numbers.collect());
            if within.is_none() {
                chosen.whole_files.push(change.path.clone());
            }
        }
        chosen
    }

    /// Whether `chosen` is all that the commit changes.
    pub fn is_all(&self, chosen: &ChosenChanges) -> bool {
        chosen.counts == self.choose(&|_| true, None).counts
    }

    /// Records that `by` says `chosen` is this AI's work or, with none, a person's. Returns whether
    /// the record says anything new.
    pub fn correct(&mut self, chosen: &ChosenChanges, credit: Option<&Credit>, by: &str) -> bool {
        let mut record = self.record.clone();
        // The later correction wins, even if another clone's clock is ahead.
        let last = record.corrections.last().map_or(0, |last| last.time.saturating_add(1));
        let time = last.max(aihook_git::now().as_millis() as u64);
        let correction =
            |files| Correction { time, by: by.to_owned(), credit: credit.cloned(), files };
        self.add_blobs(&mut record, |_, path| {
            chosen.files.get(path).is_some_and(|lines| !lines.is_empty())
        });
        // One correction speaks either of a file's lines or of its deletions.
        let with_lines = chosen.whole_files.iter().filter(|path| !chosen.files[*path].is_empty());
        let deletions = with_lines
            .filter(|path| record.other_changes.iter().any(|(changed, _)| changed == *path))
            .map(|path| (path.clone(), Vec::new()));
        for files in [BTreeMap::from_iter(deletions), chosen.files.clone()] {
            if !files.is_empty() {
                record.correct(correction(files));
            }
        }
        let is_same = record.lines.ranges().eq(self.record.lines.ranges())
            && record.other_changes == self.record.other_changes;
        if !is_same {
            self.record = record;
        }
        !is_same
    }

    /// How many of the added lines the record gives to an AI.
    pub fn count(&self) -> LineCount {
        let mut count = LineCount { ai: 0, added: 0 };
        for ChangedFile { change, diff, .. } in &self.files {
            let added = (0..diff.new.len()).filter(|at| diff.is_new(*at) && diff.new[*at].counts());
            for index in added {
                let author = self.record.lines.author(&change.path, index as u32 + 1);
                count.added += 1;
                count.ai += usize::from(author.and_then(LineAuthor::credit).is_some());
            }
        }
        count
    }
}

/// Makes a corrected commit the one whose lines are followed from now on. Its earlier versions,
/// which are on no branch and change the same files, would bring the wrong authors back.
pub fn follow_correction(repo: &Repo, old: &Commit, new: &ObjectId) -> Result<()> {
    let mut tips = repo.git(["for-each-ref", "--format=%(objectname)", "refs/heads"]).ids()?;
    tips.extend(repo.head()?);
    let listing = Listing::of_commits(repo, std::slice::from_ref(old))?.pop().unwrap_or_default();
    let changed = changed_paths(&listing);
    let abandoned = recent::outside(repo, &tips)?.into_iter().filter(|it| it.overlaps(&changed));
    let mut wrong = Vec::from_iter(abandoned.map(|outside| outside.commit));
    wrong.push(old.hash.clone());
    recent::forget_commits(repo, &wrong)?;
    recent::add(repo, std::slice::from_ref(new))
}

/// Whether any of these is one of the AI's recent commits in this clone. It starts no process.
pub fn has_recent<'a>(repo: &Repo, ids: impl IntoIterator<Item = &'a ObjectId>) -> Result<bool> {
    let known = recent::all(repo)?;
    Ok(ids.into_iter().any(|id| known.contains(id)))
}

/// The AI's recent commits that were made in this clone, and that no remote has.
pub fn unpushed_recent(repo: &Repo) -> Result<HashSet<ObjectId>> {
    let known = recent::all(repo)?;
    if known.is_empty() {
        return Ok(known);
    }
    let list = repo.git(["rev-list", "--ignore-missing", "--stdin", "--not", "--remotes"]);
    let listed = list.input(String::from_iter(known.iter().map(|id| format!("{id}\n")))).ids()?;
    Ok(listed.into_iter().filter(|id| known.contains(id)).collect())
}

//! Who wrote the lines that a change adds.

use aihook_core::lines::{Correction, LineAttribution, LineAuthor, LineRange, LineSource, Record};
use aihook_core::rules::Judge;
use aihook_core::{Credit, ObjectId, RepoPath, Result, sort};
use aihook_git::{OrTrace, Repo, diff, trace};
use bstr::ByteSlice;
use foldhash::HashSet;

use crate::changes::{self, Content, Listing, Reader, Target};
use crate::entry::Used;
use crate::evidence::Evidence;
use crate::import::{Imported, Importer, SourceCommit};
use crate::matching::{MatchedFile, Matcher};
use crate::{file, moves, pending, recent, reset};

/// So many of the recent commits that change the same files are looked into.
pub(crate) const MOST_GUESSED: usize = 30;

/// A change to find the authors of.
#[derive(Clone, Debug, Default)]
pub struct Query<'a> {
    /// The commits that it is made on: none for the first, and several for a merge. For an amend,
    /// these are the old commit's parents.
    pub parents: &'a [ObjectId],
    /// Its new side.
    pub target: Target,
    /// The commits that it is known to repeat, such as the one that is amended or picked.
    pub sources: &'a [ObjectId],
    /// Whether [`Authorship::added_lines`] must be right even where that is slow.
    pub counts_lines: bool,
}

/// Who wrote the lines that a change adds. Only lines with new substance count, and not those that
/// are blank, or in a lock file or a generated one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Authorship {
    /// Every agent and model that has a line or a deletion in the change, oldest first.
    pub credits: Vec<Credit>,
    /// Those of them whose work is in no commit yet.
    pub new_credits: Vec<Credit>,
    /// Which lines they wrote.
    pub record: Record,
    /// The lines that changed during an agent's long command, and that earn it nothing.
    pub unsure: LineAttribution,
    /// How many of the added lines an AI wrote, or at most wrote.
    pub ai_lines: usize,
    /// How many lines the change adds.
    pub added_lines: usize,
    /// What `aihook mark --prompt` gave for them.
    pub prompt: Option<String>,
    /// The earlier commits whose lines were looked for.
    pub sources: Vec<SourceCommit>,
    /// Whether [`Self::record`] says more than that the whole change is the AI's at most.
    pub is_by_line: bool,
    /// How many rows of the ledger cannot be read.
    pub damaged_rows: usize,
    pub(crate) used: Vec<Used>,
    /// Some files with their new content, by which the commit will be recognised.
    pub(crate) sample: Vec<(RepoPath, Option<ObjectId>)>,
    /// Whether nothing in the ledger could earn credit any more.
    pub(crate) is_ledger_spent: bool,
}

/// Finds the authors of a change. It writes the record of the last commit, and changes nothing else.
pub fn attribute(repo: &Repo, judge: &Judge, query: &Query<'_>) -> Result<Authorship> {
    let mut found = Found::read(repo, judge, query)?;
    let mut authorship = found.authorship(repo)?;
    if query.counts_lines && !authorship.credits.is_empty() {
        authorship.added_lines +=
            unread_lines(repo, query, &found.files).or_trace("count lines").unwrap_or(0);
    }
    Ok(authorship)
}

/// A change after it has been held against the evidence.
#[derive(Default)]
pub(crate) struct Found {
    pub evidence: Evidence,
    pub files: Vec<MatchedFile>,
    /// The files that `.gitattributes` leaves out, if git has been asked already.
    pub uncounted: Option<HashSet<RepoPath>>,
    /// The corrections of the commits that the change replaces or repeats.
    pub corrections: Vec<Correction>,
    sources: Vec<SourceCommit>,
    damaged_rows: usize,
    is_ledger_spent: bool,
}

impl Found {
    pub fn read(repo: &Repo, judge: &Judge, query: &Query<'_>) -> Result<Self> {
        pending::record_last_commits(repo);
        let is_in_use = !file::is_empty(repo);
        let read_ledger = || {
            let rows = if is_in_use { file::read(repo) } else { file::Rows::default() };
            (rows.damaged, moves::resolve(rows))
        };
        // The ledger is read while git lists the index, and afterwards for any other target.
        let mut ledger = None;
        let listing = Listing::of(repo, query.parents, &query.target, &mut || {
            ledger.get_or_insert_with(read_ledger);
        })?;
        let (damaged_rows, evidence) = ledger.unwrap_or_else(read_ledger);
        let is_ledger_spent = is_in_use && evidence.needed().is_empty();

        let mut known = query.sources.to_vec();
        known.extend(reset::commits_taken_off(repo, judge));
        let changed = changed_paths(&listing);
        let outside = recent::outside_head(repo).into_iter().filter(|it| it.overlaps(&changed));
        let guessed = outside.map(|outside| outside.commit).filter(|id| !known.contains(id));
        let guessed: Vec<ObjectId> = guessed.take(MOST_GUESSED).collect();

        let mut reader = Reader::new(repo);
        let mut imported = Vec::new();
        if !known.is_empty() || !guessed.is_empty() {
            let commits = repo.commits(known.iter().chain(&guessed).cloned());
            let import = |commits| Importer::open(repo, judge)?.import(&mut reader, commits);
            imported =
                commits.and_then(import).or_trace("read earlier commits").unwrap_or_default();
        }
        let is_wanted =
            (query.counts_lines && !query.sources.is_empty()) || query.target == Target::WorkTree;
        if !is_wanted && imported.is_empty() && (!is_in_use || is_ledger_spent) {
            return Ok(Self { damaged_rows, is_ledger_spent, ..Self::default() });
        }
        let found = Self::of(&mut reader, evidence, &imported, &guessed, &listing, &query.target)?;
        let repeated = imported.into_iter().filter(|it| query.sources.contains(&it.source.id));
        let corrections = repeated.flat_map(|it| it.corrections).collect();
        Ok(Self { corrections, damaged_rows, is_ledger_spent, ..found })
    }

    /// Holds the files of `listing` against `evidence` and the `imported` commits, newest first.
    pub fn of(
        reader: &mut Reader<'_>,
        mut evidence: Evidence,
        imported: &[Imported],
        guessed: &[ObjectId],
        listing: &Listing,
        target: &Target,
    ) -> Result<Self> {
        for entry in imported.iter().rev().flat_map(|imported| &imported.entries) {
            evidence.push(entry.clone(), &[]);
        }
        reader.wants_old_style_hashes = !evidence.unordered.is_empty();
        let files = reader.read(listing, &|change| {
            evidence.runs.contains_key(&change.path) || evidence.runs.contains_key(&change.old_path)
        })?;
        let matcher = Matcher { repo: reader.repo, evidence: &mut evidence, target, guessed };
        let files = matcher.run(files);
        let sources = imported.iter().rev().map(|imported| imported.source.clone()).collect();
        Ok(Self { evidence, files, sources, ..Self::default() })
    }

    pub fn authorship(&mut self, repo: &Repo) -> Result<Authorship> {
        let sample =
            self.files.iter().map(|it| (it.file.change.path.clone(), it.file.change.new.clone()));
        let mut authorship = Authorship {
            used: self.evidence.used(),
            sample: sample.take(pending::SAMPLE).collect(),
            damaged_rows: self.damaged_rows,
            is_ledger_spent: self.is_ledger_spent,
            ..Authorship::default()
        };
        let has_author = |file: &MatchedFile| {
            !file.other_changes.is_empty() || file.owners.iter().any(Option::is_some)
        };
        if self.files.iter().any(has_author) {
            let paths = Vec::from_iter(self.files.iter().map(|it| &it.file.change.path));
            let uncounted =
                self.uncounted.take().map_or_else(|| changes::uncounted(repo, &paths), Ok)?;
            self.files.retain(|file| !uncounted.contains(&file.file.change.path));
        }
        self.add_credits(&mut authorship);
        for file in &self.files {
            self.add_file(&mut authorship, file);
        }
        self.corrections.iter().for_each(|it| authorship.record.correct(it.clone()));
        let is_inexact = |(_, range): (&RepoPath, &LineRange)| !range.source.is_exact();
        authorship.is_by_line |= authorship.record.lines.ranges().any(is_inexact)
            && authorship.ai_lines < authorship.added_lines;
        let Authorship { credits, ai_lines, added_lines, .. } = &authorship;
        let names = Vec::from_iter(credits.iter().map(Credit::to_string)).join(", ");
        trace!(
            "ledger: {ai_lines} of {added_lines} added lines are an AI's, which credits [{names}]"
        );
        Ok(authorship)
    }

    /// An entry earns credit with a line that counts, a deletion or a binary file.
    fn add_credits(&self, authorship: &mut Authorship) {
        let mut earners = Vec::new();
        for file in &self.files {
            let owners = file.owners.iter().zip(&file.keys).filter(|(_, key)| key.counts());
            let mut last = None;
            for author in owners.filter_map(|(owner, _)| owner.as_ref()?.author) {
                if last.replace(author) != Some(author) {
                    earners.push(author);
                }
            }
            earners.extend(&file.other_changes);
        }
        let mut earners = Vec::from_iter(
            sort::distinct(earners).into_iter().map(|it| &self.evidence.entries[it]),
        );
        earners.retain(|entry| entry.credit.is_some() && entry.source != LineSource::Unsure);
        sort::by_key(&mut earners, |entry| entry.commit.is_none());
        authorship.sources.clone_from(&self.sources);
        let mut prompts: Vec<&str> = Vec::new();
        for entry in earners {
            let source =
                authorship.sources.iter_mut().find(|it| Some(&it.id) == entry.commit.as_ref());
            let mut credits = entry.credit.as_slice();
            match source {
                Some(source) => {
                    source.is_used = true;
                    credits = if source.has_record { credits } else { &source.credits };
                }
                None => add_missing(&mut authorship.new_credits, credits),
            }
            add_missing(&mut authorship.credits, credits);
            add_missing(&mut prompts, entry.prompt.as_deref().as_slice());
            authorship.is_by_line |= entry.source.is_exact();
        }
        authorship.prompt = if prompts.is_empty() { None } else { Some(prompts.join("; ")) };
    }

    fn add_file(&self, authorship: &mut Authorship, matched: &MatchedFile) {
        let MatchedFile { file, keys, owners, other_changes } = matched;
        let (path, entries) = (&file.change.path, &self.evidence.entries);
        authorship.added_lines += file.diff.added_lines();
        let mut start = 0;
        for same in owners.chunk_by(|a, b| a.map(|it| it.author) == b.map(|it| it.author)) {
            let lines = start..start + same.len();
            start = lines.end;
            let Some(entry) = same[0].and_then(|owner| owner.author).map(|it| &entries[it]) else {
                continue;
            };
            let author = LineAuthor::from(entry.credit.clone());
            let range = LineRange {
                start: lines.start as u32,
                end: lines.end as u32 - 1,
                author,
                source: entry.source,
            };
            let counted = keys[lines].iter().filter(|key| key.counts()).count();
            match &entry.credit {
                Some(_) if entry.source == LineSource::Unsure => {
                    authorship.unsure.insert(path, range)
                }
                Some(credit) if authorship.credits.contains(credit) => {
                    authorship.ai_lines += counted;
                    authorship.record.lines.insert(path, range);
                    authorship
                        .record
                        .blobs
                        .extend(file.change.new.clone().map(|id| (path.clone(), id)));
                }
                _ => {}
            }
        }
        let others = other_changes.iter().map(|entry| &entries[*entry]);
        let others = others.filter(|entry| entry.source != LineSource::Unsure);
        let others = others.filter_map(|entry| Some((path.clone(), entry.credit.clone()?)));
        authorship.record.other_changes.extend(others);
    }
}

fn add_missing<T: Clone + PartialEq>(list: &mut Vec<T>, items: &[T]) {
    for item in items {
        if !list.contains(item) {
            list.push(item.clone());
        }
    }
}

pub(crate) fn changed_paths(listing: &Listing) -> HashSet<&RepoPath> {
    listing.files().iter().flat_map(|change| [&change.path, &change.old_path]).collect()
}

/// The lines that git's diff adds to the files that were too large, or too many, to compare.
fn unread_lines(repo: &Repo, query: &Query<'_>, files: &[MatchedFile]) -> Result<usize> {
    let unread = files.iter().filter(|it| it.file.content == Content::TooLarge);
    let unread: HashSet<&[u8]> = unread.map(|it| it.file.change.path.as_ref()).collect();
    if unread.is_empty() {
        return Ok(0);
    }
    let base = query.parents.first().cloned().map_or_else(|| diff::empty_tree(repo), Ok)?;
    let git = match &query.target {
        Target::Index => repo.git(["diff-index", "--cached", &base]),
        Target::WorkTree => repo.git(["diff-index", &base]),
        Target::Tree(tree) => repo.git(["diff-tree", "-r", &base, tree]),
    };
    let output = git.args(["--numstat", "--no-renames", "-z", "--"]).output()?;
    let added = |record: &[u8]| {
        let [added, _, path] = record.splitn_str(3, "\t").collect::<Vec<_>>()[..] else {
            return None;
        };
        if unread.contains(path) { added.to_str().ok()?.parse::<usize>().ok() } else { None }
    };
    Ok(output.split_str("\0").filter_map(added).sum())
}

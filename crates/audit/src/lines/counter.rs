//! Chooses the files that count, blames them in parallel, and adds up their lines.

use std::collections::BTreeMap;

use aihook_core::lines::Uncounted;
use aihook_core::policy::POLICY_FILE;
use aihook_core::{ObjectId, Result, text};
use aihook_git::Blobs;
use foldhash::HashSet;

use super::added::{AddedRun, Additions};
use super::ai_reach::AiReach;
use super::blame_plan::{BlamePlan, Horizons};
use super::file_history::{self, CommitGraph};
use super::hunks::Hunks;
use super::selection::{self, ExcludeGlobs, ExcludedPaths, ExclusionReason};
use super::share::bounds;
use super::tally::{CommitClassifier, Tally};
use super::totals::{FileCounts, LineTotals};
use super::{blobs, changes};
use crate::attribution::{Attribution, Attributions};
use crate::blame::blamer::{BlameCacheShard, Blamer};
use crate::blame::origins::Origins;
use crate::blame::watermarks::{self, Watermark};
use crate::substance::{CarriedStore, Follower, Traced};
use crate::tree::{self, Entry};
use crate::{Audit, Progress, ProgressStep, parallel};

/// Counts the lines of the files in `tip`. `graph` must hold all of its history.
pub(crate) struct LineCounter<'a> {
    pub audit: &'a Audit,
    pub tip: &'a ObjectId,
    pub graph: &'a CommitGraph,
    pub attributions: &'a Attributions,
    /// The commits whose lines are also counted apart; none if the report is about all.
    pub range: Option<&'a HashSet<ObjectId>>,
    pub exclusions: &'a ExcludeGlobs,
    /// How many levels of directories get rows of their own.
    pub depth: usize,
    pub progress: Progress<'a>,
}

/// A text file that counts.
struct CountedFile {
    entry: Entry,
    info: blobs::BlobInfo,
}

/// A file's path, and where git has its lines from, as far as that makes a difference.
type Blamed<'f> = (&'f [u8], Origins);

/// The files of one shard of the cache that it lacks, each with the commit that last changed it.
type Unblamed<'f> = Vec<(&'f CountedFile, ObjectId)>;

impl LineCounter<'_> {
    pub(crate) fn count(&self) -> Result<LineTotals> {
        let (audit, attributions, range) = (self.audit, self.attributions, self.range);
        let mut totals = LineTotals::default();
        let blamer = Blamer::new(audit)?;
        let commits: Vec<&str> = self.graph.iter().map(|(commit, _)| commit.as_str()).collect();
        let mut store = CarriedStore::new(audit);
        let (changes, (files, has_policy)) = parallel::both(
            || changes::changes(&audit.repo, &commits),
            || self.select_files(&blamer, &mut store, &mut totals),
        )?;
        let histories = file_history::by_path(self.graph, &changes);
        let policy = if has_policy { histories.get(POLICY_FILE.as_bytes()) } else { None };
        let under_policy = policy.map(|history| {
            file_history::descendants(
                self.graph,
                history.changes.iter().map(|it| it.commit.as_str()),
            )
        });
        let classifier = CommitClassifier { attributions, under_policy, range };
        let mut reach = AiReach::new(self.graph, &changes, attributions);
        let horizons = Horizons::new(self.graph, &classifier, &reach.after_ai);
        let (histories, horizons, blamer) = (&histories, &horizons, &blamer);
        let (classifier, hunks) = (&classifier, &Hunks::default());
        reach.spread(&audit.repo, &mut store, |mut reach, moved, store| {
            let known_history =
                &BlamePlan { histories, classifier, horizons, reach, blamer, hunks };
            let follower = Follower { audit, blamer, known_history, work_tree: None, range: None };
            follower.follow(moved, &mut reach, store)
        })?;
        let plan = BlamePlan { histories, classifier, horizons, reach: &reach, blamer, hunks };

        let (mut blamed, unknown) = self.known_origins(&files, &plan)?;
        let paths = Vec::from_iter(unknown.iter().flatten().map(|(file, _)| &file.entry.path[..]));
        let hunks = &Hunks::read(&audit.repo, &plan.worth_replaying(&paths))?;
        let plan = BlamePlan { hunks, ..plan };
        blamed.extend(self.blame(&unknown, &plan)?);
        let (followed, others): (Vec<_>, Vec<_>) =
            blamed.into_iter().partition(|(path, origins)| plan.needs_following(path, origins));
        let follower = Follower { audit, blamer, known_history: &plan, work_tree: None, range };
        let origins = Vec::from_iter(followed.iter().map(|(_, origins)| origins));
        let traced = follower.follow(&origins, &mut &reach, &mut store)?;

        let followed = followed.iter().map(|(path, _)| *path).zip(traced);
        let as_blamed = |(path, substance)| (path, Traced { substance, through_range: None });
        let all = followed.chain(others.into_iter().map(as_blamed));
        let finish = || {
            self.add_up(all, classifier, &mut totals);
            self.watermarks(&files)
        };
        let write_cache = move || {
            drop(store);
            Ok(())
        };
        let ((), watermarks) = parallel::both(write_cache, finish)?;
        totals.watermarks = watermarks;
        Ok(totals)
    }

    fn add_up<'f>(
        &self,
        files: impl Iterator<Item = (&'f [u8], Traced)>,
        classifier: &CommitClassifier<'_>,
        totals: &mut LineTotals,
    ) {
        let (mut whole_tree, mut of_range) = (Tally::default(), Tally::default());
        for (path, traced) in files {
            whole_tree.add(directory(path, self.depth), &traced.substance, classifier);
            if let Some(origins) = &traced.through_range {
                of_range.add(directory(path, self.depth), origins, classifier);
            }
        }
        self.count_surviving(&whole_tree, classifier, totals);
        totals.of_range = match self.range {
            Some(range) => of_range.sum(classifier, |commit| range.contains(commit)).0,
            None => totals.whole_tree.clone(),
        };
    }

    /// The files that count, and whether there is a policy. Also counts what AI commits added.
    fn select_files(
        &self,
        blamer: &Blamer<'_>,
        store: &mut CarriedStore<'_>,
        totals: &mut LineTotals,
    ) -> Result<(Vec<CountedFile>, bool)> {
        let repo = &self.audit.repo;
        let reported = self.graph.iter().map(|(commit, _)| commit).filter(|commit| {
            self.range.is_none_or(|range| range.contains(*commit)) && !blamer.ignores(commit)
        });
        let by_ai = reported.filter_map(|commit| self.attributions.get(commit)).collect();
        let read_tip = || {
            let entries = tree::entries(repo, self.tip, &[])?;
            selection::require_attributes(repo, &entries)?;
            let paths = Vec::from_iter(entries.iter().map(|file| &file.path[..]));
            let excluded = selection::excluded(repo, self.tip, &paths, self.exclusions)?;
            let files = self.text_files(&entries, &excluded, &mut totals.files)?;
            Ok((entries, excluded, files))
        };
        let ((entries, mut excluded, files), additions) =
            parallel::both(read_tip, || Ok(Additions::read(self.audit, by_ai, store)))?;
        let has_policy = entries.iter().any(|entry| entry.path == POLICY_FILE.as_bytes());

        let additions = additions?;
        // Files that are gone from the tip have not been asked about yet.
        let at_tip = HashSet::from_iter(entries.iter().map(|entry| &entry.path[..]));
        let gone = Vec::from_iter(additions.paths(store).difference(&at_tip).copied());
        if !gone.is_empty() {
            excluded.extend(selection::excluded(repo, self.tip, &gone, self.exclusions)?);
        }
        for (attribution, runs) in additions.by_ai(store, &excluded)? {
            count_added(attribution, &runs, totals);
        }
        Ok((files, has_policy))
    }

    fn text_files(
        &self,
        entries: &[Entry],
        excluded: &ExcludedPaths,
        counts: &mut FileCounts,
    ) -> Result<Vec<CountedFile>> {
        for reason in entries.iter().filter_map(|entry| excluded.get(&entry.path)) {
            counts.count(Some(*reason));
        }
        let counted = entries.iter().filter(|entry| !excluded.contains_key(&entry.path));
        let entries = Vec::from_iter(counted.cloned());
        let info = blobs::info(&self.audit.repo, &entries)?;
        let text_file = |entry: Entry| {
            let info = *info.get(entry.blob.as_str())?;
            counts.count(info.is_binary.then_some(ExclusionReason::Uncounted(Uncounted::Binary)));
            (!info.is_binary).then_some(CountedFile { entry, info })
        };
        Ok(entries.into_iter().filter_map(text_file).collect())
    }

    /// The origins that history or the cache gives, and the files that are left to blame.
    fn known_origins<'f>(
        &self,
        files: &'f [CountedFile],
        plan: &BlamePlan<'_>,
    ) -> Result<(Vec<Blamed<'f>>, Vec<Unblamed<'f>>)> {
        let (mut known, mut shards) = (Vec::new(), BTreeMap::<u8, Vec<&CountedFile>>::new());
        for file @ CountedFile { entry, info } in files {
            match plan.without_blame(&entry.path, info.lines) {
                Some(origins) => known.push((&entry.path[..], origins)),
                None => shards.entry(BlameCacheShard::number(&entry.path)).or_default().push(file),
            }
        }
        let looked_up = parallel::map(&Vec::from_iter(shards), |(number, files)| {
            let mut shard = BlameCacheShard::open(&self.audit.repo, *number);
            let (mut cached, mut unknown) = (Vec::new(), Vec::new());
            for &file in files {
                let (path, blob) = (&file.entry.path[..], changes::blob_prefix(&file.entry.blob));
                let last_change =
                    match plan.histories.get(path).and_then(|it| it.only_change_to(blob)) {
                        Some(change) => change.commit.clone(),
                        None => plan.blamer.last_change(self.tip, path)?,
                    };
                match plan.blamer.cached(&mut shard, path, &last_change, plan) {
                    Some(origins) => cached.push((path, origins)),
                    None => unknown.push((file, last_change)),
                }
            }
            shard.save();
            Ok((cached, unknown))
        })?;
        let (cached, unknown): (Vec<_>, Vec<_>) = looked_up.into_iter().unzip();
        known.extend(cached.into_iter().flatten());
        Ok((known, unknown))
    }

    fn blame<'f>(&self, shards: &[Unblamed<'f>], plan: &BlamePlan<'_>) -> Result<Vec<Blamed<'f>>> {
        (self.progress)(ProgressStep::Files(shards.iter().map(|files| files.len() as u64).sum()));
        let blamed = parallel::map(shards, |files| {
            let Some((first, _)) = files.first() else { return Ok(Vec::new()) };
            let number = BlameCacheShard::number(&first.entry.path);
            let mut shard = BlameCacheShard::open(&self.audit.repo, number);
            let blamed = files.iter().map(|&(CountedFile { entry, info }, ref last_change)| {
                let path = &entry.path[..];
                let origins =
                    plan.blamer.committed(&mut shard, path, last_change, info.lines, plan);
                (self.progress)(ProgressStep::File);
                Ok((path, origins.map_err(|error| selection::offer_exclusion(error, path))?))
            });
            let blamed: Result<Vec<_>> = blamed.collect();
            shard.save();
            blamed
        })?;
        Ok(blamed.into_iter().flatten().collect())
    }

    fn watermarks(&self, files: &[CountedFile]) -> Result<Vec<(String, Watermark)>> {
        let mut found = Vec::new();
        if !files.iter().any(|file| file.info.may_hold_watermark) {
            return Ok(found);
        }
        let mut blobs = Blobs::open(&self.audit.repo)?;
        for CountedFile { entry, .. } in files.iter().filter(|file| file.info.may_hold_watermark) {
            let path = text::decode(&entry.path).into_owned();
            let lines = tree::lines_of(&blobs.require(&entry.blob, &path)?);
            let watermarks = watermarks::find(self.audit, &lines);
            found.extend(watermarks.into_iter().map(|watermark| (path.clone(), watermark)));
        }
        Ok(found)
    }

    /// Takes in the lines of the whole tree, and those that are left of each AI's commit.
    fn count_surviving(
        &self,
        tally: &Tally<'_>,
        classifier: &CommitClassifier<'_>,
        totals: &mut LineTotals,
    ) {
        let by_commit;
        (totals.whole_tree, by_commit) = tally.sum(classifier, |_| true);
        for (commit, share) in
            by_commit.into_iter().filter(|it| self.attributions.contains_key(it.0))
        {
            totals.survival.entry(commit.clone()).or_default().all.surviving = share.ai;
        }
        for (&(commit, credit, is_exact), count) in &tally.recorded {
            let Some(attribution) = self.attributions.get(commit) else { continue };
            let survival = totals.survival.entry(attribution.commit.hash.clone()).or_default();
            let counts = survival.by_credit.entry(attribution.completed(credit)).or_default();
            counts.surviving += count;
            counts.known_to_line += if is_exact { *count } else { 0 };
        }
    }
}

/// Takes in the lines that one commit added for an AI.
fn count_added(attribution: &Attribution, runs: &[AddedRun], totals: &mut LineTotals) {
    let survival = totals.survival.entry(attribution.commit.hash.clone()).or_default();
    for run in runs {
        let counts = match &run.credit {
            Some(credit) => survival.by_credit.entry(attribution.completed(credit)).or_default(),
            None => &mut survival.all,
        };
        counts.added += run.lines.len() as u64;
    }
    if let Some(declared) = attribution.ai_lines {
        survival.all.added = bounds(survival.all.added, declared).1;
    }
}

/// The first `depth` directories of `path`; `.` for a file at the root.
fn directory(path: &[u8], depth: usize) -> String {
    let slashes = (0..path.len()).filter(|at| path[*at] == b'/');
    slashes.take(depth).last().map_or(".".to_owned(), |end| text::decode(&path[..end]).into_owned())
}

//! Finds the recorded lines in the files of one change.

mod deletions;
mod elsewhere;
mod in_place;

use aihook_core::lines::{LineKey, LineOrigin, LineSource, chosen_ranges, keys_of};
use aihook_core::{ObjectId, RepoPath, sort};
use aihook_git::{Repo, trace};
use foldhash::HashSet;

use self::in_place::{Proof, give_runs};
use crate::changes::{ChangedFile, Target, read_from_disk, with_edges};
use crate::entry::Entry;
use crate::evidence::{Evidence, OpenRun, Role};
use crate::work_tree::work_tree_name;

/// A changed file, and who wrote what in it.
#[derive(Debug)]
pub(crate) struct MatchedFile {
    pub file: ChangedFile,
    /// The new lines between two edges, so that the index of a line is its number.
    pub keys: Vec<LineKey>,
    /// For each of those, the recorded line that it is.
    pub owners: Vec<Option<Owner>>,
    /// The entries whose deletion, or whose binary content, the change has.
    pub other_changes: Vec<usize>,
}

/// Where a line was recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Owner {
    /// The entry that has the line.
    pub entry: usize,
    /// The entry that wrote it, which differs after a move; none for a person.
    pub author: Option<usize>,
}

/// One change, and the evidence that it is held against.
pub(crate) struct Matcher<'a> {
    pub repo: &'a Repo,
    pub evidence: &'a mut Evidence,
    pub target: &'a Target,
    /// Commits that the change is not known to come from, newest first. Their lines count only
    /// where nothing else speaks.
    pub guessed: &'a [ObjectId],
}

impl MatchedFile {
    /// Whether the line with this number has new substance.
    pub fn is_new(&self, line: usize) -> bool {
        line.checked_sub(1).is_some_and(|index| self.file.diff.is_new(index))
    }

    /// Whether the line is new, and nobody has it yet.
    fn is_free(&self, line: usize) -> bool {
        self.is_new(line) && self.owners[line].is_none()
    }

    fn is_unchanged(&self, line: usize) -> bool {
        let origin = line.checked_sub(1).and_then(|index| self.file.diff.origins.get(index));
        origin.is_none_or(|origin| matches!(origin, LineOrigin::Unchanged(_)))
    }

    fn paths(&self) -> Vec<RepoPath> {
        let mut paths = vec![self.file.change.old_path.clone(), self.file.change.path.clone()];
        paths.dedup();
        paths
    }

    /// Blank lines and lone braces that nobody recorded go with the lines around them.
    fn fill_blanks(&mut self) {
        let is_blank = |line: usize| {
            !self.keys[line].counts() && self.owners[line].is_none() && !self.is_unchanged(line)
        };
        for gap in chosen_ranges(self.keys.len(), is_blank) {
            let (above, below) = (gap.start - 1, gap.end);
            let is_new = gap.clone().all(|line| self.is_new(line));
            let owner = match (self.owners[above], self.owners[below]) {
                (Some(above), Some(below)) if below.author.is_some() => Some(above),
                (Some(only), None) if is_new && self.is_unchanged(below) => Some(only),
                (None, Some(only)) if is_new && self.is_unchanged(above) => Some(only),
                _ => None,
            };
            self.owners[gap].fill(owner);
        }
    }
}

impl Matcher<'_> {
    pub fn run(mut self, files: Vec<ChangedFile>) -> Vec<MatchedFile> {
        let matched = |file: ChangedFile| {
            let keys = with_edges(&file.diff.new);
            MatchedFile { owners: vec![None; keys.len()], keys, file, other_changes: Vec::new() }
        };
        let mut files: Vec<MatchedFile> = files.into_iter().map(matched).collect();
        let here = work_tree_name(self.repo);
        for file in &mut files {
            self.order_old_entries(file);
            for path in file.paths() {
                self.give(file, &path, &|entry| entry.commit.is_some() || entry.work_tree == here);
            }
            self.give_superseded(file, &here);
        }
        self.follow_to_other_files(&mut files);
        for file in &mut files {
            self.give_guessed(file);
            self.find_other_changes(file, &here);
            file.fill_blanks();
        }
        files
    }

    /// Gives `file` the lines that the chosen entries have at `path`. A person's word comes first.
    fn give(
        &mut self,
        file: &mut MatchedFile,
        path: &RepoPath,
        is_chosen: &dyn Fn(&Entry) -> bool,
    ) {
        let Evidence { entries, runs, .. } = &mut *self.evidence;
        let Some(runs) = runs.get_mut(path) else {
            return trace!("ledger: nothing is recorded for {path}");
        };
        let is_guessed =
            |entry: &Entry| entry.commit.as_ref().is_some_and(|id| self.guessed.contains(id));
        for is_declared in [true, false] {
            let chosen = runs.iter_mut().filter(|run| {
                let entry = &entries[run.entry];
                run.role == Role::Added
                    && is_declared == (entry.source == LineSource::Mark && entry.commit.is_none())
                    && is_chosen(entry)
                    && !is_guessed(entry)
            });
            // What a commit holds is older than any edit since.
            let mut chosen: Vec<&mut OpenRun> = chosen.collect();
            sort::by_key(&mut chosen, |run| entries[run.entry].commit.is_none());
            give_runs(entries, chosen, file, &|_, _| true, Proof::OneLine);
        }
    }

    /// Lines that were staged before a later edit removed them are still their author's.
    fn give_superseded(&mut self, file: &mut MatchedFile, here: &Option<String>) {
        let Evidence { entries, runs, .. } = &mut *self.evidence;
        let path = &file.file.change.path;
        let runs = runs.get_mut(path).into_iter().flatten();
        let runs =
            runs.filter(|run| !run.superseded.is_empty() && entries[run.entry].work_tree == *here);
        let mut runs = Vec::from_iter(runs);
        let on_disk =
            || read_from_disk(self.repo.root(), path).and_then(|content| keys_of(&content));
        if runs.is_empty()
            || *self.target == Target::WorkTree
            || !(0..file.keys.len()).any(|line| file.is_free(line) && file.keys[line].counts())
        {
            return;
        }
        // One that is on disk again has been typed again.
        let on_disk: HashSet<LineKey> = on_disk().into_iter().flatten().collect();
        let is_gone = |run: &&mut OpenRun| {
            run.superseded
                .iter()
                .any(|line| run.keys[*line].counts() && !on_disk.contains(&run.keys[*line]))
        };
        runs.retain(is_gone);
        for run in &mut runs {
            std::mem::take(&mut run.superseded).into_iter().for_each(|line| run.open[line] = true);
        }
        give_runs(entries, runs, file, &MatchedFile::is_free, Proof::OneLine);
    }

    /// Each guessed commit is tried by itself, as several can be versions of one.
    fn give_guessed(&mut self, file: &mut MatchedFile) {
        let Evidence { entries, runs, .. } = &mut *self.evidence;
        for (commit, path) in self
            .guessed
            .iter()
            .flat_map(|id| file.paths().into_iter().map(move |path| (id, path)))
            .collect::<Vec<_>>()
        {
            let Some(runs) = runs.get_mut(&path) else { continue };
            let is_its = |run: &OpenRun| {
                run.role == Role::Added && entries[run.entry].commit.as_ref() == Some(commit)
            };
            let is_whole =
                runs.iter().any(|run| is_its(run) && !entries[run.entry].source.is_exact());
            // Lines that the file has already are used up, so a second copy is a person's.
            let its = runs.iter_mut().filter(|run| is_its(run)).collect();
            give_runs(entries, its, file, &|file, line| !file.is_free(line), Proof::OneLine);
            let its = runs.iter_mut().filter(|run| is_its(run)).collect();
            let proof = if is_whole { Proof::ThreeLines } else { Proof::OneLine };
            give_runs(entries, its, file, &MatchedFile::is_free, proof);
        }
    }

    /// Turns the entries of version 1 into runs, by where `file` has their lines.
    fn order_old_entries(&mut self, file: &MatchedFile) {
        let Evidence { entries, runs, unordered, used_entries, .. } = &mut *self.evidence;
        let (change, here) = (&file.file.change, work_tree_name(self.repo));
        for (index, hashes) in unordered.iter().filter(|(at, _)| entries[*at].work_tree == here) {
            // Version 1 stored a path as text.
            let path = &entries[*index].path;
            let is_at = [&change.path, &change.old_path]
                .iter()
                .any(|it| it.to_string() == path.to_string());
            let may_be_renamed =
                change.old.is_none() && read_from_disk(self.repo.root(), path).is_none();
            let (found, is_complete) = hashes.find_in(&file.file.diff, &file.file.old_style_hashes);
            if is_at || (may_be_renamed && is_complete) {
                let found =
                    found.into_iter().map(|run| OpenRun::new(*index, None, Role::Added, run));
                runs.entry(change.path.clone()).or_default().splice(0..0, found);
                used_entries.extend(is_complete.then_some(*index));
            }
        }
    }
}

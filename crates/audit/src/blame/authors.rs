//! Gives each blamed line its author: from a record, the ledger, a watermark or its commit.

use aihook_core::lines::{LineAttribution, Uncounted};
use aihook_core::{Credit, ObjectId, RepoPath, Result, Source};
use aihook_git::{OrTrace, Range};
use aihook_ledger::{Query, Target};
use foldhash::HashSet;

use super::blamer::Blamer;
use super::known_history::UnknownHistory;
use super::origins::{Origin, Origins};
use super::{BlameLine, BlamedFile, watermarks};
use crate::Audit;
use crate::attribution::{self, Attributions, Author};
use crate::commit::distinct;
use crate::commit_loader::CommitLoader;
use crate::substance::{CarriedLines, CarriedStore, Follower, KnownCommits, Traced};

impl Audit {
    /// The lines of each file, with their authors. Without a `revision`, they are the work tree's.
    pub(crate) fn attribute(
        &self,
        files: &[&BlamedFile],
        revision: Option<&ObjectId>,
        blamer: &Blamer<'_>,
        loader: &mut CommitLoader<'_>,
    ) -> Result<Vec<Vec<BlameLine>>> {
        let edited = Vec::from_iter(files.iter().filter(|it| it.is_edited).map(|it| &it.path));
        let (mut work_tree, mut uncommitted) = (None, LineAttribution::default());
        if !edited.is_empty() {
            let head = self.head()?;
            uncommitted = self.uncommitted(&head).or_trace("read the ledger").unwrap_or_default();
            let carried = CarriedLines::of_work_tree(self, &head, &edited);
            work_tree = carried.or_trace("compare the work tree").map(|carried| (head, carried));
        }
        let follower = Follower {
            audit: self,
            blamer,
            known_history: &UnknownHistory,
            work_tree,
            range: None,
        };
        let blamed = Vec::from_iter(files.iter().map(|file| &file.origins));
        let substance = follower.follow(&blamed, loader, &mut CarriedStore::new(self))?;

        let paths = Vec::from_iter(files.iter().map(|file| &file.path));
        let uncounted = match revision {
            _ if loader.attributions().is_empty() => HashSet::default(),
            Some(commit) => aihook_ledger::uncounted_at(&self.repo, commit, &paths)?,
            None => aihook_ledger::uncounted(&self.repo, &paths)?,
        };
        let nobody = Attributions::default();
        let lines = |(file, traced): (&&BlamedFile, Traced)| {
            let counts =
                Uncounted::by_name(&file.path).is_none() && !uncounted.contains(&file.path);
            let attributions = if counts { loader.attributions() } else { &nobody };
            self.lines_of(file, &traced.substance, attributions, &uncommitted)
        };
        files.iter().zip(substance).map(lines).collect()
    }

    /// The lines of the work tree that the ledger gives to an AI.
    fn uncommitted(&self, head: &ObjectId) -> Result<LineAttribution> {
        if aihook_ledger::is_idle(&self.repo, &self.judge) {
            return Ok(LineAttribution::default());
        }
        let parents =
            Vec::from_iter([head.clone()].into_iter().chain(self.repo.resolve("MERGE_HEAD")?));
        let query = Query { parents: &parents, target: Target::WorkTree, ..Query::default() };
        Ok(aihook_ledger::attribute(&self.repo, &self.judge, &query)?.record.lines)
    }

    fn lines_of(
        &self,
        file: &BlamedFile,
        substance: &Origins,
        attributions: &Attributions,
        uncommitted: &LineAttribution,
    ) -> Result<Vec<BlameLine>> {
        let mut lines: Vec<BlameLine> = Vec::with_capacity(file.text.len());
        let places = file.origins.places().zip(substance.places());
        for (((blamed, _), (origin, number)), text) in places.zip(&file.text) {
            let (hash, text) = (blamed.commit.clone(), text.clone());
            let mut line = BlameLine { line: lines.len() + 1, hash, text, ..BlameLine::default() };
            let own = line.line;
            let is_in_ledger = line.hash.is_none()
                && (line.take_from_ledger(uncommitted, &file.path, own)
                    || (origin.commit.is_none()
                        && line.take_from_ledger(uncommitted, &file.path, number)));
            if !is_in_ledger {
                line.take_from_commit(attributions, origin, number);
            }
            lines.push(line);
        }
        let watermarks = watermarks::find(self, &file.text);
        for (watermark, range) in
            watermarks.iter().zip(watermarks::covered_lines(&watermarks, &file.text))
        {
            if let Some(covered) = lines.get_mut(range) {
                self.apply_watermark(watermark, covered, attributions)?;
            }
        }
        Ok(lines)
    }

    /// Gives a watermark's credit to the lines that it covers, except those committed after it.
    fn apply_watermark(
        &self,
        watermark: &watermarks::Watermark,
        covered: &mut [BlameLine],
        attributions: &Attributions,
    ) -> Result<()> {
        let later = self.later_than_first(covered)?;
        for line in covered {
            if line.is_listed || later.contains(&line.origin) {
                continue;
            }
            // A commit's review is the one that `check` judges, so a comment cannot overrule it.
            let commit = line.origin.as_ref().and_then(|id| Some(&attributions.get(id)?.commit));
            line.reviewed = commit.map_or(watermark.reviewed, |commit| commit.reviewed);
            let model = watermark.model.clone().or(line.model.take());
            let credits = commit.iter().flat_map(|commit| &commit.credits);
            let mut fitting =
                credits.filter(|credit| credit.model.is_none() || credit.model == model);
            let agent = watermark.agent.clone().or_else(|| fitting.next()?.agent.clone());
            line.credit(Credit { agent, model }, Source::Watermark);
        }
        Ok(())
    }

    /// The commits of `lines` that the first line's commit does not have in its history.
    fn later_than_first(&self, lines: &[BlameLine]) -> Result<HashSet<Option<ObjectId>>> {
        let Some(first) = lines.first().and_then(|line| line.origin.as_ref()) else {
            return Ok(HashSet::default());
        };
        let others = lines.iter().filter_map(|line| line.origin.clone()).filter(|id| id != first);
        let range = Range { include: distinct(others), exclude: vec![first.clone()] };
        let mut later = HashSet::from_iter([None]);
        if !range.include.is_empty() {
            later.extend(range.ids(&self.repo, &[])?.into_iter().map(Some));
        }
        Ok(later)
    }
}

impl BlameLine {
    /// Credits the AI that the ledger has for a line, and says whether it has one.
    fn take_from_ledger(&mut self, known: &LineAttribution, path: &RepoPath, line: usize) -> bool {
        let range = u32::try_from(line).ok().and_then(|line| known.range_at(path, line));
        let Some((range, credit)) = range.and_then(|it| Some((it, it.author.credit()?))) else {
            return false;
        };
        self.credit(attribution::named(credit.clone()), Source::Ledger);
        self.exact = range.source.is_exact();
        self.is_listed = self.exact;
        true
    }

    fn take_from_commit(&mut self, attributions: &Attributions, origin: &Origin, line: usize) {
        self.origin.clone_from(&origin.commit);
        let Some(attribution) = origin.commit.as_ref().and_then(|id| attributions.get(id)) else {
            return;
        };
        let commit = &attribution.commit;
        match attribution.author_of(&origin.path, line) {
            Author::Recorded { credit, is_exact } => {
                self.credit(attribution::named(credit.clone()), attribution.record_source());
                self.exact = is_exact;
            }
            Author::Commit => self.credit(
                Credit { agent: commit.agent.clone(), model: commit.model.clone() },
                commit.sources.first().copied().unwrap_or(Source::Trailer),
            ),
            Author::Person => self.exact = true,
        }
        self.is_listed = attribution.lists(&origin.path, line);
        self.reviewed = self.ai && commit.reviewed;
    }

    fn credit(&mut self, credit: Credit, source: Source) {
        (self.agent, self.model) = (credit.agent, credit.model);
        (self.ai, self.exact, self.source) = (true, false, Some(source));
    }
}

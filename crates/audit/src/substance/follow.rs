//! Takes blamed lines back, one commit at a time, until each is where its substance was written.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use aihook_core::{ObjectId, Result, sort};
use aihook_git::OrTrace;
use foldhash::{HashMap, HashSet};

use super::carried::{CarriedLines, Step};
use super::store::CarriedStore;
use crate::attribution::Attributions;
use crate::blame::blamer::{BlameCacheShard, Blamer};
use crate::blame::known_history::KnownHistory;
use crate::blame::origins::{Origin, Origins};
use crate::cache::Table;
use crate::{Audit, parallel};

/// What a command knows of the commits that lines are blamed on.
pub(crate) trait KnownCommits {
    /// Makes sure that the other methods know these commits.
    fn load(&mut self, commits: &[ObjectId]) -> Result<()>;

    fn attributions(&self) -> &Attributions;

    fn parents(&self, commit: &ObjectId) -> &[ObjectId];

    /// Those of some people's commits that may have carried an AI's line. Too many only cost time.
    fn that_may_carry_ai(&mut self, commits: Vec<ObjectId>) -> Vec<ObjectId>;

    /// Whether a file may ever have held an AI's line.
    fn may_hold_ai(&self, _path: &[u8]) -> bool {
        true
    }
}

/// Follows the lines of any number of files together, so that git is asked in batches.
pub(crate) struct Follower<'a> {
    pub audit: &'a Audit,
    pub blamer: &'a Blamer<'a>,
    pub known_history: &'a dyn KnownHistory,
    /// HEAD, and what the lines that are not committed take over from it.
    pub work_tree: Option<(ObjectId, CarriedLines)>,
    /// Commits through which people's lines are followed too, to tell what those commits brought.
    pub range: Option<&'a HashSet<ObjectId>>,
}

/// Where the lines of one file come from.
pub(crate) struct Traced {
    /// A line that only people have touched stays where git has it, so that the result does not
    /// depend on how far it was followed.
    pub substance: Origins,
    /// With a range, the same with people's lines followed until they leave it.
    pub through_range: Option<Origins>,
}

/// Lines that follow each other in one of the files, and the place that they have been traced to.
#[derive(Clone)]
struct Trail {
    file: usize,
    /// The index of the first in that file.
    at: usize,
    origin: Origin,
    /// Their numbers at `origin`.
    lines: Range<usize>,
    /// Whether they have come through a commit that has an attribution.
    has_met_ai: bool,
}

/// One line that leads into a parent.
struct Hop {
    file: usize,
    at: usize,
    line: usize,
    has_met_ai: bool,
}

/// Hops, by the path and the commit that they lead to.
type Hops<'a> = BTreeMap<(&'a [u8], &'a ObjectId), Vec<Hop>>;

impl Follower<'_> {
    /// Where the substance of each file's lines comes from.
    pub(crate) fn follow(
        &self,
        files: &[&Origins],
        known: &mut dyn KnownCommits,
        store: &mut CarriedStore<'_>,
    ) -> Result<Vec<Traced>> {
        let mut trails = Vec::new();
        for (file, origins) in files.iter().enumerate() {
            let mut at = 0;
            for (origin, lines) in origins.runs() {
                let (origin, count) = (origin.clone(), lines.len());
                trails.push(Trail { file, at, origin, lines, has_met_ai: false });
                at += count;
            }
        }
        let mut found: Vec<Vec<Trail>> = vec![Vec::new(); files.len()];
        let mut is_first_round = true;
        while !trails.is_empty() {
            let worth_following = self.load(&mut trails, known, store)?;
            if !std::mem::take(&mut is_first_round) {
                let traced = trails.iter().filter(|trail| trail.has_met_ai || self.range.is_some());
                traced.for_each(|trail| found[trail.file].push(trail.clone()));
            }
            let mut hops = Hops::new();
            for trail in &trails {
                let change = match &trail.origin.commit {
                    Some(id) if worth_following.contains(id) => {
                        store.of(id).map(|carried| (known.parents(id), carried))
                    }
                    Some(_) => None,
                    None => self.work_tree.as_ref().map(|it| (std::slice::from_ref(&it.0), &it.1)),
                };
                if let Some(change) = change {
                    self.step(trail, change, known, &mut hops, &mut found[trail.file]);
                }
            }
            trails = self.blame(hops)?;
        }
        let traced = files.iter().zip(found).map(|(origins, mut found)| {
            let through_range = self.range.map(|_| overlay(origins, &found));
            found.retain(|trail| trail.has_met_ai || trail.origin.commit.is_none());
            Traced { substance: overlay(origins, &found), through_range }
        });
        Ok(traced.collect())
    }

    fn is_in_range(&self, commit: &ObjectId) -> bool {
        self.range.is_some_and(|range| range.contains(commit))
    }

    /// Asks git where the lines of each hop come from.
    fn blame(&self, hops: Hops<'_>) -> Result<Vec<Trail>> {
        let repo = &self.audit.repo;
        let mut shards: BTreeMap<u8, Vec<_>> = BTreeMap::new();
        for (version, hops) in &hops {
            shards.entry(BlameCacheShard::number(version.0)).or_default().push((*version, hops));
        }
        let is_alone = shards.len() == 1;
        let trails = parallel::map(&Vec::from_iter(shards), |(number, versions)| {
            let mut table: Table<Origins> = Table::open(repo, &format!("earlier-{number:02x}"));
            let mut questions = Vec::new();
            for ((path, commit), hops) in versions {
                let lines = BTreeSet::from_iter(hops.iter().map(|hop| hop.line));
                let question = self.blamer.question(commit, path, lines, self.known_history);
                let answer = table.get(&question.key).cloned();
                questions.push((question, answer));
            }
            let ask = |(question, answer): &(_, Option<Origins>)| match answer {
                Some(origins) => Ok(Some(origins.clone())),
                None => match self.blamer.answer(question, self.known_history) {
                    // A line that leads beyond the edge of a shallow clone stays where git has it.
                    answer if repo.is_shallow() => Ok(answer.or_trace("follow a line")),
                    answer => answer.map(Some),
                },
            };
            let answers = if is_alone {
                parallel::map(&questions, ask)?
            } else {
                questions.iter().map(ask).collect::<Result<_>>()?
            };
            let mut trails = Vec::new();
            for (((question, cached), answer), (_, hops)) in
                questions.iter().zip(answers).zip(versions)
            {
                let Some(origins) = answer else { continue };
                let places = question.lines.iter().copied().zip(origins.places());
                add_trails(&mut trails, hops, &places.collect());
                if cached.is_none() {
                    table.insert(&question.key, origins);
                }
            }
            table.save();
            Ok(trails)
        })?;
        Ok(trails.into_iter().flatten().collect())
    }

    /// Loads the commits of the trails, and returns those in which following can change an answer.
    fn load(
        &self,
        trails: &mut [Trail],
        known: &mut dyn KnownCommits,
        store: &mut CarriedStore<'_>,
    ) -> Result<HashSet<ObjectId>> {
        let commits = HashSet::from_iter(trails.iter().filter_map(|it| it.origin.commit.as_ref()));
        let mut commits = sort::distinct(commits.into_iter().cloned());
        known.load(&commits)?;
        let mut chosen = HashSet::default();
        for trail in trails {
            let Some(commit) = &trail.origin.commit else { continue };
            trail.has_met_ai |= known.attributions().contains_key(commit);
            if trail.has_met_ai || self.is_in_range(commit) {
                chosen.insert(commit.clone());
            }
        }
        commits.retain(|commit| !chosen.contains(commit));
        chosen.extend(known.that_may_carry_ai(commits));
        store.load(
            sort::distinct(&chosen).into_iter().map(|commit| (commit, known.parents(commit))),
        )?;
        Ok(chosen)
    }

    /// Takes the lines of a trail one step back. Those that go with a neighbour are `found` at once.
    fn step<'a>(
        &self,
        trail: &Trail,
        (parents, carried): (&'a [ObjectId], &'a CarriedLines),
        known: &dyn KnownCommits,
        hops: &mut Hops<'a>,
        found: &mut Vec<Trail>,
    ) {
        let Trail { file, origin, has_met_ai, .. } = trail;
        let attribution = origin.commit.as_ref().and_then(|id| known.attributions().get(id));
        let is_traced =
            *has_met_ai || origin.commit.as_ref().is_some_and(|id| self.is_in_range(id));
        for (number, step) in carried.steps(&origin.path, trail.lines.clone()) {
            if attribution.is_some_and(|attribution| attribution.lists(&origin.path, number)) {
                continue;
            }
            let at = trail.at + number - trail.lines.start;
            match step {
                Step::Beside(line) if *has_met_ai || origin.commit.is_none() => {
                    found.push(Trail { at, lines: line..line + 1, ..trail.clone() });
                }
                Step::Parent { parent, path, line } if is_traced || known.may_hold_ai(path) => {
                    let mut earlier = parents.iter().chain(&carried.restored);
                    let Some(parent) = earlier.nth(parent) else { continue };
                    let hop = Hop { file: *file, at, line, has_met_ai: *has_met_ai };
                    hops.entry((path, parent)).or_default().push(hop);
                }
                _ => {}
            }
        }
    }
}

/// `places` has the origin of each line that a hop leads to.
fn add_trails(trails: &mut Vec<Trail>, hops: &[Hop], places: &HashMap<usize, (&Origin, usize)>) {
    for &Hop { file, at, line, has_met_ai } in hops {
        let Some(&(origin, line)) = places.get(&line) else { continue };
        match trails.last_mut() {
            Some(last)
                if (last.file, last.at + last.lines.len(), last.lines.end) == (file, at, line)
                    && (&last.origin, last.has_met_ai) == (origin, has_met_ai) =>
            {
                last.lines.end += 1;
            }
            _ => {
                let (origin, lines) = (origin.clone(), line..line + 1);
                trails.push(Trail { file, at, origin, lines, has_met_ai });
            }
        }
    }
}

/// Git's origins, with the lines that were traced further. A later trail goes furthest.
fn overlay(origins: &Origins, found: &[Trail]) -> Origins {
    if found.is_empty() {
        return origins.clone();
    }
    let mut places = Vec::from_iter(origins.places());
    for trail in found {
        for (place, line) in places[trail.at..].iter_mut().zip(trail.lines.clone()) {
            *place = (&trail.origin, line);
        }
    }
    Origins::of_places(places)
}

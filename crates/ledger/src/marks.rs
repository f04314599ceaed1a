//! What a person declares about uncommitted changes, and takes back.

use std::collections::BTreeMap;

use aihook_core::lines::LineSource;
use aihook_core::rules::Judge;
use aihook_core::{Credit, RepoPath, Result, sort, text};
use aihook_git::Repo;

use crate::authorship::{Found, Query};
use crate::changes::{Content, Listing, Reader, Target, hash_on_disk};
use crate::entry::{Entry, Run, Used};
use crate::evidence::{Evidence, Role};
use crate::matching::MatchedFile;
use crate::work_tree::work_tree_name;
use crate::{file, moves, pending};

/// One file that was marked.
#[derive(Debug, serde::Serialize)]
pub struct Marked {
    /// Its path from the root of the work tree.
    pub path: String,
    /// The same with every byte.
    #[serde(skip)]
    pub file: RepoPath,
    /// How many of its added lines.
    pub lines: usize,
}

/// Declares the uncommitted changes of the files that `covers` picks to be `credit`'s, or with none,
/// a person's. In a file that was marked as an AI's before, a further AI gets only the other lines;
/// if there is none, it corrects the earlier mark. `check` can refuse before anything is written.
pub fn mark(
    repo: &Repo,
    judge: &Judge,
    covers: &dyn Fn(&RepoPath) -> bool,
    (credit, prompt): (Option<&Credit>, Option<&str>),
    check: impl FnOnce(&[Marked]) -> Result<()>,
) -> Result<Vec<Marked>> {
    let head = repo.head()?;
    let query = Query { parents: head.as_slice(), target: Target::WorkTree, ..Query::default() };
    let on_disk = Found::read(repo, judge, &query)?;
    // A change can be in the index alone.
    let listing = Listing::of(repo, head.as_slice(), &Target::Index, &mut || {})?;
    let evidence = moves::resolve(file::read(repo));
    let staged = Found::of(&mut Reader::new(repo), evidence, &[], &[], &listing, &Target::Index)?;

    let (mut entries, mut used, mut marked) = (Vec::<Entry>::new(), Vec::new(), Vec::new());
    for Found { evidence, files, .. } in [on_disk, staged] {
        for file in files.iter().filter(|file| covers(&file.file.change.path)) {
            let path = &file.file.change.path;
            if entries.iter().any(|entry| entry.path == *path) {
                continue;
            }
            let mut entry = Entry::new(repo, credit, LineSource::Mark, path);
            entry.prompt = prompt.map(text::one_line);
            let (lines, replaced) = fill(repo, &mut entry, file, &evidence);
            if !entry.is_empty() {
                used.extend(replaced.into_iter().map(|entry| Used { entry, lines: None }));
                marked.push(Marked { path: path.to_string(), file: path.clone(), lines });
                entries.push(entry);
            }
        }
    }
    check(&marked)?;
    if credit.is_none() {
        entries.retain(|entry| !entry.added.is_empty());
    }
    file::append(repo, &entries)?;
    pending::retire(repo, used)?;
    Ok(marked)
}

/// Gives `entry` the changes of a file. Returns how many lines it has, and the ids of the entries
/// that it replaces.
fn fill(
    repo: &Repo,
    entry: &mut Entry,
    matched: &MatchedFile,
    evidence: &Evidence,
) -> (usize, Vec<u64>) {
    let (change, diff) = (&matched.file.change, &matched.file.diff);
    let is_mark = |index: usize| evidence.entries[index].source == LineSource::Mark;
    let is_ai_mark = |index: usize| is_mark(index) && evidence.entries[index].credit.is_some();
    let is_unmarked = |line: usize| {
        diff.is_new(line) && !matched.owners[line + 1].is_some_and(|owner| is_ai_mark(owner.entry))
    };
    let count = |is_chosen: &dyn Fn(usize) -> bool| {
        (0..diff.new.len()).filter(|line| is_chosen(*line) && diff.new[*line].counts()).count()
    };
    let adds_to_earlier = entry.credit.is_some() && count(&is_unmarked) > 0;
    let is_chosen =
        |line: usize| if adds_to_earlier { is_unmarked(line) } else { diff.is_new(line) };
    entry.added = Run::all(&diff.new, is_chosen);
    entry.deleted = Entry::default().with_diff(diff).deleted;
    if count(&is_chosen) == 0 {
        let new = match &change.new {
            Some(id) if id.is_null() => hash_on_disk(repo, &change.path),
            new => new.clone(),
        };
        let is_same_text = matched.file.content == Content::Text && new == change.old;
        if new != change.old || (!is_same_text && change.path != change.old_path) {
            entry.blob = Some(new.unwrap_or_default());
        }
    }
    let owners = matched.owners.iter().flatten().map(|owner| owner.entry);
    let mut replaced = Vec::from_iter(owners.chain(matched.other_changes.iter().copied()));
    replaced.retain(|&index| {
        let is_overruled = if is_ai_mark(index) {
            !adds_to_earlier
        } else {
            is_mark(index) || entry.credit.is_none()
        };
        is_overruled && evidence.entries[index].commit.is_none()
    });
    sort::ascending(&mut replaced);
    replaced.dedup();
    (count(&is_chosen), replaced.into_iter().map(|index| evidence.entries[index].id).collect())
}

/// Drops all that is recorded or marked in this work tree for the paths that `covers` picks, and
/// returns those.
pub fn forget(repo: &Repo, covers: &dyn Fn(&RepoPath) -> bool) -> Result<Vec<Marked>> {
    pending::record_last_commits(repo);
    let (evidence, here) = (moves::resolve(file::read(repo)), work_tree_name(repo));
    let is_chosen = |entry: &Entry| entry.work_tree == here && covers(&entry.path);
    let chosen = || evidence.entries.iter().filter(|entry| is_chosen(entry));
    let mut counts: BTreeMap<&RepoPath, usize> = chosen().map(|entry| (&entry.path, 0)).collect();
    let runs = evidence.runs.values().flatten().filter(|run| run.role == Role::Added);
    let runs = runs.map(|run| (run.entry, run.open_keys().filter(|key| key.counts()).count()));
    for (entry, lines) in
        runs.chain(evidence.unordered.iter().map(|(at, it)| (*at, it.added.len())))
    {
        if is_chosen(&evidence.entries[entry]) {
            *counts.entry(&evidence.entries[entry].path).or_default() += lines;
        }
    }
    pending::retire(repo, chosen().map(|entry| Used { entry: entry.id, lines: None }).collect())?;
    Ok(counts
        .into_iter()
        .map(|(path, lines)| Marked { path: path.to_string(), file: path.clone(), lines })
        .collect())
}

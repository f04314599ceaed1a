//! Gathers what is known of the commits that a squash combines.

use aihook_core::change::FileChange;
use aihook_core::review::Review;
use aihook_core::rules::Judge;
use aihook_core::squash::{self, SquashTrailers, SquashedCommit};
use aihook_core::{Identity, ObjectId, Result};
use aihook_git::{Commit, Repo, diff, files};
use bstr::ByteSlice;
use foldhash::HashSet;

use crate::facts::FactsLoader;
use crate::review_validator::ReviewValidator;

/// `commits`, which come parents first, with their notes, reviews and dropped attribution.
pub fn parts(loader: &mut FactsLoader<'_>, commits: &[Commit]) -> Result<Vec<SquashedCommit>> {
    loader.start_walk();
    let mut parts = Vec::with_capacity(commits.len());
    for commit in commits.iter().rev() {
        loader.visit(commit)?;
        let facts = loader.load(commit)?;
        let review = if loader.has_partial_review(&facts)? {
            Review { declared: true, ..Review::default() }
        } else {
            loader.review(&facts)?.review
        };
        parts.push(SquashedCommit {
            message: commit.message.clone(),
            author: commit.author.clone(),
            is_merge: commit.is_merge(),
            notes: facts.notes.ours.into_iter().chain(loader.lost.of(&commit.hash)?).collect(),
            witnessed: facts.notes.witnessed,
            review,
            changes: Vec::new(),
        });
    }
    parts.reverse();
    Ok(parts)
}

/// Like [`parts`], for a new commit: a review that the policy would not accept is not passed on,
/// and each part has its changes if the policy has `[[paths]]`.
pub fn parts_under_policy(
    repo: &Repo,
    judge: &Judge,
    commits: &[Commit],
) -> Result<Vec<SquashedCommit>> {
    let mut parts = parts(&mut FactsLoader::open(repo, judge)?, commits)?;
    let mut validator = ReviewValidator::new(repo, judge);
    for (part, commit) in parts.iter_mut().zip(commits) {
        if !validator.accepts(&part.review, commit)? {
            part.review = Review { declared: part.review.declared, ..Review::default() };
        }
        if !judge.policy.paths.is_empty() {
            let changes = diff::of_commit(repo, &commit.hash, &commit.parents)?.into_iter();
            part.changes = changes.map(FileChange::without_lines).collect();
        }
    }
    Ok(parts)
}

/// A squash that is being committed.
#[derive(Debug)]
pub struct PendingSquash {
    /// Its trailers.
    pub squash: SquashTrailers,
    /// Whether work is staged that none of its commits did.
    pub has_more: bool,
}

/// The squash that `git merge --squash` has prepared, if `staged` concludes one.
///
/// Git leaves `SQUASH_MSG` behind when a squash is thrown away, so `staged` must still hold its
/// work.
pub fn pending(
    repo: &Repo,
    judge: &Judge,
    author: &Identity,
    staged: &[FileChange],
) -> Result<Option<PendingSquash>> {
    let log =
        files::read_bounded(&repo.git_dir().join("SQUASH_MSG"), usize::MAX)?.unwrap_or_default();
    // Messages are indented in this log, so only git's own lines can start like this.
    let ids = log.lines().filter_map(|line| line.strip_prefix(b"commit ")?.split_str(" ").next());
    let mut commits = repo.commits(ids.filter_map(ObjectId::from_hex))?;
    commits.reverse();
    let Some(tip) = commits.last() else { return Ok(None) };
    let base = repo.git(["merge-base", "HEAD", &tip.hash]).optional()?;
    let base = base.map_or_else(|| diff::empty_tree(repo), |id| id.parse())?;
    let work = diff::between(repo, &base, &tip.hash)?;
    // Whoever resolves a conflict may rewrite every line of a small change.
    let resolved = repo.git_dir().join("MERGE_MSG").exists() && shares_a_file(&work, staged);
    if !resolved && !is_contained_in(&work, staged) {
        return Ok(None);
    }
    let squash = squash::merge(judge, &parts_under_policy(repo, judge, &commits)?, author);
    Ok(Some(PendingSquash { squash, has_more: has_more_than(staged, &work) }))
}

/// Whether `whole` contains `work`: three of the lines that it added, or half of them if that is
/// fewer. If it added none, they must share a file.
///
/// An empty change cannot be looked for, and is taken to be there.
pub fn is_contained_in(work: &[FileChange], whole: &[FileChange]) -> bool {
    const ENOUGH: usize = 3;
    let added = significant_lines(work);
    if added.is_empty() {
        let is_renamed = || !whole.is_empty() && !has_more_than(whole, work);
        return work.is_empty() || shares_a_file(work, whole) || is_renamed();
    }
    added.intersection(&significant_lines(whole)).count() >= added.len().div_ceil(2).min(ENOUGH)
}

/// Whether `whole` adds a line that `work` did not, or removes lines from a file that `work` left
/// alone.
pub fn has_more_than(whole: &[FileChange], work: &[FileChange]) -> bool {
    let mut known = significant_lines(work);
    // Two diffs of one change can differ in which lines they take to have moved.
    known.extend(whole.iter().flat_map(|change| &change.removed).map(|line| line.trim_ascii()));
    let paths: HashSet<_> = work.iter().flat_map(FileChange::paths).collect();
    let removed: HashSet<_> = work.iter().flat_map(|change| &change.removed).collect();
    // The other side may have renamed the file.
    let is_moved = |change: &FileChange| match &change.removed[..] {
        [] => work.iter().any(|own| own.blob == change.blob),
        lines => lines.iter().all(|line| removed.contains(line)),
    };
    let is_new = |change: &FileChange| {
        change.added.is_empty()
            && !change.paths().any(|path| paths.contains(path))
            && !is_moved(change)
    };
    !significant_lines(whole).is_subset(&known) || whole.iter().any(is_new)
}

/// The added lines, without indentation, blank lines and lone braces.
fn significant_lines(changes: &[FileChange]) -> HashSet<&[u8]> {
    let texts = changes.iter().flat_map(|change| &change.added).map(|line| line.text.trim_ascii());
    texts.filter(|text| !text.iter().all(u8::is_ascii_punctuation)).collect()
}

fn shares_a_file(one: &[FileChange], other: &[FileChange]) -> bool {
    let paths: HashSet<_> = one.iter().flat_map(FileChange::paths).collect();
    other.iter().flat_map(FileChange::paths).any(|path| paths.contains(path))
}

//! Looks up the notes, lost attribution, changes and reviews of stored commits.

use aihook_core::note::Note;
use aihook_core::review::{Review, ReviewSource, ReviewStatement};
use aihook_core::rules::Judge;
use aihook_core::{Identity, ObjectId, Result};
use aihook_git::{Commit, Repo, diff};
use foldhash::HashSet;

use super::commit::{CommitFacts, UnparsedFacts, is_plain};
use super::merge_reviews::MergeReviews;
use super::notes::NotesReader;
use crate::lost::{self, LostAttribution};
use crate::patches::{DigestCache, PatchDigests};

/// No more identities than this are remembered, so that memory does not grow with history.
const MOST_PEOPLE: usize = 10_000;

/// Loads the facts of any number of commits through a few git processes.
#[derive(Debug)]
pub struct FactsLoader<'a> {
    repo: &'a Repo,
    judge: &'a Judge,
    notes: NotesReader<'a>,
    merge_reviews: MergeReviews,
    /// Whether `Reviewed-by` lines are among the statements. At first, the policy says.
    pub reads_reviewed_by: bool,
    /// Authors and committers that are known to be no AI.
    people: HashSet<Identity>,
    /// The attribution that rewrites in this clone have dropped.
    pub lost: LostAttribution,
    /// The `Reviewed-Patch` of each commit.
    pub digests: PatchDigests<'a>,
}

/// What is recorded of a commit's review.
#[derive(Debug)]
pub struct ReviewFacts {
    /// What its message, its note and the merges that brought it in say, in that order.
    pub statements: Vec<ReviewStatement>,
    /// What those come to.
    pub review: Review,
}

impl<'a> FactsLoader<'a> {
    /// Lists every notes ref, so that a damaged one is an error before the first commit.
    pub fn open(repo: &'a Repo, judge: &'a Judge) -> Result<Self> {
        Self::open_with_pushed_notes(repo, judge, &[])
    }

    /// The same, with some notes refs as a push is about to set them.
    pub fn open_with_pushed_notes(
        repo: &'a Repo,
        judge: &'a Judge,
        pushed: &[(String, ObjectId)],
    ) -> Result<Self> {
        let mut loader = Self::open_lazily(repo, judge)?;
        pushed.iter().try_for_each(|(name, tip)| loader.notes.list_at(name, tip))?;
        loader.notes.list_all()?;
        Ok(loader)
    }

    /// Starts no process until a note is asked for.
    pub fn open_lazily(repo: &'a Repo, judge: &'a Judge) -> Result<Self> {
        Ok(Self {
            repo,
            judge,
            notes: NotesReader::new(repo),
            merge_reviews: MergeReviews::default(),
            reads_reviewed_by: judge.policy.review.accept_reviewed_by,
            people: HashSet::default(),
            lost: LostAttribution::open(repo)?,
            digests: PatchDigests::new(repo),
        })
    }

    /// Looks digests up in `cache` before it works them out.
    #[must_use]
    pub fn with_cache(mut self, cache: impl DigestCache + 'a) -> Self {
        self.digests.cache = Some(Box::new(cache));
        self
    }

    /// Whether the repository has any note that is read here, once [`Self::open`] has listed them.
    pub fn has_notes(&self) -> bool {
        self.notes.has_any()
    }

    /// Whether a commit has any note that is read here, once [`Self::open`] has listed them.
    pub fn has_note_on(&self, id: &ObjectId) -> bool {
        self.notes.has_any_on(id)
    }

    /// Whether git's files show, with no process, that a rewrite of these commits can lose nothing.
    pub fn are_surely_plain<'i>(&self, ids: impl IntoIterator<Item = &'i ObjectId>) -> bool {
        let may_have_notes = !self.notes.surely_lacks_ours();
        ids.into_iter().all(|id| {
            let has_record = may_have_notes || self.lost.has(id);
            self.repo.loose_message(id).is_some_and(|text| is_plain(self.judge, &text, has_record))
        })
    }

    /// Whether aihook has a note on a commit, or a record of what it has lost.
    pub fn has_record_of(&mut self, id: &ObjectId) -> Result<bool> {
        Ok(self.lost.has(id) || self.notes.has_ours_on(id)?)
    }

    /// The note on a commit under `refs/notes/aihook`.
    pub fn our_note(&mut self, id: &ObjectId) -> Result<Option<Note>> {
        self.notes.our_note(id)
    }

    /// The half of [`Self::load`] that talks to git.
    pub fn look_up<'c>(&mut self, commit: &'c Commit) -> Result<UnparsedFacts<'c>> {
        Ok(UnparsedFacts {
            commit,
            notes: self.notes.read(&commit.hash)?,
            is_by_people: self.is_person(&commit.author) && self.is_person(&commit.committer),
            has_lost_attribution: self.lost.has_lines(&commit.hash),
        })
    }

    /// The facts of a commit, without its changes.
    pub fn load<'c>(&mut self, commit: &'c Commit) -> Result<CommitFacts<'c>> {
        Ok(self.look_up(commit)?.parse(self.judge))
    }

    /// The facts of a commit, with its changes if the policy has `[[paths]]`.
    pub fn load_with_paths<'c>(&mut self, commit: &'c Commit) -> Result<CommitFacts<'c>> {
        let mut facts = self.load(commit)?;
        if !self.judge.policy.paths.is_empty() {
            facts.changes = diff::of_commit(self.repo, &commit.hash, &commit.parents)?;
        }
        Ok(facts)
    }

    /// Starts another walk, to which the merges of the last one do not apply.
    pub fn start_walk(&mut self) {
        self.merge_reviews = MergeReviews::default();
    }

    /// Takes in the next commit of a walk from newest to oldest. If it is a reviewed merge, the
    /// commits that it brought in count as reviewed from now on.
    pub fn visit(&mut self, commit: &Commit) -> Result<()> {
        if !commit.is_merge() {
            return Ok(());
        }
        let note = self.our_note(&commit.hash)?;
        let statements = self.own_statements(commit, note.as_ref());
        self.merge_reviews.add(self.repo, &mut self.digests, commit, statements)
    }

    /// A commit's review, from its message, its note and the merges [visited](Self::visit) so far.
    pub fn review(&mut self, facts: &CommitFacts<'_>) -> Result<ReviewFacts> {
        let statements = self.statements(facts);
        Ok(ReviewFacts { review: self.resolve(facts.commit, &statements)?, statements })
    }

    /// Whether a commit's `Ai-Reviewed: true` covers only a part of it, because a fixup or squash
    /// added unreviewed AI work, and no note or merge has reviewed the whole since.
    pub fn has_partial_review(&mut self, facts: &CommitFacts<'_>) -> Result<bool> {
        let commit = facts.commit;
        if !self.lost.has_unreviewed(&commit.hash) || !lost::claims_review(&commit.message) {
            return Ok(false);
        }
        let mut later = self.statements(facts);
        later.retain(|statement| statement.source != ReviewSource::Commit);
        Ok(!self.resolve(commit, &later)?.is_reviewed())
    }

    fn statements(&self, facts: &CommitFacts<'_>) -> Vec<ReviewStatement> {
        let mut statements = self.own_statements(facts.commit, facts.notes.ours.as_ref());
        statements.extend(self.merge_reviews.of(&facts.commit.hash));
        statements
    }

    /// What a commit's own message and note say of its review.
    fn own_statements(&self, commit: &Commit, note: Option<&Note>) -> Vec<ReviewStatement> {
        let message = commit.parsed();
        let mut statements = vec![ReviewStatement::of_message(&message, ReviewSource::Commit)];
        if self.reads_reviewed_by {
            let can_review = |who: &str| self.judge.can_review(&Identity::parse(who));
            statements.extend(ReviewStatement::of_reviewed_by(&message, can_review));
        }
        statements.extend(note.map(ReviewStatement::of_note));
        statements
    }

    /// What some of the statements about a commit come to.
    pub fn resolve(&mut self, commit: &Commit, statements: &[ReviewStatement]) -> Result<Review> {
        Review::resolve(statements, || self.digests.comparable_to(commit, statements))
    }

    fn is_person(&mut self, identity: &Identity) -> bool {
        if self.people.contains(identity) {
            return true;
        }
        let is_person = self.judge.is_person(identity);
        if is_person && self.people.len() < MOST_PEOPLE {
            self.people.insert(identity.clone());
        }
        is_person
    }
}

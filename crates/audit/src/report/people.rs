//! The authors and the reviewers of a report, under the names that `.mailmap` gives them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use aihook_core::review::ReviewerKind;
use aihook_core::{Identity, Result};
use foldhash::{HashMap, HashSet};

use super::figures::{
    AiCommit, AuthorRow, CommitCounts, Report, ReviewCounts, ReviewKind, Reviewer, ReviewerRow,
};
use crate::Audit;

/// Applies `.mailmap` to one repository's authors and commits, and tells whose each review is.
pub(super) fn resolve(
    audit: &Audit,
    by_author: &mut HashMap<Identity, u64>,
    commits: &mut [AiCommit],
) -> Result<()> {
    let named = commits.iter().flat_map(|row| &row.commit.reviewers);
    let named = HashSet::<&String>::from_iter(named).into_iter();
    let named = named.map(|name| (name.clone(), Identity::parse(name)));
    let people: HashMap<_, _> = named.filter(|(_, who)| audit.judge.can_review(who)).collect();
    let map = audit.repo.mapped_identities(by_author.keys().chain(people.values()))?;
    let mapped = |who: &Identity| map.get(who).unwrap_or(who).clone();
    for (author, count) in std::mem::take(by_author) {
        *by_author.entry(mapped(&author)).or_default() += count;
    }
    for AiCommit { commit, review_kind, people: reviewers, .. } in commits {
        let recorded = Identity::new(&commit.author, &commit.email);
        let author = mapped(&recorded);
        for who in commit.reviewers.iter().filter_map(|name| people.get(name)) {
            let who = match ReviewerKind::of(who) {
                ReviewerKind::Named => who,
                ReviewerKind::Author => &recorded,
                ReviewerKind::Unnamed | ReviewerKind::Placeholder => continue,
            };
            let identity = mapped(who);
            let is_author = who == &recorded
                || identity.may_be_same_person(&author)
                || who.may_be_same_person(&recorded);
            reviewers.push(Reviewer { identity, is_author });
        }
        *review_kind = match reviewers.iter().map(|reviewer| reviewer.is_author).min() {
            _ if !commit.reviewed => None,
            Some(false) => Some(ReviewKind::Independent),
            Some(true) => Some(ReviewKind::Own),
            None => Some(ReviewKind::Unnamed),
        };
        Identity { name: commit.author, email: commit.email } = author;
    }
    Ok(())
}

/// One row per name, as in `git shortlog`, with the address that it used most.
pub(super) fn authors<'a>(
    counts: impl Iterator<Item = (&'a Identity, &'a u64)>,
    commits: impl Iterator<Item = &'a AiCommit>,
) -> Vec<AuthorRow> {
    let mut identities = Vec::from_iter(counts.map(|(author, count)| (author, *count)));
    identities.sort_by_key(|(author, count)| (Reverse(*count), &author.email));
    let mut rows: BTreeMap<&str, AuthorRow> = BTreeMap::new();
    for (Identity { name, email }, count) in identities {
        let counts = CommitCounts::default();
        let first = || AuthorRow { author: name.clone(), email: email.clone(), counts };
        rows.entry(name).or_insert_with(first).counts.commits += count;
    }
    for commit in commits {
        rows.entry(&commit.commit.author).and_modify(|row| row.counts.add_attributed(commit));
    }
    let mut rows: Vec<_> = rows.into_values().collect();
    rows.sort_by_key(|row| Reverse((row.counts.ai_commits, row.counts.commits)));
    rows
}

/// One row per name, with the address that it used last.
pub(super) fn reviewers(commits: &[AiCommit]) -> Vec<ReviewerRow> {
    let mut rows: BTreeMap<String, ReviewerRow> = BTreeMap::new();
    for commit in commits {
        let mut seen = HashSet::default();
        for Reviewer { identity: Identity { name, email }, is_author } in &commit.people {
            let name = if name.is_empty() { email } else { name };
            let first = || ReviewerRow { reviewer: name.clone(), ..ReviewerRow::default() };
            let row = rows.entry(name.to_lowercase()).or_insert_with(first);
            if row.email.is_empty() {
                row.email.clone_from(email);
            }
            if seen.insert(name.to_lowercase()) {
                row.commits += 1;
                *(if *is_author { &mut row.own } else { &mut row.independent }) += 1;
            }
        }
    }
    let mut rows: Vec<_> = rows.into_values().collect();
    rows.sort_by_key(|row| Reverse(row.commits));
    rows
}

pub(super) fn review_counts(commits: &[AiCommit]) -> ReviewCounts {
    let count = |kind| commits.iter().filter(|row| row.review_kind == Some(kind)).count() as u64;
    ReviewCounts {
        independent: count(ReviewKind::Independent),
        own: count(ReviewKind::Own),
        unnamed: count(ReviewKind::Unnamed),
    }
}

/// Takes every author's and reviewer's name out of a report, which leaves the figures as they are.
pub(super) fn remove_names(report: &mut Report) {
    (report.by_author, report.by_reviewer) = (Vec::new(), Vec::new());
    for AiCommit { commit, .. } in &mut report.commits {
        (commit.author, commit.email, commit.reviewers) = Default::default();
    }
    report.corrections.iter_mut().for_each(|correction| correction.by.clear());
    let watermarks = report.lines_report.iter_mut().flat_map(|lines| &mut lines.watermarks);
    watermarks.for_each(|row| row.watermark.reviewer = None);
}

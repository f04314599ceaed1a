//! Warnings that keep a reader from misreading the figures.

use std::collections::BTreeMap;

use aihook_core::text;
use foldhash::HashMap;

use super::options::ReportOptions;
use super::repo_list::ListedRepo;
use super::repository::RepoFigures;

/// So many of a repository's ignored records are named.
const MOST_NAMED: usize = 5;

pub(super) fn on(repos: &[RepoFigures], options: &ReportOptions) -> Vec<String> {
    let names = |applies: fn(&RepoFigures) -> bool| {
        let named = repos.iter().filter(|repo| applies(repo)).map(|repo| repo.name.as_str());
        Some(named.collect::<Vec<_>>().join(", ")).filter(|names| !names.is_empty())
    };
    let unmarked = names(|repo| repo.strips_ai_marks).map(|names| {
        format!("The policy of {names} removes AI marks, so few commits there can be attributed.")
    });
    let unreviewed =
        names(|repo| repo.ai_commits.iter().map(|row| row.commit.reviewed).max() == Some(false));
    let unreviewed = unreviewed.map(|names| {
        format!(
            "No review is recorded in {names}. Approvals of pull requests count only once they are \
            written into a commit or a note."
        )
    });
    let noteless = names(|repo| !repo.has_notes && repo.commits > 0).map(|names| {
        format!(
            "No notes were found in {names}, and git clone does not fetch them. For line records \
            and reviews, first run aihook sync. For other tools' notes, run: git fetch origin \
            'refs/notes/*:refs/notes/*'"
        )
    });
    let unaccepted = repos.iter().map(|repo| repo.unaccepted_reviews).sum();
    let unaccepted = names(|repo| repo.unaccepted_reviews > 0).map(|names| {
        format!(
            "Reviewed-by does not count on {} of {names}, because the policy asks for approval and \
            does not set accept_reviewed_by.",
            text::plural(unaccepted, "commit")
        )
    });
    let general = [unmarked, unreviewed, unaccepted, noteless, corrections(repos, options)];
    let on_scope = repos.iter().filter_map(empty_range).chain(overlaps(repos, options));
    let general = on_scope.chain(general.into_iter().flatten());
    general.chain(repos.iter().flat_map(ignored_records)).collect()
}

/// On an entry of the list that an earlier one has covered.
pub(super) fn repeated(entry: &ListedRepo) -> String {
    let name = entry.name.as_ref().map(|name| format!(", as {name},")).unwrap_or_default();
    format!("{} is listed again{name} with the same range, and counts once.", entry.path.display())
}

fn empty_range(repo: &RepoFigures) -> Option<String> {
    let range = repo.inputs.range.as_ref().filter(|_| repo.is_range_empty)?;
    let advice = |swapped| format!(" The older revision comes first, so try {swapped}.");
    let advice = repo.swapped_range.as_ref().map(advice).unwrap_or_default();
    Some(format!("The range {range} of {} has no commits.{advice}", repo.name))
}

/// On each entry that is in the same repository as an earlier one, or in a clone or fork of it.
fn overlaps(repos: &[RepoFigures], options: &ReportOptions) -> Vec<String> {
    if repos.len() < 2 {
        return Vec::new();
    }
    let (mut first_with, mut remarks) = (HashMap::<&[u8], &str>::default(), Vec::new());
    let shared = if options.lines { "commits and lines" } else { "commits" };
    for repo in repos {
        let commits = repo.ai_commits.iter().map(|row| &row.commit.hash).chain(&repo.head);
        let directory = repo.common_dir.as_os_str().as_encoded_bytes();
        let keys = commits.map(|id| id.as_bytes()).chain([directory]);
        if let Some(other) = keys.clone().find_map(|key| first_with.get(key)) {
            remarks.push(format!(
                "{other} and {} share a history, so the totals count twice any {shared} that both have.",
                repo.name
            ));
        }
        keys.for_each(|key| _ = first_with.entry(key).or_insert(&repo.name));
    }
    remarks
}

fn corrections(repos: &[RepoFigures], options: &ReportOptions) -> Option<String> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for row in repos.iter().flat_map(|repo| &repo.corrections) {
        *counts.entry(&row.by).or_default() += 1;
    }
    if counts.is_empty() {
        return None;
    }
    let all = text::plural(counts.values().sum(), "correction");
    let each = Vec::from_iter(counts.iter().map(|(by, count)| format!("{count} by {by}")));
    let by = if options.no_authors { String::new() } else { format!(": {}", each.join(", ")) };
    Some(format!("The figures include {all} of who wrote which lines{by}."))
}

fn ignored_records(repo: &RepoFigures) -> Vec<String> {
    let named = repo.ignored_records.iter().take(MOST_NAMED);
    let mut remarks = Vec::from_iter(named.map(ToString::to_string));
    if repo.ignored_records.len() > MOST_NAMED {
        let (count, name) = (repo.ignored_records.len(), &repo.name);
        remarks.push(format!("In all, {count} line records of {name} are ignored."));
    }
    remarks
}

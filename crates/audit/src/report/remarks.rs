//! What a reader must know so as not to misread the figures.

use super::Options;
use super::repository::Part;

pub(super) fn on(parts: &[Part], options: &Options) -> Vec<String> {
    let names = |applies: fn(&Part) -> bool| {
        let named = parts.iter().filter(|part| applies(part)).map(|part| part.name.as_str());
        Some(named.collect::<Vec<_>>().join(", ")).filter(|names| !names.is_empty())
    };
    let unmarked = names(|part| part.is_unmarked).map(|names| {
        format!("The policy of {names} removes AI marks, so few commits there can be attributed.")
    });
    let unreviewed =
        names(|part| part.ai_commits.iter().map(|row| row.commit.reviewed).max() == Some(false));
    let unreviewed = unreviewed.map(|names| {
        format!(
            "No review is recorded in {names}. Approvals of pull requests count only once they are \
            written into a commit or a note."
        )
    });
    let noteless = names(|part| !part.has_notes && part.commits > 0).map(|names| {
        format!(
            "No notes were found in {names}, and a clone does not bring them. If reviews or \
            attribution are kept in notes, first run: git fetch origin 'refs/notes/*:refs/notes/*'"
        )
    });
    let is_narrowed =
        options.since.is_some() || options.range.iter().any(|range| range.contains(".."));
    let whole = (options.lines && is_narrowed).then(|| {
        "The share of lines covers all of history; the range or date limits only the other figures.".to_owned()
    });
    [unmarked, unreviewed, whole, noteless].into_iter().flatten().collect()
}

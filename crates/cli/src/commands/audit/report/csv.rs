//! A report as CSV: one row per AI-attributed commit.

use std::borrow::Cow;
use std::io::{self, Write};

use aihook_audit::report::{AiCommit, Report};
use aihook_core::text::printable;
use foldhash::HashMap;

use super::inputs;

const COLUMNS: [&str; 14] = [
    "hash",
    "date",
    "author",
    "model",
    "reviewed",
    "reviewer",
    "repo",
    "agent",
    "email",
    "subject",
    "source",
    "review_source",
    "score",
    "reverted",
];

/// These follow `lines`, which is not always there.
const LAST_COLUMNS: [&str; 3] = ["review_kind", "review_bot", "inputs"];

pub(super) fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut csv =
        csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    let lines = report.lines_report.as_ref().map(|_| &"lines");
    csv.write_record(COLUMNS.iter().chain(lines).chain(&LAST_COLUMNS))?;
    let mut inputs = inputs_by_repo(report);
    for row in &report.commits {
        let cells = cells(row, inputs.remove(&row.repo).unwrap_or_default());
        csv.write_record(cells.iter().map(|cell| escape_formulas(cell)))?;
    }
    let bytes = csv.into_inner().map_err(csv::IntoInnerError::into_error)?;
    // Excel reads UTF-8 only after a byte order mark; some other readers trip over one.
    if !bytes.is_ascii() {
        out.write_all("\u{feff}".as_bytes())?;
    }
    out.write_all(&bytes)
}

/// A comment would trip up most readers, so a repository's inputs are in its first row. The very
/// first row also speaks for the repositories that have none.
fn inputs_by_repo(report: &Report) -> HashMap<&String, String> {
    let first = report.commits.first().map(|row| &row.repo);
    let mut cells = HashMap::default();
    for repo in &report.inputs.repos {
        let mut fields = [inputs::of_run(&report.inputs), inputs::of_repo(repo)].concat();
        if first == Some(&repo.repo) {
            fields.extend(inputs::without_rows(report).into_iter().flat_map(inputs::of_repo));
            let unreadable = report.unreadable.iter();
            fields
                .extend(unreadable.map(|it| ("Unreadable", format!("{} ({})", it.repo, it.error))));
        }
        let fields = fields.iter().map(|(label, value)| format!("{label}: {value}"));
        cells.insert(&repo.repo, Vec::from_iter(fields).join(" | "));
    }
    cells
}

fn cells(row: &AiCommit, inputs: String) -> Vec<String> {
    let commit = &row.commit;
    let cells: [String; COLUMNS.len()] = [
        commit.hash.to_string(),
        commit.day().to_owned(),
        commit.author.clone(),
        commit.models().join(", "),
        commit.reviewed.to_string(),
        commit.reviewers.join(", "),
        row.repo.clone(),
        commit.agents().join(", "),
        commit.email.clone(),
        commit.subject.clone(),
        commit.source_list(),
        commit.review_source.map_or("", |source| source.as_str()).to_owned(),
        commit.score.map(|score| score.to_string()).unwrap_or_default(),
        row.reverted.to_string(),
    ];
    let kind = row.review_kind.map_or("", |kind| kind.as_str()).to_owned();
    let last: [String; LAST_COLUMNS.len()] = [kind, commit.review_bots.join(", "), inputs];
    cells.into_iter().chain(row.lines.map(|lines| lines.to_string())).chain(last).collect()
}

/// Puts an apostrophe before whatever a spreadsheet would run. That may also follow a semicolon,
/// where a spreadsheet in much of Europe starts a new cell.
fn escape_formulas(cell: &str) -> String {
    let starts_formula = |text: &str| {
        text.trim_start_matches(|c: char| c.is_whitespace() || c == '"')
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    let cell = printable(cell);
    let parts: Vec<Cow<str>> = cell
        .split(';')
        .map(|part| match starts_formula(part) {
            true => format!("'{part}").into(),
            false => part.into(),
        })
        .collect();
    parts.join(";")
}

#[cfg(test)]
mod tests {
    use super::escape_formulas;

    #[test]
    fn no_cell_starts_a_formula() {
        assert_eq!(escape_formulas("=1+1"), "'=1+1");
        assert_eq!(escape_formulas(" @SUM(A1)"), "' @SUM(A1)");
        assert_eq!(escape_formulas("fix;=1+1"), "fix;'=1+1");
        assert_eq!(escape_formulas("a = b; c - d"), "a = b; c - d");
    }
}

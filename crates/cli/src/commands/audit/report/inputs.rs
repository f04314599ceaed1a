//! A report's inputs in words.

use aihook_audit::report::{Inputs, LocalFile, PolicySource, RepoInputs, Report};
use aihook_core::text::{printable, shell_word};
use foldhash::HashSet;

/// A label and its value, free of control characters.
pub(super) type Field = (&'static str, String);

/// What all the repositories share.
pub(super) fn of_run(inputs: &Inputs) -> Vec<Field> {
    let arguments =
        String::from_iter(inputs.arguments.iter().map(|it| format!(" {}", shell_word(it))));
    let mut fields = vec![
        ("Made", format!("{} by aihook {}", inputs.time, inputs.version)),
        ("Command", printable(format!("aihook{arguments}"))),
    ];
    fields.extend(inputs.since.clone().map(|since| ("Since", since)));
    fields
}

pub(super) fn of_repo(inputs: &RepoInputs) -> Vec<Field> {
    let commit = inputs.commit.as_deref().unwrap_or("none yet");
    let mut fields = vec![("Repository", inputs.repo.clone())];
    fields.extend(inputs.range.clone().map(|range| ("Range", range)));
    fields.push(("Commit", commit.to_owned()));
    fields.extend(inputs.revisions.iter().skip(1).map(|other| match other.strip_prefix('^') {
        Some(base) => ("Base", base.to_owned()),
        None => ("Commit", other.clone()),
    }));
    let policy = inputs.policy.as_deref().unwrap_or_default();
    let policy = match inputs.policy_source {
        PolicySource::None => "none, so the defaults apply".to_owned(),
        PolicySource::Committed => format!("{policy}, as committed"),
        PolicySource::Local => format!("{policy}, a local file"),
        PolicySource::Given => format!("{policy}, given with --policy"),
    };
    fields.push(("Policy", policy));
    if inputs.policy != inputs.own_policy {
        fields.push(("Own policy", inputs.own_policy.as_deref().unwrap_or("none").to_owned()));
    }
    let notes = inputs.notes.iter().map(|notes| format!("{} of {}", notes.commit, notes.name));
    fields.extend(or_none(notes.collect()).into_iter().map(|notes| ("Notes", notes)));
    let files = or_none(inputs.local_files.iter().map(local_file).collect());
    fields.extend(files.into_iter().map(|file| ("Local files", file)));
    fields.into_iter().map(|(label, value)| (label, printable(value))).collect()
}

/// The repositories that a format with a row for each AI-attributed commit has no row for.
pub(super) fn without_rows(report: &Report) -> Vec<&RepoInputs> {
    let with_rows = HashSet::<&String>::from_iter(report.commits.iter().map(|row| &row.repo));
    report.inputs.repos.iter().filter(|inputs| !with_rows.contains(&inputs.repo)).collect()
}

fn local_file(LocalFile { path, blob, decides, .. }: &LocalFile) -> String {
    let content = blob.as_deref().unwrap_or("missing from this clone");
    format!("{path} ({content}), which decides {decides}")
}

fn or_none(items: Vec<String>) -> Vec<String> {
    if items.is_empty() { vec!["none".to_owned()] } else { items }
}

/// Every field on a line of its own, with the values aligned.
pub(super) fn as_lines(inputs: &Inputs) -> Vec<String> {
    let fields = of_run(inputs).into_iter().chain(inputs.repos.iter().flat_map(of_repo));
    fields.map(|(label, value)| format!("{:13}{value}", format!("{label}:"))).collect()
}

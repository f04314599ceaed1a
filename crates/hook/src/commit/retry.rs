//! The command that makes a refused commit again: the same changes, by the same author.

use std::collections::BTreeSet;

use aihook_core::Result;
use aihook_core::text::{self, shell_quote};
use aihook_git::{Git, Repo, files};

use super::Occasion;

/// Saves the message, and returns a command that commits it with `options` from any directory
/// of the work tree.
pub(super) fn retry(
    occasion: &Occasion<'_>,
    repo: &Repo,
    message: &[u8],
    mut options: Vec<String>,
) -> Result<String> {
    let file = repo.state_dir().join("refused-message");
    files::write_atomic(&file, message)?;
    options.extend(authorship(occasion, repo)?);
    if occasion.changes()?.is_empty() && !occasion.is_merge() {
        options.push("--allow-empty".to_owned());
    }
    options.extend(selection(occasion, repo)?);
    let file = shell_quote(&text::decode(&files::path_to_bytes(&file)));
    let git = format!("git {}commit", identity_settings(occasion, repo)?);
    Ok(format!("{git} -F {file} {}", options.join(" ")).trim_end().to_owned())
}

/// `-c user.name=…` and its like, where the refused command had them.
fn identity_settings(occasion: &Occasion<'_>, repo: &Repo) -> Result<String> {
    let given = occasion.env.get("GIT_CONFIG_PARAMETERS").unwrap_or_default().to_lowercase();
    let mut settings = String::new();
    for key in
        ["user.name", "user.email"].into_iter().filter(|key| given.contains(&format!("'{key}")))
    {
        let value = repo.config()?.get(key).unwrap_or_default();
        settings += &format!("-c {key}={} ", shell_quote(value));
    }
    Ok(settings)
}

/// `--amend`, and the author and date where git would not choose the same by itself.
fn authorship(occasion: &Occasion<'_>, repo: &Repo) -> Result<Vec<String>> {
    let old = occasion.amended()?;
    let usual = old.map(|old| old.author.clone()).or_else(|| repo.user().ok());
    let author =
        occasion.author.as_ref().filter(|author| usual.is_some_and(|usual| usual != **author));
    let is_chosen = occasion.is_dated || occasion.reused.is_some();
    let is_redated = old.map_or(is_chosen, |old| Some(old.author_time) != occasion.author_time());
    let date = occasion.env.get("GIT_AUTHOR_DATE").filter(|_| is_redated);
    let options = [
        old.map(|_| "--amend".to_owned()),
        author.map(|author| format!("--author {}", shell_quote(&author.to_string()))),
        date.map(|date| format!("--date {}", shell_quote(date))),
    ];
    Ok(options.into_iter().flatten().collect())
}

/// How the changes were chosen, which the name of the index that git commits from gives away.
fn selection(occasion: &Occasion<'_>, repo: &Repo) -> Result<Vec<String>> {
    let index = occasion.env.get("GIT_INDEX_FILE").unwrap_or_default();
    if index.contains("next-index-") {
        let paths = occasion.changes()?.iter().flat_map(|change| change.paths());
        return with_paths(repo, "--only", paths.map(|path| path.to_vec()));
    }
    // `--all`, `--include` and `--patch` stage into this one, and a refusal undoes that.
    let Some(before) = index.strip_suffix(".lock") else { return Ok(Vec::new()) };
    let left_out =
        repo.git(["diff-files", "--name-only", "-z", "--ignore-submodules=dirty"]).paths()?;
    if left_out.is_empty() {
        return Ok(vec!["--all".to_owned()]);
    }
    let list = || repo.git(["ls-files", "--stage", "-z"]);
    let entries = |git: Git| git.paths().map(BTreeSet::from_iter);
    let (now, before) = (entries(list())?, entries(list().env("GIT_INDEX_FILE", before))?);
    let staged = now.symmetric_difference(&before).filter_map(|entry| entry.split_once('\t'));
    let staged: BTreeSet<String> = staged.map(|(_, path)| path.to_owned()).collect();
    Ok(if staged.is_empty() {
        Vec::new()
    } else if left_out.iter().any(|path| staged.contains(path)) {
        // Only the person knows which hunks they chose.
        vec!["--patch".to_owned()]
    } else {
        with_paths(repo, "--include", staged.into_iter().map(String::into_bytes))?
    })
}

fn with_paths(
    repo: &Repo,
    option: &str,
    paths: impl Iterator<Item = Vec<u8>>,
) -> Result<Vec<String>> {
    let spec = |path: Vec<u8>| {
        let has_wildcard = path.iter().any(|byte| b"*?[\\".contains(byte));
        [if has_wildcard { ":(top,literal)" } else { ":/:" }.as_bytes(), &path].concat()
    };
    let specs: Vec<Vec<u8>> = paths.map(spec).collect();
    if specs.iter().all(|spec| text::printable(spec).as_bytes() == spec) {
        let quoted = specs.iter().map(|spec| shell_quote(&text::decode(spec)));
        return Ok([option.to_owned(), "--".to_owned()].into_iter().chain(quoted).collect());
    }
    // A terminal cannot show these names as they are.
    let file = repo.state_dir().join("refused-paths");
    files::write_atomic(&file, &specs.join(&0))?;
    let file = shell_quote(&text::decode(&files::path_to_bytes(&file)));
    Ok(vec![format!("{option} --pathspec-file-nul --pathspec-from-file {file}")])
}

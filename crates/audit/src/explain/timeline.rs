//! The commits that changed a file, or some of its lines.

use std::ops::RangeInclusive;

use aihook_core::{ObjectId, Result};
use aihook_git::{Git, Range, files};
use foldhash::HashSet;

use super::options::ExplainOptions;
use crate::Audit;
use crate::blame::{BlamedFile, clamp_to_file};

/// Their ids, newest first and following renames: one more than `max_commits` if there are more.
pub(super) fn of(
    audit: &Audit,
    path: &[u8],
    blamed_file: Option<&BlamedFile>,
    options: &ExplainOptions,
) -> Result<Vec<ObjectId>> {
    let most =
        format!("--max-count={}", options.max_commits.saturating_add(1).min(i32::MAX as usize));
    let follow = |git: Git| git.args(["--follow", "HEAD", "--"]).arg(files::path_from_bytes(path));
    let timeline = match (&options.lines, blamed_file) {
        (None, _) => ids(follow(log(audit).arg(most)))?,
        (Some(_), None) => return Err(crate::tree::binary_file_error(path)),
        (Some(lines), Some(blamed_file)) => {
            let lines = clamp_to_file(lines, blamed_file.text.len(), path)?;
            if blamed_file.is_edited {
                // Git traces lines only from a commit, where these have other numbers.
                let of_lines = commits_of(blamed_file, &lines);
                let mut all = ids(follow(log(audit)))?;
                all.retain(|id| of_lines.contains(id));
                all
            } else {
                let span = format!("-L{},{}:", lines.start(), lines.end());
                let span = files::path_from_bytes(&[span.as_bytes(), path].concat());
                ids(log(audit).arg(most).arg(span).args(["HEAD", "--"]))?
            }
        }
    };
    // At the edge of a shallow clone, every file seems to be new.
    if audit.repo.is_shallow()
        && let Some(oldest) = timeline.last()
        && timeline.len() <= options.max_commits
        && audit.repo.commit(oldest)?.parents.is_empty()
    {
        Range::up_to([oldest]).require_complete(&audit.repo)?;
    }
    Ok(timeline)
}

fn log(audit: &Audit) -> Git {
    let settings = ["-c", "log.showRoot=true", "-c", "log.follow=false"];
    let options = ["--no-patch", "--no-color", "--no-show-signature", "--find-renames"];
    audit.repo.git(settings).args(["log", "--format=%H", "--encoding=UTF-8"]).args(options)
}

fn ids(git: Git) -> Result<Vec<ObjectId>> {
    git.line()?.split_ascii_whitespace().map(str::parse).collect()
}

fn commits_of<'a>(
    blamed_file: &'a BlamedFile,
    lines: &RangeInclusive<usize>,
) -> HashSet<&'a ObjectId> {
    let sources = blamed_file.origins.places().map(|(source, _)| source);
    let chosen = (1..).zip(sources).filter(|(line, _)| lines.contains(line));
    chosen.filter_map(|(_, source)| source.commit.as_ref()).collect()
}

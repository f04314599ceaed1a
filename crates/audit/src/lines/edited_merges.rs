//! Tells the merges that somebody edited from those that only join their parents' lines.

use std::io::BufRead;

use aihook_core::{Context, ObjectId, Result};
use aihook_git::{OrTrace, Repo};
use foldhash::HashSet;

use crate::cache::Table;
use crate::parallel;

/// Merges given to one git process.
const BATCH: usize = 200;

/// Those of `merges` that may have a line that none of their parents has in that file.
pub(super) fn among<'a>(repo: &Repo, mut merges: Vec<&'a str>) -> HashSet<&'a str> {
    if merges.is_empty() {
        return HashSet::default();
    }
    let find = |missing: &[&str]| {
        let batches = Vec::from_iter(missing.chunks(BATCH));
        Ok(parallel::map(&batches, |batch| are_edited(repo, batch))?.concat())
    };
    // Git stops where it lacks a blob, even if that file does not count.
    let known = Table::open(repo, "edited-merges").fetch(&merges, find);
    if let Some(known) = known.or_trace("see which merges were edited") {
        merges.retain(|merge| known.get(*merge) != Some(&false));
    }
    HashSet::from_iter(merges)
}

fn are_edited(repo: &Repo, merges: &[&str]) -> Result<Vec<bool>> {
    let git = repo.git(["diff-tree", "--stdin", "-r", "--cc", "--unified=0", "--no-renames"]);
    let git = git.args(["--no-ext-diff", "--no-textconv"]);
    let mut output = git.input(merges.join("\n") + "\n").stream()?;
    let (mut edited, mut merge) = (HashSet::default(), None);
    for line in (&mut output).split(b'\n') {
        let line = line.context(|| "cannot read from git")?;
        if line.starts_with(b"@@@") || line.starts_with(b"Binary files") {
            edited.extend(merge.take());
        } else if let Some(id) = ObjectId::from_hex(&line) {
            merge = Some(id);
        }
    }
    output.finish()?;
    Ok(merges.iter().map(|merge| edited.contains(*merge)).collect())
}

//! The hunks of git's own diff between two versions of a file, read for many commits at once.

use std::io::BufRead;
use std::ops::Range;

use aihook_core::{Result, text};
use aihook_git::{OrTrace, Repo};
use foldhash::HashMap;

use super::changes::{BlobPrefix, blob_prefix};
use crate::parallel;

/// Commits given to one git process.
const BATCH: usize = 100;

/// With these, git cuts the same hunks as it does for a blame. A blame takes a deleted file of the
/// same name for the source of a new one if they are 75% alike, whatever else was deleted.
const OPTIONS: &str = "--stdin -r --no-commit-id --find-renames=75% -l100 --diff-filter=MR --patch \
    --unified=0 --inter-hunk-context=0 --full-index --diff-algorithm=myers --indent-heuristic \
    --no-ext-diff --no-textconv --no-color";

/// The lines that differ, numbered from 1. A side that has none is an empty range in their place.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Hunk {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

#[derive(Default)]
pub(super) struct Hunks(HashMap<(BlobPrefix, BlobPrefix), Vec<Hunk>>);

impl Hunks {
    /// Reads the edits of these commits. Where git cannot, a blame of the file will say why.
    pub(super) fn read(repo: &Repo, commits: &[&str]) -> Result<Self> {
        let batches = parallel::map(&Vec::from_iter(commits.chunks(BATCH)), |batch| {
            Ok(Self::read_batch(repo, batch).or_trace("read hunks").unwrap_or_default())
        })?;
        Ok(Self(batches.into_iter().flat_map(|hunks| hunks.0).collect()))
    }

    fn read_batch(repo: &Repo, commits: &[&str]) -> Result<Self> {
        let git = repo.git(["diff-tree"]).args(OPTIONS.split_whitespace());
        let mut stream = git.input(commits.join("\n") + "\n").stream()?;
        let (mut files, mut line): (Vec<(_, Vec<Hunk>)>, _) = (Vec::new(), Vec::new());
        while let Some(&first) = stream.fill_buf()?.first() {
            if !matches!(first, b'i' | b'@') {
                stream.skip_until(b'\n')?;
                continue;
            }
            line.clear();
            stream.read_until(b'\n', &mut line)?;
            let line = text::decode(&line);
            if let Some((old, new)) = line.strip_prefix("index ").and_then(|it| it.split_once(".."))
            {
                files.push(((blob_prefix(old), blob_prefix(new)), Vec::new()));
            } else if let Some((_, hunks)) = files.last_mut() {
                hunks.extend(parse(&line));
            }
        }
        stream.finish()?;
        // A file that git takes for binary has none.
        Ok(Self(files.into_iter().filter(|(_, hunks)| !hunks.is_empty()).collect()))
    }

    /// The hunks between two blobs, in the order of the file, if they have been read.
    pub(super) fn between(&self, old: BlobPrefix, new: BlobPrefix) -> Option<&[Hunk]> {
        if old == new { Some(&[]) } else { self.0.get(&(old, new)).map(Vec::as_slice) }
    }
}

/// Reads `@@ -4,2 +3,0 @@`. A side with no lines names the line before the place.
fn parse(header: &str) -> Option<Hunk> {
    let lines = |side: &str| {
        let (start, count) = side.split_once(',').unwrap_or((side, "1"));
        let (start, count): (usize, usize) = (start.parse().ok()?, count.parse().ok()?);
        Some(if count == 0 { start + 1..start + 1 } else { start..start + count })
    };
    let (old, rest) = header.strip_prefix("@@ -")?.split_once(" +")?;
    Some(Hunk { old: lines(old)?, new: lines(rest.split(' ').next()?)? })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_side_with_no_lines_stands_in_their_place() {
        assert_eq!(parse("@@ -4,2 +3,0 @@ fn a() +1"), Some(Hunk { old: 4..6, new: 4..4 }));
        assert_eq!(parse("@@ -0,0 +1 @@\n"), Some(Hunk { old: 1..1, new: 1..2 }));
    }
}

//! Where the lines of a file come from, as `git blame` says.

use std::ops::Range;

use aihook_core::{ObjectId, RepoPath};
use bstr::ByteSlice;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

/// Where each line of a file comes from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origins {
    pub sources: Vec<Origin>,
    /// In the order of the file, without gaps.
    hunks: Vec<Hunk>,
}

/// A commit, and the file's path in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// None for lines that are not committed.
    pub commit: Option<ObjectId>,
    pub path: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Hunk {
    source: usize,
    first_line: usize,
    count: usize,
}

/// Lines that follow each other, both in a blame and in some version of the file.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    /// The index of the first in the blame.
    pub at: usize,
    /// Their numbers in that version.
    pub lines: Range<usize>,
}

impl Origins {
    /// A file that one commit wrote.
    pub(crate) fn whole(commit: &ObjectId, path: &[u8], count: usize) -> Self {
        Self::part(commit, path, 1..count + 1)
    }

    /// Some lines of a file, as one commit has them.
    pub(crate) fn part(commit: &ObjectId, path: &[u8], lines: Range<usize>) -> Self {
        let sources = vec![Origin { commit: Some(commit.clone()), path: path.to_vec() }];
        Self {
            sources,
            hunks: vec![Hunk { source: 0, first_line: lines.start, count: lines.len() }],
        }
    }

    /// A file whose lines have these sources and these numbers there.
    pub(crate) fn of_places<'a>(places: impl IntoIterator<Item = (&'a Origin, usize)>) -> Self {
        let mut pieces: Vec<(&Origin, Piece)> = Vec::new();
        for (at, (origin, line)) in places.into_iter().enumerate() {
            match pieces.last_mut() {
                Some((last, piece)) if std::ptr::eq(*last, origin) && piece.lines.end == line => {
                    piece.lines.end += 1;
                }
                _ => pieces.push((origin, Piece { at, lines: line..line + 1 })),
            }
        }
        Self::of_pieces(pieces)
    }

    /// A file that consists of these pieces, each with its source. They may come in any order.
    pub(super) fn of_pieces<'a>(pieces: impl IntoIterator<Item = (&'a Origin, Piece)>) -> Self {
        let (mut sources, mut numbers, mut hunks) = (Vec::new(), HashMap::default(), Vec::new());
        for (origin, Piece { at, lines }) in pieces {
            let source = *numbers.entry(origin).or_insert_with(|| {
                sources.push(origin.clone());
                sources.len() - 1
            });
            hunks.push((at, Hunk { source, first_line: lines.start, count: lines.len() }));
        }
        hunks.sort_by_key(|(at, _)| *at);
        let mut origins = Self { sources, hunks: Vec::new() };
        hunks.into_iter().for_each(|(_, hunk)| origins.push(hunk));
        origins
    }

    fn push(&mut self, hunk: Hunk) {
        match self.hunks.last_mut() {
            Some(last)
                if (last.source, last.first_line + last.count)
                    == (hunk.source, hunk.first_line) =>
            {
                last.count += hunk.count;
            }
            _ => self.hunks.push(hunk),
        }
    }

    /// Each line in turn: its source, and its number there.
    pub(crate) fn places(&self) -> impl Iterator<Item = (&Origin, usize)> {
        self.runs().flat_map(|(source, run)| run.map(move |line| (source, line)))
    }

    /// Each run of lines in turn: its source, and the lines' numbers there.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (&Origin, Range<usize>)> {
        self.hunks.iter().filter_map(|hunk| {
            Some((self.sources.get(hunk.source)?, hunk.first_line..hunk.first_line + hunk.count))
        })
    }

    /// Git gives the older lines to whichever commit it stopped at, which did not write them.
    pub(super) fn forget(&mut self, is_hidden: impl Fn(&str) -> bool) {
        let commits = self.sources.iter_mut().filter_map(|source| source.commit.as_mut());
        commits.filter(|commit| is_hidden(commit)).for_each(|it| *it = ObjectId::default());
    }

    pub(crate) fn commits(&self) -> impl Iterator<Item = &ObjectId> {
        self.sources.iter().filter_map(|source| source.commit.as_ref())
    }
}

/// Reads `--incremental` output: `COMMIT OLD NEW COUNT`, some headers, and last the file's name.
pub(super) fn parse(output: &[u8]) -> Option<Origins> {
    let (mut sources, mut hunks) = (Vec::new(), Vec::new());
    let mut numbers: HashMap<Origin, usize> = HashMap::default();
    let mut lines = output.split_str("\n");
    while let Some(line) = lines.next().filter(|line| !line.is_empty()) {
        let [commit, old, new, count] = line.to_str().ok()?.split(' ').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let source = Origin {
            commit: Some(ObjectId::from_hex(commit)?).filter(|commit| !commit.is_null()),
            path: RepoPath::from_quoted(lines.find_map(|line| line.strip_prefix(b"filename "))?)
                .to_vec(),
        };
        let source = *numbers.entry(source).or_insert_with_key(|source| {
            sources.push(source.clone());
            sources.len() - 1
        });
        let hunk = Hunk { source, first_line: old.parse().ok()?, count: count.parse().ok()? };
        hunks.push((new.parse::<usize>().ok()?, hunk));
    }
    hunks.sort_by_key(|(line, _)| *line);
    Some(Origins { sources, hunks: hunks.into_iter().map(|(_, hunk)| hunk).collect() })
}

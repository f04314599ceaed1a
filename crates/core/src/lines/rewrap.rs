//! Pairs lines that a formatter has split, joined or wrapped anew.

use std::ops::Range;

use foldhash::HashMap;

use super::key::{Joined, LineKey, LineKind};
use super::pairing::{Lines, Pairing, Place, Stretch};

/// The most lines that are thought to make one statement or one paragraph.
const MOST_PIECES: usize = 48;

/// So many lines of each side are tried as the start of a group, as each costs dozens of hashes.
const MOST_STARTS: usize = 20_000;

impl Pairing<'_> {
    /// Pairs groups of open lines that are the same once they are joined. `accepts` is given the
    /// start of the old group, the start of the new one, and whether either has a distinctive line.
    pub fn pair_rewrapped(&mut self, mut accepts: impl FnMut(Place, Place, bool) -> bool) {
        let new_starts = starts(&self.new);
        let mut old_groups: HashMap<u64, Vec<(Place, usize)>> = HashMap::default();
        for start in if new_starts.is_empty() { Vec::new() } else { starts(&self.old) } {
            for (joined, end) in groups(&self.old[start.text], start.line) {
                old_groups.entry(joined.id()).or_default().push((start, end));
            }
        }
        for new in new_starts.into_iter().filter(|_| !old_groups.is_empty()) {
            let mut candidates = groups(&self.new[new.text], new.line).flat_map(|(joined, end)| {
                let same = old_groups.get(&joined.id()).into_iter().flatten().take(MOST_PIECES);
                same.map(move |(old, old_end)| (*old, old.line..*old_end, new.line..end))
            });
            let found = candidates.find(|(old, old_lines, new_lines)| {
                let sides = [(&self.old[old.text], old_lines), (&self.new[new.text], new_lines)];
                let is_distinctive = sides.iter().any(|(text, lines)| {
                    text.keys[(*lines).clone()].iter().any(|key| key.is_distinctive())
                });
                // Where the first lines end alike, they are a group by themselves.
                let [old_first, new_first] =
                    sides.map(|(text, lines)| text.keys[lines.start].length());
                let [was_comment, is_comment] =
                    sides.map(|(text, lines)| text.keys[lines.start].kind() == LineKind::Comment);
                (old_first != new_first || (old_lines.len() == 1 && was_comment == is_comment))
                    && old_lines.clone().all(|line| is_free(&self.old[old.text], line))
                    && sides.iter().any(|(text, lines)| is_spread(text, lines))
                    && accepts(*old, new, is_distinctive)
            });
            drop(candidates);
            if let Some((old, old_lines, new_lines)) = found {
                self.pair_group((old, old_lines), (new, new_lines));
            }
        }
    }

    /// Pairs each new line with the old one in which it starts.
    fn pair_group(&mut self, old: (Place, Range<usize>), new: (Place, Range<usize>)) {
        let length = |key: LineKey| key.length().unwrap_or_default();
        let (old_keys, new_keys) = (self.old[old.0.text].keys, self.new[new.0.text].keys);
        let (mut source, mut source_end, mut offset) = (old.0, length(old_keys[old.0.line]), 0);
        for line in new.1 {
            while source_end <= offset && source.line + 1 < old.1.end {
                source = source.plus(1);
                source_end += length(old_keys[source.line]);
            }
            offset += length(new_keys[line]);
            if self.new[new.0.text].open[line] {
                self.pair(Stretch { old: source, new: Place { line, ..new.0 }, length: 1 });
            }
        }
        self.old[old.0.text].open[old.1].fill(false);
    }
}

/// The open lines with more than brackets in them.
fn starts(texts: &[Lines<'_>]) -> Vec<Place> {
    let all = texts.iter().enumerate().flat_map(|(text, lines)| {
        let open = lines.open_lines().filter(|line| lines.keys[*line].length() > Some(0));
        open.map(move |line| Place { text, line })
    });
    all.take(MOST_STARTS).collect()
}

/// A lone bracket inside a group may have been paired by chance already.
fn is_free(text: &Lines<'_>, line: usize) -> bool {
    text.open[line] || text.keys[line].length() == Some(0)
}

/// Each group that starts at a line, with the index of the line after it.
fn groups<'a>(text: &'a Lines<'_>, start: usize) -> impl Iterator<Item = (Joined, usize)> + 'a {
    let lines = (start..text.keys.len()).take(MOST_PIECES).take_while(|line| is_free(text, *line));
    let joined = lines.scan(Joined::default(), |joined, line| {
        *joined = joined.and(text.keys[line])?;
        Some((*joined, line + 1))
    });
    joined.filter(|(_, end)| text.keys[end - 1].length() > Some(0))
}

/// Whether a group has several lines, or a bracket on a line of its own beside it. Two single lines
/// that differ in their brackets differ in substance.
fn is_spread(text: &Lines<'_>, lines: &Range<usize>) -> bool {
    let is_bracket = |line: usize| {
        let key = text.keys.get(line).filter(|key| key.length() == Some(0));
        key.is_some_and(|key| *key != LineKey::of(b"") && text.open[line])
    };
    lines.len() > 1 || is_bracket(lines.end) || lines.start.checked_sub(1).is_some_and(is_bracket)
}

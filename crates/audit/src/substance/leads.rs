//! Where to look for the author of each line of a changed file.

use aihook_core::lines::{FileDiff, LineOrigin, Place, chosen_ranges};
use bstr::ByteSlice;
use foldhash::{HashMap, HashSet};

/// Where the author of one line is found. Lines are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lead {
    /// In this change.
    New,
    /// In this change, as the author of the line with this index.
    Beside(usize),
    /// Before this change, which only formatted or moved it.
    Carried(Place),
    /// Before this change. Git's diff can still show it as added, as it may cut hunks otherwise.
    Unchanged(Place),
}

/// The lead of each line of `content`, which is the new side of the file with index `file`.
pub(super) fn of(file: usize, diff: &FileDiff, content: &[u8]) -> Vec<Lead> {
    let lead = |origin: &LineOrigin| match *origin {
        LineOrigin::New => Lead::New,
        LineOrigin::Carried(place) => Lead::Carried(place),
        LineOrigin::Unchanged(line) => Lead::Unchanged(Place { text: file, line }),
    };
    let mut leads = Vec::from_iter(diff.origins.iter().map(lead));
    join_wordless(&mut leads, diff, content);
    join_equal_neighbours(&mut leads, diff);
    leads
}

/// A new closing bracket goes with the line that opens it. Any other new line without a word goes
/// with the line above, unless new code follows it.
fn join_wordless(leads: &mut [Lead], diff: &FileDiff, content: &[u8]) {
    let wordless = chosen_ranges(leads.len(), |line| diff.is_new(line) && !diff.new[line].counts());
    let openers = openers(content, wordless.iter().cloned().flatten().collect());
    for run in wordless {
        for line in run.clone() {
            let partner = match openers.get(&line).copied() {
                Some(opener) => opener,
                None if diff.is_new(run.end) => continue,
                None => line.checked_sub(1).unwrap_or(run.end),
            };
            if let Some(&(Lead::Carried(place) | Lead::Unchanged(place))) = leads.get(partner) {
                leads[line] = Lead::Carried(place);
            }
        }
    }
}

/// Of two equal lines, git's diff may call the other one new. So the old lines next to new ones go
/// with those if they have a new twin, as far as the first line that is one of a kind.
fn join_equal_neighbours(leads: &mut [Lead], diff: &FileDiff) {
    let added = chosen_ranges(leads.len(), |line| diff.is_new(line));
    let twins: HashSet<_> = added.iter().cloned().flatten().map(|line| diff.new[line]).collect();
    let mut join = |lines: &mut dyn Iterator<Item = usize>, neighbour: usize| {
        for line in lines {
            let has_twin = twins.contains(&diff.new[line]);
            let is_old = matches!(diff.origins[line], LineOrigin::Unchanged(_));
            if !is_old || (diff.new[line].is_distinctive() && !has_twin) {
                break;
            }
            if has_twin && matches!(leads[line], Lead::Unchanged(_)) {
                leads[line] = match leads[neighbour] {
                    Lead::Carried(place) => Lead::Unchanged(place),
                    _ => Lead::Beside(neighbour),
                };
            }
        }
    };
    for run in added {
        join(&mut (run.end..diff.new.len()), run.end - 1);
        join(&mut (0..run.start).rev(), run.start);
    }
}

/// For those of the `wanted` lines that start with a closing bracket, the line that opened it.
///
/// It reads backwards from each, and only as far as it must.
fn openers(content: &[u8], mut wanted: Vec<usize>) -> HashMap<usize, usize> {
    let lines = Vec::from_iter(content.lines().take(wanted.last().map_or(0, |last| last + 1)));
    let is_closer = |line: &&[u8]| matches!(line.trim_ascii_start(), [b')' | b']' | b'}', ..]);
    wanted.retain(|index| lines.get(*index).is_some_and(is_closer));
    // The brackets that wait for their opener, each with its line if that is wanted.
    let (mut waiting, mut openers) = (Vec::new(), HashMap::default());
    let mut next = wanted.last().copied();
    while let Some(index) = next {
        for byte in lines[index].iter().rev() {
            match byte {
                b')' | b']' | b'}' => waiting.push(None),
                b'(' | b'[' | b'{' => openers.extend(waiting.pop().flatten().map(|it| (it, index))),
                _ => {}
            }
        }
        if let (Some(_), Some(first)) = (wanted.pop_if(|it| *it == index), waiting.last_mut()) {
            *first = Some(index);
        }
        // Where no wanted bracket waits, the lines up to the next one make no difference.
        let unwanted = waiting.iter().take_while(|line| line.is_none()).count();
        waiting.drain(..unwanted);
        next = if waiting.is_empty() { wanted.last().copied() } else { index.checked_sub(1) };
    }
    openers
}

#[cfg(test)]
mod tests {
    use aihook_core::lines::{Versions, compare};

    use super::*;

    /// For each line, the index of the old line that it goes with, `N` if it is new, or `b`.
    fn leads(old: &str, new: &str) -> String {
        let versions = Versions::of_contents(old.as_bytes(), new.as_bytes()).unwrap();
        let letter = |lead: Lead| match lead {
            Lead::New => "N".to_owned(),
            Lead::Beside(_) => "b".to_owned(),
            Lead::Carried(place) | Lead::Unchanged(place) => place.line.to_string(),
        };
        of(0, &compare(vec![versions])[0], new.as_bytes()).into_iter().map(letter).collect()
    }

    #[test]
    fn a_bracket_goes_with_its_opener_and_a_blank_with_the_code_around_it() {
        assert_eq!(leads("pay(one, two)\nend\n", "pay(\n  one,\n  two,\n)\n\nend\n"), "000001");
        assert_eq!(leads("pay(one)\n", "if (due) {\n  pay(one)\n}\n"), "N0N");
        assert_eq!(leads("pay(one)\n", "pay(one)\n\nship(two)\n"), "0NN");
    }

    #[test]
    fn a_line_that_git_could_call_new_goes_with_the_new_ones() {
        let leads = leads("pay(one)\nend\n", "pay(one)\nend\nship(two)\nend\n");
        assert!(["0bNN", "0NNb"].contains(&leads.as_str()), "{leads}");
    }
}

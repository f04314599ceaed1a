//! Tells the lines that a change really adds from those that it only formats or moves.

use std::hash::Hash;
use std::ops::Range;

use bstr::ByteSlice;
use foldhash::HashSet;
use gix_imara_diff::{Algorithm, Diff, InternedInput};

use super::imports::{self, Side};
use super::key::{LineKey, LineKind, as_text};
use super::pairing::{Lines, Pairing, Place, Stretch};

/// One file before and after a change.
#[derive(Clone, Debug, Default)]
pub struct Versions {
    old: Vec<LineKey>,
    new: Vec<LineKey>,
    /// The lines that differ, on the old side and on the new.
    hunks: Vec<Hunk>,
    /// Lines whose keys differ for another encoding or a sorted import, by their indexes on both sides.
    restyled: Vec<(usize, usize)>,
}

type Hunk = (Range<usize>, Range<usize>);

/// Where a line of the new version comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineOrigin {
    /// It is the old version's line with this index, untouched.
    Unchanged(usize),
    /// Git's diff shows it as added, but it is this old line, formatted or moved. The text is the
    /// index of the file among those that were compared.
    Carried(Place),
    /// Its substance is new.
    New,
}

/// What a change does to the substance of one file.
#[derive(Clone, Debug, Default)]
pub struct FileDiff {
    /// The lines before.
    pub old: Vec<LineKey>,
    /// The lines after.
    pub new: Vec<LineKey>,
    /// For each new line, where it comes from.
    pub origins: Vec<LineOrigin>,
    /// For each old line, whether its substance is gone from all the files that were compared.
    pub removed: Vec<bool>,
    /// The old lines of the hunks that add no line that counts.
    pub deletions: Vec<Range<usize>>,
}

impl Versions {
    /// Two contents, cut into hunks as git's diff cuts them; none if either is binary or too large.
    pub fn of_contents(old: &[u8], new: &[u8]) -> Option<Self> {
        Self::reusing_keys(old, None, new)
    }

    /// The same, for a caller that may have the keys of `old` from the change before.
    pub fn reusing_keys(old: &[u8], old_keys: Option<Vec<LineKey>>, new: &[u8]) -> Option<Self> {
        let (old, new) = (as_text(old)?, as_text(new)?);
        let [old_lines, new_lines] =
            [&old, &new].map(|it| Vec::from_iter(it.lines_with_terminator()));
        let hunks = hunks(&old_lines, &new_lines, |diff, input| diff.postprocess_lines(input));
        let mut versions = Self { hunks, ..Self::default() };
        let old_keys = old_keys.filter(|keys| keys.len() == old_lines.len());
        versions.old =
            old_keys.unwrap_or_else(|| old_lines.iter().map(|line| LineKey::of(line)).collect());
        let mut next = (0, 0);
        for (removed, added) in &versions.hunks {
            versions.new.extend(&versions.old[next.0..removed.start]);
            versions.new.extend(new_lines[added.clone()].iter().map(|line| LineKey::of(line)));
            next = (removed.end, added.end);
            if removed.len() == added.len() {
                let pairs = removed.clone().zip(added.clone());
                let pairs =
                    pairs.filter(|(old, new)| is_transcoded(old_lines[*old], new_lines[*new]));
                versions.restyled.extend(pairs);
            }
            if !removed.is_empty() && !added.is_empty() {
                let old = Side { lines: &old_lines, keys: &versions.old, hunk: removed.clone() };
                let new = Side { lines: &new_lines, keys: &versions.new, hunk: added.clone() };
                versions.restyled.extend(imports::sorted(&old, &new));
            }
        }
        versions.new.extend(&versions.old[next.0..]);
        Some(versions)
    }

    /// Two versions whose text is no longer known.
    pub fn of_keys(old: Vec<LineKey>, new: Vec<LineKey>) -> Self {
        let hunks = hunks(&old, &new, |diff, input| diff.postprocess_no_heuristic(input));
        Self { old, new, hunks, restyled: Vec::new() }
    }
}

fn hunks<T: Copy + Eq + Hash + Default>(
    old: &[T],
    new: &[T],
    tidy: impl FnOnce(&mut Diff, &InternedInput<T>),
) -> Vec<Hunk> {
    if old.is_empty() || new.is_empty() {
        return vec![(0..old.len(), 0..new.len())];
    }
    let mut input = InternedInput::default();
    input.update_before(old.iter().copied());
    input.update_after(new.iter().copied());
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    tidy(&mut diff, &input);
    let range = |lines: Range<u32>| lines.start as usize..lines.end as usize;
    diff.hunks().map(|hunk| (range(hunk.before), range(hunk.after))).collect()
}

/// Whether one line is UTF-8, the other is not, and they agree in all that needs no table to compare.
fn is_transcoded(old: &[u8], new: &[u8]) -> bool {
    let start = |line: &[u8]| line.iter().position(|byte| !byte.is_ascii());
    let (Some(old_start), Some(new_start)) = (start(old), start(new)) else { return false };
    if old.is_utf8() == new.is_utf8() || old[..old_start] != new[..new_start] {
        return false;
    }
    // The second byte of a character in GBK or Shift_JIS can look like ASCII.
    let (unicode, other) = if old.is_utf8() { (old, new) } else { (new, old) };
    let mut other = other.iter();
    unicode.iter().filter(|byte| byte.is_ascii_graphic()).all(|byte| other.any(|it| it == byte))
}

/// Compares the files of one change. A line can move from one of them to another.
pub fn compare(files: Vec<Versions>) -> Vec<FileDiff> {
    let mut diffs: Vec<FileDiff> = Vec::new();
    let mut added: Vec<Vec<bool>> = Vec::new();
    let mut all_hunks = Vec::new();
    for (file, Versions { old, new, hunks, restyled }) in files.into_iter().enumerate() {
        let mut diff =
            FileDiff { removed: vec![false; old.len()], old, new, ..FileDiff::default() };
        let mut is_added = vec![false; diff.new.len()];
        let mut next = 0;
        for (old, new) in &hunks {
            diff.origins.extend((next..old.start).map(LineOrigin::Unchanged));
            diff.origins.extend(new.clone().map(|_| LineOrigin::New));
            diff.removed[old.clone()].fill(true);
            is_added[new.clone()].fill(true);
            next = old.end;
        }
        diff.origins.extend((next..diff.old.len()).map(LineOrigin::Unchanged));
        for (old, new) in restyled {
            (diff.removed[old], is_added[new]) = (false, false);
            diff.origins[new] = LineOrigin::Carried(Place { text: file, line: old });
        }
        for hunk in hunks.iter().filter(|(old, new)| !old.is_empty() && !new.is_empty()) {
            carry_in_hunk(file, &mut diff, &mut is_added, hunk);
        }
        diffs.push(diff);
        added.push(is_added);
        all_hunks.push(hunks);
    }
    if diffs.iter().any(|diff| diff.removed.contains(&true)) {
        carry_moved(&mut diffs, &mut added);
    }
    for ((diff, hunks), is_added) in diffs.iter_mut().zip(all_hunks).zip(added) {
        for (old, mut new) in hunks {
            if !old.is_empty() && !new.any(|line| is_added[line] && diff.new[line].counts()) {
                diff.deletions.push(old);
            }
        }
    }
    diffs
}

/// Within one hunk, even a common line is the one that stood there before.
fn carry_in_hunk(file: usize, diff: &mut FileDiff, is_added: &mut [bool], (old, new): &Hunk) {
    let (old_keys, new_keys) = (&diff.old[old.clone()], &diff.new[new.clone()]);
    let mut pairing = Pairing {
        old: vec![Lines { keys: old_keys, open: &mut diff.removed[old.clone()] }],
        new: vec![Lines { keys: new_keys, open: &mut is_added[new.clone()] }],
        pairs: Vec::new(),
    };
    let at = |line| Place { text: 0, line };
    let end = (old_keys.len()..old_keys.len(), new_keys.len()..new_keys.len());
    let (mut same, mut next) = (Vec::new(), (0, 0));
    for (old, new) in hunks(old_keys, new_keys, |_, _| ()).into_iter().chain([end]) {
        same.push(Stretch { old: at(next.0), new: at(next.1), length: old.start - next.0 });
        next = (old.end, new.end);
    }
    // Brackets wait, as the lines that were wrapped anew around them have the better claim.
    pairing
        .pair_stretches(&same, |pairing, _, part| pairing.keys(part).iter().any(|it| it.counts()));
    pairing.pair_rewrapped(|_, _, _| true);
    pairing.pair_stretches(&same, |_, _, _| true);
    for pair in pairing.pairs {
        for (from, to) in pair.old_lines().zip(pair.new_lines()) {
            let from = Place { text: file, line: old.start + from };
            diff.origins[new.start + to] = LineOrigin::Carried(from);
        }
    }
}

/// Elsewhere, it takes a distinctive line to show that lines have moved.
fn carry_moved(diffs: &mut [FileDiff], added: &mut [Vec<bool>]) {
    let mut pairing = Pairing::default();
    for (FileDiff { old, new, removed, .. }, is_added) in diffs.iter_mut().zip(added) {
        pairing.old.push(Lines { keys: old, open: removed });
        pairing.new.push(Lines { keys: new, open: is_added });
    }
    let stretches = pairing.stretches();
    pairing.pair_stretches(&stretches, |pairing, _, part| {
        pairing.keys(part).iter().any(|key| key.is_distinctive())
    });
    pairing.pair_rewrapped(|_, _, is_distinctive| is_distinctive);
    let moves: HashSet<_> = pairing.pairs.iter().map(|it| (it.old.text, it.new.text)).collect();
    let has_new_substance = |file: &Lines<'_>| {
        file.keys.iter().zip(file.open.iter()).any(|(key, is_new)| *is_new && key.is_distinctive())
    };
    let rewritten = Vec::from_iter(pairing.new.iter().map(has_new_substance));
    // Formatters sort imports, and a file with nothing new in it has only been rearranged.
    pairing.pair_singly(|key, old, new| {
        (old.text == new.text || moves.contains(&(old.text, new.text)))
            && (key.kind() == LineKind::Import || (key.counts() && !rewritten[new.text]))
    });
    for pair in pairing.pairs {
        for step in 0..pair.length {
            diffs[pair.new.text].origins[pair.new.line + step] =
                LineOrigin::Carried(pair.old.plus(step));
        }
    }
}

impl FileDiff {
    /// Whether the line with this index has new substance.
    pub fn is_new(&self, line: usize) -> bool {
        self.origins.get(line) == Some(&LineOrigin::New)
    }

    /// How many lines that count have new substance.
    pub fn added_lines(&self) -> usize {
        (0..self.new.len()).filter(|line| self.is_new(*line) && self.new[*line].counts()).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each file, one letter for each line: unchanged, carried or new.
    fn origins(files: &[(&[u8], &[u8])]) -> Vec<String> {
        let files = files.iter().map(|(old, new)| Versions::of_contents(old, new).unwrap());
        let letter = |origin: &LineOrigin| match origin {
            LineOrigin::Unchanged(_) => '=',
            LineOrigin::Carried(_) => 'c',
            LineOrigin::New => 'N',
        };
        compare(files.collect())
            .iter()
            .map(|diff| diff.origins.iter().map(letter).collect())
            .collect()
    }

    fn in_one_file(old: &str, new: &str) -> String {
        origins(&[(old.as_bytes(), new.as_bytes())]).concat()
    }

    #[test]
    fn formatting_adds_nothing() {
        assert_eq!(
            in_one_file("pay('a')\nreturn\n", "if (due) {\n  pay(\"a\");\n  return;\n}\n"),
            "NccN"
        );
        assert_eq!(in_one_file("pay(one, two)\nend\n", "pay(\n  one,\n  two,\n)\nend\n"), "cccN=");
        assert_eq!(in_one_file("the quick\nbrown fox\n", "the quick brown\nfox\n"), "cc");
        assert_eq!(in_one_file("if (due) {\n", "if (due)\n{\n"), "cN");
        assert_eq!(in_one_file("import b\nx()\nimport a\n", "import a\nimport b\nx()\n"), "c==");
    }

    #[test]
    fn sorting_the_names_of_an_import_adds_nothing() {
        for (old, new, origins) in [
            ("use std::{io::Write, fmt::Debug};\n", "use std::{fmt::Debug, io::Write};\n", "c"),
            ("from shop import tax, cart\n", "from shop import (\n  cart,\n  tax,\n)\n", "cccc"),
            ("import {b, a} from 'x'\n", "import { a, b } from \"x\";\n", "c"),
            ("use a::{\n  d, c,\n  b,\n};\n", "use a::{\n  b, c, d,\n};\n", "=c="),
            ("from shop import tax, cart\n", "from shop import cart, fee, tax\n", "N"),
            ("import a as b, c\n", "import b as a, c\n", "N"),
            ("pay(tax, cart)\n", "pay(cart, tax)\n", "N"),
        ] {
            assert_eq!(in_one_file(old, new), origins, "{new}");
        }
    }

    #[test]
    fn a_changed_word_or_bracket_is_new() {
        assert_eq!(in_one_file("pay(one, two)\n", "pay(\n  one,\n  three,\n)\n"), "NNNN");
        assert_eq!(in_one_file("(net + tax) * 2\n", "net + tax * 2\n"), "N");
    }

    #[test]
    fn moved_code_takes_its_common_lines_along_and_a_copy_is_new() {
        let code = b"func pay() {\n\tcharge(card)\n\treturn nil\n}\n";
        assert_eq!(origins(&[(code, b""), (b"", &code.repeat(2))]), ["", "ccccNNNN"]);
        assert_eq!(origins(&[(b"return nil\n", b""), (b"", b"mine()\nreturn nil\n")]), ["", "NN"]);
    }

    #[test]
    fn another_encoding_adds_nothing() {
        let gbk = b"title = '\xCE\xC4\xB5\xB5'\nother = '\xCE\xC4'\n";
        assert_eq!(origins(&[(gbk, "title = '文档'\nthird = '文'\n".as_bytes())]), ["cN"]);
    }

    #[test]
    fn only_a_hunk_that_adds_nothing_is_a_deletion() {
        let versions = Versions::of_contents(b"one\nkept\ntwo\n", b"kept\nthree\n").unwrap();
        let diff = compare(vec![versions]).remove(0);
        assert_eq!((diff.deletions.first(), diff.deletions.len()), (Some(&(0..1)), 1));
        assert_eq!(diff.removed, [true, false, true]);
    }
}

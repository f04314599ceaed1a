//! The substance of a line, as eight bytes.
//!
//! White space, line ends, the style of quotes and numbers, semicolons, trailing commas and needless
//! parentheses are left out. What remains is hashed in two parts: the brackets, commas and comment
//! marks, which a formatter adds and drops when it wraps a line, and all the rest. The hashes of the rest can be
//! joined, so lines that were wrapped anew are recognised without their text.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use bstr::ByteSlice;

use super::{IS_WORD_BYTE, common_words, is_word_byte, optional};
use crate::bytes::{byte_table, length_of_run};
use crate::text;

/// The lines of a larger file are neither recorded nor compared.
pub const LARGEST_FILE: usize = 8 << 20;

const HASH_BITS: u32 = 42;
const LENGTH_BITS: u32 = 12;
const PUNCTUATION_BITS: u32 = 7;
const KIND_SHIFT: u32 = HASH_BITS + LENGTH_BITS + PUNCTUATION_BITS;
const LONGEST: u64 = (1 << LENGTH_BITS) - 1;
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

/// How much a line says of its author, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum LineKind {
    /// It has no word: a blank line, or a lone brace. It counts nowhere.
    Blank,
    /// Any code has it, such as `return nil`.
    Common,
    /// It names a module, which anybody who uses that module would write alike.
    Import,
    /// It is a comment, which may be a header that every file has.
    Comment,
    /// It is unlikely to be written twice by chance.
    Distinctive,
}

/// The substance of a line. Keys are stored, so the way to make one cannot change.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct LineKey(u64);

/// The substance of some lines that follow each other, without their brackets and commas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Joined {
    hash: u64,
    pub length: u64,
}

impl LineKey {
    /// Stands before a file's first line and after its last.
    pub const EDGE: Self = Self((1 << HASH_BITS) - 1);

    /// The key of one line.
    pub fn of(line: &[u8]) -> Self {
        let decoded;
        let mut line = line;
        if !line.is_ascii() {
            decoded = text::decode(text::strip_bom(line));
            line = decoded.as_bytes();
        }
        let (mut rest, mut punctuation) = (Joined::default(), 0_u64);
        let mut add_punctuation = |byte: u8, at: u64| {
            punctuation = (punctuation ^ u64::from(byte) ^ (at << 8)).wrapping_mul(BASE);
        };
        let (mut next, mut has_comma, mut has_word) = (0, false, false);
        let mut optional_ends = Vec::new();
        // Each line of a comment that is wrapped anew gets its mark again.
        let text = line.trim_ascii_start();
        let mark = match text {
            [b'/', b'/', b'/' | b'!', ..] => 3,
            [b'/', b'/', ..] => 2,
            [b'#', b' ', ..] => 1,
            _ => 0,
        };
        text[..mark].iter().for_each(|byte| add_punctuation(*byte, 0));
        next += line.len() - text.len() + mark;
        while next < line.len() {
            let (at, byte) = (next, line[next]);
            next += 1;
            if byte <= b' ' {
                continue;
            }
            if is_word_byte(byte) {
                if has_comma {
                    add_punctuation(b',', rest.length);
                }
                (next, has_word, has_comma) = (rest.push_word(line, at), true, false);
                continue;
            }
            match byte {
                b';' => continue,
                b'\\' if matches!(line.get(next), None | Some(b'\'' | b'"' | b'\r' | b'\n')) => {
                    continue;
                }
                b',' => {
                    has_comma = true;
                    continue;
                }
                b')' | b'"' | b'\'' if optional_ends.last() == Some(&at) => {
                    optional_ends.pop();
                    continue;
                }
                b'(' | b'"' | b'\'' => {
                    if let Some(end) = optional::end_of_pair(line, at) {
                        optional_ends.push(end);
                        continue;
                    }
                }
                _ => {}
            }
            // A comma before a closing bracket or a comment is a trailing one.
            if has_comma && !matches!(byte, b')' | b']' | b'}' | b'/' | b'#') {
                add_punctuation(b',', rest.length);
            }
            has_comma = false;
            match byte {
                b'(' | b')' | b'[' | b']' | b'{' | b'}' => add_punctuation(byte, rest.length),
                b'\'' | b'`' => rest.push(b'"'),
                _ => rest.push(byte),
            }
        }
        let kind = if has_word { kind_of(line) } else { LineKind::Blank };
        Self(
            rest.hash & ((1 << HASH_BITS) - 1)
                | rest.length.min(LONGEST) << HASH_BITS
                | punctuation >> (64 - PUNCTUATION_BITS) << (HASH_BITS + LENGTH_BITS)
                | (kind as u64) << KIND_SHIFT,
        )
    }

    /// The key that is stored as `bytes`.
    pub fn from_bytes(bytes: [u8; 8]) -> Self {
        Self(u64::from_be_bytes(bytes))
    }

    /// Keys as they are stored: sixteen hexadecimal digits for each.
    pub fn to_hex(keys: &[Self]) -> String {
        const_hex::encode(Vec::from_iter(keys.iter().map(|key| key.0.to_be_bytes())).as_flattened())
    }

    /// The keys that were stored as `digits`.
    pub fn from_hex(digits: &str) -> Result<Vec<Self>, const_hex::FromHexError> {
        let mut bytes = vec![[0; 8]; digits.len() / 16];
        const_hex::decode_to_slice(digits, bytes.as_flattened_mut())?;
        Ok(bytes.into_iter().map(Self::from_bytes).collect())
    }

    /// How much the line says of its author.
    pub fn kind(self) -> LineKind {
        match self.0 >> KIND_SHIFT {
            0 => LineKind::Blank,
            1 => LineKind::Common,
            2 => LineKind::Import,
            3 => LineKind::Comment,
            _ => LineKind::Distinctive,
        }
    }

    /// Whether the line counts in `Ai-Lines`.
    pub fn counts(self) -> bool {
        self.kind() != LineKind::Blank
    }

    /// Whether the line alone shows whose it is.
    pub fn is_distinctive(self) -> bool {
        self.kind() >= LineKind::Comment
    }

    /// The substance without the kind, which may be judged otherwise in a later release.
    pub(super) fn substance(self) -> u64 {
        self.0 & ((1 << KIND_SHIFT) - 1)
    }

    /// The length without brackets and commas; none if the line is too long to be joined to others.
    pub(super) fn length(self) -> Option<u64> {
        Some(self.0 >> HASH_BITS & LONGEST).filter(|length| *length < LONGEST)
    }
}

impl PartialEq for LineKey {
    fn eq(&self, other: &Self) -> bool {
        self.substance() == other.substance()
    }
}

impl Hash for LineKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.substance());
    }
}

impl Joined {
    /// Adds the word that starts at `at`, and returns its end. A number goes in in lower case.
    fn push_word(&mut self, line: &[u8], mut at: usize) -> usize {
        if line[at].is_ascii_digit() {
            while at < line.len() && is_word_byte(line[at]) {
                self.push(line[at].to_ascii_lowercase());
                at += 1;
            }
        }
        while at < line.len() && is_word_byte(line[at]) {
            self.push(line[at]);
            at += 1;
        }
        at
    }

    fn push(&mut self, byte: u8) {
        self.hash = self.hash.wrapping_mul(BASE).wrapping_add(u64::from(byte));
        self.length += 1;
    }

    /// These lines and one more.
    pub fn and(self, line: LineKey) -> Option<Self> {
        let length = line.length()?;
        let hash = self.hash.wrapping_mul(BASE.wrapping_pow(length as u32)).wrapping_add(line.0);
        Some(Self { hash: hash & ((1 << HASH_BITS) - 1), length: self.length + length })
    }

    pub fn id(self) -> u64 {
        self.hash | self.length << HASH_BITS
    }
}

fn kind_of(line: &[u8]) -> LineKind {
    let line = line.trim_ascii_start();
    let is_comment = matches!(
        line,
        [b'/', b'/' | b'*', ..]
            | [b'*' | b'#' | b';', b' ', ..]
            | [b';', b';', ..]
            | [b'-', b'-', b' ', ..]
            | [b'<', b'!', b'-', b'-', ..]
    );
    let mut name = name_from(line, 0);
    // Go's `require.Equal(…)` starts with the same word as Ruby's `require "json"`.
    if matches!(line[..name.start], [] | [b'#'])
        && matches!(line.get(name.end), Some(b' ' | b'<' | b'"'))
        && common_words::starts_import(&line[name.clone()])
    {
        return LineKind::Import;
    }
    while !name.is_empty() {
        if !common_words::is_common(&line[name.clone()]) {
            return if is_comment { LineKind::Comment } else { LineKind::Distinctive };
        }
        name = name_from(line, name.end);
    }
    LineKind::Common
}

/// The next run of letters, digits and underscores; empty if there is none.
fn name_from(line: &[u8], mut start: usize) -> Range<usize> {
    static IS_IN_NAME: [bool; 256] =
        byte_table!(|byte| IS_WORD_BYTE[byte as usize] || byte == b'_');
    while start < line.len() && !IS_IN_NAME[usize::from(line[start])] {
        start += 1;
    }
    start..start + length_of_run(&line[start..], &IS_IN_NAME)
}

/// The key of each line of a file; none if it is binary or too large.
pub fn keys_of(content: &[u8]) -> Option<Vec<LineKey>> {
    Some(as_text(content)?.lines().map(LineKey::of).collect())
}

/// A file's content with git's line ends: UTF-16 is decoded, and any other encoding stays.
pub(super) fn as_text(content: &[u8]) -> Option<std::borrow::Cow<'_, [u8]>> {
    if content.len() > LARGEST_FILE {
        return None;
    }
    if content.starts_with(b"\xFF\xFE") || content.starts_with(b"\xFE\xFF") {
        return Some(text::decode_file(content).into_owned().into_bytes().into());
    }
    // Git looks only this far for a NUL.
    if content[..content.len().min(8000)].contains(&0) { None } else { Some(content.into()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(line: &str) -> LineKey {
        LineKey::of(line.as_bytes())
    }

    #[test]
    fn what_a_formatter_changes_is_no_substance() {
        for (one, other) in [
            ("\u{feff}if (a) {\r", "\tif(a){"),
            ("say('it\\'s')", "say(\"it's\");"),
            ("f(a, b,)", "f(a, b),"),
            ("items.map(item => item.price)", "items.map((item) => item.price);"),
            ("total, // so far", "total // so far"),
            ("if (due and not paid): # late", "if due and not paid: # late"),
            ("return (sum(items))", "return sum(items)"),
            ("z = a&&b || c%2", "z = (a && b) || (c % 2);"),
            ("x = a * b % c", "x = (a * b) % c"),
            ("class Cart():", "class Cart:"),
            ("f(new shop.Cart)", "f(new shop.Cart())"),
            ("q = {'a': 0XFF, 'b': 1E5}", "q = { a: 0xff, b: 1e5 };"),
        ] {
            assert_eq!(key(one), key(other), "{one}");
        }
        assert_eq!(LineKey::of(b"caf\xE9"), key("café"));
        for (one, other) in [
            ("(a + b) * c", "a + b * c"),
            ("a - (b - c)", "a - b - c"),
            ("a && (b || c)", "a && b || c"),
            ("!(a == b)", "!a == b"),
            ("(a | b) == c", "a | b == c"),
            ("(await load()).json", "await load().json"),
            ("f((a, b))", "f(a, b)"),
            ("f(a, b)", "f(ab)"),
            ("run()", "run"),
            ("x = y", "x = 'y'"),
            ("if x == 'y':", "if x == y:"),
            ("total_A = 1", "total_a = 1"),
        ] {
            assert_ne!(key(one), key(other), "{one}");
        }
    }

    #[test]
    fn lines_that_any_code_has_prove_nothing() {
        for (kind, lines) in [
            (LineKind::Blank, &["", "  });", "*/"][..]),
            (
                LineKind::Common,
                &["if err != nil {", "return nil, err", "else:", "Ok(())", "i += 1"],
            ),
            (LineKind::Import, &["import os", "use std::fs;", "#include <stdio.h>"]),
            (LineKind::Comment, &["// Copyright the authors", "# use the cache"]),
            (LineKind::Distinctive, &["total = sum(prices)", "文档", "require.Len(t, orders, 2)"]),
        ] {
            lines.iter().for_each(|line| assert_eq!(key(line).kind(), kind, "{line}"));
        }
    }

    #[test]
    fn joined_lines_are_the_line_that_was_wrapped() {
        let joined = |lines: &[&str]| {
            lines.iter().try_fold(Joined::default(), |joined, line| joined.and(key(line)))
        };
        assert_eq!(joined(&["x = (", "  f(one,", "two),", ")"]), joined(&["x = f(one, two)"]));
        assert_eq!(joined(&["# one two", "# three"]), joined(&["# one", "# two three"]));
        assert_eq!(joined(&["x = one + \\", "  two"]), joined(&["x = one + two"]));
        assert_ne!(key("// pay(one)"), key("pay(one)"));
        assert_ne!(joined(&["one", "two"]), joined(&["two", "one"]));
    }

    #[test]
    fn any_line_has_a_key_that_its_indentation_does_not_change() {
        let pieces = [
            "(", ")", "'", "\"", "\\", "{", ",", ":", "=", ">", "!", "#", "/", " ", "if", "new",
            "a", "1", "é",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let line =
                String::from_iter((0..random.usize(..12)).filter_map(|_| random.choice(pieces)));
            assert_eq!(key(&line), key(&format!("\t {line}")), "{line}");
        }
    }

    #[test]
    fn stored_keys_stay_the_same() {
        assert_eq!(LineKey::to_hex(&[key("total = sum(prices, 'net');")]), "8840528971ac9c7f");
    }
}

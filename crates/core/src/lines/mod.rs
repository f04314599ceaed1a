//! Lines of code: what their substance is, where they came from, and who wrote each.
//!
//! A line belongs to whoever last changed its substance. [`LineKey`] is that substance, [`compare`]
//! tells the lines that a change really adds from those that it only formats or moves, and a
//! [`Record`] keeps the [`LineAttribution`] of one commit.

mod attribution;
mod common_words;
mod compare;
mod count;
mod imports;
mod key;
mod optional;
mod pairing;
mod record;
mod rewrap;
mod uncounted;

use std::ops::Range;

pub use self::attribution::{LineAttribution, LineAuthor, LineRange, LineSource};
pub use self::compare::{FileDiff, LineOrigin, Versions, compare};
pub use self::count::LineCount;
pub use self::key::{LARGEST_FILE, LineKey, LineKind, keys_of};
pub use self::pairing::{Lines, Pairing, Place, Stretch};
pub use self::record::{Correction, RECORDS_REF, Record};
pub use self::uncounted::{UNCOUNTED_ATTRIBUTES, Uncounted};

static IS_WORD_BYTE: [bool; 256] =
    crate::bytes::byte_table!(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());

/// Whether a byte is part of a word or a number, in any script.
#[inline]
pub fn is_word_byte(byte: u8) -> bool {
    IS_WORD_BYTE[usize::from(byte)]
}

/// Whether a line says anything of its author. A blank line or a lone brace does not.
pub fn counts(line: &[u8]) -> bool {
    crate::text::strip_bom(line).iter().copied().any(is_word_byte)
}

/// The ranges that the chosen ones among `count` lines make.
pub fn chosen_ranges(count: usize, is_chosen: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for line in (0..count).filter(|line| is_chosen(*line)) {
        match ranges.last_mut() {
            Some(last) if last.end == line => last.end += 1,
            _ => ranges.push(line..line + 1),
        }
    }
    ranges
}

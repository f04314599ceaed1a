//! Splitting text into words and looking them up, with every table built at compile time.

use std::borrow::Cow;

use crate::bytes::{byte_table, length_of_run};

static LOWER_CASE: [u8; 256] = byte_table!(|byte| byte.to_ascii_lowercase());

/// How many bytes a letter or a digit has that starts with this one. It is zero for anything else.
static LETTER_WIDTH: [u8; 256] = byte_table!(|byte| match byte {
    0xC3..=0xDF => 2,
    _ => byte.is_ascii_alphanumeric() as u8,
});

static IS_ASCII_LETTER: [bool; 256] = byte_table!(|byte| byte.is_ascii_alphanumeric());

/// The FNV-1a hash of a text, ignoring ASCII letter case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hash(pub(crate) u64);

impl Hash {
    pub(crate) const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    #[inline(always)]
    pub(crate) const fn byte(self, byte: u8) -> Self {
        Self((self.0 ^ LOWER_CASE[byte as usize] as u64).wrapping_mul(0x0100_0000_01b3))
    }

    #[inline]
    pub(crate) const fn text(self, text: &str) -> Self {
        self.bytes(text.as_bytes())
    }

    const fn bytes(mut self, bytes: &[u8]) -> Self {
        let mut at = 0;
        while at < bytes.len() {
            self = self.byte(bytes[at]);
            at += 1;
        }
        self
    }

    /// A position in a table of `size` entries, which is a power of two.
    #[inline]
    pub(crate) const fn slot(self, size: usize) -> usize {
        (self.0 ^ (self.0 >> 32)) as usize & (size - 1)
    }
}

/// Makes a [`WordSet`] of the words in some strings, which have white space between them.
macro_rules! word_set {
    ($($list:expr),+ $(,)?) => {{
        use $crate::words::WordSet;
        const LISTS: &[&str] = &[$($list),+];
        const TABLE: ([u32; WordSet::size_for(LISTS)], u64) = WordSet::fill(LISTS);
        WordSet { slots: &TABLE.0, outlines: TABLE.1 }
    }};
}
pub(crate) use word_set;

/// A fixed set of words, kept as hashes. [`word_set!`] makes one.
pub(crate) struct WordSet {
    /// A hash stands in its own slot or in the next that was free. Zero is a free one.
    pub(crate) slots: &'static [u32],
    /// The [`outline`] of each word. Most other words have none of these, and need no hash.
    pub(crate) outlines: u64,
}

/// One bit that stands for the length of a word and the letters at its ends, in any case.
#[inline(always)]
const fn outline(word: &[u8]) -> u64 {
    let ([first, .., last] | [first @ last]) = word else { return 0 };
    1 << (((*first | 0x20) as usize * 5 + (*last | 0x20) as usize + word.len() * 9) % 64)
}

const fn split_first_word(list: &[u8]) -> Option<(&[u8], &[u8])> {
    let (list, mut end) = (list.trim_ascii_start(), 0);
    while end < list.len() && !list[end].is_ascii_whitespace() {
        end += 1;
    }
    if end == 0 { None } else { Some(list.split_at(end)) }
}

impl WordSet {
    /// Whether `word` is in the set, in any ASCII letter case.
    pub(crate) fn has(&self, word: impl AsRef<[u8]>) -> bool {
        self.has_bytes(word.as_ref())
    }

    fn has_bytes(&self, word: &[u8]) -> bool {
        self.outlines & outline(word) != 0
            && self.slots[Self::find(self.slots, Hash::EMPTY.bytes(word))] != 0
    }

    /// Whether any word of `text` is in the set.
    pub(crate) fn occurs_in(&self, text: &str) -> bool {
        words(text).any(|word| self.has(word.text))
    }

    /// How many slots leave at least half of them free. A fuller set would be slow.
    pub(crate) const fn size_for(mut lists: &[&str]) -> usize {
        let mut count = 0_usize;
        while let [list, others @ ..] = lists {
            let mut rest = list.as_bytes();
            while let Some((_, after)) = split_first_word(rest) {
                (count, rest) = (count + 1, after);
            }
            lists = others;
        }
        (count * 2).next_power_of_two()
    }

    /// The slots and the outlines of the words in `lists`.
    pub(crate) const fn fill<const SIZE: usize>(mut lists: &[&str]) -> ([u32; SIZE], u64) {
        let (mut slots, mut outlines) = ([0; SIZE], 0);
        while let [list, others @ ..] = lists {
            let mut rest = list.as_bytes();
            while let Some((word, after)) = split_first_word(rest) {
                let hash = Hash::EMPTY.bytes(word);
                slots[Self::find(&slots, hash)] = Self::mark(hash);
                (outlines, rest) = (outlines | outline(word), after);
            }
            lists = others;
        }
        (slots, outlines)
    }

    const fn mark(hash: Hash) -> u32 {
        (hash.0 >> 24) as u32 | 1
    }

    /// The slot that has `hash`, or where it would go.
    const fn find(slots: &[u32], hash: Hash) -> usize {
        let mut slot = hash.slot(slots.len());
        while slots[slot] != 0 && slots[slot] != Self::mark(hash) {
            slot = (slot + 1) & (slots.len() - 1);
        }
        slot
    }
}

/// A run of letters and digits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'a> {
    pub(crate) text: &'a str,
    /// The byte offset in the text that was split.
    pub(crate) start: usize,
}

impl Word<'_> {
    pub(crate) fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub(crate) fn is(&self, other: &str) -> bool {
        self.text.len() == other.len() && starts_alike(self.text.as_bytes(), other.as_bytes())
    }

    pub(crate) fn is_capitalised(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }

    /// `4`, `v2`, `1M` or `20251101`.
    pub(crate) fn is_version(&self) -> bool {
        self.text.trim_start_matches(['v', 'V']).starts_with(|c: char| c.is_ascii_digit())
    }
}

/// The words of a text.
///
/// Accented Latin, Greek and Cyrillic letters belong to a word. Emoji and the scripts that are
/// written without spaces separate words.
pub(crate) fn words(text: &str) -> Words<'_> {
    Words { text, at: 0 }
}

/// The words of `text` after one of them.
pub(crate) fn words_after<'a>(text: &'a str, word: Word<'_>) -> Words<'a> {
    Words { text, at: word.end() }
}

/// The [`words`] that start with one of some ASCII letters, which are the bytes that `others` does not mark.
///
/// This is several times quicker than to filter all words, as it does not stop at the others.
pub(crate) fn words_with_initials<'a>(
    text: &'a str,
    others: &'static [bool; 256],
) -> impl Iterator<Item = Word<'a>> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        loop {
            at += length_of_run(&bytes[at..], others);
            let is_letter = |back: usize, width: u8| {
                at >= back && LETTER_WIDTH[usize::from(bytes[at - back])] >= width
            };
            // The letter before may be one of two bytes.
            if at == bytes.len() || !(is_letter(1, 1) || is_letter(2, 2)) {
                let word = Words { text, at }.next()?;
                at = word.end();
                return Some(word);
            }
            at += 1;
        }
    })
}

/// The iterator behind [`words`].
#[derive(Clone)]
pub(crate) struct Words<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    fn next(&mut self) -> Option<Word<'a>> {
        let (bytes, mut start) = (self.text.as_bytes(), self.at);
        while LETTER_WIDTH[usize::from(*bytes.get(start)?)] == 0 {
            start += 1;
        }
        let mut end = start + length_of_run(&bytes[start..], &IS_ASCII_LETTER);
        while end < bytes.len() && LETTER_WIDTH[usize::from(bytes[end])] == 2 {
            end += 2 + length_of_run(&bytes[end + 2..], &IS_ASCII_LETTER);
        }
        self.at = end;
        Some(Word { text: &self.text[start..end], start })
    }
}

/// The bytes as text, with `?` for each byte that is not UTF-8, so that byte offsets stay valid.
pub(crate) fn decode_keeping_offsets(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    Cow::Owned(text)
}

/// Whether two names are the same but for letter case and punctuation.
pub(crate) fn same_name(one: &str, other: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
    }
    letters(one).eq(letters(other))
}

/// `text` without `prefix`, compared in any ASCII letter case.
pub(crate) fn strip_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    if starts_alike(text.as_bytes(), prefix.as_bytes()) {
        Some(&text[prefix.len()..])
    } else {
        None
    }
}

/// `text` without the first of `prefixes`, which are in lower case, that it has in any case.
pub(crate) fn strip_any_prefix<'a>(text: &'a str, prefixes: &[&str]) -> Option<&'a str> {
    let first = LOWER_CASE[usize::from(*text.as_bytes().first()?)];
    prefixes.iter().find_map(|prefix| match prefix.as_bytes() {
        [own, ..] if *own == first => strip_prefix(text, prefix),
        _ => None,
    })
}

/// `text` without `suffix`, compared in any ASCII letter case.
pub(crate) fn strip_suffix<'a>(text: &'a str, suffix: &str) -> Option<&'a str> {
    let end = text.len().checked_sub(suffix.len())?;
    starts_alike(&text.as_bytes()[end..], suffix.as_bytes()).then(|| &text[..end])
}

/// Whether `text` starts with `prefix` in any ASCII letter case. They mostly differ in their first byte.
#[inline(always)]
fn starts_alike(text: &[u8], prefix: &[u8]) -> bool {
    if text.len() < prefix.len() {
        return false;
    }
    let mut at = 0;
    while at < prefix.len() && LOWER_CASE[text[at] as usize] == LOWER_CASE[prefix[at] as usize] {
        at += 1;
    }
    at == prefix.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accents_belong_to_words_and_emoji_separate_them() {
        let found: Vec<_> = words("💘Crush, Claudé 使用GPT-5").map(|word| word.text).collect();
        assert_eq!(found, ["Crush", "Claudé", "GPT", "5"]);
    }

    #[test]
    fn the_words_with_an_initial_are_among_all_words() {
        static OTHERS: [bool; 256] = byte_table!(|byte| !matches!(byte, b'a' | b'C'));
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = ["a", "C", "b", "4", " ", "-", "é", "使", "\u{a0}", "💘"];
        for length in (0..12).cycle().take(3000) {
            let text: String = (0..length).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let place = |word: Word<'_>| word.start..word.end();
            let expected = words(&text).filter(|word| word.text.starts_with(['a', 'C'])).map(place);
            assert!(words_with_initials(&text, &OTHERS).map(place).eq(expected), "{text}");
        }
    }

    #[test]
    fn a_set_holds_whole_words_in_any_case() {
        const SET: WordSet = word_set!("alpha beta\n   gamma");
        assert!(SET.has("Alpha") && SET.has("GAMMA"));
        assert!(!SET.has("alp") && !SET.has("") && !SET.has("alpha beta"));
    }

    #[test]
    fn unreadable_bytes_keep_their_width() {
        assert_eq!(decode_keeping_offsets(b"caf\xe9 \xf0\x9f x"), "caf? ?? x");
    }
}

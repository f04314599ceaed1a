//! Text helpers that decode files as people save them, and make untrusted text safe to show.

use std::borrow::Cow;

/// The UTF-8 byte order mark.
pub const BOM: &[u8] = b"\xEF\xBB\xBF";

/// `bytes` without a leading byte order mark.
pub fn strip_bom(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(BOM).unwrap_or(bytes)
}

/// Reads UTF-8, taking any byte that is not UTF-8 as Latin-1, as git does.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    Cow::Owned(text)
}

/// Reads a whole text file: like [`decode`], but a byte order mark is dropped and may name UTF-16,
/// and lines that all end in a lone CR get LF instead.
pub fn decode_file(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode_by_bom(bytes);
    if text.contains('\n') || !text.contains('\r') { text } else { text.replace('\r', "\n").into() }
}

fn decode_by_bom(bytes: &[u8]) -> Cow<'_, str> {
    let (rest, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xFF, 0xFE, rest @ ..] => (rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => (rest, u16::from_be_bytes),
        _ => return decode(strip_bom(bytes)),
    };
    let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
    Cow::Owned(String::from_utf16_lossy(&units))
}

/// Whether a character could move the cursor, break a line or reorder what a reader sees.
pub fn is_disruptive(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// One line that is safe to show on a terminal: tabs become spaces, other controls `�`.
pub fn printable(text: impl AsRef<[u8]>) -> String {
    let make_safe = |c| match c {
        '\t' => ' ',
        c if is_disruptive(c) => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    decode(text.as_ref()).chars().map(make_safe).collect()
}

/// `text` with each run of white space and control characters made one space, so that it is safe in
/// a trailer.
pub fn one_line(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return text.to_owned();
    }
    let words = text.split(|c: char| c.is_whitespace() || is_disruptive(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// At most `limit` characters of `text`, the last being `…` where it was cut.
pub fn shorten(text: &str, limit: usize) -> String {
    if text.chars().nth(limit).is_none() {
        return text.to_owned();
    }
    text.chars().take(limit.saturating_sub(1)).chain(['…']).collect()
}

/// `word` as one argument of a command that is shown for pasting into a POSIX shell.
///
/// Bytes that a terminal or a CI log would not show faithfully are written as a `printf`
/// substitution.
pub fn shell_word(word: impl AsRef<[u8]>) -> String {
    let word = word.as_ref();
    if let Ok(text) = std::str::from_utf8(word)
        && !text.contains(is_disruptive)
        && !text.contains("##[")
    {
        return shell_quote(text);
    }
    let end = word.iter().rposition(|&byte| byte != b'\n').map_or(0, |last| last + 1);
    let mut format = String::new();
    for &byte in &word[..end] {
        let is_option = byte == b'-' && format.is_empty();
        if (byte.is_ascii_alphanumeric() || b" _-./:@+,".contains(&byte)) && !is_option {
            format.push(char::from(byte));
        } else if byte == b'%' {
            format.push_str("%%");
        } else {
            format.push_str(&format!("\\{byte:03o}"));
        }
    }
    // A command substitution drops final line feeds. `IFS` starts as a space, a tab and one of them.
    format!("\"$(printf '{format}'){}\"", "${IFS#??}".repeat(word.len() - end))
}

/// `word` as one argument of a POSIX shell. For a command that is shown, see [`shell_word`].
pub fn shell_quote(word: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "_-./:@+,".contains(c);
    if !word.is_empty() && word.chars().all(plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// Reads `true`, `false`, `yes` or `no`, in any letter case.
pub fn parse_bool(value: &str) -> Option<bool> {
    let is = |word: &str| value.trim().eq_ignore_ascii_case(word);
    match (is("true") || is("yes"), is("false") || is("no")) {
        (false, false) => None,
        (yes, _) => Some(yes),
    }
}

/// The candidate whose spelling is closest to `word`.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = shorten(word, 64).to_lowercase();
    let likeness = |candidate: &&str| strsim::jaro_winkler(&word, candidate);
    candidates.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// A count with its noun, such as `1 commit` or `2 commits`.
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first characters of an object id, for people to read.
pub fn short_hash(hash: &str) -> &str {
    hash.get(..10).unwrap_or(hash)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decodes_what_editors_save() {
        assert_eq!(decode(b"caf\xE9 \xC3\xA9"), "café é");
        assert_eq!(decode_file(b"\xEF\xBB\xBFa"), "a");
        assert_eq!(decode_file(b"\xFF\xFEa\0\xE9\0"), "aé");
        assert_eq!(decode_file(b"\xFE\xFF\0a"), "a");
    }

    #[test]
    fn untrusted_text_is_escaped() {
        assert_eq!(printable("a\x1b[2J\tb\u{202E}"), "a�[2J b�");
        assert_eq!(one_line(" a\r\nSigned-off-by: b\u{2028}c\0"), "a Signed-off-by: b c");
        assert_eq!(shell_quote("it's $(x)"), r"'it'\''s $(x)'");
        assert_eq!(shell_quote(""), "''");
    }

    #[cfg(unix)]
    #[test]
    fn a_shown_word_is_printable_and_reaches_the_command_whole() {
        let singles = (1..=255).flat_map(|byte| [vec![byte], vec![byte, b'\t', byte, b'7', byte]]);
        let others = ["", "\n\n", "-a\tb", "##[error]", "é\u{202E}", "it's $(x) `y` !z"];
        let words: Vec<Vec<u8>> = singles.chain(others.map(Vec::from)).collect();
        let shown = words.iter().map(shell_word).collect::<Vec<_>>().join(" ");
        assert!(printable(&shown) == shown && !shown.contains("##["));
        let script = format!("printf '%s\\0' {shown}");
        let output = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
        assert_eq!(output.stdout, [words.join(&0), vec![0]].concat());
    }
}

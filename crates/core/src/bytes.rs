//! Loops over the bytes of a text, for code that runs on every line of a history.
//!
//! This crate is built for size, so that a chain of iterators, or a pattern of several characters,
//! makes a few calls for each byte. These loops make none.

/// Makes a table with a value for each byte, which is quicker than a chain of tests.
macro_rules! byte_table {
    (|$byte:ident| $value:expr) => {{
        let ($byte, mut at) = (0_u8, 0);
        let mut table = [$value; 256];
        while at < table.len() {
            let $byte = at as u8;
            table[at] = $value;
            at += 1;
        }
        table
    }};
}
pub(crate) use byte_table;

/// How many bytes at the start of `text` are marked in `table`.
pub(crate) fn length_of_run(text: &[u8], table: &[bool; 256]) -> usize {
    let mut length = 0;
    while length < text.len() && table[text[length] as usize] {
        length += 1;
    }
    length
}

/// Where the first of some ASCII characters is.
pub(crate) fn find_any(text: &str, signs: &[u8]) -> Option<usize> {
    let mut is_other = [true; 256];
    for sign in signs {
        is_other[*sign as usize] = false;
    }
    let at = length_of_run(text.as_bytes(), &is_other);
    if at < text.len() { Some(at) } else { None }
}

/// Whether `text` has any of some ASCII characters.
pub(crate) fn has_any(text: &str, signs: &[u8]) -> bool {
    find_any(text, signs).is_some()
}

/// `text` up to the first of some ASCII characters, or all of it.
pub(crate) fn before_any<'a>(text: &'a str, signs: &[u8]) -> &'a str {
    find_any(text, signs).map_or(text, |at| &text[..at])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_is_found_where_the_standard_library_finds_it() {
        for text in ["", "(", "a<b(c", "no sign", "é文💘#", "\u{a3}\u{a8}"] {
            assert_eq!(find_any(text, b"(<#"), text.find(['(', '<', '#']), "{text}");
            assert_eq!(Some(before_any(text, b"(<#")), text.split(['(', '<', '#']).next());
        }
    }
}

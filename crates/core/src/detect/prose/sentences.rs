//! Splits a paragraph into sentences, and a sentence into clauses.

use crate::words::strip_suffix;

/// Each sentence with its offset. A full stop between quotation marks or backticks ends none.
pub(super) fn sentences(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = text[start..].trim_start();
        let offset = text.len() - rest.len();
        start = offset + first_length(rest);
        (!rest.is_empty()).then(|| (offset, &text[offset..start]))
    })
}

fn first_length(text: &str) -> usize {
    const ABBREVIATIONS: [&str; 5] = ["A.I", "e.g", "i.e", " etc", " vs"];
    let mut closer = None;
    for (at, c) in text.char_indices() {
        match (closer, c) {
            (Some(own), _) if own == c => closer = None,
            (None, '"' | '`') => closer = Some(c),
            (None, '“') => closer = Some('”'),
            (None, '.' | '!' | '?') => {
                let is_abbreviation =
                    || ABBREVIATIONS.iter().any(|word| strip_suffix(&text[..at], word).is_some());
                if text[at + 1..].starts_with([' ', ')', '_']) && !is_abbreviation() {
                    return at + 1;
                }
            }
            _ => {}
        }
    }
    text.len()
}

/// The parts of a sentence that could each stand alone, up to its first quotation.
pub(super) fn clauses(sentence: &str) -> impl Iterator<Item = &str> {
    const JOINTS: [&str; 8] =
        ["; ", " but ", ", and ", ", so ", ", though ", " although ", " — ", " - "];
    let mut rest = Some(sentence);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        // `contains` is many times quicker than `find`.
        let present = JOINTS.iter().filter(|joint| text.contains(**joint));
        let joints = present.filter_map(|joint| Some((text.find(joint)?, joint.len())));
        let Some((at, length)) = joints.min() else { return Some(text) };
        if !text[..at].contains(['"', '“']) && text[..at].matches('`').count() % 2 == 0 {
            rest = Some(&text[at + length..]);
        }
        Some(&text[..at])
    })
}

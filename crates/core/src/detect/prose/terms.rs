//! The longer ways to say `AI`.

use std::borrow::Cow;

use crate::words::{WordSet, strip_any_prefix, word_set, words};

/// Each word, and the phrases that are read as it.
const LONG_TERMS: [(&str, &[&str]); 3] = [
    ("AI", &["a.i.", "artificial intelligence", "coding agent", "coding assistant"]),
    ("LLM", &["large language model", "language model"]),
    ("AI-coded", &["vibe coded", "vibe-coded", "vibecoded"]),
];

/// The first word of each phrase above, and the plural of a phrase that is one word.
pub(super) const FIRST_WORDS: WordSet =
    word_set!("a artificial coding large language vibe vibecoded vibecodeds");

/// If `text` starts with a long term, its short form and what follows it.
pub(super) fn split_long_term(text: &str) -> Option<(&'static str, &str)> {
    let (short, rest) = LONG_TERMS
        .iter()
        .find_map(|&(short, long)| Some((short, strip_any_prefix(text, long)?)))?;
    let rest = rest.strip_prefix('s').unwrap_or(rest);
    (!rest.starts_with(char::is_alphanumeric)).then_some((short, rest))
}

/// The sentence with `AI` or `LLM` for each long term, so that no other reader need know them.
pub(super) fn shorten_terms(sentence: &str) -> Cow<'_, str> {
    let (mut short, mut done) = (String::new(), 0);
    for word in words(sentence) {
        if word.start >= done
            && FIRST_WORDS.has(word.text)
            && let Some((term, rest)) = split_long_term(&sentence[word.start..])
        {
            short.extend([&sentence[done..word.start], term]);
            done = sentence.len() - rest.len();
        }
    }
    if done == 0 { sentence.into() } else { (short + &sentence[done..]).into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_long_term_is_shortened_in_any_case_and_in_the_plural() {
        for (short, phrases) in LONG_TERMS {
            for long in phrases.iter().flat_map(|it| [it.to_uppercase(), format!("{it}s")]) {
                assert_eq!(shorten_terms(&format!("by {long} here")), format!("by {short} here"));
            }
        }
    }
}

//! Recognising a model's name by its family, so that new versions need no new row.

use std::ops::Range;

use crate::bytes::has_any;
use crate::words::{Word, WordSet, Words, word_set, words};

/// Families whose name alone means a model.
const DISTINCT_LIST: &str =
    "deepseek codestral devstral magistral mixtral codellama starcoder nemotron";

/// Families that are a model with any version, even one joined to them: `gpt5`, `qwen3`.
const TECHNICAL_LIST: &str = "gpt glm qwen llama grok minimax chatgptv";

/// Families that are also names or words, and could be a handle with a digit joined to them.
const WORDLIKE_LIST: &str =
    "claude opus sonnet haiku fable mythos gemini gemma kimi mistral phi granite";

const DISTINCT: WordSet = word_set!(DISTINCT_LIST);
const TECHNICAL: WordSet = word_set!(TECHNICAL_LIST);
const FAMILIES: WordSet = word_set!(DISTINCT_LIST, TECHNICAL_LIST, WORDLIKE_LIST);

/// Words that make a family name a model without a version: `Claude Opus`, `Gemini Flash`.
const TIERS: WordSet =
    word_set!("opus sonnet haiku fable mythos pro flash ultra large medium small oss");

/// Words that continue a model's name after a space.
const SUFFIXES: WordSet = word_set!(
    "mini nano lite max plus turbo preview exp thinking high xhigh low fast instruct coder codex
     sol spark air",
);

/// Models that people name without a version once the context is clear.
pub(super) const BARE_MODELS: WordSet = word_set!("opus sonnet haiku fable gpt grok llama mistral");

/// The words with which the names of models start.
pub(super) fn families<'a>() -> impl Iterator<Item = &'a str> {
    [DISTINCT_LIST, TECHNICAL_LIST, WORDLIKE_LIST, "o1 o3 o4"]
        .into_iter()
        .flat_map(|list| list.split(' '))
}

/// The position of the first model name in `text`.
pub(super) fn find(text: &str) -> Option<Range<usize>> {
    let mut rest = words(text);
    loop {
        let word = rest.next()?;
        if starts_model(text, word, rest.clone()) {
            return Some(word.start..name_end(text, word.start));
        }
    }
}

/// Whether a model's name starts at the first word of `text`.
pub(super) fn starts_with_model(text: &str) -> bool {
    let mut rest = words(text);
    rest.next().is_some_and(|word| starts_model(text, word, rest))
}

/// The next model of a list, and the text after it. `rest` follows the model before, as
/// `, Sonnet 4.6)` does.
pub(super) fn next_in_list(rest: &str) -> Option<(&str, &str)> {
    let rest = rest.trim_start();
    // A remark on the model before, such as `(1M context)`, may come first.
    let remark = rest.strip_prefix('(').and_then(|remark| remark.split_once(')'));
    let rest = remark.map_or(rest, |(_, after)| after.trim_start());
    let separators = [", and ", ",", ";", "+", "&", "/ ", "and "];
    let item = separators.iter().find_map(|separator| rest.strip_prefix(separator))?.trim_start();
    let first = words(item).next().filter(|word| word.start == 0)?;
    let end = if starts_with_model(item) { name_end(item, 0) } else { first.end() };
    let (model, after) = item.split_at(end);
    let is_whole = !after.starts_with(['-', '_']);
    (starts_with_model(item) || (BARE_MODELS.has(model) && is_whole)).then_some((model, after))
}

/// The first of the models that `text` lists, or all of it if it is no list.
pub(crate) fn first_of_list(text: &str) -> &str {
    if !has_any(text, b" +&") {
        return text;
    }
    let is_separator = |&end: &usize| next_in_list(&text[end..]).is_some();
    let mut ends = text.match_indices([' ', '+', '&']).map(|(at, _)| at);
    ends.find(is_separator).map_or(text, |end| &text[..end])
}

/// Whether a model's name starts at this word of `text`, which `rest` follows.
pub(super) fn starts_model(text: &str, word: Word<'_>, mut rest: Words<'_>) -> bool {
    let digit = word.text.bytes().position(|byte| byte.is_ascii_digit());
    let (family, joined) = word.text.split_at(digit.unwrap_or(word.text.len()));
    let is_reasoner = matches!(word.text, "o1" | "o3" | "o4");
    if !is_reasoner && !FAMILIES.has(family) {
        return false;
    }
    if DISTINCT.has(family) {
        return true;
    }
    let is_technical = TECHNICAL.has(family);
    let next =
        rest.next().filter(|next| matches!(&text[word.end()..next.start], " " | "-" | "_" | "."));
    match next {
        _ if is_reasoner => next.is_some_and(|next| next.is("mini") || next.is("pro")),
        _ if !joined.is_empty() => {
            is_release(joined) && (is_technical || next.is_some_and(|next| next.is_version()))
        }
        Some(next) => is_release(next.text) || TIERS.has(next.text),
        None => false,
    }
}

/// True for `4`, `4o`, `K2` and `v3`, but not for the `42` or `1987` in a user name.
fn is_release(word: &str) -> bool {
    let number = word.strip_prefix(['k', 'K', 'm', 'M', 'r', 'R', 'v', 'V']).unwrap_or(word);
    let digits = number.bytes().take_while(u8::is_ascii_digit).count();
    digits == 1 && number.len() <= 4
}

/// Where the name that starts at `start` ends.
fn name_end(text: &str, start: usize) -> usize {
    let run = |from: usize| {
        let is_inside = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
        let rest = &text[from..];
        let run = rest.split(|c| !is_inside(c)).next().unwrap_or(rest);
        run.trim_end_matches(['-', '_', '.'])
    };
    let mut end = start + run(start).len();
    while text[end..].starts_with(' ') {
        let next = run(end + 1);
        let carries_on = words(next).next().is_some_and(|word| {
            word.is_version() || is_release(word.text) || TIERS.has(next) || SUFFIXES.has(next)
        });
        if !carries_on {
            break;
        }
        end += 1 + next.len();
    }
    end + text[end..].get(..4).filter(|tail| tail.eq_ignore_ascii_case("[1m]")).map_or(0, str::len)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_whole() {
        for (text, model) in [
            ("Claude Opus 4.6 (1M context)", Some("Claude Opus 4.6")),
            ("with claude-opus-4-7[1m].", Some("claude-opus-4-7[1m]")),
            ("GPT 5.3 Codex and more", Some("GPT 5.3 Codex")),
            ("Kimi K2.5", Some("Kimi K2.5")),
            ("qwen3.7-max", Some("qwen3.7-max")),
            ("opus4_6", Some("opus4_6")),
            ("o4-mini", Some("o4-mini")),
            ("Claude Dupont", None),
            ("claude42", None),
            ("kimi_1987", None),
            ("gemma3", None),
            ("the GPT header", None),
        ] {
            assert_eq!(find(text).map(|range| &text[range]), model, "{text}");
        }
    }
}

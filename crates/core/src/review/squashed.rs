//! Checks whether every AI commit in a squash's message declares its review.

use std::ops::Range;

use bstr::ByteSlice;
use foldhash::HashSet;

use crate::agents::Agents;
use crate::detect::{self, Indicator};
use crate::message::{GITHUB_SEPARATOR, Message, split_trailer};
use crate::{keys, text};

/// The indices of the lines that set `Ai-Reviewed` to true or false, whether or not they are
/// trailers.
pub(super) fn answer_lines<'a>(message: &'a Message<'_>) -> impl Iterator<Item = usize> + 'a {
    let answers = message.keyed_lines().filter(|(_, key, value)| {
        key.eq_ignore_ascii_case(keys::AI_REVIEWED)
            && text::parse_bool(&text::decode(value)).is_some()
    });
    answers.map(|(index, ..)| index)
}

/// Whether one of the commits in a squash's message is AI work that says nothing of a review.
pub(super) fn has_undeclared_commit(message: &Message<'_>) -> bool {
    // Below this separator, the forge repeats the co-authors.
    let lines =
        message.lines.split(|line| line.text == GITHUB_SEPARATOR).next().unwrap_or_default();
    let bullets = Vec::from_iter(message.listed_commits().filter(|index| *index < lines.len()));
    let part_of = |index: usize| bullets.partition_point(|&start| start <= index);
    let answered: HashSet<usize> = answer_lines(message).map(part_of).collect();
    let is_undeclared = |indicator: &Indicator| {
        indicator.shows_ai_work()
            && indicator.lines.start < lines.len()
            && !answered.contains(&part_of(indicator.lines.start))
    };
    let indicators = || detect::indicators(message, &Agents::builtin());
    if bullets.len() > 1 {
        return indicators().iter().any(is_undeclared);
    }

    // A rebase writes no bullets, so text between two AI indicators is taken as the start of
    // another commit's message.
    let below = answer_lines(message).last().map_or(lines.len(), |last| last + 1)..lines.len();
    let is_start =
        |index: &usize| lines[index - 1].is_blank() && could_be_subject(lines[*index].text);
    let starts: Vec<usize> = below.filter(is_start).collect();
    let indicators = if starts.is_empty() { Vec::new() } else { indicators() };
    let indicator_lines: HashSet<usize> =
        indicators.iter().flat_map(|indicator| indicator.lines.clone()).collect();
    let has_indicator = |part: Range<usize>| {
        indicators
            .iter()
            .any(|indicator| indicator.shows_ai_work() && part.contains(&indicator.lines.start))
    };
    let start = starts.into_iter().find(|index| !indicator_lines.contains(index));
    start.is_some_and(|start| has_indicator(0..start) && has_indicator(start..lines.len()))
}

/// A trailer or `Fixes #12` cannot be a subject, but `parser: add a test` can.
fn could_be_subject(line: &[u8]) -> bool {
    let is_key = |key: &str| key.contains('-') || key.starts_with(char::is_uppercase);
    let is_reference = |word: &[u8]| word.starts_with(b"#") || word.starts_with(b"http");
    let mut first_words = line.fields_with(char::is_whitespace).take(2).peekable();
    first_words.peek().is_some()
        && !first_words.any(is_reference)
        && !split_trailer(line).is_some_and(|(key, _)| is_key(key))
}

//! Headings, labels and questions that ask about AI use, and the other words of a template.

use super::vocabulary::{
    ADVERBS, AUXILIARIES, CONNECTIVES, DETERMINERS, MADE, PARTS, TASKS, is_ai_term, is_in,
    starts_with,
};
use crate::bytes::{find_any, has_any};
use crate::detect::limit::truncate;
use crate::words::{Word, WordSet, word_set, words};

/// The words of a title about AI that do not yet make it a question about its use.
const IN_TITLES: WordSet = word_set!(
    "generative gen of and or tool tools tooling code content contribution contributions agent
     required optional coding",
);

/// What the text before an answer has asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Question {
    /// `Was AI used?`, `AI disclosure`.
    Use,
    /// `Is this free of AI?`, to which a yes is a denial.
    Absence,
    /// A heading that is only `AI`, which may ask about its use or title a feature.
    Topic,
}

/// If `text` starts by asking about AI use, as `AI disclosure:` and `Did you use AI?` do, the
/// question and what follows it.
pub(super) fn split_question(text: &str) -> Option<(Question, &str)> {
    const OF_USE: WordSet = word_set!(
        "disclosure disclaimer declaration statement usage use used using assistance assisted
         involvement involved generated authored written attribution note notes acknowledgement
         free without",
    );
    let text = truncate(text).trim_start_matches(['|', ' ']);
    let (head, rest) = text.split_at(find_any(text, b":?|").unwrap_or(text.len()));
    let term = words(head).find(is_ai_term)?;
    if !OF_USE.occurs_in(head) || head.contains('"') {
        return None;
    }
    let is_title = !head.ends_with('.')
        && !head.contains('`')
        && words(head.split('(').next().unwrap_or(head))
            .all(|word| is_ai_term(&word) || is_in(&word, &[&OF_USE, &IN_TITLES]));
    let is_question = rest.starts_with('?') && asks_how_it_was_made(head, &term);
    let is_inverted = words(head).any(|word| word.is("free") || word.is("without"));
    let question = if is_inverted { Question::Absence } else { Question::Use };
    (is_title || is_question).then(|| (question, rest.get(1..).unwrap_or_default()))
}

/// A question may also be about the project's rules, or about what the change does to its AI.
fn asks_how_it_was_made(question: &str, term: &Word<'_>) -> bool {
    const ASKING: WordSet = word_set!("was were did is does have has how which what any");
    const OF_CHANGE: WordSet = word_set!("you this these was were");
    const OF_RULES: WordSet = word_set!("disclosed read reviewed understand followed checked");
    const HOLDING: WordSet = word_set!("contain include involve use");
    const OF_MAKING: WordSet = word_set!(
        "you your did used using assistance free without form kind extent rely get receive",
    );
    let Some(first) = words(question).next().filter(|word| ASKING.has(word.text)) else {
        return false;
    };
    let lead = &question[first.end()..term.start];
    let sets = [&OF_MAKING, &HOLDING, &IN_TITLES, &ADVERBS, &AUXILIARIES, &CONNECTIVES];
    let fits = |word: Word<'_>| {
        is_in(&word, &sets) || is_in(&word, &[&DETERMINERS, &MADE, &PARTS, &TASKS])
    };
    // The names of tools may come first, as in `Did you use Copilot or another AI?`.
    let is_about_use = lead.contains(" you use ") || words(lead).all(fits);
    is_about_use
        && OF_CHANGE.occurs_in(question)
        && !OF_RULES.occurs_in(question)
        && (!first.is("does") || HOLDING.occurs_in(lead))
}

pub(super) fn is_about_ai(title: &str) -> bool {
    words(title).any(|word| is_ai_term(&word))
        && words(title).all(|word| is_ai_term(&word) || IN_TITLES.has(word.text))
}

/// Whether a label or a heading only asks for the name: `Tools used`.
pub(super) fn asks_for_name(label: &str) -> bool {
    const LABELS: WordSet = word_set!("tool tools model models used name s and which");
    words(label).all(|word| LABELS.has(word.text))
}

/// Whether the sentence is a condition, or starts as a template's instruction does.
pub(super) fn is_instruction(sentence: &str) -> bool {
    const STARTS: WordSet = word_set!(
        "if unless whether when whenever suppose describe list state specify tell disclose explain
         select check tick choose indicate mention include name e example examples",
    );
    starts_with(sentence, &STARTS)
}

/// Whether the project speaks to its contributors in this sentence.
pub(super) fn is_addressed(sentence: &str) -> bool {
    const WORDS: WordSet = word_set!(
        "you your must accept accepts allow allowed welcome encourage encouraged permitted
         prohibited forbidden contributors",
    );
    WORDS.occurs_in(sentence)
}

/// Whether the text is a template's `Yes / No`, `<tool>` or list of options, with nothing chosen.
pub(in crate::detect) fn is_blank_choice(text: &str) -> bool {
    let mut first = words(text).take(3).filter(|word| !word.is("or"));
    let is_choice = match (first.next(), first.next()) {
        (Some(one), Some(other)) => {
            let is_pair = |yes, no| (one.is(yes) && other.is(no)) || (one.is(no) && other.is(yes));
            (is_pair("yes", "no") || is_pair("true", "false") || is_pair("y", "n"))
                && !text[one.end()..other.start].contains(',')
        }
        _ => false,
    };
    let has_empty_box = text.contains("[ ]") || text.contains('☐');
    is_choice || has_empty_box || text.trim_start().starts_with(['<', '{']) || is_option_list(text)
}

/// `None / Copilot / Claude`, `Tools: ChatGPT, Copilot, other`.
fn is_option_list(text: &str) -> bool {
    let text = truncate(text);
    let list = text.split_once(':').map_or(text, |(_, list)| list);
    let is_only = |option: &str, wanted: &str| {
        let option = option.split('(').next().unwrap_or(option);
        option.trim_matches(|c: char| !c.is_alphabetic()).eq_ignore_ascii_case(wanted)
    };
    let options = || list.split(['/', '|', ',']).filter(|option| option.trim().len() > 1);
    let has = |wanted| options().any(|option| is_only(option, wanted));
    let offers_none = has_any(list, b"/|") && (has("none") || has("no"));
    options().count() >= 3 && (has("other") || (offers_none && !list.contains(',')))
}

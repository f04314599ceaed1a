//! What follows a question about AI use, where `No`, a tool's name or a purpose is enough.

use super::claim_kind::ClaimKind;
use super::denial::{NEGATIONS, is_no};
use super::question::{Question, asks_for_name, is_blank_choice, is_instruction};
use super::sentences::clauses;
use super::tool::{Tool, is_name_like};
use super::vocabulary::{
    ADVERBS, AUXILIARIES, COMPLETIONS, CONNECTIVES, PARTS, TASKS, is_ai_term, skip, split_word,
    starts_with,
};
use crate::Credit;
use crate::agents::Agents;
use crate::words::{WordSet, word_set, words};

const YES: WordSet = word_set!("yes yep yeah true");

/// Whether `text` is a plain yes or a plain no, which a remark may follow.
pub(super) fn yes_or_no(text: &str) -> Option<bool> {
    const NO: WordSet = word_set!("no none nope false never na");
    let (first, rest) = split_word(text)?;
    if first.is("n") && rest.starts_with("/") {
        return Some(false);
    }
    let stands_alone = !rest.trim_start().starts_with(char::is_alphanumeric)
        && (!rest.starts_with('-') || rest.starts_with("- "));
    (stands_alone && (YES.has(first.text) || NO.has(first.text))).then(|| YES.has(first.text))
}

/// Cuts `AI was used for this PR: no` into the label and its value, if that is a yes or a no.
pub(super) fn split_verdict(sentence: &str) -> Option<(&str, &str)> {
    let signs = sentence.match_indices(is_separator);
    let cuts = signs.map(|(at, sign)| (&sentence[..at], sign, &sentence[at + sign.len()..]));
    let (label, _, value) = cuts
        .filter(|&(label, sign, value)| {
            (sign != "-" || label.ends_with(' '))
                && words(label).next().is_some()
                && yes_or_no(value).is_some()
        })
        // The choice may be offered before it is made, as in `(yes/no): no`.
        .min_by_key(|(_, _, value)| is_blank_choice(value))?;
    // In `I used AI, breaking changes: none`, the value has a label of its own.
    let has_own_label = label.rsplit_once([',', ';']).is_some_and(|(_, last)| {
        matches!(words(last).count(), 1 | 2)
            && !last.contains(')')
            && !starts_with(last, &CONNECTIVES)
    });
    (!has_own_label).then(|| (label.trim_matches(['|', ' ']), value))
}

pub(super) fn read_answer(question: Question, text: &str, agents: &Agents) -> Option<ClaimKind> {
    let text = match text.split_once(':') {
        Some((label, value)) if asks_for_name(label) => value,
        _ => text,
    };
    let stated = match (question, yes_or_no(text)) {
        (Question::Absence, Some(true)) => return Some(ClaimKind::NotUsed),
        (Question::Absence, Some(false)) => return Some(ClaimKind::Implied),
        (Question::Absence, None) if starts_with(text, &YES) => return Some(ClaimKind::NotUsed),
        (Question::Absence, None) => return None,
        _ => read_plain_answer(text, agents),
    };
    match (question, stated) {
        (Question::Topic, Some(ClaimKind::Used(_))) => Some(ClaimKind::Implied),
        (Question::Use, None) if is_purpose(text) || tells_of_tool(text, agents) => {
            Some(ClaimKind::Implied)
        }
        (_, stated) => stated,
    }
}

/// A no, a yes, or a tool's name with at most what it was for.
fn read_plain_answer(text: &str, agents: &Agents) -> Option<ClaimKind> {
    let (first, rest) = split_word(text)?;
    if clauses(text).next().is_some_and(|clause| is_no(clause, agents)) {
        return Some(ClaimKind::NotUsed);
    }
    if YES.has(first.text) {
        let named =
            split_word(rest).and_then(|(word, _)| Tool::read_leading(&rest[word.start..], agents));
        return Some(ClaimKind::Used(named.map(|(tool, _)| tool.credit).unwrap_or_default()));
    }
    let (tool, tail) = Tool::read_leading(text, agents)?;
    let name = &text[..text.len() - tail.len()];
    let tail = tail.split([',', ';', '.', '(']).next().unwrap_or(tail);
    let is_subject = AUXILIARIES.occurs_in(tail);
    let is_denied = NEGATIONS.occurs_in(name) || NEGATIONS.occurs_in(tail);
    let is_whole = !is_subject && !is_denied && (!tool.is_model || words(text).count() <= 5);
    (is_whole && tool.credit != Credit::default()).then_some(ClaimKind::Used(tool.credit))
}

/// `Partly`, `Only for the tests`, `Brainstorming and code review`. These have no verb of their
/// own, unlike a remark on something else, such as `For reviewers: start at the end`.
fn is_purpose(text: &str) -> bool {
    const AMOUNTS: WordSet = word_set!(
        "a some little bit lot minimal minor light moderate medium heavy significant substantial
         extensive partial full somewhat slightly",
    );
    const OF_REMARKS: WordSet = word_set!("i we us also please see should can will when if");
    if NEGATIONS.occurs_in(text) || text.contains("e.g.") {
        return false;
    }
    let head = text.split(['(', '—', ':']).next().unwrap_or(text);
    let head = head.split(" - ").next().unwrap_or(head);
    let rest = skip(head, &[&ADVERBS, &AMOUNTS]);
    let lead = &head[..head.len() - rest.len()];
    let Some((first, after)) = split_word(rest) else {
        return words(lead).any(|word| word.text.len() > 3 && !OF_REMARKS.has(word.text));
    };
    if first.is("used") {
        let object = skip(after, &[&ADVERBS]);
        return words(object).next().is_none_or(|it| ["for", "to", "it", "as"].contains(&it.text));
    }
    let is_remark = OF_REMARKS.occurs_in(text)
        || AUXILIARIES.occurs_in(text)
        || text.contains([':', '#'])
        || text.split(", ").skip(1).any(is_instruction);
    let is_activity = first.text.ends_with("ing") && TASKS.has(first.text) && !first.is("fixing");
    let is_help = ["help", "assistance", "research"].iter().any(|word| first.is(word));
    let has_object = TASKS.occurs_in(after) || PARTS.occurs_in(after) || !lead.is_empty();
    !is_remark
        && (is_activity
            || is_help
            || COMPLETIONS.occurs_in(text)
            || (is_ai_term(&first) && !lead.is_empty())
            || (first.is("to") && starts_with(after, &TASKS))
            || (first.is("for") && has_object))
}

/// `The tests came from ChatGPT`, and not a rule about a tool or news of a feature.
fn tells_of_tool(text: &str, agents: &Agents) -> bool {
    const OF_OTHERS: WordSet = word_set!(
        "is are be we us now should may can will please such like example policy guidelines add adds
         fixes support supports remove removes tested disclose describe list mention read
         include includes means counts avoid avoided against instead rather dislike hate refuse",
    );
    if OF_OTHERS.occurs_in(text) || NEGATIONS.occurs_in(text) || text.contains("e.g.") {
        return false;
    }
    let is_own = words(text).any(|word| word.is("i"));
    let names = words(text).filter(|word| is_name_like(word, text, agents)).take(3);
    // A verb in the past ends the name, as in `Copilot filled in a few lines`.
    let read = |start: usize| {
        let rest = text[start..].trim_end_matches('`');
        let verb = words(rest).skip(1).find(|word| word.text.ends_with("ed"));
        Tool::read_leading(&rest[..verb.map_or(rest.len(), |word| word.start)], agents)
    };
    let mut tools = names.filter_map(|word| read(word.start));
    tools.any(|(tool, _)| is_own || tool.credit != Credit::default())
}

/// Whether `c` can stand between a question and its answer.
fn is_separator(c: char) -> bool {
    matches!(c, ':' | '?' | '|' | '=' | '—' | '–' | '→' | '-' | '(')
}

//! Names of tools and models in running text: the findings of low confidence.

use super::limit::truncate;
use super::prefilter::Prefilter;
use super::{model, name};
use crate::Credit;
use crate::agents::{AgentMention, Agents, NameKind};
use crate::words::{WordSet, word_set};

/// These names are also words, but rare enough to count without a capital letter.
const RARE_WORDS: WordSet = word_set!("aider claude gemini qwen replit");

/// A prefilter for the names of these agents and of all models.
pub(super) fn prefilter(agents: &Agents) -> Prefilter {
    let names = agents
        .iter()
        .flat_map(|agent| [agent.id(), agent.name()].into_iter().chain(agent.aliases()));
    let joined: Vec<String> =
        names.flat_map(|name| [name.to_owned(), name.replace(' ', "")]).collect();
    Prefilter::new(joined.iter().map(String::as_str).chain(model::families()))
}

/// Each agent and each model that `text` names as a whole word, once, with its spelling there.
pub(super) fn find<'a>(
    text: &'a str,
    agents: &Agents,
    prefilter: &Prefilter,
) -> Vec<(Credit, &'a str)> {
    const MAX_MENTIONS: usize = 128;
    let mut found: Vec<(Credit, &str)> = Vec::new();
    let mut covered = 0;
    for start in prefilter.starts(text) {
        let is_inside_word =
            text[..start].ends_with(|c: char| c.is_alphanumeric() && c.len_utf8() < 3);
        if start < covered || is_inside_word || found.len() == MAX_MENTIONS {
            continue;
        }
        let Some((credit, spelt)) = name_at(text, start, agents) else { continue };
        covered = start + spelt.len();
        if found.iter().all(|(other, _)| *other != credit) {
            found.push((credit, spelt));
        }
    }
    found
}

fn name_at<'a>(text: &'a str, start: usize, agents: &Agents) -> Option<(Credit, &'a str)> {
    let rest = truncate(&text[start..]);
    if model::starts_with_model(rest) {
        let spelt = &rest[model::find(rest)?];
        return Some((name::credit(None, Some(spelt)), spelt));
    }
    let named = agents.leading_name(rest)?;
    let spelt = &rest[..named.end];
    let is_name = named.name_kind == NameKind::Distinct
        || spelt.starts_with(char::is_uppercase)
        || RARE_WORDS.has(spelt);
    let named = AgentMention { start, end: start + named.end, ..named };
    (is_name && !belongs_to_person(text, &named))
        .then(|| (name::credit(Some(named.agent.id()), None), spelt))
}

/// Whether the name is part of an email address, or is in a trailer that names a person.
fn belongs_to_person(text: &str, named: &AgentMention<'_>) -> bool {
    const LOOKBACK: usize = 100;
    let (before, after) = (&text[..named.start], &text[named.end..]);
    let is_domain =
        before.strip_suffix('@').is_some_and(|user| user.ends_with(char::is_alphanumeric));
    let near = &before.as_bytes()[before.len().saturating_sub(LOOKBACK)..];
    let line = &near[memchr::memrchr(b'\n', near).map_or(0, |end| end + 1)..];
    let ends_key = |at: usize| at >= 3 && line[at - 3..at].eq_ignore_ascii_case(b"-by");
    let is_credit = memchr::memchr_iter(b':', line).any(ends_key);
    is_domain || (named.name_kind != NameKind::Distinct && (is_credit || after.starts_with('@')))
}

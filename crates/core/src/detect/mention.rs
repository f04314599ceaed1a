//! Names of tools and models in running text: the findings of low confidence.

use std::collections::HashSet;

use super::{model, name};
use crate::Credit;
use crate::agents::{Agents, Named, Strength};
use crate::words::WordSet;

/// Names that are words too, but seldom enough to count without a capital letter.
const RARE_WORDS: WordSet = WordSet::new("aider claude gemini qwen replit");

/// Each agent and each model that `text` names as a whole word, once, with its spelling there.
pub(super) fn find<'a>(text: &'a str, agents: &Agents) -> Vec<(Credit, &'a str)> {
    const MOST_MODELS: usize = 32;
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    for named in agents.names_in(text) {
        let spelt = &text[named.start..named.end];
        let is_name = named.strength == Strength::Distinct
            || spelt.starts_with(char::is_uppercase)
            || RARE_WORDS.has(spelt);
        if is_name && !belongs_to_person(text, &named) && seen.insert(named.agent.id()) {
            found.push((name::credit(Some(named.agent.id()), None), spelt));
        }
    }
    let mut rest = text;
    let mut models = HashSet::new();
    while let Some(range) = model::find(rest).filter(|_| models.len() < MOST_MODELS) {
        let spelt = &rest[range.clone()];
        if models.insert(spelt) {
            found.push((name::credit(None, Some(spelt)), spelt));
        }
        rest = &rest[range.end..];
    }
    found
}

/// Whether the name is part of an address, or stands in a line that credits a person.
fn belongs_to_person(text: &str, named: &Named<'_>) -> bool {
    const REACH: usize = 100;
    let (before, after) = (&text[..named.start], &text[named.end..]);
    let is_domain =
        before.strip_suffix('@').is_some_and(|user| user.ends_with(char::is_alphanumeric));
    let near = &before.as_bytes()[before.len().saturating_sub(REACH)..];
    let line = near.rsplit(|&byte| byte == b'\n').next().unwrap_or(near);
    let is_credit = line.windows(4).any(|key_end| key_end.eq_ignore_ascii_case(b"-by:"));
    is_domain || (named.strength != Strength::Distinct && (is_credit || after.starts_with('@')))
}

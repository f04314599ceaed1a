//! Whether the value of a trailer such as `Assisted-by` names an AI.

use super::identity::{self, NameAndEmail};
use super::limit::truncate;
use super::model;
use super::name::{self, MatchKind, SplitName};
use super::vocabulary::{AUTOMATION, GENERATORS, VENDORS, id_of};
use crate::Credit;
use crate::agents::{Agents, NameKind};
use crate::bytes::{before_any, has_any};
use crate::words::{WordSet, strip_suffix, word_set, words};

/// Reads a trailer's value, and gives the agent and the model if it names an AI.
///
/// A known agent or model, a word such as `LLM` and the shape `agent/model` all do. A person,
/// a denial (`none`) and a placeholder (`<agent>/<model>`) do not. The model is given as spelt.
/// An agent that is in no list gets an id made from its name.
pub fn read_value(value: &str, agents: &Agents) -> Option<Credit> {
    let value = truncate(value.trim());
    if is_denial(value) || is_placeholder(value) {
        return None;
    }
    let NameAndEmail { name, email } = NameAndEmail::split(value);
    if !email.is_empty() {
        return identity::read(name, email, agents);
    }
    if strip_suffix(name, " on github").is_some() || words(name).any(|word| word.is("team")) {
        return None;
    }
    let Some(matched) = name::read(name, agents) else {
        // Some agents' names, such as Continue, are too common to look for anywhere but here.
        let listed = agents.find(SplitName::of(name).head);
        let listed = listed.map(|agent| name::credit(Some(agent.id()), None));
        return listed.or_else(|| name::bare_model(name)).or_else(|| unlisted_tool(name));
    };
    let is_person = matched.kind == MatchKind::AgentName(NameKind::Personal)
        && is_followed_by_proper_name(name, agents);
    (!is_person).then_some(matched.credit)
}

/// The AI that each item names in a list such as `codex/gpt-5, cursor/auto`, or `None` for an item
/// that is not an AI. The result is empty if the value is not a list.
pub(crate) fn read_list(value: &str, agents: &Agents) -> Vec<Option<Credit>> {
    if !has_separator(value) {
        return Vec::new();
    }
    // A comma in parentheses separates remarks about one tool, or its models, but not tools.
    let mut outside = value.split(['(', ')']).step_by(2);
    let is_list = outside.any(|text| has_any(text, b",;&") || text.contains(" and "));
    let first = read_value(value, agents);
    let models = first.iter().flat_map(|first| further_models(value, first));
    let models = Vec::from_iter(models.map(Some));
    if !is_list {
        return if models.is_empty() { models } else { [vec![first], models].concat() };
    }
    let items = value.split([',', ';', '&']).flat_map(|item| item.split(" and ")).take(MAX_ITEMS);
    let items = items.filter(|item| !item.trim().is_empty()).map(|item| read_value(item, agents));
    let is_new = |item: &Option<Credit>| {
        item.as_ref().is_none_or(|item| {
            item.agent.is_some() || !models.iter().flatten().any(|model| model.covers(item))
        })
    };
    let items = Vec::from_iter(items.filter(is_new));
    [items, models].concat()
}

/// So many items of a list are read.
const MAX_ITEMS: usize = 16;

fn has_separator(value: &str) -> bool {
    has_any(value, b",;&+") || value.contains(" and ") || value.contains(" / ")
}

/// The models that `value` lists after that of `first`, as in `Claude Code (Opus 4.6, Sonnet 4.6)`.
pub(crate) fn further_models(value: &str, first: &Credit) -> Vec<Credit> {
    let value = truncate(value);
    let around = first.model.as_deref().and_then(|model| value.split_once(model));
    let Some((before, mut rest)) = around else { return Vec::new() };
    // After `codex/gpt-5,` comes another AI, and not another model of the same agent.
    if before.ends_with('/') && !before.ends_with(" /") && !rest.trim_start().starts_with('+') {
        return Vec::new();
    }
    let models = std::iter::from_fn(|| {
        let model;
        (model, rest) = model::next_in_list(rest)?;
        Some(name::credit(first.agent.as_deref(), Some(model)))
    });
    models.take(MAX_ITEMS).collect()
}

/// The AIs that a list names after its first item. A model alone is not another AI where the first
/// item has none: `Claude Code, Opus 4.5` is one tool and its model.
pub(crate) fn further_agents(items: &[Option<Credit>]) -> impl Iterator<Item = &Credit> {
    let has_model = items.first().is_some_and(|first| first.iter().any(|it| it.model.is_some()));
    let further = items.iter().skip(1).flatten();
    further.filter(move |item| item.agent.is_some() || (has_model && item.model.is_some()))
}

/// Whether the value denies AI use: `none`, `no`, `false`, `No AI was used`.
pub(super) fn is_denial(value: &str) -> bool {
    const DENIALS: WordSet =
        word_set!("no none not false never nothing nobody without human 0 na nil null");
    let first = before_any(value, b" ,;(");
    let first = first.trim_matches(|c: char| !c.is_alphanumeric());
    DENIALS.has(first) || first.eq_ignore_ascii_case("n/a") || words(value).next().is_none()
}

/// Whether the value is a template that nobody filled in: `<agent>/<model>`,
/// `AGENT_NAME:MODEL_VERSION`, `{tool}`.
pub(crate) fn is_placeholder(value: &str) -> bool {
    const SLOTS: WordSet =
        word_set!("agent model tool tools name id version your here tool1 tool2 todo tbd");
    words(value).all(|word| SLOTS.has(word.text))
}

/// Whether a given name is followed by a person or an employer, as in `Jules and Mira` or `Devin
/// (Acme)`. It is then a person's name.
fn is_followed_by_proper_name(name: &str, agents: &Agents) -> bool {
    let SplitName { separator, tail, .. } = SplitName::of(name);
    let is_proper = words(tail).next().is_some_and(|w| w.is_capitalised() && !VENDORS.has(w.text));
    let is_model =
        words(tail).any(|word| word.is_version() || name::bare_model(word.text).is_some());
    !matches!(separator, "/" | ":") && is_proper && !is_model && name::read(tail, agents).is_none()
}

/// Recognises `Nimbus Code`, `nimbus-agent` and `nimbus-ai[bot]`. Outside an attribution trailer,
/// these could be user names.
fn unlisted_tool(name: &str) -> Option<Credit> {
    let parts = SplitName::of(name);
    let head = parts.head;
    let is_bot = identity::is_ai_bot(head);
    let is_named = [" Code", "-agent"].iter().any(|end| head.ends_with(end));
    let is_other = AUTOMATION.occurs_in(head) || GENERATORS.occurs_in(head);
    let is_tool = is_bot || (is_named && !is_other);
    if !is_tool {
        return None;
    }
    let id = id_of(head)?;
    Some(name::credit(Some(&id), None))
}

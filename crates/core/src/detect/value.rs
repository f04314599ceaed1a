//! Whether the value of a trailer such as `Assisted-by` names an AI.

use super::identity::{self, Address};
use super::name::{self, Basis, Parts};
use super::vocabulary::{AUTOMATION, GENERATORS, VENDORS, id_of};
use crate::Credit;
use crate::agents::{Agents, Strength};
use crate::words::{WordSet, strip_suffix, words};

/// No name is longer. Reading no further keeps the time linear on any input.
pub(super) const LONGEST: usize = 400;

/// Reads a trailer's value, and gives the agent and the model if it names an AI.
///
/// A known agent or model, a word such as `LLM` and the shape `agent/model` all do. A person,
/// a denial (`none`) and a placeholder (`<agent>/<model>`) do not. The model is given as spelt.
/// An agent that is in no list gets an id made from its name.
pub fn read_value(value: &str, agents: &Agents) -> Option<Credit> {
    let value = clip(value.trim());
    if is_denial(value) || is_placeholder(value) {
        return None;
    }
    let Address { name, email } = Address::split(value);
    if !email.is_empty() {
        return identity::read(name, email, agents);
    }
    if strip_suffix(name, " on github").is_some() || words(name).any(|word| word.is("team")) {
        return None;
    }
    let Some(reading) = name::read(name, agents) else {
        // Some agents' names, such as Continue, are too common to look for anywhere but here.
        let listed = agents.find(Parts::of(name).head);
        let listed = listed.map(|agent| name::credit(Some(agent.id()), None));
        return listed.or_else(|| name::bare_model(name)).or_else(|| unlisted(name));
    };
    let is_person = reading.basis == Basis::Name(Strength::Personal) && has_company(name, agents);
    (!is_person).then_some(reading.credit)
}

/// Whom each item of a list such as `codex/gpt-5, cursor/auto` names; none for an item that is no
/// AI. Empty for a value that is no list.
pub(crate) fn read_list(value: &str, agents: &Agents) -> Vec<Option<Credit>> {
    const MOST_ITEMS: usize = 16;
    // A comma in parentheses parts remarks on one tool.
    let mut outside = value.split(['(', ')']).step_by(2);
    if !outside.any(|text| text.contains([',', ';', '&']) || text.contains(" and ")) {
        return Vec::new();
    }
    let items = value.split([',', ';', '&']).flat_map(|item| item.split(" and ")).take(MOST_ITEMS);
    items.filter(|item| !item.trim().is_empty()).map(|item| read_value(item, agents)).collect()
}

/// The agents that a list names after its first item. A model alone there is not another AI:
/// `Claude Code, Opus 4.5` is one tool and its model.
pub(crate) fn further_agents(items: &[Option<Credit>]) -> impl Iterator<Item = &Credit> {
    items.iter().skip(1).flatten().filter(|item| item.agent.is_some())
}

/// The start of `text`, as far as any name can reach.
pub(super) fn clip(text: &str) -> &str {
    if text.len() <= LONGEST {
        return text;
    }
    let end = (0..=LONGEST).rfind(|&at| text.is_char_boundary(at));
    &text[..end.unwrap_or(0)]
}

/// `none`, `no`, `false`, `No AI was used`.
pub(super) fn is_denial(value: &str) -> bool {
    const DENIALS: WordSet =
        WordSet::new("no none not false never nothing nobody without human 0 na nil null");
    let first = value.split([' ', ',', ';', '(']).next().unwrap_or(value);
    let first = first.trim_matches(|c: char| !c.is_alphanumeric());
    DENIALS.has(first) || first.eq_ignore_ascii_case("n/a") || words(value).next().is_none()
}

/// `<agent>/<model>`, `AGENT_NAME:MODEL_VERSION`, `{tool}`: a template that nobody filled in.
pub(crate) fn is_placeholder(value: &str) -> bool {
    const SLOTS: WordSet =
        WordSet::new("agent model tool tools name id version your here tool1 tool2 todo tbd");
    words(value).all(|word| SLOTS.has(word.text))
}

/// `Jules and Mira`, `Devin (Acme)`: a given name that stands with people or an employer.
fn has_company(name: &str, agents: &Agents) -> bool {
    let Parts { separator, tail, .. } = Parts::of(name);
    let is_proper = words(tail).next().is_some_and(|w| w.is_capitalised() && !VENDORS.has(w.text));
    let is_model =
        words(tail).any(|word| word.is_version() || name::bare_model(word.text).is_some());
    !matches!(separator, "/" | ":") && is_proper && !is_model && name::read(tail, agents).is_none()
}

/// `Nimbus Code`, `nimbus-agent`, `nimbus-ai[bot]`: too like a handle for anywhere but here.
fn unlisted(name: &str) -> Option<Credit> {
    let parts = Parts::of(name);
    let head = parts.head;
    let is_bot = identity::is_ai_bot(head);
    let is_named = [" Code", "-agent"].iter().any(|end| head.ends_with(end));
    let is_other = AUTOMATION.occurs_in(head) || GENERATORS.occurs_in(head);
    let id = id_of(head).filter(|_| is_bot || (is_named && !is_other))?;
    Some(name::credit(Some(&id), None))
}

//! Reading a tool and a model out of a few words: `Claude Code (Sonnet 4.5)`, `newtool/gpt-5`.

use super::model::{self, BARE_MODELS};
use super::vocabulary::{self as vocab, FILLERS, QUALIFIERS, VENDORS};
use crate::agents::{AgentMention, Agents, NameKind};
use crate::bytes::{before_any, find_any, has_any};
use crate::credit::UNKNOWN;
use crate::words::{Word, WordSet, word_set, words};
use crate::{Credit, models};

/// Why a text was taken for an AI's name. Each caller decides which kinds are enough in its
/// context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MatchKind {
    /// A known agent's name, with no unrelated words.
    AgentName(NameKind),
    /// A model's name, with no unrelated words.
    ModelName,
    /// `AI`, `an LLM`, `AI coding assistant`.
    GenericTerm,
    /// An unknown name with a known model: `Nimbus (gpt-5)`.
    UnknownWithModel,
    /// An unknown name in the form of an AI product's: `Nimbus Agent`.
    ProductLike,
    /// Two unknown names in the shape `agent/model`.
    AgentModelShape,
    /// An AI is named among other words.
    Mention,
}

pub(super) struct NameMatch {
    pub(super) credit: Credit,
    pub(super) kind: MatchKind,
}

/// A name cut at its first separator: `Crush`, `:` and `kimi-k2`.
#[derive(Clone, Copy)]
pub(super) struct SplitName<'a> {
    pub(super) head: &'a str,
    pub(super) separator: &'a str,
    pub(super) tail: &'a str,
}

impl<'a> SplitName<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        const CONNECTIVES: WordSet = word_set!("via with using in and running");
        let sign = find_any(text, b"/:(<+,;|&");
        let head = &text[..sign.unwrap_or(text.len())];
        let is_connective =
            |word: &Word<'_>| CONNECTIVES.has(word.text) && head[..word.start].ends_with(' ');
        let connective = words(head).find(is_connective).map(|word| word.start..word.end());
        let cut = connective.or(sign.map(|at| at..at + 1)).unwrap_or(text.len()..text.len());
        Self {
            head: text[..cut.start].trim(),
            separator: &text[cut.clone()],
            tail: text[cut.end..].trim(),
        }
    }

    /// The text in the model's position, whether or not it is a known model.
    fn model_slot(self) -> Option<&'a str> {
        let slot = match self.separator {
            "/" | ":" | "+" => before_any(self.tail, b",;(<"),
            "(" | "<" => before_any(self.tail, b")>,;("),
            _ => return None,
        };
        let slot = slot.trim();
        let slot = slot.strip_prefix('[').map_or(slot, |inner| inner.trim_end_matches(']'));
        let slot = model::first_of_list(slot);
        let first = slot.split(' ').next().unwrap_or(slot);
        // Tools may follow the model, as in `Claude:claude-opus-5 coccinelle`.
        let is_id = has_any(first, b"-/") && first.contains(|c: char| c.is_ascii_digit());
        let slot = if is_id && !model::starts_with_model(slot) { first } else { slot };
        let is_other = slot.starts_with('/') || slot.contains("://") || slot.contains('=');
        (!slot.is_empty() && !is_other).then_some(slot)
    }

    /// The model that follows an agent's name.
    fn model(self) -> Option<&'a str> {
        let known = model::find(self.tail).map(|range| &self.tail[range]);
        let is_explicit = matches!(self.separator, "/" | ":");
        match self.model_slot() {
            Some(slot) if !slot.contains(' ') && (is_explicit || model::find(slot).is_some()) => {
                Some(slot)
            }
            Some(slot) if known.is_none() && words(slot).count() <= 5 => {
                let is_tier = words(slot).all(|word| BARE_MODELS.has(word.text));
                (is_explicit || is_tier || is_model_id(slot)).then_some(slot)
            }
            _ => known,
        }
    }
}

/// Reads `text` as the name of an AI.
pub(super) fn read(text: &str, agents: &Agents) -> Option<NameMatch> {
    if is_ordinary_name(text, agents) {
        return None;
    }
    let parts = SplitName::of(text);
    model_via_agent(text, agents)
        .or_else(|| known_head(parts, agents))
        .or_else(|| unknown_head(text, parts, agents))
}

/// Whether `text` has nothing that could make it an AI's name, which is true of nearly every
/// person's name and saves the slower checks.
fn is_ordinary_name(text: &str, agents: &Agents) -> bool {
    let hints_at_ai = |word: Word<'_>| {
        QUALIFIERS.has(word.text) || vocab::says_ai(word) || vocab::is_ai_compound(word)
    };
    !text.bytes().any(|byte| matches!(byte, b'/' | b':' | b'(' | b'<' | b'+'))
        && !words(text).any(hints_at_ai)
        && agents.names_in(text).next().is_none()
        && model::find(text).is_none()
}

/// Reads `house-7b via Crush`, where the first part is the model.
fn model_via_agent(text: &str, agents: &Agents) -> Option<NameMatch> {
    if !text.contains(" via") {
        return None;
    }
    let via = words(text).find(|word| word.text == "via" && text[..word.start].ends_with(' '))?;
    let (model, tool) = (text[..via.start].trim(), text[via.end()..].trim());
    let named = first_agent(tool, agents).filter(|named| named.name_kind != NameKind::Personal)?;
    let is_id = !model.contains(' ') && model.contains(|c: char| c.is_ascii_digit());
    let model = if is_id { Some(model) } else { model::find(text).map(|range| &text[range]) };
    let credit = credit(Some(named.agent.id()), model);
    let kind = if model.is_some() { MatchKind::UnknownWithModel } else { MatchKind::Mention };
    (named.start == 0 && words(text).count() <= 10).then_some(NameMatch { credit, kind })
}

/// The head is a known agent, a model or a word such as `AI`, with only fillers around it.
fn known_head(parts: SplitName<'_>, agents: &Agents) -> Option<NameMatch> {
    let head = parts.head;
    let model = model::find(head);
    let named = first_agent(head, agents);
    let is_distinct = named.is_some_and(|named| named.name_kind == NameKind::Distinct);
    let is_part_of_name = |word: &Word<'_>| {
        model.as_ref().is_some_and(|range| range.contains(&word.start))
            || named.is_some_and(|named| (named.start..named.end).contains(&word.start))
            // The maker of the model may follow, as in `OpenHands-Claude`.
            || (is_distinct && (word.is("claude") || word.is("gemini")))
    };
    let mut others = words(head).filter(|word| !is_part_of_name(word));
    let is_foreign = |c: char| c.is_alphabetic() && c.len_utf8() > 2;
    if !others.clone().all(|word| is_filler(head, word)) || head.contains(is_foreign) {
        return None;
    }
    let model = model.clone().map(|range| &head[range]);
    if let Some(named) = named {
        let is_qualified = model.is_some()
            || model::find(parts.tail).is_some()
            || others.any(|word| QUALIFIERS.has(word.text) || VENDORS.has(word.text));
        let name_kind = if is_qualified { NameKind::Distinct } else { named.name_kind };
        let credit = credit(Some(named.agent.id()), model.or_else(|| parts.model()));
        return Some(NameMatch { credit, kind: MatchKind::AgentName(name_kind) });
    }
    let kind = match model {
        Some(_) => MatchKind::ModelName,
        None if head == "ai" || others.any(vocab::says_ai) => MatchKind::GenericTerm,
        None => return None,
    };
    let agent = first_agent(parts.tail, agents).map(|named| named.agent.id());
    let known = || model::find(parts.tail).map(|range| &parts.tail[range]);
    let written = || if parts.separator == "/" { parts.model() } else { None };
    Some(NameMatch { credit: credit(agent, model.or_else(written).or_else(known)), kind })
}

fn unknown_head(text: &str, parts: SplitName<'_>, agents: &Agents) -> Option<NameMatch> {
    let matched =
        |agent: Option<&str>, model, kind| Some(NameMatch { credit: credit(agent, model), kind });
    let SplitName { head, separator, tail } = parts;
    if matches!(separator, "/" | ":")
        && let Some(agent) = agents.find(head)
        && parts.model_slot().is_some()
    {
        return matched(Some(agent.id()), parts.model(), MatchKind::AgentModelShape);
    }
    let is_product = vocab::looks_like_ai_product(head);
    let has_model = model::find(tail).is_some();
    if has_model && words(head).all(|word| VENDORS.has(word.text) || word.is("ai")) {
        let path = if separator == "/" { text.split(' ').next() } else { None };
        return matched(None, path.or_else(|| parts.model()), MatchKind::ModelName);
    }
    let is_tool = is_product || !head.contains(' ') || matches!(separator, "/" | ":");
    let own_id = || if is_tool { vocab::id_of(head) } else { None };
    if has_model && words(head).count() <= 4 && parts.model_slot().is_some() {
        return matched(own_id().as_deref(), parts.model(), MatchKind::UnknownWithModel);
    }
    if has_agent_model_shape(parts) {
        return matched(own_id().as_deref(), parts.model(), MatchKind::AgentModelShape);
    }
    let mut named = agents.names_in(text).filter(|named| !is_in_model(text, named));
    let agent = named.find(|named| named.name_kind == NameKind::Distinct);
    if is_product {
        let id = agent.map(|named| named.agent.id().to_owned()).or_else(own_id);
        return matched(id.as_deref(), parts.model(), MatchKind::ProductLike);
    }
    let model = model::find(text).map(|range| &text[range]);
    let is_mentioned = agent.is_some() || model.is_some() || vocab::GENERIC.occurs_in(text);
    if !is_mentioned {
        return None;
    }
    matched(agent.map(|named| named.agent.id()), model, MatchKind::Mention)
}

/// The first agent's name that is not part of a model's, as `Claude` is in `Claude Opus 4`.
fn first_agent<'a>(text: &str, agents: &'a Agents) -> Option<AgentMention<'a>> {
    agents.names_in(text).find(|named| !is_in_model(text, named))
}

fn is_in_model(text: &str, named: &AgentMention<'_>) -> bool {
    model::starts_with_model(&text[named.start..])
        || (named.start > 0 && model::find(text).is_some_and(|range| range.contains(&named.start)))
}

fn is_filler(head: &str, word: Word<'_>) -> bool {
    // `2.1.133` and `5` are versions; the `99` of `devin_99` is not.
    let is_short = word.text.trim_start_matches(['v', 'V']).len() == 1;
    let is_version = word.is_version() && (is_short || head.contains('.'));
    is_version
        || vocab::says_ai(word)
        || [&FILLERS, &QUALIFIERS, &VENDORS].iter().any(|set| set.has(word.text))
}

/// True for `newtool/some-model`, but not for a path, a repository, a version or `CI/CD`.
fn has_agent_model_shape(parts: SplitName<'_>) -> bool {
    const FOLDERS: WordSet = word_set!(
        "bin ci cmd contrib dev doc docs hack lib misc scripts src test tests tool tools util utils
         http https make",
    );
    const FILE_TYPES: WordSet =
        word_set!("sh bash py pl rb js mjs ts go rs c cocci mk yml yaml json toml md txt ps1");
    let (head, Some(model)) = (parts.head, parts.model_slot()) else {
        return false;
    };
    let is_id = head.len() > 2
        && head.starts_with(|c: char| c.is_ascii_alphabetic())
        && head.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    let is_file = model.rsplit_once('.').is_some_and(|(_, kind)| FILE_TYPES.has(kind));
    let fits = match parts.separator {
        "/" => !model.contains(' ') && words(model).any(|word| !word.is_version()),
        _ => is_model_id(model) || model == "unknown",
    };
    let is_automation = vocab::GENERATORS.occurs_in(head) || vocab::AUTOMATION.occurs_in(model);
    is_id && fits && !is_file && !FOLDERS.has(head) && !is_automation
}

/// Whether this is a name followed by a version, such as `nimbus-large-2` or `Composer 1.5`.
fn is_model_id(text: &str) -> bool {
    const NOT_A_NAME: WordSet = word_set!("version ver rev build pr issue since commit");
    let mut parts = words(text);
    let is_named = parts.next().is_some_and(|w| !w.is_version() && !NOT_A_NAME.has(w.text));
    is_named && parts.any(|word| word.is_version() && word.text.len() <= 3)
}

/// A credit in which a placeholder such as `auto` counts as no model.
pub(super) fn credit(agent: Option<&str>, model: Option<&str>) -> Credit {
    let agent = agent.filter(|agent| *agent != UNKNOWN);
    let model = model.filter(|model| !models::is_placeholder(model));
    Credit { agent: agent.map(str::to_owned), model: model.map(str::to_owned) }
}

/// Reads `Opus` or `Grok` as a model. That is safe only where nothing but an AI is expected.
pub(super) fn bare_model(text: &str) -> Option<Credit> {
    BARE_MODELS.has(text).then(|| credit(None, Some(text)))
}

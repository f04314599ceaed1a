//! Reads the name of an AI out of a sentence.

use super::blocks::is_trailer;
use super::terms::{FIRST_WORDS, split_long_term};
use super::vocabulary::{ADVERBS, COMPLETIONS, CONNECTIVES, TASKS, is_ai_term, is_in, skip};
use crate::Credit;
use crate::agents::{Agents, NameKind};
use crate::bytes::byte_table;
use crate::detect::model;
use crate::detect::name::{self, MatchKind};
use crate::words::{
    Word, WordSet, strip_suffix, word_set, words, words_after, words_with_initials,
};

/// Names that count without a capital letter, as they are hardly ever anything else.
const LOWER_CASE: WordSet =
    word_set!("ai aider chatgpt claude codex copilot gemini genai gpt llm llms");

/// An AI that a sentence names.
pub(super) struct Tool {
    pub(super) credit: Credit,
    /// It is a model, which a product may call too, and not a tool that a developer works with.
    pub(super) is_model: bool,
    /// Its name is a given name too, such as Devin.
    pub(super) may_be_person: bool,
    /// Its name often means something else in software: `Cursor`, `GPT`, a game's `the AI`.
    pub(super) is_ambiguous: bool,
}

/// Whether a line has a word that could name an AI. Few messages have one, and the others are not
/// read any further.
pub(in crate::detect) fn may_name_ai(line: &str, agents: &Agents) -> bool {
    has_name_like_word(line, agents) && !is_trailer(line)
}

pub(super) fn has_name_like_word(line: &str, agents: &Agents) -> bool {
    static OTHERS: [bool; 256] =
        byte_table!(|byte| !matches!(byte, b'a' | b'c' | b'g' | b'l' | b'v' | b'A'..=b'Z'));
    words_with_initials(line, &OTHERS).any(|word| is_name_like(&word, line, agents))
}

/// Whether this word of the line could start the name of an AI.
#[inline]
pub(super) fn is_name_like(word: &Word<'_>, line: &str, agents: &Agents) -> bool {
    let starts_term =
        || FIRST_WORDS.has(word.text) && split_long_term(&line[word.start..]).is_some();
    let starts_lower_case_term = || {
        matches!(word.text, "artificial" | "coding" | "language" | "vibe" | "vibecoded")
            && starts_term()
    };
    match word.text.as_bytes()[0] {
        b'a' | b'c' | b'g' | b'l' => LOWER_CASE.has(word.text) || starts_lower_case_term(),
        b'v' => starts_lower_case_term(),
        first @ b'A'..=b'Z' => {
            let after = words_after(line, *word);
            is_ai_term(word)
                || agents.name_from(line, *word, &after).is_some()
                || model::starts_model(line, *word, after)
                || model::BARE_MODELS.has(word.text)
                || (matches!(first, b'A' | b'L' | b'V') && starts_term())
        }
        _ => false,
    }
}

impl Tool {
    /// Reads a phrase that is nothing but a name: `Claude Code (Opus 4.6)`, `AI coding tools`.
    pub(super) fn read(phrase: &str, agents: &Agents) -> Option<Self> {
        const EDITORS: WordSet = word_set!("zed warp");
        const MODELS: WordSet = word_set!("llm llms model models");
        let phrase = phrase.trim_matches([' ', '.', ',', '!', '_', '[']);
        let phrase = phrase.split("](").next().unwrap_or(phrase);
        let phrase = ["'s", "’s"].iter().fold(phrase, |name, end| name.trim_end_matches(end));
        let is_name = words(phrase).any(|word| word.is_capitalised() || LOWER_CASE.has(word.text));
        if !is_name || phrase.starts_with(['`', '"', '\'', '“']) || EDITORS.has(phrase) {
            return None;
        }
        let Some(matched) = name::read(phrase, agents) else {
            let credit = name::bare_model(phrase)?;
            return Some(Self { credit, is_model: true, may_be_person: false, is_ambiguous: true });
        };
        let (is_model, may_be_person) = match matched.kind {
            MatchKind::AgentName(kind) => {
                (false, kind == NameKind::Personal && !LOWER_CASE.has(phrase))
            }
            MatchKind::GenericTerm => (MODELS.occurs_in(phrase), false),
            MatchKind::ModelName => (true, false),
            _ => return None,
        };
        let is_rare = ["Cline", "Qwen", "Replit", "Antigravity"].contains(&phrase);
        let is_ambiguous = matched.kind == MatchKind::AgentName(NameKind::Common)
            && !is_rare
            && !LOWER_CASE.has(phrase);
        if is_ambiguous && !phrase.contains(char::is_lowercase) {
            // `AMP` is an abbreviation.
            return None;
        }
        Some(Self { credit: matched.credit, is_model, may_be_person, is_ambiguous })
    }

    /// Reads the name with which `text` starts, after words such as `the help of`, and gives the
    /// rest too.
    pub(super) fn read_leading<'a>(text: &'a str, agents: &Agents) -> Option<(Self, &'a str)> {
        const LEAD_INS: WordSet = word_set!(
            "the a an some both bit lot lots little mix heavy significant substantial help
             assistance aid support use of from with on",
        );
        let name = skip(text, &[&LEAD_INS]);
        let is_definite = strip_suffix(&text[..text.len() - name.len()], "the").is_some();
        let (phrase, rest) = name.split_at(name_length(name));
        let is_possessive = phrase.trim_end().ends_with("'s") || phrase.trim_end().ends_with("’s");
        if is_possessive && !rest.starts_with("help") && !rest.starts_with("assistance") {
            return None;
        }
        let mut tool = Self::read(phrase, agents)?;
        tool.is_ambiguous |= is_definite && tool.credit == Credit::default();
        Some((tool, rest))
    }
}

/// A name runs up to punctuation or to a word that cannot be part of one, outside any brackets.
fn name_length(text: &str) -> usize {
    let (mut depth, mut end) = (0, 0);
    for word in words(text) {
        let gap = &text[end..word.start];
        depth += gap.matches('(').count();
        depth = depth.saturating_sub(gap.matches(')').count());
        if depth == 0 && end > 0 {
            if let Some(at) = gap.find([',', ';', ':']) {
                return end + at;
            }
            let is_other = is_in(&word, &[&CONNECTIVES, &ADVERBS, &TASKS, &COMPLETIONS])
                || word.is("do")
                || word.is("assistance")
                || word.is("a");
            if is_other && !word.is("coding") && !word.is_capitalised() && gap.ends_with(' ') {
                return word.start;
            }
        }
        end = word.end();
    }
    text.len()
}

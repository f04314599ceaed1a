//! The `Detector` trait, its input and its results.

use std::borrow::Cow;

use foldhash::HashSet;
use serde::Serialize;

use super::indicator::Confidence;
use crate::words::decode_keeping_offsets;
use crate::{Credit, Identity, sort};

/// How the detail of a mention starts, which is how [`detect`] tells mentions from other findings.
pub(super) const MENTIONS: &str = "mentions ";

/// Looks for one kind of sign of AI in a commit or a text.
pub trait Detector: Send + Sync {
    /// Everything that this detector finds in `input`.
    fn detect(&self, input: &Input<'_>) -> Vec<Detection>;

    /// The notes refs, such as `refs/notes/ai`, that it wants to see in [`Input::note`].
    fn notes_refs(&self) -> &[&str] {
        &[]
    }
}

/// A commit or a text to examine.
#[derive(Clone, Debug)]
pub struct Input<'a> {
    text: Cow<'a, str>,
    identities: Option<(&'a Identity, &'a Identity)>,
    notes: Vec<(&'a str, &'a [u8])>,
}

impl<'a> Input<'a> {
    /// A text that belongs to no commit, such as the body of a pull request. It need not be UTF-8.
    pub fn from_text(text: &'a [u8]) -> Self {
        Self { text: decode_keeping_offsets(text), identities: None, notes: Vec::new() }
    }

    /// A commit.
    pub fn from_commit(author: &'a Identity, committer: &'a Identity, message: &'a [u8]) -> Self {
        Self { identities: Some((author, committer)), ..Self::from_text(message) }
    }

    /// Adds the commit's note under `notes_ref`.
    #[must_use]
    pub fn with_note(mut self, notes_ref: &'a str, note: &'a [u8]) -> Self {
        self.notes.push((notes_ref, note));
        self
    }

    /// The message or the text, with `?` for each byte that is not UTF-8.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The author, if this is a commit.
    pub fn author(&self) -> Option<&'a Identity> {
        self.identities.map(|(author, _)| author)
    }

    /// The committer, if this is a commit.
    pub fn committer(&self) -> Option<&'a Identity> {
        self.identities.map(|(_, committer)| committer)
    }

    /// The commit's note under `notes_ref`, if it has one and a detector asked for that ref.
    pub fn note(&self, notes_ref: &str) -> Option<&'a [u8]> {
        self.notes.iter().find(|(own, _)| *own == notes_ref).map(|(_, note)| *note)
    }
}

/// One sign or mention of AI that a detector found.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Detection {
    /// The name of the detector that found it.
    pub detector: &'static str,
    /// The agent's id, if the sign names one.
    pub tool: Option<String>,
    /// The model as spelt, if the sign names one.
    pub model: Option<String>,
    /// How confident the detector is that AI was used.
    pub confidence: Confidence,
    /// What was seen, for a person to read.
    pub detail: String,
}

impl Detection {
    /// A finding that names no tool and no model.
    pub fn new(detector: &'static str, confidence: Confidence, detail: impl Into<String>) -> Self {
        Self { detector, tool: None, model: None, confidence, detail: detail.into() }
    }

    /// Names the agent, by its id.
    #[must_use]
    pub fn with_tool(self, tool: impl Into<String>) -> Self {
        Self { tool: Some(tool.into()), ..self }
    }

    /// Names the model.
    #[must_use]
    pub fn with_model(self, model: impl Into<String>) -> Self {
        Self { model: Some(model.into()), ..self }
    }

    pub(super) fn with_credit(self, credit: Credit) -> Self {
        Self { tool: credit.agent, model: credit.model, ..self }
    }
}

/// Runs the detectors, and returns each distinct finding of at least `minimum`, the most confident
/// first.
///
/// A mention is omitted if a more confident finding names the same tool or model.
pub fn detect(
    input: &Input<'_>,
    detectors: &[Box<dyn Detector>],
    minimum: Confidence,
) -> Vec<Detection> {
    let mut found: Vec<Detection> = detectors.iter().flat_map(|each| each.detect(input)).collect();
    found.retain(|finding| finding.confidence >= minimum);
    if found.len() < 2 {
        return found;
    }
    sort::by_key(&mut found, |finding| std::cmp::Reverse(finding.confidence));
    let signs = || found.iter().filter(|finding| finding.confidence > Confidence::Low);
    let tools: HashSet<_> = signs().filter_map(|sign| sign.tool.as_deref()).collect();
    let details: HashSet<_> = signs().map(|sign| sign.detail.as_str()).collect();
    let is_redundant = |finding: &Detection| {
        let named = finding.tool.as_deref().is_some_and(|tool| tools.contains(tool));
        let spelt = finding.detail.strip_prefix(MENTIONS);
        let is_quoted = |spelt| details.iter().any(|detail| detail.contains(spelt));
        spelt.is_some_and(|spelt| named || is_quoted(spelt))
    };
    let mut seen = HashSet::default();
    found
        .iter()
        .filter(|finding| !is_redundant(finding) && seen.insert(*finding))
        .cloned()
        .collect()
}

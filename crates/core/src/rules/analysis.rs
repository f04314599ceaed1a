//! Analyses what a commit says about AI, once for all rules.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::attribution_trailer::AttributionValue;
use super::{AttributionTrailer, Facts, Judge, Stage};
use crate::credit::{MAX_CREDITS, merge};
use crate::detect::{self, Indicator, IndicatorKind, Placement};
use crate::message::{Message, subject};
use crate::note::Note;
use crate::policy::CoAuthor;
use crate::{Credit, Identity, keys, text};

/// A commit's AI indicators and attribution trailers.
#[derive(Clone, Debug)]
pub struct MessageAnalysis<'a> {
    /// The message.
    pub message: &'a Message<'a>,
    /// What is known of the commit besides its message.
    pub facts: Facts<'a>,
    /// What the detectors find in the message.
    pub indicators: Vec<Indicator>,
    /// Its attribution under the policy's keys.
    pub attributions: Vec<AttributionTrailer>,
    /// The lines of trailers that say "no AI".
    pub denials: Vec<Range<usize>>,
    /// The author and the committer, if they are AIs.
    pub identities: Vec<Credit>,
}

/// A `Key: value` line outside the trailer block, where git does not parse it as a trailer.
pub(super) struct StrandedTrailer<'k> {
    /// Its index in the message's lines.
    pub(super) index: usize,
    pub(super) key: &'k str,
    pub(super) value: String,
}

impl Judge {
    /// Finds a commit's AI indicators and attribution trailers.
    pub fn analyse<'a>(&self, message: &'a Message<'a>, facts: Facts<'a>) -> MessageAnalysis<'a> {
        let indicators = detect::indicators(message, &self.agents);
        let identities = self.ai_identities([facts.author, facts.committer]);
        let mut analysis = MessageAnalysis {
            message,
            facts,
            indicators: vec![],
            attributions: vec![],
            denials: vec![],
            identities,
        };
        let keyed = indicators
            .iter()
            .filter(|indicator| indicator.key.is_some() && indicator.shows_ai_work());
        let indicator_at: HashMap<usize, &Indicator> =
            keyed.map(|indicator| (indicator.lines.start, indicator)).collect();
        for trailer in &message.trailers {
            let known =
                indicator_at.get(&trailer.lines.start).map(|indicator| indicator.credit.clone());
            self.add_attribution(
                &mut analysis,
                (trailer.key, &trailer.value),
                &trailer.lines,
                known,
                true,
            );
        }
        for indicator in indicators.iter().filter(|indicator| {
            indicator.placement == Placement::Stranded && indicator.shows_ai_work()
        }) {
            if let (Some(key), Some(value)) = (&indicator.key, &indicator.value) {
                self.add_attribution(
                    &mut analysis,
                    (key, value),
                    &indicator.lines,
                    Some(indicator.credit.clone()),
                    false,
                );
            }
        }
        MessageAnalysis { indicators, ..analysis }
    }

    /// The AIs among an author and a committer.
    pub fn ai_identities(&self, identities: [Option<&Identity>; 2]) -> Vec<Credit> {
        let [author, committer] = identities;
        let committer = if committer == author { None } else { committer };
        let distinct = author.into_iter().chain(committer);
        distinct.filter_map(|identity| detect::read_identity(identity, &self.agents)).collect()
    }

    /// The AIs that an aihook note attributes its commit to.
    pub fn credits_in_note(&self, note: &Note) -> Vec<Credit> {
        let raw = note.to_message();
        self.analyse(&Message::stored(&raw), Facts::default()).credits()
    }

    fn add_attribution(
        &self,
        analysis: &mut MessageAnalysis<'_>,
        (key, value): (&str, &str),
        lines: &Range<usize>,
        known: Option<Credit>,
        placed: bool,
    ) {
        let attribution = &self.policy.attribution;
        if placed
            && attribution
                .none_trailer
                .as_ref()
                .is_some_and(|none| key.eq_ignore_ascii_case(none.as_str()))
            && known.is_none()
        {
            return analysis.denials.push(lines.clone());
        }
        if !attribution.lists(key) {
            if placed
                && key.eq_ignore_ascii_case(keys::ASSISTED_BY)
                && value.eq_ignore_ascii_case("none")
            {
                analysis.denials.push(lines.clone());
            }
            return;
        }
        // The hook must accept what it writes itself, even for an unlisted tool.
        let written =
            |credit: &&Credit| self.trailer_for(credit).is_some_and(|own| own.value == value);
        let known = known.or_else(|| analysis.facts.witnessed.iter().find(written).cloned());
        let (credit, is_accepted) = if key.eq_ignore_ascii_case(keys::CO_AUTHORED_BY) {
            if known.is_none() || attribution.co_author == CoAuthor::Forbid {
                return;
            }
            (known, true)
        } else {
            match self.read_attribution_value(key, value, known) {
                AttributionValue::Ai { credit, is_accepted } => (Some(credit), is_accepted),
                AttributionValue::Blank => (None, false),
                AttributionValue::Denial => return analysis.denials.push(lines.clone()),
                AttributionValue::Other => return,
            }
        };
        let items =
            if credit.is_some() { detect::read_list(value, &self.agents) } else { Vec::new() };
        let (key, value) = (key.to_owned(), value.to_owned());
        analysis.attributions.push(AttributionTrailer {
            lines: lines.clone(),
            key,
            value,
            credit,
            items,
            is_accepted,
            in_trailer_block: placed,
        });
    }
}

impl MessageAnalysis<'_> {
    /// Whether anything shows that AI was used. A mere mention does not.
    pub fn is_ai(&self) -> bool {
        self.indicators.iter().any(Indicator::shows_ai_work)
            || self.attributions.iter().any(|trailer| trailer.credit.is_some())
            || !(self.identities.is_empty()
                && self.facts.witnessed.is_empty()
                && self.facts.noted.is_empty())
    }

    /// Whether a trailer that the policy accepts, or a note, attributes the commit.
    pub fn is_attributed(&self) -> bool {
        !self.facts.noted.is_empty()
            || self
                .attributions
                .iter()
                .any(|trailer| trailer.is_accepted && trailer.in_trailer_block)
    }

    /// Every AI that contributed, each once. Evidence and attribution take priority over an agent's
    /// own co-author line or footer, which may name a model that the agent no longer uses.
    pub fn credits(&self) -> Vec<Credit> {
        let stated = self.attributions.iter().filter(|trailer| !trailer.is_co_author());
        let stated = stated.flat_map(AttributionTrailer::credits).chain(self.facts.noted);
        let mut credits = Vec::new();
        stated.chain(self.facts.witnessed).for_each(|credit| merge(&mut credits, credit));
        let preferred = credits.clone();
        let outranked = |indicator: &&Indicator| {
            let same_agent =
                |credit: &Credit| credit.model.is_some() && credit.agent == indicator.credit.agent;
            indicator.kind != IndicatorKind::Attribution && preferred.iter().any(same_agent)
        };
        let (statements, marks): (Vec<_>, Vec<_>) = self
            .indicators
            .iter()
            .filter(|indicator| indicator.shows_ai_work() && !outranked(indicator))
            .partition(|indicator| indicator.kind == IndicatorKind::Statement);
        for indicator in marks {
            merge(&mut credits, &indicator.credit);
            let line = || text::decode(self.message.lines[indicator.lines.start].text);
            let text = indicator.value.as_deref().map_or_else(line, Into::into);
            let models = detect::further_models(&text, &indicator.credit);
            models.iter().for_each(|credit| merge(&mut credits, credit));
        }
        self.identities.iter().for_each(|credit| merge(&mut credits, credit));
        // Prose names a tool loosely, so it would count the same one twice.
        if credits.is_empty() {
            statements.iter().for_each(|statement| merge(&mut credits, &statement.credit));
        }
        credits
    }

    /// Whether an indicator is a plain footer that names an unlisted tool, which may not be an AI
    /// at all. No message is changed on such weak evidence.
    pub(super) fn is_uncertain_footer(&self, judge: &Judge, indicator: &Indicator) -> bool {
        let unlisted =
            indicator.credit.agent.as_deref().is_some_and(|id| judge.agents.find(id).is_none());
        let has_robot = || {
            self.message
                .lines
                .get(indicator.lines.start)
                .is_some_and(|line| text::decode(line.text).contains('🤖'))
        };
        let confirmed =
            || self.facts.witnessed.iter().any(|credit| credit.agent == indicator.credit.agent);
        indicator.kind == IndicatorKind::Footer
            && unlisted
            && indicator.credit.model.is_none()
            && !has_robot()
            && !confirmed()
    }

    /// The index of the first line that shows AI.
    pub(super) fn first_ai_line(&self) -> Option<usize> {
        let indicators = self
            .indicators
            .iter()
            .filter(|indicator| indicator.shows_ai_work())
            .map(|indicator| indicator.lines.start);
        let trailers = self.attributions.iter().filter(|trailer| trailer.credit.is_some());
        indicators.chain(trailers.map(|trailer| trailer.lines.start)).min()
    }

    /// The AIs in `Co-authored-by` and its like.
    pub(super) fn co_authors(&self) -> impl Iterator<Item = &Indicator> {
        self.indicators.iter().filter(|indicator| indicator.kind == IndicatorKind::CoAuthor)
    }

    /// Whether git wrote the message: a merge, a revert, or a commit for `rebase --autosquash`.
    pub fn is_written_by_git(&self) -> bool {
        self.facts.is_merge || self.is_revert() || subject::is_autosquash(self.message.subject())
    }

    /// Whether it reverts another commit, and is meant to stay.
    pub(super) fn is_revert(&self) -> bool {
        const REVERTS: [&[u8]; 2] = [b"Revert \"", b"Reapply \""];
        let own = self.message.subject();
        // Git's `reference` style of revert leaves the subject to the user.
        let reverts = self
            .message
            .lines
            .get(2)
            .is_some_and(|line| line.text.starts_with(b"This reverts commit "));
        !self.facts.is_merge && (reverts || REVERTS.iter().any(|prefix| own.starts_with(prefix)))
    }

    /// The subject without what a forge adds to that of a squash.
    pub(super) fn own_subject(&self) -> &[u8] {
        let whole = self.message.subject();
        if self.facts.stage == Stage::Commit { whole } else { subject::without_forge_words(whole) }
    }

    /// Whether a forge squashed it, which leaves trailers in the middle of the message.
    pub(super) fn is_forge_squash(&self) -> bool {
        let by_github = |committer: &Identity| {
            committer.email.eq_ignore_ascii_case("noreply@github.com")
                || committer.name == "GitHub Enterprise"
        };
        self.own_subject().len() < self.message.subject().len()
            || self.facts.committer.is_some_and(by_github)
            || (self.facts.stage != Stage::Commit && self.message.has_forge_body())
    }

    /// The attribution lines outside the trailer block that no trailer repeats.
    pub(super) fn stranded_attributions(&self) -> Vec<&AttributionTrailer> {
        let placed = self
            .attributions
            .iter()
            .filter(|trailer| trailer.in_trailer_block && trailer.is_accepted);
        let placed: Vec<&Credit> =
            placed.filter_map(|trailer| trailer.credit.as_ref()).take(MAX_CREDITS).collect();
        let is_repeated = |credit: &Credit| placed.iter().any(|other| other.covers(credit));
        self.attributions
            .iter()
            .filter(|trailer| {
                !trailer.in_trailer_block && !trailer.credit.as_ref().is_some_and(is_repeated)
            })
            .collect()
    }

    /// The lines outside the trailer block whose key is in `wanted`.
    pub(super) fn stranded<'k>(&self, wanted: &[&'k str]) -> Vec<StrandedTrailer<'k>> {
        let placed: HashSet<usize> =
            self.message.trailers.iter().map(|trailer| trailer.lines.start).collect();
        let found = self.message.keyed_lines().filter_map(|(index, key, value)| {
            if placed.contains(&index) {
                return None;
            }
            let key = wanted.iter().find(|wanted| wanted.eq_ignore_ascii_case(key))?;
            Some(StrandedTrailer { index, key, value: text::decode(value).into_owned() })
        });
        found.collect()
    }
}

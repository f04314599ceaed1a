//! Decides what a repair adds, moves and removes.

use foldhash::HashSet;

use super::edit::{MessageEdit, RemovalReason};
use super::plan::Plan;
use crate::credit::merge;
use crate::detect::Placement;
use crate::policy::{CoAuthor, Require, Stance};
use crate::review::{ReviewSource, ReviewStatement};
use crate::rules::analysis::StrandedTrailer;
use crate::rules::disallowed::{self, Removal};
use crate::rules::{AttributionTrailer, Rule, attribution, spelling};
use crate::{Credit, Trailer, keys};

impl Plan<'_> {
    pub(super) fn make(&mut self) {
        let stance = self.context.effective.stance;
        let fixes = !self.options.only_stamp && stance != Stance::Forbid;
        if stance == Stance::Unmarked {
            return self.remove_disallowed(fixes);
        }
        let kept = self
            .context
            .analysis
            .attributions
            .iter()
            .filter(|trailer| trailer.is_accepted && trailer.in_trailer_block);
        let kept: Vec<&AttributionTrailer> =
            kept.filter(|trailer| self.is_written_form(trailer)).collect();
        for credit in kept.into_iter().flat_map(AttributionTrailer::credits) {
            merge(&mut self.named, credit);
        }
        self.stamp();
        if fixes {
            self.fix_attribution_trailers();
            self.attribute_indicators();
        }
        if self.named.is_empty() && !self.context.analysis.is_attributed() {
            // Until the work is attributed, a vendor's mark may be the only sign of it.
            return self.remove_disallowed(fixes && !self.context.analysis.is_ai());
        }
        self.remove_disallowed(fixes);
        self.remove_superseded();
        self.add_co_authors();
        self.add_related_trailers(fixes);
    }

    /// Whether the trailer can replace the one that the policy writes. A vendor's co-author line
    /// counts as attribution, but often names a stale model, so evidence is still written beside it.
    fn is_written_form(&self, trailer: &AttributionTrailer) -> bool {
        !trailer.is_co_author()
            || self
                .context
                .judge
                .policy
                .attribution
                .written_key()
                .eq_ignore_ascii_case(keys::CO_AUTHORED_BY)
    }

    /// Writes the trailer for `credit` unless one says as much; false if none can be written.
    fn attribute(&mut self, credit: &Credit) -> bool {
        let full = self.context.judge.policy.attribution.single && !self.named.is_empty();
        let as_read = self.context.judge.agents.resolve(credit);
        if full || self.named.iter().any(|named| named.covers(credit) || named.covers(&as_read)) {
            return true;
        }
        let Some(Trailer { key, value }) = self.context.judge.trailer_for(credit) else {
            return false;
        };
        self.add(&key, value);
        merge(&mut self.named, credit);
        true
    }

    fn stamp(&mut self) {
        let analysis = self.context.analysis;
        let mut credits = Vec::new();
        for credit in analysis.facts.witnessed {
            let mut own_lines =
                analysis.co_authors().filter(|indicator| indicator.credit.agent == credit.agent);
            let has_model =
                self.named.iter().any(|named| named.agent == credit.agent && named.model.is_some());
            let hinted = if has_model {
                None
            } else {
                own_lines.find_map(|indicator| indicator.credit.model.clone())
            };
            merge(
                &mut credits,
                &Credit { agent: credit.agent.clone(), model: credit.model.clone().or(hinted) },
            );
        }
        for credit in &credits {
            let has_unknown_model = |trailer: &&AttributionTrailer| {
                let is_less = |own: &Credit| credit.covers(own) && !own.covers(credit);
                trailer.in_trailer_block
                    && trailer.value.contains(crate::credit::UNKNOWN)
                    && trailer.credit.as_ref().is_some_and(is_less)
            };
            if let Some(trailer) = analysis
                .attributions
                .iter()
                .find(has_unknown_model)
                .filter(|trailer| !self.removals.contains(&trailer.lines))
            {
                self.remove(&trailer.lines, RemovalReason::ModelIsKnown);
                self.named.retain(|named| Some(named) != trailer.credit.as_ref());
            }
            self.attribute(credit);
        }
    }

    fn fix_attribution_trailers(&mut self) {
        let (context, analysis) = (self.context, self.context.analysis);
        let moves = context.judge.applies(Rule::TrailerMisplaced) && !analysis.is_forge_squash();
        let stranded = if moves { analysis.stranded_attributions() } else { Vec::new() };
        let late =
            attribution::after_signoff(context).filter(|trailer| moves && trailer.is_accepted);
        for trailer in stranded.iter().copied().filter(|trailer| trailer.is_accepted).chain(late) {
            self.relocate(&trailer.lines, &trailer.key, &trailer.value);
            trailer.credit.iter().for_each(|credit| merge(&mut self.named, credit));
        }
        let placed = analysis.attributions.iter().filter(|trailer| {
            trailer.in_trailer_block && context.judge.applies(Rule::AttributionFormat)
        });
        for trailer in placed.chain(stranded).filter(|trailer| !trailer.is_accepted) {
            if self.convert(trailer) && !self.is_quoted(trailer.lines.start) {
                self.remove(&trailer.lines, RemovalReason::WrongFormat);
            }
        }
    }

    /// Writes an attribution in the policy's format; false if it cannot be read. `Generated-by` says more
    /// than `Assisted-by`, so the author's key stays.
    fn convert(&mut self, trailer: &AttributionTrailer) -> bool {
        // A list that names a person too has to be split by its author.
        let readable = trailer.credit.is_some() && trailer.items.iter().all(Option::is_some);
        readable && trailer.credits().all(|credit| self.convert_one(trailer, credit))
    }

    fn convert_one(&mut self, trailer: &AttributionTrailer, credit: &Credit) -> bool {
        let judge = self.context.judge;
        let fullest =
            self.named.iter().find(|named| named.covers(credit)).unwrap_or(credit).clone();
        match judge.trailer_for(&fullest) {
            Some(Trailer { key, .. })
                if judge.policy.attribution.single
                    || [trailer.key.as_str(), keys::CO_AUTHORED_BY]
                        .iter()
                        .any(|own| key.eq_ignore_ascii_case(own)) =>
            {
                self.attribute(credit)
            }
            Some(Trailer { value, .. }) => {
                self.add(&trailer.key, value);
                merge(&mut self.named, &fullest);
                true
            }
            None => false,
        }
    }

    /// Attributes what only a footer, an identity or a forbidden co-author line shows.
    fn attribute_indicators(&mut self) {
        let (context, analysis) = (self.context, self.context.analysis);
        let attribution = &context.judge.policy.attribution;
        // A misspelt key is refused, and the author's own words must not be duplicated meanwhile.
        let is_unattributed = !analysis.is_attributed()
            && self.named.is_empty()
            && context.judge.applies(Rule::AttributionMissing);
        let converts =
            attribution.co_author == CoAuthor::Forbid && context.judge.applies(Rule::AiCoAuthor);
        if (is_unattributed && spelling::list(context).is_empty())
            || (converts && analysis.co_authors().next().is_some())
        {
            let guesses = analysis
                .indicators
                .iter()
                .filter(|indicator| analysis.is_uncertain_footer(context.judge, indicator));
            let guessed: HashSet<&Credit> = guesses.map(|indicator| &indicator.credit).collect();
            for credit in analysis.credits().into_iter().filter(|credit| !guessed.contains(credit))
            {
                self.attribute(&credit);
            }
        }
    }

    fn remove_disallowed(&mut self, allowed: bool) {
        let listed = if allowed { disallowed::list(self.context) } else { Vec::new() };
        for disallowed in
            listed.iter().filter(|disallowed| self.context.judge.applies(disallowed.rule))
        {
            let reason = RemovalReason::BreaksRule(disallowed.reason);
            match &disallowed.removal {
                Removal::Lines(lines) => self.remove(lines, reason),
                Removal::Prefix(length) => {
                    let rest =
                        self.context.analysis.message.subject().get(*length..).unwrap_or_default();
                    self.subject_prefix = length + rest.len() - rest.trim_ascii_start().len();
                    self.edits.push(MessageEdit::RemoveSubjectPrefix { reason });
                }
                Removal::ByHand => {}
            }
        }
    }

    /// Once an AI is named, a line that denies it is false, and a placeholder is not needed.
    fn remove_superseded(&mut self) {
        let analysis = self.context.analysis;
        if self.new_trailers().next().is_some() || !analysis.facts.witnessed.is_empty() {
            analysis
                .denials
                .iter()
                .for_each(|lines| self.remove(lines, RemovalReason::FalseDenial));
            for trailer in analysis.attributions.iter().filter(|trailer| trailer.credit.is_none()) {
                self.remove(&trailer.lines, RemovalReason::Placeholder);
            }
        }
        let mut seen = HashSet::default();
        let single = self.context.judge.policy.attribution.single;
        for trailer in analysis
            .attributions
            .iter()
            .filter(|trailer| single && trailer.in_trailer_block && trailer.is_accepted)
        {
            if !seen.insert(trailer.value.to_lowercase()) {
                self.remove(&trailer.lines, RemovalReason::Duplicate);
            }
        }
    }

    fn add_co_authors(&mut self) {
        let (judge, analysis) = (self.context.judge, self.context.analysis);
        let wanted = match judge.policy.attribution.co_author {
            CoAuthor::Always => true,
            CoAuthor::Majority => self.options.majority == Some(true),
            CoAuthor::Allow | CoAuthor::Forbid => false,
        };
        if !wanted
            || judge.policy.attribution.written_key().eq_ignore_ascii_case(keys::CO_AUTHORED_BY)
        {
            return;
        }
        let placed =
            analysis.co_authors().filter(|indicator| indicator.placement == Placement::Trailer);
        let mut present: HashSet<&Option<String>> =
            placed.map(|indicator| &indicator.credit.agent).collect();
        let absent = self.named.iter().filter(|credit| present.insert(&credit.agent));
        let values: Vec<String> = absent.filter_map(|credit| judge.co_author_for(credit)).collect();
        for value in values {
            self.add(keys::CO_AUTHORED_BY, value);
        }
    }

    fn add_related_trailers(&mut self, fixes: bool) {
        let (context, analysis) = (self.context, self.context.analysis);
        let message = analysis.message;
        let attributed_now =
            self.new_trailers().any(|new| !message.has_trailer(&new.key, &new.value));
        let lacks = |key: &str| message.trailers_named(key).next().is_none();
        for Trailer { key, value } in self.options.extra.iter().filter(|extra| lacks(&extra.key)) {
            self.add(key, value);
        }
        let said = ReviewStatement::of_message(message, ReviewSource::Commit).reviewed;
        if !lacks(keys::AI_REVIEWED) || (said.is_some() && (!fixes || analysis.is_forge_squash())) {
            return;
        }
        if let Some(reviewed) = said {
            let wanted = [
                keys::AI_REVIEWED,
                keys::REVIEWER,
                keys::REVIEWED_PATCH,
                keys::AI_SCORE,
                keys::PROMPT_SUMMARY,
            ];
            for StrandedTrailer { index, key, value } in analysis.stranded(&wanted) {
                let value = if key == keys::AI_REVIEWED { reviewed.to_string() } else { value };
                self.relocate(&(index..index + 1), key, &value);
            }
        } else if context.effective.review != Require::Off
            && (attributed_now || self.options.declare_unreviewed)
        {
            self.add(keys::AI_REVIEWED, "false");
        }
    }
}

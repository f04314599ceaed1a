//! Decides what a repair adds, moves and removes.

use std::collections::HashSet;

use super::Plan;
use crate::credit::merge;
use crate::detect::Place;
use crate::policy::{CoAuthor, Require, Stance};
use crate::review::{Source, Statement};
use crate::rules::unwanted::{self, Extent};
use crate::rules::{Claim, Rule, attribution, spelling};
use crate::{Credit, keys};

impl Plan<'_> {
    pub(super) fn make(&mut self) {
        let stance = self.case.terms.stance;
        let mends = !self.how.only_stamp && stance != Stance::Forbid;
        if stance == Stance::Unmarked {
            return self.remove_unwanted(mends);
        }
        let kept = self.case.reading.claims.iter().filter(|claim| claim.fits && claim.placed);
        let kept: Vec<&Claim> = kept.filter(|claim| self.is_own_kind(claim)).collect();
        for credit in kept.into_iter().flat_map(Claim::credits) {
            merge(&mut self.named, credit);
        }
        self.stamp();
        if mends {
            self.mend_claims();
            self.attribute_marks();
        }
        if self.named.is_empty() && !self.case.reading.is_attributed() {
            // Until the work is attributed, a vendor's mark may be the only sign of it.
            return self.remove_unwanted(mends && !self.case.reading.is_ai());
        }
        self.remove_unwanted(mends);
        self.remove_void();
        self.add_co_authors();
        self.add_companions(mends);
    }

    /// Whether the claim stands in for what the policy writes: a vendor's co-author line counts
    /// as attribution, but often names a stale model, so evidence is still written beside it.
    fn is_own_kind(&self, claim: &Claim) -> bool {
        !claim.is_co_author()
            || self
                .case
                .judge
                .policy
                .attribution
                .written_key()
                .eq_ignore_ascii_case(keys::CO_AUTHORED_BY)
    }

    /// Writes the trailer for `credit` unless one says as much; false if none can be written.
    fn attribute(&mut self, credit: &Credit) -> bool {
        let full = self.case.judge.policy.attribution.single && !self.named.is_empty();
        let as_read = self.case.judge.agents.resolve(credit);
        if full || self.named.iter().any(|named| named.covers(credit) || named.covers(&as_read)) {
            return true;
        }
        let Some((key, value)) = self.case.judge.trailer_for(credit) else { return false };
        self.additions.push((key.to_owned(), value, true));
        merge(&mut self.named, credit);
        true
    }

    fn stamp(&mut self) {
        let reading = self.case.reading;
        let mut credits = Vec::new();
        for credit in reading.facts.witnessed {
            let mut own_lines =
                reading.co_authors().filter(|mark| mark.credit.agent == credit.agent);
            let has_model =
                self.named.iter().any(|named| named.agent == credit.agent && named.model.is_some());
            let hinted =
                own_lines.find_map(|mark| mark.credit.model.clone()).filter(|_| !has_model);
            merge(
                &mut credits,
                &Credit { agent: credit.agent.clone(), model: credit.model.clone().or(hinted) },
            );
        }
        for credit in &credits {
            let vaguer = |claim: &&Claim| {
                let is_less = |own: &Credit| credit.covers(own) && !own.covers(credit);
                claim.placed
                    && claim.value.contains(crate::credit::UNKNOWN)
                    && claim.credit.as_ref().is_some_and(is_less)
            };
            if let Some(claim) = reading
                .claims
                .iter()
                .find(vaguer)
                .filter(|claim| !self.removals.contains(&claim.lines))
            {
                self.remove(&claim.lines, "the model is known now");
                self.named.retain(|named| Some(named) != claim.credit.as_ref());
            }
            self.attribute(credit);
        }
    }

    fn mend_claims(&mut self) {
        let (case, reading) = (self.case, self.case.reading);
        let moves = case.judge.applies(Rule::TrailerMisplaced) && !reading.is_forge_squash();
        let stranded = if moves { reading.stranded_claims() } else { Vec::new() };
        let late = attribution::after_signoff(case).filter(|claim| moves && claim.fits);
        for claim in stranded.iter().copied().filter(|claim| claim.fits).chain(late) {
            self.relocate(&claim.lines, &claim.key, &claim.value);
            claim.credit.iter().for_each(|credit| merge(&mut self.named, credit));
        }
        let placed = reading
            .claims
            .iter()
            .filter(|claim| claim.placed && case.judge.applies(Rule::AttributionFormat));
        for claim in placed.chain(stranded).filter(|claim| !claim.fits) {
            if self.convert(claim) && !self.is_quoted(claim.lines.start) {
                self.remove(&claim.lines, "the policy has another format for it");
            }
        }
    }

    /// Writes a claim in the policy's format; false if it cannot be read. `Generated-by` says more
    /// than `Assisted-by`, so the author's key stays.
    fn convert(&mut self, claim: &Claim) -> bool {
        // A list that names a person too is for its author to part.
        let readable = claim.credit.is_some() && claim.items.iter().all(Option::is_some);
        readable && claim.credits().all(|credit| self.convert_one(claim, credit))
    }

    fn convert_one(&mut self, claim: &Claim, credit: &Credit) -> bool {
        let judge = self.case.judge;
        let fullest =
            self.named.iter().find(|named| named.covers(credit)).unwrap_or(credit).clone();
        match judge.trailer_for(&fullest) {
            Some((key, _))
                if judge.policy.attribution.single
                    || [claim.key.as_str(), keys::CO_AUTHORED_BY]
                        .iter()
                        .any(|own| key.eq_ignore_ascii_case(own)) =>
            {
                self.attribute(credit)
            }
            Some((_, value)) => {
                self.additions.push((claim.key.clone(), value, true));
                merge(&mut self.named, &fullest);
                true
            }
            None => false,
        }
    }

    /// Attributes what only a footer, an identity or a forbidden co-author line shows.
    fn attribute_marks(&mut self) {
        let (case, reading) = (self.case, self.case.reading);
        let attribution = &case.judge.policy.attribution;
        // A misspelt key is refused, and the author's own words must not get a twin meanwhile.
        let bare = !reading.is_attributed()
            && self.named.is_empty()
            && case.judge.applies(Rule::AttributionMissing);
        let converts =
            attribution.co_author == CoAuthor::Forbid && case.judge.applies(Rule::AiCoAuthor);
        if bare && spelling::list(case).is_empty()
            || converts && reading.co_authors().next().is_some()
        {
            let guesses = reading.marks.iter().filter(|mark| reading.is_guess(case.judge, mark));
            let guessed: HashSet<&Credit> = guesses.map(|mark| &mark.credit).collect();
            for credit in reading.credits().into_iter().filter(|credit| !guessed.contains(credit)) {
                self.attribute(&credit);
            }
        }
    }

    fn remove_unwanted(&mut self, allowed: bool) {
        let listed = if allowed { unwanted::list(self.case) } else { Vec::new() };
        for unwanted in listed.iter().filter(|unwanted| self.case.judge.applies(unwanted.rule)) {
            match &unwanted.extent {
                Extent::Lines(lines) => self.remove(lines, unwanted.reason),
                Extent::Prefix(length) => {
                    let rest =
                        self.case.reading.message.subject().get(*length..).unwrap_or_default();
                    self.subject_prefix = length + rest.len() - rest.trim_ascii_start().len();
                    self.result
                        .changes
                        .push(format!("removed the subject's prefix: {}", unwanted.reason));
                }
                Extent::Inline => {}
            }
        }
    }

    /// Once an AI is named, a denial is false and a placeholder has been filled.
    fn remove_void(&mut self) {
        let reading = self.case.reading;
        if self.additions.iter().any(|(.., new)| *new) || !reading.facts.witnessed.is_empty() {
            reading.denials.iter().for_each(|lines| self.remove(lines, "an AI took part"));
            for claim in reading.claims.iter().filter(|claim| claim.credit.is_none()) {
                self.remove(&claim.lines, "it names nobody");
            }
        }
        let mut seen = HashSet::new();
        let single = self.case.judge.policy.attribution.single;
        for claim in reading.claims.iter().filter(|claim| single && claim.placed && claim.fits) {
            if !seen.insert(claim.value.to_lowercase()) {
                self.remove(&claim.lines, "the policy wants it once");
            }
        }
    }

    fn add_co_authors(&mut self) {
        let (judge, reading) = (self.case.judge, self.case.reading);
        let wanted = match judge.policy.attribution.co_author {
            CoAuthor::Always => true,
            CoAuthor::Majority => self.how.majority == Some(true),
            CoAuthor::Allow | CoAuthor::Forbid => false,
        };
        if !wanted
            || judge.policy.attribution.written_key().eq_ignore_ascii_case(keys::CO_AUTHORED_BY)
        {
            return;
        }
        let placed = reading.co_authors().filter(|mark| mark.place == Place::Trailer);
        let mut present: HashSet<&Option<String>> = placed.map(|mark| &mark.credit.agent).collect();
        let absent = self.named.iter().filter(|credit| present.insert(&credit.agent));
        let values: Vec<String> = absent.filter_map(|credit| judge.co_author_for(credit)).collect();
        self.additions
            .extend(values.into_iter().map(|value| (keys::CO_AUTHORED_BY.to_owned(), value, true)));
    }

    fn add_companions(&mut self, mends: bool) {
        let (case, reading) = (self.case, self.case.reading);
        let message = reading.message;
        let attributed_now =
            self.additions.iter().any(|(key, value, new)| *new && !message.has_trailer(key, value));
        let lacks = |key: &str| message.trailers_named(key).next().is_none();
        for (key, value) in self.how.extra.iter().filter(|(key, _)| lacks(key)) {
            self.additions.push(((*key).to_owned(), value.clone(), true));
        }
        let said = Statement::of_message(message, Source::Commit).reviewed;
        if !lacks(keys::AI_REVIEWED) || said.is_some() && (!mends || reading.is_forge_squash()) {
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
            for (index, key, value) in reading.stranded(&wanted) {
                let value = if key == keys::AI_REVIEWED { reviewed.to_string() } else { value };
                self.relocate(&(index..index + 1), key, &value);
            }
        } else if case.terms.review != Require::Off
            && (attributed_now || self.how.declare_unreviewed)
        {
            self.additions.push((keys::AI_REVIEWED.to_owned(), false.to_string(), true));
            self.result.declared_unreviewed = true;
        }
    }
}

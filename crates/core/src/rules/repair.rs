//! Stamps a message, and puts right what can be put right without guessing.

use std::collections::HashSet;
use std::ops::Range;

use super::reading::merge;
use super::unwanted::{self, Extent};
use super::{Case, Claim, Facts, Judge, Rule, attribution, spelling};
use crate::detect::Place;
use crate::message::{Cleanup, Message};
use crate::policy::{CoAuthor, Require, Stance};
use crate::review::{Source, Statement};
use crate::{Credit, keys, text};

/// How to repair, besides the facts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Repair<'a> {
    /// Only add what the evidence calls for.
    pub only_stamp: bool,
    /// Write `Ai-Reviewed: false` even where the attribution was already there.
    pub declare_unreviewed: bool,
    /// Whether AI wrote more than half of the added lines, if that is known.
    pub majority: Option<bool>,
    /// Further trailers for AI work, each added unless its key is there.
    pub extra: &'a [(&'a str, String)],
}

/// A message after its repair.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Repaired {
    /// The new bytes.
    pub message: Vec<u8>,
    /// The `Key: value` lines that are new.
    pub added: Vec<String>,
    /// Every other change, in a line each, with why.
    pub changes: Vec<String>,
    /// Whether `Ai-Reviewed: false` is among the added lines.
    pub declared_unreviewed: bool,
}

impl Repaired {
    /// Whether the message is as it was.
    pub fn is_unchanged(&self) -> bool {
        self.added.is_empty() && self.changes.is_empty()
    }
}

impl Judge {
    /// Repairs a message. `facts.witnessed` names the AIs to attribute; marks may name more.
    ///
    /// Repairing twice equals repairing once, and an empty message is left alone.
    pub fn repair(
        &self,
        raw: &[u8],
        cleanup: &Cleanup,
        facts: Facts<'_>,
        how: Repair<'_>,
    ) -> Repaired {
        // Taking out a last paragraph can make trailers of the one above it.
        const MOST_PASSES: usize = 4;
        let mut total = self.repair_once(raw, cleanup, facts, how);
        for _ in 1..if total.changes.is_empty() { 0 } else { MOST_PASSES } {
            let next = self.repair_once(&total.message, cleanup, facts, how);
            if next.is_unchanged() {
                break;
            }
            total.message = next.message;
            total.added.extend(next.added);
            total.changes.extend(next.changes);
            total.declared_unreviewed |= next.declared_unreviewed;
        }
        total
    }

    fn repair_once(
        &self,
        raw: &[u8],
        cleanup: &Cleanup,
        facts: Facts<'_>,
        how: Repair<'_>,
    ) -> Repaired {
        let message = Message::parse(raw, cleanup);
        let reading = self.read(&message, facts);
        let case = Case { judge: self, reading: &reading, terms: self.terms(facts.changes) };
        let mut plan = Plan::new(&case, how);
        if !message.is_empty() {
            plan.make();
        }
        plan.apply(cleanup)
    }
}

struct Plan<'a> {
    case: &'a Case<'a>,
    how: Repair<'a>,
    removals: Vec<Range<usize>>,
    subject_prefix: usize,
    /// Trailers to write, and whether each is new, as opposed to moved.
    additions: Vec<(String, String, bool)>,
    /// The AIs that the attribution will name.
    named: Vec<Credit>,
    result: Repaired,
}

impl<'a> Plan<'a> {
    fn new(case: &'a Case<'a>, how: Repair<'a>) -> Self {
        let (removals, additions, named) = Default::default();
        Self {
            case,
            how,
            removals,
            subject_prefix: 0,
            additions,
            named,
            result: Repaired::default(),
        }
    }

    fn make(&mut self) {
        let stance = self.case.terms.stance;
        let mends = !self.how.only_stamp && stance != Stance::Forbid;
        if stance == Stance::Unmarked {
            return self.remove_unwanted(mends);
        }
        let kept = self.case.reading.claims.iter().filter(|claim| claim.fits && claim.placed);
        let kept: Vec<&Claim> = kept.filter(|claim| self.is_own_kind(claim)).collect();
        for credit in kept.iter().filter_map(|claim| claim.credit.as_ref()) {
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

    fn remove(&mut self, lines: &Range<usize>, why: &str) {
        let line = self
            .case
            .reading
            .message
            .lines
            .get(lines.start)
            .map(|line| text::decode(line.text.trim_ascii()));
        self.result
            .changes
            .push(format!("removed `{}`: {why}", text::shorten(&line.unwrap_or_default(), 100)));
        self.removals.push(lines.clone());
    }

    /// Writes the trailer for `credit` unless one says as much; false if none can be written.
    fn attribute(&mut self, credit: &Credit) -> bool {
        let full = self.case.judge.policy.attribution.single && !self.named.is_empty();
        if full || self.named.iter().any(|named| named.covers(credit)) {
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
        let (judge, Some(credit)) = (self.case.judge, &claim.credit) else { return false };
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

    /// An indented line is part of a quoted log, so it is copied where another would be moved.
    fn is_quoted(&self, index: usize) -> bool {
        self.case
            .reading
            .message
            .lines
            .get(index)
            .is_some_and(|line| !line.text.first().is_some_and(u8::is_ascii_alphanumeric))
    }

    fn relocate(&mut self, lines: &Range<usize>, key: &str, value: &str) {
        let quoted = self.is_quoted(lines.start);
        let verb = if quoted { "copied" } else { "moved" };
        self.result.changes.push(format!(
            "{verb} `{key}: {}` to its place among the trailers",
            text::shorten(value, 100)
        ));
        self.removals.extend((!quoted).then(|| lines.clone()));
        self.additions.push((key.to_owned(), value.to_owned(), false));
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
            for credit in reading.credits() {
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

    fn apply(mut self, cleanup: &Cleanup) -> Repaired {
        let original = self.case.reading.message;
        let mut bytes = original.without_lines(&self.removals);
        if self.subject_prefix > 0 {
            bytes = Message::parse(&bytes, cleanup).without_subject_prefix(self.subject_prefix);
        }
        let trimmed = Message::parse(&bytes, cleanup);
        if trimmed.is_empty() {
            return Repaired { message: original.raw().to_vec(), ..Repaired::default() };
        }
        let mut seen = HashSet::new();
        for (key, value, _) in self.additions.iter().filter(|(.., new)| *new) {
            if !trimmed.has_trailer(key, value) && seen.insert((key, value)) {
                self.result.added.push(format!("{key}: {value}"));
            }
        }
        let pairs: Vec<_> = self.additions.iter().map(|(key, value, _)| (key, value)).collect();
        self.result.message = trimmed.with_trailers(&pairs);
        let is_ai = self.case.reading.is_ai();
        if let Some(mended) =
            Message::parse(&self.result.message, cleanup).with_scissors_mended().filter(|_| is_ai)
        {
            self.result.message = mended;
            self.result
                .changes
                .push("ended the scissors line in LF, or git would store the diff".to_owned());
        }
        self.result
    }
}

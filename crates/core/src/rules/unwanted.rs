//! Marks that a policy does not want. The rule and its repair share this one list.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Case, Finding, Remedy, Rule};
use crate::detect::{Mark, MarkKind, Place};
use crate::keys;
use crate::policy::{CoAuthor, Stance, VendorMarks};

/// Trailers that exist only because an AI took part.
const COMPANIONS: [&str; 5] =
    [keys::AI_REVIEWED, keys::AI_LINES, keys::AI_SCORE, keys::PROMPT_SUMMARY, keys::REVIEWED_PATCH];

/// How a mark can be taken out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    Lines(Range<usize>),
    /// This many bytes at the start of the subject.
    Prefix(usize),
    /// It shares its line with other words, or may be no AI's, so only the author can.
    Inline,
}

pub(super) struct Unwanted {
    pub(super) index: usize,
    pub(super) extent: Extent,
    pub(super) rule: Rule,
    pub(super) reason: &'static str,
}

const UNMARKED: &str = "the policy wants no AI marks in commits";

pub(super) fn list(case: &Case<'_>) -> Vec<Unwanted> {
    let (reading, attribution) = (case.reading, &case.judge.policy.attribution);
    let mut found = BTreeMap::new();
    let mut add = |lines: &Range<usize>, extent: Option<Extent>, rule, reason| {
        let extent = extent.unwrap_or(Extent::Lines(lines.clone()));
        found.entry(lines.start).or_insert(Unwanted { index: lines.start, extent, rule, reason });
    };
    if case.terms.stance == Stance::Forbid {
        return Vec::new();
    }
    for mark in &reading.marks {
        if let Some((rule, reason)) = objection(case, mark) {
            let extent = match (mark.kind, mark.place) {
                (MarkKind::SubjectPrefix, _) => Some(Extent::Prefix(mark.span.end)),
                (_, Place::Inline) => Some(Extent::Inline),
                _ if reading.is_guess(case.judge, mark) => Some(Extent::Inline),
                _ => None,
            };
            add(&mark.lines, extent, rule, reason);
        }
    }
    let unmarked = case.terms.stance == Stance::Unmarked;
    for claim in reading.claims.iter().filter(|_| unmarked) {
        add(&claim.lines, None, Rule::AiMark, UNMARKED);
    }
    for trailer in &reading.message.trailers {
        if attribution.forbidden_trailers.iter().any(|key| trailer.is(key.as_str())) {
            add(&trailer.lines, None, Rule::AiMark, "the policy forbids this trailer");
        } else if unmarked && COMPANIONS.iter().any(|key| trailer.is(key)) {
            add(&trailer.lines, None, Rule::AiMark, UNMARKED);
        }
    }
    if unmarked && reading.is_ai() {
        for (index, ..) in reading.stranded(&COMPANIONS) {
            add(&(index..index + 1), None, Rule::AiMark, UNMARKED);
        }
    }
    found.into_values().collect()
}

fn objection(case: &Case<'_>, mark: &Mark) -> Option<(Rule, &'static str)> {
    let attribution = &case.judge.policy.attribution;
    match mark.kind {
        // An AI's signature is refused, never quietly removed.
        MarkKind::SignOff | MarkKind::Reviewer => None,
        _ if case.terms.stance == Stance::Unmarked => Some((Rule::AiMark, UNMARKED)),
        MarkKind::CoAuthor if attribution.co_author == CoAuthor::Forbid => {
            Some((Rule::AiCoAuthor, "the policy allows no AI as a co-author"))
        }
        MarkKind::Footer
        | MarkKind::ToolTrailer
        | MarkKind::SessionLink
        | MarkKind::SubjectPrefix
            if attribution.vendor_marks == VendorMarks::Remove =>
        {
            Some((Rule::AiMark, "the policy wants no vendor's marks"))
        }
        _ => None,
    }
}

pub(super) fn findings(case: &Case<'_>) -> Vec<Finding> {
    let finding = |unwanted: Unwanted| {
        let what = if matches!(unwanted.extent, Extent::Lines(_)) {
            "remove this line"
        } else {
            "take the mark out of this line"
        };
        case.at(unwanted.index, unwanted.rule, unwanted.reason, Remedy::Reword(what.to_owned()))
    };
    list(case).into_iter().map(finding).chain(ai_author(case)).collect()
}

fn ai_author(case: &Case<'_>) -> Option<Finding> {
    let forbidden = case.judge.policy.attribution.forbids_ai_author(case.terms.stance);
    let credit = case.reading.identities.first().filter(|_| forbidden)?;
    let message = format!(
        "{} is the author or committer, and the policy wants a person",
        credit.agent_or_unknown()
    );
    let remedy = "commit under a person's user.name and user.email; for an existing commit: git commit --amend --no-edit --reset-author";
    Some(Finding::new(Rule::AiMark, message, Remedy::Other(remedy.to_owned())))
}

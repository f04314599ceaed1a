//! Rules on what attribution there must be, in what form and place.

use super::{Case, Claim, Finding, Remedy, Rule, spelling};
use crate::detect::{Mark, MarkKind};
use crate::policy::{CoAuthor, Stance};
use crate::{Credit, keys};

pub(super) fn findings(case: &Case<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    match case.terms.stance {
        Stance::Forbid => findings.extend(forbidden(case)),
        Stance::Unmarked => findings.extend(not_allowed(case)),
        Stance::Disclose => {
            findings.extend(missing(case));
            findings.extend(case.reading.claims.iter().filter_map(|claim| malformed(case, claim)));
            findings.extend(surplus(case));
            findings.extend(not_allowed(case));
            findings.extend(misplaced(case));
            findings.extend(co_author_missing(case));
        }
    }
    findings
}

impl Case<'_> {
    /// A finding that points at the first sign of AI, if the message has one.
    pub(super) fn at_sign(
        &self,
        rule: Rule,
        message: impl Into<String>,
        remedy: Remedy,
    ) -> Finding {
        self.at(self.reading.first_sign().unwrap_or(usize::MAX), rule, message, remedy)
    }

    fn trailer_line(&self, credit: &Credit) -> Option<String> {
        self.judge.trailer_for(credit).map(|(key, value)| format!("{key}: {value}"))
    }

    fn named(&self) -> String {
        let credits = self.reading.credits();
        let known = credits.iter().filter(|credit| **credit != Credit::default());
        let names: Vec<String> = known.take(3).map(Credit::to_string).collect();
        if names.is_empty() { "an AI".to_owned() } else { names.join(", ") }
    }
}

fn forbidden(case: &Case<'_>) -> Option<Finding> {
    let (place, remedy) = match &case.terms.path {
        Some(path) => {
            (path.as_str(), "leave that file out of the commit, or have a person write the change")
        }
        None => ("this repository", "have a person write the change"),
    };
    case.reading.is_ai().then(|| {
        let message = format!("{} took part, and AI work is forbidden in {place}", case.named());
        case.at_sign(Rule::AiForbidden, message, Remedy::Other(remedy.to_owned()))
    })
}

/// Whether every sign of AI is a line that could mean something else.
fn is_doubtful(case: &Case<'_>) -> bool {
    let reading = case.reading;
    let doubtful =
        |mark: &Mark| mark.kind == MarkKind::Watermark || reading.is_guess(case.judge, mark);
    reading.facts.witnessed.is_empty()
        && reading.identities.is_empty()
        && reading.marks.iter().all(doubtful)
}

fn missing(case: &Case<'_>) -> Option<Finding> {
    let (reading, attribution) = (case.reading, &case.judge.policy.attribution);
    // A claim that is malformed, misplaced or misspelt has a finding of its own.
    let is_misspelt = || {
        let mut meant = spelling::list(case).into_iter().map(|(.., meant)| meant);
        case.judge.applies(Rule::TrailerMisspelt) && meant.any(|key| attribution.lists(key))
    };
    if !reading.claims.is_empty() || reading.is_attributed() || is_misspelt() {
        return None;
    }
    if reading.is_ai() {
        let remedy = case.judge.attribution_remedy(&reading.credits().pop().unwrap_or_default());
        let message = format!("{} took part, and no accepted trailer says so", case.named());
        let message = if is_doubtful(case) {
            format!("{message}; if this line does not mean that, put it in backticks")
        } else {
            message
        };
        return Some(case.at_sign(Rule::AttributionMissing, message, remedy));
    }
    let undeclared =
        attribution.declare_always && reading.denials.is_empty() && !reading.is_mechanical();
    undeclared.then(|| {
        let co_author = attribution.written_key().eq_ignore_ascii_case(keys::CO_AUTHORED_BY);
        let key = if co_author { keys::ASSISTED_BY } else { attribution.written_key() };
        let message = format!(
            "every commit must say whether AI took part: `{}`, or `{key}: none`",
            case.judge.trailer_form()
        );
        Finding::new(Rule::AttributionMissing, message, Remedy::AddTrailer(format!("{key}: none")))
    })
}

fn malformed(case: &Case<'_>, claim: &Claim) -> Option<Finding> {
    let attribution = &case.judge.policy.attribution;
    let message = match &claim.credit {
        // What a squash log quotes is mended by a copy among the trailers.
        _ if !claim.placed && !case.reading.is_forge_squash() => return None,
        None if claim.value.is_empty() => format!("`{}` is empty", claim.key),
        None => format!("`{}` is a placeholder", claim.value),
        Some(_) if !claim.fits => {
            let formats: Vec<&str> =
                attribution.formats.iter().map(|format| format.as_str()).collect();
            format!("`{}` fits none of the formats {}", claim.value, formats.join(", "))
        }
        Some(credit)
            if attribution.require_model && credit.model.is_none() && !claim.is_co_author() =>
        {
            "the attribution must name the model".to_owned()
        }
        Some(_) => return None,
    };
    let converted =
        claim.credit.as_ref().filter(|_| !claim.fits).and_then(|credit| case.trailer_line(credit));
    let line = converted.unwrap_or_else(|| case.judge.trailer_form());
    Some(case.at(
        claim.lines.start,
        Rule::AttributionFormat,
        message,
        Remedy::Reword(format!("write `{line}`")),
    ))
}

/// A denial beside attribution, or a second trailer where the policy wants one.
fn surplus(case: &Case<'_>) -> Option<Finding> {
    let remove = || Remedy::Reword("remove this line".to_owned());
    let mut claims = case.reading.claims.iter().filter(|claim| claim.placed && claim.fits);
    claims.next()?;
    if let Some(denial) = case.reading.denials.first() {
        let message = "this says that no AI took part, and another trailer names one";
        return Some(case.at(denial.start, Rule::AttributionFormat, message, remove()));
    }
    let second = claims.next().filter(|_| case.judge.policy.attribution.single)?;
    Some(case.at(
        second.lines.start,
        Rule::AttributionFormat,
        "the policy wants one attribution trailer",
        remove(),
    ))
}

fn not_allowed(case: &Case<'_>) -> Vec<Finding> {
    let attribution = &case.judge.policy.attribution;
    if attribution.allowed.iter().any(|pattern| pattern.as_str() == "*") {
        return Vec::new();
    }
    let anonymous_by_policy = case.judge.trailer_for(&Credit::default()).is_some();
    let judged = |credit: &&Credit| !(anonymous_by_policy && **credit == Credit::default());
    let allowed: Vec<&str> = attribution.allowed.iter().map(|pattern| pattern.as_str()).collect();
    let credits = case.reading.credits();
    let refused = credits
        .iter()
        .filter(judged)
        .filter(|credit| !attribution.allows(&case.judge.agents.resolve(credit)));
    let finding = |credit: &Credit| {
        let claim = case.reading.claims.iter().find(|claim| claim.credit.as_ref() == Some(credit));
        let index = claim.map(|claim| claim.lines.start).or(case.reading.first_sign());
        let remedy = Remedy::Other(format!(
            "redo the work with an allowed agent and model: {}",
            allowed.join(", ")
        ));
        case.at(
            index.unwrap_or(usize::MAX),
            Rule::AttributionNotAllowed,
            format!("{credit} is not allowed"),
            remedy,
        )
    };
    refused.map(finding).collect()
}

fn misplaced(case: &Case<'_>) -> Vec<Finding> {
    let reading = case.reading;
    if reading.is_forge_squash() || !reading.is_ai() {
        return Vec::new();
    }
    let mut stranded: Vec<usize> =
        reading.stranded_claims().iter().map(|claim| claim.lines.start).collect();
    if reading.message.trailers_named(keys::AI_REVIEWED).next().is_none() {
        stranded.extend(reading.stranded(&[keys::AI_REVIEWED]).iter().map(|(index, ..)| index));
    }
    let finding = |index, message: &str, remedy: &str| {
        case.at(index, Rule::TrailerMisplaced, message, Remedy::Reword(remedy.to_owned()))
    };
    let unread = stranded.into_iter().map(|index| {
        finding(
            index,
            "git does not read this line as a trailer",
            "move it to a last paragraph that holds only `Key: value` lines",
        )
    });
    let late = after_signoff(case).map(|claim| {
        finding(claim.lines.start, "attribution must stand above the sign-off", "move this line up")
    });
    unread.chain(late).collect()
}

/// Attribution below a sign-off, where the policy minds.
pub(super) fn after_signoff<'a>(case: &Case<'a>) -> impl Iterator<Item = &'a Claim> {
    let signoff = case.reading.message.trailers_named(keys::SIGNED_OFF_BY).next();
    let line = signoff
        .filter(|_| case.judge.policy.attribution.before_signoff)
        .map_or(usize::MAX, |signoff| signoff.lines.start);
    case.reading.claims.iter().filter(move |claim| claim.placed && claim.lines.start > line)
}

fn co_author_missing(case: &Case<'_>) -> Option<Finding> {
    let reading = case.reading;
    let wanted = case.judge.policy.attribution.co_author == CoAuthor::Always && reading.is_ai();
    let has_one =
        reading.co_authors().next().is_some() || reading.claims.iter().any(Claim::is_co_author);
    let same_as_missing = reading.claims.is_empty()
        && case.judge.policy.attribution.written_key().eq_ignore_ascii_case(keys::CO_AUTHORED_BY);
    (wanted && !has_one && !same_as_missing && reading.facts.noted.is_empty()).then(|| {
        let remedy =
            match reading.credits().iter().find_map(|credit| case.judge.co_author_for(credit)) {
                Some(value) => Remedy::AddTrailer(format!("{}: {value}", keys::CO_AUTHORED_BY)),
                None => Remedy::FillIn(format!("{}: AGENT <ADDRESS>", keys::CO_AUTHORED_BY)),
            };
        case.at_sign(Rule::AiCoAuthor, "AI work must name the AI as a co-author", remedy)
    })
}

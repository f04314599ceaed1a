//! The rule `trailer-misspelt`, for a key that was meant as a known one and would be ignored.

use bstr::ByteSlice;
use foldhash::HashSet;

use super::{Finding, Remedy, Rule, RuleContext};
use crate::detect::{Indicator, IndicatorKind};
use crate::keys;
use crate::policy::{Attribution, Stance};

const MAX_KEY_LEN: usize = 40;

/// A misspelling of these counts only on a line that names an AI: `Assigned-by` is not a typo.
const ATTRIBUTION_KEYS: [&str; 3] = [keys::ASSISTED_BY, keys::GENERATED_BY, keys::CO_AUTHORED_BY];
/// A misspelling of these counts in any commit.
const AI_KEYS: [&str; 4] = [keys::AI_REVIEWED, keys::AI_GENERATED, keys::AI_LINES, keys::AI_SCORE];
/// A misspelling of these counts only in an AI commit.
const COMPANION_KEYS: [&str; 2] = [keys::PROMPT_SUMMARY, keys::SIGNED_OFF_BY];

/// The text before the colon, if it could be meant as a key.
fn key_of(line: &[u8]) -> Option<&str> {
    let in_key = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b' ');
    let key = &line[..line[..line.len().min(MAX_KEY_LEN + 1)].find_byte(b':')?];
    key.to_str().ok().filter(|_| key.iter().all(in_key)).map(str::trim_end)
}

fn is_near(key: &str, known: &str) -> bool {
    let max = if known.len() < 10 { 1 } else { 2 };
    key.len().abs_diff(known.len()) <= max
        && strsim::osa_distance(
            &key.to_ascii_lowercase().replace(['_', ' '], "-"),
            &known.to_ascii_lowercase(),
        ) <= max
}

/// `Re-reviewed` differs from `Ai-Reviewed` by only two letters, but is not a typo.
fn starts_as_ai(key: &str) -> bool {
    key.starts_with(['a', 'A'])
        || key.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("ia"))
}

/// Whether a line starts with a key that the policy checks whatever its value, or a misspelling of
/// one.
pub(super) fn may_have_policy_key(raw: &[u8], attribution: &Attribution) -> bool {
    // Colons are rarer than lines, so the search starts from them.
    let keyed = |colon: usize| {
        let window = colon.saturating_sub(MAX_KEY_LEN + 1);
        key_of(&raw[window + raw[window..colon].rfind_byte(b'\n')? + 1..])
    };
    memchr::memchr_iter(b':', raw).filter_map(keyed).any(|key| {
        (attribution.lists(key) && !key.eq_ignore_ascii_case(keys::CO_AUTHORED_BY))
            || attribution
                .forbidden_trailers
                .iter()
                .any(|known| key.eq_ignore_ascii_case(known.as_str()))
            || [keys::PROMPT_SUMMARY, keys::REVIEWED_PATCH]
                .iter()
                .any(|known| key.eq_ignore_ascii_case(known))
            || (starts_as_ai(key) && AI_KEYS.iter().any(|known| is_near(key, known)))
    })
}

/// A line whose key is misspelt.
pub(super) struct Misspelling<'a> {
    /// Its index in the message's lines.
    index: usize,
    key: &'a str,
    /// The key that was meant.
    pub(super) meant: &'a str,
}

pub(super) fn list<'a>(context: &RuleContext<'a>) -> Vec<Misspelling<'a>> {
    let (analysis, attribution) = (context.analysis, &context.judge.policy.attribution);
    let lines = &analysis.message.lines;
    let naming = |indicator: &&Indicator| {
        matches!(indicator.kind, IndicatorKind::Attribution | IndicatorKind::CoAuthor)
    };
    let names_ai: HashSet<usize> =
        analysis.indicators.iter().filter(naming).map(|indicator| indicator.lines.start).collect();
    let last_paragraph = lines.iter().rposition(|line| line.is_blank()).unwrap_or(lines.len());
    let is_ai = analysis.is_ai();
    let misspelt = |(index, line): (usize, &crate::message::Line<'a>)| {
        if index <= last_paragraph && !names_ai.contains(&index) {
            return None;
        }
        let key = key_of(line.text)?;
        let listed = attribution.trailers.iter().map(|key| key.as_str());
        let all = listed.clone().chain(ATTRIBUTION_KEYS).chain(AI_KEYS).chain(COMPANION_KEYS);
        if all.chain([keys::REVIEWED_BY]).any(|known| key.eq_ignore_ascii_case(known)) {
            return None;
        }
        let mut candidates = Vec::new();
        if names_ai.contains(&index) {
            candidates.extend(listed.chain(ATTRIBUTION_KEYS));
        }
        if starts_as_ai(key) {
            candidates.extend(AI_KEYS);
        }
        if is_ai {
            candidates.extend(COMPANION_KEYS);
        }
        let meant = candidates.into_iter().find(|known| is_near(key, known))?;
        Some(Misspelling { index, key, meant })
    };
    lines.iter().enumerate().skip(1).filter_map(misspelt).collect()
}

pub(super) fn findings(context: &RuleContext<'_>) -> Vec<Finding> {
    if context.effective.stance != Stance::Disclose {
        return Vec::new();
    }
    let finding = |Misspelling { index, key, meant }| {
        let remedy = Remedy::Reword(format!("write `{meant}`"));
        context.at(
            index,
            Rule::TrailerMisspelt,
            format!("`{key}` looks like a misspelling of `{meant}`"),
            remedy,
        )
    };
    list(context).into_iter().map(finding).collect()
}

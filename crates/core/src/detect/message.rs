//! Finds the AI indicators in a whole message.

use bstr::ByteSlice;
use foldhash::HashSet;

use super::identity::NameAndEmail;
use super::indicator::{Confidence, Indicator, IndicatorKind, Placement};
use super::line::{Candidate, LineReader};
use super::prose::{self, ClaimKind};
use super::vocabulary::id_of;
use super::{context, key_value};
use crate::agents::Agents;
use crate::message::Message;
use crate::words::decode_keeping_offsets;
use crate::{Credit, sort, text};

/// Every AI indicator in a message, in the order of its lines.
///
/// Indicators that a squash left in the middle of the message are included; those that are only
/// quoted or discussed are not. All have medium or high confidence, except an AI named as a
/// reviewer.
pub fn indicators(message: &Message<'_>, agents: &Agents) -> Vec<Indicator> {
    let lines = message.lines.iter().map(|line| line.text);
    let (candidates, names_ai) = read_lines(lines.clone(), agents);
    let mut found = marks_among(candidates, message, agents);
    let mut stated = if names_ai { statements(lines, agents) } else { Vec::new() };
    if !stated.is_empty() {
        let taken: HashSet<usize> = found.iter().map(|mark| mark.lines.start).collect();
        stated.retain(|statement| !taken.contains(&statement.lines.start));
        for mut statement in stated {
            statement.span = 0..message.lines[statement.lines.start].text.len();
            found.push(statement);
        }
        sort::by_key(&mut found, |indicator| indicator.lines.start);
    }
    found
}

/// The indicators that have a fixed form, which is all but the statements.
pub(super) fn marks(message: &Message<'_>, agents: &Agents) -> Vec<Indicator> {
    let found = candidates(message.lines.iter().map(|line| line.text), agents, &mut |_| {});
    marks_among(found, message, agents)
}

fn marks_among(
    mut found: Vec<Candidate>,
    message: &Message<'_>,
    agents: &Agents,
) -> Vec<Indicator> {
    if found.is_empty() {
        return Vec::new();
    }
    found.iter_mut().for_each(|found| align_with_trailer(&mut found.indicator, message));
    // A real trailer is never a quotation, so most messages need no analysis of their prose.
    if found.iter().any(|found| found.indicator.placement != Placement::Trailer) {
        let mut is_indicator = vec![false; message.lines.len()];
        for Candidate { indicator, .. } in
            found.iter().filter(|it| it.indicator.placement != Placement::Inline)
        {
            is_indicator[indicator.lines.clone()].fill(true);
        }
        let contexts = context::line_contexts(&message.lines, &is_indicator);
        found.retain(|it| {
            it.indicator.placement == Placement::Trailer
                || contexts[it.indicator.lines.start].accepts(it)
        });
        for sentence in
            found.iter_mut().filter(|it| contexts[it.indicator.lines.start].continues_below(it))
        {
            sentence.indicator.placement = Placement::Inline;
        }
    }
    let mut indicators: Vec<Indicator> = found.into_iter().map(|found| found.indicator).collect();
    add_co_authors_named_in_footers(message, agents, &mut indicators);
    upgrade_confirmed_sessions(&mut indicators);
    indicators
}

/// Whether a stored message could have an indicator of a built-in agent. This is cheaper than
/// [`indicators`](fn@indicators), as it parses no trailer block.
pub fn may_have_indicator(message: &[u8]) -> bool {
    let lines = text::strip_bom(message).lines().map(<[u8]>::trim_ascii_end);
    let agents = Agents::builtin();
    let (candidates, names_ai) = read_lines(lines.clone(), &agents);
    !candidates.is_empty() || (names_ai && !statements(lines, &agents).is_empty())
}

/// The candidates, and whether any line could name an AI, without which there is no statement.
fn read_lines<'a>(
    lines: impl Iterator<Item = &'a [u8]> + Clone,
    agents: &Agents,
) -> (Vec<Candidate>, bool) {
    let mut names_ai = false;
    let mut look_at = |line: &str| names_ai = names_ai || prose::may_name_ai(line, agents);
    (candidates(lines, agents, &mut look_at), names_ai)
}

/// The first few places where the author says that AI was used, as yet without their spans.
fn statements<'a>(
    lines: impl Iterator<Item = &'a [u8]> + Clone,
    agents: &Agents,
) -> Vec<Indicator> {
    const MOST: usize = 64;
    let mut found = Vec::new();
    prose::read_claims(&mut prose::visible_lines(lines), agents, &mut |claim| {
        if let (ClaimKind::Used(credit), true) = (claim.kind, found.len() < MOST) {
            found.push(Indicator {
                kind: IndicatorKind::Statement,
                lines: claim.line..claim.line + 1,
                span: 0..0,
                key: None,
                value: Some(claim.text),
                placement: Placement::Inline,
                credit,
                confidence: Confidence::Medium,
            });
        }
    });
    found
}

/// If git parses a trailer on the indicator's line, gives the indicator that trailer's lines and
/// value.
fn align_with_trailer(indicator: &mut Indicator, message: &Message<'_>) {
    let at = message.trailers.binary_search_by_key(&indicator.lines.start, |own| own.lines.start);
    let trailer = at.ok().and_then(|at| message.trailers.get(at));
    if let Some(trailer) = trailer
        && indicator.placement == Placement::Stranded
        && indicator.key.is_some()
    {
        indicator.placement = Placement::Trailer;
        indicator.lines = trailer.lines.clone();
        indicator.value = Some(trailer.value.clone());
    }
}

/// Each line that is not blank is also shown to `look_at`, so that it is decoded only once.
fn candidates<'a>(
    lines: impl Iterator<Item = &'a [u8]> + Clone,
    agents: &Agents,
    look_at: &mut dyn FnMut(&str),
) -> Vec<Candidate> {
    let mut found = Vec::new();
    let mut has_subject = false;
    let mut lines = lines.enumerate();
    while let Some((index, bytes)) = lines.next() {
        if bytes.is_empty() {
            continue;
        }
        let line =
            LineReader { index, text: &decode_keeping_offsets(bytes), is_subject: !has_subject };
        has_subject = true;
        look_at(line.text);
        let folded = unfold(line, lines.clone().map(|(_, bytes)| bytes));
        match folded.and_then(|(value, count)| Some((line.read_folded(&value, agents)?, count))) {
            Some((mut folded, count)) => {
                folded.indicator.lines.end += count;
                found.push(folded);
                let below = lines.by_ref().take(count);
                below.for_each(|(_, bytes)| look_at(&decode_keeping_offsets(bytes)));
            }
            None => line.read(agents, &mut found),
        }
    }
    found
}

/// The whole value of a trailer that continues on indented lines, and the number of those lines.
fn unfold<'a>(
    line: LineReader<'_>,
    below: impl Iterator<Item = &'a [u8]>,
) -> Option<(String, usize)> {
    const MAX_LINES: usize = 8;
    let continues_below = |bytes: &&[u8]| matches!(bytes.first(), Some(b' ' | b'\t'));
    let mut below = below.peekable();
    if line.is_subject
        || !below.peek().is_some_and(continues_below)
        || line.text.ends_with(['>', ')'])
    {
        return None;
    }
    let (_, value) =
        key_value::split(line.text).filter(|(key, _)| key.contains('-') && !key.contains(' '))?;
    let more: Vec<_> =
        below.take(MAX_LINES).take_while(continues_below).map(<[u8]>::trim_ascii).collect();
    let joined = format!("{value} {}", decode_keeping_offsets(&more.join(&b' ')));
    Some((joined.trim().to_owned(), more.len()))
}

/// An unlisted co-author is an AI if a footer of the same message names it.
fn add_co_authors_named_in_footers(
    message: &Message<'_>,
    agents: &Agents,
    indicators: &mut Vec<Indicator>,
) {
    let footers = indicators.iter().filter(|indicator| indicator.kind == IndicatorKind::Footer);
    let mut named: HashSet<String> =
        footers.filter_map(|indicator| indicator.credit.agent.clone()).collect();
    named.retain(|id| agents.iter().all(|known| known.id() != id));
    if named.is_empty() {
        return;
    }
    let taken: HashSet<usize> = indicators.iter().map(|indicator| indicator.lines.start).collect();
    for (index, line) in message.lines.iter().enumerate().filter(|(at, _)| !taken.contains(at)) {
        let text = decode_keeping_offsets(line.text);
        let Some((key, value)) =
            key_value::split(&text).filter(|(key, _)| key_value::is_co_author(key))
        else {
            continue;
        };
        let Some(id) = id_of(NameAndEmail::split(value).name).filter(|id| named.contains(id))
        else {
            continue;
        };
        let mut indicator = Indicator {
            kind: IndicatorKind::CoAuthor,
            lines: index..index + 1,
            span: 0..text.len(),
            key: Some(key.to_owned()),
            value: Some(value.to_owned()),
            placement: Placement::Stranded,
            credit: Credit { agent: Some(id), model: None },
            confidence: Confidence::High,
        };
        align_with_trailer(&mut indicator, message);
        indicators.push(indicator);
    }
    sort::by_key(indicators, |indicator| indicator.lines.start);
}

/// A session trailer has high confidence if the same tool left another indicator.
fn upgrade_confirmed_sessions(indicators: &mut [Indicator]) {
    let tool = |indicator: &Indicator| match (&indicator.key, indicator.kind) {
        (Some(key), IndicatorKind::ToolTrailer) if key.starts_with("Entire-") => {
            Some("Entire".into())
        }
        _ => indicator.credit.agent.clone(),
    };
    let is_session = |indicator: &Indicator| {
        indicator.kind == IndicatorKind::ToolTrailer
            && indicator.key.as_deref().is_some_and(key_value::is_session)
    };
    if !indicators.iter().any(is_session) {
        return;
    }
    let others = indicators.iter().filter(|indicator| {
        indicator.key.is_some() && indicator.shows_ai_work() && !is_session(indicator)
    });
    let confirmed: HashSet<String> = others.filter_map(tool).collect();
    for indicator in indicators.iter_mut().filter(|indicator| is_session(indicator)) {
        if tool(indicator).is_some_and(|tool| confirmed.contains(&tool)) {
            indicator.confidence = Confidence::High;
        }
    }
}

//! Finding the marks of a whole message.

use std::collections::HashSet;

use bstr::ByteSlice;

use super::identity::Address;
use super::line::{Candidate, Line};
use super::mark::{Confidence, Mark, MarkKind, Place};
use super::vocabulary::id_of;
use super::{context, keyed};
use crate::agents::Agents;
use crate::message::Message;
use crate::words::readable;
use crate::{Credit, text};

/// Every mark of AI in a message, in the order of its lines.
///
/// Marks that a squash stranded in mid-message are included; those that are only quoted or
/// discussed are not. All are of medium or high confidence but an AI named as a reviewer.
pub fn marks(message: &Message<'_>, agents: &Agents) -> Vec<Mark> {
    let mut found = candidates(message.lines.iter().map(|line| line.text), agents);
    if found.is_empty() {
        return Vec::new();
    }
    found.iter_mut().for_each(|found| settle(&mut found.mark, message));
    // Nothing quotes what git reads as a trailer, so most messages need no look at their prose.
    if found.iter().any(|found| found.mark.place != Place::Trailer) {
        let mut is_marked = vec![false; message.lines.len()];
        for Candidate { mark, .. } in found.iter().filter(|it| it.mark.place != Place::Inline) {
            is_marked[mark.lines.clone()].fill(true);
        }
        let contexts = context::of(&message.lines, &is_marked);
        found.retain(|it| {
            it.mark.place == Place::Trailer || contexts[it.mark.lines.start].admits(it)
        });
        for sentence in found.iter_mut().filter(|it| contexts[it.mark.lines.start].carries_on(it)) {
            sentence.mark.place = Place::Inline;
        }
    }
    let mut marks: Vec<Mark> = found.into_iter().map(|found| found.mark).collect();
    add_signers(message, agents, &mut marks);
    raise_sessions(&mut marks);
    marks
}

/// Whether a stored message could hold a mark of a built-in agent. It parses no trailer block.
pub fn may_hold_mark(message: &[u8]) -> bool {
    let lines = text::strip_bom(message).lines().map(<[u8]>::trim_ascii_end);
    !candidates(lines, &Agents::builtin()).is_empty()
}

/// Gives a mark the place, lines and value of the trailer that git reads there, if it reads one.
fn settle(mark: &mut Mark, message: &Message<'_>) {
    let at = message.trailers.binary_search_by_key(&mark.lines.start, |own| own.lines.start);
    let trailer = at.ok().and_then(|at| message.trailers.get(at));
    if let Some(trailer) = trailer.filter(|_| mark.place == Place::Stranded && mark.key.is_some()) {
        mark.place = Place::Trailer;
        mark.lines = trailer.lines.clone();
        mark.value = Some(trailer.value.clone());
    }
}

fn candidates<'a>(
    lines: impl Iterator<Item = &'a [u8]> + Clone,
    agents: &Agents,
) -> Vec<Candidate> {
    let mut found = Vec::new();
    let mut has_subject = false;
    let mut lines = lines.enumerate();
    while let Some((index, bytes)) = lines.next() {
        if bytes.is_empty() {
            continue;
        }
        let line = Line { index, text: &readable(bytes), is_subject: !has_subject };
        has_subject = true;
        let folded = unfold(line, lines.clone().map(|(_, bytes)| bytes));
        match folded.and_then(|(value, count)| Some((line.read_folded(&value, agents)?, count))) {
            Some((mut folded, count)) => {
                folded.mark.lines.end += count;
                found.push(folded);
                lines.nth(count - 1);
            }
            None => line.read(agents, &mut found),
        }
    }
    found
}

/// The whole value of a trailer that goes on in indented lines, and the number of those.
fn unfold<'a>(line: Line<'_>, below: impl Iterator<Item = &'a [u8]>) -> Option<(String, usize)> {
    const MOST_LINES: usize = 8;
    let carries_on = |bytes: &&[u8]| matches!(bytes.first(), Some(b' ' | b'\t'));
    let mut below = below.peekable();
    if line.is_subject || !below.peek().is_some_and(carries_on) || line.text.ends_with(['>', ')']) {
        return None;
    }
    let (_, value) =
        keyed::split(line.text).filter(|(key, _)| key.contains('-') && !key.contains(' '))?;
    let more: Vec<_> =
        below.take(MOST_LINES).take_while(carries_on).map(<[u8]>::trim_ascii).collect();
    let joined = format!("{value} {}", readable(&more.join(&b' ')));
    Some((joined.trim().to_owned(), more.len()))
}

/// A co-author in no list is an AI if a footer of the same message names it.
fn add_signers(message: &Message<'_>, agents: &Agents, marks: &mut Vec<Mark>) {
    let footers = marks.iter().filter(|mark| mark.kind == MarkKind::Footer);
    let mut named: HashSet<String> = footers.filter_map(|mark| mark.credit.agent.clone()).collect();
    named.retain(|id| agents.iter().all(|known| known.id() != id));
    if named.is_empty() {
        return;
    }
    let taken: HashSet<usize> = marks.iter().map(|mark| mark.lines.start).collect();
    for (index, line) in message.lines.iter().enumerate().filter(|(at, _)| !taken.contains(at)) {
        let text = readable(line.text);
        let Some((key, value)) = keyed::split(&text).filter(|(key, _)| keyed::is_co_author(key))
        else {
            continue;
        };
        let Some(id) = id_of(Address::split(value).name).filter(|id| named.contains(id)) else {
            continue;
        };
        let mut mark = Mark {
            kind: MarkKind::CoAuthor,
            lines: index..index + 1,
            span: 0..text.len(),
            key: Some(key.to_owned()),
            value: Some(value.to_owned()),
            place: Place::Stranded,
            credit: Credit { agent: Some(id), model: None },
            confidence: Confidence::High,
        };
        settle(&mut mark, message);
        marks.push(mark);
    }
    marks.sort_by_key(|mark| mark.lines.start);
}

/// A session trailer is high once the same tool has left another mark.
fn raise_sessions(marks: &mut [Mark]) {
    let tool = |mark: &Mark| match (&mark.key, mark.kind) {
        (Some(key), MarkKind::ToolTrailer) if key.starts_with("Entire-") => Some("Entire".into()),
        _ => mark.credit.agent.clone(),
    };
    let is_session = |mark: &Mark| {
        mark.kind == MarkKind::ToolTrailer && mark.key.as_deref().is_some_and(keyed::is_session)
    };
    if !marks.iter().any(is_session) {
        return;
    }
    let others =
        marks.iter().filter(|mark| mark.key.is_some() && mark.is_sign() && !is_session(mark));
    let confirmed: HashSet<String> = others.filter_map(tool).collect();
    for mark in marks.iter_mut().filter(|mark| is_session(mark)) {
        if tool(mark).is_some_and(|tool| confirmed.contains(&tool)) {
            mark.confidence = Confidence::High;
        }
    }
}

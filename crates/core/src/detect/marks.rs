//! Finding the marks of a whole message.

use std::collections::HashSet;

use super::identity::Address;
use super::line::{Candidate, Line};
use super::mark::{Confidence, Mark, MarkKind, Place};
use super::vocabulary::slug;
use super::{context, keyed};
use crate::agents::Agents;
use crate::message::Message;
use crate::words::readable;

/// Every mark of AI in a message, in the order of its lines.
///
/// Marks that a squash stranded in mid-message are included; those that are only quoted or
/// discussed are not. All are of medium or high confidence but an AI named as a reviewer.
pub fn marks(message: &Message<'_>, agents: &Agents) -> Vec<Mark> {
    let lines: Vec<_> = message.lines.iter().map(|line| readable(line.text)).collect();
    let mut marks = in_lines(lines.iter().map(AsRef::as_ref), agents);
    for mark in marks.iter_mut().filter(|mark| mark.place == Place::Stranded && mark.key.is_some())
    {
        let at = message.trailers.binary_search_by_key(&mark.lines.start, |own| own.lines.start);
        if let Some(trailer) = at.ok().and_then(|at| message.trailers.get(at)) {
            mark.place = Place::Trailer;
            mark.lines = trailer.lines.clone();
            mark.value = Some(trailer.value.clone());
        }
    }
    marks
}

/// Whether a message could hold a mark of a built-in agent. It parses no trailer block.
pub fn may_hold_mark(message: &[u8]) -> bool {
    !candidates(readable(message).split('\n'), &Agents::builtin()).is_empty()
}

/// The marks in a text. None has the place of a trailer, which is for git to say.
pub(super) fn in_text(text: &str, agents: &Agents) -> Vec<Mark> {
    in_lines(text.split('\n'), agents)
}

fn in_lines<'a>(lines: impl Iterator<Item = &'a str> + Clone, agents: &Agents) -> Vec<Mark> {
    let found = candidates(lines.clone(), agents);
    if found.is_empty() {
        return Vec::new();
    }
    let lines: Vec<&str> = lines.collect();
    let mut is_marked = vec![false; lines.len()];
    for Candidate { mark, .. } in found.iter().filter(|found| found.mark.place != Place::Inline) {
        is_marked[mark.lines.clone()].fill(true);
    }
    let contexts = context::of(&lines, &is_marked);
    let is_own = |found: &Candidate| contexts[found.mark.lines.start].admits(found);
    let mut marks: Vec<Mark> = found.into_iter().filter(is_own).map(|found| found.mark).collect();
    add_signers(&lines, &is_marked, &mut marks);
    raise_sessions(&mut marks);
    marks
}

fn candidates<'a>(lines: impl Iterator<Item = &'a str> + Clone, agents: &Agents) -> Vec<Candidate> {
    let mut found = Vec::new();
    let mut has_subject = false;
    let mut lines = lines.enumerate();
    while let Some((index, text)) = lines.next() {
        let line = Line { index, text, is_subject: !has_subject };
        has_subject = has_subject || !text.trim().is_empty();
        let before = found.len();
        line.read(agents, &mut found);
        let Some((value, count)) = unfold(line, lines.clone().map(|(_, text)| text)) else {
            continue;
        };
        let is_open = value.len() > 1 && !text.trim_end().ends_with(['>', ')']);
        if let Some(mut folded) = line.read_folded(&value, agents).filter(|_| is_open) {
            folded.mark.lines.end += count;
            found.truncate(before);
            found.push(folded);
            lines.nth(count - 1);
        }
    }
    found
}

/// The whole value of a trailer that goes on in indented lines, and the number of those.
fn unfold<'a>(line: Line<'_>, below: impl Iterator<Item = &'a str>) -> Option<(String, usize)> {
    const MOST_LINES: usize = 8;
    let (key, value) = keyed::split(line.text).filter(|_| !line.is_subject)?;
    if key.contains(' ') || !key.contains('-') {
        return None;
    }
    let carries_on = |text: &&str| text.starts_with([' ', '\t']) && !text.trim().is_empty();
    let more: Vec<&str> = below.take(MOST_LINES).take_while(carries_on).map(str::trim).collect();
    (!more.is_empty())
        .then(|| (format!("{value} {}", more.join(" ")).trim().to_owned(), more.len()))
}

/// A co-author in no list is an AI if a footer of the same message names it.
fn add_signers(lines: &[&str], is_marked: &[bool], marks: &mut Vec<Mark>) {
    let footers = marks.iter().filter(|mark| mark.kind == MarkKind::Footer);
    let named: HashSet<String> = footers.filter_map(|mark| mark.credit.agent.clone()).collect();
    let builtin = Agents::builtin();
    let unmarked = lines.iter().enumerate().filter(|(index, _)| !is_marked[*index]);
    let signers = unmarked.filter_map(|(index, line)| {
        let (key, value) = keyed::split(line).filter(|(key, _)| keyed::is_co_author(key))?;
        let id = slug(Address::split(value).name).filter(|id| named.contains(id))?;
        builtin.find(&id).is_none().then(|| Mark {
            kind: MarkKind::CoAuthor,
            lines: index..index + 1,
            span: 0..line.trim_end().len(),
            key: Some(key.to_owned()),
            value: Some(value.to_owned()),
            place: Place::Stranded,
            credit: super::name::credit(Some(&id), None),
            confidence: Confidence::High,
        })
    });
    if !named.is_empty() {
        marks.extend(signers);
        marks.sort_by_key(|mark| mark.lines.start);
    }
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
    let others =
        marks.iter().filter(|mark| mark.key.is_some() && mark.is_sign() && !is_session(mark));
    let confirmed: HashSet<String> = others.filter_map(tool).collect();
    for mark in marks.iter_mut().filter(|mark| is_session(mark)) {
        if tool(mark).is_some_and(|tool| confirmed.contains(&tool)) {
            mark.confidence = Confidence::High;
        }
    }
}

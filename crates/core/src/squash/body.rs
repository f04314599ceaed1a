//! The text of a squash: the first commit's message, then the others as a list.

use bstr::ByteSlice;
use foldhash::HashSet;

use super::trailers::{PER_COMMIT, SquashTrailers, SquashedCommit, changes, is_link};
use crate::detect::Placement;
use crate::keys;
use crate::message::{Cleanup, Message, split_trailer, subject};
use crate::rules::{Facts, Judge, RepairOptions};

/// One message for `commits`, which come oldest first. It ends in the trailers of `squash`.
pub fn message(judge: &Judge, commits: &[SquashedCommit], squash: &SquashTrailers) -> Vec<u8> {
    let only_merges = commits.iter().all(|commit| commit.is_merge);
    let mut footers = HashSet::default();
    let mut sections: Vec<Vec<u8>> = Vec::new();
    for commit in commits.iter().filter(|commit| only_merges || !commit.is_merge) {
        let text = text_without_trailers(judge, &commit.message, &mut footers);
        let section = if sections.is_empty() {
            text
        } else if subject::is_autosquash(&text) {
            text.split_once_str("\n\n").map(|(_, body)| body.to_vec()).unwrap_or_default()
        } else {
            [b"* ", text.as_slice()].concat()
        };
        if !matches!(section.trim_ascii(), b"" | b"*") {
            sections.push(section);
        }
    }
    let text = if sections.is_empty() { b"Squash\n".to_vec() } else { sections.join(&b'\n') };
    let message = Message::stored(&text);
    let whole =
        message.with_trailers(&squash.missing_from(&judge.analyse(&message, Facts::default())));
    let facts = Facts { changes: &changes(commits), ..Facts::default() };
    judge.repair(&whole, &Cleanup::STORED, facts, RepairOptions::default()).message
}

/// A message without the lines that the squash's trailers replace, and without a footer that is
/// already in `footers`.
fn text_without_trailers(judge: &Judge, raw: &[u8], footers: &mut HashSet<Vec<u8>>) -> Vec<u8> {
    let message = Message::stored(raw);
    let analysis = judge.analyse(&message, Facts::default());
    let trailers = message.trailers.iter().filter(|trailer| !is_link(trailer));
    let mut removed: Vec<_> = trailers.map(|trailer| trailer.lines.clone()).collect();
    removed.extend(analysis.attributions.iter().map(|stated| stated.lines.clone()));
    for indicator in
        analysis.indicators.iter().filter(|indicator| indicator.placement == Placement::Stranded)
    {
        let first = message.lines.get(indicator.lines.start);
        if indicator.key.is_none() && first.is_some_and(|line| !footers.insert(line.text.to_vec()))
        {
            removed.push(indicator.lines.clone());
        }
    }
    let lines: Vec<_> = message.lines.iter().enumerate().skip(1).collect();
    for paragraph in lines.split(|(_, line)| line.is_blank()) {
        let key = |text| split_trailer(text).map(|(key, _)| key).unwrap_or_default();
        // A wrapped sentence may have `Reviewer:` at the start of a line.
        let has = |wanted: &str| {
            paragraph.iter().any(|(_, line)| key(line.text).eq_ignore_ascii_case(wanted))
        };
        let is_text = has("") && !has(keys::AI_REVIEWED);
        let known = PER_COMMIT.iter().filter(|known| !is_text || **known != keys::REVIEWER);
        let own = paragraph.iter().filter(|(_, line)| {
            known.clone().any(|known| known.eq_ignore_ascii_case(key(line.text)))
        });
        removed.extend(own.map(|(index, _)| *index..index + 1));
    }
    Message::stored(&message.without_lines(&removed)).cleaned()
}

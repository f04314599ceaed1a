//! Edits of a message. Each returns new bytes, and leaves all unrelated bytes unchanged.

use std::ops::Range;

use bstr::ByteSlice;
use foldhash::HashSet;

use super::Message;
use crate::{Trailer, keys, text};

impl Message<'_> {
    /// Whether git parses this trailer, letter case aside.
    pub fn has_trailer(&self, key: &str, value: &str) -> bool {
        self.trailers_named(key).any(|trailer| trailer.value.eq_ignore_ascii_case(value))
    }

    /// Adds the trailers that are not there yet, where git will read them, before any sign-off.
    ///
    /// Values are made one line. An empty message is left alone, so that git still aborts.
    pub fn with_trailers(&self, trailers: &[Trailer]) -> Vec<u8> {
        let eol = self.line_end();
        let present = self.trailers.iter().map(|trailer| (trailer.key, trailer.value.as_str()));
        let folded = |(key, value): (&str, &str)| format!("{key}: {value}").to_ascii_lowercase();
        let mut seen: HashSet<String> = present.map(folded).collect();
        let mut added = String::new();
        for trailer in trailers {
            let (key, value) = (trailer.key.as_str(), text::one_line(&trailer.value));
            if seen.insert(folded((key, &value))) {
                added.push_str(format!("{key}: {value}").trim_end());
                added.push_str(eol);
            }
        }
        if added.is_empty() {
            return self.raw.to_vec();
        }
        let Some((at, new_paragraph)) = self.insertion_point() else {
            return self.raw.to_vec();
        };
        let (before, after) = self.raw.split_at(at);
        let close = if before.ends_with(b"\n") { "" } else { eol };
        let gap = if new_paragraph { eol } else { "" };
        [before, close.as_bytes(), gap.as_bytes(), added.as_bytes(), after].concat()
    }

    /// Removes ranges of [`Self::lines`], and the blank line above a paragraph that is removed
    /// entirely.
    pub fn without_lines(&self, ranges: &[Range<usize>]) -> Vec<u8> {
        let mut removed = vec![false; self.lines.len()];
        for range in ranges {
            removed.iter_mut().take(range.end).skip(range.start).for_each(|flag| *flag = true);
        }
        let mut is_paragraph_removed = true;
        for (line, removed) in self.lines.iter().zip(&mut removed).rev() {
            if line.is_blank() {
                *removed = std::mem::replace(&mut is_paragraph_removed, true);
            } else {
                is_paragraph_removed &= *removed;
            }
        }
        let (mut result, mut copied) = (Vec::with_capacity(self.raw.len()), 0);
        for (line, _) in self.lines.iter().zip(removed).filter(|(_, removed)| *removed) {
            let span = self.span(line);
            result.extend_from_slice(&self.raw[copied..span.start]);
            copied = span.end;
        }
        result.extend_from_slice(&self.raw[copied..]);
        result
    }

    /// Drops the first `count` bytes of the subject.
    pub fn without_subject_prefix(&self, count: usize) -> Vec<u8> {
        let start = self.lines.first().map_or(0, |line| self.span(line).start);
        [&self.raw[..start], &self.raw[start + count.min(self.subject().len())..]].concat()
    }

    /// The message with a scissors line that git will recognise, if an editor ended it in CRLF.
    ///
    /// Git would otherwise store the diff below it, and read no trailer above it.
    pub fn with_scissors_fixed(&self) -> Option<Vec<u8>> {
        let cut = self.cut?;
        let end = cut + self.raw[cut..].find_byte(b'\n')?;
        Some([self.raw[..end].strip_suffix(b"\r")?, &self.raw[end..]].concat())
    }

    fn line_end(&self) -> &'static str {
        let first = self.lines.first().map(|line| &self.raw[self.span(line)]);
        if first.is_some_and(|line| line.ends_with(b"\r\n")) { "\r\n" } else { "\n" }
    }

    /// The offset for new trailers, and whether they start a paragraph.
    fn insertion_point(&self) -> Option<(usize, bool)> {
        if self.is_empty() {
            return None;
        }
        // Newer versions of git do not parse a bare URL as a trailer, and would ignore the whole
        // block if trailers were added below one.
        let only_urls = !self.trailers.is_empty()
            && self.trailers.iter().all(|trailer| trailer.value.starts_with("//"));
        if let Some(block) = &self.block
            && !only_urls
        {
            let at = match self.trailers_named(keys::SIGNED_OFF_BY).next() {
                Some(signoff) => self.lines[signoff.lines.start].start,
                None => self.span(&self.lines[block.end - 1]).end,
            };
            return Some((at, false));
        }
        let last = self.lines[..self.above_scissors].iter().rfind(|line| !line.is_blank())?;
        Some((self.span(last).end, true))
    }
}

//! Finds the possible AI indicators in one line, without regard to the lines around it.

use std::ops::Range;

use memchr::{memchr_iter, memchr3};

use super::indicator::{Confidence, Indicator, IndicatorKind, Placement};
use super::limit::truncate;
use super::value::read_value;
use super::{footer, key_value, name, prose};
use crate::Credit;
use crate::agents::Agents;
use crate::bytes::before_any;
use crate::words::{WordSet, strip_any_prefix, strip_prefix, strip_suffix, word_set, words};

/// Text that may precede a footer on its line.
const FOOTER_PREFIXES: [&str; 7] =
    ["- [x]", "* [x]", "<sub>", "<sup>", ":robot:", "note:", "disclosure:"];

/// An indicator that is dropped if its context shows that it is only quoted.
pub(super) struct Candidate {
    pub(super) indicator: Indicator,
    /// Its form has other uses, so it counts only at the end of a message.
    pub(super) is_ambiguous: bool,
}

/// One line of a message, to be searched for indicators.
#[derive(Clone, Copy)]
pub(super) struct LineReader<'a> {
    pub(super) index: usize,
    pub(super) text: &'a str,
    pub(super) is_subject: bool,
}

impl LineReader<'_> {
    /// Adds the line's candidates to `found`.
    pub(super) fn read(self, agents: &Agents, found: &mut Vec<Candidate>) {
        let whole = self.trimmed(0..self.text.len());
        if whole.is_empty() {
            return;
        }
        let placement = if self.is_subject { Placement::Inline } else { Placement::Stranded };
        // Every indicator but a footer has one of these characters, and most lines of prose have
        // none.
        if memchr3(b':', b'@', b'\\', self.text.as_bytes()).is_none() && self.text.is_ascii() {
            return add(found, self.read_footer(whole, placement, agents));
        }
        let before = found.len();
        if self.text.contains('\\') && self.text.contains("\\n") {
            self.read_escaped(agents, found);
        }
        if found.len() == before {
            let own = self.read_part(whole.clone(), placement, agents);
            add(found, own.or_else(|| self.read_embedded(whole.clone(), agents)));
        }
        add(found, self.read_prefix(whole));
        add(found, self.read_watermark(agents));
    }

    /// Reads the line as a key whose value goes on in the lines below.
    pub(super) fn read_folded(self, value: &str, agents: &Agents) -> Option<Candidate> {
        let span = self.trimmed(0..self.text.len());
        let (key, _) = key_value::split(&self.text[span.clone()])?;
        self.read_key_value(key, value, span, Placement::Stranded, agents)
    }

    fn trimmed(self, span: Range<usize>) -> Range<usize> {
        if let [b'!'..=b'~', .., b'!'..=b'~'] = self.text.as_bytes()[span.start..span.end] {
            return span;
        }
        let text = self.text[span.clone()].trim_end();
        let end = span.start + text.len();
        end - text.trim_start_matches([' ', '\t', '\u{feff}', '\u{a0}']).len()..end
    }

    fn candidate(
        self,
        kind: IndicatorKind,
        span: Range<usize>,
        placement: Placement,
        credit: Credit,
    ) -> Candidate {
        let lines = self.index..self.index + 1;
        let confidence = Confidence::Medium;
        let indicator =
            Indicator { kind, lines, span, key: None, value: None, placement, credit, confidence };
        Candidate { indicator, is_ambiguous: false }
    }

    fn read_part(
        self,
        span: Range<usize>,
        placement: Placement,
        agents: &Agents,
    ) -> Option<Candidate> {
        let text = &self.text[span.clone()];

        // A squash puts `* ` before each subject, and some agents an emoji before a trailer.
        let bare = text.trim_start_matches(|c: char| !c.is_ascii() || c == ' ');
        let listed = bare.strip_prefix("* ");
        if let Some((key, value)) = key_value::split(listed.unwrap_or(bare.trim_start_matches('*')))
        {
            let value = value.trim_start_matches(['*', ' ']);
            let is_title = listed.is_some() || (self.is_subject && span.start == 0);
            let is_allowed = !is_title || key_value::is_trailer_in_subject(key, value, agents);
            if is_allowed
                && let Some(found) =
                    self.read_key_value(key, value, span.clone(), placement, agents)
            {
                return Some(found);
            }
        }
        if let Some(agent) = agents.by_link(text)
            && !text.contains(' ')
        {
            let credit = name::credit(Some(agent.id()), None);
            return Some(self.candidate(IndicatorKind::SessionLink, span, placement, credit));
        }
        self.read_footer(span, placement, agents)
    }

    fn read_footer(
        self,
        span: Range<usize>,
        placement: Placement,
        agents: &Agents,
    ) -> Option<Candidate> {
        let text = &self.text[span.clone()];
        if let [b'>', ..] = text.as_bytes() {
            return None;
        }
        let sentence = strip_any_prefix(text, &FOOTER_PREFIXES).unwrap_or(text);
        let sentence = match sentence.as_bytes() {
            [inner @ .., b'<', b'/', b's', b'u', b'b' | b'p', b'>'] => &sentence[..inner.len()],
            _ => sentence,
        };
        let footer = footer::read(sentence, agents).filter(|_| !prose::is_withdrawn(text))?;
        let placement = if footer.is_whole { placement } else { Placement::Inline };
        let found = self.candidate(IndicatorKind::Footer, span, placement, footer.credit);
        Some(Candidate { is_ambiguous: footer.is_ambiguous, ..found })
    }

    fn read_key_value(
        self,
        key: &str,
        value: &str,
        span: Range<usize>,
        placement: Placement,
        agents: &Agents,
    ) -> Option<Candidate> {
        let read = key_value::read(key, truncate(value), agents)?;
        if is_discussed(value) {
            return None;
        }
        let mut found = self.candidate(read.kind, span, placement, read.credit);
        found.indicator.key = Some(key.to_owned());
        found.indicator.value = Some(value.to_owned());
        found.indicator.confidence = read.confidence;
        Some(Candidate { is_ambiguous: read.is_ambiguous, ..found })
    }

    /// Reads a message in which a shell left each newline as a literal `\n`.
    fn read_escaped(self, agents: &Agents, found: &mut Vec<Candidate>) {
        let mut start = 0;
        let mut is_quoted = false;
        for part in self.text.split("\\n") {
            if start > 0 && !is_quoted {
                let span = self.trimmed(start..start + part.len());
                add(found, self.read_part(span, Placement::Inline, agents));
            }
            is_quoted ^= part.bytes().filter(|byte| b"\"`".contains(byte)).count() % 2 == 1;
            start += part.len() + 2;
        }
    }

    /// Reads a trailer or footer at the end of a line of other text.
    fn read_embedded(self, span: Range<usize>, agents: &Agents) -> Option<Candidate> {
        let text = &self.text[span.clone()];
        let is_key_end = |&colon: &usize| strip_suffix(&text[..colon], "-by").is_some();
        let key = memchr_iter(b':', text.as_bytes()).find(is_key_end).map(|colon| {
            text[..colon].trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '-').len()
        });
        let emoji = if text.is_ascii() { None } else { text.find(" 🤖 ").map(|at| at + 1) };
        let start = key.into_iter().chain(emoji).find(|&start| start > 0)?;
        let (before, rest) = text.split_at(start);
        let is_signed = rest.ends_with('>') || rest.starts_with('🤖');
        if !ends_before_own_indicator(before, self.is_subject, is_signed) {
            return None;
        }
        self.read_part(span.start + start..span.end, Placement::Inline, agents)
    }

    fn read_prefix(self, span: Range<usize>) -> Option<Candidate> {
        const PREFIX: &str = "aider: ";
        let text = &self.text[span.clone()];
        let subject = text.strip_prefix("* ").or(self.is_subject.then_some(text))?;
        // A distribution's commits name a package in the same way: `aider: 0.85 -> 0.86`.
        let is_packaging = |rest: &str| {
            let rest = ["init at ", "update to "].iter().fold(rest, |r, p| r.trim_start_matches(p));
            words(rest).next().is_some_and(|word| word.is_version())
        };
        strip_prefix(subject, PREFIX).filter(|rest| !is_packaging(rest))?;
        let start = span.end - subject.len();
        let credit = name::credit(Some("aider"), None);
        Some(self.candidate(
            IndicatorKind::SubjectPrefix,
            start..start + PREFIX.len(),
            Placement::Inline,
            credit,
        ))
    }

    fn read_watermark(self, agents: &Agents) -> Option<Candidate> {
        const TAG: &str = "@ai-generated";
        let text = self.text;
        let is_tag = |&at: &usize| strip_prefix(&text[at..], TAG).is_some();
        let start = memchr_iter(b'@', text.as_bytes()).find(is_tag)?;
        let (before, after) = (&text[..start], &text[start + TAG.len()..]);
        let is_joined = |c: char| c.is_alphanumeric() || "-_/".contains(c);
        if is_in_quotes(before) || before.ends_with(['\'', '‘']) || after.starts_with(is_joined) {
            return None;
        }
        if before.ends_with(char::is_alphanumeric) {
            return None;
        }
        let named = after.strip_prefix(':').and_then(|fields| fields.split('|').next());
        let credit = named.and_then(|name| read_value(name, agents)).unwrap_or_default();
        let is_alone =
            words(before).next().is_none() && (named.is_some() || after.trim().is_empty());
        let (end, placement) = match is_alone && !self.is_subject {
            true => (text.trim_end().len(), Placement::Stranded),
            false => (start + TAG.len(), Placement::Inline),
        };
        Some(self.candidate(IndicatorKind::Watermark, start..end, placement, credit))
    }
}

/// `Vec::extend` would take many steps to add nothing, as it does for nearly every line.
fn add(found: &mut Vec<Candidate>, candidate: Option<Candidate>) {
    if let Some(candidate) = candidate {
        found.push(candidate);
    }
}

/// Whether a sentence continues after the value, as in `Co-authored-by: Claude <…> is what it
/// writes`.
fn is_discussed(value: &str) -> bool {
    const QUOTING_WORDS: WordSet = word_set!("trailer trailers footer footers tag tags instead");
    let value = truncate(value);
    let after = value.rsplit_once('>').map_or("", |(_, after)| after).trim_start();
    let goes_on = after.starts_with(char::is_lowercase) || after.starts_with(['`', '"']);
    let outside = before_any(value, b"(<#");
    goes_on || QUOTING_WORDS.occurs_in(outside)
}

fn is_in_quotes(before: &str) -> bool {
    let is_open = |quote: u8| memchr_iter(quote, before.as_bytes()).count() % 2 == 1;
    is_open(b'`') || is_open(b'"') || before.ends_with('“')
}

/// Whether the words before an indicator end a thought, and do not introduce a quotation.
fn ends_before_own_indicator(before: &str, is_subject: bool, is_signed: bool) -> bool {
    const QUOTING_WORDS: WordSet = word_set!(
        "example examples eg g like format form trailer trailers footer footers line lines such
         attribution commit commits message messages default before after old new was now e",
    );
    const INTRODUCING_WORDS: WordSet = word_set!(
        "a an the as with without for of to from by on in or and add adds use uses strip remove
         drop reject accept detect match parse support write append",
    );
    let text = before.trim_end();
    if !before.ends_with(' ') || is_in_quotes(before) || text.starts_with(['>', '#', '-']) {
        return false;
    }
    let Some(last) = words(text).last() else {
        return false;
    };
    match &text[last.end()..] {
        "." | "!" | ")" | ")." => last.text.len() > 1 || last.is_version(),
        ":" => !is_subject && !QUOTING_WORDS.occurs_in(text),
        "" => {
            is_signed
                && words(text).count() > 2
                && !INTRODUCING_WORDS.has(last.text)
                && !QUOTING_WORDS.occurs_in(text)
        }
        _ => false,
    }
}

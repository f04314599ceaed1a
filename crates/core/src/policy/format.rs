//! Templates for a trailer's value, such as `{agent}/{model}`: writing one, and reading one back.

use serde::{Deserialize, Serialize};

use super::values::checked;
use crate::bytes::has_any;
use crate::credit::{self, Credit};
use crate::text;

checked! {
    /// A template for a trailer's value, such as `{agent}/{model}`.
    Format, check
}

const FIELDS: [&str; 6] = ["agent", "model", "name", "email", "any", "text"];

/// No longer value matches a template, which bounds the search in [`read`].
const VALUE_LIMIT: usize = 300;
const FIELD_LIMIT: usize = 4;

#[derive(Clone, Copy)]
enum Segment<'a> {
    Literal(&'a str),
    Field(&'a str),
}

fn segments(mut rest: &str) -> Vec<Segment<'_>> {
    let mut segments = Vec::new();
    while let Some((literal, (field, after))) =
        rest.split_once('{').and_then(|(literal, open)| Some((literal, open.split_once('}')?)))
    {
        segments.extend([Segment::Literal(literal), Segment::Field(field)]);
        rest = after;
    }
    segments.push(Segment::Literal(rest));
    segments
}

fn check(format: &str) -> Result<(), String> {
    let segments = segments(format);
    if segments.len() / 2 > FIELD_LIMIT {
        return Err(format!("{format:?} has more than {FIELD_LIMIT} fields"));
    }
    for segment in segments {
        match segment {
            Segment::Field(field) if !FIELDS.contains(&field.to_ascii_lowercase().as_str()) => {
                let near = text::nearest(field, FIELDS).unwrap_or_default();
                return Err(format!("unknown field `{{{field}}}`; did you mean `{{{near}}}`?"));
            }
            Segment::Literal(literal) if has_any(literal, b"{}") => {
                return Err(format!("{format:?} has an unmatched brace"));
            }
            _ => {}
        }
    }
    Ok(())
}

/// What a value holds in the fields of a template.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FormatFields<'a> {
    /// `{agent}` or `{name}`.
    pub agent: Option<&'a str>,
    /// `{model}`.
    pub model: Option<&'a str>,
}

impl Format {
    /// Whether the template has `{field}`.
    pub fn has(&self, field: &str) -> bool {
        let is_it = |segment: &Segment<'_>| matches!(segment, Segment::Field(f) if f.eq_ignore_ascii_case(field));
        segments(self.as_str()).iter().any(is_it)
    }

    /// The value for `credit`, whose agent has this `name` and `email`.
    pub fn write(&self, credit: &Credit, name: &str, email: &str) -> String {
        let write = |segment| match segment {
            Segment::Literal(literal) => literal.to_owned(),
            Segment::Field(field) => match field.to_ascii_lowercase().as_str() {
                "agent" => credit::slug(credit.agent_or_unknown()),
                "model" => credit.model_token(),
                "name" => name.to_owned(),
                "email" => email.to_owned(),
                _ => credit.to_string(),
            },
        };
        text::one_line(&segments(self.as_str()).into_iter().map(write).collect::<String>())
    }

    /// The fields of `value`, if it has the template's shape.
    pub fn read<'a>(&self, value: &'a str) -> Option<FormatFields<'a>> {
        let segments = segments(self.as_str().trim());
        // Free text alone needs no search, so it may be of any length.
        let free = matches!(segments[..], [Segment::Literal(""), _, Segment::Literal("")]);
        if free && (self.has("any") || self.has("text")) {
            return (!value.is_empty()).then(FormatFields::default);
        }
        read(&segments, value, free)
    }
}

/// `alone` is set where one field makes up the template: a model's name may then hold spaces.
fn read<'a>(segments: &[Segment<'_>], value: &'a str, alone: bool) -> Option<FormatFields<'a>> {
    match segments {
        _ if value.len() > VALUE_LIMIT => None,
        [] => value.is_empty().then(FormatFields::default),
        [Segment::Literal(literal), rest @ ..] => {
            let (head, tail) = value.split_at_checked(literal.len())?;
            if head.eq_ignore_ascii_case(literal) { read(rest, tail, alone) } else { None }
        }
        [Segment::Field(field), rest @ ..] => {
            let field = field.to_ascii_lowercase();
            (1..=value.len()).find_map(|length| {
                let (head, tail) =
                    value.split_at_checked(length).filter(|(_, tail)| may_start(rest, tail))?;
                let enclosed = tail.starts_with(')');
                if !field_accepts(&field, head, alone || enclosed) {
                    return None;
                }
                let mut fields = read(rest, tail, alone)?;
                match field.as_str() {
                    "agent" | "name" => fields.agent = Some(head),
                    "model" => fields.model = Some(head),
                    _ => {}
                }
                Some(fields)
            })
        }
    }
}

/// Rules out, by one byte, most of the places where a field could end.
fn may_start(segments: &[Segment<'_>], value: &str) -> bool {
    let first = |text: &str| text.bytes().next().map(|byte| byte.to_ascii_lowercase());
    match segments {
        [Segment::Literal(""), _, ..] => true,
        [Segment::Literal(literal), ..] => first(literal) == first(value),
        _ => true,
    }
}

fn field_accepts(field: &str, text: &str, spaces: bool) -> bool {
    let words = |text: &str| text.split(' ').all(credit::is_token);
    match field {
        "agent" => credit::is_token(text) && !has_any(text, b"/:@"),
        "name" => words(text) && !has_any(text, b"/:@"),
        "model" => credit::is_token(text) || (spaces && words(text)),
        "email" => text.contains('@') && !has_any(text, b" <>"),
        _ => text.trim() == text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_reads_back() {
        let credit = Credit::new(Some("claude-code"), Some("claude-opus-4.6"));
        for (format, written) in [
            ("{agent}/{model}", "claude-code/claude-opus-4.6"),
            ("{name}:{model}", "Claude Code:claude-opus-4.6"),
            ("{name} ({model})", "Claude Code (claude-opus-4.6)"),
            ("{name} <{email}>", "Claude Code <c@example.org>"),
            ("LLM", "LLM"),
        ] {
            let format = Format::trusted(format);
            assert_eq!(format.write(&credit, "Claude Code", "c@example.org"), written);
            assert!(format.read(written).is_some(), "{written}");
        }
    }

    #[test]
    fn other_shapes_do_not_fit() {
        let format = Format::trusted("{agent}/{model}");
        for value in ["codex", "codex/", "Claude Code/opus", "codex/gpt 5", "/gpt-5", ""] {
            assert_eq!(format.read(value), None, "{value}");
        }
        let fields = format.read("opencode/openai/gpt-5").unwrap();
        assert_eq!((fields.agent, fields.model), (Some("opencode"), Some("openai/gpt-5")));
    }
}

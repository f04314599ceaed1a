//! The parentheses and quotes that formatters add or drop, as they change nothing.
//!
//! This knows no language, only the order of the operators that all common ones agree on. Where it is
//! in doubt, the characters stay part of the line's substance.

use super::is_word_byte;

/// A pair that is further apart than this many bytes is left alone, which keeps long lines linear.
const WIDEST: usize = 200;

/// How tightly something holds its operands, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Separator,
    Statement,
    Assignment,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    /// A call, an index or a field.
    Access,
    /// A name or a literal.
    Atom,
}

/// If the character at `open` starts a pair that changes nothing, the index of its end.
#[inline(never)] // It would slow the loop over all other characters.
pub(super) fn end_of_pair(line: &[u8], open: usize) -> Option<usize> {
    let line = &line[..line.len().min(open + WIDEST)];
    if line[open] == b'(' { end_of_parentheses(line, open) } else { end_of_key(line, open) }
}

#[inline(always)]
fn is_name_byte(byte: &u8) -> bool {
    is_word_byte(*byte) || matches!(byte, b'_' | b'$')
}

/// The quotes of `{"name": 1}`.
fn end_of_key(line: &[u8], open: usize) -> Option<usize> {
    if !matches!(line[..open].trim_ascii_end().last(), None | Some(b'{' | b',')) {
        return None;
    }
    let close = open + 1 + line[open + 1..].iter().take_while(|byte| is_name_byte(byte)).count();
    let rest = line[close..].strip_prefix(&[line[open]])?;
    (close > open + 1 && rest.trim_ascii_start().starts_with(b":")).then_some(close)
}

/// Those of `if (due):`, `(item) =>`, `(a && b) || c`, `new Cart()` and `class Cart():`.
fn end_of_parentheses(line: &[u8], open: usize) -> Option<usize> {
    let before = line[..open].trim_ascii_end();
    if line.get(open + 1) == Some(&b')') {
        let name = before.iter().rev().take_while(|it| is_name_byte(it) || **it == b'.').count();
        let rest = before[..before.len() - name].trim_ascii_end();
        let keyword = word_at(rest, rest.len().checked_sub(1)?);
        return matches!(keyword, b"new" | b"class").then_some(open + 1);
    }
    let left = match before.last() {
        None | Some(b'(' | b'[' | b'{') => Binding::Separator,
        Some(b')' | b']' | b'"' | b'\'' | b'`') => return None,
        Some(_) => binding_at(line, before.len() - 1).filter(|it| *it < Binding::Access)?,
    };
    let (inside, close) = loosest_inside(line, open)?;
    let after = line[close + 1..].trim_ascii_start();
    let right = match after.first() {
        None | Some(b')' | b']' | b'}' | b'{' | b':' | b'#') => Binding::Separator,
        Some(_) if after.starts_with(b"//") => Binding::Separator,
        Some(_) => binding_at(line, line.len() - after.len())?,
    };
    let groups_leftwards = inside == right && matches!(inside, Binding::Sum | Binding::Product);
    (inside > left && (inside > right || groups_leftwards)).then_some(close)
}

/// The loosest operator between the parenthesis at `open` and its partner, and where that one is.
fn loosest_inside(line: &[u8], open: usize) -> Option<(Binding, usize)> {
    let (mut loosest, mut depth, mut quote) = (Binding::Atom, 0_usize, None);
    for at in open + 1..line.len() {
        let byte = line[at];
        match (quote, byte) {
            (Some(_), _) => quote = quote.filter(|it| *it != byte || line[at - 1] == b'\\'),
            (_, b'"' | b'\'' | b'`') => quote = Some(byte),
            (_, b'(' | b'[' | b'{') => depth += 1,
            (_, b')') if depth == 0 => return Some((loosest, at)),
            (_, b')' | b']' | b'}') => depth = depth.checked_sub(1)?,
            _ if depth > 0 || byte.is_ascii_whitespace() => {}
            _ if is_name_byte(&byte) && is_name_byte(&line[at - 1]) => {}
            _ => loosest = loosest.min(binding_at(line, at)?),
        }
    }
    None
}

/// The binding of the word or the operator that has the byte at `at`; none if it is not known.
fn binding_at(line: &[u8], at: usize) -> Option<Binding> {
    let touches = |bytes: &[u8]| {
        let neighbours = [at.checked_sub(1).and_then(|at| line.get(at)), line.get(at + 1)];
        neighbours.into_iter().flatten().any(|byte| bytes.contains(byte))
    };
    Some(match line[at] {
        b',' | b';' => Binding::Separator,
        b'>' if line[..at].ends_with(b"=") => Binding::Assignment,
        b'=' if line[at + 1..].starts_with(b">") => Binding::Assignment,
        b'=' if touches(b"=<>") || line[..at].ends_with(b"!") => Binding::Comparison,
        b'=' | b'?' | b':' => Binding::Assignment,
        b'|' if touches(b"|") => Binding::Or,
        b'&' if touches(b"&") => Binding::And,
        b'<' | b'>' if !touches(b"<>-") => Binding::Comparison,
        b'+' | b'-' => Binding::Sum,
        b'*' | b'/' | b'%' if !touches(b"*") => Binding::Product,
        b'!' if line[at + 1..].starts_with(b"=") => Binding::Comparison,
        b'!' => Binding::Prefix,
        b'.' | b'(' | b'[' => Binding::Access,
        byte if is_name_byte(&byte) => match word_at(line, at) {
            b"assert" | b"async" | b"del" | b"elif" | b"else" | b"for" | b"if" | b"lambda"
            | b"match" | b"return" | b"while" | b"yield" => Binding::Statement,
            b"or" => Binding::Or,
            b"and" | b"not" => Binding::And,
            b"as" | b"in" | b"instanceof" | b"is" => Binding::Comparison,
            b"await" | b"new" | b"typeof" => Binding::Prefix,
            _ => Binding::Atom,
        },
        _ => return None,
    })
}

/// The name that has the byte at `at`.
fn word_at(line: &[u8], at: usize) -> &[u8] {
    let (mut start, mut end) = (at, at);
    while start > 0 && is_name_byte(&line[start - 1]) {
        start -= 1;
    }
    while end < line.len() && is_name_byte(&line[end]) {
        end += 1;
    }
    &line[start..end]
}

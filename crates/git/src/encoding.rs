//! Commit messages in an encoding other than UTF-8, such as under `i18n.commitEncoding`.
//!
//! A message is edited in UTF-8. A line that the edit left alone gets its own bytes back, so
//! nothing depends on a round trip. Git does the converting, and ASCII needs no process.

use std::fs;

use aihook_core::{Context, Identity, Result, sort, text};
use bstr::ByteSlice;
use foldhash::HashMap;

use crate::Repo;

const UTF8: &str = "UTF-8";

/// Whether `name` is one of git's names for UTF-8.
pub fn is_utf8(name: &str) -> bool {
    ["", "utf-8", "utf8"].iter().any(|known| known.eq_ignore_ascii_case(name))
}

/// The encoding that git declares for a new commit, unless that is UTF-8.
fn of_new_commits(repo: &Repo) -> Result<Option<&str>> {
    Ok(repo.config()?.get("i18n.commitEncoding").filter(|name| !is_utf8(name)))
}

/// A message that is about to be committed, converted to UTF-8 line for line.
///
/// A line that is valid UTF-8 stays as it is, because git's own comments and diff are not
/// converted.
pub fn decode_message(repo: &Repo, message: &[u8]) -> Result<Vec<u8>> {
    if message.is_utf8() {
        return Ok(message.to_vec());
    }
    let Some(encoding) = of_new_commits(repo)? else { return Ok(message.to_vec()) };
    let foreign: Vec<&[u8]> = lines(message).filter(|line| !line.is_utf8()).collect();
    let converted = convert(repo, &[&foreign.join(&b'\n')], encoding, UTF8)?.pop().flatten();
    let Some(converted) = converted.filter(|text| lines(text).count() == foreign.len()) else {
        return Ok(message.to_vec());
    };
    let decoded: HashMap<&[u8], &[u8]> = foreign.into_iter().zip(lines(&converted)).collect();
    Ok(bstr::join("\n", lines(message).map(|line| decoded.get(line).copied().unwrap_or(line))))
}

/// The git user, whose name git takes to be in the encoding of new commits.
pub fn user_in_utf8(repo: &Repo) -> Result<Identity> {
    let user = repo.user()?;
    if user.to_string().is_ascii() {
        return Ok(user);
    }
    let line = decode_message(repo, &repo.git(["var", "GIT_COMMITTER_IDENT"]).output()?)?;
    Ok(Identity::parse(text::decode(&line).trim_end()))
}

/// `edited` in the encoding of new commits. It is an edit of `decoded`, which [`decode_message`]
/// made of `original`.
///
/// A character that the encoding lacks is written as its code point, such as `[U+5C71]`.
pub fn encode_message(
    repo: &Repo,
    original: &[u8],
    decoded: &[u8],
    edited: &[u8],
) -> Result<Vec<u8>> {
    encode_new_lines(original, decoded, edited, |line| match of_new_commits(repo)? {
        Some(encoding) if line.is_utf8() => encode_or_escape(repo, &line.to_str_lossy(), encoding),
        _ => Ok(line.to_vec()),
    })
}

/// `edited`, with `original`'s bytes for each line that `decoded` has too. `encode` converts the
/// other lines, unless they are ASCII.
pub fn encode_new_lines(
    original: &[u8],
    decoded: &[u8],
    edited: &[u8],
    mut encode: impl FnMut(&[u8]) -> Result<Vec<u8>>,
) -> Result<Vec<u8>> {
    if edited.is_ascii() && original == decoded {
        return Ok(edited.to_vec());
    }
    // Git trims the end of each line, so an edit may have done that too.
    let pairs = lines(decoded).zip(lines(original));
    let known: HashMap<&[u8], &[u8]> =
        pairs.map(|(decoded, own)| (decoded.trim_ascii_end(), own.trim_ascii_end())).collect();
    let mut encoded = Vec::with_capacity(edited.len());
    for line in edited.lines_with_terminator() {
        let (text, end) = line.split_at(line.trim_ascii_end().len());
        match known.get(text) {
            Some(own) => encoded.extend_from_slice(own),
            None if text.is_ascii() => encoded.extend_from_slice(text),
            None => encoded.extend(encode(text)?),
        }
        encoded.extend_from_slice(end);
    }
    Ok(encoded)
}

/// A line of UTF-8 that is not ASCII, in `encoding`; none if that lacks one of its characters.
pub fn encode_line(repo: &Repo, line: &[u8], encoding: &str) -> Result<Option<Vec<u8>>> {
    Ok(convert(repo, &[line], UTF8, encoding)?.pop().flatten())
}

/// `line`, with each character for which `is_lacking` holds written as its code point.
pub fn escape(line: &str, is_lacking: impl Fn(char) -> bool) -> String {
    let spell = |c: char| if is_lacking(c) { format!("[U+{:04X}]", c as u32) } else { c.into() };
    line.chars().map(spell).collect()
}

fn encode_or_escape(repo: &Repo, line: &str, encoding: &str) -> Result<Vec<u8>> {
    if let Some(encoded) = encode_line(repo, line.as_bytes(), encoding)? {
        return Ok(encoded);
    }
    let characters = sort::distinct(line.chars().filter(|c| !c.is_ascii()));
    let texts: Vec<String> = characters.iter().map(char::to_string).collect();
    let texts: Vec<&[u8]> = texts.iter().map(String::as_bytes).collect();
    let converted: HashMap<char, _> =
        characters.into_iter().zip(convert(repo, &texts, UTF8, encoding)?).collect();
    let escaped = escape(line, |c| converted.get(&c).is_some_and(Option::is_none));
    let encoded = encode_line(repo, escaped.as_bytes(), encoding)?;
    Ok(encoded.unwrap_or_else(|| escape(line, |c| !c.is_ascii()).into_bytes()))
}

/// Converts each text, or gives none for it. Git converts only commits, so each text becomes the
/// message of one in a temporary object directory.
fn convert(repo: &Repo, texts: &[&[u8]], from: &str, to: &str) -> Result<Vec<Option<Vec<u8>>>> {
    let cannot = || format!("cannot convert the message from {from} to {to}");
    if from.contains('\n') || texts.iter().any(|text| text.contains(&0)) {
        return Ok(vec![None; texts.len()]);
    }
    let dir = tempfile::tempdir().context(cannot)?;
    let (tree, ident) = (crate::diff::empty_tree(repo)?, "aihook <aihook> 1 +0000");
    let headers = format!("tree {tree}\nauthor {ident}\ncommitter {ident}\nencoding {from}\n\n");
    let git = |args: &[&str]| repo.git(args).env("GIT_OBJECT_DIRECTORY", dir.path());
    let mut write = git(&["hash-object", "-t", "commit", "-w", "--no-filters", "--"]);
    for (index, text) in texts.iter().enumerate() {
        // The full stop keeps git from taking the start of a text for white space.
        let file = dir.path().join(format!("message-{index}"));
        fs::write(&file, [headers.as_bytes(), b".", text].concat()).context(cannot)?;
        write = write.arg(file);
    }
    let show = git(&["rev-list", "--no-walk=unsorted", "--no-commit-header", "--format=%B"]);
    let shown = show.arg(format!("--encoding={to}")).args(write.lines()?).arg("--").output()?;
    let mut shown = lines(&shown);
    // Git prints a text unchanged where it cannot convert it.
    let results = texts.iter().map(|text| {
        let shown = bstr::join("\n", shown.by_ref().take(lines(text).count()));
        shown.strip_prefix(b".").filter(|shown| shown != text).map(<[u8]>::to_vec)
    });
    Ok(results.collect())
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_str("\n")
}

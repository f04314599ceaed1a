//! What git does to a message after the hooks have seen it.

use std::borrow::Cow;
use std::sync::LazyLock;

use bstr::ByteSlice;
use memchr::memmem::Finder;

const SCISSORS: &[u8] = b" ------------------------ >8 ------------------------";
static SCISSORS_FINDER: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(SCISSORS));

/// The characters that `core.commentChar=auto` picks from.
const AUTO_CHOICES: &[u8] = b"#;@!$%^&|:";

/// How a message will be cleaned up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cleanup {
    /// What starts a comment line.
    pub comment: Cow<'static, [u8]>,
    /// Whether comment lines are dropped.
    pub strip_comments: bool,
    /// Whether everything from the scissors line on is dropped.
    pub cut_at_scissors: bool,
}

impl Cleanup {
    /// A stored message: nothing is dropped, and no user's setting changes how it reads.
    pub const STORED: Self =
        Self { comment: Cow::Borrowed(b"#"), strip_comments: false, cut_at_scissors: false };

    /// A message that went through an editor, under git's defaults.
    pub const EDITED: Self =
        Self { comment: Cow::Borrowed(b"#"), strip_comments: true, cut_at_scissors: true };

    /// The comment character that git chose under `core.commentChar=auto`, judging by its help
    /// text.
    pub fn guess_comment(raw: &[u8]) -> Cow<'static, [u8]> {
        let mut chosen = b'#';
        for line in raw.lines() {
            match line {
                [first, rest @ ..] if AUTO_CHOICES.contains(first) && rest == SCISSORS => {
                    return vec![*first].into();
                }
                [only] if AUTO_CHOICES.contains(only) => chosen = *only,
                _ => {}
            }
        }
        vec![chosen].into()
    }

    /// Whether a line of `raw` starts with one of the usual comment characters.
    pub fn may_strip_from(raw: &[u8]) -> bool {
        raw.lines().any(|line| {
            line.first().is_some_and(|first| AUTO_CHOICES.contains(first) || *first == b'/')
        })
    }

    /// Whether `raw` ends in the help text that git writes for an editor.
    pub fn has_help_text(&self, raw: &[u8]) -> bool {
        self.help_text_start(raw).is_some()
    }

    /// Where that text starts: a closing run of comments below a blank line, one of them empty.
    pub fn help_text_start(&self, raw: &[u8]) -> Option<usize> {
        let mut end = self.find_scissors(raw).unwrap_or(raw.len());
        let (mut has_empty_comment, mut start) = (false, None);
        for line in raw[..end].lines_with_terminator().rev() {
            let text = line.trim_ascii_end();
            if text.is_empty() {
                start = start.or(has_empty_comment.then_some(end));
            } else if !self.is_comment(text) {
                break;
            }
            has_empty_comment |= *text == *self.comment;
            end -= line.len();
        }
        start
    }

    /// Where the scissors line starts. One that ends in CRLF counts, though git misses it.
    pub fn find_scissors(&self, raw: &[u8]) -> Option<usize> {
        SCISSORS_FINDER.find_iter(raw).find_map(|at| {
            let before = raw[..at].strip_suffix(&*self.comment)?;
            let after = &raw[at + SCISSORS.len()..];
            let whole_line = before.last().is_none_or(|&byte| byte == b'\n')
                && (after.starts_with(b"\n") || after.starts_with(b"\r\n"));
            whole_line.then_some(before.len())
        })
    }

    /// `raw` up to the first line that could be git's scissors, whatever starts a comment.
    pub fn above_any_scissors(raw: &[u8]) -> &[u8] {
        let Some(at) = SCISSORS_FINDER.find(raw) else { return raw };
        &raw[..raw[..at].rfind_byte(b'\n').map_or(0, |end| end + 1)]
    }

    pub(super) fn is_comment(&self, line: &[u8]) -> bool {
        self.comment.first().is_some_and(|first| line.first() == Some(first))
            && line.starts_with(&self.comment)
    }
}

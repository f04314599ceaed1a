//! Parses the bytes of a commit object of the usual form.

use aihook_core::{Identity, ObjectId};
use aihook_git::{Commit, encoding};
use bstr::ByteSlice;
use git2::Oid;

/// The parts of a commit object, borrowed from its bytes.
pub(crate) struct CommitObject<'a> {
    pub(crate) parents: Vec<Oid>,
    author: Signature<'a>,
    committer: Signature<'a>,
    header: &'a [u8],
    /// The header's lines after the committer's.
    other_lines: &'a [u8],
    message: &'a [u8],
}

impl<'a> CommitObject<'a> {
    pub(crate) fn parse(object: &'a [u8]) -> Option<Self> {
        let (header, message) = object.split_once_str("\n\n")?;
        let mut rest = header;
        let mut next_value = |key: &[u8]| {
            let line = rest.strip_prefix(key)?;
            let (value, after) = line.split_once_str("\n").unwrap_or((line, b""));
            rest = after;
            Some(value)
        };
        oid(next_value(b"tree ")?)?;
        let parents = std::iter::from_fn(|| next_value(b"parent ")).map(oid);
        let parents = parents.collect::<Option<_>>()?;
        let author = Signature::parse(next_value(b"author ")?)?;
        let committer = Signature::parse(next_value(b"committer ")?)?;
        Some(Self { parents, author, committer, header, other_lines: rest, message })
    }

    pub(crate) fn commit_time(&self) -> i64 {
        self.committer.time
    }

    /// Whether git has to decode it.
    pub(crate) fn is_odd(&self) -> bool {
        let is_odd = |line: &[u8]| match line.split_once_str(" ") {
            Some((b"encoding", name)) => !name.to_str().is_ok_and(encoding::is_utf8),
            Some((key, _)) => key == b"author" || key == b"committer",
            None => false,
        };
        [&self.author, &self.committer].iter().any(|it| !it.name.is_utf8() || !it.email.is_utf8())
            || self.other_lines.split_str("\n").any(is_odd)
            || [self.header, self.message].iter().any(|part| part.find_byte(0).is_some())
    }

    /// The commit, which git would read alike unless it [is odd](Self::is_odd).
    pub(crate) fn to_commit(&self, id: Oid) -> Option<Commit> {
        let full_id = |id: &Oid| ObjectId::from_bytes(id.as_bytes());
        Some(Commit {
            hash: full_id(&id)?,
            parents: self.parents.iter().map(full_id).collect::<Option<_>>()?,
            author: self.author.identity()?,
            committer: self.committer.identity()?,
            mapped_author: None,
            author_time: self.author.time,
            author_offset: self.author.offset,
            message: self.message.to_vec(),
        })
    }
}

/// The id that `digits` spell. Libgit2 knows only SHA-1.
pub(crate) fn oid(digits: &[u8]) -> Option<Oid> {
    let bytes = const_hex::decode_to_array::<_, 20>(digits).ok().filter(|_| digits.len() == 40)?;
    Oid::from_bytes(&bytes).ok()
}

/// `Name <address> 1780000000 +0200`.
struct Signature<'a> {
    name: &'a [u8],
    email: &'a [u8],
    time: i64,
    offset: i32,
}

impl<'a> Signature<'a> {
    fn parse(line: &'a [u8]) -> Option<Self> {
        let (name, rest) = line.split_at(line.find_byte(b'<')?);
        let (email, date) = rest[1..].split_at(rest.find_byte(b'>')? - 1);
        let (time, zone) = date.strip_prefix(b"> ")?.to_str().ok()?.split_once(' ')?;
        if !time.starts_with(|c: char| c.is_ascii_digit()) || !zone.starts_with(['+', '-']) {
            return None;
        }
        let (time, zone) = (time.parse().ok()?, i32::from(zone.parse::<i16>().ok()?));
        let name = name.trim_end_with(|c| matches!(c, ' ' | '\t' | '\r'));
        Some(Self { name, email, time, offset: zone / 100 * 3600 + zone % 100 * 60 })
    }

    fn identity(&self) -> Option<Identity> {
        Some(Identity::new(self.name.to_str().ok()?, self.email.to_str().ok()?))
    }
}

//! The files of a commit, and their text.

use aihook_core::{Error, ObjectId, Result, text};
use aihook_git::damage::is_absent;
use aihook_git::{Blobs, Repo, files};
use bstr::ByteSlice;

use crate::Audit;

/// How far git looks for a NUL to call a file binary.
const BINARY_PROBE_BYTES: usize = 8000;

const TAB: usize = 4;

/// A regular file in a commit.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub path: Vec<u8>,
    pub blob: ObjectId,
}

/// The regular files of `commit` at or under `paths`, or all of them.
pub(crate) fn entries(repo: &Repo, commit: &str, paths: &[&[u8]]) -> Result<Vec<Entry>> {
    let paths = paths.iter().filter(|path| !path.is_empty());
    let git = repo.git(["ls-tree", "-r", "-z", "--full-tree", commit, "--"]);
    let listed = git.args(paths.map(|path| files::path_from_bytes(path))).output()?;
    let entry = |record: &[u8]| {
        let (about, path) = record.strip_prefix(b"100")?.split_once_str("\t")?;
        let blob = ObjectId::from_hex(about.rsplit_once_str(" ")?.1)?;
        Some(Entry { path: path.to_vec(), blob })
    };
    Ok(listed.split_str("\0").filter_map(entry).collect())
}

pub(crate) fn is_binary(content: &[u8]) -> bool {
    content[..content.len().min(BINARY_PROBE_BYTES)].contains(&0)
}

/// The lines that git counts, without their ends.
pub(crate) fn lines_of(content: &[u8]) -> Vec<String> {
    let mut lines: Vec<_> = content.lines().map(|line| text::decode(line).into_owned()).collect();
    if let Some(first) = lines.first_mut().filter(|first| first.starts_with('\u{feff}')) {
        first.remove(0);
    }
    lines
}

/// A line of code that is safe to show on a terminal, with its tabs laid out.
pub fn printable_code(line: &str) -> String {
    let mut laid_out = String::with_capacity(line.len());
    for part in line.split_inclusive('\t') {
        laid_out += &text::printable(part);
        if part.ends_with('\t') {
            let width = part.chars().count();
            laid_out += &" ".repeat(width.next_multiple_of(TAB) - width);
        }
    }
    laid_out
}

/// A file's content in the work tree, or in HEAD if it is not checked out.
pub(crate) struct Content {
    pub bytes: Vec<u8>,
    /// Whether the work tree differs from HEAD.
    pub is_edited: bool,
}

/// A commit, and what the user called it.
#[derive(Clone, Copy)]
pub(crate) struct Revision<'a> {
    pub name: &'a str,
    pub commit: &'a ObjectId,
}

impl Audit {
    /// The paths of HEAD's regular files.
    pub fn files(&self) -> Result<Vec<Vec<u8>>> {
        let entries = entries(&self.repo, &self.head()?, &[])?;
        Ok(entries.into_iter().map(|entry| entry.path).collect())
    }

    /// The lines of a text file: the work tree's, or HEAD's where that has none.
    pub fn text(&self, path: &[u8]) -> Result<Vec<String>> {
        let content = self.content(path)?;
        if is_binary(&content.bytes) {
            Err(binary_file_error(path))
        } else {
            Ok(lines_of(&content.bytes))
        }
    }

    pub(crate) fn content(&self, path: &[u8]) -> Result<Content> {
        match (self.checked_out(path)?, self.stored("HEAD", path)?) {
            (Some(bytes), Some(old)) => {
                Ok(Content { is_edited: !bytes.lines().eq(old.lines()), bytes })
            }
            (None, Some(bytes)) => Ok(Content { bytes, is_edited: false }),
            (Some(bytes), None) if self.is_staged(path)? => Ok(Content { bytes, is_edited: true }),
            _ => Err(self.no_such_file(path, Revision { name: "HEAD", commit: &self.head()? })),
        }
    }

    pub(crate) fn content_at(&self, path: &[u8], revision: Revision<'_>) -> Result<Content> {
        let bytes = self.stored(revision.commit, path)?;
        let bytes = bytes.ok_or_else(|| self.no_such_file(path, revision))?;
        Ok(Content { bytes, is_edited: false })
    }

    /// A file's content at a revision; none only if that has no such file.
    fn stored(&self, revision: &str, path: &[u8]) -> Result<Option<Vec<u8>>> {
        let name = files::path_from_bytes(&[revision.as_bytes(), b":", path].concat());
        let output = self.repo.git(["cat-file", "blob"]).arg(name).run()?;
        if output.status.success() {
            return Ok(Some(output.stdout));
        }
        let Some(commit) = self.repo.resolve(revision)? else { return Ok(None) };
        let entry = entries(&self.repo, &commit, &[path])?.into_iter().find(|one| one.path == path);
        entry.map(|entry| Blobs::open(&self.repo)?.require(&entry.blob, path.as_bstr())).transpose()
    }

    /// A regular file of the work tree. Symbolic links are not followed, since a repository could
    /// point one at the user's private files.
    pub(crate) fn checked_out(&self, path: &[u8]) -> Result<Option<Vec<u8>>> {
        let Some(root) = self.repo.work_tree() else { return Ok(None) };
        let file = root.join(files::path_from_bytes(path));
        let is_other = file.symlink_metadata().is_ok_and(|found| !found.is_file());
        if is_other || is_absent(&file) || self.repo.inside(&file).is_none() {
            return Ok(None);
        }
        files::read_bounded(&file, usize::MAX)
    }

    fn is_staged(&self, path: &[u8]) -> Result<bool> {
        let git = self.repo.git(["ls-files", "--"]).arg(files::path_from_bytes(path));
        Ok(!git.output()?.is_empty())
    }

    fn no_such_file(&self, path: &[u8], revision: Revision<'_>) -> Error {
        let shown = text::decode(path);
        match entries(&self.repo, revision.commit, &[path]) {
            Err(error) => error,
            Ok(under) if under.is_empty() => {
                Error::failed(format!("no such file in {}: {shown}", revision.name))
            }
            Ok(_) => {
                let shown = if shown.is_empty() { "." } else { &shown };
                Error::failed(format!("{shown} is a directory"))
                    .hint("`aihook explain` and `aihook browse` take a directory")
            }
        }
    }
}

pub(crate) fn binary_file_error(path: &[u8]) -> Error {
    Error::failed(format!("{} is a binary file", text::decode(path)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tabs_go_to_the_next_stop() {
        assert_eq!(printable_code("\ta\tbcde\tf\x1b"), "    a   bcde    f�");
    }

    #[test]
    fn lines_are_those_that_git_counts() {
        assert_eq!(lines_of(b"\xEF\xBB\xBFa\r\n\nb\rc"), ["a", "", "b\rc"]);
        assert!(lines_of(b"").is_empty());
    }
}

//! Decides which files are left out of the line counts.

use aihook_core::lines::{UNCOUNTED_ATTRIBUTES, Uncounted};
use aihook_core::{Error, ObjectId, RepoPath, Result, text};
use aihook_git::{Blobs, Repo, files};
use bstr::ByteSlice;
use foldhash::HashMap;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use crate::tree::Entry;

/// Why a file is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ExclusionReason {
    Uncounted(Uncounted),
    Excluded,
}

/// The paths that are left out, and why.
pub(super) type ExcludedPaths = HashMap<Vec<u8>, ExclusionReason>;

/// The user's globs. As in `.gitignore`, one without a slash matches at any depth, and one that
/// matches a directory matches all that is in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExcludeGlobs(GlobSet);

impl ExcludeGlobs {
    pub(crate) fn new(globs: &[String]) -> Result<Self> {
        let bad = |glob: &str, error: globset::Error| {
            Error::failed(format!("invalid glob '{glob}': {}", error.kind()))
        };
        let mut set = GlobSetBuilder::new();
        for glob in globs {
            let bare = glob.trim_end_matches('/');
            let rooted = match bare.strip_prefix("./").or(bare.strip_prefix('/')) {
                Some(rooted) => rooted.to_owned(),
                None if bare.contains('/') => bare.to_owned(),
                None => format!("**/{bare}"),
            };
            for pattern in [format!("{rooted}/**"), rooted] {
                let built = GlobBuilder::new(&pattern).literal_separator(true).build();
                set.add(built.map_err(|error| bad(glob, error))?);
            }
        }
        set.build().map(Self).map_err(|error| bad(&globs.join(" "), error))
    }
}

/// Those of `paths` that are left out by name, or by the attributes that `tip` gives them.
pub(super) fn excluded(
    repo: &Repo,
    tip: &ObjectId,
    paths: &[&[u8]],
    exclusions: &ExcludeGlobs,
) -> Result<ExcludedPaths> {
    let mut reasons = by_attribute(repo, tip, paths)?;
    for &path in paths {
        if exclusions.0.is_match(files::path_from_bytes(path)) {
            reasons.insert(path.to_vec(), ExclusionReason::Excluded);
        } else if let Some(reason) = Uncounted::by_name(&RepoPath::new(path)) {
            reasons.insert(path.to_vec(), ExclusionReason::Uncounted(reason));
        }
    }
    Ok(reasons)
}

/// Adds to an error about one file how the others can still be counted.
pub(super) fn offer_exclusion(error: Error, path: &[u8]) -> Error {
    let glob = format!("/{}", globset::escape(&text::decode(path)));
    error.hint(format!("to count the other files, add: --exclude {}", text::shell_word(glob)))
}

/// Fails if a `.gitattributes` among `entries` cannot be read, which git would take as empty.
pub(super) fn require_attributes(repo: &Repo, entries: &[Entry]) -> Result<()> {
    let is_attributes =
        |entry: &&Entry| entry.path.rsplit_str("/").next() == Some(b".gitattributes");
    let mut found = entries.iter().filter(is_attributes).peekable();
    if found.peek().is_none() {
        return Ok(());
    }
    let mut blobs = Blobs::open(repo)?;
    found.try_for_each(|entry| blobs.require(&entry.blob, entry.path.as_bstr()).map(drop))
}

fn by_attribute(repo: &Repo, tip: &ObjectId, paths: &[&[u8]]) -> Result<ExcludedPaths> {
    let output = repo.attributes_at(tip, &UNCOUNTED_ATTRIBUTES, paths)?;
    let fields: Vec<&[u8]> = output.split_str("\0").collect();
    let reason = |&[path, name, value]: &[&[u8]; 3]| {
        Some((path.to_vec(), ExclusionReason::Uncounted(Uncounted::by_attribute(name, value)?)))
    };
    Ok(fields.as_chunks().0.iter().filter_map(reason).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs_match_as_in_gitignore() {
        let excludes =
            |glob: &str, path| ExcludeGlobs::new(&[glob.into()]).unwrap().0.is_match(path);
        for glob in ["*.md", "docs", "docs/", "./docs", "/docs", "docs/*", "docs/**", "**/a.md"] {
            assert!(excludes(glob, "docs/guide/a.md"), "{glob}");
        }
        for glob in ["doc", "/guide", "docs/*.md", "*.m"] {
            assert!(!excludes(glob, "docs/guide/a.md"), "{glob}");
        }
    }
}

//! The lines that AI-attributed commits added, whether or not they are still there.

use std::ops::Range;

use aihook_core::{Credit, ObjectId, Result};
use aihook_git::damage;
use bstr::ByteSlice;
use foldhash::HashSet;

use super::blobs;
use super::selection::{self, ExcludeGlobs, ExcludedPaths};
use crate::Audit;
use crate::attribution::{Attribution, Author};
use crate::substance::CarriedStore;
use crate::tree::{self, Entry};

/// Lines that follow each other in a file of their commit, and that one AI may have written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AddedRun {
    /// The file.
    pub path: Vec<u8>,
    /// Their numbers, from 1.
    pub lines: Range<usize>,
    /// The AI that a record names. If there is none, they are those of the whole commit.
    pub credit: Option<Credit>,
    /// Whether a record speaks of these very lines. If not, they are the AI's at most.
    pub is_exact: bool,
}

/// What some commits change, before it is known which files count.
pub(super) struct Additions<'a> {
    audit: &'a Audit,
    /// Each commit, with its new files that have not been compared.
    commits: Vec<(&'a Attribution, Vec<Entry>)>,
    merges: Vec<&'a Attribution>,
}

impl<'a> Additions<'a> {
    /// A rename adds nothing here, and a merge only what its record lists. The commits come newest
    /// first.
    pub(super) fn read(
        audit: &'a Audit,
        mut attributions: Vec<&'a Attribution>,
        store: &mut CarriedStore<'_>,
    ) -> Result<Self> {
        let merges = Vec::from_iter(attributions.extract_if(.., |it| it.parents.len() > 1));
        store.load(attributions.iter().rev().map(|it| (&it.commit.hash, &it.parents[..])))?;
        let mut commits = Vec::new();
        for attribution in attributions {
            let entry = |(path, blob): &(Vec<u8>, _)| Entry {
                path: path.clone(),
                blob: ObjectId::clone(blob),
            };
            let new_files = match store.of(&attribution.commit.hash) {
                Some(carried) => carried.new_files.iter().map(entry).collect(),
                None => tree::entries(&audit.repo, &attribution.commit.hash, &[])?,
            };
            commits.push((attribution, new_files));
        }
        Ok(Self { audit, commits, merges })
    }

    /// Every file that one of the commits adds to.
    pub(super) fn paths<'s>(&'s self, store: &'s CarriedStore<'_>) -> HashSet<&'s [u8]> {
        let mut paths = HashSet::default();
        for (attribution, new_files) in &self.commits {
            let carried = store.of(&attribution.commit.hash);
            let compared = carried.into_iter().flat_map(|it| it.added.keys().chain(&it.missing));
            paths.extend(compared.chain(new_files.iter().map(|it| &it.path)).map(Vec::as_slice));
        }
        paths.extend(self.merges.iter().flat_map(|it| it.recorded_lines()).map(|(path, _)| path));
        paths
    }

    /// For each commit, the lines in counted files that are an AI's, or may be.
    pub(super) fn by_ai(
        &self,
        store: &CarriedStore<'_>,
        excluded: &ExcludedPaths,
    ) -> Result<Vec<(&'a Attribution, Vec<AddedRun>)>> {
        let counts = |path: &Vec<u8>| !excluded.contains_key(path);
        let new_files = self.commits.iter().flat_map(|(_, new_files)| new_files);
        let new_files = Vec::from_iter(new_files.filter(|file| counts(&file.path)).cloned());
        let info = blobs::info(&self.audit.repo, &new_files)?;
        let mut found = Vec::new();
        for (attribution, new_files) in &self.commits {
            let carried = store.of(&attribution.commit.hash);
            if let Some(path) = carried.and_then(|it| it.missing.iter().find(|path| counts(path))) {
                let (name, commit) = (path.as_bstr(), attribution.commit.short_hash());
                let cause =
                    format!("cannot read {name}: its content in or before {commit} is missing");
                return Err(selection::offer_exclusion(damage::lost_object(cause), path));
            }
            let compared = carried.into_iter().flat_map(|carried| &carried.added);
            let compared =
                compared.flat_map(|(path, runs)| runs.iter().map(move |it| (path, it.clone())));
            let whole = new_files.iter().filter_map(|file| {
                let text = info.get(file.blob.as_str()).filter(|info| !info.is_binary)?;
                Some((&file.path, 1..text.lines + 1))
            });
            let mut runs = Vec::new();
            for (path, lines) in compared.chain(whole).filter(|(path, _)| counts(path)) {
                for line in lines {
                    match attribution.author_of(path, line) {
                        Author::Recorded { credit, is_exact } => {
                            push(&mut runs, path, line, Some(credit), is_exact);
                        }
                        Author::Commit if !carried.is_some_and(|it| it.has(path, line)) => {
                            push(&mut runs, path, line, None, false);
                        }
                        Author::Commit | Author::Person => {}
                    }
                }
            }
            found.push((*attribution, runs));
        }
        for &merge in &self.merges {
            let mut runs = Vec::new();
            for (path, line) in merge.recorded_lines().filter(|it| !excluded.contains_key(it.0)) {
                if let Author::Recorded { credit, is_exact } = merge.author_of(path, line) {
                    push(&mut runs, path, line, Some(credit), is_exact);
                }
            }
            found.push((merge, runs));
        }
        Ok(found)
    }
}

fn push(
    runs: &mut Vec<AddedRun>,
    path: &[u8],
    line: usize,
    credit: Option<&Credit>,
    is_exact: bool,
) {
    match runs.last_mut() {
        Some(last)
            if (last.lines.end, last.credit.as_ref(), last.is_exact)
                == (line, credit, is_exact)
                && last.path == path =>
        {
            last.lines.end += 1;
        }
        _ => {
            let (path, credit) = (path.to_vec(), credit.cloned());
            runs.push(AddedRun { path, lines: line..line + 1, credit, is_exact });
        }
    }
}

/// The lines that each commit added for an AI, in the files that count at `tip`. The commits come
/// newest first.
pub(crate) fn by_ai<'a>(
    audit: &'a Audit,
    tip: &ObjectId,
    attributions: Vec<&'a Attribution>,
    exclusions: &ExcludeGlobs,
    store: &mut CarriedStore<'_>,
) -> Result<Vec<(&'a Attribution, Vec<AddedRun>)>> {
    let additions = Additions::read(audit, attributions, store)?;
    let paths = Vec::from_iter(additions.paths(store));
    if paths.is_empty() {
        return Ok(Vec::new());
    }
    additions.by_ai(store, &selection::excluded(&audit.repo, tip, &paths, exclusions)?)
}

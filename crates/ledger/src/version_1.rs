//! Reads the rows of version 1, which have the hashes of an edit's lines in no order.
//!
//! Their text is not known, so they cannot be turned into runs until a change holds those lines.

use aihook_core::lines::{self, FileDiff, LineSource};
use aihook_core::{Credit, ObjectId, RepoPath, text};
use aihook_git::state_file::Version;
use bstr::ByteSlice;
use foldhash::HashMap;
use serde::{Deserialize, Deserializer, de};
use xxhash_rust::xxh3::xxh3_64;

use crate::entry::{Entry, Run, own_lines};

#[derive(Deserialize)]
struct Row {
    #[serde(rename = "version")]
    _version: Version,
    /// Seconds since 1970.
    time: u64,
    agent: Option<String>,
    model: Option<String>,
    path: String,
    #[serde(deserialize_with = "read_hashes")]
    added: Vec<[u8; 8]>,
    #[serde(default, deserialize_with = "read_hashes")]
    removed: Vec<[u8; 8]>,
    mark: Option<Mark>,
    /// Added when the row moves from a linked work tree's own file to the shared one.
    work_tree: Option<String>,
}

#[derive(Deserialize)]
struct Mark {
    prompt: Option<String>,
    blob: Option<ObjectId>,
}

pub(crate) fn read_hashes<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<[u8; 8]>, D::Error> {
    let digits = <&str>::deserialize(from)?;
    let mut hashes = vec![[0; 8]; digits.len() / 16];
    const_hex::decode_to_slice(digits, hashes.as_flattened_mut()).map_err(de::Error::custom)?;
    Ok(hashes)
}

/// The lines of a version 1 entry.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hashes {
    pub added: Vec<[u8; 8]>,
    removed: Vec<[u8; 8]>,
}

/// A row as an entry without runs, and its lines.
pub(crate) fn parse(bytes: &[u8]) -> Option<(Entry, Hashes)> {
    let Row { time, agent, model, path, added, removed, mark, work_tree, .. } =
        serde_json::from_slice(bytes).ok()?;
    let source = if mark.is_some() { LineSource::Mark } else { LineSource::Edit };
    let (prompt, blob) = mark.map_or((None, None), |mark| (mark.prompt, mark.blob));
    let entry = Entry {
        id: xxh3_64(bytes) >> 11,
        time: time.saturating_mul(1000),
        credit: Some(Credit { agent, model }),
        path: RepoPath::new(path),
        ..Entry { work_tree, source, prompt, blob, ..Entry::default() }
    };
    Some((entry, Hashes { added, removed }))
}

/// Takes out of each entry the lines that later ones of its file removed. `rows` are oldest first.
pub(crate) fn apply_removals<'a>(
    rows: impl DoubleEndedIterator<Item = (&'a Entry, &'a mut Hashes)>,
) {
    let mut owed: HashMap<_, usize> = HashMap::default();
    for (entry, hashes) in rows.rev() {
        let key = |hash: &[u8; 8]| (&entry.work_tree, &entry.path, *hash);
        hashes.added.retain(|hash| !take_one(owed.get_mut(&key(hash))));
        hashes.removed.iter().for_each(|hash| *owed.entry(key(hash)).or_default() += 1);
    }
}

fn take_one(count: Option<&mut usize>) -> bool {
    count.filter(|count| **count > 0).map(|count| *count -= 1).is_some()
}

/// The hash of each line of a file.
pub(crate) fn hash_lines(content: &[u8]) -> Vec<Option<[u8; 8]>> {
    let hash = |line: &[u8]| {
        let stripped =
            Vec::from_iter(text::strip_bom(line).iter().copied().filter(|it| *it > b' '));
        lines::counts(line).then(|| xxh3_64(&stripped).to_be_bytes())
    };
    content.lines().map(hash).collect()
}

impl Hashes {
    /// The runs that these lines make among the new lines of a file, and whether all are in the file.
    pub fn find_in(&self, diff: &FileDiff, file: &[Option<[u8; 8]>]) -> (Vec<Run>, bool) {
        let mut left: HashMap<[u8; 8], usize> = HashMap::default();
        self.added.iter().for_each(|hash| *left.entry(*hash).or_default() += 1);
        let mut is_own = vec![false; diff.new.len()];
        // A line that is committed already comes first, so that a second copy is a person's.
        for is_new in [false, true] {
            for line in
                (0..is_own.len().min(file.len())).filter(|line| diff.is_new(*line) == is_new)
            {
                is_own[line] =
                    file[line].is_some_and(|hash| take_one(left.get_mut(&hash))) && is_new;
            }
        }
        // These rows know no neighbours, so common lines alone count only if they are all there.
        let mut runs = Run::all(&diff.new, |line| is_own[line]);
        let is_proof = |run: &Run| own_lines(&run.keys).iter().any(|it| it.is_distinctive());
        if !runs.iter().any(is_proof) && left.values().any(|count| *count > 0) {
            runs.clear();
        }
        (runs, left.values().all(|count| *count == 0))
    }
}

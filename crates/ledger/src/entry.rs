//! The rows of the ledger.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use aihook_core::lines::{FileDiff, LineKey, LineSource, chosen_ranges};
use aihook_core::{Credit, ObjectId, RepoPath};
use aihook_git::Repo;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use xxhash_rust::xxh3::xxh3_64;

use crate::work_tree::work_tree_name;

/// How many neighbours are kept on each side of a run.
pub(crate) const CONTEXT: usize = 3;

#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub(crate) enum Version {
    #[default]
    #[serde(rename = "2")]
    Two,
}

/// One edit to one file, or one `aihook mark` of it.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Entry {
    pub version: Version,
    pub id: u64,
    /// Milliseconds since 1970.
    pub time: u64,
    /// If the lines are only known to have changed while a command ran: when that started.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub since: Option<u64>,
    /// The name of a linked work tree; none for the main one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub work_tree: Option<String>,
    /// None for lines that a person has declared their own.
    pub credit: Option<Credit>,
    pub source: LineSource,
    pub path: RepoPath,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub added: Vec<Run>,
    /// Lines that gave way to others.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub replaced: Vec<Run>,
    /// Lines that went with nothing in their place.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub deleted: Vec<Run>,
    /// For a binary or very large file, the id of its new content. The null id is a deleted file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blob: Option<ObjectId>,
    /// A person's summary, for `Prompt-Summary`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prompt: Option<String>,
    /// For an entry that was made from a commit, that commit. Such entries are never stored.
    #[serde(skip)]
    pub commit: Option<ObjectId>,
}

/// Says that parts of earlier entries have been committed, or forgotten.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Retirement {
    pub version: Version,
    pub used: Vec<Used>,
}

/// A part of an entry.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) struct Used {
    pub entry: u64,
    /// The number of a run, counting through `added`, `replaced` and `deleted`, and the start and
    /// the end of some of its keys. None is the whole entry.
    pub lines: Option<(usize, usize, usize)>,
}

/// Lines that follow each other, between [`CONTEXT`] neighbours on each side. It is stored as the
/// start, a colon, and sixteen hexadecimal digits for each key.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    /// The index that its first own line had in the file. It decides between places that look alike.
    pub start: usize,
    pub keys: Vec<LineKey>,
}

impl Entry {
    /// An entry made now, in the work tree of `repo`, with no change in it yet.
    pub fn new(repo: &Repo, credit: Option<&Credit>, source: LineSource, path: &RepoPath) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let now = aihook_git::now();
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let unique = format!("{} {} {count}", now.as_nanos(), std::process::id());
        Self {
            // Any reader of JSON keeps a number of 53 bits exactly.
            id: xxh3_64(unique.as_bytes()) >> 11,
            time: now.as_millis() as u64,
            work_tree: work_tree_name(repo),
            credit: credit.cloned(),
            source,
            path: path.clone(),
            ..Self::default()
        }
    }

    /// The same, with all that `diff` adds and removes.
    pub fn with_diff(mut self, diff: &FileDiff) -> Self {
        self.added = Run::all(&diff.new, |line| diff.is_new(line));
        let mut is_deleted = vec![false; diff.old.len()];
        diff.deletions.iter().for_each(|lines| is_deleted[lines.clone()].fill(true));
        self.replaced = Run::all(&diff.old, |line| diff.removed[line] && !is_deleted[line]);
        self.deleted = Run::all(&diff.old, |line| diff.removed[line] && is_deleted[line]);
        self
    }

    pub fn is_empty(&self) -> bool {
        [&self.added, &self.replaced, &self.deleted].iter().all(|runs| runs.is_empty())
            && self.blob.is_none()
    }
}

impl Run {
    /// The runs that the chosen lines of a file make.
    pub fn all(file: &[LineKey], is_chosen: impl Fn(usize) -> bool) -> Vec<Self> {
        let around = |lines: Range<usize>| {
            let key = |at: usize| at.checked_sub(CONTEXT).and_then(|at| file.get(at).copied());
            let padded = lines.start..lines.end + 2 * CONTEXT;
            let keys = padded.map(|at| key(at).unwrap_or(LineKey::EDGE)).collect();
            Self { start: lines.start, keys }
        };
        chosen_ranges(file.len(), is_chosen).into_iter().map(around).collect()
    }
}

impl Serialize for Run {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&format!("{}:{}", self.start, LineKey::to_hex(&self.keys)))
    }
}

impl<'de> Deserialize<'de> for Run {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (start, digits) =
            <&str>::deserialize(deserializer)?.split_once(':').unwrap_or_default();
        let start = start.parse::<u32>().map_err(de::Error::custom)? as usize;
        let keys = LineKey::from_hex(digits).map_err(de::Error::custom)?;
        if keys.len() <= 2 * CONTEXT {
            return Err(de::Error::custom("a run has no line"));
        }
        Ok(Self { start, keys })
    }
}

/// The keys of a run without its neighbours.
pub(crate) fn own_lines(run: &[LineKey]) -> &[LineKey] {
    &run[CONTEXT..run.len() - CONTEXT]
}

//! Files of the work tree as the agents' hooks see them, without a process.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use aihook_core::lines::{LARGEST_FILE, LineKey};
use aihook_core::{ObjectId, RepoPath, text};
use aihook_git::{OrTrace, Repo, files, trace};
use bstr::ByteSlice;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use sha1::Digest;

use crate::changes::read_from_disk;

/// Hashing a larger file would hold the agent's tool up.
const LARGEST_HASHED: u64 = 64 << 20;

/// The lines of a file, stored as sixteen hexadecimal digits each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Keys(pub Vec<LineKey>);

/// What shows that a file has been written, without reading it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) struct Stat {
    pub size: u64,
    /// In nanoseconds since 1970.
    written: u64,
    /// Where the system can tell, a move or a copy counts as a change.
    changed: u64,
}

impl Stat {
    /// None if nothing is there, or a directory.
    pub fn of(repo: &Repo, path: &RepoPath) -> Option<Self> {
        let found = location(repo, path).symlink_metadata().ok()?;
        if found.is_dir() { None } else { Some(Self::from_metadata(&found)) }
    }

    /// The nearest directory above `path`, which has changed no earlier than `path` was removed.
    pub fn above(repo: &Repo, path: &RepoPath) -> Option<Self> {
        let file = location(repo, path);
        let found = file.ancestors().skip(1).find_map(|dir| dir.metadata().ok())?;
        Some(Self::from_metadata(&found))
    }

    fn from_metadata(file: &Metadata) -> Self {
        let nanoseconds = |time: io::Result<SystemTime>| {
            let since = time.ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
            since.unwrap_or_default().as_nanos() as u64
        };
        let written = nanoseconds(file.modified());
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            let seconds = u64::try_from(file.ctime()).unwrap_or_default();
            seconds.saturating_mul(1_000_000_000).saturating_add(file.ctime_nsec() as u64)
        };
        #[cfg(not(unix))]
        let changed = written.max(nanoseconds(file.created()));
        Self { size: file.len(), written, changed }
    }

    /// Whether the last change of any kind surely came before `time`, in milliseconds since 1970.
    pub fn is_older_than(self, time: u64) -> bool {
        is_before(self.changed, time)
    }

    /// The same for its content, which a move or a change of mode leaves alone.
    pub fn was_written_before(self, time: u64) -> bool {
        is_before(self.written, time)
    }
}

/// File times lag behind the clock, by up to so many milliseconds.
pub(crate) const CLOCK_TICK: u64 = 20;

/// Some file systems keep only every other second.
fn is_before(file_time: u64, time: u64) -> bool {
    let lag = if file_time.is_multiple_of(1_000_000_000) { 2_000 } else { CLOCK_TICK };
    file_time / 1_000_000 + lag < time
}

/// Milliseconds since 1970.
pub(crate) fn now() -> u64 {
    aihook_git::now().as_millis() as u64
}

pub(crate) fn location(repo: &Repo, path: &RepoPath) -> PathBuf {
    repo.root().join(files::path_from_bytes(path))
}

/// A text file's content, with UTF-16 decoded and any other encoding left as it is. None if it is
/// absent, binary or too large.
pub(crate) fn read_text(repo: &Repo, path: &RepoPath) -> Option<Vec<u8>> {
    if Stat::of(repo, path)?.size > LARGEST_FILE as u64 {
        return None;
    }
    let content = read_from_disk(repo.root(), path)?;
    if content.starts_with(b"\xFF\xFE") || content.starts_with(b"\xFE\xFF") {
        return Some(text::decode_file(&content).into_owned().into_bytes());
    }
    if !content[..content.len().min(8000)].contains(&0) {
        return Some(content);
    }
    if !may_be_reencoded(repo, path) {
        return None;
    }
    let decode = |unit: fn([u8; 2]) -> u16| {
        let text =
            String::from_utf16(&Vec::from_iter(content.as_chunks().0.iter().map(|it| unit(*it))));
        text.ok().filter(|text| text.contains('\n') && !text.contains('\0'))
    };
    decode(u16::from_le_bytes).or_else(|| decode(u16::from_be_bytes)).map(String::into_bytes)
}

/// Whether an attributes file that covers `path` names a `working-tree-encoding`, under which git
/// stores UTF-8 whatever is on disk.
pub(crate) fn may_be_reencoded(repo: &Repo, path: &RepoPath) -> bool {
    let dirs = path.parents().chain([RepoPath::default()]);
    let files = dirs.map(|dir| location(repo, &dir.join(".gitattributes")));
    files
        .chain([repo.common_dir().join("info/attributes")])
        .any(|file| fs::read(file).is_ok_and(|rules| rules.contains_str("working-tree-encoding")))
}

/// The key of each line.
pub(crate) fn keys(text: impl AsRef<[u8]>) -> Vec<LineKey> {
    text.as_ref().lines().map(LineKey::of).collect()
}

/// The id that git gives a file that no filter changes; the null id if it is absent.
pub(crate) fn blob_id(repo: &Repo, path: &RepoPath) -> Option<ObjectId> {
    let Some(Stat { size, .. }) = Stat::of(repo, path) else { return Some(ObjectId::default()) };
    if size > LARGEST_HASHED || !location(repo, path).is_file() {
        trace!("ledger: {path} is not recorded: it is no plain file of at most 64 MiB");
        return None;
    }
    fn hash<D: Digest + io::Write>(mut hasher: D, file: File, size: u64) -> io::Result<Vec<u8>> {
        hasher.update(format!("blob {size}\0"));
        io::copy(&mut file.take(size), &mut hasher)?;
        Ok(hasher.finalize().to_vec())
    }
    let config =
        fs::read(repo.common_dir().join("config")).unwrap_or_default().to_ascii_lowercase();
    let is_sha256 =
        config.lines().any(|it| it.contains_str("objectformat") && it.contains_str("sha256"));
    let id = File::open(location(repo, path)).and_then(|file| {
        if is_sha256 {
            hash(sha2::Sha256::new(), file, size)
        } else {
            hash(sha1::Sha1::new(), file, size)
        }
    });
    ObjectId::from_bytes(&id.or_trace("hash a file")?)
}

impl Serialize for Keys {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&LineKey::to_hex(&self.0))
    }
}

impl<'de> Deserialize<'de> for Keys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        LineKey::from_hex(<&str>::deserialize(deserializer)?).map(Self).map_err(de::Error::custom)
    }
}

/// The value in a note that a hook left for a later one. None if it is absent or damaged.
pub(crate) fn read_note<T: serde::de::DeserializeOwned>(file: &Path) -> Option<T> {
    let bytes = files::read_bounded(file, usize::MAX).or_trace("read a note of files")??;
    serde_json::from_slice(&bytes).or_trace("read a note of files")
}

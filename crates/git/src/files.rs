//! Files: bounded reads, atomic writes, and paths as bytes.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};

use aihook_core::{Context, Result};
use bstr::ByteSlice;

/// The path that git printed as `bytes`.
pub fn path_from_bytes(bytes: &[u8]) -> PathBuf {
    bytes.to_path().map_or_else(|_| bytes.to_path_lossy().into_owned(), Path::to_owned)
}

/// A relative path as git spells it: bytes, with forward slashes.
pub fn path_to_bytes(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes();
    if cfg!(windows) { bytes.replace("\\", "/") } else { bytes.to_vec() }
}

/// `path` made absolute, without links and `..`, although its last parts may not exist.
pub fn real_path(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    // On Windows, the standard library's canonical path has a form that git does not take.
    let resolved = |above| Some((dunce::canonicalize(above).ok()?, path.strip_prefix(above).ok()?));
    let real = path.ancestors().find_map(resolved).map(|(real, rest)| real.join(rest));
    without_dots(&real.unwrap_or(path))
}

/// Resolves `.` and `..` as git does, by the spelling alone.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(plain.pop()),
            part => plain.push(part),
        }
    }
    plain
}

/// Reads a file up to one byte past `limit`, so that the caller can refuse it; none if it is absent.
pub fn read_bounded(path: &Path, limit: usize) -> Result<Option<Vec<u8>>> {
    let read = File::open(path).and_then(|file| read_from(file, limit));
    match read {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        read => read.map(Some).context(|| format!("cannot read {}", path.display())),
    }
}

/// Reads a stream up to one byte past `limit`.
pub fn read_from(input: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(limit.min(4096));
    input.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// How hard a write tries to survive a power cut.
#[derive(Clone, Copy, PartialEq)]
enum Durability {
    Synced,
    Cached,
}

/// Replaces a file in one step, creating its directory. It keeps its permissions, and a symbolic
/// link keeps pointing at it.
pub fn write_atomic(path: &Path, bytes: &[u8]) -> Result<()> {
    write(path, bytes, 0o666, Durability::Synced)
}

/// Like [`write_atomic`]; a new file is executable.
pub fn write_executable(path: &Path, bytes: &[u8]) -> Result<()> {
    write(path, bytes, 0o777, Durability::Synced)
}

/// Like [`write_atomic`], without waiting for the disk: for short-lived files and caches.
pub fn write_quickly(path: &Path, bytes: &[u8]) -> Result<()> {
    write(path, bytes, 0o666, Durability::Cached)
}

fn write(path: &Path, bytes: &[u8], new_mode: u32, durability: Durability) -> Result<()> {
    let attempt = || -> io::Result<()> {
        let target =
            if path.is_symlink() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
        let dir = target.parent().ok_or(io::ErrorKind::IsADirectory)?;
        fs::create_dir_all(dir)?;
        let mut file = temporary(dir, new_mode)?;
        file.write_all(bytes)?;
        if let Ok(old) = fs::metadata(&target) {
            file.as_file().set_permissions(old.permissions())?;
        }
        if durability == Durability::Synced {
            file.as_file().sync_all()?;
        }
        file.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    attempt().context(|| format!("cannot write {}", path.display()))
}

#[cfg_attr(not(unix), allow(unused_variables))]
fn temporary(dir: &Path, mode: u32) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
    builder.prefix(".aihook-").tempfile_in(dir)
}

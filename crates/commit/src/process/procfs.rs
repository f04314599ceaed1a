//! Linux shows its processes as files, so that looking at one costs next to nothing.

use std::fs;
use std::path::{Path, PathBuf};

use aihook_core::text;
use aihook_git::files;

fn entry(id: u32) -> PathBuf {
    Path::new("/proc").join(id.to_string())
}

/// These files tell no size, so `fs::read` would take them 32 bytes at a time.
fn read(file: &Path) -> Option<Vec<u8>> {
    files::read_bounded(file, usize::MAX).ok()?
}

pub(super) fn exists(id: u32) -> bool {
    entry(id).exists()
}

pub(super) fn possible_gits() -> Vec<u32> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect()
}

/// `/proc` can belong to another PID namespace than this process, so `self` is asked for.
pub(super) fn own_parent() -> Option<u32> {
    parent_in(Path::new("/proc/self"))
}

pub(super) fn parent(id: u32) -> Option<u32> {
    parent_in(&entry(id))
}

/// The record is `PID (NAME) STATE PARENT …`, and the name may hold anything.
fn parent_in(process: &Path) -> Option<u32> {
    let record = read(&process.join("stat"))?;
    text::decode(&record).rsplit_once(") ")?.1.split(' ').nth(1)?.parse().ok()
}

pub(super) fn directory(id: u32) -> Option<PathBuf> {
    fs::read_link(entry(id).join("cwd")).ok()
}

pub(super) fn command_line(id: u32) -> Option<Vec<String>> {
    let line = read(&entry(id).join("cmdline"))?;
    let words = line.strip_suffix(b"\0")?.split(|&byte| byte == 0);
    Some(words.map(|word| text::decode(word).into_owned()).collect())
}

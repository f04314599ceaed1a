//! `core.sharedRepository`: who else may use what is made under a git directory.
//!
//! Hooks write such files all the time, so the setting is found without starting git.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs};

use aihook_core::text;

const KEY: &str = "sharedrepository";
const SETGID: u32 = 0o2000;

/// How a repository's files differ from what the umask gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sharing {
    /// They have these permissions too.
    AtLeast(u32),
    /// They have these permissions and no others.
    Exactly(u32),
}

impl Sharing {
    const GROUP: Self = Self::AtLeast(0o660);
    const EVERYBODY: Self = Self::AtLeast(0o664);

    /// The sharing of the repository whose common git directory this is. A process writes several
    /// files in one repository, so the last answer is kept.
    pub(super) fn of(git_dir: &Path) -> Option<Self> {
        static LAST: Mutex<Option<(PathBuf, Option<Sharing>)>> = Mutex::new(None);
        let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(dir, _)| dir != git_dir);
        last.get_or_insert_with(|| (git_dir.to_owned(), Self::read(git_dir))).1
    }

    fn read(git_dir: &Path) -> Option<Self> {
        let setting = config_files(git_dir).find_map(|file| last_setting(&fs::read(file).ok()?));
        if let Some(value) = setting {
            return Self::parse(&value);
        }
        // The setting may be in an included file, but git leaves these bits on the directory.
        let bits = SETGID | 0o020;
        let is_shared = git_dir.metadata().is_ok_and(|dir| dir.mode() & bits == bits);
        if is_shared { Some(Self::GROUP) } else { None }
    }

    fn parse(value: &str) -> Option<Self> {
        match (value, u32::from_str_radix(value, 8)) {
            ("group" | "true" | "yes" | "on", _) | (_, Ok(1)) => Some(Self::GROUP),
            ("all" | "world" | "everybody", _) | (_, Ok(2)) => Some(Self::EVERYBODY),
            (_, Ok(mode)) if mode & 0o600 == 0o600 => Some(Self::Exactly(mode & 0o666)),
            _ => None,
        }
    }

    /// The mode that git would give to a file or a directory that has `mode`.
    pub(super) fn adjust(self, mode: u32, is_dir: bool) -> u32 {
        let (kept, mut bits) = match self {
            Self::AtLeast(bits) => (mode, bits),
            Self::Exactly(bits) => (mode & !0o777, bits),
        };
        if mode & 0o100 != 0 {
            bits |= (bits & 0o444) >> 2;
        }
        let mode = kept | bits;
        if is_dir && mode & 0o060 != 0 { mode | SETGID } else { mode }
    }
}

/// Git's config files, the one that counts most first.
fn config_files(git_dir: &Path) -> impl Iterator<Item = PathBuf> {
    let variable = |name| env::var_os(name).map(PathBuf::from);
    let home = |name| variable("HOME").map(|home| home.join(name));
    let xdg = variable("XDG_CONFIG_HOME").or_else(|| home(".config"));
    let mut files = vec![Some(git_dir.join("config"))];
    match variable("GIT_CONFIG_GLOBAL") {
        Some(file) => files.push(Some(file)),
        None => files.extend([home(".gitconfig"), xdg.map(|dir| dir.join("git/config"))]),
    }
    if variable("GIT_CONFIG_NOSYSTEM").is_none() {
        files.push(variable("GIT_CONFIG_SYSTEM").or_else(|| Some("/etc/gitconfig".into())));
    }
    files.into_iter().flatten()
}

/// The value that a config file gives last, in lower case.
fn last_setting(config: &[u8]) -> Option<String> {
    let config = text::decode(text::strip_bom(config)).to_ascii_lowercase();
    if !config.contains(KEY) {
        return None;
    }
    let (mut in_core, mut found) = (false, None);
    for line in config.lines() {
        let mut line = line.split(['#', ';']).next().unwrap_or_default().trim();
        if let Some((section, rest)) = line.strip_prefix('[').and_then(|it| it.split_once(']')) {
            (in_core, line) = (section == "core", rest);
        }
        let (key, value) = line.split_once('=').unwrap_or((line, "true"));
        if in_core && key.trim() == KEY {
            found = Some(value.trim().replace('"', ""));
        }
    }
    found
}

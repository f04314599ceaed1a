//! What uninstall must know about the project's files, and cannot read off them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use aihook_core::{Error, Result};
use aihook_git::Repo;
use serde::{Deserialize, Serialize};

use crate::content::read;
use crate::paths::shown;
use crate::plan::{Mode, Step};

const VERSION: u32 = 1;

/// The content of `<git-dir>/aihook/install.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    version: u32,
    /// Whether this clone put the shims into a directory that other repositories use too.
    #[serde(default)]
    pub(crate) shared_hooks: bool,
    /// By path, relative to the work tree.
    #[serde(default)]
    pub(crate) files: BTreeMap<String, Origin>,
}

/// How aihook's entry came into a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Origin {
    /// It came with the project, before aihook was installed here.
    Inherited,
    /// We added it, and taking it out gives back the earlier bytes.
    Added,
    /// We added it, and taking it out gives `leaves`, though the file held `original`.
    Reshaped { leaves: String, original: String },
}

impl Default for Record {
    fn default() -> Self {
        Self { version: VERSION, shared_hooks: false, files: BTreeMap::new() }
    }
}

impl Record {
    fn path(repo: &Repo) -> PathBuf {
        repo.state_dir().join("install.json")
    }

    pub(crate) fn load(repo: &Repo) -> Result<Self> {
        let path = Self::path(repo);
        let Some(bytes) = read(&path)? else { return Ok(Self::default()) };
        match serde_json::from_slice::<Self>(&bytes) {
            Ok(record) if record.version == VERSION => Ok(record),
            _ => Err(Error::failed(format!(
                "{} is damaged, or from a newer aihook",
                shown(repo, &path)
            ))
            .hint(
                "upgrade aihook, or delete the file: it only keeps the earlier layout of settings",
            )),
        }
    }

    /// The steps that store this record, where `stored` is the one on disk.
    pub(crate) fn save(&self, repo: &Repo, stored: &Self) -> Result<Vec<Step>> {
        let path = Self::path(repo);
        if self == stored {
            return Ok(Vec::new());
        }
        if *self == Self::default() {
            return Ok(vec![Step::Remove(path), Step::RemoveIfEmpty(repo.state_dir())]);
        }
        let bytes = serde_json::to_vec_pretty(self)?;
        // An agent's settings can hold keys.
        Ok(vec![Step::Write { path, bytes, mode: Mode::Private }])
    }
}

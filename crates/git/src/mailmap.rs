//! Applies the mailmap, and makes sure that git can read it, as it would go on without one that it cannot.

use std::path::{Path, PathBuf};

use aihook_core::{Identity, ObjectId, Result};
use foldhash::HashMap;

use crate::damage::is_absent;
use crate::{Repo, files};

const MAILMAP: &str = ".mailmap";

impl Repo {
    /// The options before a git command that make it read the whole map; none if there is no map.
    pub fn mailmap_options(&self) -> Result<Option<Vec<String>>> {
        let config = self.config()?;
        if let Some(file) = self.configured_mailmap()? {
            files::read_bounded(&file, 0)?;
        }
        let file = self.work_tree().map(|root| root.join(MAILMAP)).filter(|file| !is_absent(file));
        if let Some(file) = file {
            // Git does not follow a link here.
            if !file.is_symlink() {
                self.read_project_file(MAILMAP, 0)?;
            }
            return Ok(Some(Vec::new()));
        }
        if config.get("mailmap.blob").is_none()
            && let Some(entry) = self.entry_not_checked_out(Path::new(MAILMAP))?
            && entry.is_file()
        {
            return self.map_in_blob(&entry.id).map(Some);
        }
        Ok(config.last_of(&["mailmap.file", "mailmap.blob"]).map(|_| Vec::new()))
    }

    /// The file that `mailmap.file` names.
    pub fn configured_mailmap(&self) -> Result<Option<PathBuf>> {
        if self.config()?.get("mailmap.file").is_none() {
            return Ok(None);
        }
        let file = self.git(["config", "--type=path", "-z", "mailmap.file"]).output()?;
        let file = files::path_from_bytes(file.strip_suffix(b"\0").unwrap_or(&file));
        Ok(if file.as_os_str().is_empty() { None } else { Some(self.root().join(file)) })
    }

    /// The options that make git read the map that `commit` has, in place of a bare repository's.
    pub fn mailmap_options_at(&self, commit: &ObjectId) -> Result<Vec<String>> {
        match self.entry_in(commit, Path::new(MAILMAP))? {
            Some(entry) if entry.is_file() => self.map_in_blob(&entry.id),
            _ => Ok(vec!["-c".to_owned(), "mailmap.blob=".to_owned()]),
        }
    }

    /// What the map makes of those of `identities` that it changes, asked of one process.
    pub fn mapped_identities<'i>(
        &self,
        identities: impl IntoIterator<Item = &'i Identity>,
    ) -> Result<HashMap<Identity, Identity>> {
        let is_contact = |who: &&Identity| {
            [&who.name, &who.email].iter().all(|part| !part.contains(['<', '>', '\n', '\0']))
        };
        let asked = Vec::from_iter(identities.into_iter().filter(is_contact));
        let options = if asked.is_empty() { None } else { self.mailmap_options()? };
        let Some(options) = options else { return Ok(HashMap::default()) };
        let input =
            String::from_iter(asked.iter().map(|it| format!("{} <{}>\n", it.name, it.email)));
        let answers = self.git(options).args(["check-mailmap", "--stdin"]).input(input).line()?;
        let pairs = asked.into_iter().zip(answers.split('\n').map(Identity::parse));
        Ok(pairs.filter(|(old, new)| *old != new).map(|(old, new)| (old.clone(), new)).collect())
    }

    fn map_in_blob(&self, id: &ObjectId) -> Result<Vec<String>> {
        self.read_blob(id, MAILMAP, usize::MAX)?;
        Ok(vec!["-c".to_owned(), format!("mailmap.blob={id}")])
    }
}

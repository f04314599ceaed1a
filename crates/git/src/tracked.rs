//! Reads a file of the project, also where git has left it out of the work tree.

use std::fs;
use std::path::{Path, PathBuf};

use aihook_core::{Context, Error, ObjectId, Result, text};
use bstr::ByteSlice;

use crate::damage::{is_absence, is_absent};
use crate::{Blobs, Repo, files};

/// How many links in a row are followed.
const MAX_LINKS: usize = 8;

/// What a tree or the index has at a path.
#[derive(Clone, Debug)]
pub struct TreeEntry {
    mode: String,
    /// The object's id.
    pub id: ObjectId,
}

impl TreeEntry {
    /// Whether it is a regular file.
    pub fn is_file(&self) -> bool {
        self.mode.starts_with("100")
    }

    fn is_link(&self) -> bool {
        self.mode == "120000"
    }
}

impl Repo {
    /// What `commit` has at `path`. Unlike with `COMMIT:PATH`, a missing tree is an error.
    pub fn entry_in(&self, commit: &ObjectId, path: &Path) -> Result<Option<TreeEntry>> {
        let git = self.git(["ls-tree", "-z", "--full-tree", commit, "--"]).arg(with_slashes(path));
        let listed = git.line().context(|| format!("cannot look for {}", path.display()))?;
        Ok(match listed.splitn(4, [' ', '\t']).collect::<Vec<_>>()[..] {
            [mode, _, id, _] => Some(TreeEntry { mode: mode.into(), id: id.parse()? }),
            _ => None,
        })
    }

    /// What git tracks at `path` and has not checked out: the index's entry in a sparse checkout,
    /// and HEAD's in a bare repository or after `--no-checkout`. A file that was deleted has none.
    ///
    /// In an ordinary work tree, it starts no process.
    pub fn entry_not_checked_out(&self, path: &Path) -> Result<Option<TreeEntry>> {
        if self.work_tree().is_none() || is_absent(&self.git_dir().join("index")) {
            return self.head()?.map_or(Ok(None), |head| self.entry_in(&head, path));
        }
        if !self.may_leave_out(path) {
            return Ok(None);
        }
        let git = self.git(["ls-files", "-z", "-t", "--stage", "--"]).arg(with_slashes(path));
        let listed = git.line().context(|| format!("cannot look for {}", path.display()))?;
        let Some((about, found)) = listed.split_once('\t') else { return Ok(None) };
        let is_directory = found
            .split('\0')
            .next()
            .is_some_and(|found| Path::new(found).components().count() > path.components().count());
        Ok(match about.split(' ').collect::<Vec<_>>()[..] {
            ["S", mode, id, _] => {
                let mode = if is_directory { "040000" } else { mode };
                Some(TreeEntry { mode: mode.into(), id: id.parse()? })
            }
            _ => None,
        })
    }

    /// Whether sparse-checkout patterns may exclude `path`. A cone keeps each file at the root.
    fn may_leave_out(&self, path: &Path) -> bool {
        match fs::read(self.git_dir().join("info/sparse-checkout")) {
            Err(error) => !is_absence(&error),
            Ok(patterns) => {
                let drops_files = |line: &[u8]| line.starts_with(b"!") && !line.ends_with(b"/");
                let keeps_root =
                    patterns.lines().next() == Some(b"/*") && !patterns.lines().any(drops_files);
                !keeps_root || path.components().count() > 1
            }
        }
    }

    /// The project's file `name`, checked out or not, up to one byte past `limit`; none only if
    /// there is none. A link is followed within the project, so never to one of the user's files.
    pub fn read_project_file(&self, name: &str, limit: usize) -> Result<Option<Vec<u8>>> {
        let not_a_file = || Error::failed(format!("{name} is not a file"));
        let mut path = PathBuf::from(name);
        for links in 0..MAX_LINKS {
            let file = self.root().join(&path);
            let on_disk = self.work_tree().map(|_| file.symlink_metadata());
            let target = match on_disk.filter(|found| !found.as_ref().is_err_and(is_absence)) {
                Some(Ok(found)) if found.is_symlink() => {
                    fs::read_link(file).context(|| format!("cannot read {name}"))?
                }
                // Opening a named pipe would wait for ever.
                Some(Ok(found)) if !found.is_file() => return Err(not_a_file()),
                Some(_) => return files::read_bounded(&file, limit),
                None => match self.entry_not_checked_out(&path)? {
                    None if links == 0 => return Ok(None),
                    None => break,
                    Some(entry) if entry.is_file() => {
                        return self.read_blob(&entry.id, name, limit).map(Some);
                    }
                    Some(entry) if entry.is_link() => {
                        files::path_from_bytes(&Blobs::open(self)?.require(&entry.id, name)?)
                    }
                    Some(_) => return Err(not_a_file()),
                },
            };
            match self.link_target(&path, &target) {
                Some(next) => path = next,
                None => break,
            }
        }
        Err(Error::failed(format!("{name} is a link that leads to no file of this work tree")))
    }

    /// The content of the blob `id`, up to one byte past `limit`. An error calls it `name`.
    pub fn read_blob(&self, id: &ObjectId, name: &str, limit: usize) -> Result<Vec<u8>> {
        let mut stream = self.git(["cat-file", "blob", id]).stream()?;
        let bytes = files::read_from(&mut stream, limit)?;
        if bytes.len() <= limit {
            let id = text::short_hash(id);
            stream.finish().context(|| format!("cannot read {name} (object {id})"))?;
        }
        Ok(bytes)
    }

    /// Where the link at `path` leads, from the root; none if that is outside the project.
    fn link_target(&self, path: &Path, target: &Path) -> Option<PathBuf> {
        let target = self.root().join(path.parent()?).join(target);
        let inside = match self.work_tree() {
            Some(_) => self.inside(&target)?,
            None => files::without_dots(&target).strip_prefix(self.root()).ok()?.to_owned(),
        };
        if inside.as_os_str().is_empty() { None } else { Some(inside) }
    }
}

/// A relative path with forward slashes, as git takes it on every system.
fn with_slashes(path: &Path) -> PathBuf {
    files::path_from_bytes(&files::path_to_bytes(path))
}

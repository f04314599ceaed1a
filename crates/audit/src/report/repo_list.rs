//! The list of repositories that `--repos` reads.

use std::path::{Path, PathBuf};

use aihook_core::{Error, Result, text};
use aihook_git::files;
use foldhash::HashSet;
use serde::Deserialize;

const LARGEST_LIST: usize = 1 << 20;

const EXAMPLE: &str = "write [[repo]] for each, and below it: path = \"../api\"";

/// One repository of a report.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ListedRepo {
    /// Its root.
    pub path: PathBuf,
    /// Its own revision or range, in place of the report's.
    pub range: Option<String>,
    /// What the report calls it, in place of its directory's name.
    pub name: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct List {
    #[serde(default)]
    repo: Vec<ListedRepo>,
}

impl ListedRepo {
    /// The repository at `path`, with no name or range of its own.
    pub fn at(path: PathBuf) -> Self {
        Self { path, ..Self::default() }
    }

    /// Reads a TOML file of `[[repo]]` tables. Their paths start from the file's directory.
    pub fn read_all(file: &Path) -> Result<Vec<Self>> {
        let origin = file.display();
        let bytes = files::read_bounded(file, LARGEST_LIST)?;
        let bytes = bytes.ok_or_else(|| Error::failed(format!("there is no file {origin}")))?;
        if bytes.len() > LARGEST_LIST {
            return Err(Error::failed(format!("{origin} is larger than the limit of 1 MiB")));
        }
        let source = text::decode_file(&bytes).replace("\r\n", "\n").replace('\r', "\n");
        let List { repo: mut repos } = toml::from_str(&source).map_err(|error| {
            let before = error.span().and_then(|span| source.get(..span.start)).unwrap_or_default();
            let line = before.matches('\n').count() + 1;
            Error::failed(format!("{origin}:{line}: {}", error.message())).hint(EXAMPLE)
        })?;
        if repos.is_empty() {
            return Err(Error::failed(format!("{origin} lists no repository")).hint(EXAMPLE));
        }
        let mut names = HashSet::default();
        for (number, repo) in (1..).zip(&mut repos) {
            let problem = |what: &str| Error::failed(format!("{origin}: repo {number} {what}"));
            if repo.path.as_os_str().is_empty() {
                return Err(problem("has an empty path"));
            }
            repo.path = file.parent().unwrap_or(Path::new("")).join(&repo.path);
            for value in [&mut repo.range, &mut repo.name] {
                *value =
                    value.as_deref().map(str::trim).filter(|it| !it.is_empty()).map(Into::into);
            }
            if let Some(name) = repo.name.as_ref().filter(|name| !names.insert(name.to_string())) {
                return Err(problem(&format!("has the name '{name}', as an earlier one has")));
            }
        }
        Ok(repos)
    }
}

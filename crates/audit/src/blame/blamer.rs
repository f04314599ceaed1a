//! Runs `git blame`, behind the cache that every audit command shares.

use std::collections::BTreeSet;
use std::io::Write;

use aihook_core::{Context, Error, ObjectId, Result, text};
use aihook_git::trace::OrTrace;
use aihook_git::{Git, Range, Repo, files};
use bstr::ByteSlice;
use foldhash::HashMap;
use tempfile::NamedTempFile;

use super::known_history::{Horizon, KnownHistory, Replayed};
use super::origins::{Origins, Piece, parse};
use crate::Audit;
use crate::cache::Table;

pub(crate) const IGNORE_FILE: &str = ".git-blame-ignore-revs";

/// This many blames of each path are cached, which is enough to switch between a few branches.
const VERSIONS_KEPT: usize = 3;

/// More ranges than this are blamed as one, which keeps the command line short.
const MOST_RANGES: usize = 100;

/// Asks where some lines of one version of a file come from.
pub(crate) struct Question<'a> {
    commit: &'a ObjectId,
    path: &'a [u8],
    /// The options of `git blame` that choose the lines.
    ranges: Vec<String>,
    /// The numbers of the lines that the answer has, in order.
    pub lines: Vec<usize>,
    /// What the answer is cached by.
    pub key: Vec<u8>,
}

/// The cached blames of some paths. They are spread over 256 tables, so one file is quick to find.
pub(crate) struct BlameCacheShard(Table<Vec<(String, Origins)>>);

impl BlameCacheShard {
    pub(crate) fn number(path: &[u8]) -> u8 {
        crc32fast::hash(path).to_le_bytes()[0]
    }

    pub(crate) fn open(repo: &Repo, number: u8) -> Self {
        Self(Table::open(repo, &format!("blame-{number:02x}")))
    }

    pub(crate) fn save(mut self) {
        self.0.save();
    }
}

/// Blames files, skipping the commits in `.git-blame-ignore-revs`.
pub(crate) struct Blamer<'a> {
    repo: &'a Repo,
    ignored: Vec<String>,
    ignore_file: Option<NamedTempFile>,
    digest: u32,
}

impl<'a> Blamer<'a> {
    pub(crate) fn new(audit: &'a Audit) -> Result<Self> {
        let repo = &audit.repo;
        let listed = repo.read_project_file(IGNORE_FILE, usize::MAX)?.unwrap_or_default();
        let ignored = known_commits(repo, &text::decode_file(&listed))?;
        let list = ignored.join("\n");
        let ignore_file = (!ignored.is_empty()).then(|| temporary(&list)).transpose()?;
        Ok(Self { repo, ignored, ignore_file, digest: crc32fast::hash(list.as_bytes()) })
    }

    pub(crate) fn ignores(&self, commit: &str) -> bool {
        self.ignored.binary_search_by(|ignored| ignored.as_str().cmp(commit)).is_ok()
    }

    /// The commit that left `path` as `tip` has it. Later commits make no difference to its blame.
    pub(crate) fn last_change(&self, tip: &str, path: &[u8]) -> Result<ObjectId> {
        let git = self.repo.git(["rev-list", "--max-count=1", tip, "--"]);
        git.arg(files::path_from_bytes(path)).id()
    }

    /// The blame of `path` at its last change, if the cache has it.
    pub(crate) fn cached(
        &self,
        shard: &mut BlameCacheShard,
        path: &[u8],
        last_change: &str,
        known_history: &dyn KnownHistory,
    ) -> Option<Origins> {
        let usable = [None, known_history.horizon(path)].map(|it| self.version(last_change, it));
        let found = shard.0.get(path)?.iter().find(|(version, _)| usable.contains(version));
        found.map(|(_, origins)| origins.clone())
    }

    /// The blame of `path`, which has so many `lines`, at its last change.
    pub(crate) fn committed(
        &self,
        shard: &mut BlameCacheShard,
        path: &[u8],
        last_change: &ObjectId,
        lines: usize,
        known_history: &dyn KnownHistory,
    ) -> Result<Origins> {
        if let Some(origins) = self.cached(shard, path, last_change, known_history) {
            return Ok(origins);
        }
        let whole = vec![Piece { at: 0, lines: 1..lines + 1 }];
        let origins = self.blame(Replayed::new(last_change, path, whole), true, known_history)?;
        let version = self.version(last_change, known_history.horizon(path));
        let known = shard.0.get(path).map_or(&[][..], Vec::as_slice);
        let newest_first = [(version, origins.clone())].into_iter().chain(known.iter().cloned());
        let kept = newest_first.take(VERSIONS_KEPT).collect();
        shard.0.insert(path, kept);
        Ok(origins)
    }

    /// All that a blame of one path depends on.
    fn version(&self, commit: &str, horizon: Option<&Horizon<'_>>) -> String {
        let horizon = horizon.map(|horizon| format!(" {}", horizon.digest)).unwrap_or_default();
        format!("{commit} {:08x}{horizon}", self.digest)
    }

    /// The question about `lines`, which may also cover those between them.
    pub(crate) fn question<'q>(
        &self,
        commit: &'q ObjectId,
        path: &'q [u8],
        lines: BTreeSet<usize>,
        known_history: &dyn KnownHistory,
    ) -> Question<'q> {
        let follows = |line: &usize, next: &usize| line + 1 == *next;
        let mut lines = Vec::from_iter(lines);
        if lines.chunk_by(follows).count() > MOST_RANGES {
            lines = Vec::from_iter(lines[0]..=lines[lines.len() - 1]);
        }
        let range = |run: &[usize]| format!("-L{},+{}", run[0], run.len());
        let ranges = Vec::from_iter(lines.chunk_by(follows).map(range));
        let version =
            format!("{} {} ", self.version(commit, known_history.horizon(path)), ranges.concat());
        Question { commit, path, ranges, lines, key: [version.as_bytes(), path].concat() }
    }

    pub(crate) fn answer(
        &self,
        Question { commit, path, lines, .. }: &Question<'_>,
        known_history: &dyn KnownHistory,
    ) -> Result<Origins> {
        if known_history.horizon(path).is_some_and(|horizon| horizon.hides(commit)) {
            return Ok(Origins::whole(&ObjectId::default(), path, lines.len()));
        }
        let mut pieces: Vec<Piece> = Vec::new();
        for run in lines.chunk_by(|line, next| line + 1 == *next) {
            let at = pieces.last().map_or(0, |last| last.at + last.lines.len());
            pieces.push(Piece { at, lines: run[0]..run[0] + run.len() });
        }
        self.blame(Replayed::new(commit, path, pieces), false, known_history)
    }

    /// Replays what it can of a blame, which may be of a `whole` file, and asks git about the rest.
    fn blame(
        &self,
        mut blame: Replayed,
        whole: bool,
        known_history: &dyn KnownHistory,
    ) -> Result<Origins> {
        let horizon = known_history.horizon(&blame.path);
        known_history.replay(&mut blame);
        let Replayed { mut found, rest, commit, path } = blame;
        if whole && found.is_empty() {
            return self.run_at(&commit, &path, &[], known_history, horizon);
        }
        let found = found.iter_mut().flat_map(|(origin, pieces)| {
            let origin = &*origin;
            pieces.drain(..).map(move |piece| (origin, piece))
        });
        if rest.is_empty() {
            return Ok(Origins::of_pieces(found));
        }
        let lines = rest.iter().flat_map(|piece| piece.lines.clone()).collect();
        let question = self.question(&commit, &path, lines, known_history);
        let by_git = self.run_at(&commit, &path, &question.ranges, known_history, horizon)?;
        let places: HashMap<_, _> = question.lines.into_iter().zip(by_git.places()).collect();
        let rest = rest.into_iter().flat_map(|piece| (piece.at..).zip(piece.lines));
        let rest = rest.filter_map(|(at, line)| {
            let &(origin, line) = places.get(&line)?;
            Some((origin, Piece { at, lines: line..line + 1 }))
        });
        Ok(Origins::of_pieces(found.chain(rest)))
    }

    fn run_at(
        &self,
        commit: &str,
        path: &[u8],
        ranges: &[String],
        known_history: &dyn KnownHistory,
        horizon: Option<&Horizon<'_>>,
    ) -> Result<Origins> {
        let grafts = known_history.grafts(path, horizon);
        if !grafts.is_empty() {
            let grafts = temporary(&grafts)?;
            let quick = self.git().args(ranges).arg("-S").arg(grafts.path()).arg(commit);
            if let Some(mut origins) = self.run(quick, path).or_trace("blame with grafts") {
                origins.forget(|commit| horizon.is_some_and(|horizon| horizon.hides(commit)));
                return Ok(origins);
            }
        }
        self.run(self.git().args(ranges).arg(commit), path)
    }

    /// The blame of `path` as the work tree has it.
    pub(crate) fn edited(&self, path: &[u8]) -> Result<Origins> {
        self.run(self.git(), path)
    }

    fn git(&self) -> Git {
        let settings = ["-c", "diff.algorithm=myers", "-c", "diff.indentHeuristic=true"];
        let options = ["blame", "--incremental", "--no-textconv", "--no-ignore-revs-file"];
        // Git credits a commit whose parent is missing with every older line, and succeeds.
        let git = self.repo.git(settings).args(options).strict();
        match &self.ignore_file {
            Some(file) => git.arg("--ignore-revs-file").arg(file.path()),
            None => git,
        }
    }

    fn run(&self, git: Git, path: &[u8]) -> Result<Origins> {
        let output = git.arg("--").arg(files::path_from_bytes(path)).output();
        let output = output.context(|| format!("cannot read the history of {}", path.as_bstr()))?;
        let unreadable = || Error::failed(format!("cannot read the blame of {}", path.as_bstr()));
        let origins = parse(&output).ok_or_else(unreadable)?;
        // Git credits the edge of a shallow clone with every older line.
        let edge = self.repo.shallow_boundary()?;
        for commit in origins.commits().filter(|commit| edge.contains(*commit)) {
            Range::up_to([commit]).require_complete(self.repo)?;
        }
        Ok(origins)
    }
}

/// The commits of an ignore list, sorted. Git itself would stop at a short or unknown id.
fn known_commits(repo: &Repo, list: &str) -> Result<Vec<String>> {
    let ids = list.lines().filter_map(|line| line.split('#').next()?.split_whitespace().next());
    let ids = ids.filter(|id| id.bytes().all(|byte| byte.is_ascii_hexdigit()));
    let requests: String = ids.map(|id| format!("{id}^{{commit}}\n")).collect();
    if requests.is_empty() {
        return Ok(Vec::new());
    }
    let found = repo.git(["cat-file", "--batch-check=%(objectname)"]).input(requests).line()?;
    let mut commits: Vec<_> =
        found.lines().filter(|id| !id.contains(' ')).map(String::from).collect();
    commits.sort();
    Ok(commits)
}

fn temporary(lines: &str) -> Result<NamedTempFile> {
    let written = NamedTempFile::new().and_then(|mut file| {
        file.write_all(lines.as_bytes())?;
        Ok(file)
    });
    written.context(|| "cannot write a temporary file")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_cache_of_the_first_release() {
        let fixture = "/../../tests/fixtures/formats/blame-cache-1.bin";
        let mut shard =
            BlameCacheShard(Table::load(format!("{}{fixture}", env!("CARGO_MANIFEST_DIR")).into()));
        let (_, origins) = &shard.0.get(b"a.txt").unwrap()[0];
        let runs: Vec<_> =
            origins.runs().map(|(source, lines)| (&source.path[..], lines)).collect();
        assert_eq!(runs, [(&b"old.txt"[..], 1..3), (&b"a.txt"[..], 3..4)]);
    }
}

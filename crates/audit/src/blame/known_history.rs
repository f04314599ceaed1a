//! What a caller that has read all of history can tell `git blame`, so that it walks less of it.

use aihook_core::ObjectId;
use foldhash::HashSet;

use super::origins::{Origin, Piece};

/// What is known of the history of each path, which shortens its blame.
pub(crate) trait KnownHistory: Sync {
    /// Lines for `git blame -S` that lead from a commit straight to the one that changed the file
    /// before, or that end the walk at the horizon.
    fn grafts(&self, path: &[u8], horizon: Option<&Horizon<'_>>) -> String;

    /// Where the blame can stop, if that spares much.
    fn horizon(&self, path: &[u8]) -> Option<&Horizon<'_>>;

    /// Goes on with a blame as far as that takes no git.
    fn replay(&self, blame: &mut Replayed);
}

/// A blame that is partly done.
pub(crate) struct Replayed {
    /// The commits that are known to have added some lines, newest first.
    pub found: Vec<(Origin, Vec<Piece>)>,
    /// The other lines, as `commit` has them at `path`.
    pub rest: Vec<Piece>,
    pub commit: ObjectId,
    pub path: Vec<u8>,
}

impl Replayed {
    pub(crate) fn new(commit: &ObjectId, path: &[u8], pieces: Vec<Piece>) -> Self {
        Self { found: Vec::new(), rest: pieces, commit: commit.clone(), path: path.to_vec() }
    }

    /// Gives lines to a commit, which has them at the present path.
    pub(crate) fn give(&mut self, commit: &ObjectId, pieces: Vec<Piece>) {
        self.found.push((Origin { commit: Some(commit.clone()), path: self.path.clone() }, pieces));
    }
}

/// For a caller that knows only one file.
pub(crate) struct UnknownHistory;

impl KnownHistory for UnknownHistory {
    fn grafts(&self, _path: &[u8], _horizon: Option<&Horizon<'_>>) -> String {
        String::new()
    }

    fn horizon(&self, _path: &[u8]) -> Option<&Horizon<'_>> {
        None
    }

    fn replay(&self, _blame: &mut Replayed) {}
}

/// Divides history into the commits that make a difference to a count, and the older ones that all
/// count alike. A line from one of the latter is given to the null commit.
pub(crate) struct Horizon<'a> {
    recent: HashSet<&'a str>,
    /// The older commits that are parents of recent ones, one to a line.
    pub edge: String,
    /// Tells one horizon from another in the cache.
    pub digest: String,
}

impl<'a> Horizon<'a> {
    /// `recent` must hold every commit of `graph` that descends from one of its own.
    pub(crate) fn new(graph: &[(ObjectId, Vec<ObjectId>)], recent: HashSet<&'a str>) -> Self {
        let of_recent = graph.iter().filter(|(commit, _)| recent.contains(commit.as_str()));
        let parents = of_recent.flat_map(|(_, parents)| parents);
        let mut edge = Vec::from_iter(parents.filter(|it| !recent.contains(it.as_str())));
        edge.sort_unstable();
        edge.dedup();
        let edge = String::from_iter(edge.iter().map(|commit| format!("{commit}\n")));
        let digest = format!("{:032x}", xxhash_rust::xxh3::xxh3_128(edge.as_bytes()));
        Self { recent, edge, digest }
    }

    pub(crate) fn hides(&self, commit: &str) -> bool {
        !self.recent.contains(commit)
    }

    /// How many commits make a difference.
    pub(crate) fn recent_commits(&self) -> usize {
        self.recent.len()
    }
}

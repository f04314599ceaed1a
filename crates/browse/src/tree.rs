//! The file tree, and the list that a search puts in its place.

use std::cmp::Reverse;

use aihook_core::text::printable;

use crate::fuzzy;

/// A file or a directory.
pub(crate) struct Node {
    pub path: Vec<u8>,
    pub depth: usize,
    pub is_directory: bool,
    pub is_open: bool,
}

impl Node {
    pub(crate) fn shown_path(&self) -> String {
        printable(&self.path)
    }
}

#[derive(Default)]
pub(crate) struct Tree {
    /// Every directory comes right before what it holds.
    nodes: Vec<Node>,
    /// Places in `nodes` of the rows to show.
    rows: Vec<usize>,
    pub cursor: usize,
    pub top: usize,
    pub query: Option<String>,
}

impl Tree {
    pub(crate) fn new(mut files: Vec<Vec<u8>>) -> Self {
        files.sort_by_cached_key(|path| directories_first(path));
        let mut tree = Self::default();
        let mut previous: &[u8] = b"";
        for path in &files {
            let slashes = (0..path.len()).filter(|at| path[*at] == b'/');
            for (depth, end) in slashes.chain([path.len()]).enumerate() {
                let is_directory = end < path.len();
                if !(is_directory && previous.starts_with(&path[..=end])) {
                    tree.nodes.push(Node {
                        path: path[..end].to_vec(),
                        depth,
                        is_directory,
                        is_open: false,
                    });
                }
            }
            previous = path;
        }
        tree.refresh();
        tree
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = &Node> {
        self.rows.iter().map(|at| &self.nodes[*at])
    }

    pub(crate) fn current(&self) -> Option<&Node> {
        self.rows.get(self.cursor).map(|at| &self.nodes[*at])
    }

    pub(crate) fn step(&mut self, by: isize) {
        let last = self.rows.len().saturating_sub(1);
        self.cursor = self.cursor.saturating_add_signed(by).min(last);
    }

    /// Ends any search, opens the directories down to `path`, and puts the cursor on it.
    pub(crate) fn reveal(&mut self, path: &[u8]) {
        self.query = None;
        for node in &mut self.nodes {
            let rest = path.strip_prefix(node.path.as_slice());
            node.is_open |= matches!(rest, Some([] | [b'/', ..]));
        }
        self.refresh();
        let found = self.rows().position(|node| node.path == path);
        self.cursor = found.unwrap_or(0);
    }

    /// Opens or closes the directory under the cursor.
    pub(crate) fn toggle(&mut self) {
        if let Some(at) = self.rows.get(self.cursor) {
            self.nodes[*at].is_open ^= true;
            self.refresh();
        }
    }

    /// Closes the directory under the cursor, or else goes up to the one that holds it.
    pub(crate) fn leave(&mut self) {
        let Some(node) = self.current() else { return };
        if node.is_directory && node.is_open {
            return self.toggle();
        }
        let above = &self.rows[..self.cursor];
        let parent = above.iter().rposition(|at| self.nodes[*at].depth < node.depth);
        self.cursor = parent.unwrap_or(self.cursor);
    }

    pub(crate) fn search(&mut self, query: Option<String>) {
        self.query = query;
        self.cursor = 0;
        self.refresh();
    }

    fn refresh(&mut self) {
        self.rows = match &self.query {
            Some(query) => self.matching(&query.to_lowercase()),
            None => self.unfolded(),
        };
    }

    fn matching(&self, query: &str) -> Vec<usize> {
        let score =
            |node: &Node| fuzzy::score(query, &String::from_utf8_lossy(&node.path).to_lowercase());
        let files = self.nodes.iter().enumerate().filter(|(_, node)| !node.is_directory);
        let mut found: Vec<_> =
            files.filter_map(|(at, node)| Some((Reverse(score(node)?), at))).collect();
        found.sort_unstable();
        found.into_iter().map(|(_, at)| at).collect()
    }

    fn unfolded(&self) -> Vec<usize> {
        let mut deepest = 0;
        let mut rows = Vec::new();
        for (at, node) in self.nodes.iter().enumerate() {
            if node.depth <= deepest {
                deepest = node.depth + usize::from(node.is_open);
                rows.push(at);
            }
        }
        rows
    }
}

fn directories_first(path: &[u8]) -> Vec<(bool, Vec<u8>)> {
    path.split_inclusive(|byte| *byte == b'/')
        .map(|part| (!part.ends_with(b"/"), part.to_vec()))
        .collect()
}

//! Snapshots of HEAD, the index and the work tree, taken before an agent rewrites history.
//!
//! A snapshot is a commit shaped like a stash: its tree is the work tree, untracked files included,
//! and its parents keep HEAD, the index and any other tips from being collected.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use aihook_core::{Result, text};

use crate::{Git, Repo, ScratchIndex, files, now};

/// Below this, each snapshot is named by its time in milliseconds.
pub const PREFIX: &str = "refs/aihook/snapshots/";
const VERSION: (&str, &str) = ("Aihook-Snapshot", "1");
const LIFETIME: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// A saved state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The start of `commit`, for people to type.
    pub id: String,
    /// The commit whose tree is the work tree.
    pub commit: String,
    /// The ref that keeps it.
    pub name: String,
    /// When it was taken, in seconds since 1970.
    pub time: i64,
    /// What was about to happen.
    pub reason: String,
    /// The branch; none if HEAD was detached.
    pub branch: Option<String>,
    /// HEAD's commit; none before the first.
    pub head: Option<String>,
    /// Other refs that were about to move, with their commits.
    pub kept: Vec<(String, String)>,
    /// Whether [`take_before`] has just saved ignored files that were in the way.
    pub saved_ignored: bool,
    index_tree: String,
    work_tree: String,
}

/// What is about to write files.
#[derive(Clone, Copy, Debug)]
pub enum Next<'a> {
    /// Checking out this tree or commit.
    Checkout(&'a str),
    /// Applying this stash.
    Stash(&'a str),
}

/// Saves the present state, and the tips of those of the refs `also_keep` that exist. Nothing that
/// the user sees changes. Ignored files are left out.
pub fn take(repo: &Repo, reason: &str, also_keep: &[String]) -> Result<Snapshot> {
    take_before(repo, reason, also_keep, None)
}

/// Like [`take`], but with the ignored files that `next` would overwrite.
pub fn take_before(
    repo: &Repo,
    reason: &str,
    also_keep: &[String],
    next: Option<Next<'_>>,
) -> Result<Snapshot> {
    let mut snapshot = present(repo, reason, also_keep, next)?;
    let earlier = list(repo)?;
    if let Some(same) = earlier.first().filter(|last| {
        last.describe() == snapshot.describe() && last.work_tree == snapshot.work_tree
    }) {
        return Ok(Snapshot { saved_ignored: snapshot.saved_ignored, ..same.clone() });
    }
    let index = commit(repo, &snapshot.index_tree, snapshot.head.iter(), "The index\n")?;
    let parents =
        snapshot.head.iter().chain([&index]).chain(snapshot.kept.iter().map(|(_, tip)| tip));
    snapshot.commit = commit(repo, &snapshot.work_tree, parents, &snapshot.describe())?;
    snapshot.id = text::short_hash(&snapshot.commit).to_owned();
    let now = now();
    snapshot.name = format!("{PREFIX}{}-{}", now.as_millis(), snapshot.id);
    snapshot.time = now.as_secs() as i64;
    without_hooks(repo).args(["update-ref", &snapshot.name, &snapshot.commit]).output()?;
    remove_old(repo, &earlier).ok();
    Ok(snapshot)
}

/// Every snapshot, newest first.
pub fn list(repo: &Repo) -> Result<Vec<Snapshot>> {
    let format = "--format=%(refname) %(objectname) %(tree)%0a%(contents)%00";
    let output = repo.git(["for-each-ref", "--sort=-refname", format, PREFIX]).output()?;
    Ok(text::decode(&output).split("\0\n").filter_map(Snapshot::parse).collect())
}

/// Goes back to `snapshot`: its branches, HEAD, index and files. Untracked files made since then
/// stay. Returns a snapshot of the state that was left.
pub fn restore(repo: &Repo, snapshot: &Snapshot) -> Result<Snapshot> {
    repo.require_idle()?;
    let own = snapshot.branch.as_ref().map(|branch| format!("refs/heads/{branch}"));
    let others = snapshot
        .kept
        .iter()
        .filter(|(name, _)| name.starts_with("refs/heads/") && Some(name) != own.as_ref());
    let mut branches: Vec<_> = others.map(|(name, tip)| (name.clone(), Some(tip))).collect();
    branches.extend(own.clone().map(|name| (name, snapshot.head.as_ref())));
    let names: Vec<String> = branches.iter().map(|(name, _)| name.clone()).collect();
    names.iter().try_for_each(|name| repo.require_unused(name))?;

    let reason = format!("recover {}", snapshot.id);
    let left = take_before(repo, &reason, &names, Some(Next::Checkout(&snapshot.work_tree)))?;
    let git = || without_hooks(repo);
    let update = || git().args(["update-ref", "--no-deref", "-m", "aihook recover"]);
    git().args(["read-tree", "--reset", "-u", &snapshot.work_tree]).output()?;
    git().args(["read-tree", "--reset", &snapshot.index_tree]).output()?;
    for (name, tip) in &branches {
        tip.map_or_else(|| update().args(["-d", name]), |tip| update().args([name, tip]))
            .output()?;
    }
    match (&own, &snapshot.head) {
        (Some(name), _) => {
            git().args(["symbolic-ref", "-m", "aihook recover", "HEAD", name]).output()?
        }
        (None, head) => update().arg("HEAD").args(head).output()?,
    };
    git().args(["update-index", "-q", "--refresh"]).run()?;
    Ok(left)
}

/// Drops the snapshots that are more than 30 days old. [`take`] does so too.
pub fn expire(repo: &Repo) -> Result<()> {
    remove_old(repo, &list(repo)?)
}

fn remove_old(repo: &Repo, snapshots: &[Snapshot]) -> Result<()> {
    let cutoff = now().saturating_sub(LIFETIME).as_secs() as i64;
    let old = snapshots.iter().filter(|snapshot| snapshot.time < cutoff);
    let requests: String = old.map(|snapshot| format!("delete {}\n", snapshot.name)).collect();
    if !requests.is_empty() {
        without_hooks(repo).args(["update-ref", "--stdin"]).input(requests).output()?;
    }
    Ok(())
}

fn present(
    repo: &Repo,
    reason: &str,
    also_keep: &[String],
    next: Option<Next<'_>>,
) -> Result<Snapshot> {
    repo.require_work_tree()?;
    let scratch = ScratchIndex::new(repo)?;
    // An index with conflicts is no tree; the files with their markers are saved all the same.
    let index_tree = scratch.tree().ok();
    scratch.add_all(["--"])?;
    let plain = scratch.tree()?;
    let in_way = next.map(|next| in_the_way(repo, &plain, next)).transpose()?.unwrap_or_default();
    for paths in in_way.chunks(100) {
        scratch.add_all(
            [Path::new("--force"), Path::new("--")]
                .into_iter()
                .chain(paths.iter().map(PathBuf::as_path)),
        )?;
    }
    let work_tree = if in_way.is_empty() { plain.clone() } else { scratch.tree()? };
    let mut kept = Vec::new();
    for name in also_keep {
        kept.extend(repo.resolve(name)?.map(|tip| (name.clone(), tip)));
    }
    Ok(Snapshot {
        reason: text::one_line(reason),
        branch: repo.branch()?,
        head: repo.head()?,
        kept,
        saved_ignored: work_tree != plain,
        index_tree: index_tree.unwrap_or_else(|| work_tree.clone()),
        work_tree,
        ..Snapshot::default()
    })
}

/// What stands on disk where `next` will put a file, and may be missing from the tree `saved`.
fn in_the_way(repo: &Repo, saved: &str, next: Next<'_>) -> Result<Vec<PathBuf>> {
    let (from, to) = match next {
        Next::Checkout(tree) => (saved.to_owned(), tree),
        Next::Stash(stash) => (format!("{stash}^"), stash),
    };
    let new = ["diff-tree", "-r", "-z", "--name-only", "--diff-filter=A", &from, to];
    let listed = repo.git(new).output()?;
    let obstacle = |name: &[u8]| {
        let path = files::path_from_bytes(name);
        let blocks = |at: &&Path| {
            let found = repo.root().join(at).symlink_metadata();
            found.is_ok_and(|found| *at == path || !found.is_dir())
        };
        path.ancestors().filter(blocks).last().map(Path::to_owned)
    };
    let names = listed.split(|byte| *byte == 0).filter(|name| !name.is_empty());
    Ok(Vec::from_iter(names.filter_map(obstacle).collect::<BTreeSet<_>>()))
}

impl Snapshot {
    fn describe(&self) -> String {
        let mut lines =
            vec![self.reason.clone(), String::new(), format!("{}: {}", VERSION.0, VERSION.1)];
        lines.extend(self.branch.iter().map(|branch| format!("Branch: {branch}")));
        lines.extend(self.head.iter().map(|head| format!("Head: {head}")));
        lines.push(format!("Index: {}", self.index_tree));
        lines.extend(self.kept.iter().map(|(name, tip)| format!("Kept: {name} {tip}")));
        lines.join("\n") + "\n"
    }

    fn parse(record: &str) -> Option<Self> {
        let mut lines = record.lines();
        let [name, commit, tree] = lines.next()?.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let reason = lines.next()?.to_owned();
        let fields: Vec<_> = lines.filter_map(|line| line.split_once(": ")).collect();
        let all = |key: &'static str| {
            fields.iter().filter(move |field| field.0 == key).map(|field| field.1)
        };
        let one = |key| all(key).next().map(str::to_owned);
        let pair = |(name, tip): (&str, &str)| (name.to_owned(), tip.to_owned());
        fields.contains(&VERSION).then_some(Self {
            id: text::short_hash(commit).to_owned(),
            commit: commit.to_owned(),
            name: name.to_owned(),
            time: name.strip_prefix(PREFIX)?.split('-').next()?.parse::<i64>().ok()? / 1000,
            reason,
            branch: one("Branch"),
            head: one("Head"),
            kept: all("Kept").filter_map(|kept| kept.split_once(' ')).map(pair).collect(),
            saved_ignored: false,
            index_tree: one("Index")?,
            work_tree: tree.to_owned(),
        })
    }
}

fn commit<'a>(
    repo: &Repo,
    tree: &str,
    parents: impl Iterator<Item = &'a String>,
    message: &str,
) -> Result<String> {
    let mut git =
        repo.git(["-c", "i18n.commitEncoding=UTF-8", "commit-tree", "--no-gpg-sign", tree]);
    for role in ["AUTHOR", "COMMITTER"] {
        git = git
            .env(format!("GIT_{role}_NAME"), "aihook")
            .env(format!("GIT_{role}_EMAIL"), "aihook@localhost");
    }
    git.args(parents.flat_map(|parent| ["-p", parent])).input(message).line()
}

/// An agent may have switched the repository's hooks off on purpose, so none runs from here.
fn without_hooks(repo: &Repo) -> Git {
    repo.git(["-c", "core.hooksPath=/dev/null"])
}

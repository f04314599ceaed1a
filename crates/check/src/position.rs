//! Where a commit is among the branches, which decides the command that can fix it.

use std::io::BufRead;

use aihook_core::rules::Stage;
use aihook_core::{Context, ObjectId, Result};
use aihook_git::{Commit, OrTrace, Range, Repo};
use foldhash::{HashMap, HashSet};

/// With more merges than this above a commit, a rebase is not advised, and none is examined.
const MOST_MERGES: usize = 20;

/// With more commits than this above one, some is taken to delete a file.
const MOST_EXAMINED: usize = 200;

/// So many processes look for deleted files, however many commits are at fault.
const MOST_LOOKS: usize = 2;

/// Where a commit is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The branch that holds it, if that is known and is not the current one.
    pub branch: Option<Vec<u8>>,
    /// Whether that branch ends at it.
    pub is_tip: bool,
    /// Whether a remote has it, or it came from another clone, as in CI.
    pub is_pushed: bool,
    /// Whether the remote's default branch has it, so that `aihook fix` needs `--base` to reach it.
    pub is_on_default_branch: bool,
    /// Whether a branch only takes it over from the default branch, so that it is not the pusher's
    /// to rewrite.
    pub is_taken_over: bool,
    /// Whether a rebase might lose what was done by hand in a later merge.
    pub is_below_edited_merge: bool,
    /// Whether it or a later commit may delete a file, which a rebase would write again on its way.
    pub may_precede_deletion: bool,
}

/// Follows a walk from each tip down. It starts no process until a position is asked for.
#[derive(Debug)]
pub(crate) struct PositionFinder<'a> {
    repo: &'a Repo,
    range: Range,
    stage: Stage,
    head: Option<ObjectId>,
    /// For each commit that is yet to come, the index of a tip that leads to it.
    tips: HashMap<ObjectId, usize>,
    /// That index for the present commit.
    tip: usize,
    merges: HashMap<usize, MergesAbove>,
    /// The commits that have been passed and not examined; none once any may delete a file.
    without_deletion: Option<Vec<ObjectId>>,
    looks_for_deletion: usize,
    branches: Option<HashMap<ObjectId, Vec<u8>>>,
    has_remote: Option<bool>,
    unpushed: Option<HashSet<u64>>,
    above_default_branch: Option<HashSet<u64>>,
}

/// The merges that the walk has passed below one tip.
#[derive(Debug, Default)]
struct MergesAbove {
    count: usize,
    unexamined: Vec<ObjectId>,
    /// Whether any has changes of its own, or there are too many to examine.
    is_edited: bool,
    /// Whether the merges between the tip and HEAD have been added.
    includes_up_to_head: bool,
}

impl MergesAbove {
    fn add(&mut self, hash: &ObjectId) {
        self.count += 1;
        self.is_edited |= self.count > MOST_MERGES;
        if !self.is_edited {
            self.unexamined.push(hash.clone());
        }
    }
}

impl<'a> PositionFinder<'a> {
    pub fn new(repo: &'a Repo, range: Range, stage: Stage) -> Self {
        let tips = range.include.iter().cloned().zip(0..).collect();
        Self {
            repo,
            range,
            stage,
            head: None,
            tips,
            tip: 0,
            merges: HashMap::default(),
            without_deletion: Some(Vec::new()),
            looks_for_deletion: 0,
            branches: None,
            has_remote: None,
            unpushed: None,
            above_default_branch: None,
        }
    }

    /// Moves on to `commit`, and gives its position if that is wanted.
    pub fn advance(&mut self, commit: &Commit, is_wanted: bool) -> Result<Position> {
        if self.range.include.len() > 1 {
            self.tip = self.tips.remove(&commit.hash).unwrap_or_default();
            for parent in &commit.parents {
                self.tips.entry(parent.clone()).or_insert(self.tip);
            }
        }
        self.without_deletion.take_if(|passed| {
            passed.push(commit.hash.clone());
            passed.len() > MOST_EXAMINED
        });
        let position = if is_wanted { self.position(commit)? } else { Position::default() };
        if commit.is_merge() {
            self.merges.entry(self.tip).or_default().add(&commit.hash);
        }
        Ok(position)
    }

    fn position(&mut self, commit: &Commit) -> Result<Position> {
        if self.branches.is_none() {
            self.head = self.repo.head()?;
            self.branches = Some(branches_by_tip(self.repo)?);
        }
        let Some(tip) = self.range.include.get(self.tip) else { return Ok(Position::default()) };
        let branch = self.branches.as_ref().and_then(|branches| branches.get(tip));
        let is_here = self.head.as_ref() == Some(tip);
        // CI checks a detached commit, but the command is for the branch in the author's clone.
        let is_in_ci =
            self.stage == Stage::Range && branch.is_none() && self.repo.branch()?.is_none();
        let merges = self.merges.entry(self.tip).or_default();
        // A range may end in the middle of the current branch, all of which a rebase replays.
        if !(is_here || is_in_ci || branch.is_some() || merges.includes_up_to_head) {
            let above =
                Range { include: Vec::from_iter(self.head.clone()), exclude: vec![tip.clone()] };
            let most = format!("--max-count={}", MOST_MERGES + 1);
            above.ids(self.repo, &["--merges", &most])?.iter().for_each(|hash| merges.add(hash));
            merges.includes_up_to_head = true;
            let later = above.ids(self.repo, &[&format!("--max-count={MOST_EXAMINED}")])?;
            self.without_deletion.take_if(|passed| {
                passed.extend(later);
                passed.len() > MOST_EXAMINED
            });
        }
        let is_tip = commit.hash == *tip && (is_here || is_in_ci || branch.is_some());
        let branch = if is_here { None } else { branch.cloned() };
        let is_pushed = is_in_ci || self.is_pushed(commit)?;
        Ok(Position {
            branch,
            is_tip,
            is_pushed,
            is_on_default_branch: is_pushed && self.is_on_default_branch(commit)?,
            is_taken_over: false,
            is_below_edited_merge: self.is_below_edited_merge(),
            may_precede_deletion: !is_tip && self.may_have_passed_deletion(),
        })
    }

    fn may_have_passed_deletion(&mut self) -> bool {
        let repo = self.repo;
        self.looks_for_deletion += 1;
        self.without_deletion.take_if(|_| self.looks_for_deletion > MOST_LOOKS);
        self.without_deletion.take_if(|passed| {
            let ids = String::from_iter(passed.drain(..).map(|id| format!("{id}\n")));
            let list = ["diff-tree", "--stdin", "-r", "--name-only", "--diff-filter=D"];
            let deleted = repo.git(list).input(ids).output().or_trace("look for deleted files");
            deleted.is_none_or(|deleted| !deleted.is_empty())
        });
        self.without_deletion.is_none()
    }

    fn is_on_default_branch(&mut self, commit: &Commit) -> Result<bool> {
        if self.above_default_branch.is_none() {
            // Only a hint depends on this, so a damaged remote-tracking ref must not end the check.
            let bases = self.repo.default_bases().or_trace("find the default branch");
            let mut above = self.range.clone();
            above.exclude.extend(bases.unwrap_or_default());
            self.above_default_branch = Some(keys(self.repo, &above, &[])?);
        }
        Ok(self.above_default_branch.as_ref().is_some_and(|ids| !ids.contains(&key(&commit.hash))))
    }

    fn is_pushed(&mut self, commit: &Commit) -> Result<bool> {
        // With no remote, listing what is unpushed would be a second walk of the whole range.
        let has_remote = || self.repo.remote_tips().map_or(true, |tips| !tips.is_empty());
        if self.stage != Stage::Range || !*self.has_remote.get_or_insert_with(has_remote) {
            return Ok(false);
        }
        if self.unpushed.is_none() {
            self.unpushed = Some(keys(self.repo, &self.range, &["--not", "--remotes"])?);
        }
        Ok(self.unpushed.as_ref().is_some_and(|ids| !ids.contains(&key(&commit.hash))))
    }

    fn is_below_edited_merge(&mut self) -> bool {
        let Some(merges) = self.merges.get_mut(&self.tip) else { return false };
        if !merges.is_edited && !merges.unexamined.is_empty() {
            let show = ["show", "--remerge-diff", "--format=", "--no-show-signature", "--no-notes"];
            let git = self.repo.git(show).args(["--no-ext-diff", "--no-textconv"]);
            let edits = git
                .args(merges.unexamined.drain(..))
                .output()
                .or_trace("see what a merge changes by itself");
            merges.is_edited = !edits.is_some_and(|edits| edits.trim_ascii().is_empty());
        }
        merges.is_edited
    }
}

fn branches_by_tip(repo: &Repo) -> Result<HashMap<ObjectId, Vec<u8>>> {
    let format = "--format=%(objectname) %(refname:lstrip=2)";
    let listed = repo.git(["for-each-ref", format, "refs/heads"]).output()?;
    let entry = |line: &[u8]| {
        let space = line.iter().position(|&byte| byte == b' ')?;
        Some((ObjectId::from_hex(&line[..space])?, line[space + 1..].to_vec()))
    };
    // In reverse, so that the first name of a commit is the one that stays.
    Ok(listed.rsplit(|&byte| byte == b'\n').filter_map(entry).collect())
}

/// The [keys](key) of the commits of `range` that `git rev-list` lists with these options.
fn keys(repo: &Repo, range: &Range, options: &[&str]) -> Result<HashSet<u64>> {
    let bases = range.exclude.iter().map(|id| format!("^{id}\n"));
    let input: String = range.include.iter().map(|id| format!("{id}\n")).chain(bases).collect();
    let mut ids = repo.git(["rev-list", "--stdin"]).args(options).input(input).stream()?;
    let keys = (&mut ids).lines().map(|id| id.map(|id| key(&id))).collect::<Result<_, _>>();
    let keys = keys.context(|| "cannot read from git")?;
    ids.finish().map(|()| keys)
}

/// The start of an id, so that a million of them take little memory.
fn key(id: &str) -> u64 {
    id.get(..16).and_then(|start| u64::from_str_radix(start, 16).ok()).unwrap_or_default()
}

//! Which branch each part of a push joins.

use aihook_core::{Error, ObjectId, Result, text};
use aihook_git::{History, MAIN_LINES, Range, Repo};
use foldhash::HashSet;

const BRANCHES: &str = "refs/heads/";

const NOTES: &str = "refs/notes/";

/// Gerrit, Gitea and Forgejo take a push to `refs/for/BRANCH` as a request to merge.
const PROPOSALS: &str = "refs/for/";

/// A branch of the server, before the push.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Branch {
    pub name: String,
    pub tip: ObjectId,
}

/// A branch or a proposal that the push sets.
pub(super) struct Update {
    /// The ref, without `refs/heads/` or `refs/for/`.
    name: String,
    old: Option<ObjectId>,
    new: ObjectId,
    is_proposal: bool,
}

/// The refs of a push that bear on its verdict.
#[derive(Default)]
pub(super) struct Push {
    pub updates: Vec<Update>,
    /// Each notes ref, with its new tip.
    pub notes: Vec<(String, ObjectId)>,
}

/// Commits that one policy judges.
pub(super) struct Joining {
    /// The branch that they join; none if they start new ones.
    pub branch: Option<Branch>,
    pub tips: Vec<ObjectId>,
    /// Whether they are only sent for review.
    pub is_proposal: bool,
    /// The name of each tip.
    pub names: Vec<String>,
}

impl Joining {
    /// What messages call it.
    pub fn name(&self) -> String {
        in_words(self.names.iter())
    }

    /// What messages call those of its tips that have one of these commits of `range`.
    pub fn name_of_tips_with(
        &self,
        repo: &Repo,
        range: &Range,
        mut commits: HashSet<ObjectId>,
    ) -> Result<String> {
        if self.tips.len() == 1 || commits.is_empty() {
            return Ok(self.name());
        }
        let oldest_first = History::new(repo, range).option("--topo-order").option("--reverse");
        for commit in oldest_first.commits()? {
            let commit = commit?;
            if commit.parents.iter().any(|parent| commits.contains(parent)) {
                commits.insert(commit.hash);
            }
        }
        let named = self.tips.iter().zip(&self.names).filter(|(tip, _)| commits.contains(*tip));
        Ok(in_words(named.map(|(_, name)| name)))
    }
}

fn in_words<'a>(mut names: impl Iterator<Item = &'a String>) -> String {
    let first = names.next().map(text::printable).unwrap_or_default();
    match names.count() {
        0 => first,
        others => format!("{first} and {others} more"),
    }
}

/// Reads git's lines `OLD NEW REF`, and leaves out deletions, tags and other refs.
pub(super) fn read_push(input: &str) -> Result<Push> {
    let mut push = Push::default();
    for line in input.lines().filter(|line| !line.trim_ascii().is_empty()) {
        let mut fields = line.trim_ascii().splitn(3, ' ');
        let mut id = || fields.next().and_then(ObjectId::from_hex);
        let (Some(old), Some(new), Some(reference)) = (id(), id(), fields.next()) else {
            return Err(Error::failed(format!(
                "cannot read what is being pushed: '{}' is not in git's format",
                text::shorten(line, 100)
            )));
        };
        let [old, new] = [old, new].map(|id| id.bytes().any(|digit| digit != b'0').then_some(id));
        let proposed = reference.strip_prefix(PROPOSALS);
        let Some(new) = new else { continue };
        if let Some(name) = reference.strip_prefix(BRANCHES).or(proposed) {
            let (name, is_proposal) = (name.to_owned(), proposed.is_some());
            push.updates.push(Update { name, old, new, is_proposal });
        } else if reference.starts_with(NOTES) {
            push.notes.push((reference.to_owned(), new));
        }
    }
    Ok(push)
}

/// Whether creating this branch could make it the default one, as HEAD names none that exists.
fn may_become_default(repo: &Repo, name: &str) -> Result<bool> {
    let is_wanted = MAIN_LINES.contains(&name) || repo.branch()?.as_deref() == Some(name);
    Ok(is_wanted && repo.head()?.is_none())
}

/// One part for each branch that exists, and one for all the new ones.
pub(super) fn group(repo: &Repo, updates: Vec<Update>, default: &Branch) -> Result<Vec<Joining>> {
    let (mut groups, mut new_branches) = (Vec::new(), None);
    for Update { name, old, new, is_proposal } in updates {
        let branch = match (is_proposal, old) {
            (true, _) => Some(proposed_to(repo, &name)?.unwrap_or_else(|| default.clone())),
            // It may be the default branch from now on, so it must not bring what that would refuse.
            (false, None) if may_become_default(repo, &name)? => Some(default.clone()),
            (false, old) => old.map(|tip| Branch { name: name.clone(), tip }),
        };
        let joining = Joining { branch, tips: vec![new], is_proposal, names: vec![name] };
        match &mut new_branches {
            _ if joining.branch.is_some() => groups.push(joining),
            None => new_branches = Some(joining),
            Some(Joining { tips, names, .. }) => {
                tips.extend(joining.tips);
                names.extend(joining.names);
            }
        }
    }
    groups.extend(new_branches);
    Ok(groups)
}

/// The branch in `main`, `main/topic` or `main%option`.
fn proposed_to(repo: &Repo, name: &str) -> Result<Option<Branch>> {
    let mut name = name.split('%').next();
    while let Some(candidate) = name {
        if let Some(branch) = Branch::named(repo, candidate)? {
            return Ok(Some(branch));
        }
        name = candidate.rsplit_once('/').map(|(shorter, _)| shorter);
    }
    Ok(None)
}

pub(super) fn all_tips(repo: &Repo) -> Result<Vec<ObjectId>> {
    repo.git(["for-each-ref", "--format=%(objectname)", BRANCHES]).ids()
}

impl Branch {
    fn named(repo: &Repo, name: &str) -> Result<Option<Self>> {
        let tip = repo.resolve(&format!("{BRANCHES}{name}"))?;
        Ok(tip.map(|tip| Self { name: name.to_owned(), tip }))
    }

    /// Whether it has a usual name of a default branch. A push may have put another in its place.
    pub fn is_main_line(&self) -> bool {
        MAIN_LINES.contains(&self.name.as_str())
    }

    /// The default branch; none if there is no branch at all.
    ///
    /// HEAD often names a `master` that nobody has pushed, which must not leave the server open.
    pub fn default_of(repo: &Repo) -> Result<Option<Self>> {
        if let (Some(name), Some(tip)) = (repo.branch()?, repo.head()?) {
            return Ok(Some(Self { name, tip }));
        }
        for name in MAIN_LINES {
            if let Some(branch) = Self::named(repo, name)? {
                return Ok(Some(branch));
            }
        }
        let first = ["for-each-ref", "--count=1", "--format=%(refname:lstrip=2)", BRANCHES];
        match repo.git(first).strict().line()?.as_str() {
            "" => Ok(None),
            name => Self::named(repo, name),
        }
    }
}

//! Where earlier states are found: backups, reflogs, snapshots and stashes.

use aihook_core::{ObjectId, Result, text};
use aihook_git::{Repo, snapshot};
use foldhash::{HashMap, HashSet};

use super::point::{PointKind, RecoveryPoint};
use crate::{Branch, backup};

impl RecoveryPoint {
    fn of_tip(kind: PointKind, branch: Branch, tip: &ObjectId, time: i64, event: &str) -> Self {
        Self {
            id: text::short_hash(tip).to_owned(),
            description: format!("{} before {event}", branch.name()),
            branch: Some(branch),
            commit: Some(tip.clone()),
            name: None,
            is_superseded: false,
            kind,
            time,
        }
    }
}

/// Where each branch, and HEAD, is now.
pub(super) fn tips(repo: &Repo) -> Result<HashSet<(Option<Branch>, Option<ObjectId>)>> {
    let format = "--format=%(refname) %(objectname)";
    let listed = repo.git(["for-each-ref", format, "refs/heads/"]).line()?;
    let branches = listed.lines().filter_map(|line| line.split_once(' '));
    let branches = branches.map(|(name, tip)| (name, ObjectId::from_hex(tip)));
    let all = branches.chain([("HEAD", repo.resolve("HEAD")?)]);
    Ok(all.map(|(name, tip)| (Some(Branch::from_reference(name)), tip)).collect())
}

pub(super) fn backups(repo: &Repo) -> Result<Vec<RecoveryPoint>> {
    let points = backup::list(repo)?.into_iter().rev().map(|backup| {
        let time = backup.time.as_secs().try_into().unwrap_or_default();
        let (name, event) = (Some(backup.reference()), format!("aihook {}", backup.command));
        RecoveryPoint {
            name,
            ..RecoveryPoint::of_tip(PointKind::Backup, backup.branch, &backup.tip, time, &event)
        }
    });
    Ok(points.collect())
}

pub(super) fn snapshots(repo: &Repo) -> Result<Vec<RecoveryPoint>> {
    let points = snapshot::list(repo)?.into_iter().map(|snapshot| {
        let reference = snapshot.branch.as_ref().map(|name| format!("refs/heads/{name}"));
        let branch = Branch::from_reference(&reference.unwrap_or_default());
        RecoveryPoint {
            id: snapshot.id.clone(),
            time: snapshot.time,
            description: format!("snapshot of {} before `{}`", branch.name(), snapshot.reason),
            branch: if snapshot.moves_head { Some(branch) } else { None },
            is_superseded: false,
            commit: snapshot.head.clone(),
            name: Some(snapshot.name.clone()),
            kind: PointKind::Snapshot(Box::new(snapshot)),
        }
    });
    Ok(points.collect())
}

pub(super) fn stashes(repo: &Repo) -> Result<Vec<RecoveryPoint>> {
    let points =
        reflog_entries(repo, &["refs/stash"])?.into_iter().enumerate().map(|(index, entry)| {
            RecoveryPoint {
                id: text::short_hash(&entry.commit).to_owned(),
                kind: PointKind::Stash,
                time: entry.time,
                description: format!("stash: {}", entry.message),
                branch: None,
                commit: Some(entry.commit),
                name: Some(format!("stash@{{{index}}}")),
                is_superseded: false,
            }
        });
    Ok(points.collect())
}

/// The tips from before each rebase, reset and amend, of every branch and of a detached HEAD.
pub(super) fn reflog(repo: &Repo, current: &Branch) -> Result<Vec<RecoveryPoint>> {
    let branches = repo.git(["for-each-ref", "--format=%(refname)", "refs/heads/"]).lines()?;
    let mut logged = Vec::new();
    // Git looks through all the reflogs of a walk for each entry that it prints.
    for some in branches.chunks(200) {
        logged.extend(reflog_entries(repo, &Vec::from_iter(some.iter().map(String::as_str)))?);
    }
    if current.is_detached() {
        let head = reflog_entries(repo, &["HEAD"])?;
        let since = head.iter().position(|entry| entry.message.starts_with("checkout:"));
        logged.extend(head.into_iter().take(since.map_or(usize::MAX, |at| at + 1)));
    }
    // An entry gives only the new value; the old one is in the entry below it.
    let mut newer: HashMap<String, ReflogEntry> = HashMap::default();
    let mut points = Vec::new();
    for entry in logged {
        let branch = match entry.reference.as_str() {
            "HEAD" => current.clone(),
            name => Branch::from_reference(&format!("refs/heads/{name}")),
        };
        if let Some(next) = newer.get(&entry.reference).filter(|next| next.commit != entry.commit)
            && let Some(event) = event(&next.message, branch.is_detached())
        {
            points.push(RecoveryPoint::of_tip(
                PointKind::Reflog,
                branch,
                &entry.commit,
                next.time,
                &event,
            ));
        }
        newer.insert(entry.reference.clone(), entry);
    }
    Ok(points)
}

/// The git command behind a reflog message, if it is one that can take commits away.
fn event(message: &str, detached: bool) -> Option<String> {
    let (action, detail) = message.split_once(": ")?;
    // A branch moves once, at the end of a rebase. A detached HEAD moves from the start.
    let rebase = if detached { "(start)" } else { "(finish)" };
    let target = |prefix| detail.strip_prefix(prefix).map(|target| text::shorten(target, 24));
    match action {
        "reset" => Some(format!("git reset {}", target("moving to ")?)),
        "branch" => Some(format!("it was reset to {}", target("Reset to ")?)),
        "commit (amend)" => Some("git commit --amend".to_owned()),
        _ if action.ends_with(rebase) => Some("git rebase".to_owned()),
        _ => None,
    }
}

struct ReflogEntry {
    commit: ObjectId,
    /// The ref's name, without `refs/heads/`.
    reference: String,
    time: i64,
    message: String,
}

/// The entries of the reflogs of `refs`. Those of one ref come newest first.
fn reflog_entries(repo: &Repo, refs: &[&str]) -> Result<Vec<ReflogEntry>> {
    let options = ["--no-show-signature", "--encoding=UTF-8", "--ignore-missing", "--date=unix"];
    let git = repo.git(["log", "--walk-reflogs", "--format=%H %gD %gs"]).args(options);
    let listed = git.arg("--stdin").input(refs.join("\n") + "\n").line()?;
    let parse = |line: &str| {
        let (commit, rest) = line.split_once(' ')?;
        let (reference, rest) = rest.split_once("@{")?;
        let (time, message) = rest.split_once('}')?;
        Some(ReflogEntry {
            commit: ObjectId::from_hex(commit)?,
            reference: reference.strip_prefix("refs/heads/").unwrap_or(reference).to_owned(),
            time: time.parse().ok()?,
            message: message.trim().to_owned(),
        })
    };
    Ok(listed.lines().filter_map(parse).collect())
}

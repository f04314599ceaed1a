//! Which commits became which. Where a hook manager has used up git's list, git's state files say.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::{env, fs};

use aihook_core::{Context, ObjectId, Result};
use aihook_git::Repo;
use foldhash::{HashMap, HashSet};

/// The old commits that became one new commit.
pub(super) struct Replacement {
    pub olds: Vec<ObjectId>,
    pub new: ObjectId,
}

/// One call of the hook.
pub(super) struct RewriteEvent {
    pub is_rebase: bool,
    pub replacements: Vec<Replacement>,
}

impl RewriteEvent {
    pub fn read(repo: &Repo, args: &[OsString]) -> Result<Self> {
        let command = args.first().cloned().or_else(|| env::var_os("PRE_COMMIT_REWRITE_COMMAND"));
        let is_rebase = command.is_some_and(|command| command == "rebase");
        let state = |name: &str| fs::read_to_string(repo.git_dir().join(name)).ok();
        // Each step of a fixup is an amend, which the rebase will report as a whole.
        if !is_rebase && state("rebase-merge/rewritten-pending").is_some() {
            return Ok(Self { is_rebase, replacements: Vec::new() });
        }
        let replayed = || state("rebase-merge/rewritten-list").or(state("rebase-apply/rewritten"));
        let mut pairs = parse(&input()?);
        if is_rebase {
            if pairs.is_empty() {
                pairs = parse(&replayed().unwrap_or_default());
            }
            let onto =
                state("rebase-merge/onto").or(state("rebase-apply/onto")).unwrap_or_default();
            pairs.retain(|(_, new)| new != onto.trim());
            let applied = || state("rebase-apply/rewritten").map(|_| String::new());
            if let Some(done) = state("rebase-merge/done").or_else(applied) {
                remove_skipped(&mut pairs, &done);
            }
        } else {
            if pairs.is_empty() {
                pairs.extend(repo.resolve("HEAD@{1}")?.zip(repo.resolve("HEAD")?));
            }
            // The rebase's own list will end at the commit that `--exec` has just amended away.
            let earlier = parse(&replayed().unwrap_or_default()).into_iter();
            let to_amended = |(origin, picked): (ObjectId, ObjectId)| {
                Some((origin, pairs.iter().find(|(old, _)| *old == picked)?.1.clone()))
            };
            pairs.extend(earlier.filter_map(to_amended).collect::<Vec<_>>());
        }
        Ok(Self { is_rebase, replacements: group_by_new(pairs) })
    }

    /// The commits whose line records each new commit takes over. A commit that the rebase has
    /// just picked has no record yet, so the ones that it was made from stand in for it.
    pub fn record_sources(&self) -> Vec<(Vec<ObjectId>, ObjectId)> {
        let sources = |Replacement { olds, new }: &Replacement| match &olds[..] {
            [_picked, origins @ ..] if !self.is_rebase && !origins.is_empty() => {
                (origins.to_vec(), new.clone())
            }
            _ => (olds.clone(), new.clone()),
        };
        self.replacements.iter().map(sources).collect()
    }

    /// Every commit that is named; some more than once.
    pub fn ids(&self) -> impl Iterator<Item = &ObjectId> {
        self.replacements.iter().flat_map(|one| one.olds.iter().chain([&one.new]))
    }
}

fn input() -> Result<String> {
    if io::stdin().is_terminal() {
        return Ok(String::new());
    }
    io::read_to_string(io::stdin()).context(|| "cannot read the list of rewritten commits")
}

/// Reads lines of the form `OLD NEW`, and skips any other.
fn parse(list: &str) -> Vec<(ObjectId, ObjectId)> {
    let pair = |line: &str| {
        let mut ids = line.split_ascii_whitespace().map_while(ObjectId::from_hex);
        ids.next().zip(ids.next())
    };
    list.lines().filter_map(pair).collect()
}

/// A rebase lists a skipped commit as if it had become the one before it. Only a fixup or a squash
/// in the `done` commands really joins another commit, and none joins one that stays as it is.
fn remove_skipped(pairs: &mut Vec<(ObjectId, ObjectId)>, done: &str) {
    let (mut listed, mut folded) = (HashSet::default(), HashSet::default());
    for line in done.lines() {
        let mut words = line.split_ascii_whitespace();
        let (Some(command), Some(id)) = (words.next(), words.find(|it| !it.starts_with('-')))
        else {
            continue;
        };
        let Some(id) = ObjectId::from_hex(id) else { continue };
        if ["fixup", "f", "squash", "s"].contains(&command) {
            folded.insert(id.clone());
        }
        listed.insert(id);
    }
    let mut replaced = HashSet::default();
    pairs.retain(|(old, new)| {
        !listed.contains(new) && (replaced.insert(new.clone()) || folded.contains(old))
    });
}

fn group_by_new(pairs: Vec<(ObjectId, ObjectId)>) -> Vec<Replacement> {
    let mut replacements: Vec<Replacement> = Vec::new();
    let mut indices = HashMap::default();
    for (old, new) in pairs {
        let index = *indices.entry(new.clone()).or_insert(replacements.len());
        match replacements.get_mut(index) {
            Some(replacement) => replacement.olds.push(old),
            None => replacements.push(Replacement { olds: vec![old], new }),
        }
    }
    replacements
}

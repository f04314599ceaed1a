//! A plan and its outcome, as text and as JSON.

use std::collections::BTreeMap;
use std::io::Write;

use aihook_check::range::Verdict;
use aihook_core::{Result, text};
use aihook_git::Commit;
use aihook_rewrite::{Overrides, Plan, RewriteOutcome, SideEffects, SkipReason, StayReason, Step};
use bstr::ByteSlice;
use foldhash::HashMap;
use serde_json::{Value, json};

use super::planned::PlannedCommand;
use crate::ui::{BAD, FAINT, GOOD, WARN};

/// The lines that a step takes out and puts in.
#[derive(Default, PartialEq)]
struct LineEdits {
    removed: Vec<String>,
    added: Vec<String>,
    in_note: bool,
    /// What is new in the line record.
    recorded: Vec<String>,
}

impl LineEdits {
    fn of(plan: &Plan, commit: &Commit, step: &Step) -> Option<Self> {
        let edits = Self::of_step(commit, step);
        let Some(new) = plan.records.get(&commit.hash) else { return edits };
        Some(Self { recorded: new.summary.clone(), ..edits.unwrap_or_default() })
    }

    fn of_step(commit: &Commit, step: &Step) -> Option<Self> {
        match step {
            Step::Reword(message) => Some(Self {
                removed: only_in(&commit.message, message),
                added: only_in(message, &commit.message),
                ..Self::default()
            }),
            Step::Note(note) => {
                let added = note.trailers().iter().map(ToString::to_string).collect();
                Some(Self { added, in_note: true, ..Self::default() })
            }
            Step::Keep | Step::Skip(_) => None,
        }
    }

    fn write(&self, out: &mut impl Write) -> Result<()> {
        let place = if self.in_note { "note " } else { "" };
        for line in &self.removed {
            writeln!(out, "    {BAD}- {}{BAD:#}", text::printable(line))?;
        }
        for line in &self.added {
            writeln!(out, "    {GOOD}{place}+ {}{GOOD:#}", text::printable(line))?;
        }
        for line in &self.recorded {
            writeln!(out, "    {GOOD}record + {}{GOOD:#}", text::printable(line))?;
        }
        if *self == Self::default() {
            writeln!(out, "    trailers moved to where git reads them")?;
        }
        Ok(())
    }
}

/// The lines of `message` that `other` lacks, or has fewer times.
fn only_in(message: &[u8], other: &[u8]) -> Vec<String> {
    let mut left: HashMap<&[u8], isize> = HashMap::default();
    for line in other.lines() {
        *left.entry(line.trim_ascii_end()).or_default() += 1;
    }
    let lines = message.lines().map(<[u8]>::trim_ascii_end).filter(|line| {
        let count = left.entry(line).or_default();
        *count -= 1;
        *count < 0 && !line.is_empty()
    });
    lines.map(|line| text::decode(line).into_owned()).collect()
}

/// Lists the commits, oldest first. A run of commits with the same edit shows it once, below them.
pub fn plan(
    out: &mut impl Write,
    plan: &Plan,
    effects: &SideEffects,
    overrides: Overrides,
) -> Result<()> {
    let title = |commit: &Commit| text::printable(text::shorten(&commit.subject(), 72));
    let mut pending: Option<LineEdits> = None;
    for (commit, step) in plan.steps() {
        let (id, edit) = (text::short_hash(&commit.hash), LineEdits::of(plan, commit, step));
        if *step == Step::Keep && edit.is_none() {
            continue;
        }
        if let Some(earlier) = pending.filter(|earlier| Some(earlier) != edit.as_ref()) {
            earlier.write(out)?;
        }
        match step {
            Step::Skip(skip) => writeln!(
                out,
                "{FAINT}{id} {} (skipped: {}){FAINT:#}",
                title(commit),
                skip.reason()
            )?,
            _ => writeln!(out, "{WARN}{id}{WARN:#} {}", title(commit))?,
        }
        pending = edit;
    }
    pending.iter().try_for_each(|edit| edit.write(out))?;
    for line in side_effect_lines(plan, effects, overrides) {
        writeln!(out, "{}", text::printable(line))?;
    }
    Ok(out.flush()?)
}

fn side_effect_lines(plan: &Plan, effects: &SideEffects, overrides: Overrides) -> Vec<String> {
    let count = |count: usize, one: &str, many: &str| match count {
        0 => None,
        1 => Some(format!("1 {one}")),
        _ => Some(format!("{count} {many}")),
    };
    let reworded = plan.steps().filter(|(_, step)| matches!(step, Step::Reword(_))).count();
    let signed = if overrides.drop_signatures {
        count(effects.signed, "commit loses its signature", "commits lose their signatures")
    } else {
        count(
            effects.signed,
            "commit is signed again, with your key",
            "commits are signed again, with your key",
        )
    };
    let counted = [
        count(
            effects.moved - reworded,
            "later commit gets a new hash too",
            "later commits get new hashes too",
        ),
        count(effects.pushed, "pushed commit is rewritten", "pushed commits are rewritten"),
        signed,
    ];
    let left = effects.left_behind.iter().take(MOST_REFS).map(|left| {
        format!("{} stays on the old commits{}", describe_ref(&left.name), why_left(&left.reason))
    });
    let moved =
        effects.other_branches.iter().map(|(it, _)| format!("branch {} moves too", it.name()));
    let is_movable = effects.left_behind.iter().any(|left| left.reason == StayReason::NotAsked);
    let advice =
        is_movable.then(|| "--update-refs would move the branches in the range".to_owned());
    counted
        .into_iter()
        .flatten()
        .chain(moved)
        .chain(left)
        .chain(more_refs(effects))
        .chain(advice)
        .collect()
}

/// The end of a sentence about a ref that stays, where its kind does not explain that.
pub fn why_left(reason: &StayReason) -> String {
    match reason {
        StayReason::InUse(why) => format!(", as {why}"),
        StayReason::OutOfReach | StayReason::NotAsked => String::new(),
    }
}

/// How many of the refs that stay on old commits are named.
pub const MOST_REFS: usize = 5;

/// Counts those that are not named.
pub fn more_refs(effects: &SideEffects) -> Option<String> {
    match effects.left_behind.len().saturating_sub(MOST_REFS) {
        0 => None,
        count => Some(format!("the same goes for {}", text::plural(count, "more ref"))),
    }
}

/// `tag v1.0` or `branch topic`.
pub fn describe_ref(name: &str) -> String {
    match name.strip_prefix("refs/tags/") {
        Some(tag) => format!("tag {tag}"),
        None => format!("branch {}", name.strip_prefix("refs/heads/").unwrap_or(name)),
    }
}

fn skips(plan: &Plan) -> BTreeMap<SkipReason, usize> {
    let mut skips = BTreeMap::new();
    for (_, step) in plan.steps() {
        if let Step::Skip(skip) = step {
            *skips.entry(*skip).or_default() += 1;
        }
    }
    skips
}

/// Such as `tagged 3, skipped 1 (1 already attributed)`.
pub fn summary(planned: &PlannedCommand<'_>) -> String {
    let skips = skips(planned.plan);
    let reasons: Vec<String> =
        skips.iter().map(|(skip, count)| format!("{count} {}", skip.reason())).collect();
    let reasons =
        if reasons.is_empty() { String::new() } else { format!(" ({})", reasons.join(", ")) };
    let mood = if planned.confirm.dry_run { "dry run: would have " } else { "" };
    let skipped: usize = skips.values().sum();
    format!("{mood}{} {}, skipped {skipped}{reasons}", planned.verb, planned.plan.changes())
}

pub fn json(
    planned: &PlannedCommand<'_>,
    effects: &SideEffects,
    outcome: Option<&RewriteOutcome>,
    violations: Option<&[Verdict]>,
) -> Value {
    let (plan, nothing) = (planned.plan, RewriteOutcome::default());
    let done = outcome.unwrap_or(&nothing);
    let commit = |(commit, step): (&Commit, &Step)| {
        let (action, reason) = match step {
            Step::Keep if plan.records.contains_key(&commit.hash) => ("note", None),
            Step::Keep => ("keep", None),
            Step::Skip(skip) => ("skip", Some(skip.id())),
            Step::Reword(_) => ("reword", None),
            Step::Note(_) => ("note", None),
        };
        let edit = LineEdits::of(plan, commit, step).unwrap_or_default();
        json!({
            "hash": commit.hash, "new_hash": done.moved.get(&commit.hash), "subject": commit.subject(),
            "action": action, "reason": reason, "added": edit.added, "removed": edit.removed,
        })
    };
    let noted = plan.steps().filter(|(commit, step)| {
        matches!(step, Step::Note(_)) || plan.records.contains_key(&commit.hash)
    });
    let remaining = violations.into_iter().flatten().flat_map(|verdict| {
        verdict.findings.iter().map(|finding| {
            json!({
                "hash": verdict.commit.hash, "rule": finding.rule,
                "severity": finding.severity, "message": finding.message,
            })
        })
    });
    json!({
        "applied": outcome.is_some(),
        "changed": plan.changes(),
        "skipped": skips(plan).values().sum::<usize>(),
        "old_tip": plan.selection.tip,
        "new_tip": done.id_of(&plan.selection.tip),
        "backup": done.backup,
        "commits": plan.steps().map(commit).collect::<Vec<_>>(),
        "notes": noted.map(|(commit, _)| done.id_of(&commit.hash)).collect::<Vec<_>>(),
        "left_behind": Vec::from_iter(effects.left_behind.iter().map(|left| &left.name)),
        "updated_refs": Vec::from_iter(effects.other_branches.iter().map(|(it, _)| it.reference())),
        "findings": remaining.collect::<Vec<_>>(),
        "judged": violations.is_some(),
    })
}

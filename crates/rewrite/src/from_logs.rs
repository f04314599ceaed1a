//! `backfill --from-logs`: trailers and line records for past commits, from agents' session logs.

use aihook_check::facts::{CommitFacts, FactsLoader};
use aihook_check::unattributed::is_named;
use aihook_core::edit::LoggedCall;
use aihook_core::lines::{LineAuthor, LineRange, LineSource, Record};
use aihook_core::rules::Judge;
use aihook_core::text::plural;
use aihook_core::{Credit, LineCount, ObjectId, Result};
use aihook_git::{Commit, OrTrace, Repo};
use aihook_ledger::{self as ledger, Authorship, CommittedLines};
use foldhash::{HashMap, HashSet};

use crate::attribute::{self, AttributionRequest};
use crate::{CommitSelection, NewRecord, Overrides, Plan, SkipReason, Step, head};

/// Plans a line record for each commit that holds any of the edits in `calls`, and trailers for
/// the AIs that it does not name yet. With no `selection`, it takes all of HEAD's commits since the
/// first edit. The credit in `request` is not used.
pub fn plan(
    repo: &Repo,
    judge: &Judge,
    selection: Option<CommitSelection>,
    calls: Vec<LoggedCall>,
    (request, overrides): (&AttributionRequest, Overrides),
) -> Result<Plan> {
    let tip = selection.as_ref().map_or_else(|| head(repo), |it| Ok(it.tip.clone()))?;
    // What the hooks have recorded is better evidence, so it gets its records first.
    ledger::catch_up(repo, judge, std::slice::from_ref(&tip)).or_trace("derive line records");
    let own = if request.any_author { None } else { Some(attribute::own_emails(repo)?) };
    let is_own = |commit: &Commit| own.as_ref().is_none_or(|own| attribute::is_by(commit, own));
    // The commits below the selection are matched too, as they use lines up.
    let mut history = ledger::find_logged_edits(repo, &tip, calls, &is_own)?;
    let selection = match selection {
        Some(selection) => selection,
        None => CommitSelection::read(repo, tip, history.bases)?,
    };
    let rewordable =
        if request.notes { HashSet::default() } else { rewordable(repo, &selection, overrides)? };

    let (mut loader, mut records) = (FactsLoader::open(repo, judge)?, HashMap::default());
    let mut plan = Plan::build("backfill", selection, |_, commit| {
        let Some(authorship) = history.found.remove(&commit.hash) else { return Ok(Step::Keep) };
        let mut stored = loader.load_with_paths(commit)?;
        let message = commit.parsed();
        let analysis = judge.analyse(&message, stored.for_judge());
        if has_line_evidence(&stored) || !analysis.denials.is_empty() {
            return Ok(Step::Skip(SkipReason::Attributed));
        } else if !is_own(commit) {
            return Ok(Step::Skip(SkipReason::OtherAuthor));
        }
        attribute::require_marks(judge, &stored)?;
        let mut unnamed = authorship.credits.clone();
        unnamed.retain(|credit| !is_named(judge, &analysis, credit));
        let is_logged = |named: &Credit| {
            let (agent, mut logged) =
                (judge.agents.resolve(named).agent, authorship.credits.iter());
            agent.is_none() || logged.any(|credit| credit.agent == agent)
        };
        let unlogged = analysis.credits().into_iter().find(|named| !is_logged(named));
        let record = match unlogged {
            Some(other) => with_rest_at_most(repo, judge, commit, &authorship.record, other)?,
            None => authorship.record.clone(),
        };
        records.insert(commit.hash.clone(), NewRecord { record, summary: summary(&authorship) });
        if unnamed.is_empty() {
            return Ok(Step::Keep);
        }
        stored.notes.witnessed = unnamed;
        let notes = !rewordable.contains(&commit.hash) || commit.is_merge() || message.is_empty();
        let count = LineCount { ai: authorship.ai_lines, added: authorship.added_lines };
        attribute::stamp(
            judge,
            &stored,
            &AttributionRequest { notes, ..request.clone() },
            Some(count),
        )
    })?;
    plan.records = records;
    Ok(plan)
}

/// Whether a note says already who wrote the commit's lines, even one that cannot be read.
fn has_line_evidence(CommitFacts { notes, .. }: &CommitFacts<'_>) -> bool {
    notes.record.is_some()
        || notes.record_problem.is_some()
        || notes.lines.as_ref().is_some_and(|lines| !lines.credits().is_empty())
}

/// The commits that can get a new hash with no harm to any other ref, or with the user's leave.
fn rewordable(
    repo: &Repo,
    selection: &CommitSelection,
    overrides: Overrides,
) -> Result<HashSet<ObjectId>> {
    if overrides.rewrite_pushed {
        return Ok(selection.commits.iter().map(|commit| commit.hash.clone()).collect());
    }
    let own_branch = format!("--exclude={}", selection.branch.name());
    let mut held = vec!["--not", "--remotes", "--tags"];
    if !overrides.update_refs {
        held.extend([&own_branch, "--branches"]);
    }
    let mut free = HashSet::from_iter(selection.range.ids(repo, &held)?);
    if !overrides.rewrite_merges {
        // Children come first, so this reaches all that is below a merge.
        for commit in selection.commits.iter().rev() {
            if commit.is_merge() || !free.contains(&commit.hash) {
                for parent in &commit.parents {
                    free.remove(parent);
                }
            }
        }
    }
    Ok(free)
}

/// The commit also names an AI that no log speaks of, so its other lines stay that one's at most.
fn with_rest_at_most(
    repo: &Repo,
    judge: &Judge,
    commit: &Commit,
    logged: &Record,
    other: Credit,
) -> Result<Record> {
    let whole = CommittedLines::read(repo, judge, commit)?.record;
    let mut record = Record { lines: Default::default(), ..logged.clone() };
    record.blobs.extend(whole.blobs);
    for (path, range) in whole.lines.ranges() {
        let (author, source) = (LineAuthor::Ai(other.clone()), LineSource::Commit);
        record.lines.insert(path, LineRange { author, source, ..*range });
    }
    logged.lines.ranges().for_each(|(path, range)| record.lines.insert(path, range.clone()));
    Ok(record)
}

fn summary(Authorship { credits, record, .. }: &Authorship) -> Vec<String> {
    let of_credit = |credit: &Credit| {
        let ranges = record.lines.ranges().filter(|(_, it)| it.author.credit() == Some(credit));
        let lines = ranges.map(|(path, range)| (path, (range.end - range.start) as usize + 1));
        let (paths, counts): (HashSet<_>, Vec<_>) = lines.unzip();
        let place = match Vec::from_iter(paths)[..] {
            [] => return format!("a deletion by {credit}"),
            [path] => path.to_string(),
            ref several => plural(several.len(), "file"),
        };
        format!("{} of {place} by {credit}", plural(counts.iter().sum(), "line"))
    };
    credits.iter().map(of_credit).collect()
}

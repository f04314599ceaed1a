//! Reads what a report needs from one repository.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use aihook_core::policy::Stance;
use aihook_core::{Error, Identity, ObjectId, Result};
use aihook_git::{History, OrTrace, Range, Repo, files};
use foldhash::{HashMap, HashSet};

use super::figures::{AiCommit, CorrectionRow};
use super::inputs::RepoInputs;
use super::options::ResolvedOptions;
use super::people;
use super::reverts::Reverts;
use crate::attribution::{Attribution, Attributions, IgnoredRecord, Reader};
use crate::commit::local_date;
use crate::lines::{self, AddedRun, LineCounter, LineTotals};
use crate::substance::CarriedStore;
use crate::{Audit, ProgressStep, parallel};

/// Bytes of commits that are read at a time.
const BATCH: usize = 512 << 10;

/// One repository's part of a report.
#[derive(Default)]
pub(super) struct RepoFigures {
    pub name: String,
    /// The git directory that all its work trees share.
    pub common_dir: PathBuf,
    pub inputs: RepoInputs,
    /// Whether it has a range with no commit, whatever their dates.
    pub is_range_empty: bool,
    /// That range with its ends swapped, if it then has commits.
    pub swapped_range: Option<String>,
    pub head: Option<ObjectId>,
    /// Whether a range or a date leaves older commits out.
    pub is_partial_history: bool,
    pub commits: u64,
    pub by_author: HashMap<Identity, u64>,
    /// By year and month.
    pub by_month: BTreeMap<(i16, i8), u64>,
    pub ai_commits: Vec<AiCommit>,
    pub totals: Option<LineTotals>,
    pub has_notes: bool,
    pub corrections: Vec<CorrectionRow>,
    pub ignored_records: Vec<IgnoredRecord>,
    /// How many commits have a `Reviewed-by` that the policy does not accept.
    pub unaccepted_reviews: usize,
    /// Whether the policy has the hooks remove AI marks.
    pub strips_ai_marks: bool,
}

/// The commits and attributions that a walk over a range found.
#[derive(Default)]
struct WalkedRange {
    /// Empty unless lines are to be measured.
    graph: Vec<(ObjectId, Vec<ObjectId>)>,
    attributions: Attributions,
    /// The commits of `attributions`, newest first.
    order: Vec<ObjectId>,
    ignored_records: Vec<IgnoredRecord>,
    has_notes: bool,
    unaccepted_reviews: usize,
    partial_reviews: Vec<PathBuf>,
}

pub(super) fn read(
    repo: &Repo,
    name: String,
    spec: Option<&str>,
    request: &ResolvedOptions<'_>,
) -> Result<RepoFigures> {
    let range = commit_range(repo, spec)?;
    let audit = &open(repo, &range, request)?;
    let (mut part, mut reverts) = (RepoFigures::default(), Reverts::default());
    let visit = |commit: &aihook_git::Commit| {
        reverts.see(commit);
        part.count(commit);
    };
    let (inputs, mut walked) = parallel::both(
        || Ok(RepoInputs::read(&audit.repo, &range, request)),
        || walk(audit, &range, request.since, request, visit),
    )?;
    part.inputs = RepoInputs { repo: name.clone(), range: spec.map(str::to_owned), ..inputs? };
    (part.name, part.common_dir) = (name, files::real_path(repo.common_dir()));
    if let (Some(spec), 0) = (spec, part.commits) {
        part.is_range_empty = range.count(repo)? == 0;
        part.swapped_range = swapped(repo, spec)?;
    }
    part.is_partial_history = !range.exclude.is_empty() || request.since.is_some();
    (part.has_notes, part.unaccepted_reviews) = (walked.has_notes, walked.unaccepted_reviews);
    part.strips_ai_marks = audit.judge.policy.attribution.stance == Stance::Unmarked;
    let mut whole = None;
    if request.options.lines {
        let totals;
        (totals, whole) = count_lines(audit, &range, &walked, part.is_partial_history, request)?;
        part.totals = Some(totals);
    }
    part.note_records(repo, whole.as_mut().unwrap_or(&mut walked))?;
    let (reverted, mut added) =
        (reverts.finish(repo)?, added_lines(audit, &range, &walked, request)?);
    for hash in &walked.order {
        let Some(attribution) = walked.attributions.remove(hash) else { continue };
        let Attribution { commit, ai_lines, .. } = attribution;
        if !commit.ai {
            continue;
        }
        let survival = part.totals.as_mut().map(|totals| &mut totals.survival);
        let survival = survival.map(|survival| survival.remove(hash).unwrap_or_default());
        part.ai_commits.push(AiCommit {
            repo: part.name.clone(),
            kind: commit_type(&commit.subject),
            reverted: reverted.contains(hash),
            review_kind: None,
            lines: survival.as_ref().map(|survival| survival.all.surviving),
            added: added.remove(hash).unwrap_or_default(),
            ai_lines,
            survival: survival.unwrap_or_default(),
            people: Vec::new(),
            commit,
        });
    }
    people::resolve(audit, &mut part.by_author, &mut part.ai_commits)?;
    Ok(part)
}

/// The range, with the commit of each tag that it names.
fn commit_range(repo: &Repo, spec: Option<&str>) -> Result<Range> {
    let Some(spec) = spec else { return Range::head(repo) };
    let mut range = Range::parse(repo, spec)?;
    for id in range.include.iter_mut().chain(&mut range.exclude) {
        *id = repo.require_commit(id)?;
    }
    Ok(range)
}

/// `B..A` for `A..B`, if that has any commit.
fn swapped(repo: &Repo, spec: &str) -> Result<Option<String>> {
    let Some((base, tip)) = spec.split_once("..").filter(|_| !spec.contains("...")) else {
        return Ok(None);
    };
    let [base, tip] = [base, tip].map(|end| if end.is_empty() { "HEAD" } else { end });
    let swapped = format!("{tip}..{base}");
    Ok((commit_range(repo, Some(&swapped))?.count(repo)? > 0).then_some(swapped))
}

/// The repository under the report's policy, with the records that it owed to the range.
fn open(repo: &Repo, range: &Range, request: &ResolvedOptions<'_>) -> Result<Audit> {
    let own = Audit::new(repo.clone());
    // What is written into a repository is up to its own policy, and never to that of a report.
    own.iter().for_each(|own| own.catch_up(&range.include));
    let Some(given) = &request.policy else { return own };
    own.or_trace("read the repository's own policy");
    Ok(Audit { repo: repo.clone(), judge: Arc::clone(&given.judge) })
}

/// The lines that each commit added for an AI, if they were asked for.
fn added_lines(
    audit: &Audit,
    range: &Range,
    walked: &WalkedRange,
    request: &ResolvedOptions<'_>,
) -> Result<HashMap<ObjectId, Vec<AddedRun>>> {
    let Some(tip) = range.include.first().filter(|_| request.options.added_lines) else {
        return Ok(HashMap::default());
    };
    let commits = walked.order.iter().filter_map(|hash| walked.attributions.get(hash));
    let store = &mut CarriedStore::new(audit);
    let added = lines::added_by_ai(audit, tip, commits.collect(), &request.exclusions, store)?;
    let completed = added.into_iter().map(|(attribution, mut runs)| {
        for credit in runs.iter_mut().filter_map(|run| run.credit.as_mut()) {
            *credit = attribution.completed(credit);
        }
        (attribution.commit.hash.clone(), runs)
    });
    Ok(completed.collect())
}

fn walk(
    audit: &Audit,
    range: &Range,
    since: Option<i64>,
    request: &ResolvedOptions<'_>,
    mut visit: impl FnMut(&aihook_git::Commit),
) -> Result<WalkedRange> {
    let repo = &audit.repo;
    let mut history = History::new(repo, range);
    match since {
        Some(since) => history = history.option(format!("--max-age={since}")),
        None => range.require_complete(repo)?,
    }
    let batches = parallel::read_ahead(history.commits()?, BATCH, |commit| commit.message.len());
    let mut reader = Reader::new(audit)?;
    let mut walked = WalkedRange { has_notes: reader.has_notes(), ..WalkedRange::default() };
    for batch in batches {
        let batch = batch?;
        for commit in &batch {
            // A shallow clone is enough if its history reaches back to the date.
            if since.is_some() && commit.parents.is_empty() {
                Range::up_to([&commit.hash]).require_complete(repo)?;
            }
            visit(commit);
            reader.see(commit)?;
        }
        for attribution in reader.read(&batch)? {
            walked.order.push(attribution.commit.hash.clone());
            walked.attributions.insert(attribution.commit.hash.clone(), attribution);
        }
        (request.progress)(ProgressStep::Commits(batch.len() as u64));
        if request.options.lines {
            walked.graph.extend(batch.into_iter().map(|commit| (commit.hash, commit.parents)));
        }
    }
    (walked.ignored_records, walked.partial_reviews) =
        (reader.ignored_records, reader.partial_reviews);
    walked.unaccepted_reviews = reader.unaccepted_reviews;
    Ok(walked)
}

impl RepoFigures {
    /// Takes in the corrections and the ignored records of all the commits behind the figures.
    fn note_records(&mut self, repo: &Repo, walked: &mut WalkedRange) -> Result<()> {
        for file in &walked.partial_reviews {
            let content = files::read_bounded(file, usize::MAX)?;
            self.inputs.add(repo, file, content.as_deref(), "that a review covers only a part")?;
        }
        self.ignored_records = std::mem::take(&mut walked.ignored_records);
        for found in walked.order.iter().filter_map(|hash| walked.attributions.get(hash)) {
            self.corrections.extend(found.corrected_by.iter().map(|by| CorrectionRow {
                repo: self.name.clone(),
                hash: found.commit.hash.clone(),
                by: by.clone(),
            }));
        }
        Ok(())
    }

    fn count(&mut self, commit: &aihook_git::Commit) {
        self.head.get_or_insert_with(|| commit.hash.clone());
        self.commits += 1;
        let author = &commit.author;
        match self.by_author.get_mut(author) {
            Some(count) => *count += 1,
            None => drop(self.by_author.insert(author.clone(), 1)),
        }
        let date = local_date(commit).0;
        *self.by_month.entry((date.year(), date.month())).or_default() += 1;
    }
}

/// A line can come from any commit, so all of history is walked if the range was only a part.
/// That walk is returned too.
fn count_lines(
    audit: &Audit,
    range: &Range,
    walked: &WalkedRange,
    is_part: bool,
    request: &ResolvedOptions<'_>,
) -> Result<(LineTotals, Option<WalkedRange>)> {
    let tip = match &range.include[..] {
        [] => return Ok((LineTotals::default(), None)),
        [tip] => tip,
        _ => {
            return Err(
                Error::failed("--lines needs a range with one tip").hint("write it as BASE..TIP")
            );
        }
    };
    let all = Range::up_to([tip]);
    let brought = is_part.then(|| HashSet::from_iter(walked.graph.iter().map(|it| it.0.clone())));
    let again = is_part.then(|| walk(audit, &all, None, request, |_| {})).transpose()?;
    let WalkedRange { graph, attributions, .. } = again.as_ref().unwrap_or(walked);
    let ResolvedOptions { exclusions, progress, options, .. } = request;
    let (depth, range) = (options.depth, brought.as_ref());
    let counter =
        LineCounter { audit, tip, graph, attributions, range, exclusions, depth, progress };
    Ok((counter.count()?, again))
}

/// The `fix` of `fix: …`, `Fix(parser): …` or `fix!: …`.
fn commit_type(subject: &str) -> Option<String> {
    let prefix = subject.split_once(": ")?.0.trim_end_matches('!');
    let word = prefix.strip_suffix(')').and_then(|rest| rest.split('(').next()).unwrap_or(prefix);
    let is_word = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_word.then(|| word.to_ascii_lowercase())
}

#[cfg(test)]
mod tests {
    use super::commit_type;

    #[test]
    fn the_type_is_the_word_before_the_colon() {
        for subject in ["fix: a", "Fix(parser): a", "fix(a b)!: c: d"] {
            assert_eq!(commit_type(subject).as_deref(), Some("fix"), "{subject}");
        }
        for subject in ["fix a", "Revert \"fix: a\"", "src/a.rs: b", ": a", "see http://a"] {
            assert_eq!(commit_type(subject), None, "{subject}");
        }
    }
}

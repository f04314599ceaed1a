//! The answer of a report in sentences, for a reader who knows neither git nor aihook.

use aihook_audit::CAVEAT;
use aihook_audit::lines::LineShare;
use aihook_audit::report::{CreditFigures, PolicySource, Report};
use aihook_core::credit::UNKNOWN;
use aihook_core::text::{printable, shorten};
use foldhash::HashSet;

use super::headlines;
use crate::commands::audit::display::{counted, in_words, percent, with_commas};

/// So many agents, models or files are named in a sentence.
const MOST_NAMED: usize = 3;
const MOST_REPOSITORIES: usize = 10;
const LONGEST_NAME: usize = 60;

/// A few sentences on one question.
pub(super) struct Paragraph {
    pub topic: &'static str,
    pub text: String,
}

pub(super) fn paragraphs(report: &Report) -> Vec<Paragraph> {
    let topics = [
        ("Covers", repositories(report)),
        ("Changes", commits(report)),
        ("Code", lines(report)),
        ("Which AI", credits(report)),
        ("Review", reviews(report)),
        ("Limits", limits(report)),
    ];
    let topics = topics.into_iter().filter(|(_, sentences)| !sentences.is_empty());
    topics
        .map(|(topic, sentences)| Paragraph { topic, text: printable(sentences.join(" ")) })
        .collect()
}

/// Says that another clone could give other figures, if that is so.
pub(super) fn local_files(report: &Report) -> Option<String> {
    let is_alone = report.inputs.repos.len() == 1;
    let files = report.inputs.repos.iter().flat_map(|inputs| {
        let place = if is_alone { String::new() } else { format!(" in {}", inputs.repo) };
        inputs.local_files.iter().map(move |file| format!("{}{place}", file.path))
    });
    let files = some_of(files.collect(), MOST_NAMED);
    (!files.is_empty()).then(|| {
        printable(format!(
            "This clone differs from the reported commit in {files}, which can change a figure. \
            Another clone may give others."
        ))
    })
}

fn some_of(mut items: Vec<String>, most: usize) -> String {
    if items.len() > most + 1 {
        let rest = items.split_off(most).len();
        items.push(format!("{rest} more"));
    }
    in_words(&items)
}

fn share(part: u64, whole: u64) -> String {
    format!("{} ({})", with_commas(part), percent(part, whole))
}

fn is(count: u64) -> &'static str {
    if count == 1 { "is" } else { "are" }
}

/// The title names a single repository.
fn repositories(report: &Report) -> Vec<String> {
    let each = Vec::from_iter(report.inputs.repos.iter().map(|inputs| {
        let revision = inputs.range.as_deref().or(inputs.commit.as_ref().map(|id| id.short()));
        let [name, revision] =
            [&inputs.repo, revision.unwrap_or("empty")].map(|it| shorten(it, LONGEST_NAME));
        format!("{name} ({revision})")
    }));
    let is_several = each.len() > 1;
    Vec::from_iter(
        is_several.then(|| format!("The repositories are {}.", some_of(each, MOST_REPOSITORIES))),
    )
}

fn commits(report: &Report) -> Vec<String> {
    let (all, ai) = (report.summary.commits, report.summary.ai_commits);
    let limits = headlines::limits(report);
    let limits = if limits.is_empty() { "in the whole history" } else { &limits };
    let commits = counted(all, "commit");
    let first = format!(
        "A commit is one recorded change to the code. There {} {commits} {limits}.",
        is(all)
    );
    let second = match ai {
        _ if all == 0 => return vec![first],
        0 => "None of them is AI-attributed: none declares that an AI had a part in it.".to_owned(),
        _ => format!(
            "Of these, {} {} AI-attributed, which means that the commit or a note on it declares \
            that an AI had a part in it.",
            share(ai, all),
            is(ai)
        ),
    };
    vec![first, second]
}

fn lines(report: &Report) -> Vec<String> {
    let Some(report_lines) = &report.lines_report else {
        return vec!["Lines of code were not counted, as --lines was not given.".to_owned()];
    };
    let (own, whole) = (report_lines.range_lines, report_lines.lines);
    let mut sentences = vec![match report.is_partial_history {
        true => format!(
            "These commits brought {} that are still in the code.",
            counted(own.total, "line")
        ),
        false => format!("The code has {}.", counted(own.total, "line")),
    }];
    if own.total > 0 {
        sentences.push(format!("Of these, {}.", bounds(own)));
    }
    let (to_line, to_commit) =
        (report_lines.range_known.to_line, report_lines.range_known.to_commit);
    sentences.extend(match (to_line, to_commit) {
        (0, 0) => None,
        (_, 0) => Some("A record names each of those lines.".to_owned()),
        (0, _) => Some(
            "They are known only by their commits, so people may have written some of them."
                .to_owned(),
        ),
        _ => Some(format!(
            "A record names {} of those lines, and {} {} known only by their commits, so people \
            may have written some.",
            with_commas(to_line),
            with_commas(to_commit),
            is(to_commit)
        )),
    });
    if report.is_partial_history && whole.total > 0 {
        let total = counted(whole.total, "line");
        sentences.push(format!(
            "Together with the older code there are {total}, of which {}.",
            bounds(whole)
        ));
    }
    if let count @ 1.. = report_lines.files.excluded {
        let files = counted(count, "file");
        sentences.push(format!("Whoever made this report left out {files} with --exclude."));
    }
    let marked = report_lines.watermarks.iter().map(|row| (&row.repo, &row.path));
    if let count @ 1.. = HashSet::<_>::from_iter(marked).len() as u64 {
        sentences.push(format!(
            "In {}, a comment called a watermark says that an AI wrote code there. Watermarks are \
            listed below, and do not change these figures.",
            counted(count, "file")
        ));
    }
    sentences
}

fn bounds(LineShare { total, ai, ai_low, .. }: LineShare) -> String {
    let (most, least) = (share(ai, total), share(ai_low, total));
    match (ai, ai_low) {
        (0, _) => "none is AI-attributed".to_owned(),
        _ if ai == ai_low => format!("{most} {} AI-attributed", is(ai)),
        (_, 0) => format!("at most {most} {} AI-attributed", is(ai)),
        _ => format!("between {least} and {most} are AI-attributed"),
    }
}

fn credits(report: &Report) -> Vec<String> {
    let agents = report.by_agent.iter().map(|row| (row.agent.as_str(), &row.figures));
    let models = report.by_model.iter().map(|row| (row.model.as_str(), &row.figures));
    let mut sentences = named("agent", agents.collect());
    sentences.extend(named("model", models.collect()));
    let commits = report.commits.iter().map(|row| &row.commit);
    let by_bots = commits.filter(|it| it.credits.iter().all(|credit| it.is_review_bot(credit)));
    if let count @ 1.. = by_bots.count() as u64 {
        sentences.push(format!(
            "In {}, the only AI is a review bot, which may have made one suggestion there.",
            counted(count, "commit")
        ));
    }
    sentences
}

/// `rows` come with the busiest first.
fn named(noun: &str, rows: Vec<(&str, &CreditFigures)>) -> Vec<String> {
    let (unknown, known): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|(name, _)| *name == UNKNOWN);
    let commits = |figures: &CreditFigures| counted(figures.counts.commits, "commit");
    let each = |(name, figures): &(&str, &CreditFigures)| {
        format!("{} ({})", shorten(name, LONGEST_NAME), commits(figures))
    };
    let list = some_of(known.iter().map(each).collect(), MOST_NAMED);
    let listed = match known.len() {
        0 => None,
        1 => Some(format!("The {noun} is {list}.")),
        _ => Some(format!("The {noun}s are {list}.")),
    };
    let unnamed =
        unknown.iter().map(|(_, it)| format!("In {}, the {noun} is not named.", commits(it)));
    listed.into_iter().chain(unnamed).collect()
}

fn reviews(report: &Report) -> Vec<String> {
    let (ai, reviewed, kinds) =
        (report.summary.ai_commits, report.summary.reviewed_commits, report.reviews);
    let mut sentences = Vec::new();
    if reviewed > 0 {
        let kinds = [
            (kinds.independent, "by somebody other than the author"),
            (kinds.own, "by the author alone"),
            (kinds.unnamed, "with no reviewer's name"),
        ];
        let kinds = kinds.iter().filter(|(count, _)| *count > 0);
        let kinds =
            Vec::from_iter(kinds.map(|(count, words)| format!("{} {words}", with_commas(*count))));
        sentences.push(format!(
            "A person's review is recorded for {} of the AI-attributed commits: {}.",
            share(reviewed, ai),
            in_words(&kinds)
        ));
    }
    if reviewed < ai {
        let which = match reviewed {
            0 => "any AI-attributed commit".to_owned(),
            _ => format!("the other {}", with_commas(ai - reviewed)),
        };
        sentences.push(format!(
            "There is no review recorded for {which}. That does not show that nobody reviewed the \
            work, since the approval of a pull request counts only once it is written into git."
        ));
    }
    sentences
}

fn limits(report: &Report) -> Vec<String> {
    let mut sentences = vec![CAVEAT.to_owned()];
    let repos = &report.inputs.repos;
    let with_own = repos.iter().filter(|inputs| inputs.own_policy.is_some()).count();
    sentences.push(match (repos.len(), with_own) {
        (1, 0) => "The repository has no aihook policy of its own.".to_owned(),
        (1, _) => "The repository has its own aihook policy.".to_owned(),
        (_, 0) => "None of the repositories has an aihook policy of its own.".to_owned(),
        (all, 1) => format!("One of the {all} repositories has an aihook policy of its own."),
        (all, own) => {
            format!("Of the {all} repositories, {own} have an aihook policy of their own.")
        }
    });
    if repos.iter().any(|inputs| inputs.policy_source == PolicySource::Given) {
        sentences.push("The count follows a policy that was given for this report.".to_owned());
    }
    if let Some(lines) = &report.lines_report {
        let files = lines.files;
        if lines.lines.before_policy > 0 {
            let older = percent(lines.lines.before_policy, lines.lines.total);
            sentences.push(format!("Of all the code, {older} was written before there was one."));
        }
        if let unwritten @ 1.. = files.binary + files.lock + files.generated + files.vendored {
            let files = counted(unwritten, "file");
            sentences
                .push(format!("The count leaves out {files} as binary, generated or vendored."));
        }
    }
    if !report.corrections.is_empty() {
        let corrections = counted(report.corrections.len() as u64, "correction");
        sentences.push(format!("The figures include {corrections} that people made afterwards."));
    }
    sentences
}

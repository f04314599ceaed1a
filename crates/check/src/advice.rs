//! Findings in words, each with a command that mends it. Hooks and CI print the same text.

use aihook_core::message::Cleanup;
use aihook_core::policy::Policy;
use aihook_core::rules::{Finding, Remedy, Rule};
use aihook_core::text::{self, shell_quote};

use crate::range::{Checkout, Verdict};

/// The rules that the hook and `aihook fix` can usually repair.
pub const REPAIRABLE: [Rule; 6] = [
    Rule::AttributionMissing,
    Rule::AttributionFormat,
    Rule::AttributionLost,
    Rule::TrailerMisplaced,
    Rule::AiMark,
    Rule::AiCoAuthor,
];

/// What follows the findings on a branch, if one is of those.
pub const FIX_HINT: &str = "hint: to repair the attribution of a branch at once: aihook fix\n";

/// What to do about a finding, in words.
pub fn in_words(finding: &Finding) -> String {
    match &finding.remedy {
        Remedy::AddTrailer(line) | Remedy::FillIn(line) => format!("add the trailer `{line}`"),
        Remedy::SignOff => "a person signs off, with git commit --signoff".to_owned(),
        Remedy::Reword(words) | Remedy::Other(words) => words.clone(),
    }
}

/// The options of `git commit` that apply the findings' remedies to a cleaned `message`. If any
/// needs a hand and there is an editor, it is opened.
pub fn commit_options<'a>(
    findings: impl IntoIterator<Item = &'a Finding>,
    message: &[u8],
    has_editor: bool,
) -> Vec<String> {
    let mut options = Vec::new();
    for finding in findings {
        let wanted = match &finding.remedy {
            Remedy::AddTrailer(line) => vec![format!("--trailer {}", shell_quote(line))],
            // The editor opens on the blanks, so that they are not committed as they stand.
            Remedy::FillIn(line) => {
                vec![format!("--trailer {}", shell_quote(line)), "--edit".to_owned()]
            }
            Remedy::SignOff => vec!["--signoff".to_owned()],
            Remedy::Reword(_) => vec!["--edit".to_owned()],
            Remedy::Other(_) => Vec::new(),
        };
        for option in wanted {
            if !options.contains(&option) && (has_editor || option != "--edit") {
                options.push(option);
            }
        }
    }
    // After an editor, git would drop a line such as `#12 was the cause`.
    if options.iter().any(|option| option == "--edit") && Cleanup::may_strip_from(message) {
        options.push("--cleanup=scissors".to_owned());
    }
    options
}

/// A command that needs only git, and applies the findings' remedies to an existing commit.
///
/// It changes the ids of later commits only, so several are run newest first.
pub fn git_command<'a>(
    verdict: &Verdict,
    findings: impl IntoIterator<Item = &'a Finding>,
) -> Option<String> {
    let mut options = commit_options(findings, &verdict.commit.message, true);
    if options.is_empty() {
        return None;
    }
    if !options.iter().any(|option| option == "--edit") {
        options.push("--no-edit".to_owned());
    }
    let amend = format!("git commit --amend --only --allow-empty {}", options.join(" "));
    let commit = &verdict.commit;
    // On another branch, either command would rewrite the wrong commits.
    let first = match &verdict.checkout {
        Checkout::Here => String::new(),
        Checkout::Branch(name) => format!("git switch {} && ", shell_quote(name)),
        Checkout::Unknown => {
            format!("git merge-base --is-ancestor {} HEAD && ", text::short_hash(&commit.hash))
        }
    };
    if verdict.is_tip && verdict.checkout != Checkout::Unknown {
        return Some(first + &amend);
    }
    let base = commit.parents.first().map_or("--root", |parent| text::short_hash(parent));
    let script = format!("test $(git rev-parse HEAD) != {} || {amend}", commit.hash);
    // Double quotes read better around single ones, where nothing in them would expand.
    let quoted = if amend.contains(['"', '$', '`', '\\', '!']) {
        shell_quote(&script)
    } else {
        format!("\"{}\"", script.replace('$', "\\$"))
    };
    Some(format!("{first}git rebase --rebase-merges {base} --exec {quoted}"))
}

/// `error[rule-id]`.
pub fn label(finding: &Finding) -> String {
    format!("{}[{}]", if finding.is_error() { "error" } else { "warning" }, finding.rule)
}

/// What follows a finding's [`label`]: the message, the line at fault and the remedy. It is inert.
pub fn details(finding: &Finding) -> String {
    let place = finding.path.as_ref().map(|path| format!("{path}: ")).unwrap_or_default();
    let mut lines = vec![format!(": {place}{}", finding.message)];
    if let (Some(number), Some(excerpt)) = (finding.line, &finding.excerpt) {
        lines.push(format!("{number:>5} | {excerpt}"));
    }
    lines.push(format!("  fix: {}", in_words(finding)));
    lines.iter().map(|line| text::printable(line) + "\n").collect()
}

/// Findings as plain text.
pub fn describe(findings: &[Finding]) -> String {
    findings.iter().map(|finding| label(finding) + &details(finding)).collect()
}

/// The line that points to the project's own words, if the policy has them.
pub fn help(policy: &Policy) -> String {
    policy.help.as_ref().map(|help| format!("help: {help}\n")).unwrap_or_default()
}

/// The line that names a commit above its findings.
pub fn heading(verdict: &Verdict) -> String {
    let subject = text::shorten(&verdict.commit.subject(), 72);
    text::printable(format!("commit {} {subject}", text::short_hash(&verdict.commit.hash)))
}

/// The line that mends all of a commit's findings with git alone, if any can be.
fn command_line(verdict: &Verdict) -> String {
    let command = git_command(verdict, &verdict.findings);
    command.map(|command| format!("  run: {}\n", text::printable(command))).unwrap_or_default()
}

/// A commit and its findings as plain text.
pub fn describe_commit(verdict: &Verdict) -> String {
    format!("{}\n{}{}", heading(verdict), describe(&verdict.findings), command_line(verdict))
}

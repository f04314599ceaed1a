//! `check` for people.

use std::io::Write;

use aihook_check::advice;
use aihook_core::Result;
use aihook_core::policy::Policy;
use aihook_core::text::{plural, printable};

use super::render::{Judged, Renderer, Tally};
use crate::ui::{BAD, GOOD, STRONG, WARN};

pub struct Text;

/// Text for a CI log, where `##[` anywhere would start a command of the runner's.
pub fn inert(text: &str) -> String {
    text.replace("##[", "## [")
}

impl Renderer for Text {
    fn add(&mut self, out: &mut dyn Write, judged: &Judged) -> Result<()> {
        if judged.findings().is_empty() {
            return Ok(());
        }
        if let Some(verdict) = judged.verdict() {
            writeln!(out, "{STRONG}{}{STRONG:#}", inert(&advice::heading(verdict)))?;
        }
        for finding in judged.findings() {
            let style = if finding.is_error() { BAD } else { WARN };
            write!(
                out,
                "{style}{}{style:#}{}",
                advice::label(finding),
                inert(&advice::details(finding))
            )?;
        }
        if let Some(command) = judged.command(judged.findings()) {
            writeln!(out, "  run: {}", inert(&printable(command)))?;
        }
        Ok(writeln!(out)?)
    }

    fn finish(&mut self, out: &mut dyn Write, tally: &Tally, policy: &Policy) -> Result<()> {
        let style = if tally.refused > 0 { BAD } else { GOOD };
        Ok(write!(out, "{style}{}{style:#}\n{}", headline(tally), closing(tally, policy))?)
    }
}

pub fn headline(tally: &Tally) -> String {
    let exempt =
        if tally.exempt > 0 { format!(", {} exempt", tally.exempt) } else { String::new() };
    let judged =
        format!("{} ({} with AI{exempt})", plural(tally.commits, "commit"), tally.ai_commits);
    match (tally.is_message, tally.refused) {
        (true, 0) => "ok: the message follows the policy".to_owned(),
        (true, _) => "failed: the message breaks the policy".to_owned(),
        (false, 0) => format!("ok: {judged}"),
        (false, refused) => format!("failed: {refused} of {judged}"),
    }
}

/// The summary by rule, and the ways forward.
pub fn closing(tally: &Tally, policy: &Policy) -> String {
    let mut lines: String =
        tally.by_rule.iter().map(|(rule, count)| format!("{count:>5}  {rule}\n")).collect();
    if tally.refused == 0 {
        return lines;
    }
    if tally.by_rule.keys().any(|rule| advice::REPAIRABLE.contains(rule)) {
        lines.push_str(match tally.is_message {
            true => "hint: at `git commit`, the hook repairs what it can without guessing\n",
            false => advice::FIX_HINT,
        });
    }
    lines + &inert(&advice::help(policy))
}

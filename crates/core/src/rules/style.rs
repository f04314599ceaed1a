//! The style rules of the policy's `[message]` table.

use foldhash::HashSet;

use super::{Finding, Remedy, Rule, RuleContext, mood};
use crate::detect::Placement;
use crate::message::split_trailer;
use crate::policy::{AppliesTo, Stance};
use crate::{Trailer, keys, text};

impl RuleContext<'_> {
    /// Whether `[message]` applies to this commit.
    pub(super) fn is_style_checked(&self) -> bool {
        let all = self.judge.policy.message.applies_to == AppliesTo::All;
        (all || self.analysis.is_ai()) && !self.analysis.is_written_by_git()
    }

    /// Whether the commit needs a sign-off. A revert does only under `signoff_applies_to`, so that
    /// a policy from before that key keeps its verdicts.
    pub(super) fn is_signoff_checked(&self) -> bool {
        let (analysis, style) = (self.analysis, &self.judge.policy.message);
        let Some(scope) = style.signoff_applies_to else { return self.is_style_checked() };
        (scope == AppliesTo::All || analysis.is_ai())
            && (analysis.is_revert() || !analysis.is_written_by_git())
    }

    /// The lines below the subject that are not blank, trailers or AI indicators, with their
    /// indices.
    fn body(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let message = self.analysis.message;
        let indicators = self
            .analysis
            .indicators
            .iter()
            .filter(|indicator| indicator.placement != Placement::Inline)
            .map(|indicator| &indicator.lines);
        let trailers = message.trailers.iter().map(|trailer| &trailer.lines);
        let other: HashSet<usize> = indicators.chain(trailers).flat_map(Clone::clone).collect();
        let lines = message.lines.iter().enumerate().skip(1);
        lines
            .filter(move |(index, line)| !line.is_blank() && !other.contains(index))
            .map(|(index, line)| (index, line.text))
    }
}

pub(super) fn findings(context: &RuleContext<'_>) -> Vec<Finding> {
    if !context.is_style_checked() {
        return Vec::new();
    }
    let single = [
        subject_length(context),
        subject_mood(context),
        body_missing(context),
        prompt_summary(context),
    ];
    single.into_iter().flatten().chain(body_wrap(context)).collect()
}

fn subject_length(context: &RuleContext<'_>) -> Option<Finding> {
    let max = Some(context.judge.policy.message.subject_max).filter(|max| *max > 0)?;
    // Git joins the lines of the first paragraph into the subject.
    let more = context.analysis.message.lines.iter().skip(1).take_while(|line| !line.is_blank());
    let width = |bytes| text::decode(bytes).chars().count();
    let first = width(context.analysis.own_subject());
    let length = first + more.map(|line| width(line.text) + 1).sum::<usize>();
    let remedy = if first > max {
        "shorten the subject, and move details to the body"
    } else {
        "add a blank line after the subject"
    };
    (length > max).then(|| {
        let message = format!("the subject has {length} characters; the limit is {max}");
        context.at(0, Rule::SubjectLength, message, Remedy::Reword(remedy.to_owned()))
    })
}

fn subject_mood(context: &RuleContext<'_>) -> Option<Finding> {
    if !context.judge.policy.message.imperative {
        return None;
    }
    let subject = text::decode(context.analysis.own_subject());
    let word = mood::non_imperative_verb(&subject)?;
    let remedy =
        Remedy::Reword("use the imperative: \"Add\", not \"Added\" or \"Adds\"".to_owned());
    Some(context.at(
        0,
        Rule::SubjectMood,
        format!("`{word}` is not in the imperative mood"),
        remedy,
    ))
}

fn body_missing(context: &RuleContext<'_>) -> Option<Finding> {
    (context.judge.policy.message.require_body && context.body().next().is_none()).then(|| {
        let remedy = Remedy::Reword("add a paragraph below the subject".to_owned());
        context.at(
            0,
            Rule::BodyMissing,
            "the message needs a body that says why the change was made",
            remedy,
        )
    })
}

fn body_wrap(context: &RuleContext<'_>) -> Vec<Finding> {
    let max = context.judge.policy.message.body_wrap;
    if max == 0 {
        return Vec::new();
    }
    let mut fenced = false;
    let finding = |(index, line): (usize, &[u8])| {
        fenced ^= line.starts_with(b"```");
        let verbatim = fenced
            || line.starts_with(b"\t")
            || line.starts_with(b"    ")
            || line.starts_with(b">");
        let keyed = split_trailer(line).is_some_and(|(key, _)| key.contains('-'));
        let line = text::decode(line);
        let length = line.chars().count();
        (length > max && !verbatim && !keyed && !is_unbreakable(&line, max)).then(|| {
            let message = format!("this line has {length} characters; the limit is {max}");
            context.at(index, Rule::BodyWrap, message, Remedy::Reword("wrap this line".to_owned()))
        })
    };
    context.body().filter_map(finding).collect()
}

/// Whether a URL or one huge word is what makes the line too long.
fn is_unbreakable(line: &str, max: usize) -> bool {
    let width = |word: &str| word.chars().count() + 1;
    let breakable =
        line.split(' ').filter(|word| !word.contains("://") && width(word) * 4 <= max * 3);
    breakable.map(width).sum::<usize>() <= max * 3 / 4
}

fn prompt_summary(context: &RuleContext<'_>) -> Option<Finding> {
    let (analysis, min) = (context.analysis, context.judge.policy.message.prompt_summary_words);
    if min == 0 || context.effective.stance != Stance::Disclose || !analysis.is_ai() {
        return None;
    }
    let placed = analysis
        .message
        .trailers_named(keys::PROMPT_SUMMARY)
        .map(|trailer| (trailer.lines.start, trailer.value.clone()));
    let stranded = if analysis.is_forge_squash() {
        analysis.stranded(&[keys::PROMPT_SUMMARY])
    } else {
        Vec::new()
    };
    let summaries = placed.chain(stranded.into_iter().map(|line| (line.index, line.value)));
    let noted = analysis.facts.note.into_iter().flat_map(|note| note.values(keys::PROMPT_SUMMARY));
    let summaries = summaries.chain(noted.map(|value| (usize::MAX, value.to_owned())));
    match summaries.map(|(index, value)| (value.split_whitespace().count(), index)).max() {
        Some((words, _)) if words >= min => None,
        Some((words, index)) => {
            let message = format!(
                "`{}` has {}; the minimum is {min}",
                keys::PROMPT_SUMMARY,
                text::plural(words, "word")
            );
            Some(context.at(
                index,
                Rule::PromptSummary,
                message,
                Remedy::Reword("describe the prompt in more detail".to_owned()),
            ))
        }
        None => {
            let message = format!(
                "AI work needs a summary of the prompt, in at least {}",
                text::plural(min, "word")
            );
            Some(Finding::new(
                Rule::PromptSummary,
                message,
                Remedy::FillIn(Trailer::new(keys::PROMPT_SUMMARY, "WHAT WAS ASKED")),
            ))
        }
    }
}

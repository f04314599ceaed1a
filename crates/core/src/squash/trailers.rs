//! Merges the trailers of the commits in a squash.

use foldhash::HashSet;

use crate::change::FileChange;
use crate::message::{Message, ParsedTrailer};
use crate::note::Note;
use crate::policy::{Require, Stance};
use crate::review::{Review, is_reviewed_by};
use crate::rules::{EffectivePolicy, Facts, Judge, MessageAnalysis};
use crate::{Credit, Identity, Trailer, credit, keys, sort};

/// These keys describe one commit's own change, so they would be wrong if they were simply copied.
pub(super) const PER_COMMIT: [&str; 6] = [
    keys::AI_REVIEWED,
    keys::REVIEWER,
    keys::REVIEWER_OF,
    keys::REVIEWED_PATCH,
    keys::AI_SCORE,
    keys::AI_LINES,
];

/// Gerrit refuses a commit with two of these.
const CHANGE_ID: &str = "Change-Id";

/// One of the commits that are squashed.
#[derive(Clone, Debug, Default)]
pub struct SquashedCommit {
    /// Its message.
    pub message: Vec<u8>,
    /// Its author.
    pub author: Identity,
    /// Whether it has several parents.
    pub is_merge: bool,
    /// What is recorded of it outside its message.
    pub notes: Vec<Note>,
    /// The AIs that worked on it according to other evidence.
    pub witnessed: Vec<Credit>,
    /// Its review.
    pub review: Review,
    /// The files that it touches, where `[[paths]]` are to apply.
    pub changes: Vec<FileChange>,
}

/// The trailers of a squash.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SquashTrailers {
    /// Each AI with the trailer that names it. A commit's own trailer is kept if the policy accepts
    /// it.
    pub attribution: Vec<(Credit, Trailer)>,
    /// The trailers for further AIs, which `single` does not allow in the message.
    pub left_out: Vec<Trailer>,
    /// `Ai-Reviewed` and what goes with it.
    pub review: Vec<Trailer>,
    /// Every other trailer, once: human co-authors, prompts, references, and sign-offs last.
    pub others: Vec<Trailer>,
}

/// Merges the trailers of `commits`, which come oldest first. Authors other than `squasher` become
/// co-authors.
pub fn merge(judge: &Judge, commits: &[SquashedCommit], squasher: &Identity) -> SquashTrailers {
    let mut collector = TrailerCollector::default();
    let (mut reviews, mut ai_messages) = (Vec::new(), Vec::new());
    for commit in commits {
        let noted = commit.notes.iter().map(as_message);
        let mut is_ai = false;
        for raw in [commit.message.clone()].into_iter().chain(noted) {
            let facts = Facts {
                author: Some(&commit.author),
                witnessed: &commit.witnessed,
                ..Facts::default()
            };
            let message = Message::stored(&raw);
            let analysis = judge.analyse(&message, facts);
            is_ai |= analysis.is_ai();
            collector.collect_from(&analysis);
        }
        reviews.extend(is_ai.then_some(&commit.review));
        ai_messages.extend(is_ai.then(|| Message::stored(&commit.message)));
        let is_person = judge.is_person(&commit.author);
        let is_other = !commit.author.email.eq_ignore_ascii_case(&squasher.email);
        if is_person && is_other && !commit.is_merge {
            collector.add_other(keys::CO_AUTHORED_BY, &commit.author.to_string());
        }
    }
    // On the squash, the line would speak for all of its AI work.
    collector.others.retain(|line| {
        !line.is(keys::REVIEWED_BY)
            || ai_messages.iter().all(|message| is_reviewed_by(message, &line.value))
    });
    collector.finish(judge, &reviews, &judge.effective_policy(&changes(commits)))
}

pub(super) fn changes(commits: &[SquashedCommit]) -> Vec<FileChange> {
    commits.iter().flat_map(|commit| &commit.changes).cloned().collect()
}

#[derive(Default)]
struct TrailerCollector {
    credits: Vec<Credit>,
    stated: Vec<(Credit, Trailer)>,
    co_authors: Vec<(Credit, Trailer)>,
    denial: Option<Trailer>,
    others: Vec<Trailer>,
    /// What makes each of `others` distinct, in lower case.
    seen: HashSet<Trailer>,
}

impl TrailerCollector {
    fn collect_from(&mut self, analysis: &MessageAnalysis<'_>) {
        self.credits.extend(analysis.credits());
        for stated in analysis.attributions.iter().filter(|stated| stated.is_accepted) {
            let list = if stated.is_co_author() { &mut self.co_authors } else { &mut self.stated };
            let line = Trailer::new(&stated.key, &stated.value);
            add(list, stated.credit.clone().unwrap_or_default(), line);
        }
        let attribution_lines: HashSet<_> =
            analysis.attributions.iter().map(|stated| stated.lines.start).collect();
        for trailer in analysis.message.trailers.iter().filter(|trailer| !is_link(trailer)) {
            if analysis.denials.contains(&trailer.lines) {
                self.denial.get_or_insert_with(|| trailer.to_trailer());
            } else if !attribution_lines.contains(&trailer.lines.start)
                && !PER_COMMIT.iter().any(|key| trailer.is(key))
            {
                self.add_other(trailer.key, &trailer.value);
            }
        }
    }

    fn add_other(&mut self, key: &str, value: &str) {
        let same = match key.to_ascii_lowercase() {
            key if key.eq_ignore_ascii_case(CHANGE_ID) => Trailer::new(key, ""),
            // A person is identified by email address, however the name is spelt.
            key if key.ends_with("-by") && value.ends_with('>') => {
                Trailer::new(key, Identity::parse(value).email.to_lowercase())
            }
            key => Trailer::new(key, value.to_lowercase()),
        };
        if self.seen.insert(same) {
            self.others.push(Trailer::new(key, value));
        }
    }

    fn finish(
        mut self,
        judge: &Judge,
        reviews: &[&Review],
        effective: &EffectivePolicy,
    ) -> SquashTrailers {
        sort::by_key(&mut self.others, |trailer| trailer.is(keys::SIGNED_OFF_BY));
        if reviews.is_empty() || effective.stance == Stance::Unmarked {
            let denial = if reviews.is_empty() { self.denial } else { None };
            let others = denial.into_iter().chain(self.others);
            return SquashTrailers { others: others.collect(), ..SquashTrailers::default() };
        }
        for credit in self.credits {
            let named = self.co_authors.iter().any(|(known, _)| known.covers(&credit));
            if let Some(trailer) = judge.trailer_for(&credit)
                && !named
            {
                add(&mut self.stated, credit, trailer);
            }
        }
        let mut attribution = [self.stated, self.co_authors].concat();
        let room = if judge.policy.attribution.single { 1 } else { usize::MAX };
        let mut left_out = attribution.split_off(room.min(attribution.len()));
        left_out.retain(|(credit, _)| !attribution.iter().any(|(kept, _)| kept.covers(credit)));
        let left_out = left_out.into_iter().map(|(_, line)| line).collect();
        let wanted = effective.review != Require::Off || reviews.iter().any(|r| r.declared);
        let review = if wanted { review_lines(reviews) } else { Vec::new() };
        SquashTrailers { attribution, left_out, review, others: self.others }
    }
}

fn add(lines: &mut Vec<(Credit, Trailer)>, credit: Credit, line: Trailer) {
    credit::merge_by(lines, (credit, line), |(credit, _)| credit);
}

/// A squash is reviewed only if every AI commit in it was. A score stays if all agree on it.
fn review_lines(reviews: &[&Review]) -> Vec<Trailer> {
    let reviewed = reviews.iter().all(|review| review.is_reviewed());
    let mut lines = vec![Trailer::new(keys::AI_REVIEWED, reviewed.to_string())];
    if reviewed {
        let mut seen = HashSet::default();
        let reviewers = reviews.iter().flat_map(|review| &review.reviewers);
        let reviewers = reviewers.filter(|reviewer| seen.insert(reviewer.to_lowercase()));
        lines.extend(reviewers.map(|reviewer| Trailer::new(keys::REVIEWER, reviewer)));
        let scores: HashSet<_> = reviews.iter().map(|review| review.scores.last()).collect();
        if let [Some(score)] = Vec::from_iter(scores)[..] {
            lines.push(Trailer::new(keys::AI_SCORE, score.to_string()));
        }
    }
    lines
}

/// A note's lines as the trailers of a message, without the note's version.
fn as_message(note: &Note) -> Vec<u8> {
    Message::stored(b"note\n").with_trailers(note.trailers())
}

/// Older versions of git parse a bare URL as a trailer, but it belongs to the body.
pub(super) fn is_link(trailer: &ParsedTrailer<'_>) -> bool {
    trailer.value.starts_with("//")
}

impl SquashTrailers {
    /// Whether any of the commits was AI work that the policy requires attribution for.
    pub fn is_ai(&self) -> bool {
        !self.attribution.is_empty()
    }

    /// The trailers that the analysed message does not have yet.
    pub fn missing_from(&self, analysis: &MessageAnalysis<'_>) -> Vec<Trailer> {
        let message = analysis.message;
        let is_stated = |credit: &Credit, key: &str| {
            let co_author = key.eq_ignore_ascii_case(keys::CO_AUTHORED_BY);
            let stated_trailers = analysis
                .attributions
                .iter()
                .filter(|stated| stated.in_trailer_block && stated.is_accepted);
            let mut alike = stated_trailers.filter(|stated| stated.is_co_author() == co_author);
            alike.any(|stated| stated.credit.as_ref().is_some_and(|own| own.covers(credit)))
        };
        let has = |key: &str| message.trailers_named(key).next().is_some();
        let attribution =
            self.attribution.iter().filter(|(credit, line)| !is_stated(credit, &line.key));
        let review = if has(keys::AI_REVIEWED) { &[][..] } else { &self.review };
        let others = self.others.iter().filter(|Trailer { key, value }| {
            !(message.has_trailer(key, value) || (key.eq_ignore_ascii_case(CHANGE_ID) && has(key)))
        });
        attribution.map(|(_, line)| line).chain(review).chain(others).cloned().collect()
    }

    /// The squash's AI trailers as a note. It is empty if no AI contributed.
    pub fn to_note(&self) -> Note {
        if !self.is_ai() {
            return Note::default();
        }
        let is_prompt = |line: &&Trailer| line.is(keys::PROMPT_SUMMARY);
        let attribution = self.attribution.iter().map(|(_, line)| line);
        let lines = attribution.chain(&self.review).chain(self.others.iter().filter(is_prompt));
        let mut note = Note::default();
        for Trailer { key, value } in lines {
            note.add(key, value);
        }
        note
    }
}

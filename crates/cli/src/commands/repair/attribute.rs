//! `aihook amend` and `aihook backfill`.

use std::io::Write;
use std::process::ExitCode;

use aihook_core::{Credit, Error, Result, text};
use aihook_rewrite::attribute::{self, Request};
use aihook_rewrite::{Skip, Span, head};
use serde_json::json;

use super::Session;
use super::drive::{self, Job, Rewriting};
use crate::commands::commit::credit_argument;
use crate::ui::{self, Format};

/// Add attribution to the last commit
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  aihook amend claude-code/claude-opus-4-7
  aihook amend --check    prints safe, or skip: and pushed, trailered, merge, inprogress or author")]
pub struct Amend {
    #[command(flatten)]
    whom: Whom,

    /// Only print whether amending is safe
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    rewriting: Rewriting,
}

/// Add attribution to your commits on this branch
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  aihook backfill codex/gpt-5.5                      the commits above the upstream branch
  aihook backfill codex/gpt-5.5 --base v1.2 --notes  published ones, with no new hashes")]
pub struct Backfill {
    #[command(flatten)]
    whom: Whom,

    /// Take the commits above REV [default: the upstream branch]
    #[arg(long, value_name = "REV")]
    base: Option<String>,

    /// Take every commit, back to the first
    #[arg(long, conflicts_with = "base")]
    root: bool,

    /// Write notes, and leave the commits as they are
    #[arg(long)]
    notes: bool,

    /// Go on through merges; they stay merges, and get no attribution
    #[arg(long)]
    keep_merges: bool,

    /// Attribute other people's commits too
    #[arg(long)]
    any_author: bool,

    #[command(flatten)]
    rewriting: Rewriting,
}

#[derive(Debug, clap::Args)]
struct Whom {
    /// The AI that took part [default: what `aihook whoami` shows]
    #[arg(value_name = "AGENT/MODEL")]
    agent: Option<String>,

    /// What it was asked, for Prompt-Summary
    #[arg(long, value_name = "TEXT")]
    prompt: Option<String>,
}

impl Whom {
    fn request(&self, session: &Session) -> Result<Request> {
        let prompt = self.prompt.as_deref().map(text::one_line).filter(|prompt| !prompt.is_empty());
        Ok(Request { credit: self.credit(session)?, prompt, ..Request::default() })
    }

    fn credit(&self, session: &Session) -> Result<Credit> {
        let argument = match (&self.agent, &session.who.credit) {
            (Some(argument), _) => argument.clone(),
            (None, Some(credit)) => return Ok(credit.clone()),
            (None, None) if session.can_ask() => dialoguer::Input::new()
                .with_prompt("Which AI took part (AGENT/MODEL)")
                .interact_text()
                .map_err(ui::cannot_ask)?,
            (None, None) => {
                return Err(Error::failed("no agent is at work here, so say which AI took part")
                    .hint("add AGENT/MODEL to the command, such as claude-code/claude-opus-4-7"));
            }
        };
        credit_argument(&argument, &session.judge.agents)
    }
}

pub fn amend(session: &Session, args: &Amend) -> Result<ExitCode> {
    let (Session { repo, judge, .. }, rewriting) = (session, args.rewriting);
    let span = Span::only(repo, head(repo)?)?;
    let obstacle = attribute::obstacle(repo, judge, &span, rewriting.force)?;
    if args.check {
        return print_check(obstacle, rewriting.asking.output.format);
    }
    let request = match obstacle {
        None => args.whom.request(session)?,
        // The plan skips the commit, so nobody needs to be named.
        Some(Skip::Trailered) => Request::default(),
        Some(skip) => return Err(refusal(skip)),
    };
    let plan = attribute::plan(repo, judge, "amend", span, &request)?;
    let job = Job {
        plan: &plan,
        consent: rewriting.consent(false),
        asking: rewriting.asking,
        verb: "tagged",
    };
    drive::report(session, &drive::run(session, &job)?);
    Ok(ExitCode::SUCCESS)
}

fn print_check(obstacle: Option<Skip>, format: Format) -> Result<ExitCode> {
    let reason = obstacle.map(Skip::id);
    if format == Format::Json {
        ui::print_json(&json!({ "safe": reason.is_none(), "reason": reason }))?;
    } else {
        let mut out = ui::plain();
        writeln!(
            out,
            "{}",
            reason.map_or_else(|| "safe".into(), |reason| format!("skip:{reason}"))
        )?;
        out.flush()?;
    }
    Ok(ExitCode::SUCCESS)
}

fn refusal(skip: Skip) -> Error {
    let error =
        Error::refused(format!("not amending (skip:{}): HEAD is {}", skip.id(), skip.reason()));
    match skip {
        Skip::InProgress => error.hint("finish or abort that first; `git status` says how"),
        Skip::Pushed => error
            .hint("attribute it with no new hash: aihook backfill AGENT/MODEL --base HEAD~ --notes")
            .hint("or, if nobody builds on it, add --force, then run: git push --force-with-lease"),
        Skip::Merge => error.hint(
            "attribute what it brought in: aihook backfill AGENT/MODEL --base HEAD~ --keep-merges",
        ),
        _ => error.hint(
            "if you know how it was made: aihook backfill AGENT/MODEL --base HEAD~ --any-author",
        ),
    }
}

pub fn backfill(session: &Session, args: &Backfill) -> Result<ExitCode> {
    let (Session { repo, judge, .. }, rewriting) = (session, args.rewriting);
    let span = match &args.base {
        Some(base) => Span::above(repo, base)?,
        None if args.root => Span::read(repo, head(repo)?, Vec::new())?,
        None => Span::read(
            repo,
            head(repo)?,
            vec![repo.resolve("@{upstream}")?.ok_or_else(no_upstream)?],
        )?,
    };
    if span.commits.is_empty() {
        ui::remark("hint: there is no commit above the base; name an older one with --base REV");
    }
    let request =
        Request { notes: args.notes, any_author: args.any_author, ..args.whom.request(session)? };
    let plan = attribute::plan(repo, judge, "backfill", span, &request)?;
    let consent = rewriting.consent(args.keep_merges);
    let job = Job { plan: &plan, consent, asking: rewriting.asking, verb: "tagged" };
    drive::report(session, &drive::run(session, &job)?);
    Ok(ExitCode::SUCCESS)
}

fn no_upstream() -> Error {
    Error::failed("this branch has no upstream, so it is not known where your commits start")
        .hint("name the last commit to leave alone with --base REV, such as --base main")
}

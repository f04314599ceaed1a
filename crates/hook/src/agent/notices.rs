//! Keeps a session's record, and tells the agent what it cannot see for itself.

use aihook_agents::integration::Sender;
use aihook_agents::payload::{HookEvent, Payload, ToolCall};
use aihook_agents::session::{KnownState, Session};
use aihook_commit::guard::{self, Work};
use aihook_core::{ObjectId, Result, text};
use aihook_git::{OrTrace, Repo, ScratchIndex, diff, trace};

use super::reply::Reply;
use super::worktree::Worktree;

/// How many changed files a notice names.
const MAX_NAMED_FILES: usize = 10;

pub(super) fn update_session(
    sender: Sender,
    worktree: &Worktree,
    payload: &Payload,
    reply: &mut Reply,
) {
    let id = payload.session.as_deref().unwrap_or("unnamed");
    let Some(mut session) = Session::open(&worktree.repo, &payload.agent, id) else { return };
    session.record_model(payload, worktree.commits && !reply.is_denial());
    let is_before = payload.event == HookEvent::BeforeTool;
    let is_command = matches!(payload.tool, Some(ToolCall::Shell(_)));
    let is_edit = matches!(payload.tool, Some(ToolCall::Edit(_)));
    if is_before && is_command && sender.needs_session_from_hook {
        session
            .announce_command(&worktree.repo, &payload.agent)
            .or_trace("record the command's session");
    }
    let known = session.known_state();
    follow_head(worktree, known).or_trace("tell whether the branch was rewritten");
    let can_notify = sender.can_notify(payload);
    if can_notify && let Some(notice) = known.pending_notice.take() {
        reply.notify(notice);
    }
    // An edit that no notice can go along with is denied, as it would build on stale content.
    if is_before
        && is_edit
        && let Some(notice) = known.pending_notice.take()
    {
        trace!("refused: the agent has yet to hear that the branch was rewritten");
        reply.deny(notice);
    }
    if !is_before && payload.tool.is_some() && can_notify {
        guard_size(worktree, is_edit, known, reply).or_trace("measure the uncommitted work");
    }
    session.save().or_trace("save the session's record");
}

fn follow_head(worktree: &Worktree, known: &mut KnownState) -> Result<()> {
    // HEAD is detached in the middle of a rebase; the branch is looked at again when that is over.
    let Some(branch) = worktree.repo.branch()? else { return Ok(()) };
    let head = worktree.repo.head()?;
    let seen = std::mem::replace(&mut known.head, head.clone());
    let is_same_branch = known.branch.replace(branch.clone()).as_ref() == Some(&branch);
    if let (Some(old), Some(new)) = (seen, head)
        && is_same_branch
        && old != new
        && !worktree.moved_by_agent
        && was_rewritten(&worktree.repo, &branch, &old, &new)?
    {
        trace!("the branch '{branch}' was rewritten from {old} to {new}");
        let files = changed_files(&worktree.repo, &old, &new).or_trace("list the changed files");
        // New messages alone leave everything that the agent has read as it was.
        if files.as_deref() != Some("") {
            known.pending_notice = Some(format!(
                "aihook: the branch '{branch}' was rebased or otherwise rewritten since your last \
                 step; read files again before you edit them{}",
                files.unwrap_or_default()
            ));
        }
    }
    Ok(())
}

fn was_rewritten(repo: &Repo, branch: &str, old: &ObjectId, new: &ObjectId) -> Result<bool> {
    if !repo.is_ancestor(old, new)? {
        return Ok(true);
    }
    // Rebasing a branch with no commits of its own only moves it forward.
    let last = repo
        .git(["log", "-g", "-1", "--no-show-signature", "--format=%gs"])
        .arg(format!("refs/heads/{branch}"));
    Ok(last.arg("--").line()?.split(':').next().is_some_and(|action| action.contains("rebase")))
}

fn changed_files(repo: &Repo, old: &ObjectId, new: &ObjectId) -> Result<String> {
    let paths = diff::paths_between(repo, old, new)?;
    let mut lines: String = paths
        .iter()
        .take(MAX_NAMED_FILES)
        .map(|path| format!("\nchanged: {}", text::printable(path)))
        .collect();
    if paths.len() > MAX_NAMED_FILES {
        lines.push_str(&format!("\nand {} more", paths.len() - MAX_NAMED_FILES));
    }
    Ok(lines)
}

/// Past the limit, each edit that changes the size gets a notice, and only the first command does.
fn guard_size(
    worktree: &Worktree,
    is_edit: bool,
    known: &mut KnownState,
    reply: &mut Reply,
) -> Result<()> {
    if !guard::limits_size(&worktree.policy) {
        return Ok(());
    }
    let (files, lines) = uncommitted(&worktree.repo)?;
    trace!("guard commit-size: uncommitted files: {files}, lines: {lines}");
    let finding = guard::commit_size(&worktree.policy, Work::Uncommitted, files, lines);
    let size = finding.is_some().then_some((files, lines));
    let reported = std::mem::replace(&mut known.reported_size, size);
    if let Some(finding) = finding
        && (reported.is_none() || (is_edit && reported != size))
    {
        reply.report(&worktree.policy, &finding);
    }
    Ok(())
}

/// How many files differ from HEAD, untracked ones included, and by how many lines.
fn uncommitted(repo: &Repo) -> Result<(usize, usize)> {
    let scratch = ScratchIndex::new(repo)?;
    scratch.add_all(["--intent-to-add"])?;
    let diff =
        scratch.git(["diff", "--numstat", "--find-renames", "--no-ext-diff", "--no-textconv"]);
    let rows = diff.args([&scratch.base()?, "--"]).line()?;
    let counts = rows.lines().flat_map(|row| row.split('\t').take(2));
    Ok((rows.lines().count(), counts.filter_map(|count| count.parse::<usize>().ok()).sum()))
}

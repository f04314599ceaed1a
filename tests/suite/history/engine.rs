//! What every command that rewrites promises.

use super::*;

#[test]
fn notes_of_every_kind_follow_and_stay_on_the_old_commits_too() {
    let repo = started();
    let old = work(&repo, "Add", &[]);
    repo.add_origin();
    for reference in ["commits", "ci/results", "origin/commits"] {
        repo.git(&["notes", "--ref", reference, "add", "-m", reference, "HEAD"]).ok();
    }
    let fetched = repo.rev("refs/notes/origin/commits");
    backfill(&repo, &["--force"]).ok();
    for (reference, revision) in [("commits", "HEAD"), ("ci/results", "HEAD"), ("commits", &old)] {
        assert_eq!(
            repo.git(&["notes", "--ref", reference, "show", revision]).ok().line(),
            reference
        );
    }
    assert_eq!(repo.rev("refs/notes/origin/commits"), fetched);
}

#[test]
fn tags_and_branches_on_old_commits_are_named_and_not_moved() {
    let repo = started();
    let old = work(&repo, "Add", &[]);
    repo.sh("git tag -a -m Release v1; git branch keep; git branch older base").ok();
    work(&repo, "More", &[]);
    let ran = backfill(&repo, &[]).ok();
    ran.says("tag v1 still points").says("branch keep still points");
    assert!(!ran.stderr.contains("older") && !ran.stderr.contains("base"), "{ran}");
    assert_eq!([repo.rev("v1^{}"), repo.rev("keep")], [old.as_str(); 2]);
}

#[test]
fn a_new_line_is_written_in_the_commits_own_encoding() {
    let repo = started();
    let latin = format!("{BY_MIRA}encoding ISO-8859-1\n");
    let old = commit_with_headers(&repo, &latin, b"Caf\xe9\n\nAssisted-by: codex/gpt-5.5\n");
    repo.aihook(&["review", "--yes", "--reviewer", "山田"]).code(2).says("ISO-8859-1");
    assert_eq!(repo.rev("HEAD"), old);
    repo.aihook(&["review", "--yes", "--reviewer", "René"]).ok();
    let stored = b"ISO-8859-1\n\nCaf\xe9\n\nAssisted-by: codex/gpt-5.5\nAi-Reviewed: true\nReviewer: Ren\xe9\n";
    assert!(raw(&repo, "HEAD").ends_with(stored));
}

#[test]
fn a_message_that_git_cannot_show_is_not_cut_short() {
    let repo = started();
    let old = commit_with_headers(&repo, BY_MIRA, b"Add\n\nbefore\0after\n");
    backfill(&repo, &[]).code(2).says(&old[..10]);
    assert_eq!(repo.rev("HEAD"), old);
}

#[test]
fn a_linked_work_tree_moves_only_its_own_branch() {
    let repo = started();
    let main = work(&repo, "On main", &[]);
    repo.git(&["worktree", "add", "-q", "-b", "thème/ä", "../linked tree", "base"]).ok();
    let linked = repo.at("linked tree");
    let old = work(&linked, "Add", &[]);
    linked.write("sub/file", "");
    linked.aihook(&["-C", "sub", "backfill", CODEX, "--base", "base", "--yes"]).ok();
    assert_eq!(
        (repo.trailers("thème/ä"), repo.rev("main")),
        (STAMP.map(String::from).into(), main)
    );
    repo.aihook(&["recover", &format!("{}@thème/ä", &old[..10]), "--yes"]).ok();
    assert_eq!(linked.rev("HEAD"), old);
}

#[test]
fn a_partial_clone_fetches_the_note_that_it_lacks() {
    let source = started();
    work(&source, "Add", &[]);
    source.sh("git notes add -m remark; git config uploadpack.allowFilter true").ok();
    source.git(&["clone", "-q", "--no-local", "--filter=blob:none", ".", "../partial"]).ok();
    let clone = source.at("partial");
    clone.git(&["fetch", "-q", "origin", "refs/notes/commits:refs/notes/commits"]).ok();
    backfill(&clone, &["--force"]).ok();
    assert_eq!(clone.trailers("HEAD"), STAMP);
    assert_eq!(clone.git(&["notes", "show"]).ok().line(), "remark");
}

#[test]
fn an_agent_cannot_get_round_the_history_guard() {
    let repo = started();
    let old = work(&repo, "Add", &[]);
    repo.policy("[guard]\nhistory = 'deny'");
    let agent = crate::support::AGENT;
    backfill(&repo, &[]).envs(agent).ok();
    repo.aihook(&["recover", &old, "--yes"]).envs(agent).code(1).says("history-rewrite");
    repo.aihook(&["recover", &old, "--yes"]).ok();
    repo.add_origin();
    backfill(&repo, &["--force"]).envs(agent).code(1).says("history-rewrite");
    assert_eq!(repo.rev("HEAD"), old);
}

#[test]
fn a_replacement_is_not_made_permanent() {
    let repo = started();
    let first = work(&repo, "First", &[]);
    work(&repo, "Second", &[]);
    repo.git(&["replace", "--graft", "HEAD", "base"]).ok();
    backfill(&repo, &[]).ok().prints("tagged 2");
    assert_eq!(repo.rev("HEAD~^{tree}"), repo.rev(&format!("{first}^{{tree}}")));
}

#[cfg(unix)]
#[test]
fn new_objects_of_a_shared_repository_are_the_groups() {
    use std::os::unix::fs::PermissionsExt;
    let repo = start(Sandbox::init(&["--shared=group"]).unwrap());
    import(&repo, 20);
    repo.sh(&format!("umask 077; aihook backfill {CODEX} --base base --yes")).ok();
    let id = repo.rev("HEAD");
    let file = repo.path(format!(".git/objects/{}/{}", &id[..2], &id[2..]));
    assert_ne!(file.metadata().unwrap().permissions().mode() & 0o040, 0);
}

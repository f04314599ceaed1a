//! `aihook fix`.

use super::*;

#[test]
fn it_repairs_a_branch_from_each_commits_own_marks() {
    let repo = started();
    repo.add_origin();
    repo.policy("[attribution]\nco_author = 'forbid'\nvendor_marks = 'remove'");
    let untouched = work(&repo, "By hand", &[]);
    work(&repo, "Vendor", &["Co-Authored-By: Claude Opus 4.7 <noreply@anthropic.com>"]);
    repo.commit("Stranded\n\nAssisted-by: codex/gpt-5.5\n\nMore words.\n");
    repo.commit("Footer\n\nGenerated with [Claude Code](https://claude.com/claude-code)\n");
    work(&repo, "Mentions Codex", &[]);
    check(&repo).code(1);

    repo.aihook(&["fix", "--yes"]).ok().prints("repaired 3");
    check(&repo).ok();
    assert_eq!(repo.rev("HEAD~4"), untouched);
    assert_eq!(repo.trailers("HEAD~3"), ["Assisted-by: claude-code/claude-opus-4.7", STAMP[1]]);
    assert_eq!(
        repo.message("HEAD~2"),
        format!("Stranded\n\nMore words.\n\n{}\n", STAMP.join("\n"))
    );
    assert_eq!(
        repo.message("HEAD~"),
        "Footer\n\nAssisted-by: claude-code/unknown\nAi-Reviewed: false\n"
    );
    assert_eq!(repo.message("HEAD"), "Mentions Codex\n");

    let after = refs(&repo);
    repo.aihook(&["fix"]).ok().prints("repaired 0");
    assert_eq!(refs(&repo), after);
}

#[test]
fn the_agent_that_runs_it_gets_no_credit() {
    let repo = started();
    let tip = work(&repo, "By hand", &[]);
    repo.aihook(&["fix", "--yes"]).envs(crate::support::AGENT).ok();
    assert_eq!(repo.rev("HEAD"), tip);
}

#[test]
fn after_ci_failed_it_keeps_merges_and_needs_force() {
    let repo = started();
    repo.add_origin();
    repo.git(&["checkout", "-q", "-b", "topic"]).ok();
    work(&repo, "Add", &[STAMP[0]]);
    repo.git(&["checkout", "-q", "main"]).ok();
    let theirs = work(&repo, "Broken on main", &[STAMP[0]]);
    repo.sh(
        "git push -q; git checkout -q topic; git merge -q -m Merge main; git push -qu origin topic",
    )
    .ok();

    repo.aihook(&["fix", "--yes"]).code(1).says("--force");
    repo.aihook(&["fix", "--yes", "--force"]).ok().says("git push --force-with-lease");
    assert_eq!(
        (repo.trailers("HEAD^1"), repo.rev("HEAD^2")),
        (STAMP.map(String::from).into(), theirs)
    );
    repo.aihook(&["check"]).ok();
}

#[test]
fn it_exits_1_while_something_is_left_that_it_must_not_invent() {
    let repo = started();
    repo.policy("[message]\nrequire_signoff = true\n[exempt]\nsubjects = ['Release*']");
    let exempt = work(&repo, "Release", &[STAMP[0]]);
    work(&repo, "Add", &[STAMP[0]]);
    repo.aihook(&["fix", "--base", "base", "--yes"]).code(1).says("signoff-missing");
    assert_eq!(
        (repo.trailers("HEAD"), repo.rev("HEAD~")),
        (STAMP.map(String::from).into(), exempt)
    );
}

#[test]
fn marks_go_under_unmarked_and_never_under_forbid() {
    let repo = started();
    let tip = work(&repo, "Add", &[STAMP[0], STAMP[1], &format!("Co-authored-by: {TOM}")]);
    repo.policy("[attribution]\nstance = 'forbid'");
    repo.aihook(&["fix", "--yes"]).code(1).says("ai-forbidden");
    assert_eq!(repo.rev("HEAD"), tip);
    repo.policy("[attribution]\nstance = 'unmarked'");
    repo.aihook(&["fix", "--yes"]).ok().prints("- Assisted-by");
    assert_eq!(repo.trailers("HEAD"), [format!("Co-authored-by: {TOM}")]);
}

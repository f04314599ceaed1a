//! The `pre-receive` hook of a server. `.ci/gitea` tries it in a real one.

mod install;

use crate::support::{Ran, Run, Sandbox};

const FORBID: &str = "[attribution]\nstance = 'forbid'\n";
const AI_WORK: &str = "Fix the cart\n\nAssisted-by: codex/gpt-5.5\nAi-Reviewed: false\n";
const POLICY: &str = ".aiattrib.toml";

/// A clone without hooks, and its server, which has the hook and this policy on `main`.
fn served(policy: &str) -> (Sandbox, Sandbox) {
    let repo = Sandbox::new();
    repo.commit("Old work\n\nGenerated with Crush\n");
    repo.commit_file(POLICY, policy, "Set the policy\n");
    let server = repo.add_origin();
    server.aihook(&["install", "--server"]).ok();
    (repo, server)
}

fn push(repo: &Sandbox, refspecs: &str) -> Run {
    repo.git(&["push", "-q", "origin"]).args(refspecs.split(' '))
}

#[track_caller]
fn refused(repo: &Sandbox, refspecs: &str, why: &str) -> Ran {
    let ran = push(repo, refspecs).code(1);
    ran.says(why).says("pre-receive hook declined");
    ran
}

#[test]
fn only_new_commits_are_judged_and_the_printed_command_fixes_them() {
    let (repo, server) = served("");
    repo.commit("Tidy\n");
    push(&repo, "main main:topic").ok().silent();
    repo.commit_file("a", "1", "Add\n\nAssisted-by: codex/gpt-5.5\n");
    repo.commit_file("b", "1", "More\n");
    refused(&repo, "main:new", "review-missing");
    let said = refused(&repo, "main", "refuses the push to main").stderr;
    assert!(!said.contains("Old work") && !said.contains("force"), "{said}");
    assert_eq!(server.rev("main"), repo.rev("main~2"));
    repo.sh(said.split_once("run: ").unwrap().1.lines().next().unwrap()).ok();
    push(&repo, "main").ok();
}

#[test]
fn tags_notes_deletions_and_the_first_push_pass() {
    let (repo, _server) = served(FORBID);
    push(&repo, "main:topic").ok();
    repo.commit(AI_WORK);
    repo.sh("git tag -a v1 -m v1; git notes add -m 'Generated with Crush'").ok();
    push(&repo, "v1 refs/notes/commits :topic").ok().silent();

    repo.git(&["init", "-q", "--bare", "../empty.git"]).ok();
    repo.at("empty.git").aihook(&["install", "--server"]).ok();
    repo.git(&["push", "-q", "../empty.git", "main", "main:other"]).ok().silent();
}

#[test]
fn a_head_that_names_no_branch_does_not_open_the_server() {
    let (repo, server) = served(FORBID);
    server.git(&["symbolic-ref", "HEAD", "refs/heads/master"]).ok();
    repo.commit(AI_WORK);
    for branch in ["main", "master", "topic"] {
        refused(&repo, &format!("main:{branch}"), "ai-forbidden");
    }
}

#[test]
fn doctor_points_head_at_the_branch_that_the_hook_takes_for_the_default() {
    let (_repo, server) = served(FORBID);
    server.git(&["branch", "-m", "main", "trunk"]).ok();
    server.git(&["branch", "feature", "trunk"]).ok();
    server.git(&["symbolic-ref", "HEAD", "refs/heads/master"]).ok();
    server.aihook(&["doctor"]).ok().prints("git symbolic-ref HEAD refs/heads/trunk");
}

#[test]
fn a_branch_that_takes_the_default_ones_place_does_not_free_that_from_approvals() {
    let (repo, server) = served("[review]\nrequire = 'approved'\n");
    server.git(&["symbolic-ref", "HEAD", "refs/heads/master"]).ok();
    server.aihook(&["doctor"]).ok().prints("git symbolic-ref HEAD refs/heads/main");
    repo.commit(AI_WORK);
    refused(&repo, "main:master", "review-");
    push(&repo, "main~:refs/heads/master main:topic").ok();
    refused(&repo, "main", "review-");
}

#[test]
fn a_second_main_line_can_follow_the_default_branch_past_commits_from_before_the_policy() {
    let (repo, _server) = served("");
    push(&repo, "main:master").ok();
    repo.commit(AI_WORK);
    repo.commit_file(POLICY, FORBID, "Forbid\n");
    push(&repo, "main").ok();
    push(&repo, "main:master").ok();
}

#[test]
fn a_push_cannot_loosen_its_own_policy() {
    let (repo, _server) = served(FORBID);
    for loosen in ["echo >.aiattrib.toml", "rm .aiattrib.toml"] {
        repo.sh(&format!("git reset -q --hard origin/main; {loosen}; git commit -qam Loosen")).ok();
        repo.commit(AI_WORK);
        refused(&repo, "main", "ai-forbidden");
        refused(&repo, "main:topic", "ai-forbidden");
    }
    push(&repo, "main~:main").ok();
    push(&repo, "main").ok();
}

#[test]
fn a_tag_or_a_looser_branch_does_not_let_a_commit_into_another() {
    let (repo, _server) = served(&format!("{FORBID}[exempt]\nbefore = 'v1'\n"));
    repo.commit(AI_WORK);
    push(&repo, "main:refs/tags/v1").ok();
    refused(&repo, "main", "ai-forbidden");
    refused(&repo, "main:topic", "ai-forbidden");

    repo.git(&["reset", "-q", "--hard", "origin/main"]).ok();
    repo.commit_file(POLICY, "", "Loosen\n");
    push(&repo, "main:topic").ok();
    repo.commit(AI_WORK);
    push(&repo, "main:topic").ok();
    // A new branch may start from any other.
    push(&repo, "main:copy").ok();
    refused(&repo, "main", "ai-forbidden");
}

#[test]
fn only_a_branch_with_a_policy_of_its_own_judges_the_default_branchs_commits() {
    let (repo, _server) = served(FORBID);
    repo.sh("git branch topic; git switch -qc release").ok();
    repo.commit_file(POLICY, format!("{FORBID}[message]\nsubject_max = 90\n"), "Keep AI out\n");
    repo.git(&["switch", "-qc", "comment", "main"]).ok();
    repo.commit_file(POLICY, format!("help = 'Ask Tom'\n{FORBID}# Always.\n"), "Explain\n");
    repo.git(&["switch", "-q", "main"]).ok();
    repo.commit_file(POLICY, "", "Allow AI\n");
    push(&repo, "main topic release comment").ok();
    repo.commit(AI_WORK);
    push(&repo, "main").ok();
    push(&repo, "main:topic").ok();
    repo.sh("for it in comment release; do git switch -q $it; git merge -q --no-edit -s ours main; done").ok();
    push(&repo, "comment").ok();
    refused(&repo, "release", "ai-forbidden");
}

#[test]
fn a_branch_that_tightens_the_policy_can_be_rebased_and_never_rewrites_the_default_branch() {
    let (repo, _server) = served("[review]\nrequire = 'off'\n");
    repo.git(&["switch", "-qc", "topic"]).ok();
    repo.commit_file(POLICY, "", "Ask for reviews\n");
    repo.git(&["switch", "-q", "main"]).ok();
    repo.commit_file("a", "1", "Add\n\nAssisted-by: codex/gpt-5.5\n");
    push(&repo, "main topic").ok();
    repo.sh("git switch -q topic; git merge -q --no-edit main").ok();
    let said = refused(&repo, "topic", "rebase onto the default branch").stderr;
    assert!(!said.contains("run:") && !said.contains("aihook fix"), "{said}");
    repo.git(&["rebase", "-q", "main"]).ok();
    repo.commit_file("b", "1", "More\n\nAssisted-by: codex/gpt-5.5\n");
    refused(&repo, "+topic", "run:");
    push(&repo, "+topic~:topic").ok();
}

#[test]
fn notes_count_in_the_push_that_brings_them() {
    let (repo, _server) = served(FORBID);
    repo.commit("Tidy\n");
    repo.git(&["notes", "--ref", "aihook", "add", "-m", "Assisted-by: codex/gpt-5.5"]).ok();
    refused(&repo, "main refs/notes/aihook", "ai-forbidden");

    let (repo, _server) = served("[review]\nrequire = 'approved'\n");
    repo.commit_file("a", "1", AI_WORK);
    repo.aihook(&["review", "HEAD", "--notes", "--yes", "--reviewer", "Tom <tom@example.org>"])
        .ok();
    push(&repo, "main refs/notes/aihook").ok();
}

#[test]
fn of_several_new_branches_only_those_at_fault_are_named() {
    let (repo, _server) = served(FORBID);
    repo.sh("git branch a; git branch c; git switch -qc b").ok();
    repo.commit(AI_WORK);
    repo.commit("Tidy\n");
    refused(&repo, "a b c", "refuses the push to b ");
    repo.git(&["switch", "-q", "c"]).ok();
    repo.commit_file(POLICY, "broken", "Break\n");
    let ran = push(&repo, "a c c:d").ok();
    ran.says("later pushes to c will").says("later pushes to d will");
    assert!(!ran.stderr.contains("pushes to a"), "{ran}");
}

#[test]
fn an_approval_is_due_on_the_default_branch() {
    let (repo, _server) = served("[review]\nrequire = 'approved'\n[lines]\nsync = true\n");
    repo.commit_file("a", "1", AI_WORK);
    push(&repo, "main:topic main:refs/for/main").ok();
    refused(&repo, "main", "review-required");
    repo.aihook(&["review", "HEAD", "--notes", "--yes", "--reviewer", "Tom <tom@example.org>"])
        .ok();
    push(&repo, "refs/notes/aihook").ok();
    push(&repo, "main").ok();
}

#[test]
fn rules_that_read_the_change_see_the_pushed_objects() {
    let (repo, _server) = served("[[paths]]\nglob = 'crypto/**'\nstance = 'forbid'\n");
    repo.commit_file("cart.py", "1", AI_WORK);
    push(&repo, "main").ok();
    repo.commit_file("crypto/key.py", "1", AI_WORK);
    refused(&repo, "main", "crypto/key.py");
    refused(&repo, "main:refs/for/main/topic", "crypto/key.py");
}

#[test]
fn a_broken_policy_refuses_all_but_its_fix() {
    let (repo, server) = served(FORBID);
    repo.git(&["branch", "stale"]).ok();
    repo.commit_file(POLICY, "[attribution]\nstanse = 'forbid'\n", "Break\n");
    push(&repo, "main").ok().says("warning").says(".aiattrib.toml:2");
    server.aihook(&["doctor"]).code(1).prints(".aiattrib.toml:2");
    repo.commit("Tidy\n");
    for refspec in ["main", "main:topic", "stale"] {
        refused(&repo, refspec, "main:.aiattrib.toml:2").says("did you mean `stance`");
    }
    push(&repo, "main:refs/tags/v1").ok();

    // The last policy that loads judges the fix.
    repo.commit_file(POLICY, "", "Fix the policy\n");
    repo.commit(AI_WORK);
    refused(&repo, "main", "ai-forbidden");
    push(&repo, "main~:refs/heads/fix").ok();
    push(&repo, "main~:main").ok();
}

#[test]
fn the_administrators_policy_comes_first() {
    let (repo, server) = served("");
    server.write("aiattrib.toml", FORBID);
    repo.commit(AI_WORK);
    refused(&repo, "main", "ai-forbidden");
    server.aihook(&["doctor"]).ok().prints("aiattrib.toml loads");
}

#[test]
fn input_that_is_not_gits_is_an_error() {
    let (_repo, server) = served("");
    server.hook(&["pre-receive"]).stdin("main topic\n").code(2).says("not in git's format");
}

/// The manual's script for Gerrit, with the arguments that its hooks plugin documents.
#[test]
fn the_script_for_gerrit_judges_an_upload() {
    let (repo, server) = served(FORBID);
    let manual = include_str!("../../../docs/servers.md").replace('\r', "");
    let script = manual.split_once("# hooks/commit-received\n").unwrap().1;
    let script = script.split("```").next().unwrap().replace("/usr/local/bin/", "");
    let script = repo.at("").script("commit-received", &script);
    for (message, code) in [("Tidy\n", 0), (AI_WORK, 1)] {
        let (old, new) = (repo.rev("HEAD"), repo.commit(message));
        push(&repo, "+main:refs/changes/upload").ok();
        let args = ["--project", "cart", "--refname", "refs/heads/main", "--uploader", "Mira"];
        let more = ["--oldrev", &old, "--newrev", &new, "--cmdref", "refs/for/main"];
        server.command(&script).args(args).args(more).env("GIT_DIR", &server.dir).code(code);
    }
}

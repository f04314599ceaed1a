//! `aihook recover`.

use serde_json::Value;

use super::*;

fn states(repo: &Sandbox) -> Vec<Value> {
    let listed = repo.aihook(&["recover", "--format", "json"]).ok().json();
    listed["states"].as_array().unwrap().clone()
}

fn restore(repo: &Sandbox, id: &str) -> Run {
    repo.aihook(&["recover", id, "--yes"])
}

fn status(repo: &Sandbox) -> String {
    repo.git(&["status", "--porcelain"]).ok().stdout
}

#[test]
fn it_lists_each_kind_newest_first_with_what_it_brings_back() {
    let repo = started();
    repo.aihook(&["recover"]).ok().prints("nothing to recover");
    work(&repo, "Add", &[]);
    let before_reset = work(&repo, "Thrown away", &[]);
    repo.git(&["reset", "-q", "--hard", "HEAD~"]).ok();
    repo.git(&["rebase", "-q", "--force-rebase", "base"]).ok();
    repo.write("notes.txt", "half done\n");
    repo.git(&["stash", "push", "-q", "-u", "-m", "an idea"]).ok();
    backfill(&repo, &[]).ok();

    let listed = states(&repo);
    let field =
        |name: &str| listed.iter().map(|state| state[name].as_str().unwrap()).collect::<Vec<_>>();
    assert_eq!(field("kind"), ["backup", "stash", "reflog", "reflog"]);
    assert_eq!(
        field("description"),
        [
            "main before aihook backfill",
            "stash: On main: an idea",
            "main before git rebase",
            "main before git reset HEAD~"
        ]
    );
    let ran = repo.aihook(&["recover"]).ok();
    ran.prints(&format!("{}  main before git reset HEAD~", &before_reset[..10]));
    ran.prints("brings back 2 commits: Thrown away; Add").prints("changes to 1 file: notes.txt");
}

#[test]
fn undoing_a_rewrite_leaves_uncommitted_work_alone_and_can_be_undone() {
    let repo = started();
    let old = work(&repo, "Add", &[]);
    repo.stage("staged.txt", "staged\n");
    repo.write("Add", "edited\n");
    let (dirty, said) = (status(&repo), backfill(&repo, &[]).ok().line());
    let new = repo.rev("HEAD");
    repo.aihook(&["recover", &old]).code(1).says("--yes");
    repo.aihook(&["recover", &old[..5], "--dry-run"]).ok();
    assert_eq!(repo.rev("HEAD"), new);

    let undo = |said: &str| repo.sh(said.rsplit("to undo: ").next().unwrap()).ok().line();
    let said = undo(&said);
    assert_eq!((repo.rev("HEAD"), status(&repo)), (old, dirty.clone()));
    undo(&said);
    assert_eq!((repo.rev("HEAD"), status(&repo)), (new, dirty));
}

#[test]
fn undoing_a_reset_brings_the_files_back_around_other_work() {
    for mode in ["--hard", "--mixed", "--soft"] {
        let repo = started();
        let old = work(&repo, "Add", &[]);
        repo.git(&["reset", "-q", mode, "base"]).ok();
        repo.write("base.txt", "edited since\n");
        restore(&repo, &old).ok();
        assert_eq!((repo.rev("HEAD"), status(&repo).as_str()), (old, " M base.txt\n"), "{mode}");
        assert_eq!(repo.read("Add"), "the work of Add\n");
    }
}

#[test]
fn work_that_is_in_the_way_is_saved_first() {
    let repo = started();
    let old = repo.commit_file("base.txt", "committed\n", "Edit\n");
    repo.git(&["reset", "-q", "--hard", "base"]).ok();
    repo.stage("base.txt", "precious\n");
    let ran = restore(&repo, &old).args(["--format", "json"]).ok();
    ran.says("in the way");
    assert_eq!(repo.read("base.txt"), "committed\n");
    restore(&repo, ran.json()["undo"].as_str().unwrap()).ok();
    assert_eq!((repo.rev("HEAD"), status(&repo).as_str()), (repo.rev("base"), "M  base.txt\n"));
    assert_eq!(repo.read("base.txt"), "precious\n");
}

#[test]
fn an_empty_or_a_bare_repository_is_no_trouble() {
    Sandbox::new().aihook(&["recover"]).ok().prints("nothing to recover");
    let repo = started();
    let old = work(&repo, "Add", &[]);
    repo.git(&["clone", "-q", "--bare", ".", "../bare.git"]).ok();
    let bare = repo.at("bare.git");
    backfill(&bare, &[]).ok();
    assert_eq!(bare.trailers("HEAD"), STAMP);
    restore(&bare, &old).ok();
    assert_eq!(bare.rev("HEAD"), old);
}

#[test]
fn a_stash_is_applied_and_kept() {
    let repo = started();
    repo.stage("base.txt", "staged\n");
    repo.write("new.txt", "untracked\n");
    let dirty = status(&repo);
    repo.git(&["stash", "-q", "-u"]).ok();
    restore(&repo, "stash@{0}").ok();
    assert_eq!(status(&repo), dirty);
    repo.sh("git reset -q --hard; git clean -qf").ok();
    repo.commit_file("base.txt", "other\n", "Clash\n");
    restore(&repo, &repo.rev("stash")).code(1).says("conflicts").says("aihook recover");
}

#[test]
fn a_deleted_branch_comes_back_and_a_busy_one_is_left_alone() {
    let repo = started();
    repo.git(&["checkout", "-q", "-b", "topic"]).ok();
    let old = work(&repo, "Add", &[]);
    backfill(&repo, &[]).ok();
    repo.sh("git checkout -q main; git branch -q -D topic").ok();
    restore(&repo, &old).ok();
    assert_eq!((repo.rev("topic"), repo.rev("HEAD")), (old.clone(), repo.rev("base")));

    repo.sh("git branch -f topic base; git worktree add -q ../linked topic").ok();
    restore(&repo, &old).code(1).says("checked out in");
    let linked = repo.at("linked");
    linked.commit("More");
    for (start, end) in [
        ("git rebase -x false HEAD~", "git rebase --abort"),
        ("git bisect start && git checkout --detach", "git bisect reset"),
    ] {
        linked.sh(start).run();
        restore(&repo, &old).code(1).says("in the middle of git");
        linked.sh(end).ok();
    }
    restore(&repo, "0000").code(2).says("aihook recover");
}

#[test]
fn backups_of_this_release_are_read_and_old_ones_expire() {
    let repo = started();
    let tip = work(&repo, "Add", &[]);
    let name = include_str!("../../fixtures/formats/backup-1.txt").trim();
    let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_millis();
    let aged = |days: u128| name.replace("1798156800000", &(now - days * 86_400_000).to_string());
    for (days, commit) in [(89, "base"), (91, &tip)] {
        repo.git(&["update-ref", &aged(days), commit]).ok();
    }
    repo.policy("not a policy");
    repo.aihook(&["recover"]).ok().prints("topic/reader before aihook backfill (89 days ago)");
    assert_eq!(
        repo.git(&["for-each-ref", "--format=%(refname)", "refs/aihook"]).ok().line(),
        aged(89)
    );
}

#[test]
fn an_ignored_file_that_is_in_the_way_comes_back_with_the_undo() {
    for (tracked, ignored) in [("env", "env"), ("env/a", "env"), ("env", "env/a")] {
        let repo = started();
        let old = repo.commit_file(tracked, "old\n", "Add\n");
        repo.sh("git rm -qr env; echo env >.gitignore; git add .; git commit -q --amend -m Ignore")
            .ok();
        repo.write(ignored, "precious\n");
        let ran = restore(&repo, &old).args(["--format", "json"]).ok();
        ran.says("were in the way");
        assert_eq!(repo.read(tracked), "old\n");
        restore(&repo, ran.json()["undo"].as_str().unwrap()).ok();
        assert_eq!((repo.read(ignored), status(&repo)), ("precious\n".into(), String::new()));
    }
}

#[test]
fn a_stash_saves_no_ignored_file_that_it_leaves_alone() {
    let repo = started();
    repo.commit_file("env", "old\n", "Add\n");
    repo.sh("echo more >>base.txt; git stash -q; git rm -q env; echo env >.gitignore").ok();
    repo.sh("git add .; git commit -qm Ignore; echo secret >env").ok();
    let undo = restore(&repo, &repo.rev("stash")).args(["--format", "json"]).ok().json();
    repo.git(&["cat-file", "-e", &format!("{}:env", undo["undo"].as_str().unwrap())]).code(128);
}

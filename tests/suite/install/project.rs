//! `core.hooksPath`: directories that the project tracks, and ones that repositories share.

use super::*;

fn with_hooks_path(path: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.git(&["config", "core.hooksPath", path]).ok();
    sandbox
}

#[test]
fn tracked_scripts_get_one_line_and_keep_their_verdict() {
    let sandbox = with_hooks_path(".githooks");
    sandbox.commit("First");
    sandbox.add_origin();
    sandbox.script(
        ".githooks/commit-msg",
        &format!("# ours\n{}\n! grep -q forbidden \"$1\"", logs("mine")),
    );
    sandbox.script(".githooks/pre-push", "exec cut -d' ' -f1 >>\"$HOME/log\"");
    round_trip(&sandbox, &[], || {
        assert_eq!(sandbox.read(".githooks/commit-msg").lines().count(), 5);
        assert_stamps(&sandbox);
        sandbox.git(&["push"]).env("PATH", short_path()).ok();
        assert_eq!(take_log(&sandbox), "mine\nrefs/heads/main\n");
        sandbox.try_commit("forbidden").code(1);
        sandbox.try_commit(BAD_MESSAGE).code(1).says("review-invalid");
        sandbox.commit(BAD_MESSAGE);
        sandbox.git(&["push"]).code(1).says("review-invalid");
    });
}

#[test]
fn scripts_come_back_however_they_were_saved() {
    let saved: [&[u8]; 7] = [
        b"#!/bin/sh",
        b"#!/bin/sh\n",
        b"",
        b"true\r\n",
        b"\xEF\xBB\xBF#!/bin/sh\ntrue",
        b"#!/usr/bin/env bash\nset -eu\n# caf\xE9\n",
        b"#!/bin/sh\n# once ran aihook-hook\n",
    ];
    for content in saved {
        let sandbox = with_hooks_path(".githooks");
        sandbox.write(".githooks/commit-msg", content);
        sandbox.sh("chmod +x .githooks/commit-msg").ok();
        round_trip(&sandbox, &[], || drop(sandbox.aihook(&["doctor"]).ok()));
    }
}

#[test]
fn a_colleague_without_aihook_notices_nothing() {
    let sandbox = with_hooks_path(".githooks");
    sandbox.write(
        ".githooks/commit-msg",
        "#!/usr/bin/perl\nopen(LOG, \">>$ENV{HOME}/log\"); print LOG \"perl\\n\";\n",
    );
    sandbox.sh("chmod +x .githooks/commit-msg").ok();
    round_trip(&sandbox, &[], || {
        assert_stamps(&sandbox);
        let other = colleague(&sandbox);
        other.git(&["config", "core.hooksPath", ".githooks"]).ok();
        other.try_commit(BAD_MESSAGE).envs(AGENT).env("PATH", short_path()).ok().silent();
        other.git(&["push", "-q", "origin", "HEAD:other"]).env("PATH", short_path()).ok().silent();
        assert_eq!(take_log(&sandbox), "perl\nperl\n");
        other.try_commit(BAD_MESSAGE).code(1);
    });
}

#[test]
fn uninstall_leaves_what_came_with_the_project() {
    let sandbox = with_hooks_path(".githooks");
    sandbox.aihook(&["install"]).ok();
    let other = colleague(&sandbox);
    other.git(&["config", "core.hooksPath", ".githooks"]).ok();
    other.aihook(&["install"]).ok();
    other.aihook(&["uninstall"]).ok().says("aihook uninstall --all");
    other.git(&["status", "--porcelain"]).ok().silent();
    other.aihook(&["uninstall", "--all"]).ok();
    assert!(!other.path(".githooks").exists());
}

#[test]
fn uninstall_finds_a_directory_that_git_no_longer_uses() {
    let sandbox = with_hooks_path(".githooks");
    sandbox.aihook(&["install"]).ok();
    sandbox.git(&["config", "--unset", "core.hooksPath"]).ok();
    sandbox.aihook(&["uninstall"]).ok();
    assert!(!sandbox.path(".githooks").exists());
}

#[test]
fn later_edits_survive_uninstall() {
    let sandbox = with_hooks_path(".githooks");
    sandbox.aihook(&["install"]).ok();
    sandbox.sh("echo 'make lint' >>.githooks/pre-push").ok();
    sandbox.aihook(&["uninstall"]).ok();
    assert_eq!(sandbox.read(".githooks/pre-push"), "#!/bin/sh\nmake lint\n");
}

#[test]
fn a_hooks_directory_that_links_into_the_project_counts_as_tracked() {
    let sandbox = Sandbox::init(&["--template="]).unwrap();
    sandbox.script("tools/hooks/pre-commit", "true");
    link(&sandbox, ".git/hooks", "../tools/hooks");
    round_trip(&sandbox, &[], || {
        assert_stamps(&sandbox);
        colleague(&sandbox);
    });
}

#[test]
fn a_shared_directory_needs_force() {
    let sandbox = Sandbox::new();
    let shared = sandbox.script("../home/hooks/commit-msg", &logs("company"));
    sandbox.git(&["config", "--global", "core.hooksPath", "~/hooks"]).ok();
    let before = (tree(&sandbox), sandbox.read(&shared));
    sandbox.aihook(&["install"]).code(1).says("global git config").says("--force");
    assert_eq!((tree(&sandbox), sandbox.read(&shared)), before);
    round_trip(&sandbox, &["--force"], || {
        assert_stamps(&sandbox);
        assert_eq!(take_log(&sandbox), "company\n");
        sandbox.git(&["init", "-q", "../other"]).ok();
        sandbox.at("other").aihook(&["uninstall"]).ok().says("other repositories may use");
    });
    assert_eq!(sandbox.read(&shared), before.1);
}

#[test]
fn hooks_that_are_switched_off_stay_off() {
    for value in ["/dev/null", ""] {
        let sandbox = with_hooks_path(value);
        let before = tree(&sandbox);
        sandbox.aihook(&["install", "--force"]).code(1).says("--local --unset core.hooksPath");
        assert_same(&tree(&sandbox), &before);
    }
    let by_an_agent = [
        ("GIT_CONFIG_COUNT", "1"),
        ("GIT_CONFIG_KEY_0", "core.hooksPath"),
        ("GIT_CONFIG_VALUE_0", ""),
    ];
    Sandbox::new().aihook(&["install"]).envs(by_an_agent).code(1).says("the environment sets");
}

#[test]
fn a_checked_out_link_to_a_device_is_not_read() {
    let sandbox = Sandbox::new();
    for file in [".claude/settings.json", "lefthook.yml", "package.json"] {
        link(&sandbox, file, "/dev/zero");
    }
    round_trip(&sandbox, &[], || drop(sandbox.aihook(&["doctor"]).ok()));
}

#[test]
fn a_checked_out_link_does_not_lead_an_edit_out_of_the_project() {
    for target in ["../../home/.gitconfig", "../.git/config", "../../home/absent"] {
        let sandbox = Sandbox::new();
        link(&sandbox, ".husky/commit-msg", target);
        let before = (tree(&sandbox), tree(&sandbox.at("home")));
        sandbox.aihook(&["install"]).code(2).says("leads out of the project");
        assert_eq!((tree(&sandbox), tree(&sandbox.at("home"))), before);
    }
}

//! What shell commands write.

use std::thread::sleep;
use std::time::Duration;

use super::edits::{after, ai_lines};
use super::*;

const COUNTING: &str = "[attribution]\nline_counts = true\n";
const LEDGER: &str = ".git/aihook/ledger.jsonl";

/// The agent runs `command` while a person runs `meanwhile`, and says that it took so long. Its
/// real time would depend on the machine.
#[track_caller]
fn runs(repo: &Sandbox, command: &str, meanwhile: &str, milliseconds: u64) {
    let input = json!({ "command": command });
    hook_event(repo, OPUS, "PreToolUse", "Bash", &input);
    repo.sh(command).ok();
    repo.sh(meanwhile).ok();
    after(repo, "Bash", &input, json!({"duration_ms": milliseconds}));
}

fn with_code() -> Sandbox {
    let repo = project(COUNTING);
    repo.commit_file("a.py", numbered("old", 3), "Add");
    repo
}

#[test]
fn what_a_long_command_spells_out_or_names_is_the_agents_and_the_rest_is_unsure() {
    let patch =
        "--- a/a.py\n+++ b/a.py\n@@ -3 +3,2 @@\n old_2 = load_old(2)\n+total = sum(prices)\n";
    let repo = with_code();
    repo.write(".git/change.patch", patch);
    for (command, expected) in [
        ("sed -i.bak 's/load_old(1)/fetch(1)/' *.py && rm a.py.bak", "1/2"),
        ("git apply .git/change.patch", "1/2"),
        ("mkdir new && cd new && cat > b.py <<'EOF'\nprice = net(order)\nreturn None\nEOF", "2/3"),
        ("printf 'tax = rate(%s)\\n' 1 2 | tee -a a.py", "2/3"),
        ("seq -f 'row_%g = read_row()' 3 > new/c.py", "3/4"),
        ("cp new/b.py copy.py", "2/3"),
    ] {
        runs(&repo, command, "echo \"mine_$$ = typed()\" >> base.txt", 60_000);
        assert!(repo.read(LEDGER).contains("\"unsure\""), "{command}");
        assert_eq!(ai_lines(&repo), expected, "{command}");
    }
    runs(&repo, "rm copy.py", "true", 60_000);
    assert_eq!(person_commits(&repo), [OPUS]);
}

#[test]
fn a_script_is_the_agents_only_if_it_is_quick() {
    for (milliseconds, expected) in [(1_999, "1/2"), (2_000, "")] {
        let repo = with_code();
        repo.write(".git/generate.sh", "echo 'made = generate()' >> a.py");
        repo.write("a.py", numbered("old", 3) + "mine = typed()\n");
        runs(&repo, "sh .git/generate.sh", "true", milliseconds);
        assert_eq!(ai_lines(&repo), expected);
    }
}

#[test]
fn the_wait_for_permission_is_not_the_commands_time() {
    let repo = with_code();
    repo.write(".git/generate.sh", "echo 'made = generate()' > made.py");
    let input = json!({"command": "sh .git/generate.sh; sed -i s/load_old/fetch/ a.py"});
    hook_event(&repo, OPUS, "PreToolUse", "Bash", &input);
    repo.sh("echo 'mine = typed()' | tee -a a.py > mine.py").ok();
    sleep(Duration::from_millis(3_700));
    repo.sh(input["command"].as_str().unwrap()).ok();
    after(&repo, "Bash", &input, json!({"duration_ms": 1_900}));
    assert_eq!(ai_lines(&repo), "4/6");
}

#[test]
fn what_git_puts_there_or_a_command_only_moves_stays_whose_it_was() {
    let repo = with_code();
    repo.sh("git switch -qc other && echo 'theirs = typed()' >> a.py && git commit -qam Other")
        .ok();
    repo.sh("git switch -q main").ok();
    repo.write(".git/merge.sh", "git merge -q --no-ff --no-commit other");
    repo.write(".git/pop.sh", "git stash pop -q");
    for (prepare, command) in [
        ("true", "git checkout other -- a.py && nproc"),
        ("true", "git show other:a.py > a.py"),
        ("true", "git cherry-pick -n other && nproc"),
        ("true", "git show $(git rev-parse other):a.py > a.py"),
        ("true", "sh .git/merge.sh"),
        ("printf 'a\\0' > a.png && sleep 0.1", "chmod +x a.png && mv a.png b.png"),
        ("echo 'mine = typed()' > ../outside.py && sleep 0.1", "mv ../outside.py ."),
        ("true", "git merge -q other && nproc"),
        ("echo 'mine = typed()' | tee new.py >> a.py && git stash -qu", "sh .git/pop.sh"),
        ("echo 'mine = typed()' > new.py", "mv new.py moved.py && sed -i 's/^/  /' a.py"),
        (
            "echo new.py > .gitignore && echo 'mine = typed()' > new.py && sleep 0.1",
            ": > .gitignore",
        ),
    ] {
        repo.sh("git reset -q --hard other~ && git clean -qfdx").ok();
        repo.sh(prepare).ok();
        runs(&repo, command, "true", 1_900);
        repo.sh("test ! -e .gitignore || rm .gitignore").ok();
        assert_eq!(person_commits(&repo), NOBODY, "{command}");
    }
    runs(&repo, "git checkout other -- a.py && echo 'added = later()' >> a.py", "true", 1_900);
    assert_eq!(ai_lines(&repo), "1/2");
}

#[test]
fn a_failed_command_counts() {
    let repo = with_code();
    let input = json!({"command": "echo 'total = sum(prices)' >> a.py && false"});
    hook_event(&repo, OPUS, "PreToolUse", "Bash", &input);
    repo.sh(input["command"].as_str().unwrap()).code(1);
    after(
        &repo,
        "Bash",
        &input,
        json!({"hook_event_name": "PostToolUseFailure", "error": "Exit code 1"}),
    );
    assert_eq!(ai_lines(&repo), "1/1");
    repo.aihook(&["install", "--agent", "claude-code"]).ok();
    let mut settings: Value = serde_json::from_str(&repo.read(".claude/settings.json")).unwrap();
    // The settings that the last release wrote lack the event, and still work.
    settings["hooks"].as_object_mut().unwrap().remove("PostToolUseFailure").unwrap();
    repo.write(".claude/settings.json", settings.to_string());
    repo.aihook(&["doctor"]).ok().prints("lacks some of aihook's entries");
}

#[test]
fn a_command_that_writes_and_commits_is_recorded_once_and_in_time() {
    let repo = with_code();
    repo.write("mine.py", "mine = typed()\n");
    let command = "echo 'total = sum(prices)' > b.py && git add -A && git commit -qm Add \
                   && echo 'tax = rate(total)' > c.py";
    assert_eq!(agent_runs(&repo, OPUS, command).code, 0);
    assert_eq!(values(&repo, "HEAD", "Ai-Lines"), ["1/2"]);
    repo.write("b.py", "total = sum(prices)\n".repeat(2));
    assert_eq!(ai_lines(&repo), "1/2");
}

#[test]
fn a_commit_that_no_git_hook_saw_is_not_older_than_its_entries() {
    let repo = with_code();
    repo.write("../commit", "git -c core.hooksPath= commit -qam Add");
    let command = "echo 'total = sum(prices)' >> a.py && sh ../commit && sleep 0.1";
    runs(&repo, command, "true", 60_000);
    let entry: Value = serde_json::from_str(&repo.read(LEDGER)).unwrap();
    let made = aihook_git::Repo::containing(&repo.dir)
        .unwrap()
        .loose_write_time(&repo.rev("HEAD").parse().unwrap());
    assert!(entry["time"].as_u64() <= made);
    assert_eq!(entry["source"], "shell");
}

#[test]
fn gemini_may_report_its_command_as_it_was_asked_for_or_as_it_was_stamped() {
    for is_reported_as_run in [false, true] {
        let repo = with_code();
        repo.write("mine.py", "mine = typed()\n");
        let send = |event: &str, command: &str| {
            let input = json!({ "command": command });
            let payload = json!({"session_id": "s", "cwd": repo.dir, "hook_event_name": event, "tool_name": "run_shell_command", "tool_input": input});
            repo.hook(&["agent", "gemini-cli"]).stdin(payload.to_string()).ok()
        };
        let asked = "echo 'total = sum(prices)' > b.py && git add -A && git commit -qm Add";
        let reply = send("BeforeTool", asked).json();
        let stamped = reply["hookSpecificOutput"]["tool_input"]["command"].as_str().unwrap();
        let no_hooks = [
            ("GIT_CONFIG_COUNT", "1"),
            ("GIT_CONFIG_KEY_0", "core.hooksPath"),
            ("GIT_CONFIG_VALUE_0", ""),
        ];
        repo.sh(stamped).envs(no_hooks).ok();
        send("AfterTool", if is_reported_as_run { stamped } else { asked });
        assert_eq!([authors(&repo, "b.py"), authors(&repo, "mine.py")], ["?", "."]);
    }
}

#[test]
fn a_command_that_was_never_allowed_earns_nothing() {
    let repo = with_code();
    hook_event(
        &repo,
        OPUS,
        "PreToolUse",
        "Bash",
        &json!({"command": "make > a.py && git commit -am Make"}),
    );
    repo.write("a.py", numbered("mine", 3));
    assert_eq!(agent_runs(&repo, OPUS, "git commit -qam Change").code, 0);
    assert!(!repo.path(LEDGER).exists());
    assert_ne!(values(&repo, "HEAD", "Ai-Lines"), ["3/3"]);
}

#[test]
fn another_agents_edit_during_a_command_is_that_agents() {
    let repo = with_code();
    let input = json!({"command": "make"});
    hook_event(&repo, OPUS, "PreToolUse", "Bash", &input);
    agent_writes(&repo, SONNET, "b.py", &numbered("sonnet", 3));
    after(&repo, "Bash", &input, json!({"duration_ms": 1_900}));
    assert_eq!(person_commits(&repo), [SONNET]);
}

#[test]
fn only_a_command_that_can_write_starts_git_and_no_code_is_stored() {
    let repo = with_code();
    repo.write("mine.py", "secret_word = typed()\n");
    let log = repo.write(repo.root.join("trace.log"), "");
    for (command, processes) in [
        ("cat a.py | grep old 2>/dev/null && sed -n 1p a.py && git add -A && git status", 0),
        ("echo secret_word > /dev/null; sed -i s/secret_word/x/ a.py; make", 2),
    ] {
        for event in ["PreToolUse", "PostToolUse"] {
            let payload = json!({"cwd": repo.dir, "hook_event_name": event, "tool_name": "Bash", "tool_input": {"command": command}});
            repo.hook(&["agent", "claude-code"])
                .env("AIHOOK_TRACE", &log)
                .stdin(payload.to_string())
                .ok();
        }
        assert_eq!(repo.read(&log).matches("running git").count(), processes, "{command}");
    }
    repo.sh("grep -r secret_word .git/aihook").code(1);
}

#[test]
fn past_the_limit_of_untracked_files_only_those_that_are_named_are_watched() {
    let repo = with_code();
    (0..1_100)
        .for_each(|number| drop(repo.write(format!("data/{number}.txt"), "mine = typed()\n")));
    repo.write(".git/touch.sh", "touch data/1.txt");
    runs(&repo, "sh .git/touch.sh; echo 'total = sum(prices)' >> data/2.txt", "true", 1_900);
    assert_eq!(ai_lines(&repo), "1/1101");
}

/// The first file that a before-event has left in one of aihook's directories.
fn stored_note(repo: &Sandbox, dir: &str) -> std::path::PathBuf {
    repo.path(".git/aihook").join(dir).read_dir().unwrap().next().unwrap().unwrap().path()
}

/// Both fixtures were made when `a.py` had the first two of these lines.
#[test]
fn the_formats_before_2_and_command_1_are_read() {
    let content = numbered("line", 3);
    let formats = [
        (
            "Write",
            json!({"file_path": "a.py", "content": content}),
            "before",
            include_str!("../../fixtures/formats/before-2.json"),
        ),
        (
            "Bash",
            json!({"command": "make > a.py"}),
            "commands",
            include_str!("../../fixtures/formats/command-1.json"),
        ),
    ];
    for (tool, input, dir, fixture) in formats {
        let repo = project(COUNTING);
        hook_event(&repo, OPUS, "PreToolUse", tool, &input);
        let mut note: Value = serde_json::from_str(fixture).unwrap();
        if tool == "Bash" {
            // The fixture must not be from this machine's future.
            (note["started"], note["dirty"]["time"]) = (1.into(), 1.into());
            note["git"]["head"] = repo.rev("HEAD").into();
            note["git"]["reflog_end"] = repo.read(".git/logs/HEAD").len().into();
        }
        repo.write(stored_note(&repo, dir), note.to_string());
        repo.write("a.py", &content);
        hook_event(&repo, OPUS, "PostToolUse", tool, &input);
        assert_eq!(ai_lines(&repo), "1/3", "{dir}");
    }
}

#[test]
fn another_models_command_during_a_quick_one_keeps_what_it_spells_out() {
    let (repo, input) = (with_code(), json!({"command": "make test"}));
    hook_event(&repo, SONNET, "PreToolUse", "Bash", &input);
    agent_runs(&repo, OPUS, &format!("cat >b.py <<END\n{}END", numbered("its", 3)));
    hook_event(&repo, SONNET, "PostToolUse", "Bash", &input);
    assert_eq!(person_commits(&repo), [OPUS]);
}

#[test]
fn a_formatter_earns_nothing_whatever_it_restyles() {
    for (command, credited) in [
        ("prettier --write .", &NOBODY[..]),
        ("npx --yes prettier -w a.md", &NOBODY),
        ("cargo fmt --all", &NOBODY),
        ("npm run format", &NOBODY),
        ("make fmt", &NOBODY),
        ("make fmt docs", &[OPUS]),
        ("cargo fix", &[OPUS]),
    ] {
        let (repo, input) = (project(""), json!({ "command": command }));
        repo.commit_file("a.md", "* first point\n", "Add");
        hook_event(&repo, OPUS, "PreToolUse", "Bash", &input);
        repo.write("a.md", "- first point\n");
        after(&repo, "Bash", &input, json!({"duration_ms": 900}));
        assert_eq!(person_commits(&repo), credited, "{command}");
    }
}

#[test]
fn a_reversed_patch_gives_a_persons_lines_back_to_them() {
    for command in ["git show HEAD | git apply -R", "git show >../p; git apply --reverse ../p"] {
        let repo = with_code();
        repo.commit_file("a.py", numbered("stub", 1), "Replace");
        sleep(Duration::from_millis(50));
        runs(&repo, command, "true", 100);
        assert_eq!(person_commits(&repo), NOBODY, "{command}");
        assert_eq!(repo.read("a.py"), numbered("old", 3));
    }
}

#[test]
fn a_deletion_that_was_taken_back_earns_nothing_when_a_person_deletes_the_file() {
    let repo = with_code();
    agent_runs(&repo, OPUS, "rm a.py");
    repo.write("a.py", numbered("old", 3) + &numbered("person", 1));
    assert_eq!(person_commits(&repo), NOBODY);
    repo.sh("rm a.py").ok();
    assert_eq!(person_commits(&repo), NOBODY);
}

fn a_persons_committed_lines_stay_theirs_after(set_up: &str, command: &str) {
    let repo = with_code();
    repo.sh("git switch -qc topic").ok();
    repo.commit_file("a.py", numbered("old", 3) + &numbered("person", 2), "Add more");
    repo.sh(&format!("git switch -q main; {set_up}")).ok();
    // The command starts later than any of git's objects was written.
    sleep(Duration::from_millis(50));
    runs(&repo, command, "true", 100);
    assert_eq!(person_commits(&repo), NOBODY);
    assert!(repo.read("a.py").contains("person_1"));
}

crate::support::cases! {
    a_persons_committed_lines_stay_theirs_after:
    a_checkout_in_a_script("echo 'git checkout topic -- a.py' >../take", "sh ../take"),
    a_squash_in_a_script(
        "sed -i.old s/load_old.0/changed/ a.py; rm a.py.old; git commit -qam Change
        echo 'git merge --squash topic' >../take",
        "sh ../take"
    ),
    a_patch_that_git_made("git diff main topic >../patch", "git apply ../patch"),
}

#[test]
fn what_a_command_writes_and_stashes_is_the_agents_when_it_comes_back() {
    let repo = with_code();
    repo.write("a.py", numbered("old", 3) + &numbered("person", 1));
    let command = "echo 'more = load(1)' >>a.py; echo 'fresh = load(2)' >b.py; git stash -qu";
    runs(&repo, command, "true", 100);
    repo.git(&["stash", "pop"]).ok();
    assert_eq!(person_commits(&repo), [OPUS]);
    assert_eq!([authors(&repo, "a.py"), authors(&repo, "b.py")], ["....o", "o"]);
}

#[test]
fn what_a_command_writes_in_a_work_tree_that_it_makes_is_the_agents() {
    let repo = with_code();
    let command = "git worktree add -q ../linked && cd ../linked && echo 'more = load(1)' >>a.py";
    runs(&repo, command, "true", 100);
    let linked = repo.at("linked");
    assert_eq!(person_commits(&linked), [OPUS]);
    assert_eq!(authors(&linked, "a.py"), "...o");
}

#[test]
fn a_scripts_copy_of_a_stored_file_is_the_agents() {
    let repo = with_code();
    repo.write("../scaffold", "cp a.py b.py\n");
    runs(&repo, "sh ../scaffold", "true", 100);
    assert_eq!(person_commits(&repo), [OPUS]);
}

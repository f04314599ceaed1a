//! `aihook init` and `aihook instructions`.

use aihook_core::policy::presets::PRESETS;

use super::*;

/// The schema that the first line of a policy points at.
fn schema_of(sandbox: &Sandbox, policy: &str) -> serde_json::Value {
    let text = sandbox.read(policy);
    let relative = text.lines().next().unwrap().strip_prefix("#:schema ").unwrap();
    serde_json::from_str(&sandbox.read(sandbox.path(policy).with_file_name(relative))).unwrap()
}

#[test]
fn every_preset_is_written_in_full_and_can_protect_branches() {
    for preset in PRESETS {
        let sandbox = Sandbox::new();
        sandbox.aihook(&["init", "--preset", preset.name]).ok().prints("created .aiattrib.toml");
        assert!(sandbox.read(".aiattrib.toml").ends_with(preset.text));
        sandbox.aihook(&["init", "--force", "--preset", preset.name, "--protect", "rel\"/*"]).ok();
        let policy: toml::Table = sandbox.read(".aiattrib.toml").parse().unwrap();
        assert_eq!(policy["guard"]["protected_branches"], vec!["rel\"/*"].into());
    }
}

#[test]
fn editors_find_the_schema_in_every_clone_that_installs() {
    let sandbox = Sandbox::new();
    sandbox.aihook(&["init"]).ok().says("aihook install");
    let schema = schema_of(&sandbox, ".aiattrib.toml");
    assert!(schema["properties"]["attribution"].is_object());
    assert_eq!(sandbox.aihook(&["init", "--schema"]).ok().json(), schema);
    let other = colleague(&sandbox);
    other.aihook(&["install"]).ok();
    assert_eq!(schema_of(&other, ".aiattrib.toml"), schema);
}

#[test]
fn an_existing_policy_is_not_replaced_unasked() {
    let sandbox = Sandbox::new();
    sandbox.policy("# mine\n");
    sandbox.aihook(&["init"]).code(1).says("--force");
    sandbox.aihook(&["init", "--local", "--force"]).code(1).says("cannot replace");
    sandbox.aihook(&["init", "--preset", "flox"]).code(2).says("flux");
    assert_eq!(sandbox.read(".aiattrib.toml"), "# mine\n");
}

#[test]
fn force_replaces_a_link_and_not_its_target() {
    let sandbox = Sandbox::new();
    sandbox.write("../precious", "mine");
    link(&sandbox, ".aiattrib.toml", "../precious");
    sandbox.aihook(&["init", "--force"]).ok();
    assert_eq!(sandbox.read("../precious"), "mine");
}

#[test]
fn a_local_policy_applies_and_leaves_the_project_clean() {
    let sandbox = Sandbox::installed();
    sandbox.aihook(&["init", "--local", "--preset", "Forbid"]).ok();
    sandbox.git(&["status", "--porcelain"]).ok().silent();
    assert!(schema_of(&sandbox, ".git/aiattrib.toml").is_object());
    sandbox.try_commit("Add a thing").envs(AGENT).code(1).says("ai-forbidden");
}

#[test]
fn instructions_follow_the_policy() {
    let cases = [
        ("default", "`Assisted-by: {agent}/{model}`", "Do not push"),
        ("flux", "Keep the subject to 50 characters", "Ai-Reviewed: false"),
        ("co-author", "`Co-authored-by: {name} <{email}>`", "Assisted-by"),
        ("compliance", "Do not edit or commit on `main`, `master`", "imperative"),
        ("unmarked", "carry no AI marks", "hooks add it"),
        ("forbid", "accepts no work made with AI", "trailer"),
    ];
    for (preset, present, absent) in cases {
        let sandbox = Sandbox::new();
        sandbox.aihook(&["init", "--preset", preset]).ok();
        let ran = sandbox.aihook(&["instructions"]).ok();
        assert!(!ran.prints(present).stdout.contains(absent), "{ran}");
    }
}

#[test]
fn the_skill_has_front_matter_and_starts_with_the_task() {
    let sandbox = Sandbox::new();
    sandbox.policy("[[paths]]\nglob = \"crypto/**\"\nstance = \"forbid\"\n");
    let ran = sandbox.aihook(&["instructions", "--skill"]).ok();
    assert!(ran.stdout.starts_with("---\nname: aihook\ndescription: "), "{ran}");
    ran.prints("`aihook task FILE`").prints("Do not change `crypto/**`");
    sandbox.policy("nonsense = 1\n");
    sandbox.aihook(&["instructions"]).code(2).says(".aiattrib.toml:1");
}

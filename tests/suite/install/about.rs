//! `aihook version`, `aihook completions`, and every command's help.

use super::*;

#[test]
fn the_version_is_the_same_in_every_form() {
    let outside = Sandbox::new().at("home");
    let version = env!("CARGO_PKG_VERSION");
    assert_eq!(outside.aihook(&["version"]).ok().stdout, format!("aihook {version}\n"));
    assert_eq!(outside.aihook(&["--version"]).ok().stdout, format!("aihook {version}\n"));
    assert_eq!(outside.aihook(&["version", "--format", "json"]).ok().json()["version"], version);
}

#[test]
fn bash_completes_a_preset() {
    let script =
        "source <(aihook completions bash); COMP_WORDS=(aihook init --preset fl); COMP_CWORD=3
        _aihook aihook fl --preset; echo ${COMPREPLY[*]}";
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.command("bash").args(["-c", script]).ok().line(), "flux");
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        sandbox.aihook(&["completions", shell]).ok().prints("uninstall");
    }
}

#[test]
fn every_help_has_an_example() {
    let sandbox = Sandbox::new();
    for command in aihook_cli::command().get_subcommands() {
        let name = command.get_name();
        let help = sandbox.aihook(&[name, "--help"]).ok().stdout;
        let examples = help.split_once("Example").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("aihook {name}")), "{help}");
    }
}

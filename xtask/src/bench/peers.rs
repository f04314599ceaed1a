//! Other commit-message checkers, installed under `target/` to be measured beside the hook.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::workspace;

const FROM_PYPI: [&str; 2] = ["committed==1.1.11", "commit-check==2.19.3"];
const FROM_NPM: &str = "@commitlint/cli@20.5.3";

/// The hook that teams write for themselves.
const GREP_HOOK: &str = r#"message=$(cat "$1")
if echo "$message" | grep -qiE '^(Assisted-by|Ai-Generated):'; then
    echo "$message" | grep -qiE '^Ai-Reviewed:' || exit 1
fi
"#;

/// A checker's name, program and arguments. It is run in a repository that [`configure`] set up.
pub type Peer = (&'static str, String, Vec<String>);

/// The four peers, each judging the message in `file`.
pub fn all(file: &str) -> Result<[Peer; 4]> {
    let dir = install()?;
    let peer = |name, program: &str, args: &[&str]| {
        let program = if program.contains('/') {
            dir.join(program).display().to_string()
        } else {
            program.to_owned()
        };
        (name, program, args.iter().chain([&file]).map(|arg| (*arg).to_owned()).collect())
    };
    Ok([
        peer("`committed`", "python/bin/committed", &["--commit-file"]),
        peer("a bash and grep hook", "bash", &["grep-hook"]),
        peer("commit-check", "python/bin/commit-check", &["--message"]),
        peer("commitlint", "node_modules/.bin/commitlint", &["--edit"]),
    ])
}

/// Gives each peer the least that it needs to accept a conventional message.
pub fn configure(repo: &Path) -> Result<()> {
    fs::write(repo.join("grep-hook"), GREP_HOOK)?;
    fs::write(
        repo.join("committed.toml"),
        "style = \"conventional\"\nsubject_capitalized = false\n",
    )?;
    Ok(fs::write(
        repo.join(".commitlintrc.json"),
        r#"{"rules":{"header-max-length":[2,"always",72]}}"#,
    )?)
}

fn install() -> Result<PathBuf> {
    let dir = workspace::target_dir().join("bench-peers");
    fs::create_dir_all(&dir)?;
    if !dir.join("python/bin/commit-check").exists() {
        workspace::run(Command::new("python3").args(["-m", "venv"]).arg(dir.join("python")))?;
        workspace::run(Command::new(dir.join("python/bin/pip")).arg("install").args(FROM_PYPI))?;
    }
    if !dir.join("node_modules/.bin/commitlint").exists() {
        workspace::run(Command::new("npm").args(["install", "--prefix"]).arg(&dir).arg(FROM_NPM))?;
    }
    Ok(dir)
}

//! What a git command line is about to do, as far as the guards care.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::calls::{Call, Script, resolve};
use super::commit::Commit;
use super::options::{Options, Valued};
use super::syntax::Word;

/// Subcommands that need no look-up, as an alias cannot hide one of git's own.
const COMMON: [&str; 30] = [
    "add",
    "am",
    "apply",
    "blame",
    "branch",
    "checkout",
    "cherry-pick",
    "clone",
    "commit",
    "config",
    "diff",
    "fetch",
    "grep",
    "init",
    "log",
    "ls-files",
    "merge",
    "mv",
    "pull",
    "push",
    "rebase",
    "remote",
    "reset",
    "restore",
    "rev-parse",
    "revert",
    "show",
    "stash",
    "status",
    "switch",
];

/// One run of git.
#[derive(Clone, Debug)]
pub struct GitCall {
    /// A directory of the repository that it works on, after `-C`, `--work-tree` and `--git-dir`.
    pub dir: PathBuf,
    /// The subcommand.
    pub name: Word,
    /// The subcommand's arguments.
    pub args: Vec<Word>,
    /// As [`Call::input`].
    pub input: Option<Word>,
    /// As [`Call::within`].
    pub within: Option<Rc<[Word]>>,
    /// The values of `-c`.
    config: Vec<String>,
}

/// What a run of git does.
#[derive(Debug)]
pub enum Action {
    /// `git commit`.
    Commit(Commit),
    /// Makes commits out of others: merge, cherry-pick, revert or am.
    Replay,
    /// Goes to the branch of that name, which may be `-`; `None` detaches HEAD.
    Switch {
        /// The branch.
        branch: Option<String>,
        /// Whether the name cannot be a path or a tag, as it can after a plain `git checkout`.
        certain: bool,
    },
    /// Starts a rebase, of HEAD or of the branch named.
    Rebase(Option<String>),
    /// `git pull`, and whether its options ask for a rebase or rule one out.
    Pull(Option<bool>),
    /// `git reset --hard`.
    ResetHard,
    /// `git push`, `git subtree push` or `git send-pack`.
    Push {
        /// Whether it may overwrite the remote's commits.
        force: bool,
        /// Each refspec's local revision, which is empty for a deletion, and its remote branch.
        refspecs: Vec<(String, String)>,
    },
    /// Anything else.
    Other,
}

impl GitCall {
    /// `call` as a run of git, if it is one.
    pub fn new(call: &Call, home: Option<&Path>) -> Option<Self> {
        if call.program != "git" {
            return None;
        }
        let (mut dir, mut config) = (call.dir.clone(), Vec::new());
        let (mut git_dir, mut work_tree) = (None, None);
        let mut args = call.args.iter();
        let name = loop {
            let word = args.next()?;
            let (option, attached) = match word.text.split_once('=') {
                Some((option, text)) => {
                    (option, Some(Word { text: text.to_owned(), ..word.clone() }))
                }
                None => (word.text.as_str(), None),
            };
            let mut value = || attached.clone().or_else(|| args.next().cloned());
            match option {
                "-C" => dir = resolve(&dir, &value()?, home),
                "-c" => config.push(value()?.text),
                "--git-dir" => git_dir = value(),
                "--work-tree" => work_tree = value(),
                "--namespace" | "--config-env" | "--attr-source" => drop(value()),
                "-h" | "--help" | "--version" => return None,
                _ if option.starts_with('-') => {}
                _ => break word.clone(),
            }
        };
        if let Some(place) = git_dir.or(work_tree) {
            dir = resolve(&dir, &place, home);
            if dir.ends_with(".git") {
                dir.pop();
            }
        }
        let (input, within) = (call.input.clone(), call.within.clone());
        Some(Self { dir, name, args: args.cloned().collect(), input, within, config })
    }

    /// Whether the subcommand could be an alias.
    pub fn may_be_alias(&self) -> bool {
        !COMMON.contains(&self.name.text.as_str())
    }

    /// What `-c` sets `key` to.
    pub fn setting(&self, key: &str) -> Option<&str> {
        let mut settings = self.config.iter().filter_map(|setting| setting.split_once('='));
        settings.rfind(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
    }

    /// The runs of git that this one stands for, if its subcommand is an alias for `definition`.
    pub fn expand(&self, definition: &str, home: Option<&Path>) -> Vec<Self> {
        let text =
            definition.strip_prefix('!').map_or_else(|| format!("git {definition}"), str::to_owned);
        let script = Script::read(&text, &self.dir, home);
        let mut calls: Vec<Self> =
            script.calls.iter().filter_map(|call| Self::new(call, home)).collect();
        for call in &mut calls {
            call.within = None;
            call.config.extend(self.config.iter().cloned());
        }
        if let Some(last) = calls.last_mut() {
            last.args.extend(self.args.iter().cloned());
            last.input.clone_from(&self.input);
        }
        calls
    }

    /// What it does.
    pub fn action(&self) -> Action {
        let read =
            |short, attached, long| Options::read(&self.args, &Valued { short, attached, long });
        if self.args.first().is_some_and(|word| word.text == "-h" || word.text == "--help") {
            return Action::Other;
        }
        match self.name.text.as_str() {
            "commit" => Commit::read(&self.args).map_or(Action::Other, Action::Commit),
            "merge" | "cherry-pick" | "revert" | "am" => {
                replay(&read("mFX", "S", &["--message", "--file"]))
            }
            "switch" => switch(&read("cC", "", &["--create", "--force-create", "--orphan"]), true),
            "checkout" => switch(&read("bB", "", &["--orphan"]), false),
            "rebase" => {
                rebase(&read("xsXC", "S", &["--onto", "--exec", "--strategy", "--strategy-option"]))
            }
            "pull" => pull(&read("sXo", "S", &[])),
            "reset" if read("", "", &[]).has(&["--hard"]) => Action::ResetHard,
            "push" | "send-pack" => {
                push(&read("o", "", &["--push-option", "--repo", "--receive-pack", "--exec"]))
            }
            "subtree" => subtree(&read(
                "Pbm",
                "S",
                &["--prefix", "--annotate", "--branch", "--onto", "--message"],
            )),
            _ => Action::Other,
        }
    }
}

fn replay(options: &Options) -> Action {
    match options.has(&["--abort", "--quit", "--ff-only", "--show-current-patch"]) {
        true => Action::Other,
        false => Action::Replay,
    }
}

fn switch(options: &Options, certain: bool) -> Action {
    let to = |word: &Word, certain| Action::Switch { branch: Some(word.text.clone()), certain };
    let created =
        options.value(&["-b", "-B", "-c", "-C", "--create", "--force-create", "--orphan"]);
    match (created, options.operands.as_slice()) {
        (Some(branch), _) => to(branch, true),
        _ if options.has(&["-d", "--detach"]) => Action::Switch { branch: None, certain: true },
        (None, [branch]) if options.paths.is_empty() && !options.has(&["-p", "--patch"]) => {
            to(branch, certain)
        }
        _ => Action::Other,
    }
}

fn rebase(options: &Options) -> Action {
    if options.has(&[
        "--continue",
        "--abort",
        "--skip",
        "--quit",
        "--edit-todo",
        "--show-current-patch",
    ]) {
        return Action::Other;
    }
    let branch = options.operands.get(usize::from(!options.has(&["--root"])));
    Action::Rebase(branch.map(|word| word.text.clone()))
}

fn pull(options: &Options) -> Action {
    let declined = options.has(&["--no-rebase", "--ff-only"])
        || options.value(&["--rebase"]).is_some_and(|value| value.text == "false");
    Action::Pull(if declined {
        Some(false)
    } else {
        options.has(&["-r", "--rebase"]).then_some(true)
    })
}

/// `git subtree push REPOSITORY [+][REVISION:]BRANCH` publishes a part of HEAD, or of that revision.
fn subtree(options: &Options) -> Action {
    let mut operands = options.operands.iter().chain(&options.paths).map(|word| word.text.as_str());
    let (Some("push"), Some(spec)) = (operands.next(), operands.nth(1)) else {
        return Action::Other;
    };
    let plain = spec.trim_start_matches('+');
    let (source, target) = plain.split_once(':').unwrap_or(("HEAD", plain));
    Action::Push {
        force: spec.starts_with('+'),
        refspecs: vec![(source.to_owned(), target.to_owned())],
    }
}

fn push(options: &Options) -> Action {
    if options.has(&["-n", "--dry-run"]) {
        return Action::Other;
    }
    let refspecs =
        || options.operands.iter().chain(&options.paths).skip(1).map(|word| word.text.as_str());
    let force = options.has(&["-f", "--force", "--force-with-lease", "--mirror"])
        || refspecs().any(|spec| spec.starts_with('+'));
    let split = |spec: &str| {
        let spec = spec.trim_start_matches('+');
        let (source, target) = spec.split_once(':').unwrap_or((spec, spec));
        let source = if options.has(&["-d", "--delete"]) { "" } else { source };
        (source.to_owned(), target.strip_prefix("refs/heads/").unwrap_or(target).to_owned())
    };
    Action::Push { force, refspecs: refspecs().map(split).collect() }
}

//! The one way to run git.

use std::ffi::OsStr;
use std::io::Write;
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Output, Stdio};
use std::thread;

use aihook_core::{Context, Error, ObjectId, Result, text};

use crate::failure::failure;
use crate::{Stream, damage};

/// Variables through which a calling git points at its own repository.
const REPOSITORY_VARIABLES: [&str; 7] = [
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_COMMON_DIR",
    "GIT_DIR",
    "GIT_INDEX_FILE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_PREFIX",
    "GIT_WORK_TREE",
];

/// A git command, yet to be run.
#[derive(Debug)]
#[must_use]
pub struct Git {
    /// It is boxed because each step of building it moves the whole.
    command: Box<Command>,
    input: Option<Vec<u8>>,
    is_strict: bool,
}

impl Git {
    /// `git ARGS` in `dir`. Paths are literal, and replacement objects are ignored.
    pub fn new<S: AsRef<OsStr>>(dir: &Path, args: impl IntoIterator<Item = S>) -> Self {
        Self::in_dir(dir).args(args)
    }

    pub(crate) fn in_dir(dir: &Path) -> Self {
        let mut command = Box::new(Command::new("git"));
        command.current_dir(dir);
        command.env("GIT_NO_REPLACE_OBJECTS", "1").env("GIT_LITERAL_PATHSPECS", "1");
        // Without this, git writes each record to a pipe by itself.
        command.env("GIT_FLUSH", "0");
        for variable in
            ["GIT_DIFF_OPTS", "GIT_GLOB_PATHSPECS", "GIT_ICASE_PATHSPECS", "GIT_NOGLOB_PATHSPECS"]
        {
            command.env_remove(variable);
        }
        Self { command, input: None, is_strict: false }
    }

    /// Ignores the repository that the environment names.
    pub fn isolated(mut self) -> Self {
        for variable in REPOSITORY_VARIABLES {
            self.command.env_remove(variable);
        }
        self
    }

    /// Makes it an error if git skips a broken ref or a missing object, whatever its exit
    /// code. It has no effect on a [`Stream`].
    pub fn strict(mut self) -> Self {
        self.is_strict = true;
        self.env("LANGUAGE", "C")
    }

    /// Adds an argument.
    pub fn arg(mut self, arg: impl AsRef<OsStr>) -> Self {
        self.command.arg(arg);
        self
    }

    /// Adds arguments.
    pub fn args<S: AsRef<OsStr>>(mut self, args: impl IntoIterator<Item = S>) -> Self {
        self.command.args(args);
        self
    }

    /// Sets a variable.
    pub fn env(mut self, key: impl AsRef<OsStr>, value: impl AsRef<OsStr>) -> Self {
        self.command.env(key, value);
        self
    }

    /// Gives git these bytes on its standard input.
    pub fn input(mut self, bytes: impl Into<Vec<u8>>) -> Self {
        self.input = Some(bytes.into());
        self
    }

    /// Runs git, and returns its output and status whatever they are.
    pub fn run(self) -> Result<Output> {
        self.run_beside(&mut || {})
    }

    fn run_beside(mut self, other_work: &mut dyn FnMut()) -> Result<Output> {
        let git = self.spawn(false)?;
        other_work();
        let output = git.wait_with_output().context(|| "cannot read from git")?;
        if !output.status.success() {
            crate::trace!("git {} ended with {}", self.name(), output.status);
        }
        if self.is_strict
            && let Some(error) = damage::reported_in(&output.stderr)
        {
            return Err(error);
        }
        Ok(output)
    }

    /// The standard output; a failure is an error in git's own words.
    pub fn output(self) -> Result<Vec<u8>> {
        self.output_beside(&mut || {})
    }

    /// The same, with `other_work` done while git runs.
    pub fn output_beside(self, other_work: &mut dyn FnMut()) -> Result<Vec<u8>> {
        let name = self.name();
        let output = self.run_beside(other_work)?;
        if output.status.success() {
            Ok(output.stdout)
        } else {
            Err(failure(&name, &output.stderr))
        }
    }

    /// The standard output as text, without the final line end.
    pub fn line(self) -> Result<String> {
        Ok(without_newline(&self.output()?))
    }

    /// The lines of the standard output.
    pub fn lines(self) -> Result<Vec<String>> {
        Ok(self.line()?.lines().map(str::to_owned).collect())
    }

    /// The one object id that git prints.
    pub fn id(self) -> Result<ObjectId> {
        self.line()?.parse()
    }

    /// The object ids that git prints, one to a line.
    pub fn ids(self) -> Result<Vec<ObjectId>> {
        self.line()?.lines().map(str::parse).collect()
    }

    /// The paths that a command with `-z` lists.
    pub fn paths(self) -> Result<Vec<String>> {
        let output = self.output()?;
        let paths = output.split(|&byte| byte == 0).filter(|path| !path.is_empty());
        Ok(paths.map(|path| text::decode(path).into_owned()).collect())
    }

    /// Like [`Self::line`], for commands whose exit code 1 means "no" or "not found".
    pub fn optional(self) -> Result<Option<String>> {
        let name = self.name();
        let output = self.run()?;
        match output.status.code() {
            Some(0) => Ok(Some(without_newline(&output.stdout))),
            Some(1) => Ok(None),
            _ => Err(failure(&name, &output.stderr)),
        }
    }

    /// Starts git, to read its output as it comes.
    pub fn stream(self) -> Result<Stream> {
        Ok(self.start(false)?.0)
    }

    /// Starts a git that answers requests, such as `cat-file --batch`.
    pub fn start_interactive(self) -> Result<(Stream, ChildStdin)> {
        let (stream, stdin) = self.env("GIT_FLUSH", "1").start(true)?;
        Ok((stream, stdin.ok_or_else(|| Error::failed("cannot write to git"))?))
    }

    fn start(mut self, interactive: bool) -> Result<(Stream, Option<ChildStdin>)> {
        let mut child = self.spawn(interactive)?;
        let stdin = child.stdin.take();
        Ok((Stream::of(self.name(), child, interactive)?, stdin))
    }

    fn spawn(&mut self, interactive: bool) -> Result<Child> {
        let stdin =
            if interactive || self.input.is_some() { Stdio::piped() } else { Stdio::null() };
        self.command.stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped());
        crate::trace!("running git {}", self.name());
        let mut child = self.command.spawn().context(|| "cannot run git")?;
        if let Some(bytes) = self.input.take()
            && let Some(mut stdin) = child.stdin.take()
        {
            // If git stops reading, its exit status says why.
            thread::spawn(move || stdin.write_all(&bytes));
        }
        Ok(child)
    }

    /// The subcommand.
    fn name(&self) -> String {
        let mut words = self.command.get_args().map(OsStr::to_string_lossy);
        while let Some(word) = words.next() {
            if word == "-c" || word == "-C" {
                words.next();
            } else if !word.starts_with('-') {
                return word.into_owned();
            }
        }
        String::new()
    }
}

fn without_newline(bytes: &[u8]) -> String {
    text::decode(bytes.strip_suffix(b"\n").unwrap_or(bytes)).into_owned()
}

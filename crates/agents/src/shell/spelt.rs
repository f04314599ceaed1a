//! The edits that a script spells out in full, for when only its text is left.

use std::path::{Path, PathBuf};

use aihook_core::edit::{Replacement, ReportedEdit};
use foldhash::HashMap;

use super::calls::{Call, Script};
use super::directories::resolve;
use super::git::GitCall;
use super::syntax::{self, OutputFile, Word};
use crate::payload::{Edit, patch};

/// With these options, `git apply` and `patch` add none of a patch's lines to the files.
const NOT_APPLIED: [&str; 8] =
    ["--check", "--dry-run", "--stat", "--numstat", "--summary", "--cached", "--reverse", "-R"];

impl Script {
    /// The edits of each step that has any, in order.
    ///
    /// `errors` is the output of a script that did not end well. Then only the steps that it
    /// begins with count, as any other program can be the one that failed.
    pub(crate) fn spelt_edits(&self, home: Option<&Path>, errors: Option<&str>) -> Vec<Vec<Edit>> {
        let mut reader = Reader { home, written: HashMap::default() };
        let mut steps = Vec::new();
        for (index, (call, output)) in self.calls.iter().zip(&self.outputs).enumerate() {
            let edits = reader.edits(call, output.as_ref());
            if let Some(errors) = errors {
                let is_plain =
                    matches!(&*call.program, "cat" | "echo" | "mkdir" | "printf" | "tee");
                let is_blamed = |edit: &Edit| {
                    let name = edit.path.file_name().unwrap_or_default().to_string_lossy();
                    errors.contains(&format!("{name}: "))
                };
                if !is_plain || index + 1 == self.calls.len() || edits.iter().any(is_blamed) {
                    break;
                }
            }
            steps.extend((!edits.is_empty()).then_some(edits));
        }
        steps
    }

    /// The file that it prints all or part of, if it does nothing else.
    pub(crate) fn printed_file(&self, home: Option<&Path>) -> Option<PathBuf> {
        let ([call], [None]) = (&self.calls[..], &self.outputs[..]) else { return None };
        let prints = matches!(&*call.program, "cat" | "head" | "sed" | "tail");
        let file = call.args.last().filter(|_| prints)?;
        Some(resolve(&call.dir, file, home))
    }
}

struct Reader<'a> {
    home: Option<&'a Path>,
    /// The files that the script has written whole so far, which it may copy or apply next.
    written: HashMap<PathBuf, String>,
}

impl Reader<'_> {
    fn edits(&mut self, call: &Call, output: Option<&OutputFile>) -> Vec<Edit> {
        let operands = Vec::from_iter(call.args.iter().filter(|it| !it.text.starts_with('-')));
        let has = |options: &[&str]| call.args.iter().any(|it| options.contains(&&*it.text));
        let input = call.input.as_ref().map(|input| with_line_end(&input.text));
        let printed = match (call.program.as_str(), &operands[..]) {
            ("cat", []) => input,
            ("echo", _) => Some(echo(&call.args)),
            ("printf", _) => printf(&call.args),
            ("tee", files) => {
                let appends = has(&["-a", "--append"]);
                let write = |file: &&Word| self.write(call, file, input.clone()?, appends);
                return files.iter().filter_map(write).collect();
            }
            ("cp" | "mv", [source, target]) => {
                let text = self.content(call, source);
                return Vec::from_iter(text.and_then(|text| self.write(call, target, text, false)));
            }
            ("rm", files) => {
                let paths = files.iter().filter_map(|file| self.path(call, file));
                return paths.map(|path| Edit { path, change: ReportedEdit::Delete }).collect();
            }
            ("apply_patch" | "applypatch", _) => {
                let text = input.or_else(|| Some(operands.first()?.text.clone()));
                return patch::envelope(&text.unwrap_or_default(), &call.dir);
            }
            ("git" | "patch", _) if !has(&NOT_APPLIED) => {
                let dir = match GitCall::new(call, self.home) {
                    Some(git) if git.name.text == "apply" => git.dir,
                    None if call.program == "patch" => call.dir.clone(),
                    _ => return Vec::new(),
                };
                let mut files = call.input_file.iter().chain(operands);
                let text = input.or_else(|| files.find_map(|file| self.content(call, file)));
                return patch::unified_files(&text.unwrap_or_default(), &dir);
            }
            _ => None,
        };
        let write = |(text, to): (_, &OutputFile)| self.write(call, &to.name, text, to.appends);
        Vec::from_iter(printed.zip(output).and_then(write))
    }

    /// None if only running the script would tell.
    fn path(&self, call: &Call, file: &Word) -> Option<PathBuf> {
        let path = resolve(&call.dir, file, self.home);
        (path != call.dir).then_some(path)
    }

    fn content(&self, call: &Call, file: &Word) -> Option<String> {
        self.written.get(&self.path(call, file)?).cloned()
    }

    fn write(&mut self, call: &Call, file: &Word, text: String, appends: bool) -> Option<Edit> {
        let path = self.path(call, file)?;
        let change = if appends {
            self.written.remove(&path);
            // A hunk with no old line goes at the end.
            ReportedEdit::Hunks(vec![Replacement { new: text, ..Replacement::default() }])
        } else {
            self.written.insert(path.clone(), text.clone());
            ReportedEdit::Contents { before: None, after: text }
        };
        Some(Edit { path, change })
    }
}

fn with_line_end(text: &str) -> String {
    if text.is_empty() || text.ends_with('\n') { text.to_owned() } else { format!("{text}\n") }
}

fn echo(args: &[Word]) -> String {
    let is_option = |word: &&Word| matches!(&*word.text, "-e" | "-n" | "-en" | "-ne" | "-E");
    let (options, words) = args.split_at(args.iter().take_while(is_option).count());
    let text = syntax::join(words).text + "\n";
    if options.iter().any(|option| option.text.contains('e')) { unescaped(&text) } else { text }
}

/// None for a format with any conversion but `%s`.
fn printf(args: &[Word]) -> Option<String> {
    let mut words = args.iter().map(|word| word.text.as_str()).skip_while(|word| *word == "--");
    let format = unescaped(words.next()?).replace("%%", "\0");
    let pieces = Vec::from_iter(format.split("%s"));
    if pieces.iter().any(|piece| piece.contains('%')) {
        return None;
    }
    let (mut words, mut text) = (words.peekable(), String::new());
    // The format is used again until no argument is left.
    loop {
        for (index, piece) in pieces.iter().enumerate() {
            text.extend(if index > 0 { words.next() } else { None });
            text += &piece.replace('\0', "%");
        }
        if pieces.len() == 1 || words.peek().is_none() {
            return Some(text);
        }
    }
}

fn unescaped(text: &str) -> String {
    let pieces = text.split("\\\\").map(|piece| piece.replace("\\n", "\n").replace("\\t", "\t"));
    Vec::from_iter(pieces).join("\\")
}

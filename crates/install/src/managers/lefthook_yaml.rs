//! Adds our commands to `lefthook.yml` line by line, so that every other byte stays.
//!
//! A YAML parser then checks that the result means what it should. That catches the styles which
//! lines cannot show, such as flow mappings and aliases.

use std::ops::Range;

use foldhash::HashMap;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::yaml::Hash;
use yaml_rust2::{Yaml, YamlLoader};

use super::lefthook_config::{Command, Config, NAMES};
use crate::content::{EditError, newline};
use crate::hooks_dir::git_hook::GitHook;
use crate::program::is_generated;

const DEFAULT_INDENT: &str = "  ";

pub(super) fn add(text: &str, config: &Config) -> Result<String, EditError> {
    let mut expected = parse(text)?;
    let mut lines = Lines::new(text);
    for hook in GitHook::ALL {
        let command = config.command(hook);
        let wanted = config.wants(hook, expected.contains_key(&key(hook.name())));
        if wanted && insert_parsed(&mut expected, hook, &command)? {
            lines.remove(hook);
            lines.insert(hook, &command);
        }
    }
    let edited = lines.text();
    let same = parse(&edited)
        .is_ok_and(|now| unordered(&Yaml::Hash(now)) == unordered(&Yaml::Hash(expected)));
    if same { Ok(edited) } else { Err(unsupported_style()) }
}

pub(super) fn remove(text: &str) -> String {
    let mut lines = Lines::new(text);
    for hook in GitHook::ALL {
        lines.remove(hook);
    }
    lines.text()
}

/// Our command as a YAML mapping with one key, indented in steps of `step`.
pub(super) fn render(command: &Command, step: &str) -> String {
    let files = command.files.iter().map(|files| format!("{step}files: {files}\n"));
    let run = command.run.lines().map(|line| format!("{step}{step}{line}\n"));
    let (files, run): (String, String) = (files.collect(), run.collect());
    let Command { name, use_stdin, .. } = command;
    format!("{name}:\n{step}use_stdin: {use_stdin}\n{files}{step}run: |\n{run}")
}

fn unsupported_style() -> EditError {
    "is written in a style that aihook cannot add to".to_owned()
}

fn key(name: &str) -> Yaml {
    Yaml::String(name.to_owned())
}

/// Whether the document stays small and shallow when the loader copies out its aliases.
fn is_within_limits(text: &str) -> bool {
    const SIZE_LIMIT: usize = 1_000_000;
    const DEPTH_LIMIT: usize = 100;
    let mut parser = Parser::new_from_str(text);
    let (mut size, mut open, mut sizes) = (0, Vec::new(), HashMap::default());
    while size < SIZE_LIMIT && open.len() < DEPTH_LIMIT {
        match parser.next_token().map(|(event, _)| event) {
            Err(_) | Ok(Event::StreamEnd) => return true,
            Ok(Event::MappingStart(anchor, _) | Event::SequenceStart(anchor, _)) => {
                open.push((anchor, size))
            }
            Ok(Event::MappingEnd | Event::SequenceEnd) => {
                sizes.extend(open.pop().map(|(anchor, start)| (anchor, size - start)));
            }
            Ok(Event::Scalar(value, _, anchor, _)) => {
                sizes.insert(anchor, value.len());
                size += value.len();
            }
            Ok(Event::Alias(anchor)) => size += sizes.get(&anchor).unwrap_or(&0),
            Ok(_) => {}
        }
        size += 1;
    }
    false
}

pub(super) fn parse(text: &str) -> Result<Hash, EditError> {
    if !is_within_limits(text) {
        return Err("is too large or too deep once its aliases are expanded".to_owned());
    }
    let documents =
        YamlLoader::load_from_str(text).map_err(|error| format!("is not valid YAML ({error})"))?;
    match documents.into_iter().next() {
        None | Some(Yaml::Null | Yaml::BadValue) => Ok(Hash::new()),
        Some(other) => other.into_hash().ok_or_else(unsupported_style),
    }
}

/// Puts the command into the parsed config. Returns whether that changes anything.
fn insert_parsed(config: &mut Hash, hook: GitHook, command: &Command) -> Result<bool, EditError> {
    let mut level = config;
    for name in [hook.name(), "commands"] {
        // A key of ours would hide the one that a merge key brings in.
        if level.contains_key(&key("<<")) && !level.contains_key(&key(name)) {
            return Err(unsupported_style());
        }
        let value = level.entry(key(name)).or_insert(Yaml::Null);
        if value.is_null() {
            *value = Yaml::Hash(Hash::new());
        }
        level = value.as_mut_hash().ok_or_else(unsupported_style)?;
    }
    let ours =
        parse(&render(command, DEFAULT_INDENT))?.remove(&key(command.name)).unwrap_or(Yaml::Null);
    let run = |command: &Yaml| command["run"].as_str().map(str::to_owned);
    // The user may have tuned the command's other settings, or written a command of their own.
    let stays = NAMES
        .iter()
        .filter_map(|name| level.get(&key(name)))
        .any(|old| run(old) == run(&ours) || !is_generated(&run(old).unwrap_or_default()));
    if !stays {
        level.retain(|name, _| !NAMES.map(key).contains(name));
        level.insert(key(command.name), ours);
    }
    Ok(!stays)
}

/// The value with its mappings sorted, as the order of keys carries no expected.
fn unordered(value: &Yaml) -> Yaml {
    let Yaml::Hash(hash) = value else { return value.clone() };
    let mut pairs: Vec<_> =
        hash.iter().map(|(key, value)| (key.clone(), unordered(value))).collect();
    pairs.sort();
    Yaml::Hash(pairs.into_iter().collect())
}

/// The lines of a file, each with its ending.
struct Lines {
    lines: Vec<String>,
    newline: &'static str,
}

impl Lines {
    fn new(text: &str) -> Self {
        Self {
            lines: text.split_inclusive('\n').map(str::to_owned).collect(),
            newline: newline(text),
        }
    }

    fn text(&self) -> String {
        self.lines.concat()
    }

    /// The index and the indentation of each line in `range` that is not blank or a comment.
    fn content(&self, range: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let lines = self.lines.iter().enumerate().take(range.end).skip(range.start);
        lines
            .filter(|(_, line)| {
                !line.trim().is_empty() && !line.trim().starts_with('#') && line.trim() != "---"
            })
            .map(|(index, line)| (index, line.len() - line.trim_start_matches(' ').len()))
    }

    /// The lines of the key `name` and its value, in the mapping that fills `range`.
    fn block(&self, range: Range<usize>, name: &str) -> Option<Range<usize>> {
        let (_, depth) = self.content(range.clone()).next()?;
        let is_key = |index: usize| {
            let head = self.lines.get(index).and_then(|line| line.split_once(':'));
            head.is_some_and(|(head, _)| head.trim().trim_matches(['"', '\'']) == name)
        };
        let (start, _) =
            self.content(range.clone()).find(|&(index, at)| at == depth && is_key(index))?;
        let last = self.content(start + 1..range.end).take_while(|&(_, at)| at > depth).last();
        Some(start..last.map_or(start, |(index, _)| index) + 1)
    }

    /// The blocks of the hook, its `commands` and our command, as far as they exist.
    fn path(&self, hook: GitHook, command: &str) -> Vec<Range<usize>> {
        let mut inside = 0..self.lines.len();
        let descend = |name| {
            let block = self.block(inside.clone(), name)?;
            inside = block.start + 1..block.end;
            Some(block)
        };
        [hook.name(), "commands", command].into_iter().map_while(descend).collect()
    }

    /// Inserts the command as the first child of the deepest key that exists.
    fn insert(&mut self, hook: GitHook, command: &Command) {
        let path = self.path(hook, command.name);
        let depths = |range: Range<usize>| self.content(range).map(|(_, at)| at);
        let step = depths(0..self.lines.len()).find(|at| *at > 0).unwrap_or(DEFAULT_INDENT.len());
        let (place, depth) = path.last().map_or((self.lines.len(), 0), |parent| {
            let own = depths(parent.clone()).next().unwrap_or_default();
            (parent.start + 1, depths(parent.clone()).nth(1).unwrap_or(own + step))
        });
        let indent = |level: usize| " ".repeat(depth + level * step);
        let missing: Vec<_> = [hook.name(), "commands"].into_iter().skip(path.len()).collect();
        let keys =
            missing.iter().enumerate().map(|(level, name)| format!("{}{name}:", indent(level)));
        let body = render(command, &" ".repeat(step));
        let body = body.lines().map(|line| format!("{}{line}", indent(missing.len())));
        let new: Vec<_> = keys.chain(body).map(|line| line + self.newline).collect();
        if let Some(last) =
            self.lines.iter_mut().take(place).next_back().filter(|line| !line.ends_with('\n'))
        {
            last.push_str(self.newline);
        }
        self.lines.splice(place..place, new);
    }

    /// Removes our command, and the keys that held nothing else.
    fn remove(&mut self, hook: GitHook) {
        NAMES.iter().for_each(|name| self.remove_named(hook, name));
    }

    fn remove_named(&mut self, hook: GitHook, command: &str) {
        let path = self.path(hook, command);
        let [.., ours] = path.as_slice() else { return };
        if path.len() < 3
            || !is_generated(&self.lines.get(ours.clone()).unwrap_or_default().concat())
        {
            return;
        }
        let only_ours = |block: &&Range<usize>, depth: usize| block.len() == ours.len() + 2 - depth;
        let whole = path.iter().enumerate().find(|(depth, block)| only_ours(block, *depth));
        self.lines.drain(whole.map_or(ours, |(_, block)| block).clone());
    }
}

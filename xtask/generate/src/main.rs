//! Writes the files that follow from the code; with `--check`, fails if one is stale.
//!
//! `cargo xtask gen` runs this at the root of the checkout.

mod reference;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use aihook_core::policy::Policy;
use anyhow::{Context, Result, ensure};
use clap::{Command, ValueEnum};
use clap_complete::{Generator, Shell};
use schemars::generate::SchemaSettings;
use serde_json::Value;

/// Directories that hold nothing but generated files.
const COMPLETIONS: &str = "packaging/completions";
const MAN_PAGES: &str = "packaging/man";

type Files = BTreeMap<PathBuf, Vec<u8>>;

fn main() -> Result<()> {
    let check = env::args().any(|arg| arg == "--check");
    let files = generate()?;
    let stale = files.iter().filter(|(path, bytes)| fs::read(path).ok().as_ref() != Some(bytes));
    let listed = [COMPLETIONS, MAN_PAGES].into_iter().flat_map(fs::read_dir).flatten().flatten();
    let orphans = listed.map(|entry| entry.path()).filter(|path| !files.contains_key(path));
    let wrong: Vec<_> = stale.map(|(path, _)| path.clone()).chain(orphans).collect();
    ensure!(!check || wrong.is_empty(), "out of date: {wrong:?}\nhint: cargo xtask gen");
    for path in wrong {
        update(&path, files.get(&path)).with_context(|| format!("cannot update {path:?}"))?;
        println!("updated {}", path.display());
    }
    Ok(())
}

fn update(path: &Path, bytes: Option<&Vec<u8>>) -> std::io::Result<()> {
    let Some(bytes) = bytes else { return fs::remove_file(path) };
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, bytes)
}

fn generate() -> Result<Files> {
    let mut files = Files::new();
    files.insert("crates/install/aiattrib.schema.json".into(), schema()?);
    for &shell in Shell::value_variants() {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut aihook_cli::command(), "aihook", &mut script);
        files.insert(Path::new(COMPLETIONS).join(shell.file_name("aihook")), script);
    }
    let mut aihook = aihook_cli::command().disable_help_subcommand(true);
    aihook.build();
    for command in [&aihook].into_iter().chain(commands(&aihook)) {
        let page = clap_mangen::Man::new(command.clone()).source("aihook");
        let mut roff = Vec::new();
        page.render(&mut roff)?;
        files.insert(Path::new(MAN_PAGES).join(page.get_filename()), roff);
    }
    files.insert("docs/reference.md".into(), reference::render(&aihook)?.into_bytes());
    Ok(files)
}

/// The commands, in the order of `--help`.
fn commands(aihook: &Command) -> Vec<&Command> {
    let mut commands: Vec<_> =
        aihook.get_subcommands().filter(|command| !command.is_hide_set()).collect();
    commands.sort_by_key(|command| command.get_display_order());
    commands
}

fn schema() -> Result<Vec<u8>> {
    // Draft 7 is the one that editors' TOML plugins agree on.
    let schema = SchemaSettings::draft07().into_generator().into_root_schema_for::<Policy>();
    let mut schema = schema.to_value();
    drop_null_defaults(&mut schema);
    Ok((serde_json::to_string_pretty(&schema)? + "\n").into_bytes())
}

/// TOML has no null, so an editor must not offer one as a value.
fn drop_null_defaults(value: &mut Value) {
    if let Value::Object(fields) = value {
        fields.retain(|_, field| !field.is_null());
        fields.values_mut().for_each(drop_null_defaults);
    }
}

//! What all commands share at the terminal: results on stdout, remarks on stderr.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;
use std::time::Duration;

use aihook_core::{Error, Result, text};
use anstream::{AutoStream, ColorChoice, StripStream};
use anstyle::{AnsiColor, Style};
use serde::Serialize;

/// For what is wrong.
pub const BAD: Style = AnsiColor::Red.on_default().bold();
/// For what deserves a look.
pub const WARN: Style = AnsiColor::Yellow.on_default();
/// For what is in order.
pub const GOOD: Style = AnsiColor::Green.on_default();
/// For headings.
pub const STRONG: Style = Style::new().bold();
/// For detail.
pub const FAINT: Style = Style::new().dimmed();

/// The formats that every command offers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// One JSON object
    Json,
}

/// `--format`, for a command with no formats of its own.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Output {
    /// How to print the result
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub format: Format,
}

/// Buffered standard output, which drops styles off a terminal and under `NO_COLOR`. Flush it.
pub fn styled() -> Box<dyn Write> {
    if AutoStream::choice(&io::stdout()) == ColorChoice::Never {
        // Stripping cuts text into pieces, so the buffer has to come after it.
        return Box::new(StripStream::new(Box::new(plain()) as Box<dyn Write>));
    }
    Box::new(BufWriter::with_capacity(1 << 16, anstream::stdout().lock()))
}

/// Buffered standard output that passes every byte on. Flush it.
pub fn plain() -> impl Write {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

/// Prints `value` as the command's one JSON object.
pub fn print_json(value: &impl Serialize) -> Result<()> {
    crate::json::write(&mut plain(), value)
}

/// Says one line on standard error, with control characters defused.
pub fn remark(line: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "{}", text::printable(line.as_ref()));
}

/// Shows an error and its hints on standard error.
pub fn report(error: &Error) {
    let _ = io::stderr().write_all(error.render().as_bytes());
}

/// Passes over a closed pipe, which would otherwise end the command as a success half-way.
pub fn even_if_unread(written: Result<()>) -> Result<()> {
    written.or_else(|error| if error.is_closed_pipe() { Ok(()) } else { Err(error) })
}

/// Exit code 1 if something was found, else 0.
pub fn exit_code(found: bool) -> ExitCode {
    ExitCode::from(u8::from(found))
}

/// Whether questions could be seen and answered. An agent may have a terminal too.
pub fn has_terminal() -> bool {
    io::stdin().is_terminal() && io::stderr().is_terminal()
}

/// Asks a question whose default is no.
pub fn confirm(question: &str) -> Result<bool> {
    let answer = dialoguer::Confirm::new()
        .with_prompt(question)
        .default(false)
        .wait_for_newline(true)
        .interact();
    answer.map_err(cannot_ask)
}

/// The error of a question that could not be put.
pub fn cannot_ask(error: dialoguer::Error) -> Error {
    Error::failed(format!("cannot ask: {error}"))
}

/// A bar towards `total`, or a running count of `noun`. It shows only on a terminal.
pub fn progress(total: Option<u64>, noun: &'static str) -> indicatif::ProgressBar {
    if !io::stderr().is_terminal() {
        return indicatif::ProgressBar::hidden();
    }
    let template = if total.is_some() {
        "{bar:30} {human_pos}/{human_len} {msg}"
    } else {
        "{spinner} {human_pos} {msg}"
    };
    let style = indicatif::ProgressStyle::with_template(template)
        .unwrap_or_else(|_| indicatif::ProgressStyle::default_bar());
    let bar =
        indicatif::ProgressBar::with_draw_target(total, indicatif::ProgressDrawTarget::stderr());
    let bar =
        bar.with_style(style).with_message(noun).with_finish(indicatif::ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(120));
    bar
}

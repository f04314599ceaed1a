//! Each input at its stated limit, against a tenth of it: time must grow in step.
//!
//! Each runs under a cap on time, and may allocate twice the memory that it may use.

use std::fs;
use std::io::{BufWriter, Write};

use anyhow::Result;

use super::{Case, Lab, Row, compare};

const MIB: usize = 1 << 20;
const CPU_SECONDS: u32 = 30;
const CHECK: &[&str] = &["aihook", "check", "--message-file", "-"];

/// An input that is its head, a repeated line and its tail. `#` in the line becomes its number.
struct Input {
    name: &'static str,
    limit: usize,
    parts: [&'static str; 3],
    /// The file that it is written to, which is also the command's standard input.
    file: &'static str,
    command: &'static [&'static str],
    exit_code: i32,
    megabytes: f64,
}

#[rustfmt::skip]
const INPUTS: [Input; 5] = [
    Input { name: "a 16 MiB message of prose", limit: 16 * MIB, file: "input", command: CHECK, exit_code: 0, megabytes: 200.0,
        parts: ["Add\n\n", "Line # says something about the reader and its buffer.\n", "\nAssisted-by: codex/gpt-5.5\nAi-Reviewed: false\n"] },
    Input { name: "a 16 MiB message of AI trailers", limit: 16 * MIB, file: "input", command: CHECK, exit_code: 0, megabytes: 800.0,
        parts: ["Add\n\n", "Assisted-by: codex/gpt-#\n", "Ai-Reviewed: false\n"] },
    Input { name: "repairing 16 MiB of stranded trailers", limit: 16 * MIB, file: "input", command: &["aihook-hook", "commit-msg", "input"], exit_code: 0, megabytes: 1200.0,
        parts: ["Add\n\n", "Assisted-by: codex/gpt-#\n", "Ai-Reviewed: false\n\nProse.\n"] },
    Input { name: "a 64 MiB agent payload", limit: 64 * MIB, file: "input", command: &["aihook-hook", "agent", "claude-code"], exit_code: 0, megabytes: 400.0,
        parts: [r#"{"hook_event_name":"PostToolUse","session_id":"s","tool_name":"Write","tool_input":{"file_path":"input","content":""#, r"let value_# = read(buffer);\n", r#""}}"#] },
    Input { name: "a 1 MiB policy", limit: MIB, file: ".aiattrib.toml", command: &["aihook", "check", "HEAD"], exit_code: 0, megabytes: 100.0,
        parts: ["[exempt]\nauthors = [\n", "\"Author # <*@example.org>\",\n", "]\n"] },
];

pub fn suite(lab: &Lab) -> Result<Vec<Row>> {
    let repo = lab.history("repo", 1)?;
    let case = |input: &'static Input, name: &str, size: usize| {
        let (repo, file) = (repo.clone(), repo.join(input.file));
        let make = move || {
            let [head, line, tail] = input.parts;
            let mut out = BufWriter::new(fs::File::create(&file)?);
            write!(out, "{head}")?;
            for number in 0..(size - head.len() - tail.len()) / (line.len() + 6) {
                out.write_all(line.replace('#', &format!("{number:07}")).as_bytes())?;
            }
            write!(out, "{tail}")?;
            out.flush()?;
            let caps = format!(
                "ulimit -t {CPU_SECONDS}; ulimit -d {}; exec \"$@\"",
                input.megabytes * 2000.0
            );
            let mut command =
                lab.command(&repo, "sh", ["-ec", &caps, "sh"].iter().chain(input.command));
            command.stdin(fs::File::open(&file)?);
            Ok(command)
        };
        Case::new(name, make).exiting(input.exit_code)
    };
    let row = |input: &'static Input| {
        let size = lab.scale(input.limit);
        let [tenth, whole] =
            compare(3, [case(input, "a tenth of it", size / 10), case(input, input.name, size)])?;
        Ok(whole.against(&tenth).at_most(15.0).under_megabytes(input.megabytes))
    };
    INPUTS.iter().map(row).collect()
}

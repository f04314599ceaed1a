//! JSON that is safe to show on a terminal.

use std::io::{self, Write};

use aihook_core::{Result, text};
use serde::Serialize;

/// Writes `value` and a line end. Besides what JSON requires, every character that could disturb
/// a terminal is escaped, which changes nothing for a parser.
pub(crate) fn write(out: &mut dyn Write, value: &impl Serialize) -> Result<()> {
    serde_json::to_writer_pretty(Escaping(out), value)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

/// Like [`write()`], on one line and with no line end.
pub(crate) fn write_compact(out: &mut dyn Write, value: &impl Serialize) -> Result<()> {
    Ok(serde_json::to_writer(Escaping(out), value)?)
}

/// Writes the items of a JSON array as they come, one to a line.
#[derive(Default)]
pub(crate) struct Items {
    any: bool,
}

impl Items {
    pub(crate) fn push(&mut self, out: &mut dyn Write, item: &impl Serialize) -> Result<()> {
        out.write_all(if std::mem::replace(&mut self.any, true) { b",\n" } else { b"\n" })?;
        write_compact(out, item)
    }
}

struct Escaping<'a>(&'a mut dyn Write);

impl Write for Escaping<'_> {
    /// The serializer never splits a character between two writes.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|byte| *byte < 0x7f) {
            return self.0.write(bytes);
        }
        for letter in text::decode(bytes).chars() {
            if letter != '\n' && text::is_disruptive(letter) {
                write!(self.0, "\\u{:04x}", u32::from(letter))?;
            } else {
                write!(self.0, "{letter}")?;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

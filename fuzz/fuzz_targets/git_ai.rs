//! Reading the notes of git-ai and Qwen Code.

#![no_main]

use aihook_core::agents::Agents;
use aihook_core::git_ai::{self, Note, Writer};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    git_ai::read_qwen_note(bytes);
    let Some(note) = Note::parse(bytes) else { return };
    let agents = Agents::builtin();
    let credits = note.credits(&agents);
    for path in note.paths() {
        for line in [0, 1, 5, u32::MAX] {
            if let Some(Writer::Ai(id)) = note.writer(path, line) {
                assert!(line > 0 && credits.contains(&id.credit(&agents)));
            }
        }
    }
});

//! Parsing, marking and editing a commit message.

#![no_main]

use aihook_core::agents::Agents;
use aihook_core::detect::{self, Confidence, Input};
use aihook_core::message::{Cleanup, Message};

const STAMP: [(&str, &str); 1] = [("Assisted-by", "codex/fuzz-model")];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let agents = Agents::builtin();
    let detectors = detect::builtin_detectors(&agents, Confidence::Low);
    detect::detect(&Input::from_text(bytes), &detectors, Confidence::Low);
    for cleanup in [Cleanup::STORED, Cleanup::EDITED] {
        let message = Message::parse(bytes, &cleanup);
        let marks = detect::marks(&message, &agents);
        for mark in &marks {
            assert!(message.lines[mark.lines.start].text.get(mark.span.clone()).is_some());
            assert!(detect::may_hold_mark(&message.cleaned()), "the filter misses a mark");
        }
        message.without_lines(&marks.into_iter().map(|mark| mark.lines).collect::<Vec<_>>());

        let once = message.with_trailers(&STAMP);
        let stamped = Message::parse(&once, &cleanup);
        assert_eq!(stamped.with_trailers(&STAMP), once, "adding twice differs from adding once");
        if once != bytes {
            let is_stamp = |mark: &detect::Mark| mark.value.as_deref() == Some(STAMP[0].1);
            assert!(stamped.has_trailer(STAMP[0].0, STAMP[0].1), "git would not read the stamp");
            assert!(detect::marks(&stamped, &agents).iter().any(is_stamp), "the stamp is no mark");
        }
    }
});

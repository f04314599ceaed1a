//! Reading a trailer's value or an identity.

#![no_main]

use aihook_core::agents::Agents;
use aihook_core::{Identity, detect};

libfuzzer_sys::fuzz_target!(|value: &str| {
    let agents = Agents::builtin();
    let identity = detect::read_identity(&Identity::parse(value), &agents);
    for credit in detect::read_value(value, &agents).into_iter().chain(identity) {
        assert!(!credit.to_string().contains(char::is_whitespace), "a credit is one word");
        assert!(credit.model.is_none_or(|model| value.contains(&model)), "a model is invented");
    }
});

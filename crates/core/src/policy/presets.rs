//! Commented policies that `init` writes out in full, so that none changes under its users.

/// A ready-made policy.
#[derive(Clone, Copy, Debug)]
pub struct Preset {
    /// What `init --preset` takes.
    pub name: &'static str,
    /// What it asks, in a line.
    pub summary: &'static str,
    /// The file.
    pub text: &'static str,
}

macro_rules! preset {
    ($name:literal, $summary:literal) => {
        Preset {
            name: $name,
            summary: $summary,
            text: include_str!(concat!("../../presets/", $name, ".toml")),
        }
    };
}

/// Every preset; the first is the default.
pub const PRESETS: [Preset; 6] = [
    preset!("default", "AI work carries Assisted-by and says whether it was reviewed"),
    preset!("flux", "Assisted-by only, a human sign-off, 50/72 and the imperative"),
    preset!("co-author", "the AI is named in Co-authored-by alone"),
    preset!("compliance", "Ai-Generated, an approved review, a prompt summary, a protected main"),
    preset!("unmarked", "AI is allowed, and its marks are removed"),
    preset!("forbid", "AI work is refused"),
];

/// The preset called `name`, in any letter case.
pub fn find(name: &str) -> Option<&'static Preset> {
    PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name))
}

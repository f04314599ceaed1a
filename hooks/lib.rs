//! The scripts that `aihook install` writes, embedded at build time.
//!
//! They form a crate because a published crate can embed only its own files.

/// The shell script that git runs as a hook. `@HOOK@`, `@KEPT@` and `@PROGRAM@` are placeholders.
pub const SHIM: &str = include_str!("shim.sh");

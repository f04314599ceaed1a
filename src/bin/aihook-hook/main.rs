//! The program that git and coding agents run.

#[cfg(trimmed_runtime)]
mod runtime;

fn main() -> std::process::ExitCode {
    aihook_hook::main()
}

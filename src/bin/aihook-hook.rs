//! The program that git and coding agents run.

fn main() -> std::process::ExitCode {
    aihook_hook::main()
}

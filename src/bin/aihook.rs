//! The command line.

fn main() -> std::process::ExitCode {
    aihook_cli::main()
}

//! The `spanquote` command.

fn main() -> std::process::ExitCode {
    spanquote::cli::main()
}

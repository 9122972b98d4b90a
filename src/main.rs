//! The `spanquote` command.

/// It reuses freed memory and asks for huge pages. Fresh small pages would take a third of a build.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    spanquote::cli::main()
}

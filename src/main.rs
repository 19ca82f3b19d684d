//! The `steadypack` command.

fn main() -> std::process::ExitCode {
    steadypack::cli::main()
}

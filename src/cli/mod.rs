//! The command line, a file to a subcommand.

mod copy;
mod generate;
mod input;
mod output;
mod parameters;
mod plan;
mod reading;
mod replay;
mod sensitivity;
mod serve;
mod solve;

use std::process::ExitCode;
use std::sync::LazyLock;

use clap::{Parser, Subcommand};

/// Why a command failed, in words for the person who ran it.
type Failure = Box<dyn std::error::Error + Send + Sync>;

static VERSION: LazyLock<String> = LazyLock::new(|| {
    format!(
        "{} (stored format {})",
        env!("CARGO_PKG_VERSION"),
        crate::store::FORMAT
    )
});

#[derive(Parser)]
#[command(version = VERSION.as_str(), about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the HTTP service
    Serve(serve::Args),
    /// Decide what to fund from a list and a budget, and say why
    Plan(plan::Args),
    /// Choose one selection from a file of items
    Solve(solve::Args),
    /// Run a stream of updates, and compare policies on it
    Replay(replay::Args),
    /// Measure how far a selection moves when one item is deleted
    Sensitivity(sensitivity::Args),
    /// Write a test instance, or a stream of updates
    #[command(after_help = generate::KINDS_AND_ORDERS)]
    Generate(generate::Args),
    /// Copy a SQLite database into PostgreSQL
    Copy(copy::Args),
}

/// Runs the command named by the process's arguments.
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Serve(args) => serve::run(args),
        Command::Plan(args) => plan::run(args),
        Command::Solve(args) => solve::run(args),
        Command::Replay(args) => replay::run(args),
        Command::Sensitivity(args) => sensitivity::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Copy(args) => copy::run(args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            output::tell("error", failure);
            ExitCode::FAILURE
        }
    }
}

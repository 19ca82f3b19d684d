//! `steadypack copy`.

use super::Failure;
use crate::store::{self, Head, Location};

#[derive(clap::Args)]
pub struct Args {
    /// The database to read, as sqlite:PATH. No server may be running on it
    #[arg(long, default_value = "sqlite:steadypack.db", value_name = "DATABASE")]
    from: String,
    /// The database to fill, as a postgres:// URL
    #[arg(
        long,
        env = "STEADYPACK_DATABASE",
        hide_env_values = true,
        value_name = "DATABASE"
    )]
    to: String,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let announce = |head: &Head| {
        let Head {
            name,
            revision,
            stats,
            ..
        } = head;
        eprintln!(
            "copying {name}: {} items at revision {revision}",
            stats.items
        );
    };
    let to: Location = args.to.parse()?;
    for warning in to.prepare_process() {
        eprintln!("warning: {warning}");
    }
    let copy = store::copy(args.from.parse()?, to, announce);
    let heads = tokio::runtime::Runtime::new()?.block_on(copy)?;
    println!("knapsacks copied: {}", heads.len());
    Ok(())
}

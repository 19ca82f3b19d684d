//! Rebuilds when a migration is added: the macro that embeds them cannot watch a directory.

fn main() {
    println!("cargo::rerun-if-changed=migrations");
}

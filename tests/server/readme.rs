//! The README's terminal sessions, typed into a shell as they stand.

use std::path::Path;
use std::process::Command;

use crate::harness::Scratch;

/// Each command of the `console` blocks, with the output shown under it.
fn sessions() -> Vec<(&'static str, &'static str)> {
    let blocks = include_str!("../../README.md").split("```console").skip(1);
    blocks
        .flat_map(|block| block.split("```").next().unwrap().split("\n$ ").skip(1))
        .map(|step| step.split_once('\n').unwrap_or((step, "")))
        .collect()
}

/// `…` in `shown` stands for any text.
fn matches(shown: &str, printed: &str) -> bool {
    let Some((start, rest)) = shown.split_once('…') else {
        return shown == printed;
    };
    printed.strip_prefix(start).is_some_and(|printed| {
        (0..=printed.len()).any(|skip| printed.get(skip..).is_some_and(|end| matches(rest, end)))
    })
}

#[test]
fn an_ellipsis_excuses_only_its_own_place() {
    assert!(matches("a…c…", "abbcd"));
    assert!(!matches("a…c", "abbcd"));
    assert!(!matches("a…c", "bac"));
}

#[test]
fn every_command_prints_what_the_readme_shows() {
    let database = Scratch::new();
    let server = database.serve("");
    let binaries = Path::new(env!("CARGO_BIN_EXE_steadypack"))
        .parent()
        .unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    assert!(sessions().len() >= 5);
    for (command, shown) in sessions() {
        let output = Command::new("sh")
            .arg("-c")
            .arg(command.replace(":8080", &format!(":{}", server.port)))
            .env_clear()
            .env("PATH", &path)
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success(), "{command}: {output:?}");
        assert!(
            matches(shown.trim(), printed.trim()),
            "{command}\n{printed}"
        );
    }
}

//! The terminal sessions of the README and the API's manual, typed into a shell as they stand.

use std::path::Path;
use std::process::Command;

use crate::harness::Scratch;

/// Each command of the `console` blocks, with the output shown under it.
fn sessions(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```console").skip(1);
    blocks
        .flat_map(|block| block.split("```").next().unwrap().split("\n$ ").skip(1))
        .map(|step| {
            // As in a shell, a command goes on while a quote is open.
            let mut ends = step.match_indices('\n').map(|(end, _)| end);
            let end = ends.find(|&end| step[..end].matches('\'').count() % 2 == 0);
            step.split_at(end.unwrap_or(step.len()))
        })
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
    run_sessions(include_str!("../../README.md"), 5);
}

#[test]
fn every_command_prints_what_the_manual_shows() {
    run_sessions(include_str!("../../docs/api.md"), 5);
}

#[test]
fn every_command_prints_what_the_page_on_commands_shows() {
    run_sessions(include_str!("../../docs/cli.md"), 3);
}

fn run_sessions(page: &str, least: usize) {
    // A command may write a file.
    let folder = tempfile::tempdir().unwrap();
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    std::os::unix::fs::symlink(examples, folder.path().join("examples")).unwrap();
    let database = Scratch::new();
    let server = database.serve("");
    let binaries = Path::new(env!("CARGO_BIN_EXE_steadypack"))
        .parent()
        .unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    assert!(sessions(page).len() >= least);
    for (command, shown) in sessions(page) {
        let output = Command::new("sh")
            .arg("-c")
            .arg(command.replace(":8080", &format!(":{}", server.port)))
            .env_clear()
            .env("PATH", &path)
            .current_dir(&folder)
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

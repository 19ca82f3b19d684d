//! The commands other than `serve`, run as a user runs them.
#![cfg(all(feature = "cli", unix))]

mod generate;
#[allow(dead_code, unused_imports)] // These tests need only a part of it.
#[path = "../server/harness/mod.rs"]
mod harness;
mod limits;
mod plan;
mod remote;
mod replay;
mod rules;
mod sensitivity;
mod solve;
mod stream_settings;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

const PROJECTS: &str = "examples/projects.csv";
const UPDATES: &str = "examples/updates.jsonl";

/// How a command ended.
struct Run {
    code: Option<i32>,
    out: String,
    err: String,
}

fn run(arguments: &str, input: impl AsRef<[u8]>) -> Run {
    Run::of(&mut harness::steadypack(arguments), input)
}

impl Run {
    fn of(command: &mut Command, input: impl AsRef<[u8]>) -> Self {
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        // A command that fails early reads none of it.
        _ = child.stdin.take().unwrap().write_all(input.as_ref());
        let output = child.wait_with_output().unwrap();
        Self {
            code: output.status.code(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The output of a success. Off a terminal, there is no progress beside it.
    #[track_caller]
    fn text(self) -> String {
        assert_eq!((self.code, self.err.as_str()), (Some(0), ""));
        self.out
    }

    #[track_caller]
    fn json(self) -> Value {
        self.text().parse().unwrap()
    }

    #[track_caller]
    fn assert_fails(self, code: i32, words: &str) {
        assert_eq!(
            (self.code, self.out.as_str()),
            (Some(code), ""),
            "{}",
            self.err
        );
        assert!(self.err.contains(words), "{}", self.err);
    }
}

use std::io::{BufRead, BufReader};
use std::ops::Deref;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;

use rustix::process::{Pid, Signal, kill_process};

use super::{Client, wait_until};

/// The binary with these arguments, and none of the caller's environment.
pub fn steadypack(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_steadypack"));
    command.env_clear().args(arguments.split_whitespace());
    command
}

/// What a command says when it fails, as it must.
#[track_caller]
pub fn failure_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{said}");
    said
}

/// A running server, and a client of it. Dropping it is `kill -9`.
pub struct Server {
    process: Child,
    log: Arc<Mutex<String>>,
    client: Client,
}

impl Server {
    pub fn in_memory(flags: &str) -> Self {
        Self::on("memory", flags)
    }

    pub fn on(database: &str, flags: &str) -> Self {
        Self::start(Self::command(database, flags))
    }

    pub fn command(database: &str, flags: &str) -> Command {
        let mut command = steadypack(&format!("serve {flags}"));
        command
            .env("STEADYPACK_LISTEN", "127.0.0.1:0")
            .env("STEADYPACK_DATABASE", database);
        command
    }

    /// Returns once it is ready.
    pub fn start(mut command: Command) -> Self {
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(process.stderr.take().unwrap()).lines();
        let log = Arc::new(Mutex::new(String::new()));
        let sink = log.clone();
        let reader = thread::spawn(move || {
            lines
                .map_while(Result::ok)
                .for_each(|line| *sink.lock().unwrap() += &(line + "\n"));
        });
        let client = Client::new(0);
        let mut server = Self {
            process,
            log,
            client,
        };
        let port = || {
            server
                .logged_after("listening on ")?
                .rsplit(':')
                .next()?
                .parse()
                .ok()
        };
        wait_until(|| port().is_some() || reader.is_finished());
        server.client = Client::new(port().unwrap_or_else(|| panic!("it did not start")));
        wait_until(|| server.get("/readyz").status == 200);
        server
    }

    pub fn client(&self) -> Client {
        self.client.clone()
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    /// The rest of the first line of the log that holds `words`.
    pub fn logged_after(&self, words: &str) -> Option<String> {
        Some(self.log().split_once(words)?.1.lines().next()?.to_owned())
    }

    pub fn pid(&self) -> Pid {
        Pid::from_child(&self.process)
    }

    pub fn ask_to_stop(&self) {
        kill_process(self.pid(), Signal::TERM).unwrap();
        wait_until(|| self.log().contains("stopping"));
    }

    pub fn wait(mut self) -> ExitStatus {
        wait_until(|| self.process.try_wait().unwrap().is_some());
        self.process.wait().unwrap()
    }

    /// Sends SIGTERM, and expects a clean exit.
    pub fn stop(self) {
        self.ask_to_stop();
        assert!(self.wait().success());
    }
}

impl Deref for Server {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
        if thread::panicking() {
            eprintln!("the server's log:\n{}", self.log());
        }
    }
}

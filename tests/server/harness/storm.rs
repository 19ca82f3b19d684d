//! Writers and mirrors that carry on, whatever a test does to their servers.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;
use std::{env, thread};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::client::Raw;
use super::ledger::ids;
use super::{Client, Ledger, wait_until};

/// The knapsacks are named after their policies.
const KNAPSACKS: [&str; 2] = ["sticky", "transport"];
/// The knapsack whose one item is incremented under idempotency keys.
const COUNTER: &str = "counter";
/// For each knapsack on each server.
const WRITERS: usize = 2;
const PAUSE: Duration = Duration::from_millis(20);
/// The pinned item whose arrival tells a mirror that the storm is over.
const LAST: &str = "last";

/// The source of a storm's choices. `STEADYPACK_TEST_SEED` picks another storm.
pub fn dice() -> ChaCha8Rng {
    let seed = env::var("STEADYPACK_TEST_SEED").map_or(0, |seed| seed.parse().unwrap());
    ChaCha8Rng::seed_from_u64(seed)
}

pub struct Storm {
    servers: Vec<Mutex<Client>>,
    ledgers: [Ledger; 2],
    /// Each with the name of its knapsack.
    mirrors: Mutex<Vec<(&'static str, Follower)>>,
    /// How many increments have been begun. Each is sent until it is answered.
    increments: AtomicU64,
    stop_writing: AtomicBool,
    give_up: AtomicBool,
}

/// Stops threads even if the test fails.
struct RaiseOnDrop<'a>(&'a AtomicBool);

impl Drop for RaiseOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Storm {
    /// Writes to and follows two knapsacks through every server, for as long as `faults` runs.
    pub fn over(servers: impl IntoIterator<Item = Client>, faults: impl FnOnce(&Self)) -> Self {
        let storm = Self {
            servers: servers.into_iter().map(Mutex::new).collect(),
            ledgers: Default::default(),
            mirrors: Mutex::default(),
            increments: AtomicU64::new(0),
            stop_writing: AtomicBool::new(false),
            give_up: AtomicBool::new(false),
        };
        for name in KNAPSACKS {
            let settings = json!({"capacity": 100, "epsilon": 0.3, "policy": name});
            storm.knapsack(0, name).put("", settings).expect(201);
        }
        let counter = storm.knapsack(0, COUNTER);
        counter.put("", json!({"capacity": 1})).expect(201);
        counter.add("hits", 1, 0);
        storm.rage(faults);
        storm
    }

    fn rage(&self, faults: impl FnOnce(&Self)) {
        thread::scope(|scope| {
            let (_give_up, stop) = (RaiseOnDrop(&self.give_up), RaiseOnDrop(&self.stop_writing));
            let (mut writers, mut followers) = (Vec::new(), Vec::new());
            for server in 0..self.servers.len() {
                for (name, ledger) in KNAPSACKS.into_iter().zip(&self.ledgers) {
                    let write = move || self.keep_writing(server, name, ledger);
                    writers.extend((0..WRITERS).map(|_| scope.spawn(write)));
                    followers.push(scope.spawn(move || self.keep_following(server, name)));
                }
            }
            for server in 0..self.servers.len() {
                writers.push(scope.spawn(move || self.keep_counting(server)));
            }
            faults(self);
            self.make_progress();
            drop(stop);
            wait_until(|| writers.iter().all(|writer| writer.is_finished()));
            for name in KNAPSACKS {
                let last = json!({"weight": 0, "value": 0, "pinned": true});
                let path = format!("/items/{LAST}");
                wait_until(|| self.knapsack(0, name).put(&path, &last).status < 300);
            }
            wait_until(|| followers.iter().all(|follower| follower.is_finished()));
        });
    }

    fn knapsack(&self, server: usize, name: &str) -> Client {
        let server = &self.servers[server % self.servers.len()];
        server.lock().unwrap().knapsack(name)
    }

    /// Sends a server's clients to its successor.
    pub fn replace(&self, server: usize, successor: &Client) {
        *self.servers[server].lock().unwrap() = successor.clone();
    }

    /// Waits until each knapsack has acknowledged some more writes.
    pub fn make_progress(&self) {
        for ledger in &self.ledgers {
            let goal = ledger.acknowledged() + 25;
            wait_until(|| ledger.acknowledged() >= goal);
        }
    }

    /// Hangs up on a write before its answer. Returns connections that have gone silent, one in the
    /// middle of a write and one on a feed.
    pub fn misbehave(&self, server: &Client) -> [Raw; 2] {
        let body = r#"{"weight":9,"value":50}"#;
        let length = body.len();
        let write = format!("POST /knapsacks/sticky/items HTTP/1.1\r\ncontent-length: {length}");
        drop(server.raw(&format!("{write}\r\n\r\n{body}")));
        let feed = "GET /knapsacks/sticky/changes?after=0 HTTP/1.1\r\naccept: text/event-stream";
        [format!("{write}\r\n\r\n{{"), format!("{feed}\r\n\r\n")].map(|start| server.raw(&start))
    }

    fn keep_writing(&self, server: usize, name: &str, ledger: &Ledger) {
        while !self.stop_writing.load(Ordering::Relaxed) {
            if !ledger.write(&self.knapsack(server, name)) {
                thread::sleep(PAUSE);
            }
        }
    }

    /// Whatever comes of an increment, it is sent again to the next server, until two have answered.
    fn keep_counting(&self, first: usize) {
        while !self.stop_writing.load(Ordering::Relaxed) {
            let key = self.increments.fetch_add(1, Ordering::Relaxed);
            let (mut server, mut answers) = (first, Vec::new());
            while answers.len() < 2 && !self.give_up.load(Ordering::Relaxed) {
                let counter = self.knapsack(server, COUNTER).with("idempotency-key", key);
                match counter.try_send("PATCH", "/items/hits", json!({"add_value": 1})) {
                    Ok(answer) if answer.status != 503 => answers.push(answer.expect(200)),
                    _ => thread::sleep(PAUSE),
                }
                server += 1;
            }
            assert_eq!(answers.first(), answers.last());
        }
    }

    /// Now and then it hangs up, and it always resumes on the next server.
    fn keep_following(&self, first: usize, name: &'static str) {
        let (mut follower, mut dice) = (Follower::default(), dice());
        for server in first.. {
            if follower.is_done() || self.give_up.load(Ordering::Relaxed) {
                break;
            }
            follower.follow(&self.knapsack(server, name), dice.random_range(1..200));
            thread::sleep(PAUSE);
        }
        self.mirrors.lock().unwrap().push((name, follower));
    }

    /// Checks that every acknowledged write is there, and that all servers and mirrors agree.
    pub fn audit(&self) {
        for (name, ledger) in KNAPSACKS.into_iter().zip(&self.ledgers) {
            for server in 0..self.servers.len() {
                let knapsack = self.knapsack(server, name);
                wait_until(|| knapsack.get("/solution").status == 200);
                ledger.audit(&knapsack);
                assert_eq!(knapsack.state(), self.knapsack(0, name).state());
            }
        }
        let hits = self.knapsack(0, COUNTER).read("/items/hits")["value"].take();
        assert_eq!(hits, self.increments.load(Ordering::Relaxed));
        for (name, mirror) in &*self.mirrors.lock().unwrap() {
            let solution = self.knapsack(0, name).read("/solution");
            assert_eq!(json!(mirror.selected), solution["items"]);
            assert_eq!(json!(mirror.cursor), solution["cursor"]);
        }
    }
}

/// A mirror that starts over only when it is told to.
#[derive(Default)]
struct Follower {
    cursor: Option<String>,
    selected: BTreeSet<String>,
}

impl Follower {
    fn is_done(&self) -> bool {
        self.selected.contains(LAST)
    }

    /// Follows until the connection fails, or for this many changes.
    fn follow(&mut self, knapsack: &Client, changes: usize) {
        let Some(cursor) = &self.cursor else {
            return self.start_over(knapsack);
        };
        match knapsack.try_follow(&format!("?cursor={cursor}")) {
            Ok(events) => {
                for event in events.take(changes) {
                    self.apply(&event);
                    if self.is_done() {
                        return;
                    }
                }
            }
            Err(ureq::Error::StatusCode(410)) => self.cursor = None,
            Err(_) => {}
        }
    }

    fn start_over(&mut self, knapsack: &Client) {
        if let Ok(answer) = knapsack.try_send("GET", "/solution", "")
            && answer.status != 503
        {
            let solution = answer.expect(200);
            self.selected = ids(&solution["items"]).collect();
            self.cursor = solution["cursor"].as_str().map(str::to_owned);
        }
    }

    fn apply(&mut self, event: &Value) {
        self.cursor = event["cursor"].as_str().map(str::to_owned);
        if event["code"] != "history_gone" {
            assert!(ids(&event["removed"]).all(|id| self.selected.remove(&id)));
            assert!(ids(&event["added"]).all(|id| self.selected.insert(id)));
        }
    }
}

//! Writing to servers that may fail at any moment, and auditing them afterwards.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use serde_json::{Value, json};

use super::Client;

/// A selection rebuilt from changes alone.
#[derive(Default)]
pub struct Mirror {
    pub revision: u64,
    selected: BTreeSet<String>,
    recourse: u64,
}

pub(super) fn ids(list: &Value) -> impl Iterator<Item = String> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|id| id.as_str().unwrap().to_owned())
}

impl Mirror {
    #[track_caller]
    pub fn apply(&mut self, change: &Value) {
        self.revision += 1;
        assert_eq!(change["revision"], self.revision);
        assert!(
            ids(&change["removed"]).all(|id| self.selected.remove(&id)),
            "{change}"
        );
        assert!(
            ids(&change["added"]).all(|id| self.selected.insert(id)),
            "{change}"
        );
        self.recourse += change["recourse"].as_u64().unwrap();
    }

    #[track_caller]
    pub fn assert_matches(&self, knapsack: &Client) {
        let solution = knapsack.read("/solution");
        assert_eq!(solution["revision"], self.revision);
        assert_eq!(solution["items"], json!(self.selected));
        assert_eq!(knapsack.read("/stats")["recourse_total"], self.recourse);
    }

    /// Checks that a knapsack's whole feed adds up to its solution, and returns the feed.
    #[track_caller]
    pub fn audit(knapsack: &Client) -> Vec<Value> {
        let feed = all_pages(knapsack, "changes", "revision", "0");
        let mut mirror = Self::default();
        feed.iter().for_each(|change| mirror.apply(change));
        mirror.assert_matches(knapsack);
        feed
    }
}

fn all_pages(knapsack: &Client, list: &str, key: &str, start: &str) -> Vec<Value> {
    let mut all: Vec<Value> = Vec::new();
    loop {
        let after = all
            .last()
            .map_or(start.to_owned(), |last| last[key].to_string());
        let page = knapsack.read(&format!("/{list}?after={}", after.trim_matches('"')));
        match page[list].as_array().unwrap().as_slice() {
            [] => return all,
            more => all.extend_from_slice(more),
        }
    }
}

/// What one knapsack's clients were told.
#[derive(Default)]
pub struct Ledger(Mutex<Book>);

#[derive(Default)]
struct Book {
    /// Items are written and deleted in pairs, to show a write that is half made. For each pair,
    /// whether it is live, if the last write to it was answered.
    pairs: Vec<Option<bool>>,
    acknowledged: BTreeMap<u64, Value>,
}

impl Ledger {
    pub fn acknowledged(&self) -> usize {
        self.0.lock().unwrap().acknowledged.len()
    }

    /// Adds a pair, and deletes two in three again. Tells whether all went well.
    pub fn write(&self, knapsack: &Client) -> bool {
        let pair = {
            let pairs = &mut self.0.lock().unwrap().pairs;
            pairs.push(None);
            pairs.len() - 1
        };
        let put = |side: &str, salt: usize| {
            let (weight, value) = (1 + pair * salt % 41, 1 + pair * salt % 97);
            json!({"op": "put", "id": format!("{pair}{side}"), "weight": weight, "value": value})
        };
        let delete = |side: &str| json!({"op": "delete", "id": format!("{pair}{side}")});
        self.send(knapsack, pair, [put("a", 31), put("b", 57)], true)
            && (pair % 3 == 0 || self.send(knapsack, pair, [delete("a"), delete("b")], false))
    }

    fn send(&self, knapsack: &Client, pair: usize, ops: [Value; 2], live: bool) -> bool {
        let answer = knapsack.try_send("POST", "/batch", json!({"ops": ops}));
        let mut book = self.0.lock().unwrap();
        match answer {
            Ok(answer) if answer.status != 503 => {
                let change = answer.expect(200);
                let revision = change["revision"].as_u64().unwrap();
                assert_eq!(book.acknowledged.insert(revision, change), None);
                book.pairs[pair] = Some(live);
                return true;
            }
            Ok(answer) if answer.expect(503)["code"] == "store_unavailable" => {
                book.pairs[pair] = Some(!live);
            }
            _ => book.pairs[pair] = None,
        }
        false
    }

    /// Checks that each answered write is in the history as it was answered, that each refused
    /// one is not, and that none is there by half.
    pub fn audit(&self, knapsack: &Client) {
        let (book, feed) = (self.0.lock().unwrap(), Mirror::audit(knapsack));
        for (&revision, change) in &book.acknowledged {
            assert_eq!(feed.get(revision as usize - 1), Some(change));
        }
        let items = all_pages(knapsack, "items", "id", "");
        let live: BTreeSet<&str> = items
            .iter()
            .map(|item| item["id"].as_str().unwrap())
            .collect();
        for (pair, told) in book.pairs.iter().enumerate() {
            let [a, b] = ["a", "b"].map(|side| live.contains(&*format!("{pair}{side}")));
            assert!(
                a == b && told.is_none_or(|told| told == a),
                "pair {pair}: {a} {b} {told:?}"
            );
        }
    }
}

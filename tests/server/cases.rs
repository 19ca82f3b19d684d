//! Small inputs of the kinds that trip up knapsack solvers, under both policies.

use crate::harness::Server;

/// What it shows, the capacity, each item's weight and value, and the best value.
type Case = (
    &'static str,
    &'static str,
    &'static [(&'static str, &'static str)],
    &'static str,
);

#[rustfmt::skip]
const CASES: [Case; 10] = [
    ("tenths sum without error", "0.3", &[("0.1", "1"), ("0.2", "2"), ("0.3", "2.5")], "3"),
    ("fractions of a weight count", "2", &[("1.4", "3"), ("1.4", "2")], "3"),
    ("no room still holds no weight", "0", &[("0", "4"), ("1", "9")], "4"),
    ("room for all", "9", &[("2", "1"), ("3", "1")], "2"),
    ("full to the brim", "7", &[("7", "9"), ("3", "4")], "9"),
    ("a vast capacity", "1e12", &[("6e11", "5"), ("5e11", "3"), ("5e11", "3")], "6"),
    ("beyond a double's integers", "9007199254740993", &[("9007199254740993", "10"), ("1", "1")], "10"),
    ("the best item is too heavy", "5", &[("6", "99"), ("4", "5"), ("3", "2")], "5"),
    ("the most valuable is a trap", "6", &[("6", "5"), ("3", "4"), ("3", "4")], "8"),
    ("the most efficient is a trap", "100", &[("1", "2"), ("100", "100")], "100"),
];

#[test]
fn each_gets_its_best_value() {
    let server = Server::in_memory("");
    for policy in ["transport", "sticky"] {
        for (number, (shows, capacity, items, best)) in CASES.into_iter().enumerate() {
            let settings = format!(r#"{{"capacity":{capacity},"policy":"{policy}"}}"#);
            let knapsack = server.create(&format!("{policy}-{number}"), settings);
            for (weight, value) in items {
                let item = format!(r#"{{"weight":{weight},"value":{value}}}"#);
                knapsack.post("/items", item).expect(201);
            }
            let solution = knapsack.get("/solution").text;
            assert!(
                solution.contains(&format!(r#""value":{best},"#)),
                "{policy}, {shows}: {solution}"
            );
        }
    }
}

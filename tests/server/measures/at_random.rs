//! Seeded writes of every kind, judged by sums of the real cells.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::harness::{Client, Mirror, Scratch, Server, dice};

const TEAMS: [&str; 4] = ["Red", "red", "Blue", ""];

fn cells(rng: &mut ChaCha8Rng) -> Value {
    json!({"team": TEAMS.choose(rng), "hours": rng.random_range(1..9)})
}

/// A method, a path and a body.
fn request(rng: &mut ChaCha8Rng) -> (&'static str, String, String) {
    let (id, weight) = (rng.random_range(0..10), rng.random_range(1..20));
    let (path, config) = (format!("/items/{id}"), "/config".to_owned());
    let item = json!({"weight": weight, "value": rng.random_range(1..50), "meta": cells(rng)});
    let (method, path, body) = match rng.random_range(0..16) {
        0 => ("DELETE", path, Value::Null),
        1 => ("PATCH", path, json!({"weight": weight})),
        2 => ("PATCH", path, json!({"meta": cells(rng)})),
        3 => ("PATCH", path, json!({"excluded": weight < 10})),
        4 => ("PATCH", path, json!({"pinned": weight < 7})),
        5 => {
            let patch =
                json!({"op": "patch", "id": id, "create": true, "weight": weight, "add_value": 9});
            let moved = json!({"op": "patch", "id": id, "meta": cells(rng)});
            ("POST", "/batch".to_owned(), json!({"ops": [patch, moved]}))
        }
        6 | 7 => {
            let name = *["team/*", "team/*", "team/RED"].choose(rng).unwrap();
            let limit = (weight > 3).then_some(weight + 3);
            (
                "PATCH",
                config,
                json!({"limits": {name: limit}, "sheet": weight}),
            )
        }
        8 => {
            let kinds = [
                json!({"by": "team"}),
                json!({"by": "team", "count": true}),
                json!({"by": "team", "sum": "hours"}),
                Value::Null,
            ];
            (
                "PATCH",
                config,
                json!({"measures": {"team/*": kinds.choose(rng)}}),
            )
        }
        9 => ("POST", "/optimize".to_owned(), Value::Null),
        10 => ("PUT", format!("{path}?dry_run=true"), item),
        11 => {
            let team = TEAMS.choose(rng).unwrap();
            let file = format!("id,weight,value,team,hours\n{id},{weight},30,{team},4\n");
            return ("POST", "/import".to_owned(), file);
        }
        _ => ("PUT", path, item),
    };
    (method, path, body.to_string())
}

/// Returns how many teams the selection has.
fn assert_rules_hold(knapsack: &Client) -> usize {
    let (config, page) = (
        knapsack.read("/config"),
        knapsack.read("/items?selected=true"),
    );
    let measure = &config["measures"]["team/*"];
    let mut real: BTreeMap<String, u64> = BTreeMap::new();
    for item in page["items"].as_array().unwrap() {
        assert_eq!(item.get("excluded"), None);
        let team = item["meta"]["team"]
            .as_str()
            .unwrap_or_default()
            .to_lowercase();
        let amount = match (measure.get("count"), measure.get("sum")) {
            (Some(_), _) => "1".to_owned(),
            (_, Some(_)) => item["meta"]["hours"].to_string().replace('"', ""),
            _ => item["weight"].to_string(),
        };
        let has_limit = config["limits"].get("team/*").is_some()
            || team == "red" && config["limits"].get("team/RED").is_some();
        if measure.is_object() && !team.is_empty() && has_limit {
            *real.entry(format!("team/{team}")).or_default() += amount.parse::<u64>().unwrap();
        }
    }
    let mut reported = BTreeMap::new();
    for usage in knapsack.read("/limits?after=capacity")["limits"]
        .as_array()
        .unwrap()
    {
        let used = usage["used"].as_u64().unwrap();
        assert!(used <= usage["limit"].as_u64().unwrap());
        let name = usage["name"].as_str().unwrap().to_lowercase();
        assert!(used == 0 || reported.insert(name, used).is_none());
    }
    assert_eq!(reported, real);
    real.len()
}

/// `start` gives servers of one database, which take turns to write. They are killed and started
/// again now and then, and must go on as one that never stopped.
pub fn assert_rules_outlive_restarts(start: impl Fn() -> Vec<Server>) {
    let (rng, steady) = (&mut dice(), Server::in_memory(""));
    let settings = json!({
        "capacity": 60, "policy": "sticky", "limits": {"team/*": 20}, "measures": {"team/*": {"by": "team"}},
    });
    let reference = steady.create("a", &settings);
    start()[0].create("a", &settings);
    let mut teams = 0;
    for _ in 0..6 {
        let servers = start();
        let any = |rng: &mut ChaCha8Rng| servers.choose(rng).unwrap().knapsack("a");
        for _ in 0..40 {
            let (method, path, body) = request(rng);
            let status = any(rng).send(method, &path, &body).status;
            assert_eq!(
                status,
                reference.send(method, &path, &body).status,
                "{path} {body}"
            );
            let reader = any(rng);
            teams += assert_rules_hold(&reader);
            for path in ["/items", "/config"] {
                assert_eq!(reader.read(path), reference.read(path));
            }
        }
        Mirror::audit(&any(rng));
    }
    assert!(teams > 50, "{teams}");
}

#[test]
fn rules_hold_on_the_real_cells_across_crashes() {
    let scratch = Scratch::new();
    assert_rules_outlive_restarts(|| vec![scratch.serve("")]);
}

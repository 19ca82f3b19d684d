//! Measures, exclusions and the sheet, over HTTP and through a store.

pub mod at_random;

use serde_json::{Value, json};

use crate::harness::{Client, Mirror, Scratch, Server};

fn settings() -> Value {
    json!({
        "capacity": 200, "epsilon": 0.05, "policy": "sticky", "seed": 0, "fill": false,
        "max_evictions": 9, "preempt_ratio": 1000.5,
        "limits": {"district/*": 45, "hours": 10},
        "measures": {
            "district/*": {"by": "district", "split": true}, "hours": {"sum": "hours"},
            "slots": {"count": true}, "votes": {"value": true},
        },
        "sheet": {"options": {"per": ["district=25%"]}},
    })
}

/// The first of the writes from which the fixtures of format 4 were made.
pub fn set_rules(knapsack: &Client) {
    knapsack.patch("/config", settings()).expect(200);
    let mill = json!({"id": "mill", "weight": 1, "value": 99, "excluded": true});
    knapsack.post("/items", mill).expect(201);
}

/// The rest of those writes.
pub fn add_projects(knapsack: &Client) {
    for item in [
        json!({"id": "a", "weight": 40, "value": 10, "meta": {"district": "N", "hours": 2}}),
        json!({"id": "b", "weight": 5, "value": 5, "meta": {"district": "n; S"}}),
        json!({"id": "c", "weight": 1, "value": 99, "excluded": true}),
    ] {
        knapsack.post("/items", item).expect(201);
    }
}

pub fn assert_holds_the_fixture(knapsack: &Client) {
    assert_eq!(knapsack.read("/config"), settings());
    assert_eq!(knapsack.read("/solution")["items"], json!(["a", "b"]));
    for id in ["mill", "c"] {
        let item = knapsack.read(&format!("/items/{id}"));
        assert_eq!(
            (&item["excluded"], &item["reason"]),
            (&json!(true), &json!("excluded"))
        );
    }
    let uses = |id: &str| knapsack.read(&format!("/items/{id}"))["uses"].take();
    assert_eq!(uses("b"), json!({"district/N": 5, "district/S": 5}));

    let dearer = json!({"weight": 90, "meta": {"district": "s", "hours": "3"}});
    assert_eq!(
        knapsack.patch("/items/a", dearer).expect(200)["evicted"],
        json!(["a"])
    );
    assert_eq!(uses("a"), json!({"district/S": 90, "hours": 3}));
    Mirror::audit(knapsack);
}

#[test]
fn a_database_of_format_4_opens_whole() {
    let scratch = Scratch::new();
    std::fs::write(
        scratch.path(),
        include_bytes!("../fixtures/format-4.sqlite"),
    )
    .unwrap();
    assert_eq!(scratch.sql("SELECT 1 FROM items"), 1);
    assert_eq!(scratch.sql("SELECT 1 FROM staged_pages"), 3);
    assert_holds_the_fixture(&scratch.serve(""));
}

#[test]
fn a_knapsack_is_created_with_its_rules_and_they_go_with_it() {
    let scratch = Scratch::new();
    let town = scratch
        .serve("")
        .knapsack("town")
        .put("", settings())
        .expect(201);
    assert_eq!(town["config"], settings());

    let server = scratch.serve("");
    let town = server.knapsack("town");
    assert_eq!(town.put("", settings()).expect(200)["config"], settings());
    let mut outline = settings();
    outline.as_object_mut().unwrap().remove("limits");
    assert_eq!(town.read("?limits=false")["config"], outline);

    town.delete("").expect(204);
    server.stop();
    assert_eq!(scratch.sql("SELECT 1 FROM layouts"), 0);
}

#[test]
fn what_an_import_leaves_does_not_make_a_knapsack_another() {
    let server = Server::in_memory("");
    let town = server.create("town", json!({"capacity": 1}));
    let left = json!({"sheet": {}, "measures": {"slots": {"count": true}}});
    town.patch("/config", left).expect(200);
    town.put("", json!({"capacity": 1})).expect(200);
    let other = json!({"capacity": 1, "measures": {"slots": {}}});
    town.put("", other).problem(409, "knapsack_exists");
}

#[test]
fn null_clears_a_measure_or_a_setting() {
    let server = Server::in_memory("");
    set_rules(&server);
    add_projects(&server);
    let cleared = json!({
        "max_evictions": null, "preempt_ratio": null, "sheet": null,
        "measures": {"district/*": null, "hours": null, "slots": null, "votes": null},
    });
    server.patch("/config", &cleared).expect(200);
    let config = server.read("/config");
    assert!(
        cleared
            .as_object()
            .unwrap()
            .keys()
            .all(|name| config.get(name).is_none())
    );
    assert_eq!(server.read("/items/a").get("uses"), None);
}

#[test]
fn adding_a_measured_item_again_is_a_safe_retry() {
    let server = Server::in_memory("");
    set_rules(&server);
    let item = json!({"id": "a", "weight": 4, "value": 1, "meta": {"district": "N"}});
    server.post("/items", &item).expect(201);
    server.post("/items", &item).expect(200);
}

#[test]
fn each_refusal_names_its_cause_and_changes_nothing() {
    let server = Server::in_memory("");
    set_rules(&server);
    add_projects(&server);
    let before = server.state();
    for (path, patch, cause) in [
        (
            "/items/a",
            json!({"meta": {"hours": "n/a"}}),
            r#""n/a" in the column "hours""#,
        ),
        (
            "/items/c",
            json!({"pinned": true}),
            "both pinned and excluded",
        ),
        (
            "/config",
            json!({"measures": {"hours": {"sum": "district"}}}),
            r#"the item "a" has "N""#,
        ),
        (
            "/config",
            json!({"measures": {"x": {"sum": "x", "count": true}}}),
            "at most one of",
        ),
        (
            "/config",
            json!({"measures": {"x": {"per": "x"}}}),
            "unknown field `per`",
        ),
        (
            "/config",
            json!({"measures": {"x": ["x"]}}),
            "a JSON object",
        ),
        (
            "/config",
            json!({"measures": {"x": {"by": "x"}}}),
            "must be a pattern",
        ),
        (
            "/config",
            json!({"sheet": "x".repeat(1 << 20)}),
            "sheet: it may have",
        ),
    ] {
        let detail = server.patch(path, patch).problem(422, "invalid_field");
        assert!(detail.contains(cause), "{detail}");
    }
    let pin = json!({"pinned": true, "weight": 50});
    let problem = server.patch("/items/a", pin).expect(409);
    assert_eq!(
        [&problem["name"], &problem["pinned"], &problem["limit"]],
        [&json!("district/N"), &json!(50), &json!(45)]
    );
    assert_eq!(server.state(), before);
}

//! Writing and reading items.

use serde_json::{Value, json};

use crate::harness::{Client, Server};

fn ids(page: &Value) -> Vec<&str> {
    let items = page["items"].as_array().unwrap();
    items
        .iter()
        .map(|item| item["id"].as_str().unwrap())
        .collect()
}

fn reasons<const N: usize>(knapsack: &Client, ids: [&str; N]) -> [Value; N] {
    ids.map(|id| knapsack.read(&format!("/items/{id}"))["reason"].take())
}

#[test]
fn each_write_answers_with_its_diff() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    server.add("stove", 6, 20);
    let answer = server.post("/items", json!({"id": "tent", "weight": 7.5, "value": 90}));
    let totals = json!({
        "capacity": 10, "weight": 7.5, "value": 90, "count": 1, "upper_bound": 90, "certified_ratio": 1.0
    });
    let change = json!({
        "revision": 2, "id": "tent", "added": ["tent"], "removed": ["stove"], "recourse": 2,
        "evictions": 1, "evicted": ["stove"], "selected": true, "reason": "selected", "solution": totals,
        "cursor": server.read("/solution")["cursor"]
    });
    assert_eq!(
        (answer.expect(201), answer.header("etag")),
        (change, "\"2\"")
    );

    let change = server.delete("/items/tent").expect(200);
    assert_eq!(
        (&change["added"], &change["removed"]),
        (&json!(["stove"]), &json!(["tent"]))
    );
    assert_eq!(change["evictions"], 0);
    server.delete("/items/tent").problem(404, "unknown_item");
    server.get("/items/tent").problem(404, "unknown_item");

    assert_eq!(server.read("/solution")["items"], json!(["stove"]));
    assert_eq!(server.read("/solution?items=false").get("items"), None);
    let stats = json!({
        "items": 1, "updates": 3, "recourse_total": 5, "evictions_total": 1, "max_recourse": 2,
        "amortized_recourse": 5.0 / 3.0
    });
    assert_eq!(server.read("/stats"), stats);
    assert_eq!(
        server.metric(r#"amortized_recourse{knapsack="default"}"#),
        Some(5.0 / 3.0)
    );
    assert_eq!(
        server.metric(r#"change_recourse_count{knapsack="default"}"#),
        Some(3.0)
    );
    let deletes =
        r#"http_request_duration_seconds_count{method="DELETE",route="/items/{id}",status="200"}"#;
    assert_eq!(server.metric(deletes), Some(1.0));
}

#[test]
fn put_adds_and_then_replaces_as_one_update() {
    let server = Server::in_memory("--capacity 10");
    server
        .put("/items/a", json!({"weight": 1, "value": 1, "meta": 1}))
        .expect(201);
    let change = server
        .put("/items/a", json!({"id": "a", "weight": 11, "value": 1}))
        .expect(200);
    assert_eq!(
        (&change["revision"], &change["evictions"]),
        (&json!(2), &json!(1))
    );
    assert_eq!(server.read("/items/a").get("meta"), None);
    server
        .put("/items/a", json!({"id": "b", "weight": 1, "value": 1}))
        .problem(422, "invalid_field");
}

#[test]
fn digits_and_text_come_back_as_they_were_sent() {
    let server = Server::in_memory("");
    let fields = r#""weight":999999999999999999.999999999999,"value":0.000000000001"#;
    let meta = r#"{"price":1.50,"big":123456789012345678901234567890,"html":"<b>"}"#;
    server
        .post(
            "/items",
            format!(r#"{{"id":"a/b ü?%",{fields},"meta": {meta}}}"#),
        )
        .expect(201);
    let item = server.get("/items/a%2Fb%20%C3%BC%3F%25").text;
    assert!(item.contains(fields) && item.contains(meta), "{item}");

    server
        .post(
            "/items",
            "\u{feff}{\"id\":42,\"weight\":\"1e1\",\"value\":1}",
        )
        .expect(201);
    assert_eq!(server.read("/items/42")["weight"], 10);
}

#[test]
fn an_assigned_id_is_always_new() {
    let server = Server::in_memory("");
    let anonymous = || {
        server
            .post("/items", json!({"weight": 1, "value": 1}))
            .expect(201)["id"]
            .take()
    };
    server.add("auto-2", 1, 1);
    assert_eq!(anonymous(), "auto-2-2");
    server.delete("/items/auto-2-2").expect(200);
    assert_eq!(anonymous(), "auto-4");
}

#[test]
fn pins_hold_and_every_item_has_its_reason() {
    let server = Server::in_memory("");
    for policy in ["transport", "sticky"] {
        let knapsack = server.create(policy, json!({"capacity": 10, "policy": policy}));
        let pin = |id: &str, weight: u64| {
            knapsack.post(
                "/items",
                json!({"id": id, "weight": weight, "value": 0, "pinned": true}),
            )
        };
        pin("pin", 4).expect(201);
        for (id, weight, value) in [
            ("best", 5, 50),
            ("worse", 5, 9),
            ("heavy", 7, 99),
            ("junk", 1, 0),
        ] {
            knapsack.add(id, weight, value);
        }
        assert_eq!(
            reasons(&knapsack, ["pin", "best", "worse", "heavy", "junk"]),
            ["pinned", "selected", "outcompeted", "too_heavy", "no_value"],
        );
        let before = knapsack.state();
        pin("another", 7).problem(409, "pins_exceed_capacity");
        knapsack
            .patch("/config", json!({"capacity": 3}))
            .problem(409, "pins_exceed_capacity");
        assert_eq!(knapsack.state(), before);
    }
}

#[test]
fn a_rebalance_takes_in_what_was_held_back() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    for (id, weight, value) in [("big", 8, 1000), ("first", 2, 2), ("second", 2, 2)] {
        server.add(id, weight, value);
    }
    // Without it everything would fit, and so be selected.
    server.add("bulky", 5, 1);
    server.delete("/items/first").expect(200);
    assert_eq!(reasons(&server, ["second"]), ["held_back"]);
    assert_eq!(
        server.post("/rebalance?max_changes=0", "").expect(200)["revision"],
        5
    );
    assert_eq!(
        server.post("/rebalance?max_changes=1", "").expect(200)["added"],
        json!(["second"])
    );

    server
        .post("/rebalance", "")
        .problem(400, "invalid_parameter");
    server
        .patch("/config", json!({"policy": "transport"}))
        .expect(200);
    server
        .post("/rebalance?max_changes=1", "")
        .problem(409, "rebalance_needs_sticky");
}

#[test]
fn pages_go_in_id_order() {
    let server = Server::in_memory("--capacity 10");
    for (id, weight) in [("d", 1), ("b", 99), ("a", 1), ("C", 1), ("e", 99)] {
        server.add(id, weight, 1);
    }
    for (query, expected, next) in [
        ("limit=2", vec!["C", "a"], json!("a")),
        ("limit=3&after=a", vec!["b", "d", "e"], json!(null)),
        ("selected=true&after=C", vec!["a", "d"], json!(null)),
        ("selected=false&limit=1", vec!["b"], json!("b")),
    ] {
        let page = server.read(&format!("/items?{query}"));
        assert_eq!((ids(&page), &page["next"]), (expected, &next), "{query}");
    }
}

#[test]
fn a_search_ignores_case_and_reads_the_texts_of_meta() {
    let server = Server::in_memory("--capacity 2");
    let file =
        "id,weight,value,District\nÉCOLE,1,9,North\nNorth gate,9,1,East\npark,1,9,\"\"\"Q\"\"\"\n";
    server.post("/import", file).expect(200);
    for (query, expected, next) in [
        ("search=%C3%A9cole", vec!["ÉCOLE"], json!(null)),
        ("search=NORTH", vec!["North gate", "ÉCOLE"], json!(null)),
        (
            "search=north&limit=1",
            vec!["North gate"],
            json!("North gate"),
        ),
        ("search=north&selected=true", vec!["ÉCOLE"], json!(null)),
        ("search=%22q%22", vec!["park"], json!(null)),
        ("search=district", vec![], json!(null)),
    ] {
        let page = server.read(&format!("/items?{query}"));
        assert_eq!((ids(&page), &page["next"]), (expected, &next), "{query}");
    }
    server
        .get("/items?sample=3&search=a")
        .problem(400, "invalid_parameter");
}

#[test]
fn a_sample_is_spread_over_all_items() {
    let server = Server::in_memory("--capacity 10");
    assert!(ids(&server.read("/items?sample=3")).is_empty());
    for id in 0..10 {
        server.add(id, if id < 2 { 1 } else { 99 }, 1);
    }
    assert_eq!(ids(&server.read("/items?sample=3")), ["0", "4", "7"]);
    assert_eq!(ids(&server.read("/items?sample=99")).len(), 10);
    assert_eq!(
        ids(&server.read("/items?sample=2&selected=false")),
        ["2", "6"]
    );
    server
        .get("/items?sample=3&after=a")
        .problem(400, "invalid_parameter");
}

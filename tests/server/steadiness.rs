//! What a controller needs: the dials of steadiness, `evicted` and `if_selected`.

use serde_json::json;

use crate::harness::Server;

#[test]
fn the_dials_need_sticky_and_a_new_knapsack_gets_it() {
    let server = Server::in_memory("");
    for (name, dial) in [("max_evictions", 0), ("preempt_ratio", 2)] {
        server
            .patch("/config", json!({name: dial}))
            .problem(409, "limits_need_sticky");
        let config = server
            .create(name, json!({"capacity": 1, name: dial}))
            .read("/config");
        assert_eq!(
            (&config["policy"], &config[name]),
            (&json!("sticky"), &json!(dial))
        );
    }
    for bad in [json!({"preempt_ratio": 1}), json!({"max_evictions": -1})] {
        server.patch("/config", bad).problem(422, "invalid_field");
    }
}

#[test]
fn a_change_and_the_feed_name_the_evicted() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    assert_eq!(server.add("done", 5, 5)["evicted"], json!([]));
    server.add("pushed", 5, 5);
    let ops = json!([{"op": "delete", "id": "done"}, {"op": "put", "id": "big", "weight": 10, "value": 99}]);
    let change = server.post("/batch", json!({"ops": ops})).expect(200);
    assert_eq!(change["removed"], json!(["done", "pushed"]));
    assert_eq!(change["evicted"], json!(["pushed"]));
    assert_eq!(server.read("/changes?after=2")["changes"], json!([change]));
}

#[test]
fn a_pin_with_if_selected_never_brings_an_evicted_job_back() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    server.add("evicted", 6, 5);
    server.add("running", 6, 99);
    let (before, pin) = (server.state(), json!({"pinned": true}));
    server
        .patch("/items/evicted?if_selected=true", &pin)
        .problem(412, "not_selected");
    server
        .patch("/items/gone?if_selected=true", &pin)
        .problem(404, "unknown_item");
    let pinning = |id| json!({"op": "patch", "id": id, "pinned": true, "if_selected": true});
    let both = json!({"ops": [pinning("running"), pinning("evicted")]});
    server.post("/batch", both).problem(412, "not_selected");
    assert_eq!(server.state(), before);

    let change = server
        .patch("/items/running?if_selected=true", &pin)
        .expect(200);
    assert_eq!(change["reason"], "pinned");
}

#[test]
fn an_optimum_takes_a_gap_and_a_cap() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    server.add("old", 10, 100);
    server.add("new", 10, 101);
    for query in ["gap=1", "gap=-0.1", "gap=tight", "max_evictions=-1"] {
        server
            .post(&format!("/optimize?{query}"), "")
            .problem(400, "invalid_parameter");
    }
    for (query, evicted) in [
        ("max_evictions=0", json!([])),
        ("gap=0.001&max_evictions=1", json!(["old"])),
    ] {
        let change = server.post(&format!("/optimize?{query}"), "").expect(200);
        assert_eq!(change["evicted"], evicted, "{query}");
    }
}

#[test]
fn an_optimum_names_the_rules_that_conflict() {
    let server = Server::in_memory("--capacity 10 --minimum keeper=1");
    let keeper = json!({"weight": 6, "value": 1, "uses": {"keeper": 1}});
    server.put("/items/goalie", keeper).expect(201);
    assert_eq!(
        server.post("/optimize", "").expect(200).get("conflict"),
        None
    );
    let star = json!({"weight": 6, "value": 9, "pinned": true});
    server.put("/items/star", star).expect(201);
    assert_eq!(
        server.post("/optimize", "").expect(200)["conflict"],
        json!({"minimums": ["keeper"], "limits": ["capacity"], "pins": ["star"]})
    );
}

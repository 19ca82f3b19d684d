//! Named knapsacks and their settings.

use serde_json::json;

use crate::harness::Server;

#[test]
fn knapsacks_are_created_once_kept_apart_and_deleted() {
    let server = Server::in_memory("");
    let trip = server.create("trip", json!({"capacity": 5, "seed": 7}));
    trip.put("", json!({"capacity": "5.0", "seed": 7, "epsilon": 0.05}))
        .expect(200);
    trip.put("", json!({"capacity": 6}))
        .problem(409, "knapsack_exists");
    trip.add("tent", 1, 1);

    let list = server.read("/knapsacks")["knapsacks"].take();
    assert_eq!(
        (&list[0]["name"], &list[0]["stats"]["items"]),
        (&json!("default"), &json!(0))
    );
    assert_eq!(list[1], trip.read(""));
    assert_eq!(
        list[1]["config"],
        json!({"capacity": 5, "epsilon": 0.05, "policy": "transport", "seed": 7, "fill": false})
    );
    assert_eq!(list[1]["solution"]["count"], 1);

    trip.delete("").expect(204);
    for answer in [
        trip.delete(""),
        trip.get("/solution"),
        trip.get("/stats"),
        trip.delete("/items/tent"),
    ] {
        answer.problem(404, "unknown_knapsack");
    }
    assert_eq!(server.metric(r#"items{knapsack="trip"}"#), None);
    server.create("trip", json!({"capacity": 6}));
    assert_eq!(trip.read("/items")["items"], json!([]));
}

#[test]
fn default_is_the_short_routes_knapsack_and_stays() {
    let server = Server::in_memory("");
    server.add("tent", 1, 1);
    assert_eq!(server.knapsack("default").state(), server.state());
    server
        .delete("/knapsacks/default")
        .problem(409, "default_is_permanent");
}

#[test]
fn a_patch_changes_only_what_it_names() {
    let server = Server::in_memory("--capacity 10 --epsilon 0.1 --seed 3");
    server.add("tent", 7, 1);
    let change = server.patch("/config", json!({"capacity": 6})).expect(200);
    assert_eq!(
        (&change["removed"], &change["evictions"]),
        (&json!(["tent"]), &json!(1))
    );
    assert_eq!(
        server.read("/config"),
        json!({"capacity": 6, "epsilon": 0.1, "policy": "transport", "seed": 3, "fill": false, "limits": {}})
    );
    assert_eq!(
        server.patch("/config", json!({"seed": 3})).expect(200)["revision"],
        2
    );
    assert_eq!(server.read("/stats")["updates"], 2);
}

#[test]
fn bad_settings_are_refused_by_name() {
    let server = Server::in_memory("");
    for (settings, words) in [
        (
            json!({"capacity": 1, "epsilon": 0.001}),
            "epsilon 0.001 is out of range",
        ),
        (json!({"capacity": 1, "seed": 1u64 << 53}), "below 2^53"),
        (json!({"capacity": 1, "seed": -1}), "seed: "),
        (
            json!({"capacity": 1, "policy": "greedy"}),
            "transport or sticky",
        ),
        (json!({"capacity": 1, "colour": 1}), "`colour`"),
    ] {
        for answer in [
            server.put("/knapsacks/a", &settings),
            server.patch("/config", &settings),
        ] {
            let detail = answer.problem(422, "invalid_field");
            assert!(detail.contains(words), "{detail}");
        }
    }
    assert!(
        server
            .put("/knapsacks/a", "{}")
            .problem(422, "invalid_field")
            .contains("`capacity`")
    );
    assert_eq!(
        server.read("/knapsacks")["knapsacks"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}

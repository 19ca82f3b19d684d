//! A small request cannot make the server build much, or work long for nobody.

use serde_json::json;

use crate::harness::{Scratch, Server, wait_until};

#[test]
fn a_key_that_keeps_coming_makes_one_more_column() {
    let server = Server::in_memory("");
    let repeats = r#""a":1,"#.repeat(2000);
    let inspected = server.post(
        "/inspect",
        format!(r#"[{{{repeats}"weight":1,"value":1}}]"#),
    );
    assert_eq!(
        inspected.expect(200)["header"],
        json!(["a", "a (meta)", "weight", "value"])
    );

    server
        .put(
            "/items/x",
            format!(r#"{{"weight":1,"value":1,"meta":{{{repeats}"b":2}}}}"#),
        )
        .expect(201);
    let plan = server.get("/plan?output=csv");
    assert!(plan.status == 200 && plan.text.len() < 200);
}

/// Each item's `meta` repeats the long header, so the file is read again under ever higher limits.
#[test]
fn a_file_may_expand_up_to_the_limit_and_no_further() {
    let server = Server::in_memory("--max-body 1000000");
    let file = |rows: usize| {
        format!(
            "weight,value,{}\n{}",
            "h".repeat(1000),
            "1,1,x\n".repeat(rows)
        )
    };
    assert_eq!(
        server.post("/import", file(3000)).expect(200)["import"]["rows"],
        3000
    );
    assert!(
        server
            .post("/import", file(5000))
            .problem(422, "invalid_file")
            .contains("4000000")
    );
}

#[test]
fn a_weak_tag_matches_nothing_in_if_match() {
    let server = Server::in_memory("");
    let put = |tag| {
        server
            .with("if-match", tag)
            .patch("/config", json!({"capacity": 2}))
    };
    put(r#"W/"0""#).problem(412, "stale_revision");
    put(r#""0""#).expect(200);
}

#[test]
fn no_cell_of_a_plan_becomes_a_formula_where_semicolons_split() {
    let server = Server::in_memory("");
    server
        .post(
            "/items",
            json!({"id": "x", "weight": 1, "value": 1, "meta": {"note": "a;=1+1"}}),
        )
        .expect(201);
    let plan = server.get("/plan?output=csv").text;
    assert!(plan.contains("1+1") && !plan.contains(";="), "{plan}");
}

#[test]
fn a_knapsack_that_cannot_load_shows_in_the_metrics_with_its_overdue_expiry() {
    let scratch = Scratch::new();
    let server = scratch.serve("");
    let lease = json!({"weight": 1, "value": 1, "ttl": 3600});
    let other = server.create("other", json!({"capacity": 1}));
    other.put("/items/lease", lease).expect(201);
    server.stop();
    scratch.sql("UPDATE items SET weight = 'heavy'");
    scratch.sql("UPDATE knapsacks SET next_expiry = 1 WHERE name = 'other'");

    let server = scratch.serve("");
    let metric = |name: &str, of: &str| server.metric(&format!("{name}{{knapsack=\"{of}\"}}"));
    wait_until(|| metric("load_failed", "other") == Some(1.0));
    assert!(metric("expiry_overdue_seconds", "other") > Some(0.0));
    assert_eq!(metric("load_failed", "default"), Some(0.0));
    assert_eq!(metric("expiry_overdue_seconds", "default"), Some(0.0));
}

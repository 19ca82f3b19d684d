//! Limits beside the capacity, `fill`, and eviction costs.

use serde_json::{Value, json};

use crate::harness::{Client, Mirror, Scratch, Server};

fn job(knapsack: &Client, id: &str, value: u64, uses: Value) -> Value {
    let item = json!({"id": id, "weight": 1, "value": value, "uses": uses});
    knapsack.post("/items", item).expect(201)
}

fn names(page: &Value) -> Vec<&str> {
    let limits = page["limits"].as_array().unwrap().iter();
    limits.map(|it| it["name"].as_str().unwrap()).collect()
}

#[test]
fn limits_are_settings_that_merge_by_name() {
    let server = Server::in_memory("");
    let settings = json!({"capacity": 9, "fill": true, "limits": {"gpu": 1, "cpu": 8}});
    let jobs = server.create("jobs", &settings);
    assert_eq!(jobs.put("", &settings).expect(200)["revision"], 0);
    jobs.put(
        "",
        json!({"capacity": 9, "fill": true, "limits": {"cpu": 8}}),
    )
    .problem(409, "knapsack_exists");

    let patch = json!({"limits": {"gpu": null, "team/*": 2, "never": null}});
    assert_eq!(jobs.patch("/config", &patch).expect(200)["revision"], 1);
    assert_eq!(jobs.patch("/config", &patch).expect(200)["revision"], 1);
    let config = json!({
        "capacity": 9, "epsilon": 0.05, "policy": "sticky", "seed": 0, "fill": true,
        "limits": {"cpu": 8, "team/*": 2}
    });
    assert_eq!(
        (jobs.read("/config"), jobs.read("")["config"].take()),
        (config.clone(), config)
    );
    assert_eq!(jobs.read("?limits=false")["config"].get("limits"), None);
}

#[test]
fn what_would_break_a_limit_is_refused_by_name() {
    let server = Server::in_memory("");
    let jobs = server.create("jobs", json!({"capacity": 9, "limits": {"cpu": 4}}));
    jobs.put(
        "/items/pin",
        json!({"weight": 0, "value": 1, "pinned": true, "uses": {"cpu": 3}}),
    )
    .expect(201);
    let before = jobs.state();
    let config = |patch: Value| jobs.patch("/config", patch);
    let put = |uses: Value| {
        jobs.put(
            "/items/a",
            json!({"weight": 1, "value": 1, "pinned": true, "uses": uses}),
        )
    };
    let transport = json!({"capacity": 1, "policy": "transport", "limits": {"cpu": 1}});
    let many_uses = (0..257).map(|name| (name.to_string(), json!(1))).collect();
    for (answer, status, code, words) in [
        (
            config(json!({"policy": "transport"})),
            409,
            "limits_need_sticky",
            "sticky",
        ),
        (
            server.patch("/config", json!({"limits": {"cpu": 1}})),
            409,
            "limits_need_sticky",
            "sticky",
        ),
        (
            server.put("/knapsacks/a", transport),
            409,
            "limits_need_sticky",
            "sticky",
        ),
        (
            config(json!({"limits": {"cpu": null}})),
            409,
            "limit_in_use",
            "cpu",
        ),
        (
            config(json!({"limits": {"cpu": 2}})),
            409,
            "pins_exceed_limit",
            "cpu",
        ),
        (put(json!({"cpu": 2})), 409, "pins_exceed_limit", "cpu"),
        (put(json!({"gpu": 1})), 422, "unknown_limit", "gpu"),
        (put(Value::Object(many_uses)), 422, "invalid_field", "256"),
        (
            put(json!({"cpu": -1})),
            422,
            "invalid_field",
            "uses.cpu: -1",
        ),
        (
            put(json!(["cpu"])),
            422,
            "invalid_field",
            "names and amounts",
        ),
        (
            config(json!({"limits": {"capacity": 1}})),
            422,
            "invalid_field",
            "capacity",
        ),
        (
            config(json!({"limits": {"": 1}})),
            422,
            "invalid_field",
            "empty",
        ),
        (
            jobs.patch("/config", r#"{"limits":{"a":1,"a":2}}"#),
            422,
            "invalid_field",
            "twice",
        ),
    ] {
        let detail = answer.problem(status, code);
        assert!(detail.contains(words), "{detail}");
    }
    assert_eq!(jobs.state(), before);
    server.get("/knapsacks/a").problem(404, "unknown_knapsack");
}

#[test]
fn an_item_says_which_limits_keep_it_out() {
    let server = Server::in_memory("");
    let jobs = server.create(
        "jobs",
        json!({"capacity": 1, "limits": {"cpu": 4, "site/*": 1}}),
    );
    job(&jobs, "best", 90, json!({"cpu": 3, "site/1": 1}));
    job(&jobs, "rival", 5, json!({"cpu": 1, "site/1": 1}));
    job(&jobs, "huge", 5, json!({"cpu": 5, "site/2": 1}));
    let items = jobs.read("/items")["items"].take();
    let blocked =
        [0, 1, 2].map(|index| json!([items[index]["reason"], items[index]["blocked_by"]]));
    assert_eq!(
        json!(blocked),
        json!([
            ["selected", null],
            ["too_heavy", ["capacity", "cpu"]],
            ["outcompeted", ["capacity", "site/1"]]
        ])
    );
}

#[test]
fn limits_are_listed_by_name_or_by_how_full_they_are() {
    let server = Server::in_memory("");
    let jobs = server.create(
        "jobs",
        json!({"capacity": 100, "limits": {"a": 10, "z/*": 4}}),
    );
    job(&jobs, "x", 40, json!({"a": 5, "z/1": 1}));
    job(&jobs, "y", 40, json!({"z/2": 3}));
    job(&jobs, "left out", 30, json!({"z/2": 3}));
    for (query, expected, next) in [
        ("limit=2", vec!["a", "capacity"], json!("capacity")),
        ("limit=2&after=capacity", vec!["z/1", "z/2"], json!(null)),
        (
            "order=fullest&limit=3",
            vec!["z/2", "a", "z/1"],
            json!(null),
        ),
    ] {
        let page = jobs.read(&format!("/limits?{query}"));
        assert_eq!((names(&page), &page["next"]), (expected, &next), "{query}");
    }
    // One more unit of z/2 would take in another third of what is left out.
    let fullest = jobs.read("/limits?order=fullest")["limits"][0].take();
    assert_eq!(json!([fullest["limit"], fullest["used"]]), json!([4, 3]));
    assert!(
        (fullest["price"].as_f64().unwrap() - 10.0).abs() < 0.01,
        "{fullest}"
    );

    assert_eq!(names(&server.read("/limits")), ["capacity"]);
    jobs.get("/limits?order=fullest&after=a")
        .problem(400, "invalid_parameter");
    // Only the gauges of limits, which are bounded, have a series for each name.
    let metrics = server.get("/metrics").text;
    let mut naming = metrics.lines().filter(|line| line.contains("z/2"));
    assert!(naming.all(|line| line.starts_with("steadypack_limit")));
    assert_eq!(
        server.metric(r#"work_limit_reached_total{knapsack="jobs"}"#),
        Some(0.0)
    );
}

#[test]
fn a_restarted_knapsack_goes_on_as_one_that_never_stopped() {
    let (scratch, steady) = (Scratch::new(), Server::in_memory(""));
    let settings = json!({"capacity": 12, "limits": {"cpu": 20, "team/*": 2}});
    let steady = steady.create("jobs", &settings);
    scratch.serve("").create("jobs", &settings);
    for round in 0..3 {
        let server = scratch.serve("");
        let restarted = server.knapsack("jobs");
        for n in round * 12..(round + 1) * 12_u64 {
            let uses = json!({"cpu": 1 + n * 7 % 5, format!("team/{}", n % 5): 1});
            let item = json!({"id": n, "weight": 1 + n % 3, "value": 1 + n * 13 % 29, "uses": uses, "eviction_cost": n % 2});
            restarted
                .post(
                    "/items?dry_run=true",
                    json!({"weight": 1, "value": 99, "uses": uses}),
                )
                .expect(201);
            let [mut a, mut b] =
                [&steady, &restarted].map(|it| it.post("/items", &item).expect(201));
            (a["cursor"], b["cursor"]) = (Value::Null, Value::Null);
            assert_eq!(a, b);
        }
        for path in ["/limits", "/config", "/items"] {
            assert_eq!(steady.read(path), restarted.read(path));
        }
        Mirror::audit(&restarted);
    }
}

#[test]
fn fill_takes_in_what_was_held_back() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    server.add("big", 8, 1000);
    for id in ["first", "second", "third"] {
        server.add(id, 2, 2);
    }
    assert_eq!(
        server.delete("/items/first").expect(200)["added"],
        json!([])
    );
    let change = server.patch("/config", json!({"fill": true})).expect(200);
    assert_eq!(change["added"], json!(["second"]));
}

#[test]
fn a_newcomer_must_be_worth_the_eviction() {
    let server = Server::in_memory("--capacity 10 --policy sticky");
    let running = json!({"weight": 10, "value": 100, "eviction_cost": 50});
    server.put("/items/running", running).expect(201);
    assert_eq!(server.add("better", 10, 140)["selected"], false);
    assert_eq!(
        server.add("far better", 10, 200)["removed"],
        json!(["running"])
    );
}

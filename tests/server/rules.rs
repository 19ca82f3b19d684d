//! Minimums and requirements, over HTTP and through a store.

use serde_json::json;

use crate::harness::{Client, Mirror, Scratch, Server};

/// The writes from which the fixtures of format 3 were made.
pub fn build_a_town(knapsack: &Client) {
    let settings = json!({"capacity": 10, "policy": "sticky", "limits": {"area/*": 8}, "minimums": {"area/*": 2, "jobs": 3}});
    knapsack.patch("/config", settings).expect(200);
    for item in [
        json!({"id": "school", "weight": 4, "value": 90, "requires": ["road"], "uses": {"area/north": 4}}),
        json!({"id": "road", "weight": 3, "value": 0}),
        json!({"id": "well", "weight": 2, "value": 1, "uses": {"area/south": 2, "jobs": 1}}),
        json!({"id": "wing", "weight": 1, "value": 50, "requires": ["clinic", "school"]}),
    ] {
        knapsack
            .with("idempotency-key", item["id"].as_str().unwrap())
            .post("/items", &item)
            .expect(201);
    }
}

pub fn assert_holds_the_fixture(knapsack: &Client) {
    let solution = knapsack.read("/solution");
    assert_eq!(
        (&solution["items"], &solution["unmet"]),
        (&json!(["road", "school", "well"]), &json!(["jobs"]))
    );
    assert_eq!(
        knapsack.read("/solution?items=false")["unmet"],
        json!(["jobs"])
    );
    assert_eq!(
        knapsack.read("/config")["minimums"],
        json!({"area/*": 2, "jobs": 3})
    );
    let wing = knapsack.read("/items/wing");
    assert_eq!(
        (&wing["requires"], &wing["reason"]),
        (&json!(["clinic", "school"]), &json!("missing_requirement"))
    );
    let jobs = knapsack.read("/limits?after=capacity")["limits"][0].take();
    assert_eq!(
        (jobs.get("limit"), &jobs["minimum"], &jobs["used"]),
        (None, &json!(3), &json!(1))
    );
    assert_eq!(
        knapsack.metric(r#"unmet_minimums{knapsack="default"}"#),
        Some(1.0)
    );

    let clinic = json!({"id": "clinic", "weight": 0, "value": 0, "uses": {"jobs": 2}});
    let change = knapsack.post("/items", clinic).expect(201);
    assert_eq!(
        (&change["added"], change["solution"].get("unmet")),
        (&json!(["clinic", "wing"]), None)
    );
    Mirror::audit(knapsack);
}

#[test]
fn rules_outlive_a_crash_and_a_clean_stop() {
    for is_clean in [false, true] {
        let scratch = Scratch::new();
        let server = scratch.serve("");
        build_a_town(&server);
        if is_clean {
            server.stop();
        } else {
            drop(server);
        }
        assert_holds_the_fixture(&scratch.serve(""));
    }
}

/// It has settled rows and staged ones.
#[test]
fn a_database_of_format_3_opens_whole() {
    let scratch = Scratch::new();
    std::fs::write(scratch.path(), include_bytes!("fixtures/format-3.sqlite")).unwrap();
    assert_eq!(scratch.sql("SELECT 1 FROM answers"), 4);
    assert_holds_the_fixture(&scratch.serve(""));
}

#[test]
fn a_new_knapsack_names_its_unmet_minimums_at_once() {
    let server = Server::in_memory("--minimum keeper=2");
    assert_eq!(server.read("/solution")["unmet"], json!(["keeper"]));
    let settings = json!({"capacity": 1, "minimums": {"a": 1}});
    assert_eq!(
        server.put("/knapsacks/new", &settings).expect(201)["solution"]["unmet"],
        json!(["a"])
    );
    server.put("/knapsacks/new", &settings).expect(200);
    let over = json!({"capacity": 1, "limits": {"a": 1}, "minimums": {"a": 2}});
    server.put("/knapsacks/over", over).expect(422);
}

#[test]
fn requirements_go_out_as_csv_and_come_back() {
    let server = Server::in_memory("");
    build_a_town(&server);
    let copy = server.create("copy", server.read("/config"));
    copy.post("/import", server.get("/solution?format=csv").text)
        .expect(200);
    assert_eq!(copy.read("/items/school"), server.read("/items/school"));
}

#[test]
fn an_import_takes_rules_and_a_later_one_keeps_the_requirements() {
    let server = Server::in_memory("--capacity 100 --policy sticky");
    let file = "Project,Cost,Votes,District,Needs\nRoad,50,0,North,\nSchool,30,70,North,road\nPath,20,1,South,\n";
    server
        .post(
            "/import?requires_column=Needs&min_per=District%3D20%25",
            file,
        )
        .expect(200);
    assert_eq!(
        server.read("/config")["minimums"],
        json!({"District/*": 20})
    );
    assert_eq!(
        server.read("/solution")["items"],
        json!(["Path", "Road", "School"])
    );
    server
        .post("/import", "Project,Cost,Votes\nSchool,30,75\n")
        .expect(200);
    assert_eq!(server.read("/items/School")["requires"], json!(["Road"]));
}

#[test]
fn a_write_that_runs_out_of_work_is_counted() {
    let server = Server::in_memory("--limit pair/*=1");
    // Each item conflicts with a dozen others, and the tangle is too large to be solved whole.
    let put = |number: usize| {
        let rivals = (1..=6).flat_map(|step| {
            [
                (number + step * step) % 150,
                (number + 150 - step * step) % 150,
            ]
        });
        let pair = |rival: usize| {
            (
                format!("pair/{}-{}", number.min(rival), number.max(rival)),
                json!(1),
            )
        };
        let uses = serde_json::Map::from_iter(rivals.map(pair));
        json!({"op": "put", "id": number.to_string(), "weight": 0, "value": 50 + number * 7 % 11, "uses": uses})
    };
    let counter = r#"work_limit_reached_total{knapsack="default"}"#;
    assert_eq!(server.metric(counter), Some(0.0));
    server
        .post("/batch", json!({"ops": Vec::from_iter((0..150).map(put))}))
        .expect(200);
    assert_eq!(server.metric(counter), Some(1.0));
}

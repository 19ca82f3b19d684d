//! The rules that an import leaves in a knapsack, next month's file, and the preview of that.

use serde_json::json;

use crate::harness::Server;

const LIST: &str = "\
Code,Project,Cost,Votes,District,Hours,Needs,Veto
1,Road,40,10,North,2k,,
2,Hall,5,5,North,9,Road,
3,Pool,20,30,South,,,yes
";
const OPTIONS: &str = "id_column=Code&per=District%3D25%25&limit=Hours=5000&requires_column=Needs&excluded_column=Veto";

fn town() -> Server {
    let server = Server::in_memory("--capacity 200 --policy sticky --fill");
    server.post(&format!("/import?{OPTIONS}"), LIST).expect(200);
    server
}

#[test]
fn rules_become_measures_and_hold_after_any_write() {
    let server = town();
    let config = server.read("/config");
    assert_eq!(config["limits"], json!({"District/*": 50, "Hours": 5000}));
    assert_eq!(
        config["measures"],
        json!({"District/*": {"by": "District"}, "Hours": {"sum": "Hours"}})
    );
    assert_eq!(config["sheet"]["options"]["per"], json!(["District=25%"]));
    assert_eq!(config["sheet"]["header"][7], "Veto");
    assert_eq!(server.read("/items/3")["reason"], "excluded");
    assert_eq!(
        server.read("/items/1")["uses"],
        json!({"District/North": 40, "Hours": 2000})
    );

    let dearer = server.patch("/items/1", json!({"weight": 48})).expect(200);
    assert_eq!(dearer["removed"], json!(["2"]));
}

#[test]
fn next_months_file_is_read_as_before_where_no_other_option_is_given() {
    let server = town();
    let same = server.post("/import?as_before=true", LIST).expect(200);
    assert_eq!([&same["revision"], &same["import"]["unchanged"]], [1, 3]);

    let next = format!("{LIST}4,Gym,9,9,south,1,,yes\n");
    server
        .post("/import?as_before=true&capacity=400&limit=Hours=6k", &next)
        .expect(200);
    assert_eq!(
        server.read("/config")["limits"],
        json!({"District/*": 100, "Hours": 6000})
    );
    let gym = server.read("/items/4");
    assert_eq!(
        [&gym["excluded"], &gym["uses"]["District/South"]],
        [&json!(true), &json!(9)]
    );

    let forgetful = server
        .post("/import?id_column=Code&dry_run=true", &next)
        .expect(200);
    assert!(forgetful["notes"].to_string().contains("`as_before`"));
}

#[test]
fn a_file_without_rules_comes_under_the_measures_that_stand() {
    let server = town();
    let file = "id;cost;votes;district;hours\n1;40;10;Nroth;1.500,5\n2;5;5;;\n";
    let answer = server.post("/import", file).expect(200);
    assert!(
        answer["notes"].to_string().contains("taken for two groups"),
        "{answer}"
    );
    assert_eq!(
        server.read("/items/1")["uses"],
        json!({"District/Nroth": 40, "Hours": 1500.5})
    );
    assert_eq!(server.read("/items/2").get("uses"), None);
}

#[test]
fn live_items_keep_their_cells_in_a_column_that_the_file_lacks() {
    let server = town();
    let renamed = LIST
        .replace("District", "Ward")
        .replace("Road,40", "Road,30");
    let answer = server.post("/import?id_column=Code", &renamed).expect(200);
    assert!(
        answer["notes"]
            .to_string()
            .contains(r#"no column \"District\""#),
        "{answer}"
    );
    assert_eq!(server.read("/items/1")["uses"]["District/North"], 30);

    let import = "/import?id_column=Code&drop_rule=District/*&drop_rule=Hours&per=Ward=45";
    server.post(import, &renamed).expect(200);
    assert_eq!(server.read("/config")["limits"], json!({"Ward/*": 45}));
    assert_eq!(server.read("/items/1")["uses"], json!({"Ward/North": 30}));
}

#[test]
fn a_loss_that_the_knapsacks_own_rules_could_select_is_refused() {
    let server = town();
    let import = |rows: &str| server.post("/import", format!("id,cost,votes,District\n{rows}\n"));
    let detail = import("1,40,-70,North").problem(422, "invalid_file");
    assert!(detail.contains(r#""1" is below 0"#) && detail.contains("steadypack plan"));
    import("9,1,-5,East").expect(200);
    server
        .patch("/config", json!({"minimums": {"District/West": 1}}))
        .expect(200);
    import("8,1,-5,west").problem(422, "invalid_file");
}

#[test]
fn a_preview_shows_what_is_absent_evicted_and_changed() {
    let server = town();
    let before = server.state();
    let next = "Code,Project,Cost,Votes,District,Hours,Needs,Veto\n1,Road,48,10,North,2k,,\n3,Pool,20,30,South,,,no\n";
    let preview = server
        .post("/import?as_before=true&dry_run=true&list=true&rows=9", next)
        .expect(200);
    assert_eq!(server.state(), before);
    let plan = &preview["plan"];
    assert_eq!(plan["solution"], preview["solution"]);
    assert_eq!(preview["import"]["ids"]["absent"], json!(["2"]));
    assert_eq!(
        [&plan["absent"][0]["name"], &plan["evicted"][0]["name"]],
        ["Hall"; 2]
    );
    assert_eq!(
        plan["evicted"][0]["why"],
        "it does not fit together with Road, which it needs"
    );
    assert_eq!(
        plan["changed"][0]["cells"],
        json!([{"column": "Cost", "old": "40", "new": "48"}])
    );
    assert_eq!(
        plan["changed"][1]["cells"],
        json!([{"column": "Veto", "old": "yes", "new": "no"}])
    );
    assert_eq!(plan["limits"][0]["used"], 48);
}

#[test]
fn a_preview_names_the_rules_that_cannot_hold_together() {
    let import = "/import?as_before=true&capacity=60&per=District=50&min_per=District=20&dry_run=true&list=true&rows=9";
    let plan = &town().post(import, LIST).expect(200)["plan"];
    let conflict = plan["conflict"].as_str().unwrap();
    assert!(
        conflict.starts_with("no plan can have at least 20 for District/South"),
        "{plan}"
    );
    assert_eq!(
        plan["shortfalls"],
        json!(["at least 20 for District/South, and the plan has 0"])
    );
}

#[test]
fn a_download_has_every_live_item_under_the_files_own_headers() {
    let server = town();
    server.patch("/items/1", json!({"weight": 41})).expect(200);
    let lacking = LIST.replace("2,Hall,5,5,North,9,Road,\n", "");
    let own = server.post("/plan?output=csv&as_before=true", lacking).text;
    let rows = Vec::from_iter(own.lines());
    assert_eq!(
        rows[1],
        "1,Road,41,10,North,2k,,,yes,\"chosen, and Hall needs it\""
    );
    assert!(
        rows[3].starts_with("2,Hall,5,5,North,9,1,no,yes,\"chosen; it is live"),
        "{own}"
    );

    let live = server.get("/plan?output=csv&as_before=true").text;
    assert!(
        live.starts_with(
            "Code,Project,Cost,Votes,District,Hours,Needs,Veto,Funded,Why\n1,Road,41,"
        )
    );
}

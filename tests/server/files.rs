//! Looking at a file, importing it with rules and settings, and getting it back as a plan.

use serde_json::{Value, json};

use crate::harness::Server;

const LIST: &str = "Projekt;Kosten;Nutzen;Bezirk\nDach;60;30;Nord\nPark;50;26;Nord\nBad;50;25;Süd\nSumme;160;81;\n";

#[test]
fn a_table_without_its_line_ends_deletes_nothing() {
    let server = Server::in_memory("");
    server.add("kept", 1, 1);
    for file in [
        "id,weight,value,note\na,1,2,x\n",
        "id,weight,value\r\na,1,2\r\n",
        "2 7\n5 3\n6 4\n",
    ] {
        let stripped = server.post("/import?replace=true", file.replace(['\r', '\n'], ""));
        assert!(
            stripped
                .problem(422, "invalid_file")
                .contains("--data-binary")
        );
    }
    assert_eq!(server.read("/stats")["items"], 1);
    let emptied = server.post("/import?replace=true", "id,weight,value\n");
    assert_eq!(emptied.expect(200)["import"]["deleted"], 1);
}

#[test]
fn settings_rules_and_items_are_previewed_and_made_as_one_write() {
    let server = Server::in_memory("");
    server.add("Dach", 60, 29);
    server.add("old", 1, 1);
    let before = server.state();
    server
        .post("/import?per=Bezirk=60", LIST)
        .problem(409, "limits_need_sticky");
    let import = "/import?replace=true&capacity=0.1k&policy=sticky&fill=true&per=Bezirk=60&limit=Bezirk/Nord=55";
    let mut preview = server
        .post(&format!("{import}&dry_run=true&list=true"), LIST)
        .expect(200);
    assert_eq!(server.state(), before);
    let ids = preview["import"].as_object_mut().unwrap().remove("ids");
    assert_eq!(
        ids,
        Some(json!({"added": ["Bad", "Park"], "changed": ["Dach"], "deleted": ["old"]}))
    );

    let made = server.post(import, LIST).expect(200);
    let tally = json!({
        "rows": 3, "added": 2, "changed": 1, "unchanged": 0, "deleted": 1, "skipped": 1, "sheet": null,
        "columns": {"id": "Projekt", "weight": "Kosten", "value": "Nutzen", "pinned": null},
    });
    assert_eq!([&preview["import"], &made["import"]], [&tally; 2]);
    assert_eq!(
        (&made["revision"], &made["evictions"]),
        (&json!(3), &json!(1))
    );
    assert_eq!(preview["solution"], made["solution"]);
    assert_eq!(
        server.read("/config")["limits"],
        json!({"Bezirk/*": 60, "Bezirk/Nord": 55})
    );
    assert_eq!(
        server.post(import, LIST).expect(200)["import"]["unchanged"],
        3
    );
}

#[test]
fn a_group_keeps_its_budget_however_a_later_file_spells_it() {
    let server = Server::in_memory("--capacity 1000 --policy sticky --fill");
    for row in ["a,200,6,North", "b,200,6,north"] {
        let file = format!("name,cost,value,ward\n{row}\n");
        server.post("/import?per=ward=200", file).expect(200);
    }
    assert_eq!(server.read("/items/b")["blocked_by"], json!(["ward/North"]));

    let doubtful = server.post("/import?capacity=120.000&dry_run=true", LIST);
    assert!(doubtful.text.contains("120.000 was read as 120;"));
}

#[test]
fn an_item_keeps_whatever_the_file_has_no_column_for() {
    let running = Server::in_memory("");
    let server = running.create(
        "jobs",
        json!({"capacity": 9, "limits": {"cpu": 9, "gpu": 9}}),
    );
    let item = json!({"weight": 1, "value": 1, "pinned": true, "uses": {"cpu": 1, "gpu": 2}, "eviction_cost": 3, "ttl": 900});
    server.put("/items/a", item).expect(201);
    let fields = |keys: &[&str]| -> Value {
        let item = server.read("/items/a");
        keys.iter().map(|&key| item[key].clone()).collect()
    };
    let all = ["pinned", "uses", "eviction_cost", "expires_at"];
    let before = fields(&all);
    let answer = server
        .post("/import", "id,weight,value\na,2,5\n")
        .expect(200);
    assert!(
        answer["notes"][0]
            .as_str()
            .unwrap()
            .contains("limit \"cpu\""),
        "{answer}"
    );
    assert_eq!(
        (fields(&all), fields(&["value"])),
        (before.clone(), json!([5]))
    );

    // Our own export has a column for each, and restores them all.
    let export = server.get("/solution?format=csv").text;
    server
        .post(
            "/import?uses=cpu",
            "id,weight,value,pinned,cpu\na,2,5,no,\n",
        )
        .expect(200);
    assert_eq!(fields(&all[..3]), json!([false, {"gpu": 2}, 3]));
    server.delete("/items/a").expect(200);
    server.post("/import", export).expect(200);
    assert_eq!(fields(&all), before);
}

#[test]
fn every_bad_row_is_named_and_a_skipped_one_keeps_its_item() {
    let server = Server::in_memory("");
    server.add("row 7", 1, 1);
    let bad: String = (2..60).map(|line| format!("row {line},TBD,1\n")).collect();
    let file = format!("id,weight,value\n{bad}good,1,1\n");
    let detail = server
        .post("/import?replace=true", &file)
        .problem(422, "invalid_file");
    assert!(
        detail.contains("\nline 59: ") && detail.ends_with("`skip_bad_rows`"),
        "{detail}"
    );
    let tally = &server
        .post("/import?replace=true&skip_bad_rows=true", &file)
        .expect(200)["import"];
    assert_eq!(
        (&tally["skipped"], &tally["deleted"]),
        (&json!(58), &json!(0))
    );
}

#[test]
fn a_file_can_be_looked_at_before_its_columns_are_known() {
    let server = Server::in_memory("");
    let look = |query: &str, file: &str| server.post(&format!("/inspect{query}"), file).expect(200);
    let seen = look("", "My list\nProjekt;kg;;kg\nZelt;1,5;2\n");
    assert_eq!(
        seen["header"],
        json!(["Projekt", "kg", "column 3", "kg (column 4)"])
    );
    assert_eq!(seen["rows"], json!([["Zelt", "1,5", "2", ""]]));
    assert_eq!(
        seen["columns"],
        json!({"id": "Projekt", "weight": null, "value": null, "pinned": null})
    );
    assert_eq!(
        look("?no_header=true", "9,1\n8,2\n")["rows"],
        json!([["9", "1"], ["8", "2"]])
    );
    let seen = look("", r#"{"capacity":5,"items":[{"kg":1,"score":2}]}"#);
    assert_eq!(
        [&seen["header"], &seen["capacity"]],
        [&json!(["kg", "score"]), &json!(5)]
    );
    server
        .post("/inspect", "%PDF-1.7")
        .problem(422, "invalid_file");
}

#[test]
fn the_plan_comes_back_with_the_files_rows_or_from_the_items_alone() {
    let server = Server::in_memory("--policy sticky");
    server.post("/import?epsilon=0.001", LIST).expect(200);
    let own = server.post("/plan?output=csv", LIST);
    assert_eq!(
        own.header("content-disposition"),
        r#"attachment; filename="plan.csv""#
    );
    let rows: Vec<_> = own.text.trim_start_matches('\u{FEFF}').lines().collect();
    assert_eq!(
        rows[..2],
        [
            "Projekt;Kosten;Nutzen;Bezirk;Funded;Why",
            "Dach;60;30;Nord;no;no room: the budget is used up"
        ]
    );
    assert_eq!(rows[4], "Summe;160;81;;;");

    server
        .put(
            "/items/=1",
            json!({"weight": 0, "value": 1, "meta": {"value": "@x"}}),
        )
        .expect(201);
    let live = server.get("/plan?output=csv").text;
    let rows: Vec<_> = live.trim_start_matches('\u{FEFF}').lines().collect();
    assert_eq!(
        rows[..3],
        [
            "id,weight,value,value (meta),Bezirk,Funded,Why",
            "'=1,0,1,'@x,,yes,chosen",
            "Bad,50,25,,Süd,yes,chosen"
        ]
    );
}

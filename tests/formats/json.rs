use crate::{assert_refused, items, items_with, show, try_read};

#[test]
fn every_shape_gives_the_same_items() {
    let (a, b) = (
        r#"{"id":"a","weight":9007199254740993,"value":"0.1","pinned":true,"meta":[1.50, {}]}"#,
        r#"{"Value":1e3,"ID":7,"cost":"1.234","pinned":null,"meta":null}"#,
    );
    let expected = ["a 9007199254740993 0.1 pinned [1.50,{}]", "7 1.234 1000"];
    assert_eq!(items(format!("\u{FEFF}[\n{a},\n{b}\n]")), expected);
    assert_eq!(items(format!("{a}\r\n\r\n{b}\r\n")), expected);
    let whole = try_read(format!(r#"{{"items":[{a},{b}],"capacity":"2.5"}}"#), &[]).unwrap();
    assert_eq!(show(&whole), expected);
    assert_eq!(whole.capacity, "2.5".parse().ok());
    assert!(items("[]").is_empty());
}

#[test]
fn keys_are_found_as_columns_are() {
    let file = r#"[{"tags": ["x y"], "name":" a ","kg":1,"votes":2,"n":1.0}]"#;
    assert_eq!(
        items_with(file, &[("weight_column", "kg")]),
        [r#" a  1 2 {"n":1.0,"tags":["x y"]}"#]
    );
    assert_eq!(
        items(r#"{"weight":1,"value":2} {"weight":3,"value":4}"#),
        ["1 1 2", "2 3 4"]
    );
}

#[test]
fn a_bad_item_is_named_by_its_line() {
    for (second, start) in [
        (
            r#"{"id":"b","weight":-1,"value":2}]"#,
            "line 3: the weight \"-1\" is negative",
        ),
        (
            r#"{"id":"b","weight":null,"value":2}]"#,
            "line 3: the weight is missing",
        ),
        (r#"{"id":"b","weight":1}]"#, "line 3: found no value column"),
        (
            r#"{"id":"b","weight":1,"weight":2,"value":2}]"#,
            "line 3: both \"weight\" and",
        ),
        (
            r#"{"id":"b","weight":"1,234","value":2}]"#,
            "line 3: the weight \"1,234\" could be",
        ),
        (
            r#"{"id":1.5,"weight":1,"value":2}]"#,
            "line 3: an id is a string or an integer",
        ),
        (
            r#"{"id":"a","weight":1,"value":2}]"#,
            "line 3: the id \"a\" was already used on line 2",
        ),
        (
            r#"{"name":"b","weight":1,"value":2}]"#,
            "line 3: only some of the items have their id",
        ),
        (r#"[1,2]]"#, "line 3: the item \"[1,2]\" is not an object"),
        (
            r#"{"id":"b","weight":1,"val"#,
            "line 3: the file is cut short",
        ),
        (r#"]"#, "line 3: the JSON is not valid"),
        (
            "{\"id\":\"b\",\"weight\":1,\"value\":2}]\n[]",
            "line 4: more follows",
        ),
    ] {
        assert_refused(
            format!("[\n{{\"id\":\"a\",\"weight\":1,\"value\":2}},\n{second}"),
            start,
        );
    }
    assert_refused(
        "{\n\"capacity\":-1,\"items\":[]}",
        "line 2: the capacity -1 is negative",
    );
    assert_refused("// export\n[]", "line 1: the JSON is not valid");
    assert_refused(
        r#"{"op":"start","capacity":1,"items":[]}"#,
        "this is a stream of updates",
    );
}

#[test]
fn deep_nesting_does_not_recurse() {
    let deep = "[".repeat(200_000) + &"]".repeat(200_000);
    let contents = try_read(format!(r#"[{{"weight":1,"value":2,"meta":{deep}}}]"#), &[]).unwrap();
    assert_eq!(contents.items[0].meta.as_deref(), Some(deep.as_str()));
    assert_refused(&deep, "line 1: the item \"[[[");
    assert_refused("[".repeat(200_000), "line 1: the file is cut short");
}

#[test]
fn of_several_lists_the_one_with_amounts_is_read() {
    let list = |id: &str| format!(r#"[{{"id": "{id}", "cost": 6, "value": 5}}]"#);
    let linked = format!(r#"{{"links": [{{"to": "a"}}], "projects": {}}}"#, list("a"));
    assert_eq!(items(&linked), ["a 6 5"]);
    crate::assert_says(linked, r#"the list "projects" was read, not "links""#);

    let years = format!(r#"{{"old": {}, "new": {}}}"#, list("a"), list("b"));
    assert_refused(&years, r#"the lists "old", "new" could each hold"#);
    assert_eq!(items_with(years, &[("sheet", "new")]), ["b 6 5"]);
}

#[test]
fn a_files_own_measures_give_its_items_their_uses() {
    let file = r#"{"limits": {"ward/*": 9}, "measures": {"ward/*": {"by": "ward"}},
        "items": [{"id": "a", "weight": 6, "value": 5, "ward": 7, "excluded": true}]}"#;
    let item = &try_read(file, &[]).unwrap().items[0];
    assert_eq!(item.uses(), [("ward/7".parse().unwrap(), 6.into())]);
    assert!(item.excluded);
}

#[test]
fn requirements_count_in_any_file_with_settings_of_ours() {
    let file =
        r#"{"limits": {}, "items": [{"id": "a", "weight": 6, "value": 5, "requires": ["b"]}]}"#;
    assert_eq!(try_read(file, &[]).unwrap().items[0].requires(), ["b"]);
}

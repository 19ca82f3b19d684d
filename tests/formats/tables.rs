use steadypack::formats::{Cause, Note, Options, read};

use crate::{assert_refused, items, items_with, show, try_read};

const CLEAN: [&str; 2] = ["tent 1234.5 90", "café 6 2000"];

#[test]
fn every_way_to_save_a_table_reads_as_the_clean_file() {
    for file in [
        "id,weight,value\ntent,1234.5,90\ncafé,6,2000\n",
        "\u{FEFF}id,weight,value\r\ntent,1234.5,90\r\ncafé,6,2000",
        "id,weight,value\rtent,1234.5,90\rcafé,6,2000\r\x1A",
        "VOTES\tName\tCost (€)\n90\ttent\t1234.5\n2000\tcafé\t6\n",
        "Name;Size;Profit\ntent;1.234,50;90\ncafé;6;2.000\n",
        "id;weight;value\ncafé;6;2.000\ntent;1.234,50;90\n",
        "id|weight|value\ntent|1 234,5 zł|90\ncafé|6 zł|2\u{A0}000\n",
        "id,cost,votes\ntent,\"$1,234.50\",90\ncafé,$6.00,\"2,000\"\n",
        "id;cost;votes\ntent;CHF 1'234.50;90\ncafé;CHF 6;2E+03\n",
        "Gear, by weight;;\n;;\n\nid;weight;value\n;;\ntent;1234,5;90\n\ncafé;6;2000\n;;\n",
        "[Draft] gear\n,id,weight,value\n,tent,1234.5,90\n,café,6,2000\n",
        "id,weight,value\ntent,１２３４．５,９０\ncafé,6,2000\n",
        "sep=:\nid:weight:value\ntent:1234.5:90\ncafé:6:2000\n",
        " id , weight , value \n\"tent\", \"1234.5\", 90\n café , 6 , 2000 \n",
        "id,weight,value\ntent,1234.5,90,\ncafé,6,2000,\n",
    ] {
        let mut found = items(file);
        found.sort_by_key(|item| !item.starts_with("tent"));
        assert_eq!(found, CLEAN, "{file:?}");
    }
}

#[test]
fn utf16_is_read_with_or_without_its_mark() {
    let text = "id\tweight\tvalue\r\ntent\t1234.5\t90\r\ncafé\t6\t2000\r\n";
    for mark in ["", "\u{FEFF}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let units = mark.encode_utf16().chain(text.encode_utf16());
            assert_eq!(items(units.flat_map(order).collect::<Vec<u8>>()), CLEAN);
        }
    }
}

#[test]
fn a_code_page_is_guessed_aloud_or_stated() {
    let file = b"id;weight;value\ntent;1234,5 \x80;90\ncaf\xE9;6 \x80;2000\n";
    let contents = try_read(file, &[]).unwrap();
    assert_eq!(show(&contents), CLEAN);
    assert_eq!(
        contents.notes,
        [Note::GuessedEncoding("windows-1252".parse().unwrap())]
    );

    let stated = try_read(
        b"id,weight,value\n\xA3\xF3d\x9F,1,2\n",
        &[("encoding", "cp1250")],
    )
    .unwrap();
    assert_eq!(
        (show(&stated), stated.notes),
        (vec!["Łódź 1 2".to_owned()], vec![])
    );
}

#[test]
fn a_code_page_that_is_partly_valid_utf8_by_chance_is_still_one() {
    // Three of the four characters of this name in GBK are also UTF-8.
    let name = b"\xC4\xBF\xC2\xBC\xD2\xBB\xB0\xE3";
    let file = [b"id,weight,value\n", &name[..], b",1,2\n"].concat();
    let notes = try_read(file, &[]).unwrap().notes;
    assert!(matches!(notes[..], [Note::GuessedEncoding(_)]));
}

#[test]
fn damaged_utf8_does_not_pass_for_a_code_page() {
    let file = ["id,weight,value\nŁódź,1,2\ncaf".as_bytes(), b"\xE9,1,2\n"].concat();
    assert_refused(file, "line 3: the text is not valid UTF-8");
}

#[test]
fn a_number_with_two_readings_is_refused_until_the_mark_is_known() {
    for (file, as_point, as_comma) in [
        ("id,weight,value\na,\"1,234\",2\n", "a 1234 2", "a 1.234 2"),
        ("id;weight;value\na;1.234;2\n", "a 1.234 2", "a 1234 2"),
        ("id,weight,value\na,€1.234,2\n", "a 1.234 2", "a 1234 2"),
    ] {
        let error = try_read(file, &[]).unwrap_err();
        assert!(
            matches!(error.cause, Cause::AmbiguousNumber { .. }),
            "{error}"
        );
        assert_eq!(error.line, Some(2));
        assert_eq!(items_with(file, &[("decimal", "point")]), [as_point]);
        assert_eq!(items_with(file, &[("decimal", "comma")]), [as_comma]);
    }
    assert_eq!(items("id,weight,value\na,1.234,2\n"), ["a 1.234 2"]);
    assert_eq!(
        items("id;weight;value\na;0,234;1234,567\n"),
        ["a 0.234 1234.567"]
    );
    assert_refused(
        "id,weight,value\na,1.5,\"2,5\"\nb,1.234,1\n",
        "line 3: the weight \"1.234\" could be a fraction or thousands",
    );
}

#[test]
fn other_columns_go_to_meta_whatever_their_order() {
    let expected = [
        r#"7 1 2 pinned {"Name":"Tent","note":"dry,\n\"light\""}"#,
        "8 3 4",
    ];
    let file =
        "note,ID,Name,weight,value,Pinned\n\"dry,\n\"\"light\"\"\",7,Tent,1,2,yes\n,8,,3,4,\n";
    assert_eq!(items(file), expected);
    let file =
        "ID,Name,weight,value,Pinned,note\n7,Tent,1,2,X,\"dry,\n\"\"light\"\"\"\n8,,3,4,0,\n";
    assert_eq!(items(file), expected);
    assert_eq!(
        items("id,weight,value,meta\na,1,2,\"{\"\"n\"\": 1.50}\"\nb,1,2,plain\n"),
        [r#"a 1 2 {"n":1.50}"#, r#"b 1 2 {"meta":"plain"}"#]
    );
    assert_eq!(
        items("id,weight,value,tag,tag,\na,1,2,x,y,z\n"),
        [r#"a 1 2 {"column 6":"z","tag":"x","tag (column 5)":"y"}"#]
    );
}

#[test]
fn options_name_any_column() {
    let file = "Code,Cost,Weight,Gain [pts],Must\nx1,5,6,7,true\n";
    let mut names = vec![
        ("id_column", "code"),
        ("value_column", "gain"),
        ("pinned_column", "Must"),
    ];
    let error = try_read(file, &names).unwrap_err().to_string();
    assert!(
        error.starts_with("line 1: both \"Cost\" and \"Weight\" could be the weight"),
        "{error}"
    );
    names.push(("weight_column", "Cost"));
    assert_eq!(
        items_with(file, &names),
        [r#"x1 5 7 pinned {"Weight":"6"}"#]
    );
    assert_eq!(
        items_with("id,size,cost\na,1,2\n", &[("value_column", "cost")]),
        ["a 1 2"]
    );

    let error = try_read("id,weight,value\n", &[("id_column", "sku")]).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"line 1: `id_column` is "sku", which is not among "id", "weight", "value""#
    );
}

#[test]
fn ids_stay_text_and_rows_without_them_are_numbered() {
    let file = "id,weight,value\n007,1,2\n7,1,3\n\"=\"\"08\"\"\",1,4\n'tis,1,5\n";
    assert_eq!(items(file), ["007 1 2", "7 1 3", "08 1 4", "'tis 1 5"]);
    let numbered = try_read("weight,value\n5,6\n\n7,8\n", &[]).unwrap();
    assert_eq!(show(&numbered), ["1 5 6", "2 7 8"]);
    assert_eq!(numbered.notes, [Note::NumberedItems]);
}

#[test]
fn a_bad_row_is_named_by_its_line() {
    for (rows, start) in [
        (
            "a,1,2,\r\n\r\nb,x,2,\r\n",
            "line 4: the weight \"x\" is not a decimal number",
        ),
        (
            "a,1,2,\"two\nlines\"\nb,-2,1,\n",
            "line 4: the weight \"-2\" is negative",
        ),
        (
            "a,5 kg,2,\n",
            "line 2: the weight \"5 kg\" is not a decimal",
        ),
        (
            "a,\"12,34,5\",2,\n",
            "line 2: the weight \"12,34,5\" is not a decimal",
        ),
        (
            "a,$1,2,\nb,€1,2,\n",
            "line 3: the weight \"€1\" is in another currency",
        ),
        ("a,,2,\n", "line 2: the weight is missing"),
        (",1,2,\nb,1,2,\n", "line 2: the id is missing"),
        (
            "a,1,2,\nb,1,3,\na,1,4,\n",
            "line 4: the id \"a\" was already used on line 2",
        ),
        (
            "a,1,2,\nb,1,234,5,\n",
            "line 3: the row has 5 cells where 4 are expected",
        ),
        (
            "a,1,234,5,\nb,1,2,\n",
            "line 3: the row has 4 cells where 5 are expected",
        ),
        (
            "a,1,2,\"open\nb,1,2,\n",
            "line 2: a quote opens here and does not close",
        ),
        (
            "a,1,2,\"open\nb,1,2,\"again\n",
            "line 2: a quote opens here and does not close",
        ),
        (
            "a,1,2,x\nb,1,2,\"cut",
            "line 3: a quote opens here and does not close",
        ),
        ("a,1,2,x\nb,1,2", "line 3: the file is cut short"),
        ("a,1,2,x\n\0\0\0", "line 3: the file is binary or damaged"),
    ] {
        assert_refused(format!("id,weight,value,note\n{rows}"), start);
    }
    assert_refused(
        "id,weight,value,pinned\na,1,2,maybe\n",
        "line 2: the pin \"maybe\" is not",
    );
}

#[test]
fn rows_that_leave_off_their_last_cells_are_noted() {
    let contents = try_read("id,weight,value,pinned\na,1,2\nb,1,2,yes\nc,1,2", &[]).unwrap();
    assert_eq!(show(&contents), ["a 1 2", "b 1 2 pinned", "c 1 2"]);
    assert_eq!(contents.notes, [Note::ShortRow(2)]);
}

#[test]
fn a_file_that_is_no_table_says_what_it_is() {
    assert_refused(" \r\n", "the file is empty");
    assert_refused(b"\xD0\xCF\x11\xE0\xA1\xB1", "the file is an xls");
    assert_refused(
        "My list\nid;mass;value\na;1;2\n",
        r#"line 2: found no weight column among "id", "mass", "value"; call it weight or cost"#,
    );
    assert_refused(
        "a,1,2\nid,weight,value\nz,1,2\n",
        "line 1: this row has a weight and a value",
    );
    assert!(items("id,weight,value\n").is_empty());
}

#[test]
fn limits_stop_a_file_that_asks_for_much() {
    let mut options = Options::default();
    options.max_items = 2;
    options.max_expanded_bytes = 1500;
    let cause = |file: &str| {
        read(file.as_bytes(), &options)
            .map(drop)
            .map_err(|it| it.cause)
    };
    assert_eq!(cause("weight,value\n1,2\n1,3\n"), Ok(()));
    assert_eq!(
        cause("weight,value\n1,2\n1,3\n1,4\n"),
        Err(Cause::TooManyItems(2))
    );
    let long_header = format!("weight,value,{}\n1,2,x\n1,3,y\n", "h".repeat(1000));
    assert!(cause(&long_header).unwrap_err().is_limit());
    let long_row = format!("weight,value\n1,{}\n", "2".repeat(5 << 20));
    assert!(cause(&long_row).unwrap_err().is_limit());
}

#[test]
fn a_bad_option_lists_the_choices() {
    let message = |name, value| Options::default().set(name, value).unwrap_err().to_string();
    assert_eq!(
        message("decimal", "dot"),
        "there is no decimal mark \"dot\"; choose from point, comma"
    );
    assert!(message("colour", "red").contains("weight_column"));
}

//! Rows that are no items, and rows that are bad.

use crate::{assert_refused, assert_says, items, messages, show, try_read};

const HEADER: &str = "name,cost,value\n";
const NORTH: &str = "Roof,4200,13\nPark,2800,11\n";
const SOUTH: &str = "Pool,3000,5\nMural,1000,2\n";
const ALL: [&str; 4] = [
    "Roof 4200 13",
    "Park 2800 11",
    "Pool 3000 5",
    "Mural 1000 2",
];

#[test]
fn totals_headings_and_footnotes_are_left_out_and_counted() {
    for (top, middle, end, skipped) in [
        ("", "North subtotal,7000,24\n", "South subtotal,4000,7\n", 2),
        (
            "",
            "Total North,7000,24\n",
            "Total South,4000,7\nGrand Total,11000,31\n",
            3,
        ),
        ("", "Zwischensumme,7000,\n", "", 1),
        ("", ",7000,24\n", ",4000,7\n", 2),
        ("NORTH,,\n", "\nSOUTH\n", "Subtotal,4000,7\n", 3),
        ("", HEADER, "", 1),
        ("", "", "Total,11000,31\nAverage,2750,7.8\n", 2),
        ("", "", "Avg.,2750,7.8\n", 1),
        ("", "", "Media,2750,7.8\n", 1),
        ("", "Durchschnitt Nord,3500,12\n", "Total-South,4000,7\n", 2),
        ("", "", "Total,11000,31\nMin,1000,2\nCount,4,4\n", 3),
        ("(text),in euros,1-5\n", "", "", 1),
        ("", "", "Total,11000,7.75\n", 1),
        ("", "", "Total,11001,31\n", 1),
        (",€,points\n", "", "", 1),
        ("Unit,(EUR),1 to 20\n", "", "", 1),
        ("", "", "Total,11000,31\n,,\nSource: last audit", 2),
        ("", "", "Note:,without tax,\n* estimated,,\n", 2),
    ] {
        let file = format!("{HEADER}{top}{NORTH}{middle}{SOUTH}{end}");
        let contents = try_read(&file, &[]).unwrap_or_else(|error| panic!("{file}{error}"));
        assert_eq!(
            (show(&contents), contents.skipped),
            (ALL.map(String::from).into(), skipped),
            "{file}"
        );
        assert_eq!(contents.messages().count(), skipped, "{file}");
    }
}

#[test]
fn a_total_counts_losses_and_a_section_of_one() {
    let file = format!("{HEADER}Kiosk,100,-4\nEast Total,100,-4\n{NORTH}Total,7100,20\n");
    assert_eq!(items(file), ["Kiosk 100 0", ALL[0], ALL[1]]);
}

#[test]
fn a_total_counts_rows_that_say_whether_they_are_pinned() {
    let file = "id,weight,value,pinned\na,1,2,yes\nb,3,4,no\nTotal,4,6,\n";
    assert_eq!(items(file), ["a 1 2 pinned", "b 3 4"]);
}

#[test]
fn a_project_that_resembles_totals_stays_one() {
    for (row, note) in [
        ("Total refurbishment,500,3", "is named like"),
        ("Media,500,3", "is named like"),
        ("Media,3500,12", "is named like"),
        ("North,7000,24", "is the sum of"),
    ] {
        let file = format!("{HEADER}{NORTH}{row}\n{SOUTH}");
        assert_eq!(items(&file).len(), 5, "{row}");
        assert_says(
            file,
            &format!("line 4 was read as an item, though it {note}"),
        );
    }
    let on_top = format!("{HEADER}All projects,11000,31\n{NORTH}{SOUTH}");
    assert_refused(
        on_top,
        r#"line 2: "All projects" looks like a row of totals"#,
    );
    let alike = format!("{HEADER}a,5,5\nb,5,5\nMedia centre,5,5\nTotal rebuild,5,5\n");
    assert_eq!(items(alike).len(), 4);
    assert_eq!(items("id,note,cost,value\nMedia,total area,1,2\n").len(), 1);
}

#[test]
fn what_may_be_an_item_is_never_passed_over() {
    for (row, start) in [
        ("Pool,TBD,TBD\n", "line 4: the weight \"TBD\""),
        ("Pool: phase 2,TBD,\n", "line 4: the weight \"TBD\""),
        ("Pool;3000;5\n", "line 4: the weight is missing"),
        (
            "South subtotal,9,9\n",
            "line 4: this looks like a row of totals",
        ),
        ("Poo", "line 4: the file is cut short"),
    ] {
        assert_refused(format!("{HEADER}{NORTH}{row}"), start);
    }
    assert_refused(
        format!("{HEADER}Roof,,\nPark,,\n"),
        "line 2: the weight is missing",
    );
}

#[test]
fn a_name_that_wraps_is_one_line() {
    assert_eq!(
        items(format!("{HEADER}\"Library \r\nroof\",1,2\n")),
        ["Library roof 1 2"]
    );
}

#[test]
fn every_bad_row_is_reported_at_once_or_skipped() {
    let file =
        format!("{HEADER}Roof,42,13\nPark,,11\nRoof,1,1\nPool,TBD,3\nMural, west,1,2\nBench,2,2\n");
    let report = format!("{:#}", try_read(&file, &[]).unwrap_err());
    let starts: Vec<_> = report.lines().map(|line| &line[..7]).collect();
    assert_eq!(
        starts,
        ["line 3:", "line 4:", "line 5:", "line 6:", "to go o"]
    );

    let skipping = [("skip_bad_rows", "true")];
    let contents = try_read(&file, &skipping).unwrap();
    assert_eq!(
        (show(&contents), contents.skipped),
        (vec!["Roof 42 13".into(), "Bench 2 2".into()], 4)
    );
    assert_eq!(
        messages(&file, &skipping).matches("was left out").count(),
        4
    );
}

#[test]
fn skipping_shifts_no_number_and_never_leaves_nothing() {
    let skipping = [("skip_bad_rows", "true")];
    let numbered = try_read("weight,value\n1,x\n5,6\n", &skipping).unwrap();
    assert_eq!(show(&numbered), ["2 5 6"]);
    let json = try_read(
        r#"[{"weight":1,"value":"x"},{"weight":5,"value":6}]"#,
        &skipping,
    );
    assert_eq!(show(&json.unwrap()), ["2 5 6"]);
    let error = try_read("weight,value\n1,x\n", &skipping).unwrap_err();
    assert!(!error.to_string().contains("skip_bad_rows"), "{error}");
}

#[test]
fn a_second_table_with_other_columns_cannot_be_skipped_into() {
    let file = format!("{HEADER}{NORTH}name,value,cost\nPool,5,3000\n");
    let error = try_read(file, &[("skip_bad_rows", "true")]).unwrap_err();
    assert!(error.to_string().starts_with("line 4: this is a header"));
}

#[test]
fn a_report_of_many_bad_rows_is_bounded() {
    let file = format!("{HEADER}{NORTH}{}", "a,x,1\n".repeat(5000));
    let report = format!("{:#}", try_read(file, &[]).unwrap_err());
    assert!(report.lines().count() == 102 && report.contains("5000 rows are bad in all"));
}

#[test]
fn totals_that_head_their_sections_are_refused() {
    let file = format!("{HEADER}North,7000,24\n{NORTH}South,4000,7\n{SOUTH}");
    assert_refused(
        &file,
        r#"line 2: "North", "South" look like rows of totals"#,
    );
    assert_eq!(crate::items_with(file, &[("totals", "none")]).len(), 6);
}

#[test]
fn max_is_a_name_unless_his_row_holds_the_largest_amounts() {
    let with = |rows: &str| format!("{HEADER}{NORTH}{rows}");
    assert_eq!(messages(with("Max,3500,12\n"), &[]), "");
    assert_eq!(items(with("Subtotal,7000,24\nMax,900,3\n")).len(), 3);
    assert_eq!(items(with("Total,7000,24\nMax,4200,13\n")).len(), 2);
}

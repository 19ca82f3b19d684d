//! Which sheet is read, in each kind of workbook.

use rust_xlsxwriter::Worksheet;
use steadypack::formats::{Options, read};

use crate::workbooks::{repack, save};
use crate::{assert_refused, assert_says, items, items_with, try_read};

/// The same as [`two_years`], as xlwt and odfpy write it. The xls has a text of 10,000 characters.
const XLS: &[u8] = include_bytes!("fixtures/two-years.xls");
const ODS: &[u8] = include_bytes!("fixtures/two-years.ods");

fn sheet(name: &str, header: [&str; 3], rows: &[(&str, f64, f64)]) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet
        .set_name(name)
        .unwrap()
        .write_row(1, 1, header)
        .unwrap();
    for (line, &(name, cost, votes)) in (2..).zip(rows) {
        sheet
            .write(line, 1, name)
            .unwrap()
            .write_row(line, 2, [cost, votes])
            .unwrap();
    }
    sheet
}

fn last_year() -> Worksheet {
    sheet("2024", ["Project", "Cost", "Votes"], &[("Old", 1.0, 1.0)])
}

/// It opens at 2025, in which row 4 is hidden.
fn two_years() -> Vec<u8> {
    let rows = [("Café", 1234.5, 90.0), ("Pool", 6.0, 20.0)];
    let mut new = sheet("2025", ["Project", "Cost", "Votes"], &rows);
    new.set_active(true).set_row_hidden(3).unwrap();
    save([last_year(), new])
}

#[test]
fn the_sheet_that_was_left_open_is_read_and_its_hidden_rows_are_told() {
    for file in [&two_years(), XLS, ODS] {
        assert_eq!(items(file), ["Café 1234.5 90", "Pool 6 20"]);
        assert_eq!(try_read(file, &[]).unwrap().sheet.as_deref(), Some("2025"));
        assert_says(file, r#"the sheet "2025" was read, not "2024""#);
        assert_says(file, "row 4 is hidden");
        assert_eq!(items_with(file, &[("sheet", "2024")]), ["Old 1 1"]);
        assert_eq!(crate::messages(file, &[("sheet", "2024")]), "");
    }
}

#[test]
fn the_open_sheet_wins_though_another_has_the_usual_names() {
    let new = sheet(
        "2025",
        ["Project", "Budget", "Benefit"],
        &[("New", 2.0, 3.0)],
    );
    assert_eq!(items(save([new, last_year()])), ["New 2 3"]);
}

#[test]
fn an_open_sheet_that_is_passed_over_is_named_as_such() {
    let mut new = sheet("2025", ["Project", "X", "Y"], &[("New", 2.0, 3.0)]);
    new.set_active(true);
    assert_says(save([last_year(), new]), r#"in the open sheet, "2025""#);
}

#[test]
fn a_workbook_that_is_held_whole_is_measured_first() {
    let is_too_large = |file: &[u8], limit| {
        let mut options = Options::default();
        options.max_expanded_bytes = limit;
        read(file, &options).is_err_and(|error| error.cause.is_limit())
    };
    assert!(!is_too_large(ODS, 1 << 20) && !is_too_large(XLS, 1 << 20));
    assert!(is_too_large(XLS, 9000));
    let repeated = repack(ODS, |_, xml| {
        xml.replace(
            r#"table:visibility="filter""#,
            r#"table:number-rows-repeated="1000000""#,
        )
    });
    assert!(is_too_large(&repeated, 1 << 20));
}

#[test]
fn a_damaged_xls_gives_an_error_or_its_items_at_most() {
    for at in (0..XLS.len()).step_by(37) {
        let mut file = XLS.to_vec();
        file[at] ^= 0x55;
        assert!(try_read(file, &[]).map_or(0, |it| it.items.len()) <= 3);
    }
}

#[test]
fn an_xls_whose_record_is_shorter_than_it_claims_is_refused() {
    const NUMBERS: [u8; 4] = [0xBD, 0, 18, 0];
    const MERGED_CELLS: u8 = 0xE5;
    let mut file = XLS.to_vec();
    let at = file.windows(4).position(|it| it == NUMBERS).unwrap();
    // Its 18 bytes now claim to list 200 merged ranges.
    (file[at], file[at + 4]) = (MERGED_CELLS, 200);
    assert_refused(file, "the workbook is damaged");
}

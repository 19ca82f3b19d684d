use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use steadypack::formats::{Options, read};
use zip::write::SimpleFileOptions;

use crate::{assert_refused, items, items_with, try_read};

/// A sheet with a title, a header on row 3 and one item, and then `more` done to it.
fn sheet(name: &str, more: impl FnOnce(&mut Worksheet)) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap().write(0, 0, "Plan").unwrap();
    sheet
        .write_row(2, 1, ["ID", "Cost", "Votes", "Pinned", "Due"])
        .unwrap();
    sheet
        .write(3, 1, name)
        .unwrap()
        .write_row(3, 2, [1.234, 2.0])
        .unwrap();
    more(&mut sheet);
    sheet
}

pub fn save(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    sheets
        .into_iter()
        .for_each(|sheet| workbook.push_worksheet(sheet));
    workbook.save_to_buffer().unwrap()
}

pub fn sample() -> Vec<u8> {
    save([sheet("a", |_| {})])
}

/// The workbook with each part's XML passed through `edit`.
pub fn repack(workbook: &[u8], mut edit: impl FnMut(&str, String) -> String) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let (mut part, mut xml) = (old.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut xml).unwrap();
        let name = String::from_utf8_lossy(part.name_raw()).into_owned();
        new.start_file(&name, SimpleFileOptions::default()).unwrap();
        new.write_all(edit(&name, xml).as_bytes()).unwrap();
    }
    new.finish().unwrap().into_inner()
}

fn write_date(sheet: &mut Worksheet, row: u32, column: u16) {
    let (date, format) = (
        ExcelDateTime::from_ymd(2027, 3, 1).unwrap(),
        Format::new().set_num_format("d mmm"),
    );
    sheet
        .write_with_format(row, column, &date, &format)
        .unwrap();
}

#[test]
fn cells_are_read_as_they_were_typed() {
    let file = save([sheet("a", |sheet| {
        sheet
            .write_with_format(5, 1, 42, &Format::new().set_num_format("00000"))
            .unwrap();
        sheet
            .write_row(5, 2, [0.1 + 0.2, 1e15])
            .unwrap()
            .write(5, 4, true)
            .unwrap();
        write_date(sheet, 5, 5);
        sheet.write_row(6, 1, ["007", "1 000,5"]).unwrap();
        sheet
            .write(6, 3, Formula::new("=D4*2").set_result("4"))
            .unwrap();
    })]);
    let padded = r#"00042 0.3 1000000000000000 pinned {"Due":"2027-03-01"}"#;
    assert_eq!(items(file), ["a 1.234 2", padded, "007 1000.5 4"]);
}

#[test]
fn a_cell_that_a_spreadsheet_has_mangled_is_refused() {
    let date = save([sheet("a", |sheet| write_date(sheet, 3, 2))]);
    assert_refused(
        date,
        "sheet \"a\", row 4: the weight \"2027-03-01\" is a date",
    );
    let failed = Formula::new("=1/0").set_result("#DIV/0!");
    let error = save([sheet("a", |sheet| {
        assert!(sheet.write(3, 3, failed).is_ok())
    })]);
    assert_refused(
        error,
        "sheet \"a\", row 4: the value \"#DIV/0!\" is a formula's error",
    );
    let long_id = save([sheet("a", |sheet| {
        assert!(sheet.write(3, 1, 1.2345678901234568e17).is_ok())
    })]);
    assert_refused(
        long_id,
        "sheet \"a\", row 4: the id \"123456789012345680\" is a number with more",
    );
}

#[test]
fn the_one_visible_sheet_of_items_is_found_and_two_need_a_choice() {
    let mut cover = Worksheet::new();
    cover.write(0, 0, "Read me").unwrap();
    let hidden = sheet("old", |sheet| _ = sheet.set_hidden(true));
    assert_eq!(
        items(save([cover, hidden, sheet("a", |_| {})])),
        ["a 1.234 2"]
    );

    let two = save([sheet("a", |_| {}), sheet("b", |_| {})]);
    assert_refused(&two, "the sheets \"a\", \"b\" each hold items");
    assert_eq!(items_with(&two, &[("sheet", "B")]), ["b 1.234 2"]);
    assert_eq!(items_with(&two, &[("sheet", "1")]), ["a 1.234 2"]);
    let error = try_read(&two, &[("sheet", "0")]).unwrap_err();
    assert!(
        error.to_string().starts_with("there is no sheet \"0\""),
        "{error}"
    );
}

#[test]
fn a_far_away_cell_costs_nothing() {
    let file = save([sheet("a", |sheet| {
        assert!(sheet.write(1_048_575, 16_383, "x").is_ok())
    })]);
    assert_eq!(items(file), ["a 1.234 2"]);
}

#[test]
fn a_workbook_that_would_swell_is_refused() {
    let mut options = Options::default();
    options.max_expanded_bytes = 1 << 20;
    assert!(read(&sample(), &options).is_ok());
    let padding = format!("{}<sheetData>", " ".repeat(2 << 20));
    let inflating = repack(&sample(), |_, xml| xml.replace("<sheetData>", &padding));
    let copied_font = repack(&sample(), |_, xml| {
        let many_styles = format!("{}</cellXfs>", r#"<xf fontId="0"/>"#.repeat(500));
        xml.replace("Calibri", &"<x>".repeat(3000))
            .replace("</cellXfs>", &many_styles)
    });
    for file in [inflating, copied_font] {
        assert!(read(&file, &options).unwrap_err().cause.is_limit());
    }
}

#[test]
fn a_workbook_that_is_cut_short_is_refused() {
    let file = sample();
    assert_refused(
        &file[..file.len() / 2],
        "the workbook is damaged or cut short",
    );
    let open_sheet = repack(&file, |_, xml| {
        xml.split("</sheetData>").next().unwrap().to_owned()
    });
    assert_refused(
        open_sheet,
        "sheet \"a\": the workbook is damaged or cut short",
    );
}

//! No damage to a file makes the reader panic, hang, or build more than its limit.

use std::io::{Cursor, Read, Write};

use steadypack::formats::{parse_amount, read, write_csv};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::options;

#[path = "../mutation/mod.rs"]
mod mutation;
use mutation::survives;

const LIMIT: usize = 1 << 20;

fn read_within_limits(file: &[u8], settings: &[(&str, &str)]) {
    let mut options = options(settings);
    (options.max_items, options.max_expanded_bytes) = (1000, LIMIT);
    match read(file, &options) {
        Ok(contents) => {
            let metas = contents
                .items
                .iter()
                .filter_map(|item| item.meta.as_deref());
            assert!(contents.items.len() <= 1000 && metas.map(str::len).sum::<usize>() <= LIMIT);
            write_csv(Vec::new(), &contents.items).unwrap();
        }
        Err(error) => assert!(format!("{error:#}").len() < 100_000),
    }
}

#[test]
fn numbers() {
    for sample in ["1 234,50 €", "$1,234.5k", "(4.5%)", "1.5e-3", "12 Mio. EUR"] {
        survives(sample.as_bytes(), 1000, |text| {
            if let Ok(amount) = parse_amount(&String::from_utf8_lossy(text)) {
                assert_eq!(amount.to_string().parse(), Ok(amount));
            }
        });
    }
}

#[test]
fn tables() {
    let table = "Plan\nName;Cost (€);Votes;Area;Needs\nRoad;1.200,5;3;North;\n\"a;b\";7;20%;south, east;Road\nPark;2;1;North;\nTotal;1.209,5;;;\n";
    let rules = [
        ("per", "Area=9"),
        ("at_least", "Area/North=1"),
        ("split_groups", "Area"),
        ("requires_column", "Needs"),
        ("skip_bad_rows", "true"),
    ];
    for settings in [&[][..], &rules] {
        survives(table.as_bytes(), 400, |file| {
            read_within_limits(file, settings)
        });
    }
}

#[test]
fn json_items_and_research_formats() {
    for sample in [
        r#"{"capacity":"1k","minimums":{"a":1},"items":[{"id":"x","weight":1.5,"value":"2","uses":{"a":1},"requires":["y"],"meta":[1]},{"id":7,"weight":1,"value":2}]}"#,
        "{\"name\":\"a\",\"cost\":1,\"pts\":20}\n{\"name\":\"b\",\"cost\":3,\"pts\":5}\n",
        "META\nbudget;10\ncategories;a,b\nbudget_per_category;4,5\nPROJECTS\nproject_id;cost;votes;category\np;1;2;a\nVOTES\n",
        "1\n2 2 0\n5 6\n1 2\n3 4\n9 9\n",
        "2 10\n5 4\n6 3\n",
    ] {
        survives(sample.as_bytes(), 300, |file| {
            read_within_limits(file, &[("file_rules", "true")])
        });
    }
}

#[test]
fn xls() {
    survives(include_bytes!("fixtures/two-years.xls"), 200, |file| {
        read_within_limits(file, &[("sheet", "1")])
    });
}

/// The parts are damaged inside a sound archive, since a checksum would stop them at the door.
#[test]
fn zipped_workbooks() {
    let mut xlsx = rust_xlsxwriter::Workbook::new();
    let sheet = xlsx.add_worksheet();
    sheet.write_row(0, 0, ["id", "weight", "value"]).unwrap();
    sheet
        .write_row(1, 0, [1, 2, 3])
        .unwrap()
        .set_row_hidden(1)
        .unwrap();
    for book in [
        &xlsx.save_to_buffer().unwrap()[..],
        include_bytes!("fixtures/two-years.ods"),
    ] {
        let parts = unzipped(book);
        let is_read = |name: &str| {
            ["content.xml", "workbook.xml", "sheet1.xml", "Strings.xml"]
                .iter()
                .any(|it| name.ends_with(it))
        };
        for (name, part) in parts.iter().filter(|(name, _)| is_read(name)) {
            survives(part, 30, |damaged| {
                read_within_limits(&zipped(&parts, name, damaged), &[("sheet", "1")])
            });
        }
    }
}

fn unzipped(book: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut archive = ZipArchive::new(Cursor::new(book)).unwrap();
    let mut parts = Vec::new();
    for index in 0..archive.len() {
        let (mut part, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        parts.push((String::from_utf8_lossy(part.name_raw()).into_owned(), bytes));
    }
    parts
}

fn zipped(parts: &[(String, Vec<u8>)], replaced: &str, replacement: &[u8]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, bytes) in parts {
        archive.start_file(name, stored).unwrap();
        archive
            .write_all(if name == replaced { replacement } else { bytes })
            .unwrap();
    }
    archive.finish().unwrap().into_inner()
}

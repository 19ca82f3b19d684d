use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use steadypack::formats::stream::Stream;
use steadypack::formats::write_csv;
use steadypack::{Amount, Item, Operation};

use crate::{items, items_with, show, try_read, workbooks};

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn amount() -> impl Strategy<Value = Amount> {
    let units = (0..100_000u128, 0..=25u32).prop_map(|(digits, zeros)| digits * 10u128.pow(zeros));
    units.prop_map(Amount::from_units)
}

/// Items whose ids and meta are all that troubles a CSV file.
fn awkward_items() -> impl Strategy<Value = Vec<Item>> {
    let id = prop_oneof!["[-=+@'\",; a07.é＝]{1,5}", Just("Total".to_owned())];
    let meta = proptest::option::of("[-=;,\"'\n a]{0,5}");
    let rest = (amount(), amount(), any::<bool>(), meta);
    proptest::collection::btree_map(id, rest, 0..6).prop_map(|all| {
        let item = |(id, (weight, value, pinned, meta)): (String, (_, _, _, Option<String>))| {
            let mut item = Item::new(id.parse().unwrap(), weight, value).with_pinned(pinned);
            item.meta = meta.map(|text| serde_json::json!({ "note": text }).to_string().into());
            item
        };
        all.into_iter().map(item).collect()
    })
}

/// The items with their meta in one spelling.
fn by_meaning(mut items: Vec<Item>) -> Vec<Item> {
    for meta in items.iter_mut().filter_map(|item| item.meta.as_mut()) {
        *meta = meta
            .parse::<serde_json::Value>()
            .unwrap()
            .to_string()
            .into();
    }
    items
}

/// `1234.5` with these marks.
fn dress(amount: Amount, grouper: &str, mark: &str) -> String {
    let text = amount.to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let groups: Vec<_> = whole
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    let mark = if fraction.is_empty() { "" } else { mark };
    format!("{}{mark}{fraction}", groups.join(grouper))
}

const SAMPLES: [&str; 8] = [
    "Title\nid;weight;value;pinned;meta\n\"a\";1.234,5 €;2;yes;{}\né;1;1.000;;\nTotal;;1.002;;\n",
    "sep=,\r\nname,cost (kg),votes\r\n'=a,\"1,000.5\",2e1\r\n",
    r#"{"capacity":5,"items":[{"id":"\u00e9","weight":"1,5","value":2,"x":[{}]}]}"#,
    "{\"op\":\"start\",\"capacity\":1,\"items\":[]}\n{\"op\":\"put\",\"id\":1,\"weight\":1,\"value\":1}\n",
    "2 10\n1 2\n3 4\n0 1\n",
    "2\n10\n\n1 2\n3 4\n",
    "1\n0 1 2\n10\n",
    "META\nbudget;5\nnum_projects;1\nPROJECTS\nproject_id;cost;votes\n1;2;3\nVOTES\n",
];

fn edits() -> impl Strategy<Value = Vec<(Index, usize, String)>> {
    let insert = "[-\"',;.\t\r\n\\\\{}\\[\\]<>/ 019eAé€\u{FEFF}]{0,3}|99999999999999999999";
    proptest::collection::vec((any::<Index>(), 0..4usize, insert), 1..4)
}

fn damage(bytes: &[u8], edits: &[(Index, usize, String)]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (place, length, insert) in edits {
        let start = place.index(bytes.len() + 1);
        bytes.splice(start..bytes.len().min(start + length), insert.bytes());
    }
    bytes
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn what_we_write_reads_back_and_runs_no_formula(written in awkward_items()) {
        let mut file = Vec::new();
        write_csv(&mut file, &written).unwrap();
        prop_assert_eq!(by_meaning(try_read(&file, &[]).unwrap().items), written);
        for delimiter in *b",;" {
            let mut reader = csv::ReaderBuilder::new();
            for record in reader.delimiter(delimiter).flexible(true).from_reader(&file[..]).records() {
                let record = record.unwrap();
                prop_assert!(!record.iter().any(|cell| cell.starts_with(['=', '+', '-', '@'])), "{:?}", record);
            }
        }
    }

    #[test]
    fn a_stream_and_its_items_read_back(written in awkward_items()) {
        let updates = written.iter().flat_map(|it| [Operation::Delete(it.id.clone()), Operation::Put(it.clone())]);
        let (stream, mut file) = (Stream::new(Amount::ONE, written.clone(), updates), Vec::new());
        stream.write(&mut file).unwrap();
        prop_assert_eq!(Stream::read(&file).unwrap(), stream);

        let start = str::from_utf8(&file).unwrap().lines().next().unwrap();
        let list = start.replacen(r#""op":"start","#, "", 1);
        prop_assert_eq!(try_read(list, &[]).unwrap().items, written);
    }

    #[test]
    fn a_dressed_number_is_read_right_or_refused(
        (weight, value) in (amount(), amount()),
        (grouper, mark) in select(&[(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")][..]),
        (before, after) in select(&[("", ""), ("$", ""), ("", " €"), ("EUR ", "")][..]),
    ) {
        let (dressed, other) = (dress(weight, grouper, mark), dress(value, grouper, mark));
        let file = format!("id;weight;value\na;{before}{dressed}{after};{other}\n");
        let expected = [format!("a {weight} {value}")];
        prop_assert_eq!(&items_with(&file, &[("decimal", mark)]), &expected);
        match try_read(&file, &[]) {
            Ok(contents) => prop_assert_eq!(show(&contents), expected),
            Err(error) => prop_assert!(error.to_string().contains("a fraction or thousands"), "{}", error),
        }
    }

    #[test]
    fn benchmark_layouts_read_back_and_notice_a_lost_line(
        pairs in proptest::collection::vec((amount(), amount()), 1..6),
    ) {
        let n = pairs.len();
        let numbered = || (1..).zip(&pairs);
        let expected: Vec<_> = numbered().map(|(id, (w, v))| format!("{id} {w} {v}")).collect();
        let plain: String = pairs.iter().map(|(w, v)| format!("{v} {w}\n")).collect();
        let named: String = numbered().map(|(id, (w, v))| format!("{id} {v} {w}\n")).collect();
        let projects = named.replace(' ', ";");
        for file in [
            format!("{n} 7\n{plain}"),
            format!("{n}\n7\n{plain}"),
            format!("{n}\n{named}7\n"),
            format!("META\nbudget;7\nPROJECTS\nproject_id;votes;cost\n{projects}VOTES\n"),
        ] {
            prop_assert_eq!(&items(&file), &expected);
            prop_assert!(try_read(file.trim_end().rsplit_once('\n').unwrap().0, &[]).is_err());
        }
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn damaged_text_gives_items_or_a_short_message(sample in select(&SAMPLES[..]), edits in edits()) {
        let file = damage(sample.as_bytes(), &edits);
        for error in [try_read(&file, &[]).err(), Stream::read(&file).err()].into_iter().flatten() {
            let message = error.to_string();
            prop_assert!(message.len() < 600 && !message.contains('\n'), "{}", message);
            prop_assert!(error.line.is_none_or(|line| (1..20).contains(&line)), "{}", message);
        }
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn a_damaged_workbook_gives_its_item_at_most(
        part in select(&["sheet1.xml", "sharedStrings.xml", "styles.xml", "workbook.xml"][..]),
        edits in edits(),
    ) {
        let file = workbooks::repack(&workbooks::sample(), |name, xml| if name.ends_with(part) { String::from_utf8_lossy(&damage(xml.as_bytes(), &edits)).into_owned() } else { xml });
        prop_assert!(try_read(file, &[]).map_or(0, |contents| contents.items.len()) <= 1);
    }
}

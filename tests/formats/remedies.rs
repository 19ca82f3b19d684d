//! Whatever option a refusal or a note names, setting it has the effect that was promised.

use std::collections::BTreeSet;

use steadypack::formats::Options;

use crate::{items_with, messages, try_read};

type Settings = &'static [(&'static str, &'static str)];

/// A file, the options that it was first read with, the remedy, and the first item after that.
const CASES: &[(&[u8], Settings, Settings, &str)] = &[
    (
        b"id,kg,value\na,1,2\n",
        &[],
        &[("weight_column", "kg")],
        "a 1 2",
    ),
    (
        b"id;cost;joy\na;1,5;2,5\n",
        &[],
        &[("value_column", "joy")],
        "a 1.5 2.5",
    ),
    (
        b"id,cost,size,value\na,1,,2\n",
        &[],
        &[("weight_column", "cost")],
        "a 1 2",
    ),
    (
        b"id,cost,cost,value\na,,1,2\n",
        &[],
        &[("weight_column", "cost (column 3)")],
        "a 1 2",
    ),
    (
        b"id,Budget,Weight,Value\na,9,,2\nb,9,1,2\n",
        &[("skip_bad_rows", "true")],
        &[("weight_column", "Budget")],
        "a 9 2",
    ),
    (
        b"code,cost,value\na,1,2\n",
        &[],
        &[("id_column", "code")],
        "a 1 2",
    ),
    (
        b"name,code,cost,value\nx,a,1,2\nx,b,1,2\n",
        &[],
        &[("id_column", "code"), ("skip_bad_rows", "true")],
        r#"a 1 2 {"name":"x"}"#,
    ),
    (
        b"90,10\n20,15\n",
        &[],
        &[
            ("no_header", "true"),
            ("weight_column", "2"),
            ("value_column", "1"),
        ],
        "1 10 90",
    ),
    (
        b"a;9;1,5\nb;2;2,5\n",
        &[],
        &[
            ("no_header", "true"),
            ("weight_column", "3"),
            ("value_column", "2"),
        ],
        r#"1 1.5 9 {"1":"a"}"#,
    ),
    (
        b"90,10\n",
        &[("no_header", "true"), ("weight_column", "2")],
        &[("value_column", "1")],
        "1 10 90",
    ),
    (
        b"id;cost;value\na;1.234;2\n",
        &[],
        &[("decimal", "comma")],
        "a 1234 2",
    ),
    (
        b"id;cost;value\na;42.000;4.5\n",
        &[],
        &[("decimal", "comma")],
        "a 42000 4.5",
    ),
    (
        b"id;cost;value\na;1.234;4.5\nb;1,5;1\n",
        &[],
        &[("decimal", "point")],
        "a 1.234 4.5",
    ),
    (
        b"id,cost,value\nTotal,5,5\nb,1,1\n",
        &[],
        &[("totals", "none"), ("skip_bad_rows", "true")],
        "Total 5 5",
    ),
    (
        b"id,cost,value\na,1,1\nb,2,2\nc,3,3\n",
        &[],
        &[("totals", "last")],
        "a 1 1",
    ),
    (
        b"id,cost,value\na,x,1\nb,1,2\n",
        &[],
        &[("skip_bad_rows", "true")],
        "b 1 2",
    ),
    (
        b"id,cost,value\n\xC3\xA9,1,2\n\xE9,1,2\n",
        &[],
        &[("encoding", "latin1")],
        "Ã© 1 2",
    ),
    (
        b"2\n1 1 0\n5\n3\n9\n1 1 0\n6\n4\n9\n",
        &[],
        &[("sheet", "2")],
        "1 4 6",
    ),
    (
        b"META\nmin_project_score_threshold;5\nPROJECTS\nproject_id;cost;votes\na;1;2\nVOTES\n",
        &[],
        &[("file_rules", "true")],
        "a 1 2",
    ),
];

#[test]
fn each_remedy_that_is_named_works() {
    for &(file, given, remedy, first) in CASES {
        let text = String::from_utf8_lossy(file);
        let before = try_read(file, given);
        let said = before
            .as_ref()
            .map_or_else(|it| format!("{it:#}"), |_| messages(file, given));
        let is_named = |name: &&str| said.contains(&format!("`{name}`"));
        let named: BTreeSet<_> = Options::NAMES.iter().copied().filter(is_named).collect();
        assert_eq!(
            named,
            remedy.iter().map(|it| it.0).collect(),
            "{text}{said}"
        );

        let mended = [given, remedy].concat();
        assert_eq!(items_with(file, &mended)[0], first, "{text}");
        assert_ne!(try_read(file, &mended), before, "{text}");
    }
}

//! Numbers as people write them.

use steadypack::formats::parse_amount;

use crate::{assert_refused, assert_says, items, messages};

#[test]
fn money_scales_and_percentages_are_read() {
    for (cell, plain) in [
        ("$42,000", "42000"),
        ("£1,234", "1234"),
        ("42.000 €", "42000"),
        ("42,- €", "42"),
        ("42k", "42000"),
        ("$1.2m", "1200000"),
        ("1,5 Mio. €", "1500000"),
        ("2.5 k€", "2500"),
        ("3bn", "3000000000"),
        ("13%", "0.13"),
        ("12,5 %", "0.125"),
        (".5", "0.5"),
        ("5 kr", "5"),
        ("$1,200*", "1200"),
    ] {
        let file = format!("id\tweight\tvalue\na\t{cell}\t1\n");
        assert_eq!(items(file), [format!("a {plain} 1")], "{cell}");
    }
}

#[test]
fn a_unit_that_could_mean_something_else_is_refused() {
    for cell in ["5m", "5 MB", "5B", "1e3k", "5-", "2024-01-05", "1/2"] {
        assert_refused(
            format!("id,weight,value\na,{cell},1\n"),
            "line 2: the weight",
        );
    }
    for rows in ["a,1,13%\nb,1,11\n", "a,1,11\nb,1,13%\n"] {
        let error = crate::try_read(format!("id,weight,value\n{rows}"), &[]).unwrap_err();
        assert!(
            error.to_string().contains("both percentages and plain"),
            "{error}"
        );
    }
}

#[test]
fn each_column_may_have_its_own_decimal_mark() {
    let money = "name;cost;value\nRoof;28.500 €;4.5\nPark;42.000 €;3.5\n";
    assert_eq!(items(money), ["Roof 28500 4.5", "Park 42000 3.5"]);
    assert_says(money, "\"28.500 €\" was read as thousands");
    assert_eq!(items("name,cost,value\na,$3.000,4.5\n"), ["a 3 4.5"]);
    // The column's own numbers outweigh what money usually is.
    let fuel = "name;cost;value\na;2.000 €;1\nb;1.75 €;1\n";
    assert_eq!(items(fuel), ["a 2 1", "b 1.75 1"]);
    assert_eq!(messages(fuel, &[]), "");
    assert_says(
        "name;cost;value\nRoof;28.500;4.5\n",
        "\"28.500\" was read as a fraction",
    );
}

#[test]
fn a_header_can_say_that_its_column_is_money() {
    let file = |header: &str| format!("name,{header},value\na,42.000,4.5\nb,1.500,3\n");
    assert_eq!(items(file("Cost (€)")), ["a 42000 4.5", "b 1500 3"]);
    assert_says(file("Cost (€)"), "was read as thousands");
    for header in ["Cost", "Cost ($)", "Cost (million €)", "Size (ft)"] {
        assert_eq!(items(file(header)), ["a 42 4.5", "b 1.5 3"], "{header}");
    }
    assert_eq!(items("name;Kosten (€);value\na;2.000;3\n"), ["a 2000 3"]);
    assert_says("name,Cost (€),value\na,2.000,3\n", "as thousands");
    assert_eq!(items("name,Cost (€),value\na,1.234,3\n"), ["a 1.234 3"]);
}

#[test]
fn a_value_that_is_negative_or_vanishing_is_0_with_a_note() {
    for cell in ["-4", "−4", "(4)", "-$4.50", "5.55e-17"] {
        let file = format!("name,cost,value\nKiosk,100,{cell}\n");
        assert_eq!(items(&file), ["Kiosk 100 0"], "{cell}");
        assert_says(&file, "read as 0 for \"Kiosk\"");
    }
    assert_eq!(items(r#"{"id":"a","weight":1,"value":-2}"#), ["a 1 0"]);
    assert_refused(
        "name,cost,value\na,(4),1\n",
        "line 2: the weight \"(4)\" is negative",
    );
}

#[test]
fn a_typed_amount_may_have_thousands() {
    for (typed, plain) in [
        ("1,000,000", "1000000"),
        ("1.000.000", "1000000"),
        ("50,000", "50000"),
        ("50 000 €", "50000"),
        ("50.000 €", "50000"),
        ("$50k", "50000"),
        ("1.234", "1.234"),
        ("1,5", "1.5"),
        ("1e5", "100000"),
    ] {
        assert_eq!(parse_amount(typed), plain.parse(), "{typed}");
    }
    assert!(parse_amount("1,00,0").is_err() && parse_amount("-1").is_err());
}

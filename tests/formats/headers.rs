//! Headers as people write them.

use crate::{assert_refused, assert_says, items, items_with, messages, try_read};

#[test]
fn a_header_is_known_in_many_words_and_languages() {
    for header in [
        "Project,Cost €,Value",
        "Project,cost_usd,value",
        "Proposal name,Amount requested,Expected benefit",
        "Item,\"Estimated\ncost\",Total score",
        "name,price,profit",
        "item,weight,price",
        "Maßnahme,Gesamtkosten in EUR,Nutzwert",
        "Nom du projet,Coût estimé,Bénéfice",
        "Nom du projet,Cou\u{302}t,Voix",
        "Proyecto,Presupuesto,Puntuación",
        "Progetto,Importo,Punteggio",
        "Naam,Bedrag,Stemmen",
        "Nazwa,Koszt (zł),Głosy",
        "Проект,Стоимость,Польза",
    ] {
        let file = format!("Budget plan,,Score card\n{header}\nRoof,42,13\n");
        assert_eq!(items(file), ["Roof 42 13"], "{header}");
    }
}

#[test]
fn a_header_that_only_holds_a_word_for_an_amount_is_none() {
    for name in [
        "Cost centre",
        "Cost per vote",
        "Benefit to cost",
        "Budget holder",
    ] {
        assert_refused(
            format!("name,{name},value\na,1,2\n"),
            "line 1: found no weight",
        );
    }
    assert_refused("name,cost,priority\na,1,2\n", "line 1: found no value");
}

#[test]
fn the_usual_names_win_and_keep_their_ids() {
    let file = "Budget,Score\nProjekt,Budget,Weight,Value\nRoof,42000,3,13\n";
    assert_eq!(
        items(file),
        [r#"1 3 13 {"Budget":"42000","Projekt":"Roof"}"#]
    );
    assert_says(file, r#"the weight was read from "Weight", not "Budget""#);
    let stated = [("weight_column", "Weight"), ("id_column", "Projekt")];
    assert_eq!(messages(file, &stated), "");
}

#[test]
fn the_columns_that_were_read_are_told() {
    let columns = try_read("Titel;Kosten;Nutzen\na;1;2\n", &[])
        .unwrap()
        .columns;
    let names = [columns.id, columns.weight, columns.value, columns.pinned];
    assert_eq!(
        names.each_ref().map(Option::as_deref),
        [Some("Titel"), Some("Kosten"), Some("Nutzen"), None]
    );
}

#[test]
fn a_column_that_looks_like_a_rule_is_named_until_it_is_applied() {
    let file = "id,weight,value,Max quantity,colour\nbolt,2,3,4,red\n";
    assert_says(file, r#"no rule was taken from "Max quantity", and"#);
    assert_eq!(messages(file, &[("uses", "Max quantity")]), "");
}

#[test]
fn without_a_header_columns_go_by_position_and_no_row_is_lost() {
    let positions = [
        ("no_header", "true"),
        ("id_column", "1"),
        ("weight_column", "3"),
        ("value_column", "2"),
    ];
    for file in ["a,90,1.5\nb,20,2\n", "My list\na;90;1,5\nb;20;2\n"] {
        assert_eq!(items_with(file, &positions), ["a 1.5 90", "b 2 20"]);
    }
    let two = [
        ("no_header", "true"),
        ("weight_column", "2"),
        ("value_column", "1"),
    ];
    assert_eq!(items_with("1\t10\n20\t15\n", &two), ["1 10 1", "2 15 20"]);
    let taken = messages(
        "90,10\n20,15\n",
        &[("value_column", "90"), ("weight_column", "10")],
    );
    assert!(taken.contains("line 1 was taken for the header"), "{taken}");
}

#[test]
fn json_items_must_agree_on_a_guessed_key() {
    let first = r#"{"name":"a","budget":1,"score":2}"#;
    assert_eq!(items(first), ["a 1 2"]);
    assert_refused(
        format!("{first}\n{}", r#"{"name":"b","budget":1,"gain":2}"#),
        "line 2: only some of the items have their value under \"score\"",
    );
}

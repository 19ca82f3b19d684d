use steadypack::formats::{Cause, Note};

use crate::{assert_refused, items_with, show, try_read};

const ROWS: &str = "id;cost;votes\na;1,5;10\nb;1.000;20\nc;3;40\n";
const ITEMS: [&str; 3] = ["a 1.5 10", "b 1000 20", "c 3 40"];

#[test]
fn a_marked_row_that_adds_up_is_left_out_with_a_note() {
    for last in [
        "Total;1.004,5;70",
        "SUMME:;1004,5;",
        "Итого;;70",
        ";1004,5;70",
    ] {
        let contents = try_read(format!("{ROWS}\n{last}\n;;\n"), &[]).unwrap();
        assert_eq!(show(&contents), ITEMS, "{last}");
        assert_eq!(contents.notes, [Note::SkippedTotals(6)]);
    }
}

#[test]
fn with_one_sign_of_totals_the_user_decides() {
    for (last, as_item) in [
        ("Total;5;70", "Total 5 70"),
        ("Total cost;1005;23", "Total cost 1005 23"),
        ("All;1004,5;70", "All 1004.5 70"),
    ] {
        let file = format!("{ROWS}{last}\n");
        let error = try_read(&file, &[]).unwrap_err();
        assert!(matches!(
            (error.line, error.cause),
            (Some(5), Cause::Totals(_))
        ));
        assert_eq!(items_with(&file, &[("totals", "last")]), ITEMS);
        assert_eq!(items_with(&file, &[("totals", "none")])[3], as_item);
    }
    assert_refused(
        "weight,value\n1,2\n3,4\n5,6\n9,12\n",
        "line 5: this looks like a row of totals",
    );
    assert_refused(
        format!("{ROWS}Subtotal;900;70\nd;1;1\n"),
        "line 5: this looks like a row of totals",
    );
}

#[test]
fn a_name_that_only_holds_the_word_is_an_item() {
    let file = format!("{ROWS}Total eclipse;5;7\n");
    assert_eq!(items_with(file, &[])[3], "Total eclipse 5 7");
}

#[test]
fn the_sum_of_two_rows_is_an_item_with_a_note() {
    let contents = try_read("id,weight,value\na,1,1\nb,2,2\nc,3,3\n", &[]).unwrap();
    assert_eq!(
        (contents.items.len(), contents.notes),
        (3, vec![Note::KeptSum(4)])
    );
}

#[test]
fn a_row_that_says_whether_it_is_pinned_is_an_item() {
    let contents = try_read("id,weight,value,pinned\na,1,1,no\ntotal,1,1,no\n", &[]).unwrap();
    assert_eq!((contents.items.len(), contents.notes), (2, vec![]));
}

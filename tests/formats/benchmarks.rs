use crate::{assert_refused, show, try_read};

const BUDGET: &str = "META\r\nkey;value\r\nnum_projects;2\r\nbudget;10.5\r\nPROJECTS\r\n\
    project_id;cost;votes\r\n1;3;20\r\n2;4.5;30\r\nVOTES\r\nvoter_id;vote\r\n9;1,2\r\n";

#[test]
fn each_layout_is_known_by_its_content() {
    for (format, file) in [
        ("pisinger", "2 10.5\r\n20 3\r\n30 4.5"),
        ("pisinger", "2 10.5\n20 3\n30 4.5\n1 0\n"),
        ("kplib", "\n2\n10.5\n\n20 3\n30\t4.5\n\n"),
        ("jooken", "2\n1 20 3\n2 30 4.5\n10.5\n"),
        ("pabulib", BUDGET),
    ] {
        let contents = try_read(file, &[]).unwrap();
        assert_eq!(show(&contents), ["1 3 20", "2 4.5 30"], "{format}");
        assert_eq!(contents.capacity, "10.5".parse().ok());
        assert_eq!(try_read(file, &[("format", format)]), Ok(contents));
    }
}

#[test]
fn a_count_that_does_not_hold_is_refused() {
    assert_refused(
        "18446744073709551615 10\n20 3\n",
        "line 2: the file is cut short: it has 1 of its 18446744073709551615 items",
    );
    assert_refused("1 10\n20 3\n30 4\n", "line 3: the file should end here");
    assert_refused(
        "2\n10\n20 3\n30",
        "line 4: expected \"value weight\", found \"30\"",
    );
    assert_refused(
        "1\n0 20 3\n",
        "line 2: the file is cut short: \"capacity\" should follow",
    );
    assert_refused(
        BUDGET.replace("num_projects;2", "num_projects;3"),
        "line 3: the num_projects",
    );
    assert_refused(
        &BUDGET[..BUDGET.find("0\r\nVOTES").unwrap()],
        "the file is cut short",
    );
    assert_refused(BUDGET.replace("4.5", "n/a"), "line 8: the weight \"n/a\"");
}

//! `--from`: which promises break, and the terms that an earlier workbook holds.

use std::fs;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use super::{Desk, LIST};

#[test]
fn the_fewest_promises_break_that_keep_the_plan_within_epsilon() {
    const ROWS: usize = 10;
    const PROMISED: usize = 0b11111;
    for seed in 0..10 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut draw = || (rng.random_range(10..30u64), rng.random_range(1..99u64));
        let projects: Vec<(u64, u64)> = (0..ROWS).map(|_| draw()).collect();
        let (mut list, mut old) = (String::from("id,cost,votes\n"), String::from("id,Funded\n"));
        for (row, (cost, votes)) in projects.iter().enumerate() {
            list += &format!("p{row},{cost},{votes}\n");
            old += &format!("p{row},{}\n", PROMISED >> row & 1 == 1);
        }
        let best_within = |cap: u32| {
            let sets = (0..1usize << ROWS).filter(|set| (PROMISED & !set).count_ones() <= cap);
            let totals = sets.map(|set| {
                let members = (0..ROWS)
                    .filter(|row| set >> row & 1 == 1)
                    .map(|row| projects[row]);
                members.fold((0, 0), |(cost, votes), it| (cost + it.0, votes + it.1))
            });
            totals
                .filter(|&(cost, _)| cost <= 100)
                .map(|(_, votes)| votes)
                .max()
        };
        let optimum = best_within(5).unwrap();
        let is_enough =
            |&cap: &u32| best_within(cap).is_some_and(|votes| 100 * votes >= 95 * optimum);
        let fewest = (0..=5).find(is_enough).unwrap();

        let desk = Desk::new();
        fs::write(desk.0.path().join("old.csv"), old).unwrap();
        let plan = desk.json("--capacity 100 --from old.csv", &list);
        let found = json!([plan["evictions"], plan["value"], plan["upper_bound"]]);
        assert_eq!(
            found,
            json!([fewest, best_within(fewest), optimum]),
            "{seed}"
        );
        for row in plan["rows"].as_array().unwrap() {
            assert!(
                row["if_funded"]["value"].as_u64() <= plan["value"].as_u64(),
                "{row}"
            );
        }
        let capped = desk.json("--capacity 100 --from old.csv --max-evictions 1", &list);
        assert_eq!(
            capped["value"].as_u64(),
            (1..=5).find_map(best_within),
            "{seed}"
        );
    }
}

#[test]
fn a_workbook_lends_its_budget_and_rules_and_their_loss_is_warned_of() {
    let desk = Desk::new();
    let first = desk.json(
        "--capacity 0.12k --per Ward=50% --id-column Code -o old.xlsx",
        LIST,
    );
    let again = desk.json("--from old.xlsx --as-before", LIST);
    assert_eq!(
        [&again["limits"], &again["items"]],
        [&first["limits"], &first["items"]]
    );
    let richer = desk.json("--from old.xlsx --as-before --capacity 200", LIST);
    assert_eq!(richer["limits"][0]["limit"], 100);

    let plan = |flags| {
        desk.plan(
            &format!("- --from old.xlsx --capacity 120 --id-column Code {flags}"),
            LIST,
        )
    };
    let warning = plan("").err;
    assert!(warning.contains(r#"made with --per "Ward=50%""#) && warning.contains("--as-before"));
    assert_eq!(plan("--per ward=70").err, "");

    desk.json("--capacity 120 -o old.csv", LIST);
    desk.plan("- --from old.csv --as-before", LIST)
        .assert_fails(1, "does not hold its budget");
}

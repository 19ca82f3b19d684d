//! Values below 0, against every subset of small lists.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Desk;

const ROWS: usize = 8;
const BUDGET: i64 = 100;

struct Project {
    cost: i64,
    value: i64,
    site: usize,
    needs: Option<usize>,
    is_pinned: bool,
}

fn draw(seed: u64) -> Vec<Project> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let project = |row: usize| Project {
        cost: rng.random_range(5..35),
        value: rng.random_range(-60..60),
        site: row % 2,
        needs: (row > 1 && rng.random_bool(0.4)).then(|| rng.random_range(0..row)),
        is_pinned: row == 0 && seed.is_multiple_of(2),
    };
    (0..ROWS).map(project).collect()
}

/// The value of the best plan that has something at each site, and holds these rows.
fn best(projects: &[Project], held: usize) -> Option<i64> {
    let value = |set: usize| {
        let has = |row: usize| set >> row & 1 == 1;
        let funded = || (0..ROWS).filter(|&row| has(row)).map(|row| &projects[row]);
        let is_feasible = set & held == held
            && (has(0) || !projects[0].is_pinned)
            && funded().map(|project| project.cost).sum::<i64>() <= BUDGET
            && funded().all(|project| project.needs.is_none_or(has))
            && (0..2).all(|site| funded().any(|project| project.site == site));
        is_feasible.then(|| funded().map(|project| project.value).sum())
    };
    (0..1 << ROWS).filter_map(value).max()
}

#[test]
fn a_loss_counts_in_the_choice_in_the_totals_and_in_each_trial() {
    for seed in 0..12 {
        let projects = draw(seed);
        let mut list = String::from("id,cost,value,site,needs,pinned\n");
        for (
            row,
            Project {
                cost,
                value,
                site,
                needs,
                is_pinned,
            },
        ) in projects.iter().enumerate()
        {
            let needs = needs.map(|row| format!("p{row}")).unwrap_or_default();
            list += &format!("p{row},{cost},{value},{site},{needs},{is_pinned}\n");
        }
        let flags = format!("--capacity {BUDGET} --requires-column needs --at-least site=1");
        let plan = Desk::new().json(&flags, list);
        let optimum = best(&projects, 0);
        assert_eq!(
            [plan["value"].as_i64(), plan["upper_bound"].as_i64()],
            [optimum; 2],
            "{seed}"
        );

        let rows = plan["rows"].as_array().unwrap();
        let funded = Vec::from_iter(rows.iter().filter(|row| row["funded"] == true));
        let total = funded.iter().map(|row| row["value"].as_i64()).sum();
        assert_eq!(
            (optimum, plan["count"].as_u64()),
            (total, Some(funded.len() as u64))
        );
        for (at, row) in rows
            .iter()
            .enumerate()
            .filter(|(_, row)| row["funded"] == false)
        {
            assert_eq!(
                row["if_funded"]["value"].as_i64(),
                best(&projects, 1 << at),
                "{seed} {at}"
            );
        }
        assert!(!plan.to_string().contains("saving"), "{plan}");
    }
}

#[test]
fn a_plan_can_be_worth_less_than_nothing() {
    let list = "name,cost,value,pinned\nDam,5,-1300,yes\nPark,5,50,\n";
    let told = Desk::new().plan("- --capacity 20", list);
    assert!(
        told.out.ends_with("Value   -1,250, the optimum\n"),
        "{}",
        told.out
    );
    assert!(told.err.contains(r#"counts as a loss for "Dam""#));
}

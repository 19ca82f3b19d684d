use serde_json::json;

use crate::run;

#[test]
fn proposition_1_comes_out_exactly_beside_the_papers_bounds() {
    let cliff = run("generate cliff -n 20", "").text();
    let command = "sensitivity - --algorithm exact,modified-greedy,transport --seeds 5";
    let report = run(&format!("{command} --json"), &cliff).json();
    let exact = json!({
        "algorithm": "exact", "seeds": 1, "deletions": 20,
        "sensitivity": 5.5, "margin": 0.0, "upper_bound": null,
    });
    assert_eq!(report["algorithms"][0], exact);
    assert_eq!(report["algorithms"][1]["upper_bound"], 21.0);
    assert_eq!(
        report["algorithms"][2]["upper_bound"]
            .as_f64()
            .unwrap()
            .round(),
        7259.0
    );
    assert_eq!(report["lower_bound"], 2.0 / 24.0);

    let table = run(command, &cliff).text();
    assert!(
        table.contains("upper estimate of the earth mover's distance") && table.contains('±'),
        "{table}"
    );
}

#[test]
fn no_bound_is_claimed_for_pins() {
    let file = "id,weight,value,pinned\na,1,1,yes\nb,2,5,no\n";
    let report = run("sensitivity - --capacity 2 --seeds 3 --json", file).json();
    // Without the pin, it goes and `b` comes. Without `b`, nothing moves.
    assert_eq!(report["algorithms"][0]["sensitivity"], 1.0);
    assert!(report["algorithms"][0]["upper_bound"].is_null());
}

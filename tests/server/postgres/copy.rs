//! `steadypack copy`.

use serde_json::json;

use super::cluster::Database;
use crate::harness::{Client, Ledger, Scratch, failure_of, heavy_items, steadypack};

fn everything(server: &Client) -> [String; 3] {
    [
        server.get("/knapsacks").text,
        server.state(),
        server.knapsack("large").state(),
    ]
}

#[test]
#[ignore = "needs PostgreSQL: run .ci/postgres"]
fn a_file_is_copied_whole_and_once() {
    let (scratch, database, ledger) = (Scratch::new(), Database::new(), Ledger::default());
    let copy = || {
        let mut command = steadypack("copy");
        command.args(["--from", &scratch.url(), "--to", &database.url]);
        command
    };
    assert!(failure_of(&mut copy()).contains("there is no file"));

    let source = scratch.serve("--policy sticky --retention 10");
    assert!((0..20).all(|_| ledger.write(&source)));
    source
        .create("large", json!({"capacity": 0.5}))
        .post("/import", heavy_items(5000))
        .expect(200);
    let before = everything(&source);
    assert!(failure_of(&mut copy()).contains("in use"));
    source.stop();

    // Its untouched `default` gives way.
    let [target] = database.serve("");
    target.read("/solution");
    assert!(copy().output().unwrap().status.success());
    assert_eq!(everything(&target), before);

    assert!(ledger.write(&target));
    let after = everything(&target);
    assert!(failure_of(&mut copy()).contains("nothing was copied"));
    assert_eq!(everything(&target), after);
}

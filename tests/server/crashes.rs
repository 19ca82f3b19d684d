//! Nothing acknowledged is lost, however the process or its disk fails.

use std::thread;

use rand::seq::SliceRandom;
use serde_json::json;

use crate::harness::{Ledger, Mirror, Scratch, Storm, dice, heavy_items, wait_until};

#[test]
fn fifty_kills_under_concurrent_writes_lose_nothing() {
    let scratch = Scratch::new();
    let ledgers = [
        ("sticky", Ledger::default()),
        ("transport", Ledger::default()),
    ];
    let server = scratch.serve("");
    for (policy, _) in &ledgers {
        server.create(
            policy,
            json!({"capacity": 100, "epsilon": 0.3, "policy": policy}),
        );
    }
    drop(server);

    let acknowledged = || {
        ledgers
            .iter()
            .map(|(_, ledger)| ledger.acknowledged())
            .sum::<usize>()
    };
    for round in 0..50 {
        let server = scratch.serve("");
        thread::scope(|scope| {
            for (name, ledger) in ledgers.iter().cycle().take(6) {
                let knapsack = server.knapsack(name);
                scope.spawn(move || while ledger.write(&knapsack) {});
            }
            let goal = acknowledged() + 5 + round * 7 % 23;
            wait_until(|| acknowledged() >= goal);
            drop(server);
        });
    }

    let server = scratch.serve("");
    for (name, ledger) in &ledgers {
        assert!(ledger.acknowledged() > 0);
        ledger.audit(&server.knapsack(name));
    }
}

#[test]
fn a_kill_during_a_large_import_leaves_all_of_it_or_none() {
    let (scratch, file) = (Scratch::new(), heavy_items(20_000));
    let is_staged = "SELECT 1 FROM staged_pages";
    let is_committed = "SELECT 1 FROM knapsacks WHERE revision = 1";
    for moment in [is_staged, is_committed] {
        let server = scratch.serve("");
        let client = server.clone();
        thread::scope(|scope| {
            let import = scope.spawn(|| client.try_send("POST", "/import", &file));
            wait_until(|| scratch.sql(moment) > 0 || import.is_finished());
            drop(server);
        });
        let server = scratch.serve("");
        assert_eq!(scratch.sql(is_staged), 0);
        assert_eq!(
            scratch.sql("SELECT 1 FROM items"),
            20_000 * scratch.sql(is_committed)
        );
        Mirror::audit(&server);
    }
    assert_eq!(scratch.sql(is_committed), 1);
}

#[test]
fn a_storm_of_faults_loses_no_write_and_misleads_no_mirror() {
    #[derive(Clone, Copy)]
    enum Fault {
        Kill,
        Stop,
        KillInImport,
        BadClients,
    }
    use Fault::*;

    let scratch = Scratch::new();
    let mut server = Some(scratch.serve(""));
    let mut faults = [Kill, Kill, Stop, KillInImport, BadClients, BadClients].repeat(2);
    faults.shuffle(&mut dice());
    let storm = Storm::over([server.as_ref().unwrap().client()], |storm| {
        let mut silent = Vec::new();
        for fault in faults {
            storm.make_progress();
            let running = server.take().unwrap();
            match fault {
                Kill => drop(running),
                Stop => {
                    silent.clear();
                    running.stop();
                }
                KillInImport => {
                    running.delete("/knapsacks/large");
                    let large = running.create("large", json!({"capacity": 1}));
                    let import = move || large.try_send("POST", "/import", heavy_items(8000));
                    let import = thread::spawn(import);
                    wait_until(|| {
                        scratch.sql("SELECT 1 FROM staged_pages") > 0 || import.is_finished()
                    });
                    drop(running);
                }
                BadClients => {
                    silent.extend(storm.misbehave(&running));
                    server = Some(running);
                }
            }
            storm.replace(0, server.get_or_insert_with(|| scratch.serve("")));
        }
    });
    storm.audit();
    let large = server.as_ref().unwrap().knapsack("large");
    Mirror::audit(&large);
    assert!(
        [0, 8000]
            .map(|count| json!(count))
            .contains(&large.read("/stats")["items"])
    );
}

#[cfg(target_os = "linux")]
mod failing_disk {
    use rustix::process::{Resource, Rlimit, getrlimit, prlimit};

    use super::*;
    use crate::harness::Server;

    /// Makes the server's writes fail past this offset in any file, as a full disk would.
    fn limit_files(server: &Server, current: Option<u64>) {
        let maximum = getrlimit(Resource::Fsize).maximum;
        prlimit(
            Some(server.pid()),
            Resource::Fsize,
            Rlimit { current, maximum },
        )
        .unwrap();
    }

    #[test]
    fn writes_get_503_and_resume_when_it_does() {
        let (scratch, ledger) = (Scratch::new(), Ledger::default());
        let server = scratch.serve("--policy sticky");
        assert!((0..10).all(|_| ledger.write(&server)));
        let (before, mut events) = (server.state(), server.follow(""));

        limit_files(&server, Some(0));
        thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| assert!((0..3).all(|_| !ledger.write(&server))));
            }
        });
        server
            .patch("/config", json!({"capacity": 1}))
            .problem(503, "store_unavailable");
        server
            .put("/knapsacks/new", json!({"capacity": 1}))
            .expect(503);
        assert_eq!(server.state(), before);

        limit_files(&server, None);
        let change = server.add("first-since", 1, 1);
        assert_eq!(events.next(), Some(change));
        assert!((0..10).all(|_| ledger.write(&server)));
        let in_memory = server.state();
        drop(server);
        let server = scratch.serve("");
        assert_eq!(server.state(), in_memory);
        ledger.audit(&server);
    }

    #[test]
    fn an_import_that_fills_it_leaves_no_trace() {
        let scratch = Scratch::new();
        let server = scratch.serve("");
        limit_files(&server, Some(1_500_000));
        server
            .post("/import", heavy_items(15_000))
            .problem(503, "store_unavailable");
        assert_eq!(scratch.sql("SELECT 1 FROM staged_pages"), 0);

        limit_files(&server, None);
        assert_eq!(server.add("tent", 1, 1)["revision"], 1);
        assert_eq!(
            scratch.sql("SELECT 1 FROM items UNION ALL SELECT 1 FROM staged_pages"),
            1
        );
    }

    /// The import fits as staged pages, and its rows do not fit into their table.
    #[test]
    fn deleting_items_frees_the_room_of_rows_that_could_not_be_settled() {
        let scratch = Scratch::new();
        let server = scratch.serve("");
        let staged = || scratch.sql("SELECT 1 FROM staged_pages WHERE revision = 1");
        limit_files(&server, Some(7_000_000));
        let file = heavy_items(5000).replace('n', &"n".repeat(11));
        server.post("/import", file).expect(200);
        wait_until(|| server.log().contains("stay staged"));

        let deletes = (0..5000).filter(|number| number % 500 != 0);
        let deletes =
            deletes.map(|number| json!({"op": "delete", "id": format!("heavy-{number}")}));
        // This stands for the reserve, which only a delete may take.
        limit_files(&server, Some(7_200_000));
        server
            .post("/batch", json!({"ops": Vec::from_iter(deletes)}))
            .expect(200);
        wait_until(|| staged() == 0);
        let in_memory = server.state();
        assert_eq!(server.read("/stats")["items"], 10);
        drop(server);
        assert_eq!(scratch.serve("").state(), in_memory);
    }

    #[test]
    fn a_refused_import_leaves_room_for_small_writes_and_deletes() {
        let scratch = Scratch::new();
        let server = scratch.serve("");
        let large = server.create("large", json!({"capacity": 1}));
        limit_files(&server, Some(3_000_000));
        large
            .post("/import", heavy_items(40_000))
            .problem(503, "store_unavailable");
        for number in 0..300 {
            server.add(number, 1, 1);
        }
        server.delete("/items/0").expect(200);
        large.delete("").expect(204);
    }
}

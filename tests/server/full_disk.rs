//! SQLite on a small disk, where the file and its log compete for room. A limit on the size of each
//! file cannot show that, so the server gets a file system of its own, in a user namespace.

use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::harness::{Server, heavy_items, wait_until};

fn serve_on_disk(megabytes: usize) -> (Server, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let script = format!(
        r#"mount -t tmpfs -o size={megabytes}m tmpfs "$1" &&
           exec "$0" serve --listen 127.0.0.1:0 --database "sqlite:$1/db" --retention 10"#
    );
    let mut command = Command::new("unshare");
    command
        .args(["--map-root-user", "--mount", "sh", "-c", &script])
        .arg(env!("CARGO_BIN_EXE_steadypack"))
        .arg(folder.path());
    (Server::start(command), folder)
}

/// Overwrites so many of 4,000 items, which are spread over the whole table.
fn overwrite(round: usize, count: usize) -> Value {
    let put = |number: usize| {
        let id = (round * count + number) * 1237 % 4000;
        json!({"op": "put", "id": id, "weight": 1e9, "value": round, "meta": "m".repeat(600)})
    };
    json!({"ops": Vec::from_iter((0..count).map(put))})
}

#[test]
#[ignore = "needs Linux with user namespaces: cargo test --test server full_disk -- --ignored"]
fn what_fitted_before_a_refused_import_fits_for_good() {
    let (server, _disk) = serve_on_disk(20);
    server.post("/batch", overwrite(0, 4000)).expect(200);
    let too_large = heavy_items(1000).replace("nnnn", &"n".repeat(1000));
    server
        .post("/import", too_large)
        .problem(503, "store_unavailable");
    for round in 1..250 {
        server.post("/batch", overwrite(round, 150)).expect(200);
    }
    server.post("/batch", overwrite(250, 4000)).expect(200);
}

#[test]
#[ignore = "needs Linux with user namespaces: cargo test --test server full_disk -- --ignored"]
fn a_disk_that_items_have_filled_is_freed_by_deleting_them() {
    let (server, _disk) = serve_on_disk(12);
    let fill = |round: usize| {
        let file = heavy_items(3000).replace("heavy-", &format!("{round}-"));
        server.post("/import", file).status == 200
    };
    let fitted = (0..).take_while(|&round| fill(round)).count();
    assert!(fitted > 5);
    server.post("/import?replace=true", "[]").expect(200);
    for round in 0..fitted / 2 {
        wait_until(|| fill(round));
    }
}

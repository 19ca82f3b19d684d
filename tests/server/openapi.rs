//! `openapi.yaml` is what the code generates.

use crate::harness::Server;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/openapi.yaml");

#[test]
fn the_file_has_not_drifted() {
    let served = Server::in_memory("").get("/openapi.yaml").text;
    if std::env::var_os("STEADYPACK_WRITE_OPENAPI").is_some() {
        std::fs::write(PATH, &served).unwrap();
    }
    assert!(
        std::fs::read_to_string(PATH).unwrap() == served,
        "openapi.yaml is out of date; run STEADYPACK_WRITE_OPENAPI=1 cargo test --test server openapi",
    );
}

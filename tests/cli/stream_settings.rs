//! The settings of a stream's first line reach the engine and a server.

use steadypack::formats::stream::Stream;

use crate::harness::Server;
use crate::run;

/// Only the measure keeps the two from fitting together, and only the cap keeps the second out.
const STREAM: &str = concat!(
    r#"{"op":"start","capacity":99,"limits":{"site/*":1},"#,
    r#""measures":{"site/*":{"by":"site","count":true}},"max_evictions":0,"preempt_ratio":2.5,"#,
    r#""items":[{"id":"hut","weight":1,"value":1,"meta":{"site":1}}]}"#,
    "\n",
    r#"{"op":"put","id":"hall","weight":1,"value":99,"meta":{"site":1}}"#,
    "\n",
    r#"{"op":"put","id":"mill","weight":1,"value":99,"excluded":true}"#,
    "\n",
);

#[test]
fn they_are_written_as_they_were_read() {
    let (stream, mut written) = (Stream::read(STREAM.as_bytes()).unwrap(), Vec::new());
    stream.write(&mut written).unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), STREAM);
}

#[test]
fn replay_keeps_to_them_unless_a_flag_says_otherwise() {
    let server = Server::in_memory("");
    let url = format!("--url {}", server.logged_after("listening on ").unwrap());
    for place in ["", &url] {
        for (flag, changes) in [("", 0), ("--max-evictions 1", 2)] {
            let report = run(&format!("replay - --json {flag} {place}"), STREAM).json();
            assert_eq!(report["policies"][0]["max_recourse"], changes);
        }
    }
}

#[test]
fn only_sticky_takes_the_dials() {
    let stream =
        "{\"op\":\"start\",\"capacity\":1}\n{\"op\":\"put\",\"id\":1,\"weight\":1,\"value\":1}";
    let report = run("replay - --json --preempt-ratio 2", stream).json();
    assert_eq!(report["policies"][0]["policy"], "sticky");
    run("replay - --policy exact --max-evictions 0", stream).assert_fails(1, "only sticky can");
}

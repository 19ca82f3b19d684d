use steadypack::formats::stream::Stream;

const START: &str =
    r#"{"op":"start","capacity":10,"items":[{"id":"a","weight":0.1,"value":2}],"best":2}"#;

#[test]
fn a_stream_is_written_as_it_was_read() {
    let put =
        r#"{"op":"put","id":"b","weight":7.5,"value":1,"pinned":true,"meta":{"n":1.50},"best":3}"#;
    let text = format!("{START}\n{put}\n{{\"op\":\"delete\",\"id\":\"a\"}}\n");
    let stream = Stream::read(text.as_bytes()).unwrap();
    assert_eq!(stream.steps[0].best, Some(3.into()));
    let mut written = Vec::new();
    stream.write(&mut written).unwrap();
    assert_eq!(String::from_utf8(written).unwrap(), text);
}

#[test]
fn a_bad_update_is_named_by_its_line() {
    for (step, start) in [
        (
            r#"{"op":"delete","id":"b"}"#,
            "line 3: the id \"b\" is deleted, but is not live",
        ),
        (r#"{"op":"put","id":"b","weight":1}"#, "line 3: a put needs"),
        (
            r#"{"op":"put","id":"b","wieght":1}"#,
            "line 3: unknown field `wieght`",
        ),
        (r#"{"op":"put","id":"#, "line 3: the file is cut short"),
    ] {
        let error = Stream::read(format!("{START}\n\n{step}").as_bytes()).unwrap_err();
        assert!(error.to_string().starts_with(start), "{error}");
    }
    let error = Stream::read(b"id,weight,value\n").unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("line 1: a stream begins with"),
        "{error}"
    );
}

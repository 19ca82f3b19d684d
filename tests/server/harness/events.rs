use std::collections::HashMap;
use std::io::{BufRead, BufReader, Lines};

use serde_json::Value;
use ureq::BodyReader;

/// The data of each server-sent event, until the server closes the feed.
pub struct Events(Lines<BufReader<BodyReader<'static>>>);

impl Events {
    pub fn new(body: BodyReader<'static>) -> Self {
        Self(BufReader::new(body).lines())
    }

    /// The fields of the next block, which may be no event.
    pub fn block(&mut self) -> Option<HashMap<String, String>> {
        let mut fields = HashMap::new();
        while let Some((name, value)) = self.0.next()?.ok()?.split_once(':') {
            fields.insert(name.to_owned(), value.trim_start().to_owned());
        }
        Some(fields)
    }
}

impl Iterator for Events {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        let event = std::iter::from_fn(|| self.block()).find(|block| block.contains_key("data"))?;
        let data: Value = serde_json::from_str(&event["data"]).unwrap();
        match event.get("event") {
            None => assert_eq!(event["id"], data["revision"].to_string()),
            Some(name) => assert_eq!(name, "problem"),
        }
        Some(data)
    }
}

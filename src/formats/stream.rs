//! Streams of updates, as JSON Lines.
//!
//! ```text
//! {"op":"start","capacity":10,"items":[{"id":"stove","weight":6,"value":20}],"best":20}
//! {"op":"put","id":"tent","weight":7.5,"value":90,"best":90}
//! {"op":"delete","id":"tent"}
//! ```
//!
//! `best` is optional: the optimum after that line, to measure a policy against. The first line may
//! also have `limits`, `minimums` and `fill`, and an item `uses`, `requires` and `eviction_cost`.

use std::io::{self, Write};

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::error::{Cause, ReadError};
use super::file::json::raw::complaint;
use super::file::text::{decode, filled_lines};
use super::items::collector::Collector;
use super::options::Options;
use crate::wire::{JsonAmount, JsonAmounts, JsonItem, JsonOperation};
use crate::{Amount, Item, ItemId, LimitName, Operation};

/// Some items, and updates to them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stream {
    /// The capacity throughout.
    pub capacity: Amount,
    /// The named limits throughout.
    pub limits: Vec<(LimitName, Amount)>,
    /// The minimums throughout.
    pub minimums: Vec<(LimitName, Amount)>,
    /// Whether leftover room is to be filled.
    pub fill: bool,
    /// What is live at the start.
    pub items: Vec<Item>,
    /// The optimum at the start.
    pub best: Option<Amount>,
    /// The updates. Every delete is of a live item.
    pub steps: Vec<Step>,
}

/// One update.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What happens.
    pub operation: Operation,
    /// The optimum afterwards.
    pub best: Option<Amount>,
    /// Its line in the file.
    pub line: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StartKind {
    Start,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct JsonStart {
    op: StartKind,
    capacity: JsonAmount,
    #[serde(default, skip_serializing_if = "JsonAmounts::is_empty")]
    limits: JsonAmounts,
    #[serde(default, skip_serializing_if = "JsonAmounts::is_empty")]
    minimums: JsonAmounts,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    fill: bool,
    #[serde(default)]
    items: Vec<JsonItem>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best: Option<JsonAmount>,
}

impl Stream {
    /// A stream with no `best`, no limits, no minimums and no `fill`.
    pub fn new(
        capacity: Amount,
        items: Vec<Item>,
        operations: impl IntoIterator<Item = Operation>,
    ) -> Self {
        let step = |(line, operation)| Step {
            operation,
            best: None,
            line,
        };
        Self {
            capacity,
            limits: Vec::new(),
            minimums: Vec::new(),
            fill: false,
            items,
            best: None,
            steps: (2..).zip(operations).map(step).collect(),
        }
    }

    /// The items of the first line, and then that of every put.
    pub fn all_items(&self) -> impl Iterator<Item = &Item> {
        let puts = self.steps.iter().filter_map(|step| match &step.operation {
            Operation::Put(item) => Some(item),
            Operation::Delete(_) => None,
        });
        self.items.iter().chain(puts)
    }

    /// Reads a stream whole.
    pub fn read(bytes: &[u8]) -> Result<Self, ReadError> {
        let (text, _) = decode(bytes, None)?;
        let mut lines = filled_lines(&text);
        let (line, start) = lines.next().ok_or(Cause::Empty)?;
        let mut stream = read_start(start, line)?;
        let mut live: HashSet<ItemId> = stream.items.iter().map(|it| it.id.clone()).collect();
        for (line, text) in lines {
            let step = read_step(text, line).map_err(|cause| cause.at(line))?;
            match &step.operation {
                Operation::Put(item) => drop(live.insert(item.id.clone())),
                Operation::Delete(id) if live.remove(id) => {}
                Operation::Delete(id) => {
                    return Err(
                        Cause::cell("id", id.as_str(), "is deleted, but is not live").at(line),
                    );
                }
            }
            stream.steps.push(step);
        }
        Ok(stream)
    }

    /// Writes what [`Self::read`] reads.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let start = JsonStart {
            op: StartKind::Start,
            capacity: JsonAmount(self.capacity),
            limits: JsonAmounts(self.limits.clone()),
            minimums: JsonAmounts(self.minimums.clone()),
            fill: self.fill,
            items: self.items.iter().map(JsonItem::from).collect(),
            best: self.best.map(JsonAmount),
        };
        serde_json::to_writer(&mut out, &start)?;
        writeln!(out)?;
        for step in &self.steps {
            let mut json = JsonOperation::from(&step.operation);
            json.best = step.best.map(JsonAmount);
            serde_json::to_writer(&mut out, &json)?;
            writeln!(out)?;
        }
        Ok(())
    }
}

fn read_start(text: &str, line: usize) -> Result<Stream, ReadError> {
    let start: JsonStart = serde_json::from_str(text).map_err(|error| {
        let shape = r#"a stream begins with {"op":"start","capacity":…,"items":[…]}"#;
        Cause::Malformed(format!("{shape}: {}", complaint(&error))).at(line)
    })?;
    let options = Options::default();
    let mut items = Collector::new(&options);
    for item in start.items {
        if item.ttl.is_some() {
            return Err(
                Cause::Malformed("`ttl` needs a server, and a stream has no clock".into()).at(line),
            );
        }
        let item = item.into_item(|| items.next_number());
        items.push(item, line).map_err(|cause| cause.at(line))?;
    }
    Ok(Stream {
        limits: start.limits.0,
        minimums: start.minimums.0,
        fill: start.fill,
        best: start.best.map(|best| best.0),
        ..Stream::new(start.capacity.0, items.finish()?.items, [])
    })
}

fn read_step(text: &str, line: usize) -> Result<Step, Cause> {
    let json: JsonOperation = serde_json::from_str(text).map_err(|error| {
        if error.is_eof() {
            Cause::Truncated("this update does not end".into())
        } else {
            Cause::Malformed(complaint(&error))
        }
    })?;
    Ok(Step {
        best: json.best.map(|best| best.0),
        operation: Operation::try_from(json).map_err(|problem| Cause::Malformed(problem.into()))?,
        line,
    })
}

//! Streams of updates, as JSON Lines.
//!
//! ```text
//! {"op":"start","capacity":10,"items":[{"id":"stove","weight":6,"value":20}],"best":20}
//! {"op":"put","id":"tent","weight":7.5,"value":90,"best":90}
//! {"op":"delete","id":"tent"}
//! ```
//!
//! `best` is optional: the optimum after that line, to measure a policy against. The first line may
//! also have the settings `limits`, `minimums`, `measures`, `fill`, `max_evictions` and `preempt_ratio`,
//! and an item any field that a server takes but `ttl`.

use std::io::{self, Write};

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::error::{Cause, ReadError};
use super::file::json::raw::complaint;
use super::file::text::{decode, filled_lines};
use super::items::collector::Collector;
use super::options::Options;
use crate::wire::{
    ByName, JsonAmount, JsonAmounts, JsonItem, JsonMeasure, JsonOperation, JsonStep,
};
use crate::{Amount, Item, ItemId, LimitName, Measure, Operation, SettingsPatch};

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
    /// The measures throughout.
    pub measures: Vec<(LimitName, Measure)>,
    /// Whether leftover room is to be filled.
    pub fill: bool,
    /// See [`Settings::max_evictions`](crate::Settings::max_evictions).
    pub max_evictions: Option<usize>,
    /// See [`Settings::preempt_ratio`](crate::Settings::preempt_ratio).
    pub preempt_ratio: Option<Amount>,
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
    #[serde(default, skip_serializing_if = "ByName::is_empty")]
    measures: ByName<JsonMeasure>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    fill: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_evictions: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    preempt_ratio: Option<JsonAmount>,
    #[serde(default)]
    items: Vec<JsonItem>,
    #[serde(skip_serializing_if = "Option::is_none")]
    best: Option<JsonAmount>,
}

impl Stream {
    /// A stream with no `best`, and no setting but its capacity.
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
            measures: Vec::new(),
            fill: false,
            max_evictions: None,
            preempt_ratio: None,
            items,
            best: None,
            steps: (2..).zip(operations).map(step).collect(),
        }
    }

    /// The settings of the first line, for a new knapsack.
    pub fn settings(&self) -> SettingsPatch {
        fn all_set<T: Clone>(entries: &[(LimitName, T)]) -> Vec<(LimitName, Option<T>)> {
            let entries = entries.iter().cloned();
            entries.map(|(name, value)| (name, Some(value))).collect()
        }
        SettingsPatch {
            capacity: Some(self.capacity),
            fill: Some(self.fill),
            max_evictions: Some(self.max_evictions),
            preempt_ratio: Some(self.preempt_ratio),
            limits: all_set(&self.limits),
            minimums: all_set(&self.minimums),
            measures: all_set(&self.measures),
            ..SettingsPatch::default()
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
            measures: ByName::wrap(self.measures.clone(), JsonMeasure),
            fill: self.fill,
            max_evictions: self.max_evictions,
            preempt_ratio: self.preempt_ratio.map(JsonAmount),
            items: self.items.iter().map(JsonItem::from).collect(),
            best: self.best.map(JsonAmount),
        };
        serde_json::to_writer(&mut out, &start)?;
        writeln!(out)?;
        for step in &self.steps {
            let mut json = JsonStep::from(&step.operation);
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
        measures: start.measures.unwrap(|JsonMeasure(measure)| measure),
        fill: start.fill,
        max_evictions: start.max_evictions,
        preempt_ratio: start.preempt_ratio.map(|JsonAmount(ratio)| ratio),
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

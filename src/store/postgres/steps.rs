//! The column `step`: what another server needs to repeat a revision without reloading.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::store::error::{Error, Result};
use crate::store::layouts;
use crate::store::rows::{ItemRow, LimitRow, SettingsRow, parse, to_json};
use crate::{Amount, Diff, ItemId, Operation, Transition};

/// A larger step is not logged.
const MAX_BYTES: usize = 8 << 20;
/// The most bytes of steps that a server reads in order to catch up.
pub(super) const MAX_BYTES_READ: i64 = 64 << 20;
/// A step with more rows and ids than this is not even encoded.
const MAX_PARTS: usize = 100_000;

#[derive(Serialize, Deserialize)]
struct Step {
    settings: SettingsRow,
    limits: Vec<LimitRow>,
    layout: Option<String>,
    puts: Vec<ItemRow>,
    deletes: Vec<String>,
    added: Vec<String>,
    removed: Vec<String>,
    upper_bound_units: u128,
}

/// Nothing, if the step is too large.
pub(super) fn encode(transition: &Transition) -> Option<String> {
    let Transition {
        operations,
        limits,
        diff,
        ..
    } = transition;
    if operations.len() + limits.len() + diff.recourse() > MAX_PARTS {
        return None;
    }
    let text = |id: &ItemId| id.as_str().to_owned();
    let (mut puts, mut deletes, mut bytes) = (Vec::new(), Vec::new(), 0);
    for operation in operations {
        match operation {
            Operation::Put(item) => {
                let row = ItemRow::new(item, false);
                bytes += row.text_bytes();
                puts.push(row);
            }
            Operation::Delete(id) => deletes.push(text(id)),
        }
        if bytes > MAX_BYTES {
            return None;
        }
    }
    let step = Step {
        settings: SettingsRow::new(transition.settings),
        limits: limits.iter().map(LimitRow::new).collect(),
        layout: transition.layout.as_deref().map(layouts::encode),
        puts,
        deletes,
        added: diff.added.iter().map(text).collect(),
        removed: diff.removed.iter().map(text).collect(),
        upper_bound_units: diff.solution.upper_bound.units(),
    };
    Some(to_json(&step)).filter(|json| json.len() <= MAX_BYTES)
}

pub(super) fn decode(json: &str) -> Result<Transition> {
    let step: Step = serde_json::from_str(json).map_err(Error::damaged)?;
    let ids = |ids: &[String]| ids.iter().map(|id| parse(id)).collect::<Result<Vec<_>>>();
    let puts = step
        .puts
        .into_iter()
        .map(|row| Ok(Operation::Put(row.decode()?.0)));
    let deletes = step
        .deletes
        .iter()
        .map(|id| parse(id).map(Operation::Delete));
    let operations = puts.chain(deletes).collect::<Result<_>>()?;
    let limits = step.limits.into_iter().map(LimitRow::decode);
    let mut diff = Diff {
        added: ids(&step.added)?,
        removed: ids(&step.removed)?,
        ..Diff::default()
    };
    diff.solution.upper_bound = Amount::from_units(step.upper_bound_units);
    let transition = Transition::new(operations, step.settings.decode()?, diff);
    let layout = step.layout.as_deref().map(layouts::decode).transpose()?;
    Ok(transition
        .with_limits(limits.collect::<Result<_>>()?)
        .with_layout(layout.map(Arc::new)))
}

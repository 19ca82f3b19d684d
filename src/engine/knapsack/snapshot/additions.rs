//! What version 2 of a snapshot holds after the [contents](super::contents) of version 1.
//!
//! These types are stored data, as those are.

use serde::{Deserialize, Serialize};

use super::SnapshotError;
use crate::engine::Knapsack;
use crate::engine::model::{Amount, Layout, Measure, Quantity, Settings};

/// The default stands for a snapshot of version 1.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Additions<'a> {
    max_evictions: Option<u64>,
    preempt_ratio: Option<u128>,
    /// In order of name.
    measures: Vec<SavedMeasure<'a>>,
    sheet: Option<&'a str>,
    /// The ids of the excluded items, in order.
    excluded: Vec<&'a str>,
}

#[derive(Serialize, Deserialize)]
struct SavedMeasure<'a> {
    name: &'a str,
    quantity: SavedQuantity<'a>,
    by: Option<&'a str>,
    split: bool,
}

#[derive(Serialize, Deserialize)]
enum SavedQuantity<'a> {
    Weight,
    Value,
    Count,
    Sum(&'a str),
}

impl<'a> Additions<'a> {
    pub fn of(knapsack: &'a Knapsack) -> Self {
        let (settings, layout, items) = (knapsack.settings, knapsack.layout(), knapsack.catalog());
        let excluded = items
            .slots()
            .map(|slot| &items[slot])
            .filter(|item| item.excluded);
        let mut excluded = Vec::from_iter(excluded.map(|item| item.id.as_str()));
        excluded.sort_unstable();
        let measures = layout.measures.iter();
        Self {
            max_evictions: settings.max_evictions.map(|most| most as u64),
            preempt_ratio: settings.preempt_ratio.map(Amount::units),
            measures: measures
                .map(|(name, measure)| SavedMeasure::of(name.as_str(), measure))
                .collect(),
            sheet: layout.sheet.as_deref(),
            excluded,
        }
    }

    pub fn add_to(&self, settings: Settings) -> Settings {
        let count = |most| usize::try_from(most).unwrap_or(usize::MAX);
        settings
            .with_max_evictions(self.max_evictions.map(count))
            .with_preempt_ratio(self.preempt_ratio.map(Amount::from_units))
    }

    pub fn excludes(&self, id: &str) -> bool {
        self.excluded.binary_search(&id).is_ok()
    }

    pub fn layout(&self) -> Result<Layout, SnapshotError> {
        let mut layout = Layout {
            sheet: self.sheet.map(Into::into),
            ..Layout::default()
        };
        for saved in &self.measures {
            let name = saved.name.parse().map_err(SnapshotError::damaged)?;
            layout.measures.insert(name, saved.measure());
        }
        Ok(layout)
    }
}

impl<'a> SavedMeasure<'a> {
    fn of(name: &'a str, measure: &'a Measure) -> Self {
        Self {
            name,
            quantity: match &measure.quantity {
                Quantity::Weight => SavedQuantity::Weight,
                Quantity::Value => SavedQuantity::Value,
                Quantity::Count => SavedQuantity::Count,
                Quantity::Sum(column) => SavedQuantity::Sum(column),
            },
            by: measure.by.as_deref(),
            split: measure.split,
        }
    }

    fn measure(&self) -> Measure {
        Measure {
            quantity: match self.quantity {
                SavedQuantity::Weight => Quantity::Weight,
                SavedQuantity::Value => Quantity::Value,
                SavedQuantity::Count => Quantity::Count,
                SavedQuantity::Sum(column) => Quantity::Sum(column.to_owned()),
            },
            by: self.by.map(str::to_owned),
            split: self.split,
        }
    }
}

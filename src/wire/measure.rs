//! A measure.

use serde::{Deserialize, Serialize};

use super::Object;
use crate::{Measure, Quantity};

/// The way in which items use a name. An item uses its weight, unless there is one of `sum`, `count`
/// and `value`. A column is a key of the item's `meta`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "cli", derive(utoipa::ToSchema), schema(as = Measure))]
pub struct MeasureFields {
    /// The column that names the item's group. The measure's own name is then a pattern.
    #[serde(skip_serializing_if = "Option::is_none")]
    by: Option<String>,
    /// The item uses its cell in this column.
    #[serde(skip_serializing_if = "Option::is_none")]
    sum: Option<String>,
    /// The item uses 1.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    count: bool,
    /// The item uses its value.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    value: bool,
    /// With `by`: the cell may list several groups, and the item uses as much of each.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    split: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Object<MeasureFields>", into = "MeasureFields")]
pub struct JsonMeasure(pub Measure);

impl TryFrom<Object<MeasureFields>> for JsonMeasure {
    type Error = &'static str;

    fn try_from(Object(fields): Object<MeasureFields>) -> Result<Self, Self::Error> {
        let quantity = match (fields.sum, fields.count, fields.value) {
            (None, false, false) => Quantity::Weight,
            (Some(column), false, false) => Quantity::Sum(column),
            (None, true, false) => Quantity::Count,
            (None, false, true) => Quantity::Value,
            _ => return Err("a measure takes at most one of `sum`, `count` and `value`"),
        };
        Ok(Self(Measure {
            quantity,
            by: fields.by,
            split: fields.split,
        }))
    }
}

impl From<JsonMeasure> for MeasureFields {
    fn from(JsonMeasure(measure): JsonMeasure) -> Self {
        Self {
            sum: measure.sum().map(str::to_owned),
            count: measure.quantity == Quantity::Count,
            value: measure.quantity == Quantity::Value,
            by: measure.by,
            split: measure.split,
        }
    }
}

//! Items, and operations on them.

use serde::{Deserialize, Serialize};

use super::{JsonAmount, JsonId, JsonMeta};
use crate::{Item, ItemId, Operation};

/// An item, as a client or a file gives it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(feature = "cli", derive(utoipa::ToSchema), schema(as = NewItem))]
pub struct JsonItem {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<JsonId>,
    pub weight: JsonAmount,
    pub value: JsonAmount,
    /// A pinned item is always selected, and comes off the capacity first.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pinned: bool,
    /// Any JSON. It is kept and returned, never read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "cli", schema(value_type = Value, required = false))]
    pub meta: Option<JsonMeta>,
}

impl JsonItem {
    /// The item, named by `default_id` if it has no id.
    pub fn into_item(self, default_id: impl FnOnce() -> ItemId) -> Item {
        let id = self.id.map_or_else(default_id, |id| id.0);
        let mut item = Item::new(id, self.weight.0, self.value.0).with_pinned(self.pinned);
        item.meta = self.meta.map(|meta| meta.0);
        item
    }
}

impl From<&Item> for JsonItem {
    fn from(item: &Item) -> Self {
        Self {
            id: Some(JsonId(item.id.clone())),
            weight: JsonAmount(item.weight),
            value: JsonAmount(item.value),
            pinned: item.pinned,
            meta: item.meta.clone().map(JsonMeta),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OperationKind {
    Put,
    Delete,
}

/// A `put` needs `weight` and `value`. A `delete` takes nothing but `id`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct JsonOperation {
    pub op: OperationKind,
    pub id: JsonId,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight: Option<JsonAmount>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<JsonAmount>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pinned: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meta: Option<JsonMeta>,
}

impl TryFrom<JsonOperation> for Operation {
    type Error = &'static str;

    fn try_from(json: JsonOperation) -> Result<Self, Self::Error> {
        let JsonId(id) = json.id;
        match (json.op, json.weight, json.value) {
            (OperationKind::Put, Some(weight), Some(value)) => {
                let mut item = Item::new(id, weight.0, value.0);
                item.pinned = json.pinned.unwrap_or(false);
                item.meta = json.meta.map(|meta| meta.0);
                Ok(Self::Put(item))
            }
            (OperationKind::Put, ..) => Err("a put needs `weight` and `value`"),
            (OperationKind::Delete, None, None) if json.pinned.is_none() && json.meta.is_none() => {
                Ok(Self::Delete(id))
            }
            (OperationKind::Delete, ..) => Err("a delete takes nothing but `id`"),
        }
    }
}

impl From<&Operation> for JsonOperation {
    fn from(operation: &Operation) -> Self {
        let (op, item) = match operation {
            Operation::Put(item) => (OperationKind::Put, Some(item)),
            Operation::Delete(_) => (OperationKind::Delete, None),
        };
        Self {
            op,
            id: JsonId(operation.id().clone()),
            weight: item.map(|item| JsonAmount(item.weight)),
            value: item.map(|item| JsonAmount(item.value)),
            pinned: item.and_then(|item| item.pinned.then_some(true)),
            meta: item.and_then(|item| item.meta.clone().map(JsonMeta)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(json: &str) -> Result<Operation, &'static str> {
        serde_json::from_str::<JsonOperation>(json)
            .unwrap()
            .try_into()
    }

    #[test]
    fn operations_come_back_as_they_were_written() {
        for json in [
            r#"{"op":"put","id":"a","weight":0.1,"value":2}"#,
            r#"{"op":"put","id":"a","weight":1,"value":2,"pinned":true,"meta":{"n":1.50}}"#,
            r#"{"op":"delete","id":"a"}"#,
        ] {
            let written = JsonOperation::from(&read(json).unwrap());
            assert_eq!(serde_json::to_string(&written).unwrap(), json);
        }
    }

    #[test]
    fn each_kind_takes_its_own_fields() {
        assert!(read(r#"{"op":"put","id":"a","weight":1}"#).is_err());
        assert!(read(r#"{"op":"delete","id":"a","pinned":true}"#).is_err());
    }
}

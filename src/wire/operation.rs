//! An operation of a batch or of a stream.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{
    Field, JsonAmount, JsonAmounts, JsonDelta, JsonId, JsonItem, JsonMeta, JsonPatch, JsonTime,
    JsonTtl,
};
use crate::{Edit, IfAbsent, ItemId, Operation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum OperationKind {
    Put,
    Patch,
    Delete,
}

/// The fields of every kind of operation. [`Self::into_edit`] says which belong together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct JsonOperation {
    op: OperationKind,
    id: JsonId,
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    weight: Field<JsonAmount>,
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    value: Field<JsonAmount>,
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    pinned: Field<bool>,
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    meta: Field<JsonMeta>,
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    uses: Field<JsonAmounts>,
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    requires: Field<Vec<JsonId>>,
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    eviction_cost: Field<JsonAmount>,
    #[serde(default, skip_serializing_if = "Field::is_absent")]
    expires_at: Field<JsonTime>,
    #[serde(default, skip_serializing)]
    ttl: Field<JsonTtl>,
    #[serde(default, skip_serializing)]
    add_value: Field<JsonDelta>,
    #[serde(skip_serializing)]
    create: Option<bool>,
    #[serde(skip_serializing)]
    if_present: Option<bool>,
    /// In a stream: the optimum afterwards.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best: Option<JsonAmount>,
}

impl JsonOperation {
    /// The edit, and its `ttl`. Whoever has a clock turns that into the edit's time of expiry.
    pub fn into_edit(self) -> Result<(Edit, Option<Duration>), &'static str> {
        let (kind, if_absent) = (self.op, self.if_absent()?);
        let (id, fields) = self.into_parts();
        match kind {
            OperationKind::Put => put(id, fields),
            OperationKind::Patch => {
                let (patch, ttl) = fields.into_patch()?;
                Ok((Edit::Patch(id, Box::new(patch), if_absent), ttl))
            }
            OperationKind::Delete if !is_blank(&fields) => {
                Err("a delete takes nothing but `id` and `if_present`")
            }
            OperationKind::Delete if if_absent == IfAbsent::Skip => {
                Ok((Edit::DeleteIfPresent(id), None))
            }
            OperationKind::Delete => Ok((Edit::Delete(id), None)),
        }
    }

    fn if_absent(&self) -> Result<IfAbsent, &'static str> {
        let create = self.create.unwrap_or(false);
        let if_present = self.if_present.unwrap_or(false);
        match (self.op, create, if_present) {
            (_, false, false) => Ok(IfAbsent::Refuse),
            (OperationKind::Patch, true, false) => Ok(IfAbsent::Create),
            (OperationKind::Patch | OperationKind::Delete, false, true) => Ok(IfAbsent::Skip),
            _ => Err("a patch may have `create` or `if_present`, and a delete `if_present`"),
        }
    }

    /// The id, and the fields of the item.
    fn into_parts(self) -> (ItemId, JsonPatch) {
        let fields = JsonPatch {
            weight: self.weight,
            value: self.value,
            add_value: self.add_value,
            pinned: self.pinned,
            meta: self.meta,
            uses: self.uses,
            requires: self.requires,
            eviction_cost: self.eviction_cost,
            ttl: self.ttl,
            expires_at: self.expires_at,
        };
        (self.id.0, fields)
    }
}

fn put(id: ItemId, fields: JsonPatch) -> Result<(Edit, Option<Duration>), &'static str> {
    let amounts = (fields.weight, fields.value, fields.add_value.given());
    let (Field::Given(weight), Field::Given(value), None) = amounts else {
        return Err("a put needs `weight` and `value`, and takes no `add_value`");
    };
    let item = JsonItem {
        id: None,
        weight,
        value,
        pinned: fields.pinned.given().unwrap_or_default(),
        meta: fields.meta.given(),
        uses: fields.uses.given(),
        requires: fields.requires.given(),
        eviction_cost: fields.eviction_cost.given(),
        ttl: None,
        expires_at: fields.expires_at.given(),
    };
    let ttl = fields.ttl.given().map(|JsonTtl(ttl)| ttl);
    Ok((Edit::Put(item.into_item(|| id)), ttl))
}

/// Clients with one struct for every kind send `null` for the fields that they do not mean.
fn is_blank(fields: &JsonPatch) -> bool {
    !fields.weight.is_given()
        && !fields.value.is_given()
        && !fields.add_value.is_given()
        && !fields.pinned.is_given()
        && !fields.meta.is_given()
        && !fields.uses.is_given()
        && !fields.requires.is_given()
        && !fields.eviction_cost.is_given()
        && !fields.ttl.is_given()
        && !fields.expires_at.is_given()
}

impl TryFrom<JsonOperation> for Operation {
    type Error = &'static str;

    fn try_from(json: JsonOperation) -> Result<Self, Self::Error> {
        match json.into_edit()? {
            (Edit::Put(item), None) => Ok(Self::Put(item)),
            (Edit::Delete(id), _) => Ok(Self::Delete(id)),
            _ => Err("only a server takes a patch, a `ttl` or `if_present`; send it to /batch"),
        }
    }
}

impl From<&Operation> for JsonOperation {
    fn from(operation: &Operation) -> Self {
        let mut json = Self {
            op: OperationKind::Delete,
            id: JsonId(operation.id().clone()),
            weight: Field::Absent,
            value: Field::Absent,
            pinned: Field::Absent,
            meta: Field::Absent,
            uses: Field::Absent,
            requires: Field::Absent,
            eviction_cost: Field::Absent,
            expires_at: Field::Absent,
            ttl: Field::Absent,
            add_value: Field::Absent,
            create: None,
            if_present: None,
            best: None,
        };
        if let Operation::Put(item) = operation {
            let item = JsonItem::from(item);
            json.op = OperationKind::Put;
            json.weight = Field::Given(item.weight);
            json.value = Field::Given(item.value);
            json.pinned = item.pinned.then_some(true).into();
            json.meta = item.meta.into();
            json.uses = item.uses.into();
            json.requires = item.requires.into();
            json.eviction_cost = item.eviction_cost.into();
            json.expires_at = item.expires_at.into();
        }
        json
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(json: &str) -> JsonOperation {
        serde_json::from_str(json).unwrap()
    }

    #[test]
    fn operations_come_back_as_they_were_written() {
        for json in [
            r#"{"op":"put","id":"a","weight":0.1,"value":2}"#,
            r#"{"op":"put","id":"a","weight":1,"value":2,"pinned":true,"meta":{"n":1.50}}"#,
            r#"{"op":"put","id":"a","weight":0,"value":2,"uses":{"cpu":0.5,"site/1":1},"eviction_cost":3}"#,
            r#"{"op":"put","id":"a","weight":1,"value":2,"expires_at":"2030-01-31T12:00:00Z"}"#,
            r#"{"op":"put","id":"a","weight":1,"value":2,"requires":["b","c"]}"#,
            r#"{"op":"delete","id":"a"}"#,
        ] {
            let written = JsonOperation::from(&Operation::try_from(read(json)).unwrap());
            assert_eq!(serde_json::to_string(&written).unwrap(), json);
        }
    }

    #[test]
    fn each_kind_takes_its_own_fields() {
        for json in [
            r#"{"op":"put","id":"a","weight":1}"#,
            r#"{"op":"put","id":"a","weight":1,"value":1,"add_value":1}"#,
            r#"{"op":"put","id":"a","weight":1,"value":1,"if_present":true}"#,
            r#"{"op":"patch","id":"a","value":1,"add_value":1}"#,
            r#"{"op":"patch","id":"a","weight":null}"#,
            r#"{"op":"patch","id":"a","create":true,"if_present":true}"#,
            r#"{"op":"delete","id":"a","pinned":true}"#,
            r#"{"op":"delete","id":"a","create":true}"#,
            r#"{"op":"delete","id":"a","requires":["b"]}"#,
        ] {
            assert!(read(json).into_edit().is_err(), "{json}");
        }
        let blank = r#"{"op":"delete","id":"a","weight":null,"meta":null,"create":null}"#;
        assert!(read(blank).into_edit().is_ok());
    }

    #[test]
    fn what_needs_a_server_is_no_operation() {
        for json in [
            r#"{"op":"put","id":"a","weight":1,"value":1,"ttl":5}"#,
            r#"{"op":"patch","id":"a","add_value":-1}"#,
            r#"{"op":"delete","id":"a","if_present":true}"#,
        ] {
            assert!(read(json).into_edit().is_ok());
            assert!(Operation::try_from(read(json)).is_err());
        }
    }
}

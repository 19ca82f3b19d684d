//! An operation of a batch or of a stream.

use serde::{Deserialize, Serialize};

use super::{
    Field, JsonAmount, JsonAmounts, JsonDelta, JsonId, JsonItem, JsonMeta, JsonPatch, JsonTime,
    JsonTtl,
};
use crate::{Item, ItemId, Operation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum OperationKind {
    Put,
    Patch,
    Delete,
}

/// The fields of every kind of operation. [`Edit`] says which belong together.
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

/// What a client asks for one item. It takes the live item and a clock to make it an [`Operation`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Edit {
    Put(Item, Option<JsonTtl>),
    Patch(ItemId, Box<JsonPatch>, IfAbsent),
    Delete(ItemId, IfAbsent),
}

/// What to do if no live item has the id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfAbsent {
    Refuse,
    Skip,
    Create,
}

impl Edit {
    pub fn id(&self) -> &ItemId {
        match self {
            Self::Put(item, _) => &item.id,
            Self::Patch(id, ..) | Self::Delete(id, _) => id,
        }
    }
}

impl TryFrom<JsonOperation> for Edit {
    type Error = &'static str;

    fn try_from(json: JsonOperation) -> Result<Self, Self::Error> {
        let [create, if_present] = [json.create, json.if_present].map(Option::unwrap_or_default);
        let if_absent = match (json.op, create, if_present) {
            (_, false, false) => IfAbsent::Refuse,
            (OperationKind::Patch, true, false) => IfAbsent::Create,
            (OperationKind::Patch | OperationKind::Delete, false, true) => IfAbsent::Skip,
            _ => {
                return Err("a patch may have `create` or `if_present`, and a delete `if_present`");
            }
        };
        let (JsonId(id), fields) = (
            json.id,
            JsonPatch {
                weight: json.weight,
                value: json.value,
                add_value: json.add_value,
                pinned: json.pinned,
                meta: json.meta,
                uses: json.uses,
                eviction_cost: json.eviction_cost,
                ttl: json.ttl,
                expires_at: json.expires_at,
            },
        );
        match json.op {
            OperationKind::Put => put(id, fields),
            OperationKind::Patch => {
                fields.check()?;
                Ok(Self::Patch(id, Box::new(fields), if_absent))
            }
            OperationKind::Delete if is_blank(fields) => Ok(Self::Delete(id, if_absent)),
            OperationKind::Delete => Err("a delete takes nothing but `id` and `if_present`"),
        }
    }
}

fn put(id: ItemId, fields: JsonPatch) -> Result<Edit, &'static str> {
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
        eviction_cost: fields.eviction_cost.given(),
        ttl: None,
        expires_at: fields.expires_at.given(),
    };
    Ok(Edit::Put(item.into_item(|| id), fields.ttl.given()))
}

/// Clients with one struct for every kind send `null` for the fields that they do not mean.
fn is_blank(fields: JsonPatch) -> bool {
    let amounts = [fields.weight, fields.value, fields.eviction_cost];
    amounts.map(Field::given) == [None; 3]
        && fields.add_value.given().is_none()
        && fields.pinned.given().is_none()
        && fields.meta.given().is_none()
        && fields.uses.given().is_none()
        && fields.ttl.given().is_none()
        && fields.expires_at.given().is_none()
}

impl TryFrom<JsonOperation> for Operation {
    type Error = &'static str;

    fn try_from(json: JsonOperation) -> Result<Self, Self::Error> {
        match json.try_into()? {
            Edit::Put(item, None) => Ok(Self::Put(item)),
            Edit::Delete(id, IfAbsent::Refuse) => Ok(Self::Delete(id)),
            _ => Err("only a server takes a patch, a `ttl` or `if_present`; send it to /batch"),
        }
    }
}

impl From<&Operation> for JsonOperation {
    fn from(operation: &Operation) -> Self {
        let (op, item) = match operation {
            Operation::Put(item) => (OperationKind::Put, Some(JsonItem::from(item))),
            Operation::Delete(_) => (OperationKind::Delete, None),
        };
        let item = item.as_ref();
        Self {
            op,
            id: JsonId(operation.id().clone()),
            weight: item.map(|it| it.weight).into(),
            value: item.map(|it| it.value).into(),
            pinned: item.and_then(|it| it.pinned.then_some(true)).into(),
            meta: item.and_then(|it| it.meta.clone()).into(),
            uses: item.and_then(|it| it.uses.clone()).into(),
            eviction_cost: item.and_then(|it| it.eviction_cost).into(),
            expires_at: item.and_then(|it| it.expires_at).into(),
            ttl: Field::Absent,
            add_value: Field::Absent,
            create: None,
            if_present: None,
            best: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read<T: TryFrom<JsonOperation>>(json: &str) -> Result<T, T::Error> {
        serde_json::from_str::<JsonOperation>(json)
            .unwrap()
            .try_into()
    }

    #[test]
    fn operations_come_back_as_they_were_written() {
        for json in [
            r#"{"op":"put","id":"a","weight":0.1,"value":2}"#,
            r#"{"op":"put","id":"a","weight":1,"value":2,"pinned":true,"meta":{"n":1.50}}"#,
            r#"{"op":"put","id":"a","weight":0,"value":2,"uses":{"cpu":0.5,"site/1":1},"eviction_cost":3}"#,
            r#"{"op":"put","id":"a","weight":1,"value":2,"expires_at":"2030-01-31T12:00:00Z"}"#,
            r#"{"op":"delete","id":"a"}"#,
        ] {
            let written = JsonOperation::from(&read::<Operation>(json).unwrap());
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
        ] {
            assert!(read::<Edit>(json).is_err(), "{json}");
        }
        let blank = r#"{"op":"delete","id":"a","weight":null,"meta":null,"create":null}"#;
        assert!(read::<Edit>(blank).is_ok());
    }

    #[test]
    fn what_needs_a_server_is_no_operation() {
        for json in [
            r#"{"op":"put","id":"a","weight":1,"value":1,"ttl":5}"#,
            r#"{"op":"patch","id":"a","add_value":-1}"#,
            r#"{"op":"delete","id":"a","if_present":true}"#,
        ] {
            assert!(read::<Edit>(json).is_ok() && read::<Operation>(json).is_err());
        }
    }
}

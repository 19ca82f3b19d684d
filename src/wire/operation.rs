//! An operation of a batch or of a stream.

use std::fmt;
use std::time::Duration;

use compact_str::CompactString;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, DeserializeSeed, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::{Field, JsonAmount, JsonId, JsonItem, JsonPatch};
use crate::{Amount, Edit, IfAbsent, Item, ItemId, ItemPatch, Operation, ValueChange};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Put,
    Patch,
    Delete,
}

/// An operation as it is read: the fields of a patch, and those that say what to do with them.
/// [`Self::into_edit`] says which belong together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JsonOperation {
    kind: Kind,
    id: ItemId,
    create: bool,
    if_present: bool,
    if_selected: bool,
    fields: JsonPatch,
    /// In a stream: the optimum afterwards.
    pub best: Option<JsonAmount>,
}

impl JsonOperation {
    /// The edit, and its `ttl`. Whoever has a clock turns that into the edit's time of expiry.
    pub fn into_edit(self) -> Result<(Edit, Option<Duration>), &'static str> {
        let if_absent = self.if_absent()?;
        let mut fields = self.fields;
        if self.kind != Kind::Patch {
            // Clients with one struct for every kind send `null` for the fields that they do not mean.
            fields.weight = fields.weight.given().into();
            fields.value = fields.value.given().into();
            fields.add_value = fields.add_value.given().into();
        }
        let (mut patch, ttl) = fields.into_patch()?;
        let edit = match self.kind {
            Kind::Patch => {
                patch.if_selected = self.if_selected;
                Edit::Patch(self.id, Box::new(patch), if_absent)
            }
            _ if self.if_selected => return Err("only a patch may have `if_selected`"),
            Kind::Put => match (patch.weight, patch.value) {
                (Some(weight), Some(ValueChange::Set(value))) => {
                    Edit::Put(patch.over(Item::new(self.id, weight, value)))
                }
                _ => return Err("a put needs `weight` and `value`, and takes no `add_value`"),
            },
            Kind::Delete if ttl.is_some() || !is_blank(&patch, &self.id) => {
                return Err("a delete takes nothing but `id` and `if_present`");
            }
            Kind::Delete if if_absent == IfAbsent::Skip => Edit::DeleteIfPresent(self.id),
            Kind::Delete => Edit::Delete(self.id),
        };
        Ok((edit, ttl))
    }

    fn if_absent(&self) -> Result<IfAbsent, &'static str> {
        match (self.kind, self.create, self.if_present) {
            (_, false, false) => Ok(IfAbsent::Refuse),
            (Kind::Patch, true, false) => Ok(IfAbsent::Create),
            (Kind::Patch | Kind::Delete, false, true) => Ok(IfAbsent::Skip),
            _ => Err("a patch may have `create` or `if_present`, and a delete `if_present`"),
        }
    }
}

/// Whether a patch gives no field anything but its default.
fn is_blank(patch: &ItemPatch, id: &ItemId) -> bool {
    let blank = Item::new(id.clone(), Amount::ZERO, Amount::ZERO);
    patch.weight.is_none() && patch.value.is_none() && patch.over(blank.clone()) == blank
}

impl<'de> Deserialize<'de> for JsonOperation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(OperationVisitor)
    }
}

struct OperationVisitor;

impl<'de> Visitor<'de> for OperationVisitor {
    type Value = JsonOperation;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<JsonOperation, A::Error> {
        let mut own = OwnFields::default();
        let rest = WithoutOwnFields { map, own: &mut own };
        let fields = JsonPatch::deserialize(MapAccessDeserializer::new(rest))?;
        let missing = de::Error::missing_field;
        Ok(JsonOperation {
            kind: own.op.given().ok_or_else(|| missing("op"))?,
            id: own.id.given().ok_or_else(|| missing("id"))?.0,
            create: own.create == Field::Given(true),
            if_present: own.if_present == Field::Given(true),
            if_selected: own.if_selected == Field::Given(true),
            fields,
            best: own.best.given(),
        })
    }
}

/// The fields of an operation that no item has.
#[derive(Default)]
struct OwnFields {
    op: Field<Kind>,
    id: Field<JsonId>,
    create: Field<bool>,
    if_present: Field<bool>,
    if_selected: Field<bool>,
    best: Field<JsonAmount>,
}

/// Takes those out of an object as it is read. `#[serde(flatten)]` would lose the amounts' digits.
struct WithoutOwnFields<'a, A> {
    map: A,
    own: &'a mut OwnFields,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for WithoutOwnFields<'_, A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        let Self { map, own } = self;
        while let Some(key) = map.next_key::<CompactString>()? {
            match key.as_str() {
                "op" => read_once(map, "op", &mut own.op)?,
                "id" => read_once(map, "id", &mut own.id)?,
                "create" => read_once(map, "create", &mut own.create)?,
                "if_present" => read_once(map, "if_present", &mut own.if_present)?,
                "if_selected" => read_once(map, "if_selected", &mut own.if_selected)?,
                "best" => read_once(map, "best", &mut own.best)?,
                other => {
                    // The refusal of an unknown field lists those of a patch, and these too.
                    let own = "`op`, `id`, `create`, `if_present`, `if_selected`";
                    let refuse =
                        |unknown: A::Error| de::Error::custom(format_args!("{unknown}, {own}"));
                    return seed
                        .deserialize(other.into_deserializer())
                        .map(Some)
                        .map_err(refuse);
                }
            }
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}

fn read_once<'de, A: MapAccess<'de>, T: Deserialize<'de>>(
    map: &mut A,
    name: &'static str,
    field: &mut Field<T>,
) -> Result<(), A::Error> {
    if !field.is_absent() {
        return Err(de::Error::duplicate_field(name));
    }
    *field = map.next_value()?;
    Ok(())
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

/// An operation as it is written.
#[derive(Serialize)]
pub struct JsonStep {
    op: Kind,
    id: JsonId,
    #[serde(flatten)]
    item: Option<JsonItem>,
    /// In a stream: the optimum afterwards.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best: Option<JsonAmount>,
}

impl From<&Operation> for JsonStep {
    fn from(operation: &Operation) -> Self {
        let (op, item) = match operation {
            Operation::Put(item) => (Kind::Put, Some(JsonItem::from(item))),
            Operation::Delete(_) => (Kind::Delete, None),
        };
        Self {
            op,
            id: JsonId(operation.id().clone()),
            item: item.map(|item| JsonItem { id: None, ..item }),
            best: None,
        }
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
            r#"{"op":"put","id":"a","weight":1,"value":2,"excluded":true}"#,
            r#"{"op":"delete","id":"a"}"#,
        ] {
            let written = JsonStep::from(&Operation::try_from(read(json)).unwrap());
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
            r#"{"op":"delete","id":"a","if_selected":true}"#,
            r#"{"op":"delete","id":"a","requires":["b"]}"#,
        ] {
            assert!(read(json).into_edit().is_err(), "{json}");
        }
        let blank = r#"{"op":"delete","id":"a","weight":null,"meta":null,"create":null}"#;
        assert!(read(blank).into_edit().is_ok());
    }

    #[test]
    fn a_refusal_lists_every_field_and_none_can_come_twice() {
        let refusal = |json| {
            serde_json::from_str::<JsonOperation>(json)
                .unwrap_err()
                .to_string()
        };
        let unknown = refusal(r#"{"op":"patch","id":"a","creat":true}"#);
        assert!(unknown.contains("`weight`") && unknown.contains("`create`"));
        assert!(refusal(r#"{"op":"delete","id":"a","id":"b"}"#).contains("duplicate field `id`"));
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

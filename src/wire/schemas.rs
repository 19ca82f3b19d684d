//! The OpenAPI schemas of the shapes that are read and written by hand.

use utoipa::openapi::schema::{
    AdditionalProperties, KnownFormat, Object, ObjectBuilder, OneOfBuilder, Schema, SchemaFormat,
    Type,
};
use utoipa::openapi::{Ref, RefOr};
use utoipa::{PartialSchema, ToSchema};

use super::{
    JsonAmount, JsonAmounts, JsonDelta, JsonId, JsonItem, JsonOperation, JsonPatch, JsonPolicy,
    JsonTime, JsonTtl,
};
use crate::{ItemId, Policy};

fn of_type(kind: Type) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(kind)
}

/// A number, or a string that holds one.
fn decimal(number: ObjectBuilder, description: &str) -> OneOfBuilder {
    let digits = r"^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?$";
    OneOfBuilder::new()
        .description(Some(description))
        .item(number)
        .item(of_type(Type::String).pattern(Some(digits)))
}

fn by_name(member: impl Into<RefOr<Schema>>, description: &str) -> ObjectBuilder {
    of_type(Type::Object)
        .description(Some(description))
        .additional_properties(Some(member.into()))
        .examples([serde_json::json!({"cpu": 4})])
}

// These two are only described.
pub struct LimitsPatch;
pub struct MeasuresPatch;

/// The fields of a struct whose schema is derived.
fn fields_of<T: PartialSchema>() -> Object {
    match T::schema() {
        RefOr::T(Schema::Object(fields)) => fields,
        _ => unreachable!("a struct is an object"),
    }
}

/// One kind of operation: an item's fields, with `op`, `id` and some switches.
fn operation(
    op: &str,
    description: &str,
    fields: Object,
    switches: &[(&str, &str)],
) -> ObjectBuilder {
    let mut operation = ObjectBuilder::from(fields)
        .description(Some(description))
        .property("op", of_type(Type::String).enum_values(Some([op])))
        .property("id", Ref::from_schema_name("Id"))
        .required("op")
        .required("id")
        .additional_properties(Some(AdditionalProperties::FreeForm(false)));
    for &(name, description) in switches {
        operation = operation.property(name, of_type(Type::Boolean).description(Some(description)));
    }
    operation
}

fn operations() -> OneOfBuilder {
    let create = (
        "create",
        "Create the item if it is not live. That takes a `weight`.",
    );
    let if_present = ("if_present", "Do nothing if it is not live.");
    let if_selected = (
        "if_selected",
        "Refuse the batch unless the item is selected when that begins.",
    );
    let put = "Adds an item, or replaces the one with its id.";
    let patch = "Changes some of an item's fields, as `PATCH /items/{id}` does.";
    OneOfBuilder::new()
        .item(operation("put", put, fields_of::<JsonItem>(), &[]))
        .item(operation(
            "patch",
            patch,
            fields_of::<JsonPatch>(),
            &[create, if_present, if_selected],
        ))
        .item(operation(
            "delete",
            "Deletes a live item.",
            Object::new(),
            &[if_present],
        ))
}

macro_rules! schemas {
    ($($shape:ty as $name:literal => $schema:expr,)*) => {$(
        impl PartialSchema for $shape {
            fn schema() -> RefOr<Schema> {
                $schema.into()
            }
        }

        impl ToSchema for $shape {
            fn name() -> std::borrow::Cow<'static, str> {
                $name.into()
            }
        }
    )*};
}

schemas! {
    JsonAmount as "Amount" => decimal(
        of_type(Type::Number).minimum(Some(0)),
        "An exact decimal with 12 places. A weight, value or capacity is 0, or from 1e-12 to 1e18. \
         Requests may send a numeric string; answers hold numbers.",
    )
    .examples([7.5]),

    JsonDelta as "SignedAmount" =>
        decimal(of_type(Type::Number), "An amount, or one with a minus sign.").examples([1]),

    JsonAmounts as "Amounts" =>
        by_name(Ref::from_schema_name("Amount"), "Amounts, by the name of a limit or a minimum."),

    LimitsPatch as "LimitsPatch" => by_name(
        OneOfBuilder::new().item(Ref::from_schema_name("Amount")).item(of_type(Type::Null)),
        "Limits or minimums to set, and with `null` to remove. Names are as ids are, and \
         `capacity` is reserved. `prefix/*` gives each name under that prefix one of its own.",
    ),

    MeasuresPatch as "MeasuresPatch" => by_name(
        OneOfBuilder::new().item(Ref::from_schema_name("Measure")).item(of_type(Type::Null)),
        "Measures to set, and with `null` to remove, by the name or pattern that each feeds.",
    )
    .examples([serde_json::json!({"district/*": {"by": "district"}})]),

    JsonId as "Id" => OneOfBuilder::new()
        .description(Some(
            "1 to 256 bytes without control characters. Requests may send an integer, which stands \
             for its digits; answers hold strings.",
        ))
        .item(
            of_type(Type::String)
                .min_length(Some(1))
                .max_length(Some(ItemId::MAX_LEN))
                .pattern(Some(r"^[^\x00-\x1f\x7f-\x9f]+$")),
        )
        .item(of_type(Type::Integer))
        .examples(["tent"]),

    JsonOperation as "Operation" => operations(),

    JsonPolicy as "Policy" => of_type(Type::String)
        .enum_values(Some([Policy::Transport, Policy::Sticky].map(Policy::name))),

    JsonTime as "Time" => of_type(Type::String)
        .format(Some(SchemaFormat::KnownFormat(KnownFormat::DateTime)))
        .examples(["2030-01-31T12:00:00Z"]),

    JsonTtl as "Ttl" => of_type(Type::Number)
        .description(Some("Seconds until the server deletes the item."))
        .exclusive_minimum(Some(0))
        .maximum(Some(JsonTtl::MAX_SECONDS))
        .examples([60]),
}

//! Narrows the schemas of answers in the OpenAPI document.
//!
//! A request may give an amount as a string and an id as an integer, but an answer holds only numbers
//! and strings. With one schema for both, a generated client could not add two weights.

use std::collections::BTreeSet;

use utoipa::openapi::schema::{AdditionalProperties, ArrayItems, ObjectBuilder, Schema, Type};
use utoipa::openapi::{Components, RefOr};

/// Narrows these schemas, and the components that they lead to.
pub fn narrow<'a>(
    answers: impl Iterator<Item = &'a mut RefOr<Schema>>,
    components: &mut Components,
) {
    let mut reached = Vec::new();
    for schema in answers {
        narrow_one(schema, &mut reached);
    }
    let mut done = BTreeSet::new();
    while let Some(name) = reached.pop() {
        if let Some(schema) = components.schemas.get_mut(&name)
            && done.insert(name)
        {
            narrow_one(schema, &mut reached);
        }
    }
}

fn narrow_one(schema: &mut RefOr<Schema>, reached: &mut Vec<String>) {
    let reference = match schema {
        RefOr::Ref(reference) => reference,
        RefOr::T(schema) => {
            for part in parts(schema) {
                narrow_one(part, reached);
            }
            return;
        }
    };
    let of_type = |kind: Type| ObjectBuilder::new().schema_type(kind);
    let narrowed = match reference
        .ref_location
        .trim_start_matches("#/components/schemas/")
    {
        "Amount" => of_type(Type::Number),
        "Amounts" => of_type(Type::Object).additional_properties(Some(of_type(Type::Number))),
        "Id" => of_type(Type::String),
        other => return reached.push(other.to_owned()),
    };
    let description = Some(&reference.description).filter(|text| !text.is_empty());
    *schema = narrowed.description(description).into();
}

fn parts(schema: &mut Schema) -> Vec<&mut RefOr<Schema>> {
    match schema {
        Schema::Object(object) => {
            let mut parts = Vec::from_iter(object.properties.values_mut());
            if let Some(AdditionalProperties::RefOr(rest)) =
                object.additional_properties.as_deref_mut()
            {
                parts.push(rest);
            }
            parts
        }
        Schema::Array(array) => match &mut array.items {
            ArrayItems::RefOrSchema(element) => vec![element],
            ArrayItems::False => Vec::new(),
        },
        Schema::OneOf(choice) => Vec::from_iter(&mut choice.items),
        Schema::AllOf(sum) => Vec::from_iter(&mut sum.items),
        _ => Vec::new(),
    }
}

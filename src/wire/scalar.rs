//! Amounts and ids as JSON values.

use std::borrow::Cow;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::engine::cells::json_string;
use crate::{Amount, AmountError, ItemId, ValueChange};

/// An amount: read from a JSON number or a numeric string, written as a number, never as `f64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct JsonAmount(pub Amount);

impl Serialize for JsonAmount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        const ONE: u128 = Amount::ONE.units();
        match self.0.units() {
            units if units.is_multiple_of(ONE) => serializer.serialize_u128(units / ONE),
            _ => RawValue::from_string(self.0.to_string())
                .map_err(ser::Error::custom)?
                .serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for JsonAmount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        decimal(deserializer, |text| text.parse().map(Self))
    }
}

/// An amount to add, or with a minus sign to take away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JsonDelta(pub ValueChange);

impl<'de> Deserialize<'de> for JsonDelta {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        decimal(deserializer, ValueChange::parse_increment).map(Self)
    }
}

/// Parses the digits of a JSON number, or of a string that holds one.
fn decimal<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    parse: impl FnOnce(&str) -> Result<T, AmountError>,
) -> Result<T, D::Error> {
    let raw = Box::<RawValue>::deserialize(deserializer)?;
    let refuse = |cause| de::Error::custom(format_args!("{} {cause}", excerpt(&raw)));
    parse(&json_string(&raw).unwrap_or(raw.get().into())).map_err(refuse)
}

/// An id: a JSON string, or an integer taken as its digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JsonId(pub ItemId);

impl JsonId {
    pub fn wrap_all<'a>(ids: impl IntoIterator<Item = &'a ItemId>) -> Vec<Self> {
        ids.into_iter().cloned().map(Self).collect()
    }

    pub fn unwrap_all(ids: Vec<Self>) -> Vec<ItemId> {
        ids.into_iter().map(|Self(id)| id).collect()
    }
}

impl Serialize for JsonId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.as_str())
    }
}

impl<'de> Deserialize<'de> for JsonId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let Some(text) = json_string(&raw).or_else(|| integer(&raw)) else {
            return Err(de::Error::custom(format_args!(
                "an id is a string or an integer, and {} is neither",
                excerpt(&raw)
            )));
        };
        text.parse().map(Self).map_err(de::Error::custom)
    }
}

/// The digits of a JSON integer, however many.
fn integer(raw: &RawValue) -> Option<Cow<'_, str>> {
    let digits = raw.get().strip_prefix('-').unwrap_or(raw.get());
    let is_integer = digits.bytes().all(|byte| byte.is_ascii_digit());
    is_integer.then(|| raw.get().into())
}

/// Enough of a value to recognise it in a message.
fn excerpt(raw: &RawValue) -> Cow<'_, str> {
    match raw.get().char_indices().nth(40) {
        Some((end, _)) => format!("{}…", &raw.get()[..end]).into(),
        None => raw.get().into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn echo<T: Serialize + de::DeserializeOwned>(json: &str) -> Result<String, String> {
        let value: T = serde_json::from_str(json).map_err(|error| error.to_string())?;
        Ok(serde_json::to_string(&value).unwrap())
    }

    #[test]
    fn amounts_keep_every_digit() {
        for (sent, answered) in [
            ("9007199254740993", "9007199254740993"),
            (
                "999999999999999999.999999999999",
                "999999999999999999.999999999999",
            ),
            ("1e3", "1000"),
            (r#""0.10""#, "0.1"),
            (r#""\u0031""#, "1"),
        ] {
            assert_eq!(echo::<JsonAmount>(sent).unwrap(), answered);
        }
    }

    #[test]
    fn a_bad_amount_is_quoted_with_its_cause() {
        for (sent, start) in [
            ("-1", "-1 is negative"),
            ("1e19", "1e19 is over 10^18"),
            ("true", "true is not a decimal number"),
            (r#""1,5""#, r#""1,5" is not a decimal number"#),
        ] {
            let message = echo::<JsonAmount>(sent).unwrap_err();
            assert!(message.starts_with(start), "{message}");
        }
    }

    #[test]
    fn an_integer_id_is_its_digits() {
        let long = "123456789012345678901234567890123456789012345";
        assert_eq!(echo::<JsonId>(long).unwrap(), format!("\"{long}\""));
        assert_eq!(echo::<JsonId>(r#""a\"b""#).unwrap(), r#""a\"b""#);
        for bad in ["1.5", "1e3", "null", "[]", r#""""#, r#""a\nb""#] {
            assert!(echo::<JsonId>(bad).is_err(), "{bad}");
        }
    }
}

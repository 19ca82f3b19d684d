//! An item's `meta`: any JSON, kept as it was written.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

/// JSON text without the white space between its tokens, so that it fits on one line and a
/// reformatted copy compares equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JsonMeta(pub Arc<str>);

impl JsonMeta {
    /// How deeply the arrays and objects of a JSON text nest.
    #[cfg(feature = "cli")]
    pub fn depth(json: &str) -> usize {
        let depths = scan(json).scan(0usize, |depth, (character, in_string)| {
            match character {
                '[' | '{' if !in_string => *depth += 1,
                ']' | '}' if !in_string => *depth = depth.saturating_sub(1),
                _ => {}
            }
            Some(*depth)
        });
        depths.max().unwrap_or(0)
    }
}

impl Serialize for JsonMeta {
    /// A library user may keep any text in `meta`. What is not JSON is written as a string.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match serde_json::from_str::<&RawValue>(&self.0) {
            Ok(json) => json.serialize(serializer),
            Err(_) => serializer.serialize_str(&self.0),
        }
    }
}

impl<'de> Deserialize<'de> for JsonMeta {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let compact: String = scan(raw.get())
            .filter(|&(character, in_string)| in_string || !character.is_ascii_whitespace())
            .map(|(character, _)| character)
            .collect();
        Ok(Self(compact.into()))
    }
}

/// Each character of a JSON text, and whether a string is open before it.
fn scan(json: &str) -> impl Iterator<Item = (char, bool)> {
    let (mut in_string, mut escaped) = (false, false);
    json.chars().map(move |character| {
        let was_in_string = in_string;
        in_string ^= character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        (character, was_in_string)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_space_between_tokens_goes() {
        let sent = "{ \"a b\" : [ 0.10 ,\n \"\\\" \\\\\" ] }";
        let meta: JsonMeta = serde_json::from_str(sent).unwrap();
        let answered = serde_json::to_string(&meta).unwrap();
        assert_eq!(answered, r#"{"a b":[0.10,"\" \\"]}"#);
    }

    #[test]
    fn brackets_in_strings_are_no_nesting() {
        assert_eq!(JsonMeta::depth("7"), 0);
        assert_eq!(JsonMeta::depth(r#"[{"a":"[[[\"["},[]]"#), 2);
    }
}

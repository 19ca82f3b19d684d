//! The names of knapsacks.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;
use std::str::FromStr;

use compact_str::CompactString;

/// 1 to 64 of `A-Z a-z 0-9 _ -`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name(CompactString);

#[derive(Debug, thiserror::Error)]
#[error("a knapsack's name is 1 to 64 of the characters A-Z, a-z, 0-9, _ and -")]
pub struct NameError;

impl Name {
    /// The knapsack that always exists.
    pub const DEFAULT: Self = Self(CompactString::const_new("default"));
}

impl FromStr for Name {
    type Err = NameError;

    fn from_str(text: &str) -> Result<Self, NameError> {
        let allowed = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-';
        let is_valid = (1..=64).contains(&text.len()) && text.bytes().all(allowed);
        if !is_valid {
            return Err(NameError);
        }
        Ok(Self(text.into()))
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

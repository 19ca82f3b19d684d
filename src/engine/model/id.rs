//! The names of items and of limits.

use std::borrow::Borrow;
use std::fmt;
use std::str::FromStr;

use compact_str::CompactString;

/// The name of an item: 1 to 256 bytes without control characters. Ids order by their bytes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId(CompactString);

impl ItemId {
    /// The most bytes an id can have.
    pub const MAX_LEN: usize = 256;

    /// The id as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The first 16 bytes, as a number. Where those of two ids differ, they order as the ids do.
    #[inline]
    pub(crate) fn first_bytes(&self) -> u128 {
        let mut bytes = [0; 16];
        let length = self.0.len().min(bytes.len());
        bytes[..length].copy_from_slice(&self.0.as_bytes()[..length]);
        u128::from_be_bytes(bytes)
    }
}

/// The name of a limit. It is spelt as an id is.
pub type LimitName = ItemId;

/// Why a text is not an [`ItemId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IdError {
    /// It has no bytes.
    #[error("an id cannot be empty")]
    Empty,
    /// It has this many bytes.
    #[error("an id can have at most {max} bytes, and this one has {0}", max = ItemId::MAX_LEN)]
    TooLong(usize),
    /// It holds this control character.
    #[error("an id cannot hold control characters, and this one holds {0:?}")]
    Control(char),
}

impl FromStr for ItemId {
    type Err = IdError;

    fn from_str(text: &str) -> Result<Self, IdError> {
        if text.is_empty() {
            Err(IdError::Empty)
        } else if text.len() > Self::MAX_LEN {
            Err(IdError::TooLong(text.len()))
        } else if let Some(control) = text.chars().find(|character| character.is_control()) {
            Err(IdError::Control(control))
        } else {
            Ok(Self(text.into()))
        }
    }
}

impl Borrow<str> for ItemId {
    fn borrow(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq<&str> for ItemId {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl fmt::Display for ItemId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for ItemId {
    /// As a string's, except that the combining marks of Thai or Hindi stay as they are written.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let escaped = self.as_str().escape_debug().to_string();
        write!(f, "\"{}\"", escaped.replace("\\'", "'"))
    }
}

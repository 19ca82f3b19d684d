//! A whole knapsack as bytes, to keep or to send.
//!
//! The bytes are [`MAGIC`], the version, the [`contents`], the [`additions`] of version 2, and a
//! CRC-32 of all that comes before it. The version and the checksum take four bytes each, with the
//! lowest first. Every version keeps this frame, so that damage can be told from a version that is
//! too new.

mod additions;
mod contents;

use std::fmt;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use self::additions::Additions;
use self::contents::Contents;
use super::Knapsack;
use crate::engine::model::Diff;

const MAGIC: &[u8] = b"steadypack";

/// A saved knapsack, from which one goes on exactly as the original would.
///
/// Keep its bytes, or put it in anything that `serde` writes. Later releases can load it.
///
/// ```
/// use steadypack::{Item, Knapsack, Settings, Snapshot};
///
/// let mut pack = Knapsack::new(Settings::new(10.into()))?;
/// pack.put(Item::new("tent".parse()?, 7.into(), 90.into()))?;
/// let bytes = pack.snapshot().into_bytes();
///
/// let (loaded, _) = Knapsack::from_snapshot(&Snapshot::from_bytes(bytes))?;
/// assert_eq!(loaded.selected(), pack.selected());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Snapshot(Vec<u8>);

/// Why a [`Snapshot`] cannot be loaded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SnapshotError {
    /// The bytes do not start as a snapshot's do.
    #[error("this is not a snapshot of a knapsack")]
    NotASnapshot,
    /// A later release saved it, in this version.
    #[error(
        "the snapshot has version {0}, and this release reads up to {current}; upgrade steadypack",
        current = Snapshot::VERSION
    )]
    UnknownVersion(u32),
    /// It was cut short or changed, and this is how that shows.
    #[error("the snapshot is damaged: {0}")]
    Damaged(String),
}

impl SnapshotError {
    fn damaged(cause: impl fmt::Display) -> Self {
        Self::Damaged(cause.to_string())
    }
}

impl Knapsack {
    /// Saves the settings, rules, items and selection. Two knapsacks in the same state
    /// give the same bytes, however they came to it.
    pub fn snapshot(&self) -> Snapshot {
        let mut bytes = MAGIC.to_vec();
        bytes.extend(Snapshot::VERSION.to_le_bytes());
        let contents = (Contents::of(self), Additions::of(self));
        postcard::to_io(&contents, &mut bytes).expect("the contents are plain data");
        let checksum = crc32fast::hash(&bytes);
        bytes.extend(checksum.to_le_bytes());
        Snapshot(bytes)
    }

    /// Checks a snapshot, and rebuilds its knapsack.
    ///
    /// Also returns the way from the saved selection to the new one. That is empty unless the
    /// snapshot comes from a release that chose differently.
    pub fn from_snapshot(snapshot: &Snapshot) -> Result<(Self, Diff), SnapshotError> {
        let (version, bytes) = snapshot.contents()?;
        let (contents, rest): (Contents, _) =
            postcard::take_from_bytes(bytes).map_err(SnapshotError::damaged)?;
        let (additions, rest) = match version {
            1 => (Additions::default(), rest),
            _ => postcard::take_from_bytes(rest).map_err(SnapshotError::damaged)?,
        };
        if !rest.is_empty() {
            return Err(SnapshotError::damaged("it goes on after its last item"));
        }
        contents.into_knapsack(&additions)
    }
}

impl Snapshot {
    /// The version in which this release saves.
    pub const VERSION: u32 = 2;

    /// Takes bytes that were saved. [`Knapsack::from_snapshot`] checks them.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self(bytes.into())
    }

    /// The bytes to keep.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The bytes to keep, without a copy.
    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    /// The version, and what lies inside the frame, if the frame is sound.
    fn contents(&self) -> Result<(u32, &[u8]), SnapshotError> {
        if !self.0.starts_with(MAGIC) {
            return Err(SnapshotError::NotASnapshot);
        }
        let too_short = || SnapshotError::damaged("it is cut short");
        let (checked, checksum) = self.0.split_last_chunk().ok_or_else(too_short)?;
        if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
            return Err(SnapshotError::damaged("its checksum does not match"));
        }
        let after_magic = checked.strip_prefix(MAGIC).ok_or_else(too_short)?;
        let (version, contents) = after_magic.split_first_chunk().ok_or_else(too_short)?;
        match u32::from_le_bytes(*version) {
            version @ 1..=Self::VERSION => Ok((version, contents)),
            other => Err(SnapshotError::UnknownVersion(other)),
        }
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Snapshot({} bytes)", self.0.len())
    }
}

impl Serialize for Snapshot {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Snapshot {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_byte_buf(BytesVisitor)
    }
}

struct BytesVisitor;

impl<'de> Visitor<'de> for BytesVisitor {
    type Value = Snapshot;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the bytes of a snapshot")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Snapshot, E> {
        Ok(Snapshot::from_bytes(bytes))
    }

    /// A format that has no bytes, such as JSON, holds them as a list of numbers.
    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Snapshot, A::Error> {
        Vec::deserialize(de::value::SeqAccessDeserializer::new(list)).map(Snapshot)
    }
}

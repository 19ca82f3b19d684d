//! How a client names a place in a knapsack's history.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::store::Point;

/// A point, as clients see it. A restore, a failover or a knapsack that is made anew can give a
/// revision's number to another change, but not its cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor(pub Point);

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:016x}", self.0.revision, self.0.stamp)
    }
}

impl Serialize for Cursor {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl FromStr for Cursor {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let halves = text.split_once('-').filter(|(_, stamp)| stamp.len() == 16);
        let (revision, stamp) = halves.ok_or(())?;
        Ok(Self(Point {
            revision: revision.parse().map_err(drop)?,
            stamp: u64::from_str_radix(stamp, 16).map_err(drop)?.cast_signed(),
        }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// In whichever history the knapsack has now.
    Revision(u64),
    Cursor(Cursor),
}

impl Position {
    pub(super) fn revision(self) -> u64 {
        match self {
            Self::Revision(revision) | Self::Cursor(Cursor(Point { revision, .. })) => revision,
        }
    }

    pub(super) fn names(self, point: Point) -> bool {
        match self {
            Self::Revision(revision) => revision == point.revision,
            Self::Cursor(cursor) => cursor.0 == point,
        }
    }
}

impl FromStr for Position {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let revision = text.parse().map(Self::Revision);
        revision.or_else(|_| text.parse().map(Self::Cursor))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_cursor_is_refused_or_names_one_point() {
        crate::mutation::survives(b"12-5f0c9a1e7b3d2468", 3000, |text| {
            if let Ok(Position::Cursor(cursor)) = String::from_utf8_lossy(text).parse() {
                assert_eq!(cursor.to_string().parse(), Ok(cursor));
            }
        });
    }
}

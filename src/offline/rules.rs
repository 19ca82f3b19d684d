//! What a selection must keep to beside the capacity.

use crate::{Amount, LimitName};

/// Named limits and minimums. Requirements are a part of the items.
///
/// Only [`Algorithm::Sticky`](super::Algorithm::Sticky) can honour any of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules<'a> {
    /// The most that the selection may use of each name or pattern.
    pub limits: &'a [(LimitName, Amount)],
    /// The least that it should use.
    pub minimums: &'a [(LimitName, Amount)],
}

impl<'a> Rules<'a> {
    /// These limits and minimums.
    pub fn new(limits: &'a [(LimitName, Amount)], minimums: &'a [(LimitName, Amount)]) -> Self {
        Self { limits, minimums }
    }

    /// Whether there is neither a limit nor a minimum.
    pub fn is_empty(&self) -> bool {
        self.limits.is_empty() && self.minimums.is_empty()
    }
}

//! Measures: how an item's use of a name follows from the item.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::error::Error;
use super::id::LimitName;
use super::limit::{CAPACITY, pattern_prefix};

/// The way in which items use a limit or a minimum. A column is a key of an item's `meta`.
///
/// Every write derives an item's uses from its measures, so a rule holds on the real costs.
///
/// ```
/// use steadypack::{Item, ItemPatch, Knapsack, Measure, Quantity, SettingsPatch};
///
/// let mut rules = SettingsPatch::default();
/// rules.limits.push(("district/*".parse()?, Some(45.into())));
/// rules.measures.push(("district/*".parse()?, Some(Measure::of(Quantity::Weight).by("district"))));
/// let mut pack = Knapsack::new(rules.for_new(200.into()))?;
/// pack.apply(rules.into())?;
///
/// let pool = Item::new("pool".parse()?, 40.into(), 10.into());
/// pack.put(pool.with_meta(r#"{"district": "North"}"#))?;
///
/// let mut dearer = ItemPatch::default();
/// dearer.weight = Some(90.into());
/// assert_eq!(pack.patch("pool", dearer)?.evicted, ["pool"]);
/// assert_eq!(pack.blocked_by("pool"), ["district/North"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measure {
    /// How much an item uses.
    pub quantity: Quantity,
    /// The column that names an item's group. The measure's own name is then a pattern, and the
    /// group takes the place of its `*`.
    pub by: Option<String>,
    /// Whether that cell may list several groups, of each of which the item uses the whole quantity.
    pub split: bool,
}

/// What a [`Measure`] adds up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The item's weight.
    #[default]
    Weight,
    /// The item's value.
    Value,
    /// 1 for each item.
    Count,
    /// The amount in this column.
    Sum(String),
}

impl Measure {
    /// The most bytes in the name of a column.
    const MAX_COLUMN_LEN: usize = 1024;

    /// A measure of this quantity, with no groups.
    pub fn of(quantity: Quantity) -> Self {
        Self {
            quantity,
            ..Self::default()
        }
    }

    /// The same, for each group that this column names.
    #[must_use]
    pub fn by(self, column: impl Into<String>) -> Self {
        let by = Some(column.into());
        Self { by, ..self }
    }

    /// The same, with cells that may list several groups, or not.
    #[must_use]
    pub fn with_split(self, split: bool) -> Self {
        Self { split, ..self }
    }

    /// The column whose amounts it adds up, if it does.
    pub fn sum(&self) -> Option<&str> {
        match &self.quantity {
            Quantity::Sum(column) => Some(column),
            _ => None,
        }
    }

    /// The columns that it reads.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.by.as_deref().into_iter().chain(self.sum())
    }

    fn validate(&self, name: &LimitName) -> Result<(), Error> {
        let is_pattern = pattern_prefix(name.as_str()).is_some();
        let problem = if *name == CAPACITY {
            return Err(Error::ReservedLimit(name.clone()));
        } else if is_pattern && self.by.is_none() {
            "needs `by`, the column whose cell takes the place of the *"
        } else if !is_pattern && self.by.is_some() {
            "has `by`, so its name must be a pattern, such as district/*"
        } else if self.split && self.by.is_none() {
            "has `split` without `by`"
        } else if self
            .columns()
            .any(|column| column.len() > Self::MAX_COLUMN_LEN)
        {
            "reads a column whose name is over 1024 bytes"
        } else {
            return Ok(());
        };
        let name = name.clone();
        Err(Error::BadMeasure { name, problem })
    }
}

/// What a knapsack knows of its items' columns. A store keeps it whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// By the name or pattern that each feeds.
    pub measures: BTreeMap<LimitName, Measure>,
    /// The caller's own text, kept and never read. The service notes here how it read the last file.
    pub sheet: Option<Arc<str>>,
}

impl Layout {
    /// The most measures.
    pub const MAX_MEASURES: usize = 256;

    /// The measure that feeds a name, with its own name. As among limits, an exact name wins over a
    /// pattern, and a longer pattern over a shorter one.
    pub(crate) fn measure_of(&self, name: &LimitName) -> Option<(&LimitName, &Measure)> {
        self.measures.get_key_value(name).or_else(|| {
            let patterns = self.measures.iter().filter(|(own, _)| own.covers(name));
            patterns.max_by_key(|(pattern, _)| pattern.as_str().len())
        })
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.measures.len() > Self::MAX_MEASURES {
            return Err(Error::TooManyMeasures(Self::MAX_MEASURES));
        }
        let mut measures = self.measures.iter();
        measures.try_for_each(|(name, measure)| measure.validate(name))
    }
}

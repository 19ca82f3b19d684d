//! What is asked of a knapsack, and the record of what that did.

use super::amount::Amount;
use super::edit::Edit;
use super::id::{ItemId, LimitName};
use super::item::Item;
use super::limit::LimitRecord;
use super::outcome::Diff;
use super::settings::{Settings, SettingsPatch};

/// One update of one item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Adds the item, or replaces the one with its id.
    Put(Item),
    /// Removes a live item.
    Delete(ItemId),
}

impl Operation {
    /// The id of the item that it acts on.
    pub fn id(&self) -> &ItemId {
        match self {
            Self::Put(item) => &item.id,
            Self::Delete(id) => id,
        }
    }
}

/// Anything that can change a knapsack. It is applied whole or not at all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Write {
    /// Operations in order. Only their net effect reaches the selection.
    Batch(Vec<Operation>),
    /// A batch that may also patch items. Each edit sees those before it.
    Edit(Vec<Edit>),
    /// New settings.
    Configure(Settings),
    /// Gains what value it can in at most this many changes.
    Rebalance(usize),
    /// Moves to the best selection that the work limit finds, net of eviction costs.
    Optimize,
    /// Some settings, limits, minimums and items at once, and then perhaps the optimum.
    Amend(Amendment),
    /// All the settings, some limits and some items at once. Only the state that they leave
    /// together is checked.
    Revise {
        /// The settings afterwards.
        settings: Settings,
        /// The limits to set, or with `None` to remove.
        limits: Vec<(LimitName, Option<Amount>)>,
        /// As in a batch.
        operations: Vec<Operation>,
    },
}

/// Changes of every kind, made as one write. Only the state that they leave together is checked.
///
/// ```
/// use steadypack::{Amendment, Edit, Item, Knapsack, Policy, Settings, Write};
///
/// let mut import = Amendment::default();
/// import.settings.policy = Some(Policy::Sticky);
/// for (id, cost, votes) in [("hall", 40, 1000), ("bench", 10, 20), ("pool", 60, 45)] {
///     import.edits.push(Edit::Put(Item::new(id.parse()?, cost.into(), votes.into())));
/// }
/// import.optimize = true;
///
/// let mut pack = Knapsack::new(Settings::new(100.into()))?;
/// let diff = pack.apply(Write::Amend(import))?.into_transition().diff;
/// assert_eq!(diff.added, ["hall", "pool"]);
/// assert_eq!(diff.optimal, Some(true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Amendment {
    /// The settings, limits and minimums to change.
    pub settings: SettingsPatch,
    /// As in [`Write::Edit`].
    pub edits: Vec<Edit>,
    /// Whether to end as [`Write::Optimize`] does.
    pub optimize: bool,
}

impl From<SettingsPatch> for Write {
    fn from(settings: SettingsPatch) -> Self {
        Self::Amend(Amendment {
            settings,
            ..Amendment::default()
        })
    }
}

/// One step of a knapsack's history, complete enough to [follow](crate::Knapsack::follow).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The net effect on the items: at most one operation an id, and none that changed nothing.
    pub operations: Vec<Operation>,
    /// The settings afterwards.
    pub settings: Settings,
    /// The records that it changed, as they are afterwards. Any write can change a price.
    pub limits: Vec<LimitRecord>,
    /// The effect on the selection.
    pub diff: Diff,
}

impl Transition {
    /// A step rebuilt from its stored parts.
    pub fn new(operations: Vec<Operation>, settings: Settings, diff: Diff) -> Self {
        Self {
            operations,
            settings,
            limits: Vec::new(),
            diff,
        }
    }

    /// The same step, with the records that it changed.
    #[must_use]
    pub fn with_limits(self, limits: Vec<LimitRecord>) -> Self {
        Self { limits, ..self }
    }
}

/// An applied write: what to record of it, and the means to [undo](crate::Knapsack::undo) it.
#[derive(Clone, Debug)]
pub struct Receipt {
    pub(in crate::engine) transition: Transition,
    pub(in crate::engine) skipped_edits: usize,
    /// The items that it replaced or deleted.
    pub(in crate::engine) displaced: Vec<Item>,
    pub(in crate::engine) settings_before: Settings,
    pub(in crate::engine) limits_before: Vec<LimitRecord>,
    pub(in crate::engine) bound_before: Amount,
}

impl Receipt {
    /// What the write did.
    pub fn transition(&self) -> &Transition {
        &self.transition
    }

    /// What the write did, giving up the means to undo it.
    pub fn into_transition(self) -> Transition {
        self.transition
    }

    /// How many of its edits did nothing because their item was not live.
    pub fn skipped_edits(&self) -> usize {
        self.skipped_edits
    }

    /// Whether an item, a setting, a limit, a minimum, the selection or its bound changed.
    pub fn changed_anything(&self) -> bool {
        let step = &self.transition;
        !step.operations.is_empty()
            || step.settings != self.settings_before
            || !step.limits.is_empty()
            || step.diff.recourse() > 0
            || step.diff.solution.upper_bound != self.bound_before
    }
}

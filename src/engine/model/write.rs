//! What is asked of a knapsack, and the record of what that did.

use std::sync::Arc;

use super::amount::Amount;
use super::edit::{Edit, Operation};
use super::id::LimitName;
use super::item::Item;
use super::limit::LimitRecord;
use super::measure::Layout;
use super::outcome::Diff;
use super::settings::{Settings, SettingsPatch};

/// Anything that can change a knapsack. Make one from an [`Amendment`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Write {
    /// It is applied whole or not at all.
    Amend(Amendment),
    // The others are shorthands that programs may still use. Each stands for an amendment.
    #[doc(hidden)]
    Batch(Vec<Operation>),
    #[doc(hidden)]
    Edit(Vec<Edit>),
    #[doc(hidden)]
    Configure(Settings),
    #[doc(hidden)]
    Rebalance(usize),
    #[doc(hidden)]
    Optimize,
    #[doc(hidden)]
    Revise {
        settings: Settings,
        limits: Vec<(LimitName, Option<Amount>)>,
        operations: Vec<Operation>,
    },
}

/// Changes of every kind, made as one write. Only the state that they leave together is checked.
///
/// ```
/// use steadypack::{Amendment, Edit, Item, Knapsack, Policy, Settings};
///
/// let mut import = Amendment::default();
/// import.settings.policy = Some(Policy::Sticky);
/// for (id, cost, votes) in [("hall", 40, 1000), ("bench", 10, 20), ("pool", 60, 45)] {
///     import.edits.push(Edit::Put(Item::new(id.parse()?, cost.into(), votes.into())));
/// }
/// import.optimize = true;
///
/// let mut pack = Knapsack::new(Settings::new(100.into()))?;
/// let diff = pack.apply(import.into())?.into_transition().diff;
/// assert_eq!(diff.added, ["hall", "pool"]);
/// assert_eq!(diff.optimal, Some(true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Amendment {
    /// The settings, limits, minimums and measures to change.
    pub settings: SettingsPatch,
    /// Each edit sees those before it, and only their net effect reaches the selection.
    pub edits: Vec<Edit>,
    /// Whether to end at the best selection that the work limit finds, net of eviction costs.
    pub optimize: bool,
    /// With `optimize`: stop once the value is proven within this share of the optimum.
    pub gap: Amount,
    /// With `optimize`: evict at most this many items, or as few as the rules force.
    pub max_evictions: Option<usize>,
    /// Without `optimize`: end by gaining what value can be had in this many more changes.
    pub rebalance: Option<usize>,
}

impl From<Amendment> for Write {
    fn from(amendment: Amendment) -> Self {
        Self::Amend(amendment)
    }
}

impl From<SettingsPatch> for Write {
    fn from(settings: SettingsPatch) -> Self {
        Self::Amend(Amendment {
            settings,
            ..Amendment::default()
        })
    }
}

impl From<Vec<Edit>> for Write {
    fn from(edits: Vec<Edit>) -> Self {
        Self::Amend(Amendment {
            edits,
            ..Amendment::default()
        })
    }
}

impl Write {
    #[inline]
    pub(in crate::engine) fn into_amendment(self) -> Amendment {
        let edits = |operations: Vec<Operation>| operations.into_iter().map(Edit::from).collect();
        let mut amendment = Amendment::default();
        match self {
            Self::Amend(given) => return given,
            Self::Batch(operations) => amendment.edits = edits(operations),
            Self::Edit(given) => amendment.edits = given,
            Self::Configure(settings) => amendment.settings = settings.into(),
            Self::Rebalance(max_changes) => amendment.rebalance = Some(max_changes),
            Self::Optimize => amendment.optimize = true,
            Self::Revise {
                settings,
                limits,
                operations,
            } => {
                amendment.settings = settings.into();
                amendment.settings.limits = limits;
                amendment.edits = edits(operations);
            }
        }
        amendment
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
    /// The layout afterwards, if it changed that.
    pub layout: Option<Arc<Layout>>,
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
            layout: None,
            diff,
        }
    }

    /// The same step, with the records that it changed.
    #[must_use]
    pub fn with_limits(self, limits: Vec<LimitRecord>) -> Self {
        Self { limits, ..self }
    }

    /// The same step, with the layout that it left if it changed that.
    #[must_use]
    pub fn with_layout(self, layout: Option<Arc<Layout>>) -> Self {
        Self { layout, ..self }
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
    pub(in crate::engine) layout_before: Option<Arc<Layout>>,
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

    /// Whether an item, a setting, a limit, a minimum, the layout, the selection or its bound changed.
    pub fn changed_anything(&self) -> bool {
        let step = &self.transition;
        !step.operations.is_empty()
            || step.settings != self.settings_before
            || !step.limits.is_empty()
            || step.layout.is_some()
            || step.diff.recourse() > 0
            || step.diff.solution.upper_bound != self.bound_before
    }
}

//! Why the engine refuses a write.

use super::amount::Amount;
use super::id::{ItemId, LimitName};
use super::policy::Policy;

/// A refused write or setting. The knapsack is as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A delete or a patch named an item that is not live.
    #[error("there is no item {0:?}")]
    UnknownItem(String),
    /// A patch would create this item, and gives no weight.
    #[error("there is no item {0:?}, and creating it takes a weight")]
    WeightNeeded(ItemId),
    /// An increment would take this item's value over [`Amount::MAX`].
    #[error("the value of {0:?} would be over 10^18; use a larger unit")]
    ValueTooLarge(ItemId),
    /// The pinned items would not fit.
    #[error(
        "the pinned items would weigh {pinned}, over the capacity of {capacity}; \
         unpin some or raise the capacity"
    )]
    PinsExceedCapacity {
        /// What they would weigh.
        pinned: Amount,
        /// What the capacity would be.
        capacity: Amount,
    },
    /// An amount is over [`Amount::MAX`].
    #[error("{0} is over 10^18; use a larger unit")]
    AmountTooLarge(Amount),
    /// ε is outside [`Policy::epsilon_range`].
    #[error(
        "epsilon {epsilon} is out of range: the {policy} policy takes {} to {}",
        .policy.epsilon_range().start(),
        .policy.epsilon_range().end()
    )]
    EpsilonOutOfRange {
        /// The ε that was asked for.
        epsilon: Amount,
        /// The policy that refuses it.
        policy: Policy,
    },
    /// The seed is over [`Settings::MAX_SEED`](super::Settings::MAX_SEED).
    #[error("the seed {0} is too large; seeds are below 2^53")]
    SeedTooLarge(u64),
    /// No policy has this name.
    #[error("there is no policy {0:?}; choose transport or sticky")]
    UnknownPolicy(String),
    /// A policy that has no freedom to choose was asked to rebalance or to optimize.
    #[error(
        "only the sticky policy can rebalance or optimize: under transport the items and the seed \
         fix the selection; switch the policy first"
    )]
    RebalanceNeedsSticky,
    /// The write would leave more than [`Knapsack::MAX_ITEMS`](crate::Knapsack::MAX_ITEMS).
    #[error("a knapsack holds at most {0} items")]
    TooManyItems(usize),
    /// Items to restore hold one id twice.
    #[error("the id {0:?} is given twice")]
    RepeatedId(ItemId),
    /// Named limits were asked of a policy that cannot keep them.
    #[error("only the sticky policy can keep named limits; switch to it, or remove the limits")]
    LimitsNeedSticky,
    /// An item uses a name that no limit or pattern covers.
    #[error("no limit covers {0:?}; declare it among the limits first")]
    UnknownLimit(LimitName),
    /// A limit would be removed while an item uses this name.
    #[error("an item still uses the limit {0:?}; change or delete such items first")]
    LimitInUse(LimitName),
    /// A limit was called `capacity`, or an item uses that name or a pattern.
    #[error(
        "the name {0:?} is reserved: an item's weight is its use of the capacity, and a name that \
         ends in /* only declares limits"
    )]
    ReservedLimit(LimitName),
    /// The pinned items would not fit a named limit.
    #[error(
        "the pinned items would use {pinned} of {name:?}, over its limit of {limit}; \
         unpin some or raise the limit"
    )]
    PinsExceedLimit {
        /// The limit's name.
        name: LimitName,
        /// What they would use.
        pinned: Amount,
        /// What the limit would be.
        limit: Amount,
    },
    /// The write would leave more than [`Knapsack::MAX_LIMITS`](crate::Knapsack::MAX_LIMITS).
    #[error("a knapsack has at most {0} limits; a pattern such as team/* counts as one")]
    TooManyLimits(usize),
    /// An item has more than [`Item::MAX_USES`](super::Item::MAX_USES).
    #[error("an item can use at most {0} limits")]
    TooManyUses(usize),
    /// A minimum would be over the limit of the same name.
    #[error(
        "the minimum of {minimum} for {name:?} is over its limit of {limit}; \
         lower the minimum or raise the limit"
    )]
    MinimumExceedsLimit {
        /// The name that has both.
        name: LimitName,
        /// What the minimum would be.
        minimum: Amount,
        /// What the limit would be.
        limit: Amount,
    },
    /// Minimums were asked of a policy that cannot keep them.
    #[error("only the sticky policy can keep minimums; switch to it, or remove the minimums")]
    MinimumsNeedSticky,
    /// An item requires others under a policy that cannot keep that.
    #[error(
        "only the sticky policy can keep requirements; switch to it, or remove `requires` from \
         the items"
    )]
    RequirementsNeedSticky,
    /// An item has more than [`Item::MAX_REQUIRES`](super::Item::MAX_REQUIRES).
    #[error("an item can require at most {0} others")]
    TooManyRequirements(usize),
    /// This setting was asked of a policy that cannot keep it.
    #[error("only the sticky policy can keep `{0}`; switch to it, or clear that setting")]
    SettingNeedsSticky(&'static str),
    /// [`Settings::preempt_ratio`](super::Settings::preempt_ratio) is 1 or less.
    #[error("`preempt_ratio` must be over 1, and {0} is not")]
    PreemptRatioTooSmall(Amount),
    /// [`Amendment::gap`](super::Amendment::gap) is 1 or more.
    #[error("the gap is a share under 1, such as 0.01 for 1%, and {0} is not")]
    GapTooLarge(Amount),
    /// A patch with [`if_selected`](super::ItemPatch::if_selected) named an item that is not.
    #[error("the item {0:?} is not selected, so nothing was changed")]
    NotSelected(ItemId),
    /// This item would be both pinned and excluded.
    #[error("the item {0:?} cannot be both pinned and excluded; keep one of the two")]
    PinnedAndExcluded(ItemId),
    /// A pin would require this excluded item, directly or not.
    #[error(
        "a pinned item would require {0:?}, which would be excluded; give up the pin or the exclusion"
    )]
    PinRequiresExcluded(ItemId),
    /// A measure does not suit its name, or itself.
    #[error("the measure {name:?} {problem}")]
    BadMeasure {
        /// Its name.
        name: LimitName,
        /// What is wrong, as the end of a sentence.
        problem: &'static str,
    },
    /// The write would leave more than [`Layout::MAX_MEASURES`](super::Layout::MAX_MEASURES).
    #[error("a knapsack has at most {0} measures")]
    TooManyMeasures(usize),
    /// A measure cannot read one of an item's cells.
    #[error("the item {id:?} has {cell} in the column \"{column}\", which {problem}")]
    BadCell {
        /// The item.
        id: ItemId,
        /// The key of its `meta`.
        column: String,
        /// The start of the cell's JSON.
        cell: String,
        /// What is wrong, as the end of a sentence.
        problem: String,
    },
    /// Limits or minimums would be declared under two spellings of one measured group.
    #[error("{0:?} and {1:?} are one group; give its limit and minimum under one of these names")]
    GroupSpeltTwice(LimitName, LimitName),
}

//! The numbers that the solver is tuned by. None of them decides whether a set fits or a bound is true.
//!
//! Work is counted in units of about one use of one item read, which take some ten nanoseconds.

use crate::engine::index::Size;

// How much a write may spend.

/// The work of one write. A large program gets [`PASSES`] over it instead, up to [`MOST_WORK`].
pub const WORK_LIMIT: usize = 1 << 24;
pub const PASSES: usize = 1024;
pub const MOST_WORK: usize = 1 << 27;
/// However large a program is, it gets this many passes, since fewer would not price it.
pub const FEWEST_PASSES: usize = 48;
/// The work of an optimum.
pub const OPTIMUM_WORK: usize = 1 << 30;
/// A write of one item may spend one part in this many on fewer evictions.
pub const STEADINESS_PARTS: usize = 8;
/// The same for trying again what an earlier write failed at.
pub const RETRY_PARTS: usize = 32;
/// What a search spends on a better answer once it has one that will do.
pub const PATIENCE: usize = 1 << 13;
/// A watcher hears of the search after about this much work.
pub const WORK_PER_REPORT: usize = 1 << 20;
/// The memory of a tree's open nodes. With that full, it searches depth first.
pub const SEARCH_BYTES: Size = Size::new(64 << 20, 1 << 10);
/// The optimum of a capacity alone keeps at most this many states, and a visit to one is this much work.
pub const MOST_STATES: usize = 1 << 18;
pub const WORK_PER_STATE: usize = 8;

// When a write reads every item.

/// With more items than this, a retry is too dear to make on every write.
pub const MANY_ITEMS: usize = 1000;
/// With this few, reading them all costs no more than a write does anyway.
pub const FEW_ITEMS: usize = 64;
/// A write that sheds several reads all the items if there are at most this many for each eviction.
pub const READS_PER_EVICTION: usize = 4096;
/// Among more items than that, a capacity alone reads this many for each eviction on each side of the
/// margin. It never reads more than the widest window.
pub const WINDOW_PER_EVICTION: usize = 128;
pub const WIDEST_WINDOW: usize = 1 << 14;
/// A new row with more members than this is not priced until all are.
pub const LONGEST_PRICED_ROW: usize = 1024;
/// The work that a read may spend on fresh prices, or on walking through requirements.
pub const READ_WORK: usize = 1 << 22;

// Prices, by coordinate descent.

/// How far a share slides for a reduced cost of the item's whole worth.
pub const STIFFNESS: f64 = 8.0;
pub const SWEEPS_PER_CHECK: usize = 4;
/// The descent ends if so many checks in a row have gained next to nothing.
pub const CHECKS_PER_STALL: usize = 4;
/// A write makes this many sweeps at most, and may make the fewest even if its work is short.
pub const MOST_SWEEPS: usize = 256;
pub const FEWEST_SWEEPS: usize = 8;
/// The work of a sweep, as a number of plain passes.
pub const PASSES_PER_SWEEP: usize = 2;
/// Where no ε says how good prices must be, their bound may be off by one part in this many.
pub const ROUGH_PARTS: u128 = 256;
/// A leap doubles its stride at most this often.
pub const MOST_STRIDES: usize = 32;

// Exchanges.

/// How many members of a row are weighed against each other, to mend it or to refill it.
pub const WINDOW: usize = 12;
/// How many waiting members of a row are read in search of those that fit.
pub const REFILL_DEPTH: usize = 256;
/// What a flip is fined for breaking another row, as a multiple of that row's price.
pub const FINE: f64 = 2.0;
/// How many waiting items a climb tries first, beside three times the root of their number, with a
/// third as many selected ones. It tries more only if these bring nothing.
pub const FIRST_SEEDS: usize = 12;
/// After an exchange, the other members of its rows are tried again if they are at most this many.
pub const SHORT_ROW: usize = 32;
/// A climb may spend one part in this many of the work that is left, and at most so many passes.
pub const CLIMB_PARTS: usize = 4;
pub const CLIMB_PASSES: usize = 256;

// The simplex. Its rows and values are scaled so that the largest is 1.

/// Its tight loops read this many entries in a unit of work.
pub const ENTRIES_PER_UNIT: usize = 8;
/// A number this small is rounding error.
pub const ZERO: f64 = 1e-13;
/// By how much a bound may be broken.
pub const FEASIBILITY: f64 = 1e-9;
pub const SMALLEST_PIVOT: f64 = 1e-9;
/// A pivot must be at least this share of the largest that it could have been.
pub const PIVOT_SHARE: f64 = 1e-2;
/// Each value is raised by between once and twice this.
pub const PERTURBATION: f64 = 1e-9;

// The tree.

/// A share this near to 0 or 1 counts as whole.
pub const WHOLE: f64 = 1e-6;
pub const CUT_ROUNDS: usize = 5;
/// A round adds as many cuts as there are rules, or this many if that is more.
pub const FEWEST_CUTS: usize = 16;
/// The rounds end once one closes less than this share of the gap.
pub const LEAST_CUT_GAIN: f64 = 0.001;
/// How far from the relaxation a cut must lie.
pub const LEAST_EFFICACY: f64 = 1e-3;
pub const DIVISORS_TRIED: usize = 8;
/// Strong branching tries this many items at a node, for this many pivots each way.
pub const STRONG_CANDIDATES: usize = 8;
pub const STRONG_PIVOTS: usize = 8;
/// The search starts again once this share of the items is decided.
pub const RESTART_SHARE: f64 = 0.3;
/// How many items the smallest core has.
pub const FIRST_CORE: Size = Size::new(128, 4);
/// A search near a node frees this many items. It gets a part of the work that the tree has had, or at
/// least the fixed amount. The tree then works for so many times as long before the next.
pub const NEARBY_ITEMS: Size = Size::new(40, 4);
pub const NEARBY_PARTS: usize = 8;
pub const NEARBY_WORK: usize = 100_000;
pub const NEARBY_PAUSE: usize = 3;

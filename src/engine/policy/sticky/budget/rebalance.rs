//! The most value that a limited number of changes can buy.
//!
//! Two plans are made and the better one is kept. A walk towards the solver's set suits a large
//! budget. For a small one, a dynamic program weighs every mix of the most promising changes; it
//! is exact when there are few items.
//!
//! Take a capacity of 10, with (weight 10, value 100) selected, and (10, 102), (5, 52) and (5, 52)
//! waiting. Two changes buy 102, which only the mix finds. Three buy 104.

use std::cmp::Reverse;

use super::draft::Draft;
use super::solver::Target;
use crate::engine::index::{Direction, Load, Side, Slot, Sums};

/// How many items each of the four rankings in [`shortlist`] puts forward.
const SHORTLIST: usize = 32;
/// The dynamic program plans at most this many changes, with this many states for each count.
const MOST_CHANGES: usize = 32;
const MOST_STATES: usize = 512;

/// Raises the value in at most `budget` changes, or changes nothing.
///
/// With `fill`, the items that a plan leaves room for are a part of it, and count as changes.
pub(super) fn rebalance(draft: &mut Draft<'_>, target: &Target, budget: usize, fill: bool) {
    let mut mixes = mixes(draft, budget.min(MOST_CHANGES));
    let mut walks = walks(draft, target, budget);
    let mix = mixes.find_map(|flips| complete(draft, flips, budget, fill));
    let walk = walks.find_map(|flips| complete(draft, flips, budget, fill));
    let best = match (mix, walk) {
        (Some(mix), Some(walk)) if walk.value > mix.value => walk,
        (Some(plan), _) | (None, Some(plan)) => plan,
        (None, None) => return,
    };
    for slot in best.flips {
        draft.flip(slot);
    }
}

struct Plan {
    value: u128,
    flips: Vec<Slot>,
}

/// What these flips come to once the room is filled, unless that is over the budget.
fn complete(draft: &mut Draft<'_>, flips: Vec<Slot>, budget: usize, fill: bool) -> Option<Plan> {
    for slot in flips {
        draft.flip(slot);
    }
    let mut left = if fill { budget } else { 0 };
    while left > 0
        && let Some(slot) = draft.next_that_fits(None)
    {
        draft.flip(slot);
        left -= 1;
    }
    let is_complete = !fill || draft.next_that_fits(None).is_none();
    let is_allowed = is_complete && Tally::default().changes(draft) <= budget;
    let plan = is_allowed.then(|| Plan {
        value: draft.value(),
        flips: draft.flips().to_vec(),
    });
    draft.rewind(0);
    plan
}

/// The flips to the best point within `budget` on the way to the target, and then to earlier
/// points that gain, in ever longer strides.
fn walks(
    draft: &mut Draft<'_>,
    target: &Target,
    budget: usize,
) -> impl Iterator<Item = Vec<Slot>> + use<> {
    let (mut best, mut stops, mut tally) = (draft.value(), Vec::new(), Tally::default());
    let mut over_budget = |draft: &Draft<'_>| {
        let over = tally.changes(draft) > budget;
        if !over && draft.value() > best {
            best = draft.value();
            stops.push(draft.flips().len());
        }
        over
    };
    draft.walk(target, &mut over_budget);
    over_budget(draft);
    let flips = draft.flips().to_vec();
    draft.rewind(0);
    let (mut lengths, mut back) = (Vec::new(), 1);
    while back <= stops.len() {
        lengths.push(stops[stops.len() - back]);
        back += 1 + back / 4;
    }
    lengths
        .into_iter()
        .map(move |length| flips[..length].to_vec())
}

/// Counts the net changes of a growing draft, reading each flip once.
#[derive(Default)]
struct Tally {
    changed: hashbrown::HashSet<Slot>,
    read: usize,
}

impl Tally {
    fn changes(&mut self, draft: &Draft<'_>) -> usize {
        for &slot in &draft.flips()[self.read..] {
            if !self.changed.remove(&slot) {
                self.changed.insert(slot);
            }
        }
        self.read = draft.flips().len();
        self.changed.len()
    }
}

/// The selection after some flips, which are bits over the shortlist.
#[derive(Clone, Copy)]
struct Mix {
    load: Load,
    flips: u128,
}

/// The ways to gain by up to `budget` flips of shortlisted items: the best first, then the
/// shortest.
fn mixes(draft: &Draft<'_>, budget: usize) -> impl Iterator<Item = Vec<Slot>> + use<> {
    let instance = &*draft.instance;
    let shortlist = shortlist(draft);
    let start = Mix {
        load: instance.tree.total().marked,
        flips: 0,
    };
    let mut by_count = vec![Vec::new(); budget + 1];
    by_count[0].push(start);
    for (bit, &slot) in shortlist.iter().enumerate() {
        let flipped = |mix: &Mix| {
            let mut load = mix.load;
            if instance.selection.contains(slot) {
                load -= draft.load(slot);
            } else {
                load += draft.load(slot);
            }
            let flips = mix.flips | 1 << bit;
            (load.weight <= instance.capacity).then_some(Mix { load, flips })
        };
        for count in (0..budget).rev() {
            let (fewer, more) = by_count.split_at_mut(count + 1);
            more[0].extend(fewer[count].iter().filter_map(flipped));
            keep_undominated(&mut more[0]);
        }
    }
    let mut gaining = by_count.concat();
    gaining.retain(|mix| mix.load.value > start.load.value);
    gaining.sort_by_key(|mix| Reverse(mix.load.value));
    gaining.into_iter().map(move |mix| {
        let flips = (0..shortlist.len()).filter(|bit| mix.flips >> bit & 1 == 1);
        flips.map(|bit| shortlist[bit]).collect()
    })
}

fn keep_undominated(mixes: &mut Vec<Mix>) {
    mixes.sort_by_key(|mix| (mix.load.weight, Reverse(mix.load.value)));
    mixes.dedup_by(|heavier, lighter| heavier.load.value <= lighter.load.value);
    if mixes.len() > MOST_STATES {
        // Every other one goes, but never the most valuable.
        let mut keep = mixes.len().is_multiple_of(2);
        mixes.retain(|_| {
            keep = !keep;
            keep
        });
    }
}

/// The items most worth flipping, drops first so that every mix on the way fits.
///
/// Both drops and adds are ranked twice: by value alone, which suits an item that fits as it is,
/// and by value against what the weight is worth at the margin.
fn shortlist(draft: &Draft<'_>) -> Vec<Slot> {
    let instance = &*draft.instance;
    let greedy = instance.cut(Side::All, instance.capacity);
    let price = greedy.break_efficiency(&instance.items);
    let surplus = |load: Load| load.value as f64 - price * load.weight as f64;
    let room = draft.room().unwrap_or(0);
    let value_if_it_fits = |load: Load| {
        if load.weight <= room {
            load.value as f64
        } else {
            -(load.weight as f64)
        }
    };
    let top = |side: fn(&Sums) -> bool, merit: &dyn Fn(Load) -> f64| {
        let mut ranked: Vec<(f64, Slot)> = instance
            .scan(None, Direction::Forward, side)
            .map(|slot| (merit(draft.load(slot)), slot))
            .collect();
        // A stable sort: ties stay in efficiency order, which does not depend on history.
        ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        ranked.into_iter().take(SHORTLIST).map(|(_, slot)| slot)
    };
    let mut shortlist = Vec::new();
    for slot in top(Sums::has_marked, &|load| -surplus(load))
        .chain(top(Sums::has_marked, &|load| -(load.value as f64)))
        .chain(top(Sums::has_unmarked, &surplus))
        .chain(top(Sums::has_unmarked, &value_if_it_fits))
    {
        if !shortlist.contains(&slot) {
            shortlist.push(slot);
        }
    }
    shortlist
}

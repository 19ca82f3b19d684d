//! A repair that gains the most value for each eviction.
//!
//! Evicting an item gains what the best outsiders are worth in its room, less its own value. So
//! one heavy mediocre item goes before ten light poor ones, although those are less efficient.
//! Items go by that gain, one at a time, until the outsiders that then fit reach the goal. Only
//! the worst selected items and the best unselected ones are read, in proportion to the need.
//!
//! Take a full knapsack that holds (weight 10, value 13) and ten of (1, 1), and an outsider of
//! (10, 100). Evicting the heavy item gains 100 − 13 = 87, and a light one only 10 − 1 = 9.

use super::draft::Draft;
use crate::engine::index::{Direction, Load, Slot, Sums};
use crate::engine::model::wide::approximate;

/// How many items are weighed against each other at each choice.
const LOOKAHEAD: usize = 24;

#[derive(Clone, Copy)]
struct Entry {
    slot: Slot,
    load: Load,
}

/// The outsiders that fit from the start, and the room that they leave.
#[derive(Clone, Copy)]
struct Prefix {
    len: usize,
    spare: u128,
}

/// How things would stand after an eviction. The greater is the better.
#[derive(PartialEq, PartialOrd)]
struct Outlook {
    /// By how much the goal would be passed, if it would be reached.
    surplus: Option<u128>,
    /// The gain if an outsider could be split.
    prospect: f64,
}

/// Unselected items, the most efficient first.
struct Outsiders {
    entries: Vec<Entry>,
    /// The total of the first 0, 1, 2… entries.
    totals: Vec<Load>,
}

impl Outsiders {
    fn new(entries: Vec<Entry>) -> Self {
        let mut totals = vec![Load::default()];
        for entry in &entries {
            totals.push(totals[totals.len() - 1] + entry.load);
        }
        Self { entries, totals }
    }

    fn prefix(&self, room: u128) -> Prefix {
        let len = self.totals.partition_point(|total| total.weight <= room) - 1;
        let spare = room - self.totals[len].weight;
        Prefix { len, spare }
    }

    /// The few entries past the prefix that fit too.
    fn stragglers(&self, Prefix { len, mut spare }: Prefix) -> impl Iterator<Item = &Entry> {
        let next = self.entries[len..].iter().take(LOOKAHEAD);
        next.filter(move |entry| {
            let fits = entry.load.weight <= spare;
            if fits {
                spare -= entry.load.weight;
            }
            fits
        })
    }

    /// What `room` is worth in whole items.
    fn whole_value(&self, room: u128) -> u128 {
        let prefix = self.prefix(room);
        let stragglers = self.stragglers(prefix).map(|entry| entry.load.value);
        self.totals[prefix.len].value + stragglers.sum::<u128>()
    }

    /// What `room` is worth if an item may be split.
    fn fractional_value(&self, room: u128) -> f64 {
        let Prefix { len, spare } = self.prefix(room);
        let rate = self.entries.get(len).map_or(0.0, |it| it.load.efficiency());
        self.totals[len].value as f64 + approximate(spare) * rate
    }
}

/// The candidates for eviction, the most promising last, and those for admission.
fn candidates(draft: &Draft<'_>, room: u128, shortfall: u128) -> (Vec<Entry>, Outsiders) {
    let entry = |slot| {
        let load = draft.load(slot);
        Entry { slot, load }
    };
    let instance = &*draft.instance;
    let mut best = instance
        .scan(None, Direction::Forward, Sums::has_unmarked)
        .map(entry);
    let mut worst = instance
        .scan(None, Direction::Backward, Sums::has_marked)
        .map(entry);
    let (mut insiders, mut outsiders) = (Vec::new(), Vec::new());
    let (mut lost, mut gained) = (Load::default(), Load::default());
    let (mut lost_rate, mut gained_rate) = (0.0, f64::INFINITY);
    // Swap the worst for the best until that is enough or stops paying, to learn the scale.
    while lost_rate < gained_rate {
        if gained.weight > room + lost.weight {
            let Some(next) = worst.next() else { break };
            lost += next.load;
            lost_rate = next.load.efficiency();
            insiders.push(next);
        } else if gained.value < shortfall + lost.value {
            let Some(next) = best.next() else { break };
            gained += next.load;
            gained_rate = next.load.efficiency();
            outsiders.push(next);
        } else {
            break;
        }
    }
    insiders.extend(worst.take(2 * insiders.len() + LOOKAHEAD));
    outsiders.extend(best.take(outsiders.len() + LOOKAHEAD));
    let gain = |entry: &Entry| {
        gained_rate * approximate(entry.load.weight) - approximate(entry.load.value)
    };
    insiders.sort_by(|a, b| gain(a).total_cmp(&gain(b)));
    (insiders, Outsiders::new(outsiders))
}

/// Raises the value to `goal` and returns what it dropped, or finds no way and changes nothing.
pub(super) fn exchange(draft: &mut Draft<'_>, goal: u128) -> Option<Vec<Slot>> {
    let (room, shortfall) = (draft.room()?, goal - draft.value());
    let (mut insiders, outsiders) = candidates(draft, room, shortfall);
    let surplus = |lost: Load| {
        let gained = outsiders.whole_value(room + lost.weight);
        gained.checked_sub(shortfall + lost.value)
    };
    let prospect =
        |lost: Load| outsiders.fractional_value(room + lost.weight) - approximate(lost.value);

    let (mut evicted, mut lost) = (Vec::new(), Load::default());
    while surplus(lost).is_none() {
        let mut best: Option<(usize, Outlook)> = None;
        let nearest = insiders.len().saturating_sub(LOOKAHEAD);
        for (position, insider) in insiders.iter().enumerate().skip(nearest) {
            let outlook = Outlook {
                surplus: surplus(lost + insider.load),
                prospect: prospect(lost + insider.load),
            };
            if best.as_ref().is_none_or(|(_, best)| outlook >= *best) {
                best = Some((position, outlook));
            }
        }
        let (position, _) = best?;
        lost += insiders[position].load;
        evicted.push(insiders.remove(position));
    }

    let mut dropped = Vec::new();
    for entry in evicted {
        // A later eviction may have made this one needless.
        lost -= entry.load;
        if surplus(lost).is_none() {
            lost += entry.load;
            draft.flip(entry.slot);
            dropped.push(entry.slot);
        }
    }
    let prefix = outsiders.prefix(room + lost.weight);
    let fitting = &outsiders.entries[..prefix.len];
    for entry in fitting.iter().chain(outsiders.stragglers(prefix)) {
        if draft.value() < goal {
            draft.flip(entry.slot);
        }
    }
    Some(dropped)
}

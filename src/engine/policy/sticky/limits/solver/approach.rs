//! The way to a better set that was found from scratch, where exchanges alone do not gain enough.
//!
//! Such a set may have little in common with the selection. So the climb is tried again among only
//! the items on which the two differ. If that stalls too, the better set is taken whole, and then
//! each evicted item is taken back if the worth can bear it.

use super::climb::{Aim, Climb, Price};
use super::draft::Draft;
use super::exchange::Exchanger;
use super::relaxation::Relaxation;

/// The set that a climb from `start` reaches if it flips only what differs from `target`.
pub fn climb_towards(
    start: &Draft<'_>,
    target: &[usize],
    relaxation: &Relaxation,
    (aim, price): (Aim, Price),
    work: usize,
) -> Vec<usize> {
    let (program, set) = (start.program, start.set());
    let is_wanted = program.flags(target);
    let differing =
        Vec::from_iter((0..program.len()).filter(|&item| start.contains(item) != is_wanted[item]));
    let part = program.restricted(&differing, &set);
    let places = |holds: &dyn Fn(usize) -> bool| {
        Vec::from_iter((0..differing.len()).filter(|&place| holds(differing[place])))
    };
    let draft = Draft::new(
        &part,
        &places(&|item| start.contains(item)),
        &places(&|item| start.is_held(item)),
    );

    let shared_worth = start.worth - draft.worth;
    let aim = Aim {
        least: aim.least.saturating_sub(shared_worth),
        goal: aim.goal.saturating_sub(shared_worth),
    };
    let mut climb = Climb::new(Exchanger::new(draft, relaxation, work));
    climb.climb(aim, price);
    let mut reached = Vec::from_iter(set.into_iter().filter(|&item| is_wanted[item]));
    reached.extend(
        climb
            .exchanger
            .draft
            .set()
            .into_iter()
            .map(|place| differing[place]),
    );
    reached
}

/// Brings evicted items back by exchanges, for as long as the worth stays at least `least`.
pub fn take_back(exchanger: &mut Exchanger<'_>, held: &[usize], least: u128) {
    while exchanger.draft.evictions > 0 && exchanger.has_work() {
        let evictions = exchanger.draft.evictions;
        // Those that cost the least for each eviction saved go first, so that the most come back.
        let mut losses = Vec::new();
        for &item in held {
            let mark = exchanger.draft.mark();
            if let Some(loss) = attempt(exchanger, item, least) {
                losses.push((loss, item));
            }
            exchanger.draft.rewind(mark);
        }
        losses.sort_unstable();
        for (_, item) in losses {
            let mark = exchanger.draft.mark();
            if attempt(exchanger, item, least).is_some() {
                exchanger.keep(mark);
            } else {
                exchanger.draft.rewind(mark);
            }
        }
        if exchanger.draft.evictions == evictions {
            return;
        }
    }
}

/// Takes an item back, and returns the loss for each eviction saved if that is worth keeping.
fn attempt(exchanger: &mut Exchanger<'_>, item: usize, least: u128) -> Option<u128> {
    let (worth, evictions) = (exchanger.draft.worth, exchanger.draft.evictions);
    if exchanger.draft.contains(item) || !exchanger.has_work() || !exchanger.exchange(item) {
        return None;
    }
    let draft = &exchanger.draft;
    let saved = evictions.saturating_sub(draft.evictions) as u128;
    (saved > 0 && draft.worth >= least).then(|| worth.saturating_sub(draft.worth) / saved)
}

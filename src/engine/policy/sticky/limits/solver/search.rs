//! A search that both finds a good set and lowers the bound: a dynamic program of limited width.
//!
//! At the given prices each choice has a best option, its *base*. The choices are decided from the
//! closest call outward, and a state is completed by the bases of all the others. If that leaves
//! d_r of row r (less than 0 if it overfills), then no completion is worth more than
//!
//! ```text
//! its worth + Σ λ_r·(d_r − θ·|d_r|),
//! ```
//!
//! where θ is how far, as a share, the prices can move before an undecided choice changes its base.
//! θ grows at every step, so the search ends long before it meets the clear cases.
//!
//! With 10 cores at a price of 3, and jobs of (6, 30) and (5, 15), the second is the close call.
//! Without it, d = 4 and θ = ⅔ bound the worth by 34. With it, the first no longer fits.
//!
//! States beyond the width are given up, the least promising first, and their bounds count in the
//! result. So the bound is true at any width, and a search that gives up none is exact.

use super::front::{Front, STATE_COST};
use super::groups::Menu;
use crate::engine::model::wide::approximate;

/// Far more than the float error of a bound, as a share of the amounts that went into it.
pub const ROUNDING: f64 = 1e-11;
const NO_STEP: usize = usize::MAX;

/// An option, or none of a choice's, with what it loses to the base.
type Pick = (f64, Option<usize>);

struct Choice {
    /// The base first.
    picks: Vec<Pick>,
    /// θ, as far as this choice goes.
    leeway: f64,
    /// The most that an option takes of each shared row.
    heaviest: Vec<(usize, u128)>,
}

#[derive(Clone, Copy)]
struct State {
    bound: f64,
    /// The bound at θ = 0, from which a pick's loss can be taken.
    plain_bound: f64,
    /// Its last entry in the trail, and its latest pick if that is not yet entered.
    trail: usize,
    departure: Option<usize>,
}

pub struct Search<'a> {
    menu: &'a Menu,
    prices: &'a [f64],
    choices: Vec<Choice>,
    grain: u128,
}

pub struct Outcome {
    /// Options that are worth more than the best known set, if any were found.
    pub options: Option<Vec<usize>>,
    /// No set on the menu is worth more than both this and the best set.
    pub bound: u128,
}

/// The choices not yet decided, added up.
struct Undecided {
    worth: u128,
    base: Vec<u128>,
    heaviest: Vec<u128>,
}

impl<'a> Search<'a> {
    /// `prices` are those of the shared rows.
    pub fn new(menu: &'a Menu, prices: &'a [f64], grain: u128) -> Self {
        let mut search = Self {
            menu,
            prices,
            choices: Vec::new(),
            grain,
        };
        search.choices = (menu.choices.iter().map(|it| search.choice(it.clone()))).collect();
        search.choices.sort_by(|a, b| a.leeway.total_cmp(&b.leeway));
        search
    }

    fn worth(&self, option: Option<usize>) -> u128 {
        option.map_or(0, |it| self.menu.program.worth[it])
    }

    fn uses(&self, option: Option<usize>) -> impl Iterator<Item = (usize, u128)> {
        let uses = option.map_or(&[][..], |it| self.menu.program.uses(it));
        uses.iter().copied().filter(|it| it.0 < self.prices.len())
    }

    fn choice(&self, options: std::ops::Range<usize>) -> Choice {
        let margin = |option| (self.menu.program.margin(option, self.prices), Some(option));
        let mut picks: Vec<Pick> = options.map(margin).chain([(0.0, None)]).collect();
        picks.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (best, base) = picks[0];
        picks.iter_mut().for_each(|pick| pick.0 = best - pick.0);

        let cost = |option| {
            self.uses(option)
                .map(|(row, it)| self.prices[row] * approximate(it))
        };
        let leeway = |&(loss, option): &Pick| {
            let common = |(row, amount): (usize, u128)| {
                let theirs = self.uses(base).find(|it| it.0 == row)?.1;
                Some(self.prices[row] * approximate(amount.min(theirs)))
            };
            let common: f64 = self.uses(option).filter_map(common).sum();
            loss / (cost(option).chain(cost(base)).sum::<f64>() - 2.0 * common).max(0.0)
        };
        let mut heaviest: Vec<_> = picks.iter().flat_map(|pick| self.uses(pick.1)).collect();
        heaviest.sort_unstable_by(|a, b| b.cmp(a));
        heaviest.dedup_by_key(|it| it.0);
        Choice {
            leeway: picks[1..].iter().map(leeway).fold(1.0, f64::min),
            picks,
            heaviest,
        }
    }

    /// Changes the totals by one choice: `change` adds or subtracts.
    fn count(&self, totals: &mut Undecided, choice: &Choice, change: fn(&mut u128, u128)) {
        let base = choice.picks[0].1;
        change(&mut totals.worth, self.worth(base));
        (self.uses(base)).for_each(|(row, amount)| change(&mut totals.base[row], amount));
        (choice.heaviest.iter())
            .for_each(|&(row, amount)| change(&mut totals.heaviest[row], amount));
    }

    /// Looks for sets worth more than `best`, and follows no state that cannot beat the best set by
    /// more than `slack`. It takes what it does out of `work`, and stops when none is left.
    pub fn run(&self, mut best: u128, slack: u128, width: usize, work: &mut usize) -> Outcome {
        let rows = self.prices.len();
        let mut room = self.menu.program.limits[..rows].to_vec();
        let (worth, base, heaviest) = (0, vec![0; rows], vec![0; rows]);
        let mut rest = Undecided {
            worth,
            base,
            heaviest,
        };
        (self.choices.iter()).for_each(|it| self.count(&mut rest, it, |sum, part| *sum += part));
        let charges = (self.prices.iter().zip(&room)).map(|(price, &it)| price * approximate(it));
        let error = ROUNDING * (approximate(rest.worth) + charges.sum::<f64>());
        // A state is closed if its bound is under this.
        let cutoff = |best: u128| approximate(((best + slack) / self.grain + 1) * self.grain);

        // (the previous entry, the choice, the pick), for each departure from a base.
        let mut trail: Vec<(usize, usize, usize)> = Vec::new();
        let (mut best_trail, mut least_open) = (None, cutoff(best));
        let (mut closed, mut given_up) = (0.0f64, 0.0f64);
        let (mut front, mut next) = (Front::new(rows), Front::new(rows));
        let (bound, plain_bound) = (f64::INFINITY, f64::INFINITY);
        front.push(
            &room,
            0,
            State {
                bound,
                plain_bound,
                trail: NO_STEP,
                departure: None,
            },
        );
        for (step, choice) in self.choices.iter().enumerate() {
            self.count(&mut rest, choice, |sum, part| *sum -= part);
            let leeway = self.choices.get(step + 1).map(|it| it.leeway);
            for (before, worth, state) in front.iter() {
                if *work == 0 {
                    given_up = given_up.max(state.bound);
                    continue;
                }
                for (pick, &(loss, option)) in choice.picks.iter().enumerate() {
                    if state.plain_bound - loss < least_open {
                        closed = closed.max(state.plain_bound - loss);
                        break;
                    }
                    *work = work.saturating_sub(rows + STATE_COST);
                    if self.uses(option).any(|(row, amount)| amount > before[row]) {
                        continue;
                    }
                    room.copy_from_slice(before);
                    self.uses(option)
                        .for_each(|(row, amount)| room[row] -= amount);
                    let (spare, lacking) = self.balance(&mut room, &rest);
                    let worth = worth + self.worth(option);
                    if lacking.is_none() && worth + rest.worth > best {
                        best = worth + rest.worth;
                        trail.push((state.trail, step, pick));
                        (best_trail, least_open) = (Some(trail.len() - 1), cutoff(best));
                    }
                    let Some(leeway) = leeway else { continue };
                    let lacking = lacking.unwrap_or(0.0);
                    let plain_bound = approximate(worth + rest.worth) + spare - lacking + error;
                    let bound = state.bound.min(plain_bound - leeway * (spare + lacking));
                    if bound < least_open {
                        closed = closed.max(bound);
                    } else {
                        let departure = (pick > 0).then_some(pick);
                        next.push(
                            &room,
                            worth,
                            State {
                                bound,
                                plain_bound,
                                departure,
                                ..state
                            },
                        );
                    }
                }
                if next.len() > 4 * width {
                    next = narrow(&next, rows, width, &mut given_up, |_| {});
                }
            }
            front = narrow(&next, rows, width, &mut given_up, |state| {
                if let Some(pick) = state.departure.take() {
                    trail.push((state.trail, step, pick));
                    state.trail = trail.len() - 1;
                }
            });
            next.clear();
            if front.len() == 0 {
                break;
            }
        }

        let options = best_trail.map(|mut entry| {
            let mut options: Vec<_> = self.choices.iter().map(|it| it.picks[0].1).collect();
            while let Some(&(previous, step, pick)) = trail.get(entry) {
                (entry, options[step]) = (previous, self.choices[step].picks[pick].1);
            }
            options.into_iter().flatten().collect()
        });
        let bound = (closed as u128).min(best + slack).max(given_up as u128);
        Outcome { options, bound }
    }

    /// What the bases of the undecided choices would leave, and what they would lack if they do not
    /// fit, at the prices. Room that those choices could never use is cut off, so that states which
    /// differ only in that are seen to be equal.
    fn balance(&self, room: &mut [u128], rest: &Undecided) -> (f64, Option<f64>) {
        let (mut spare, mut lacking) = (0.0, None);
        for (row, room) in room.iter_mut().enumerate() {
            *room = rest.heaviest[row].min(*room);
            let priced = self.prices[row] * approximate(room.abs_diff(rest.base[row]));
            match *room >= rest.base[row] {
                true => spare += priced,
                false => *lacking.get_or_insert(0.0) += priced,
            }
        }
        (spare, lacking)
    }
}

/// The `width` most promising of the undominated states, each passed through `keep`.
fn narrow(
    front: &Front<State>,
    rows: usize,
    width: usize,
    given_up: &mut f64,
    mut keep: impl FnMut(&mut State),
) -> Front<State> {
    let mut states = front.undominated();
    if states.len() > width {
        let by_bound = |a: &(_, _, State), b: &(_, _, State)| b.2.bound.total_cmp(&a.2.bound);
        *given_up = given_up.max(states.select_nth_unstable_by(width, by_bound).1.2.bound);
        states.truncate(width);
    }
    let mut narrowed = Front::new(rows);
    for (room, worth, mut state) in states {
        keep(&mut state);
        narrowed.push(room, worth, state);
    }
    narrowed
}

//! A beam search, which both finds a good set and lowers the bound.
//!
//! At the given prices each choice has a best pick, its *base*. The choices are decided from the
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

use super::choice::{Choice, SharedRows, Undecided};
use super::effort::Effort;
use super::front::{Front, STATE_COST, State};
use super::menu::Menu;
use super::program::float;
use crate::engine::model::wide::approximate;

/// Far more than the float error of a bound, as a share of the amounts that went into it.
pub const ROUNDING: f64 = 1e-11;

/// A pick that is not its choice's base.
#[derive(Clone, Copy)]
struct Departure {
    /// The one before it on the same path, as a place in [`BeamSearch::departures`].
    previous: Option<usize>,
    step: usize,
    pick: usize,
}

#[derive(Clone, Copy)]
struct Notes {
    bound: f64,
    /// The bound at θ = 0, from which a pick's loss can be taken.
    plain_bound: f64,
    last_departure: Option<usize>,
    /// Its pick at this step. That is recorded only once the state is sure to be kept.
    pick: usize,
}

/// What the bases of the undecided choices would leave and lack of the rows, at the prices.
struct Balance {
    spare: f64,
    lacking: f64,
    is_feasible: bool,
}

pub struct Outcome {
    /// Options that are worth more than the best known set, if any were found.
    pub options: Option<Vec<usize>>,
    /// No set on the menu is worth more than both this and the best set.
    pub bound: u128,
}

/// What a search is asked for.
#[derive(Clone, Copy)]
pub struct Brief {
    /// The worth to beat.
    pub best: u128,
    /// It follows no state that cannot beat the best set by more than this.
    pub slack: u128,
    /// Every set is worth a multiple of this.
    pub grain: u128,
    pub width: usize,
}

struct BeamSearch<'a> {
    shared: SharedRows<'a>,
    choices: &'a [Choice],
    brief: Brief,
    rest: Undecided,
    error: f64,
    departures: Vec<Departure>,
    best_path: Option<usize>,
    /// A state whose bound is under this is closed.
    cutoff: f64,
    /// The highest bounds of the states that were closed, and of those that were given up.
    closed: f64,
    given_up: f64,
    /// The room of the state in hand.
    room: Vec<i128>,
}

/// Searches a menu, at these prices of its shared rows.
pub fn search(menu: &Menu, prices: &[f64], brief: Brief, effort: &mut Effort<'_>) -> Outcome {
    let program = &menu.program;
    let shared = SharedRows { program, prices };
    let mut choices = Vec::from_iter(menu.choices.iter().map(|it| shared.choice(it.clone())));
    choices.sort_by(|a, b| a.leeway.total_cmp(&b.leeway));
    effort.spend(4 * program.size());

    let rest = Undecided::new(shared, &choices);
    let mut magnitude = approximate(menu.default_worth + rest.worth);
    for (row, price) in prices.iter().enumerate() {
        magnitude += price * (float(program.limits[row].abs()) - 2.0 * float(rest.rows[row].least));
    }
    let mut search = BeamSearch {
        shared,
        choices: &choices,
        brief,
        rest,
        error: ROUNDING * magnitude,
        departures: Vec::new(),
        best_path: None,
        cutoff: brief.cutoff(),
        closed: 0.0,
        given_up: 0.0,
        room: program.limits[..prices.len()].to_vec(),
    };
    search.run(menu.default_worth, effort);
    let closed = (search.closed as u128).min(search.brief.best + brief.slack);
    Outcome {
        options: search.best_options(),
        bound: closed.max(search.given_up as u128),
    }
}

impl Brief {
    fn cutoff(self) -> f64 {
        approximate(((self.best + self.slack) / self.grain + 1) * self.grain)
    }
}

impl BeamSearch<'_> {
    fn run(&mut self, default_worth: u128, effort: &mut Effort<'_>) {
        let rows = self.room.len();
        let (mut front, mut next) = (Front::new(rows), Front::new(rows));
        let start = Notes {
            bound: f64::INFINITY,
            plain_bound: f64::INFINITY,
            last_departure: None,
            pick: 0,
        };
        front.push(&self.room, default_worth, start);
        for step in 0..self.choices.len() {
            self.rest.decide(self.shared, &self.choices[step]);
            for state in front.iter() {
                if effort.left() == 0 {
                    self.given_up = self.given_up.max(state.notes.bound);
                    continue;
                }
                effort.spend(self.expand(state, step, &mut next) * (rows + STATE_COST));
                if next.len() > 4 * self.brief.width {
                    next = self.narrow(&next, step);
                }
            }
            front = self.narrow(&next, step);
            next.clear();
            if front.len() == 0 {
                break;
            }
        }
    }

    /// Tries each pick of a step on a state, and returns how many were worth trying.
    fn expand(&mut self, state: State<'_, Notes>, step: usize, next: &mut Front<Notes>) -> usize {
        let picks = &self.choices[step].picks;
        for (number, pick) in picks.iter().enumerate() {
            let at_most = state.notes.plain_bound - pick.loss;
            if at_most < self.cutoff {
                self.closed = self.closed.max(at_most);
                return number;
            }
            self.room.copy_from_slice(state.room);
            for (row, amount) in self.shared.uses(pick) {
                self.room[row] -= amount;
            }
            let Some(balance) = self.balance() else {
                continue;
            };
            let mut notes = Notes {
                pick: number,
                ..state.notes
            };
            let completed = state.worth + pick.worth + self.rest.worth;
            if balance.is_feasible && completed > self.brief.best {
                self.brief.best = completed;
                self.cutoff = self.brief.cutoff();
                self.best_path = Some(self.record(notes, step));
            }
            let Some(upcoming) = self.choices.get(step + 1) else {
                continue;
            };
            notes.plain_bound =
                approximate(completed) + balance.spare - balance.lacking + self.error;
            let unsettled = balance.spare + balance.lacking;
            notes.bound = notes
                .bound
                .min(notes.plain_bound - upcoming.leeway * unsettled);
            if notes.bound < self.cutoff {
                self.closed = self.closed.max(notes.bound);
            } else {
                next.push(&self.room, state.worth + pick.worth, notes);
            }
        }
        picks.len()
    }

    /// The balance of the state in hand, unless nothing can make it fit. Room that the undecided
    /// choices could never use is cut off, so that states which differ only in that are equal.
    fn balance(&mut self) -> Option<Balance> {
        let mut balance = Balance {
            spare: 0.0,
            lacking: 0.0,
            is_feasible: true,
        };
        let rows = self.rest.rows.iter().zip(self.shared.prices);
        for (room, (reach, price)) in self.room.iter_mut().zip(rows) {
            if *room < reach.least {
                return None;
            }
            *room = reach.most.min(*room);
            let priced = price * approximate(room.abs_diff(reach.by_bases));
            if *room >= reach.by_bases {
                balance.spare += priced;
            } else {
                balance.lacking += priced;
                balance.is_feasible = false;
            }
        }
        Some(balance)
    }

    fn record(&mut self, notes: Notes, step: usize) -> usize {
        self.departures.push(Departure {
            previous: notes.last_departure,
            step,
            pick: notes.pick,
        });
        self.departures.len() - 1
    }

    /// The most promising of the undominated states, as many as the width holds.
    fn narrow(&mut self, front: &Front<Notes>, step: usize) -> Front<Notes> {
        let (mut states, width) = (front.undominated(), self.brief.width);
        if states.len() > width {
            states.select_nth_unstable_by(width, |a, b| b.notes.bound.total_cmp(&a.notes.bound));
            self.given_up = self.given_up.max(states[width].notes.bound);
            states.truncate(width);
        }
        let mut narrowed = Front::new(self.room.len());
        for State {
            room,
            worth,
            mut notes,
        } in states
        {
            if notes.pick > 0 {
                notes.last_departure = Some(self.record(notes, step));
                notes.pick = 0;
            }
            narrowed.push(room, worth, notes);
        }
        narrowed
    }

    fn best_options(&self) -> Option<Vec<usize>> {
        let mut path = Some(self.best_path?);
        let mut options = Vec::from_iter(self.choices.iter().map(|it| it.picks[0].option));
        while let Some(place) = path {
            let Departure {
                previous,
                step,
                pick,
            } = self.departures[place];
            options[step] = self.choices[step].picks[pick].option;
            path = previous;
        }
        Some(options.into_iter().flatten().collect())
    }
}

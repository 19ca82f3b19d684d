//! Branch and bound (Land and Doig, Econometrica 28, 1960).
//!
//! With 10 cores and jobs of (6 cores, value 30) and (5 cores, value 15), the relaxation takes the
//! first and ⅘ of the second, for a bound of 42. With the second in, the first no longer fits, which
//! leaves 15. With the second out, the first alone is worth 30. So 30 is the optimum.
//!
//! The tree takes the open node with the best bound, and plunges from there, since a child is quick to
//! solve and sets are found deep down. Only an exact proof closes a node. Where the floats would close
//! one and the integers do not, it branches on.

use std::collections::BinaryHeap;
use std::rc::Rc;

use super::super::effort::Effort;
use super::super::program::ranked;
use super::super::tuning::{
    CUT_ROUNDS, ENTRIES_PER_UNIT, FEWEST_CUTS, LEAST_CUT_GAIN, NEARBY_ITEMS, NEARBY_PARTS,
    NEARBY_PAUSE, NEARBY_WORK, RESTART_SHARE, SEARCH_BYTES,
};
use super::Search;
use super::branching::{Branch, PseudoCosts};
use super::cuts::{self, is_split};
use super::domain::Domain;
use super::part::Part;
use super::rows::{Proof, Rows};
use super::simplex::{Simplex, Status};
use crate::engine::model::wide::approximate;

pub enum Ending {
    /// It holds no set that is still wanted.
    Closed,
    Stopped,
    /// So many items are decided that it is quicker to start again without them.
    Fixed(Vec<Option<bool>>),
}

/// A branch that is yet to be taken, and what is known of its parent.
struct Node {
    bound: u128,
    objective: f64,
    fixed: Rc<[Option<bool>]>,
    branch: Branch,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let by_objective = || self.objective.total_cmp(&other.objective);
        self.bound.cmp(&other.bound).then_with(by_objective)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// Its bounds are counted in the part's grains.
pub struct Tree<'a, 's> {
    search: &'a mut Search<'s>,
    part: &'a Part,
    /// The least worth of a set that is still of use.
    wanted: u128,
    rows: Rows,
    simplex: Simplex,
    domain: Domain<'a>,
    proof: Proof,
    pseudo_costs: PseudoCosts,
    open: BinaryHeap<Node>,
    /// The open nodes of the current plunge, the deepest last.
    plunge: Vec<Node>,
    /// How many cores it has searched, and the work spent when it began and when the next is due.
    cores: usize,
    started_at: usize,
    next_core_at: usize,
}

impl<'a, 's> Tree<'a, 's> {
    pub fn new(search: &'a mut Search<'s>, part: &'a Part) -> Self {
        let program = &part.program;
        let rows = Rows::new(program);
        Self {
            wanted: part.grains_for(search.wanted()),
            search,
            part,
            simplex: Simplex::new(&program.worth, &rows),
            rows,
            domain: Domain::new(program),
            proof: Proof::default(),
            pseudo_costs: PseudoCosts::new(program.len()),
            open: BinaryHeap::new(),
            plunge: Vec::new(),
            started_at: 0,
            next_core_at: 0,
            cores: 0,
        }
    }

    pub fn explore(&mut self, effort: &mut Effort<'_>) -> Ending {
        self.started_at = effort.spent();
        let mut bound = match self.solve_root(effort) {
            Ok(bound) => bound,
            Err(ending) => return ending,
        };
        let (root, root_fixed) = (self.proof.clone(), self.domain.fixed.clone());
        let mut checked_at = self.wanted;
        self.branch(bound, effort);
        while let Some(node) = self.next_node() {
            let others = self.plunge.first().into_iter().chain(self.open.peek());
            bound = others.fold(node.bound, |highest, other| highest.max(other.bound));
            if self.search.is_over(self.part.whole_worth(bound), effort) {
                return Ending::Stopped;
            }
            if std::mem::replace(&mut checked_at, self.wanted) < self.wanted {
                let mut fixed = root_fixed.clone();
                for (item, is_in) in root.fixings(self.wanted) {
                    fixed[item].get_or_insert(is_in);
                }
                if is_worth_a_restart(&fixed) {
                    return Ending::Fixed(fixed);
                }
            }
            self.domain.restore(&node.fixed);
            self.domain.fix(node.branch.item, node.branch.is_in);
            let outcome = self.solve_node(effort);
            let objective = outcome.map_or(self.cutoff(), |_| self.simplex.objective());
            self.pseudo_costs
                .record(node.branch, node.objective - objective);
            if let Some(bound) = outcome {
                self.branch(bound.min(node.bound), effort);
            }
        }
        Ending::Closed
    }

    /// Solves the relaxation, with a few rounds of cuts unless it is only a core's.
    fn solve_root(&mut self, effort: &mut Effort<'_>) -> Result<u128, Ending> {
        let (rules, mut rounds, mut last_objective) = (self.rows.len(), 0, f64::INFINITY);
        loop {
            let bound = self.solve_node(effort).ok_or(Ending::Closed)?;
            let wanted = self.wanted;
            if rounds == 0 && !self.search.is_over(self.part.whole_worth(bound), effort) {
                self.search_nearby(effort);
            }
            if self.search.is_over(self.part.whole_worth(bound), effort) {
                return Err(Ending::Stopped);
            } else if self.wanted > wanted {
                continue;
            } else if rounds == 0 && is_worth_a_restart(&self.domain.fixed) {
                return Err(Ending::Fixed(self.domain.fixed.clone()));
            } else if !self.search.is_whole {
                return Ok(bound);
            }
            let objective = self.simplex.objective();
            let has_gained =
                last_objective - objective > LEAST_CUT_GAIN * (objective - self.cutoff());
            let most = if rounds < CUT_ROUNDS && has_gained {
                rules.max(FEWEST_CUTS)
            } else {
                0
            };
            if !self.renew_cuts(rules, most, effort) {
                return Ok(bound);
            }
            rounds += 1;
            last_objective = objective;
        }
    }

    /// Drops the cuts that do not bind, and adds at most so many. Returns whether it has added any.
    fn renew_cuts(&mut self, rules: usize, most: usize, effort: &mut Effort<'_>) -> bool {
        let is_kept = |&row: &usize| row < rules || self.simplex.binds(row);
        let kept = Vec::from_iter((0..self.rows.len()).filter(is_kept));
        let mut rows = Rows::default();
        kept.iter().for_each(|&row| rows.copy(&self.rows, row));
        if most > 0 {
            let shares =
                Vec::from_iter((0..self.part.items.len()).map(|item| self.simplex.share(item)));
            cuts::separate(&self.rows, &shares, most, &mut rows, effort);
        }
        let has_added = rows.len() > kept.len();
        if has_added || kept.len() < self.rows.len() {
            self.simplex.set_rows(&rows, &kept);
            self.rows = rows;
        }
        has_added
    }

    /// A relaxation whose objective is under this holds no wanted set, if the floats are right.
    fn cutoff(&self) -> f64 {
        approximate(self.wanted) * (1.0 - 1e-12) - 1e-6
    }

    /// Propagates, solves and fixes items by their reduced costs, until the relaxation agrees with
    /// what is fixed. Returns the node's bound, unless it is proven to hold no wanted set.
    fn solve_node(&mut self, effort: &mut Effort<'_>) -> Option<u128> {
        let (worth, mut cutoff) = (&self.part.program.worth, self.cutoff());
        self.domain.propagate().then_some(())?;
        loop {
            self.simplex.set_bounds(&self.domain.fixed);
            let status = self.simplex.solve(cutoff, effort);
            if status == Status::Infeasible {
                // With no worth at all, a bound under 0 shows that there is no set.
                self.prove(&vec![0; worth.len()], &self.simplex.ray(), effort)?;
            }
            let bound = self.prove(worth, &self.simplex.prices(), effort)?;
            if bound >= self.wanted && self.simplex.split_items().next().is_none() {
                self.offer(effort);
            }
            if bound < self.wanted {
                return None;
            }
            for (item, is_in) in self.proof.fixings(self.wanted) {
                self.domain.fix(item, is_in);
            }
            self.domain.propagate().then_some(())?;
            let disagrees = |(item, fixed): (usize, &Option<bool>)| {
                fixed
                    .is_some_and(|is_in| (self.simplex.share(item) - f64::from(is_in)).abs() > 1e-3)
            };
            if status == Status::CutOff {
                cutoff = f64::NEG_INFINITY;
            } else if status != Status::Optimal
                || !self.domain.fixed.iter().enumerate().any(disagrees)
            {
                return Some(bound);
            }
        }
    }

    fn prove(&mut self, worth: &[u128], prices: &[f64], effort: &mut Effort<'_>) -> Option<u128> {
        let read = self
            .rows
            .prove(&mut self.proof, worth, prices, &self.domain.fixed);
        let propagated = std::mem::take(&mut self.domain.read);
        effort.spend(1 + 2 * (read + propagated) / ENTRIES_PER_UNIT);
        self.proof.bound()
    }

    /// Offers the set that is nearest to the relaxation, if it keeps every row.
    fn offer(&mut self, effort: &mut Effort<'_>) {
        let program = &self.part.program;
        let is_in =
            |&item: &usize| self.domain.fixed[item].unwrap_or(self.simplex.share(item) > 0.5);
        let set = Vec::from_iter((0..program.len()).filter(is_in));
        effort.spend(program.size() / ENTRIES_PER_UNIT);
        if program.worth_of(&set) >= self.wanted && program.holds(&set) {
            self.search.offer(self.part.whole_set(&set), effort);
            self.wanted = self.part.grains_for(self.search.wanted());
        }
    }

    /// From time to time, searches the core of items that the last node's relaxation is least sure
    /// of. Every other core also has those on which it differs from the best set (as in RINS: Danna,
    /// Rothberg and Le Pape, Mathematical Programming 102, 2005).
    fn search_nearby(&mut self, effort: &mut Effort<'_>) {
        let (start, items, size) = (effort.spent(), self.part.items.len(), NEARBY_ITEMS.get());
        if !self.search.is_whole || start < self.next_core_at || items <= size * 3 / 2 {
            return;
        }
        self.cores += 1;
        let mut fixed = Vec::from_iter((0..items).map(|item| {
            let is_unsure = is_split(self.simplex.share(item))
                || self.cores.is_multiple_of(2) && self.differs(item);
            (!is_unsure).then_some(self.simplex.share(item) > 0.5)
        }));
        let sure = (0..items).filter(|&item| fixed[item].is_some());
        let sure = ranked(sure, |item| -self.proof.cost_of_flipping(item));
        let wanted = size.saturating_sub(items - sure.len()).max(size / 4);
        sure.into_iter()
            .take(wanted)
            .for_each(|item| fixed[item] = None);

        let work = ((start - self.started_at) / NEARBY_PARTS).max(NEARBY_WORK);
        let fixed = self.part.whole_fixings(&fixed);
        effort.at_most(work, |effort| self.search.search_core(fixed, effort));
        self.wanted = self.part.grains_for(self.search.wanted());
        self.next_core_at = effort.spent() + NEARBY_PAUSE * (effort.spent() - start);
    }

    /// Whether the relaxation and the best set disagree on an item.
    fn differs(&self, item: usize) -> bool {
        (self.simplex.share(item) > 0.5) != self.search.solution.is_in[self.part.items[item]]
    }

    /// Opens the two children of the node that was just solved.
    fn branch(&mut self, bound: u128, effort: &mut Effort<'_>) {
        self.search_nearby(effort);
        if bound < self.wanted {
            return;
        }
        let cutoff = self.cutoff();
        let split = self.pseudo_costs.choose(&mut self.simplex, cutoff, effort);
        // A whole relaxation comes here only if its set was refused, or could not be proven best.
        let free = (0..self.domain.fixed.len()).filter(|&item| self.domain.fixed[item].is_none());
        let split = split.filter(|&item| self.domain.fixed[item].is_none());
        let Some(item) = split.or_else(|| {
            free.clone()
                .find(|&item| self.differs(item))
                .or(free.clone().next())
        }) else {
            return self.offer(effort);
        };
        let (share, fixed) = (self.simplex.share(item), Rc::from(&self.domain.fixed[..]));
        let mut branches = Branch::both(item, share);
        if share < 0.5 {
            branches.reverse();
        }
        self.plunge.extend(branches.map(|branch| Node {
            bound,
            objective: self.simplex.objective(),
            fixed: Rc::clone(&fixed),
            branch,
        }));
    }

    /// A plunge goes on to a child, until there is none. With no memory left for open nodes, it goes
    /// back through the nodes on its way too.
    fn next_node(&mut self) -> Option<Node> {
        let node_bytes = self.domain.fixed.len() + 2 * size_of::<Node>();
        while let Some(node) = self.plunge.pop() {
            let is_child = self
                .plunge
                .last()
                .is_some_and(|next| Rc::ptr_eq(&next.fixed, &node.fixed));
            if node.bound < self.wanted {
                continue;
            } else if is_child || self.open.len() * node_bytes > SEARCH_BYTES.get() {
                return Some(node);
            }
            self.open.push(node);
        }
        self.open.pop().filter(|node| node.bound >= self.wanted)
    }
}

fn is_worth_a_restart(fixed: &[Option<bool>]) -> bool {
    fixed.iter().flatten().count() as f64 > RESTART_SHARE * fixed.len() as f64
}

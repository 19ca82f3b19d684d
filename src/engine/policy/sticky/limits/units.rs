//! The items that are always in or out together, which the solver takes as one.
//!
//! A cycle of requirements is one such *unit*. So is a school together with a road of no value that
//! nothing else needs.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::engine::index::{Instance, Slot};

pub(super) struct Units {
    /// The unit of each of the items. Units are numbered in the order of their first items.
    pub of_item: Vec<usize>,
    /// Each unit that requires another, with that other, in order. The other is `None` if it is
    /// neither among the items nor selected, so that the requirement cannot be met.
    pub links: Vec<(usize, Option<usize>)>,
}

/// Which units require a cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dependants {
    None,
    One(usize),
    Many,
}

impl Units {
    /// An item `is_means` if it is of no use but to the items that require it.
    pub fn new(instance: &Instance, slots: &[Slot], is_means: impl Fn(Slot) -> bool) -> Self {
        if instance.requirements.is_empty() {
            return Self {
                of_item: Vec::from_iter(0..slots.len()),
                links: Vec::new(),
            };
        }
        let mut graph = DiGraph::<(), ()>::with_capacity(slots.len(), slots.len());
        let mut nodes = vec![None; instance.items.slot_count()];
        for slot in slots {
            nodes[slot.index()] = Some(graph.add_node(()));
        }
        let mut links = Vec::new();
        for (dependant, &slot) in graph.node_indices().zip(slots) {
            for required in instance.required_by(slot) {
                let node = nodes[required.index()];
                if let Some(node) = node {
                    graph.add_edge(dependant, node, ());
                }
                if node.is_some() || !instance.selection.contains(required) {
                    links.push((dependant.index(), node.map(|node| node.index())));
                }
            }
        }

        // In this order each cycle, or lone item, comes after all that require it.
        let mut heads = vec![0; slots.len()];
        let mut dependants = vec![Dependants::None; slots.len()];
        for cycle in kosaraju_scc(&graph).iter().rev() {
            let all = cycle.iter().map(|node| dependants[node.index()]);
            let head = match all.fold(Dependants::None, Dependants::and) {
                Dependants::One(head) if cycle.iter().all(|node| is_means(slots[node.index()])) => {
                    head
                }
                _ => cycle[0].index(),
            };
            for &node in cycle {
                heads[node.index()] = head;
                for required in graph.neighbors(node) {
                    let theirs = &mut dependants[required.index()];
                    *theirs = theirs.and(Dependants::One(head));
                }
            }
        }

        let (mut numbers, mut fresh) = (vec![None; slots.len()], 0..);
        let number =
            |&head: &usize| *numbers[head].get_or_insert_with(|| fresh.next().unwrap_or(0));
        let of_item = Vec::from_iter(heads.iter().map(number));
        for (dependant, required) in &mut links {
            *dependant = of_item[*dependant];
            *required = required.map(|item| of_item[item]);
        }
        links.retain(|&(dependant, required)| required != Some(dependant));
        links.sort_unstable();
        links.dedup();
        Self { of_item, links }
    }
}

impl Dependants {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, either) | (either, Self::None) => either,
            _ if self == other => self,
            _ => Self::Many,
        }
    }
}

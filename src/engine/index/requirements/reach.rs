//! Keeps the set of nodes that some source reaches, while the graph changes.
//!
//! Counting each node's reached predecessors would not do, since a cycle would keep itself reached.
//! So all that may have lost its source is first taken out, and then put back if it still has one.

use hashbrown::{HashMap, HashSet};

use crate::engine::model::ItemId;

/// The graph after a change.
pub trait Graph<'a> {
    fn was_reached(&self, id: &ItemId) -> bool;
    fn is_source(&self, id: &ItemId) -> bool;
    fn successors(&self, id: &ItemId) -> impl Iterator<Item = &'a ItemId>;
    fn predecessors(&self, id: &ItemId) -> impl Iterator<Item = &'a ItemId>;
}

/// Whether each node that the change bears on is now reached. The `seeds` are the nodes that have
/// gained or lost a reached predecessor, or have become or ceased to be a source.
pub fn update<'a>(graph: &impl Graph<'a>, seeds: &[&'a ItemId]) -> HashMap<&'a ItemId, bool> {
    let (mut seen, mut doubted) = (HashSet::new(), HashSet::new());
    let mut stack = seeds.to_vec();
    while let Some(id) = stack.pop() {
        if graph.was_reached(id) && seen.insert(id) && !graph.is_source(id) {
            doubted.insert(id);
            stack.extend(graph.successors(id));
        }
    }

    let mut known: HashMap<&ItemId, bool> = doubted.iter().map(|&id| (id, false)).collect();
    let is_reached = |known: &HashMap<&ItemId, bool>, id: &ItemId| match known.get(id) {
        Some(&is_reached) => is_reached,
        None => graph.was_reached(id),
    };
    for &start in seeds.iter().chain(&doubted) {
        if is_reached(&known, start) {
            known.insert(start, true);
        } else if graph.is_source(start)
            || graph.predecessors(start).any(|id| is_reached(&known, id))
        {
            stack.push(start);
        }
        while let Some(id) = stack.pop() {
            if !is_reached(&known, id) {
                known.insert(id, true);
                stack.extend(graph.successors(id));
            }
        }
    }
    known
}

//! Which split item to branch on: the one whose two branches lower the bound the most.
//!
//! That is guessed from how far the bound fell when the item was branched on before, its
//! *pseudo-costs*. An item with no such history is tried for a few pivots each way, which is *strong
//! branching* (Achterberg, Koch and Martin, Operations Research Letters 33, 2005).

use super::super::effort::Effort;
use super::super::tuning::{STRONG_CANDIDATES, STRONG_PIVOTS};
use super::cuts::is_split;
use super::simplex::Simplex;

/// An item is put in or out, and its share has this far to go.
#[derive(Clone, Copy)]
pub struct Branch {
    pub item: usize,
    pub is_in: bool,
    pub distance: f64,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

/// For each item, how far the bound falls for each unit that its share moves: down, and up.
pub struct PseudoCosts(Vec<[Mean; 2]>);

impl Branch {
    /// The two branches on an item, out and in.
    pub fn both(item: usize, share: f64) -> [Self; 2] {
        [(false, share), (true, 1.0 - share)].map(|(is_in, distance)| Self {
            item,
            is_in,
            distance,
        })
    }
}

impl PseudoCosts {
    pub fn new(items: usize) -> Self {
        Self(vec![Default::default(); items])
    }

    pub fn record(&mut self, branch: Branch, fall: f64) {
        if is_split(branch.distance) {
            let mean = &mut self.0[branch.item][usize::from(branch.is_in)];
            mean.sum += fall.max(0.0) / branch.distance;
            mean.count += 1.0;
        }
    }

    /// The item to branch on, if any is split.
    pub fn choose(
        &mut self,
        simplex: &mut Simplex,
        cutoff: f64,
        effort: &mut Effort<'_>,
    ) -> Option<usize> {
        let mut split = Vec::from_iter(
            simplex
                .split_items()
                .map(|item| (item, simplex.share(item))),
        );
        split.sort_by(|(_, a), (_, b)| (a - 0.5).abs().total_cmp(&(b - 0.5).abs()));
        // No branch need fall further than to the cutoff.
        let gap = simplex.objective() - cutoff;
        let (mut best, mut highest, mut probes) = (None, -1.0, 0);
        for (item, share) in split {
            let mut score = 1.0;
            for branch in Branch::both(item, share) {
                let side = usize::from(branch.is_in);
                if self.0[item][side].count == 0.0 && probes < 2 * STRONG_CANDIDATES {
                    probes += 1;
                    let fall = simplex.probe((item, branch.is_in), cutoff, STRONG_PIVOTS, effort);
                    self.record(branch, fall.min(gap));
                    if fall >= gap {
                        return Some(item);
                    }
                }
                let Mean { sum, count } = self.0[item][side];
                score *= (branch.distance * sum / count.max(1.0)).max(1e-6 * gap);
            }
            if score > highest {
                best = Some(item);
                highest = score;
            }
        }
        best
    }
}

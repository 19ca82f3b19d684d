//! Pairs of items that exclude each other, gathered into cliques.
//!
//! Three items that exclude each other in pairs can all be half in. The one row a + b + c ≤ 1 says the
//! same of whole items as their three rows do, and is both tighter and shorter.

use hashbrown::HashMap;

use super::super::lists::Lists;

/// Cliques that hold every one of these pairs of the `items`. Each is grown greedily from a pair.
pub fn cover(pairs: &[[usize; 2]], items: usize) -> Vec<Vec<usize>> {
    let ordered = |a: usize, b: usize| (a.min(b), a.max(b));
    let mut is_covered =
        HashMap::<_, _>::from_iter(pairs.iter().map(|&[a, b]| (ordered(a, b), false)));
    let mut by_pair = Lists::default();
    pairs
        .iter()
        .for_each(|&[a, b]| by_pair.push([(a, b), (b, a)]));
    let rivals = by_pair.transposed(items);
    let mut cliques = Vec::new();
    for &[a, b] in pairs {
        if is_covered[&ordered(a, b)] {
            continue;
        }
        let mut clique = vec![a, b];
        let fewer = std::cmp::min_by_key(rivals.get(a), rivals.get(b), |rivals| rivals.len());
        for &(_, rival) in fewer {
            if clique
                .iter()
                .all(|&member| is_covered.contains_key(&ordered(member, rival)))
            {
                clique.push(rival);
            }
        }
        for (place, &member) in clique.iter().enumerate() {
            is_covered.extend(
                clique[..place]
                    .iter()
                    .map(|&other| (ordered(member, other), true)),
            );
        }
        cliques.push(clique);
    }
    cliques
}

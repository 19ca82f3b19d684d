//! The textbook dynamic program: for each total of some key, the lightest set that fits.
//!
//! Only totals that occur are kept, so n items take at most 2ⁿ states, and whole keys at most
//! their largest total. Of two equal sets, the one with the least id that the other lacks wins.
//!
//! With values as the key, a capacity of 5 and, as (weight, value), the items (2, 3), (3, 3) and
//! (4, 5), the totals 0, 3, 5 and 6 occur. Their lightest sets weigh 0, 2, 4 and 5.

use super::error::Error;
use super::ranking::Entry;
use super::work::Work;

/// Many sets in little memory: each is a link to an earlier set, and one position more.
#[derive(Default)]
pub(super) struct Trail(Vec<(Link, u32)>);

#[derive(Clone, Copy)]
pub(super) struct Link(u32);

impl Link {
    pub const EMPTY: Self = Self(u32::MAX);
}

impl Trail {
    pub fn extend(&mut self, link: Link, position: usize) -> Result<Link, Error> {
        let next = u32::try_from(self.0.len() + 1).map_err(|_| Error::SizeLimit)? - 1;
        self.0.push((link, position as u32));
        Ok(Link(next))
    }

    /// The positions in a set, the latest first.
    pub fn positions(&self, link: Link) -> impl Iterator<Item = usize> {
        let at = |link: Link| self.0.get(link.0 as usize);
        std::iter::successors(at(link), move |step| at(step.0)).map(|step| step.1 as usize)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Subset {
    pub total: u128,
    pub weight: u128,
    value: u128,
    link: Link,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    EveryTotal,
    /// Only the sets that are lighter than all of a higher total. Of two with the same total and
    /// weight, the higher value wins before any id does.
    Undominated,
}

pub(super) struct Subsets<'a> {
    /// By falling total.
    pub sets: Vec<Subset>,
    entries: Vec<Entry<'a>>,
    trail: Trail,
}

impl<'a> Subsets<'a> {
    pub fn new(
        mut entries: Vec<Entry<'a>>,
        key: impl Fn(&Entry<'a>) -> u128,
        capacity: u128,
        keep: Keep,
        work: &mut Work,
    ) -> Result<Self, Error> {
        // The least id is decided last, so that it outranks the others in a tie.
        entries.sort_unstable_by(|a, b| b.item.id.cmp(&a.item.id));
        let mut sets = vec![Subset {
            total: 0,
            weight: 0,
            value: 0,
            link: Link::EMPTY,
        }];
        let (mut trail, mut merged) = (Trail::default(), Vec::<Subset>::new());
        for (position, entry) in entries.iter().enumerate() {
            let key = key(entry);
            let value = if keep == Keep::Undominated {
                entry.value
            } else {
                0
            };
            let grown = sets.iter().map(|set| Subset {
                total: set.total + key,
                weight: set.weight + entry.weight,
                value: set.value + value,
                link: set.link,
            });
            let grown = grown.filter(|set| set.weight <= capacity);
            let grown_first = |old: &Subset, new: &Subset| {
                (new.total, old.weight, new.value) >= (old.total, new.weight, old.value)
            };
            for (mut set, is_grown) in merge(sets.iter().copied(), grown, grown_first) {
                let is_beaten = |last: &Subset| {
                    last.total == set.total
                        || keep == Keep::Undominated && last.weight <= set.weight
                };
                if !merged.last().is_some_and(is_beaten) {
                    if is_grown {
                        set.link = trail.extend(set.link, position)?;
                    }
                    merged.push(set);
                }
            }
            work.spend(merged.len())?;
            std::mem::swap(&mut sets, &mut merged);
            merged.clear();
        }
        Ok(Self {
            sets,
            entries,
            trail,
        })
    }

    /// The entries of a set, in id order.
    pub fn members(&self, set: &Subset) -> impl Iterator<Item = Entry<'a>> {
        self.trail
            .positions(set.link)
            .map(|position| self.entries[position])
    }
}

/// Merges two sorted sequences, and tells of each element whether it is from `new`.
pub(super) fn merge<T>(
    old: impl Iterator<Item = T>,
    new: impl Iterator<Item = T>,
    new_first: impl Fn(&T, &T) -> bool,
) -> impl Iterator<Item = (T, bool)> {
    let (mut old, mut new) = (old.peekable(), new.peekable());
    std::iter::from_fn(move || {
        match new.next_if(|new| old.peek().is_none_or(|old| new_first(old, new))) {
            Some(element) => Some((element, true)),
            None => old.next().map(|element| (element, false)),
        }
    })
}

//! The same program, with each small group of items replaced by the ways to fill it.
//!
//! Prices alone cannot see that a quota of 10 holds only one job of size 6: they count on 1⅔. But
//! if the group's *options* are listed, here {}, {a} and {b}, and at most one is taken, its own
//! limit is gone from the program and that slack with it. Only the shared rows are left.

use std::ops::Range;

use super::front::{Front, STATE_COST};
use super::program::{Program, ranked};
use crate::engine::model::wide::approximate;

/// A group's members are bits.
const MOST_MEMBERS: usize = u128::BITS as usize;
/// Groups that overlap, such as items in conflict, are joined up to this size.
const MOST_JOINED: usize = 16;

pub struct Menu {
    /// Its items are the options. Its rows are the shared ones, then one for each choice of several.
    pub program: Program,
    /// The original row of each shared one, narrowest first.
    pub shared: Vec<usize>,
    /// At most one option of each is taken.
    pub choices: Vec<Range<usize>>,
    /// For each option, its group and its members there.
    contents: Vec<(usize, u128)>,
    groups: Vec<Group>,
}

#[derive(Default)]
struct Group {
    items: Vec<usize>,
    /// The rows that no other item uses.
    rows: Vec<usize>,
}

impl Menu {
    /// Leaves out the options that lose over `gap` at these prices. A group with more than
    /// `most_options` is left as single items.
    pub fn new(
        original: &Program,
        prices: &[f64],
        gap: f64,
        most_options: usize,
        work: &mut usize,
    ) -> Self {
        let members = original.by_row(|item, _, _| item);
        let narrowest_first = ranked(0..members.len(), |row| -(members[row].len() as f64));
        let (mut groups, mut options) = (Vec::new(), Vec::new());
        let mut is_shared = vec![true; members.len()];
        let mut is_single = vec![true; original.len()];
        for mut group in find_groups(original.len(), &narrowest_first, &members) {
            // Sure items first, while they add few states.
            group.items = ranked(group.items.into_iter(), |it| {
                original.margin(it, prices).abs()
            });
            if let Some(found) = group.options(original, prices, gap, most_options, work) {
                group.rows.iter().for_each(|&row| is_shared[row] = false);
                group.items.iter().for_each(|&item| is_single[item] = false);
                groups.push(group);
                options.push(found);
            }
        }
        for item in (0..original.len()).filter(|&item| is_single[item]) {
            let (items, rows) = (vec![item], Vec::new());
            groups.push(Group { items, rows });
            options.push(vec![1]);
        }

        let mut menu = Self {
            program: Program::default(),
            shared: narrowest_first
                .into_iter()
                .filter(|&row| is_shared[row])
                .collect(),
            choices: Vec::new(),
            contents: Vec::new(),
            groups,
        };
        menu.list(original, options);
        menu
    }

    fn list(&mut self, original: &Program, options: Vec<Vec<u128>>) {
        let mut renumbered = vec![None; original.limits.len()];
        for &row in &self.shared {
            renumbered[row] = Some(self.program.limits.len());
            self.program.limits.push(original.limits[row]);
        }
        let mut uses: Vec<(usize, u128)> = Vec::new();
        for (group, options) in options.into_iter().enumerate() {
            let one_of = (options.len() > 1).then_some((self.program.limits.len(), 1));
            self.program.limits.extend(one_of.map(|_| 1));
            let start = self.program.len();
            for members in options {
                let items = self.groups[group].members(members);
                let all = items.clone().flat_map(|item| original.uses(item));
                uses.extend(all.filter_map(|&(row, amount)| Some((renumbered[row]?, amount))));
                uses.sort_unstable();
                uses.dedup_by(|it, kept| (it.0 == kept.0).then(|| kept.1 += it.1).is_some());
                let worth = items.map(|item| original.worth[item]).sum();
                self.program.push(worth, uses.drain(..).chain(one_of));
                self.contents.push((group, members));
            }
            self.choices.push(start..self.program.len());
        }
    }

    /// Whether any limit has been traded for options.
    pub fn has_groups(&self) -> bool {
        self.groups.first().is_some_and(|it| !it.rows.is_empty())
    }

    /// The original items in these options.
    pub fn items(&self, options: &[usize]) -> Vec<usize> {
        let contents = options.iter().map(|&option| self.contents[option]);
        (contents.flat_map(|(group, members)| self.groups[group].members(members))).collect()
    }
}

/// Disjoint groups, built from the narrowest rows up.
fn find_groups(items: usize, rows: &[usize], members: &[Vec<usize>]) -> Vec<Group> {
    let (mut groups, mut group_of) = (Vec::<Group>::new(), vec![None; items]);
    // A group of nearly everything would be the whole search over again.
    let most = MOST_MEMBERS.min(items * 3 / 4);
    for &row in rows.iter().take_while(|&&row| members[row].len() <= most) {
        let mut met: Vec<usize> = members[row].iter().filter_map(|&it| group_of[it]).collect();
        let loose = members[row].len() - met.len();
        met.sort_unstable();
        met.dedup();
        let size = loose + met.iter().map(|&it| groups[it].items.len()).sum::<usize>();
        let is_join = met.len() + usize::from(loose > 0) > 1;
        if is_join && size > MOST_JOINED.min(most) {
            continue;
        }
        let loose = members[row].iter().filter(|&&it| group_of[it].is_none());
        let (items, rows) = (loose.copied().collect(), vec![row]);
        let mut joined = Group { items, rows };
        for part in met {
            let part = std::mem::take(&mut groups[part]);
            joined.items.extend(part.items);
            joined.rows.extend(part.rows);
        }
        (joined.items.iter()).for_each(|&item| group_of[item] = Some(groups.len()));
        groups.push(joined);
    }
    groups.retain(|group| !group.items.is_empty());
    groups
}

impl Group {
    fn members(&self, bits: u128) -> impl Iterator<Item = usize> + Clone {
        let items = self.items.iter().enumerate();
        items.filter_map(move |(bit, &item)| (bits >> bit & 1 == 1).then_some(item))
    }

    /// The members of each option but the empty one, unless there are too many.
    fn options(
        &self,
        program: &Program,
        prices: &[f64],
        gap: f64,
        most: usize,
        work: &mut usize,
    ) -> Option<Vec<u128>> {
        let mut rows = self.rows.clone();
        for &(row, _) in self.items.iter().flat_map(|&item| program.uses(item)) {
            if !rows.contains(&row) {
                rows.push(row);
            }
        }
        let mut room: Vec<u128> = rows.iter().map(|&row| program.limits[row]).collect();
        let (mut front, mut next) = (Front::new(rows.len()), Front::new(rows.len()));
        front.push(&room, 0, (0, 0.0));
        for (bit, &item) in self.items.iter().enumerate() {
            let amount = |row: &usize| program.uses(item).iter().find(|it| it.0 == *row);
            let amounts: Vec<u128> = rows
                .iter()
                .map(|row| amount(row).map_or(0, |it| it.1))
                .collect();
            let margin = program.margin(item, prices);
            let states = front.undominated();
            *work = work.saturating_sub(states.len() * (rows.len() + STATE_COST));
            if states.len() > most || *work == 0 {
                return None;
            }
            next.clear();
            for &(before, worth, (members, loss)) in &states {
                if loss + margin.max(0.0) <= gap {
                    next.push(before, worth, (members, loss + margin.max(0.0)));
                }
            }
            for (before, worth, (members, loss)) in states {
                let loss = loss - margin.min(0.0);
                if loss <= gap
                    && before
                        .iter()
                        .zip(&amounts)
                        .all(|(room, amount)| amount <= room)
                {
                    room.clear();
                    room.extend(
                        before
                            .iter()
                            .zip(&amounts)
                            .map(|(room, amount)| room - amount),
                    );
                    next.push(
                        &room,
                        worth + program.worth[item],
                        (members | 1 << bit, loss),
                    );
                }
            }
            std::mem::swap(&mut front, &mut next);
        }

        let mut outside = Front::new(rows.len() - self.rows.len());
        for (room, worth, (members, loss)) in front.iter() {
            let (own, shared) = room.split_at(self.rows.len());
            let wasted =
                (self.rows.iter().zip(own)).map(|(&row, &it)| prices[row] * approximate(it));
            if loss + wasted.sum::<f64>() <= gap {
                outside.push(shared, worth, members);
            }
        }
        let options = outside.undominated().into_iter().map(|state| state.2);
        Some(options.filter(|&members| members != 0).collect())
    }
}

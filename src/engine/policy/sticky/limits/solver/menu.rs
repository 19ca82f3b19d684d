//! The same program, with each small group of items replaced by the ways to fill it.
//!
//! Prices alone cannot see that a quota of 10 holds only one job of size 6: they count on 1⅔. But
//! if the group's *options* are listed, here {}, {a} and {b}, and one is taken, its own limit is
//! gone from the program and that slack with it. Only the shared rows are left.
//!
//! To take none of a group's options is to take its *default*. That is the empty set, or under a
//! minimum the option of the least worth. The others are listed by how they differ from it.

use std::ops::Range;

use super::effort::Effort;
use super::groups::{Filled, Group, Listing, Sieve, find_groups};
use super::program::{Program, ranked};

#[derive(Default)]
pub struct Menu {
    /// Its items are the options. Its rows are the shared ones, then one for each choice of several.
    pub program: Program,
    /// What the defaults are worth together.
    pub default_worth: u128,
    /// The original row of each shared one, narrowest first.
    pub shared: Vec<usize>,
    /// For each group, its options. At most one of them is taken.
    pub choices: Vec<Range<usize>>,
    /// For each option, its group and its members there.
    contents: Vec<(usize, u128)>,
    groups: Vec<Group>,
    defaults: Vec<u128>,
}

impl Menu {
    /// Leaves out the options that lose over `gap` at these prices. A group with more than
    /// `most_options` is left as single items.
    pub fn new(
        original: &Program,
        prices: &[f64],
        gap: f64,
        most_options: usize,
        effort: &mut Effort<'_>,
    ) -> Self {
        let rows = 0..original.limits.len();
        let made = |row| {
            original
                .members(row)
                .iter()
                .map(|&(_, amount)| (-amount).max(0))
                .sum()
        };
        let sieve = Sieve {
            program: original,
            prices,
            gap,
            most_options,
            most_made: rows.clone().map(made).collect(),
        };
        let narrowest_first = ranked(rows, |row| -(original.members(row).len() as f64));
        let mut listed = Vec::new();
        let mut is_shared = vec![true; original.limits.len()];
        let mut is_single = vec![true; original.len()];
        for mut group in find_groups(original, &narrowest_first) {
            // Sure items go first, while they add few states.
            let sureness = |item| original.margin(item, prices).abs();
            group.items = ranked(group.items.into_iter(), sureness);
            if let Some(listing) = group.list(&sieve, effort) {
                for &row in &listing.group.rows {
                    is_shared[row] = false;
                }
                for &item in &listing.group.items {
                    is_single[item] = false;
                }
                listed.push(listing);
            }
        }
        for item in (0..original.len()).filter(|&item| is_single[item]) {
            listed.push(Listing::single(original, item));
        }

        let mut menu = Self::default();
        let mut renumbered = vec![0; original.limits.len()];
        for row in narrowest_first.into_iter().filter(|&row| is_shared[row]) {
            renumbered[row] = menu.shared.len();
            menu.shared.push(row);
            menu.program.limits.push(original.limits[row]);
        }
        for listing in listed {
            menu.add(original, &renumbered, listing);
        }
        effort.spend(4 * (original.size() + menu.program.size()));
        menu
    }

    /// Adds a group's options. `renumbered` has the number here of each shared row.
    fn add(&mut self, original: &Program, renumbered: &[usize], listing: Listing) {
        let Listing {
            group,
            shared_rows,
            mut options,
        } = listing;
        let mut default = Filled {
            members: 0,
            worth: 0,
            amounts: vec![0; shared_rows.len()],
        };
        if group.rows.iter().any(|&row| original.limits[row] < 0) {
            let least = options.iter().min_by_key(|option| option.worth);
            default = least.expect("a listed group has an option").clone();
        }
        options.retain(|option| option.members != default.members);

        // Each shared row's number here, and its place among an option's amounts.
        let mut rows = Vec::from_iter(shared_rows.iter().map(|&row| renumbered[row]).zip(0..));
        rows.sort_unstable();
        self.default_worth += default.worth;
        for &(row, place) in &rows {
            self.program.limits[row] -= default.amounts[place];
        }

        let mut one_of = None;
        if options.len() > 1 {
            one_of = Some((self.program.limits.len(), 1));
            self.program.limits.push(1);
        }
        let start = self.program.len();
        for option in options {
            let more = |&(row, place): &(usize, usize)| {
                (row, option.amounts[place] - default.amounts[place])
            };
            let uses = rows.iter().map(more).chain(one_of);
            self.program.push(option.worth - default.worth, uses);
            self.contents.push((self.groups.len(), option.members));
        }
        self.choices.push(start..self.program.len());
        self.defaults.push(default.members);
        self.groups.push(group);
    }

    /// Its rows' prices, given the original's. A choice costs the margin of its best option, which is
    /// the price that proves the lowest bound.
    pub fn prices(&self, original: &[f64]) -> Vec<f64> {
        let shared = Vec::from_iter(self.shared.iter().map(|&row| original[row]));
        let margin = |option| self.program.margin(option, &shared);
        let mut prices = shared.clone();
        for options in self.choices.iter().filter(|options| options.len() > 1) {
            prices.push(options.clone().map(margin).fold(0.0, f64::max));
        }
        prices
    }

    /// Whether any row has been traded for options.
    pub fn has_groups(&self) -> bool {
        self.groups.first().is_some_and(|it| !it.rows.is_empty())
    }

    /// The original items in these options, and in the defaults of the other groups.
    pub fn items(&self, options: &[usize]) -> Vec<usize> {
        let mut chosen = self.defaults.clone();
        for &option in options {
            let (group, members) = self.contents[option];
            chosen[group] = members;
        }
        let groups = self.groups.iter().zip(chosen);
        groups
            .flat_map(|(group, members)| group.members(members))
            .collect()
    }
}

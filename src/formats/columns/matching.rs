//! Finds a role, or a name that an option gives, among a file's columns.
//!
//! A header's words and its column's cells both count. The order of trust is a usual name, another
//! known name, a known word among unknown ones, and last the only other column that holds amounts.

use super::names::{Rank, Role, Vocabulary, fold, rules_out_amounts, without_unit};
use super::profile::Profile;
use crate::formats::contents::ColumnNames;
use crate::formats::error::{Cause, excerpt, listing};
use crate::formats::options::Options;

/// What each role would get, for somebody to choose from even if the reader would refuse.
pub fn suggest(names: &[String], profiles: &[Profile], options: &Options) -> ColumnNames {
    let mut header = Header::new(names, profiles, options);
    let (weight, value) = match header.take_amounts(Vocabulary::Wide) {
        Ok(found) => (Some(found.weight), Some(found.value)),
        Err(_) => {
            header = Header::new(names, profiles, options);
            let mut take = |role| header.take(role, Vocabulary::Wide).ok().flatten();
            (take(Role::Weight), take(Role::Value))
        }
    };
    let id = header
        .take(Role::Id, Vocabulary::Wide)
        .ok()
        .flatten()
        .or_else(|| header.first_names());
    let pinned = header.take(Role::Pinned, Vocabulary::Wide).ok().flatten();
    let name = |at: Option<usize>| at.map(|at| names[at].clone());
    ColumnNames {
        id: name(id),
        weight: name(weight),
        value: name(value),
        pinned: name(pinned),
    }
}

pub fn stated(options: &Options, role: Role) -> Option<&str> {
    match role {
        Role::Id => options.id_column.as_deref(),
        Role::Weight => options.weight_column.as_deref(),
        Role::Value => options.value_column.as_deref(),
        Role::Pinned => options.pinned_column.as_deref(),
    }
}

/// The columns of the weight and the value.
pub struct AmountColumns {
    pub weight: usize,
    pub value: usize,
    /// Whether one of them was taken only because no other column was left.
    pub is_by_elimination: bool,
}

pub struct Header<'a> {
    names: &'a [String],
    pub folded: Vec<String>,
    profiles: &'a [Profile],
    options: &'a Options,
    /// The names that have a role, and so cannot be given another unasked.
    claimed: Vec<String>,
}

impl<'a> Header<'a> {
    pub fn new(names: &'a [String], profiles: &'a [Profile], options: &'a Options) -> Self {
        let roles = [Role::Id, Role::Weight, Role::Value, Role::Pinned];
        let stated = roles.into_iter().filter_map(|role| stated(options, role));
        let stated = stated.chain(options.eviction_cost_column.as_deref());
        Self {
            names,
            folded: names.iter().map(|name| fold(name)).collect(),
            profiles,
            options,
            claimed: stated.map(fold).collect(),
        }
    }

    pub fn take_amounts(&mut self, vocabulary: Vocabulary) -> Result<AmountColumns, Cause> {
        let weight = self.take(Role::Weight, vocabulary)?;
        let value = self.take(Role::Value, vocabulary)?;
        let is_by_elimination = weight.is_some() != value.is_some();
        let other = if is_by_elimination && vocabulary == Vocabulary::Wide {
            self.only_other_amounts()
        } else {
            None
        };
        let missing = |role: Role| Cause::MissingColumn {
            role: role.name(),
            usual: role.usual()[0][..3].join(" or "),
            found: self.listing(),
        };
        let weight = weight.or(other).ok_or_else(|| missing(Role::Weight))?;
        let value = value.or(other).ok_or_else(|| missing(Role::Value))?;
        // "Story points" and "Cost of delay" each hold a word for the other's role.
        if !self.is_sure(Role::Weight, weight) && !self.is_sure(Role::Value, value) {
            return Err(self.ambiguous("weight", weight.min(value), weight.max(value)));
        }
        Ok(AmountColumns {
            weight,
            value,
            is_by_elimination,
        })
    }

    fn is_sure(&self, role: Role, at: usize) -> bool {
        let rank = role.rank(&self.folded[at], Vocabulary::Wide);
        stated(self.options, role).is_some() || rank.is_some_and(|rank| !rank.is_weak)
    }

    /// The column that the options name, or else the one that fits best.
    pub fn take(&mut self, role: Role, vocabulary: Vocabulary) -> Result<Option<usize>, Cause> {
        match stated(self.options, role) {
            Some("") if matches!(role, Role::Id | Role::Pinned) => Ok(None),
            Some(stated) => match self.named(role.name(), stated)? {
                None => Err(Cause::UnknownColumn {
                    role: role.name(),
                    name: excerpt(stated),
                    found: self.listing(),
                }),
                found => Ok(found),
            },
            None => {
                let found = self.best(role, vocabulary)?;
                self.claimed.extend(found.map(|at| self.folded[at].clone()));
                Ok(found)
            }
        }
    }

    fn profile(&self, at: usize) -> Profile {
        self.profiles.get(at).copied().unwrap_or_default()
    }

    fn is_claimed(&self, at: usize) -> bool {
        let name = &self.folded[at];
        self.claimed
            .iter()
            .any(|it| it == name || it == without_unit(name))
    }

    /// How well a column fits a role, the least first. A column of text is no amount. Under a usual
    /// name it still comes last, so that its cells are named as the fault if nothing else fits.
    fn fit(&self, role: Role, at: usize) -> Option<(bool, Rank)> {
        let rank = role.rank(&self.folded[at], Vocabulary::Wide)?;
        let is_wrong_kind =
            matches!(role, Role::Weight | Role::Value) && self.profile(at).is_text();
        let is_out = self.is_claimed(at) || is_wrong_kind && rank.vocabulary == Vocabulary::Wide;
        (!is_out).then_some((is_wrong_kind, rank))
    }

    fn best(&self, role: Role, vocabulary: Vocabulary) -> Result<Option<usize>, Cause> {
        let fits = Vec::from_iter((0..self.names.len()).map(|at| self.fit(role, at)));
        let Some(&best) = fits
            .iter()
            .flatten()
            .min()
            .filter(|(_, rank)| rank.vocabulary <= vocabulary)
        else {
            return Ok(None);
        };
        let (_, rank) = best;
        if role == Role::Id && rank.vocabulary == Vocabulary::Wide {
            // Any name will do to tell the items apart.
            return Ok(fits.iter().position(|&fit| fit == Some(best)));
        }
        let is_rival = |fit: (bool, Rank)| fit == best || rank.is_weak && fit.1.is_weak;
        self.only(role.name(), |at| fits[at].is_some_and(is_rival))
    }

    fn only_other_amounts(&self) -> Option<usize> {
        let is_for_a_rule = |at: usize| {
            self.options
                .rules
                .list()
                .iter()
                .any(|rule| fold(rule.column()) == self.folded[at])
        };
        let mut others = (0..self.names.len()).filter(|&at| {
            self.profile(at) == Profile::Amounts
                && !self.is_claimed(at)
                && !is_for_a_rule(at)
                && !rules_out_amounts(
                    &self.folded[at],
                    self.first_names().map(|at| &*self.folded[at]),
                )
        });
        others.next().filter(|_| others.next().is_none())
    }

    /// The first column whose cells could name the items.
    pub fn first_names(&self) -> Option<usize> {
        (0..self.names.len()).find(|&at| self.profile(at) == Profile::Names)
    }

    pub fn named(&self, role: &'static str, name: &str) -> Result<Option<usize>, Cause> {
        let folded = fold(name);
        let ever_looser: [&dyn Fn(usize) -> bool; 3] = [
            &|at| self.names[at] == name,
            &|at| self.folded[at] == folded,
            &|at| without_unit(&self.folded[at]) == folded,
        ];
        for matches in ever_looser {
            if let Some(at) = self.only(role, matches)? {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    fn only(
        &self,
        role: &'static str,
        matches: impl Fn(usize) -> bool,
    ) -> Result<Option<usize>, Cause> {
        let mut found = (0..self.names.len()).filter(|&at| matches(at));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(self.ambiguous(role, first, second)),
            (only, _) => Ok(only),
        }
    }

    fn ambiguous(&self, role: &'static str, first: usize, second: usize) -> Cause {
        let (first, second) = (excerpt(&self.names[first]), excerpt(&self.names[second]));
        if role == "rule" {
            return Cause::Malformed(format!(
                "a rule could mean {first:?} or {second:?}; give it the whole header"
            ));
        }
        Cause::AmbiguousColumn {
            role,
            first,
            second,
        }
    }

    pub fn listing(&self) -> String {
        listing(self.names.iter().map(String::as_str))
    }
}

/// For a refusal: the columns that hold amounts, and the options that would choose two of them.
pub fn advice(names: &[String], profiles: &[Profile], options: &Options) -> Option<String> {
    let numeric = names
        .iter()
        .zip(profiles)
        .filter(|(_, profile)| profile.is_numeric());
    let numeric = Vec::from_iter(numeric.map(|(name, _)| name));
    let suggested = suggest(names, profiles, options);
    let known = |name: Option<String>| name.filter(|name| numeric.contains(&name));
    let other_than = |taken: Option<&String>| {
        numeric
            .iter()
            .find(|&&name| Some(name) != taken)
            .copied()
            .cloned()
    };
    let (known_weight, known_value) = (known(suggested.weight), known(suggested.value));
    let weight = known_weight
        .clone()
        .or_else(|| other_than(known_value.as_ref()))?;
    let value = known_value.clone().or_else(|| other_than(Some(&weight)))?;
    let (weight, value) = (excerpt(&weight), excerpt(&value));
    let choice = match (known_weight, known_value) {
        (None, Some(_)) => format!("`weight_column` {weight:?}"),
        (Some(_), None) => format!("`value_column` {value:?}"),
        _ => format!("`weight_column` {weight:?} `value_column` {value:?}"),
    };
    let numeric = listing(numeric.iter().map(|name| name.as_str()));
    Some(format!(
        "the columns that hold amounts are {numeric}; give, for example, {choice}"
    ))
}

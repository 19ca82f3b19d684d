//! Finds a role, or a name that an option gives, among a file's columns.
//!
//! A header's words and its column's cells both count. The order of trust is a usual name, another
//! known name, a known word among unknown ones, and last the only other column that holds amounts.

use super::names::{Rank, Role, Vocabulary, fold, rules_out_amounts, without_unit};
use super::profile::Profile;
use crate::formats::error::Cause;
use crate::formats::options::Options;
use crate::formats::quoting::{excerpt, listing, quoted};

pub fn stated(options: &Options, role: Role) -> Option<&str> {
    match role {
        Role::Id => options.id_column.as_deref(),
        Role::Weight => options.weight_column.as_deref(),
        Role::Value => options.value_column.as_deref(),
        Role::Pinned => options.pinned_column.as_deref(),
    }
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

    /// The columns of the weight and the value.
    pub fn take_amounts(&mut self, vocabulary: Vocabulary) -> Result<[usize; 2], Cause> {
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
        for (role, at) in [(Role::Weight, weight), (Role::Value, value)] {
            self.check_choice(role, at, other == Some(at), [weight, value])?;
        }
        Ok([weight, value])
    }

    /// Refuses a column that was taken for want of a better one, and cannot be meant.
    fn check_choice(
        &self,
        role: Role,
        at: usize,
        is_leftover: bool,
        [weight, value]: [usize; 2],
    ) -> Result<(), Cause> {
        // Of "Points" and "Impact", either could be the value.
        let other = role.other().expect("it is the role of an amount");
        let rank = other.rank(&self.names[at], Vocabulary::Wide);
        if is_leftover
            && rank.is_some_and(|rank| !rank.is_weak)
            && stated(self.options, other).is_none()
        {
            return Err(self.ambiguous(other.name(), weight.min(value), weight.max(value)));
        }
        let others = Vec::from_iter(self.spare_amounts().map(|at| self.names[at].as_str()));
        if self.is_idle(role, at) && !others.is_empty() {
            return Err(Cause::IdleColumn {
                role: role.name(),
                name: excerpt(&self.names[at]),
                others: listing(others),
            });
        }
        Ok(())
    }

    /// Whether a column holds only zeros, and neither an option nor our own header gives it the role.
    fn is_idle(&self, role: Role, at: usize) -> bool {
        let is_meant = stated(self.options, role).is_some() || self.names[at] == role.name();
        self.profile(at).is_all_zeros() && !is_meant
    }

    fn is_sure(&self, role: Role, at: usize) -> bool {
        let rank = role.rank(&self.names[at], Vocabulary::Wide);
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

    pub fn profile(&self, at: usize) -> Profile {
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
        let rank = role.rank(&self.names[at], Vocabulary::Wide)?;
        let is_amount = role.other().is_some();
        let is_text = is_amount && self.profile(at).is_text();
        let is_out = self.is_claimed(at)
            || is_text && rank.vocabulary == Vocabulary::Wide
            || role == Role::Id && self.cannot_name(at);
        (!is_out).then_some((is_text || is_amount && self.is_idle(role, at), rank))
    }

    /// Whether a column says what the items belong to, as "Project name" does in a tracker's export.
    /// If no other could name them, repeats are more likely rows that were pasted twice.
    fn cannot_name(&self, at: usize) -> bool {
        let profile = self.profile(at);
        let has_repeats =
            profile.is_constant() || profile.is_category() && self.first_names().is_some();
        has_repeats && self.folded[at] != Role::Id.name()
    }

    /// The column of ids. Where the weight or the value had to be guessed, or the header that
    /// would have given them cannot, any column of names does.
    pub fn take_id(
        &mut self,
        vocabulary: Vocabulary,
        is_guess: bool,
    ) -> Result<Option<usize>, Cause> {
        let id = self.take(Role::Id, vocabulary)?;
        if id.is_some() || self.options.id_column.is_some() {
            return Ok(id);
        }
        let is_passed_over = |at: usize| {
            Role::Id.rank(&self.names[at], vocabulary).is_some() && self.cannot_name(at)
        };
        let takes_any = is_guess || (0..self.names.len()).any(is_passed_over);
        Ok(self.first_names().filter(|_| takes_any))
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
        let has_both_roles = |at: usize| {
            let rank = |other: Role| other.rank(&self.names[at], Vocabulary::Wide);
            role.other().and_then(rank).is_some()
        };
        // Only a usual name is trusted over another that is as plain.
        let is_rival = |at: usize| {
            fits[at].is_some_and(|(is_last, other)| {
                let are_alike = rank.is_weak == other.is_weak && !is_last;
                // Beside a weight a price is the value, but beside an amount it could be either.
                let takes_other_role = has_both_roles(at) && rank.is_literal();
                let is_open =
                    rank.is_weak || rank.vocabulary == Vocabulary::Wide && !takes_other_role;
                (is_last, other) == best || are_alike && is_open
            })
        };
        self.only(role.name(), is_rival)
    }

    /// The columns without a role that could take that of the weight or the value.
    pub fn spare_amounts(&self) -> impl Iterator<Item = usize> {
        let is_for_a_rule = |at: usize| {
            let mut rules = self.options.rules.list().iter();
            rules.any(|rule| fold(rule.column()) == self.folded[at])
        };
        let items_name = self.first_names().map(|at| self.names[at].as_str());
        (0..self.names.len()).filter(move |&at| {
            self.profile(at).may_be_amounts()
                && !self.is_claimed(at)
                && !is_for_a_rule(at)
                && !rules_out_amounts(&self.names[at], items_name)
        })
    }

    fn only_other_amounts(&self) -> Option<usize> {
        let mut others = self
            .spare_amounts()
            .filter(|&at| self.profile(at).shows_amounts());
        others.next().filter(|_| others.next().is_none())
    }

    /// The first column whose cells could name the items.
    pub fn first_names(&self) -> Option<usize> {
        (0..self.names.len()).find(|&at| self.profile(at).shows_names())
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
            let (first, second) = (quoted(&first), quoted(&second));
            return Cause::Malformed(format!(
                "a rule could mean {first} or {second}; give it the whole header"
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

//! What the reader says of the columns that it guessed at, and of those that it left unused.

use super::Columns;
use super::matching::stated;
use super::names::{
    Role, Vocabulary, suggests_eligibility, suggests_exclusion, suggests_requirements,
    suggests_rule,
};
use crate::formats::options::Options;
use crate::formats::quoting::{listing, quoted};

impl Columns {
    pub fn remarks(&self, options: &Options) -> Vec<String> {
        let mut remarks = Vec::new();
        for (role, at) in [(Role::Weight, self.weight), (Role::Value, self.value)] {
            if stated(options, role).is_none() {
                remarks.extend(self.remark_on_choice(role, at));
            }
        }
        let unused = |suggests: fn(&str) -> bool| self.unused(|_, header| suggests(header));
        remarks.extend(unused(suggests_rule).map(|names| {
            format!(
                "no rule was taken from {names}, and each row is chosen once or not at all; \
                 `limit`, `per`, `one_of`, `pinned_column` and `eviction_cost_column` apply a column"
            )
        }));
        remarks.extend(unused(suggests_requirements).map(|names| {
            format!("no rule was taken from {names}; `requires_column` funds a row only with those that it lists")
        }));
        remarks.extend(unused(suggests_exclusion).map(|names| {
            format!("no row was ruled out by {names}; `excluded_column` rules out those with a yes there")
        }));
        remarks.extend(unused(suggests_eligibility).map(|names| {
            format!(
                "no row was ruled out by {names}; `eligible_column` rules out those with a no there"
            )
        }));
        let groups_by = |at: usize| {
            let mut rules = options.rules.list().iter().zip(&self.rules);
            rules.any(|(rule, column)| rule.is_grouping() && column.is_some_and(|it| it.at == at))
        };
        if let Some(at) = self.split.filter(|&at| !groups_by(at)) {
            let header = quoted(&self.names[at]);
            remarks.push(format!(
                "no rule makes groups of {header}, so `split_groups` does nothing"
            ));
        }
        remarks
    }

    /// A guess is told with every column of amounts that it passed over, and a usual name with those
    /// whose names could have had the role. A weak guess is told even if it had no rival.
    fn remark_on_choice(&self, role: Role, chosen: usize) -> Option<String> {
        let is_guess = role.rank(&self.names[chosen], Vocabulary::Usual).is_none();
        let is_weak = role
            .rank(&self.names[chosen], Vocabulary::Wide)
            .is_none_or(|rank| rank.is_weak);
        let passed_over = self.unused(|at, header| {
            let holds_amounts = self
                .profiles
                .get(at)
                .is_some_and(|profile| profile.is_numeric());
            role.rank(header, Vocabulary::Wide).is_some() || is_guess && holds_amounts
        });
        let is_idle = self
            .profiles
            .get(chosen)
            .is_some_and(|it| it.is_all_zeros())
            && self.names[chosen] != role.name();
        let (role, chosen) = (role.name(), quoted(&self.names[chosen]));
        match passed_over {
            Some(others) => Some(format!("the {role} was read from {chosen}, not {others}; `{role}_column` chooses another")),
            None if is_idle => Some(format!("the {role} was read from {chosen}, which starts with only zeros; `{role}_column` chooses another")),
            None => is_weak.then(|| format!("the {role} was read from {chosen}, which is a guess; `{role}_column` confirms or changes it")),
        }
    }

    /// The headers of the columns that feed nothing, and that fit by their place and header.
    fn unused(&self, fits: impl Fn(usize, &str) -> bool) -> Option<String> {
        let is_used = |at: usize| {
            let mut rules = self.rules.iter().flatten();
            rules.any(|rule| rule.at == at)
                || [self.requires, self.excluded, self.eligible].contains(&Some(at))
        };
        let unused = self
            .others
            .iter()
            .filter(|&&at| !is_used(at) && fits(at, &self.names[at]));
        let names = Vec::from_iter(unused.map(|&at| self.names[at].as_str()));
        (!names.is_empty()).then(|| listing(names))
    }
}

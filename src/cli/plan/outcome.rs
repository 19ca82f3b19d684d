//! A finished plan, with what there is to say of each item.

use super::earlier::Promises;
use crate::Item;
use crate::cli::input::Input;
use crate::plan::{Alternative, Choice, Decision, Decisions, Explainer};

pub struct Plan<'a> {
    pub input: &'a Input,
    pub choice: &'a Choice,
    pub explainer: &'a Explainer<'a>,
    pub decisions: Decisions,
    /// If they were asked for.
    pub alternatives: Option<Vec<Alternative>>,
    pub promises: Option<&'a Promises>,
    /// What ended the search, if the optimum is not proven.
    pub ending: &'static str,
}

/// An item of a plan.
pub struct Line<'a> {
    pub item: &'a Item,
    /// Its name, where that is not its id.
    pub name: Option<&'a str>,
    pub decision: &'a Decision,
}

impl Plan<'_> {
    /// In the file's order.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let items = self.input.contents.items.iter();
        items
            .zip(&self.decisions.rows)
            .map(|(item, decision)| Line {
                item,
                name: self.explainer.words.name(&item.id),
                decision,
            })
    }

    /// The items that are now funded, or unfunded, against the earlier plan.
    pub fn changed_to(&self, is_funded: bool) -> impl Iterator<Item = Line<'_>> {
        self.lines().filter(move |line| {
            let was_funded = self.promises.map(|it| it.listed.contains(&line.item.id));
            line.decision.is_funded == is_funded && was_funded == Some(!is_funded)
        })
    }

    /// Why there is no plan that meets every minimum, if this one does not.
    pub fn cause_of_shortfalls(&self) -> Option<String> {
        let cause = || {
            self.explainer
                .cause_of_shortfalls(self.choice.conflict.as_deref())
        };
        self.choice.totals.misses_a_minimum.then(cause)
    }
}

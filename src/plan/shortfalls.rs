//! Why there is no plan: the minimums that are missed, and the rules that defeat them.

use super::explainer::Explainer;
use super::rules::{AT_LEAST, AT_MOST};
use super::words::{grouped, join, short_list};
use crate::engine::model::CAPACITY;
use crate::{Amount, Conflict, LimitName, Quantity, Usage};

/// Of more rules than these, the rest are only counted.
const RULES_LISTED: usize = 6;

impl Explainer<'_> {
    /// A line for each minimum that is not met.
    pub fn shortfalls(&self) -> Vec<String> {
        let line = |usage: &Usage| {
            let minimum = usage.minimum.filter(|&minimum| usage.used < minimum)?;
            let rule = self.words.rule(AT_LEAST, &usage.name, minimum);
            Some(format!("{rule}, and the plan has {}", grouped(usage.used)))
        };
        self.usages().iter().filter_map(line).collect()
    }

    /// Why a plan misses a minimum. Without a conflict, it is not proven that every plan must.
    pub fn cause_of_shortfalls(&self, conflict: Option<&Conflict>) -> String {
        let Some(conflict) = conflict else {
            return "found no plan that meets every minimum, though there may be one".into();
        };
        let floors = self.rules(AT_LEAST, &conflict.minimums, |usage| usage.minimum);
        let mut sentence = format!("no plan can have {floors}");
        if let Some(needed) = self.sum_over_budget(conflict) {
            let (count, budget) = (conflict.minimums.len(), self.knapsack.settings().capacity);
            let need = match count {
                1 => String::new(),
                _ => format!(" the {count} floors need {}, and", grouped(needed)),
            };
            return format!("{sentence}:{need} the budget is {}", grouped(budget));
        }
        if !conflict.limits.is_empty() {
            let caps = self.rules(AT_MOST, &conflict.limits, |usage| Some(usage.limit));
            sentence += &format!(" together with {caps}");
        }
        if !conflict.pins.is_empty() {
            sentence += &format!(", with {} pinned", self.words.list(&conflict.pins));
        }
        if conflict.limits.is_empty() && conflict.pins.is_empty() {
            sentence += ": all that could be funded there comes to less";
        }
        sentence
    }

    /// What the conflict's minimums add up to, if they share no money and that is over the budget.
    fn sum_over_budget(&self, conflict: &Conflict) -> Option<Amount> {
        let measure = |name| self.words.layout.measure_of(name);
        let first = measure(conflict.minimums.first()?)?;
        let are_apart = first.1.quantity == Quantity::Weight
            && !first.1.split
            && conflict
                .minimums
                .iter()
                .all(|name| measure(name) == Some(first));
        let floors = conflict
            .minimums
            .iter()
            .filter_map(|name| self.usage(name)?.minimum);
        let needed = floors.fold(Amount::ZERO, |sum, floor| sum + floor);
        let is_over = conflict.limits == [CAPACITY] && needed > self.knapsack.settings().capacity;
        (are_apart && is_over).then_some(needed)
    }

    /// The rules of these names, of which those on the groups of one column are said once.
    fn rules(
        &self,
        side: &str,
        names: &[LimitName],
        amount: fn(&Usage) -> Option<Amount>,
    ) -> String {
        let rule_of = |name: &LimitName| {
            let pattern = self
                .words
                .layout
                .measure_of(name)
                .map(|(pattern, _)| pattern);
            (
                pattern,
                self.usage(name).and_then(amount).unwrap_or_default(),
            )
        };
        let are_alike =
            |one: &_, next: &_| rule_of(one).0.is_some() && rule_of(one) == rule_of(next);
        let say = |names: &[LimitName]| {
            let (subject, rule) = (self.words.subject(&names[0]), rule_of(&names[0]));
            let groups = self
                .usages()
                .iter()
                .filter(|usage| rule_of(&usage.name).0 == rule.0);
            let place = match (&subject.group, names.len()) {
                (None, _) | (_, 1) => subject.place(),
                (Some((column, _)), count) if count == groups.count() => {
                    Some(format!("each {column}"))
                }
                _ => {
                    let places = names.iter().map(|name| self.words.subject(name).place());
                    Some(format!(
                        "each of {}",
                        short_list(places.map(Option::unwrap_or_default))
                    ))
                }
            };
            self.words.rule_for(side, &subject, place, rule.1)
        };
        let runs = Vec::from_iter(names.chunk_by(are_alike));
        let mut rules = Vec::from_iter(runs.iter().take(RULES_LISTED).map(|names| say(names)));
        if runs.len() > RULES_LISTED {
            rules.push(format!(
                "{} more such rules",
                grouped(runs.len() - RULES_LISTED)
            ));
        }
        join(&rules, " and ")
    }
}

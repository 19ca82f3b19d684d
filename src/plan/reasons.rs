//! Whether an item is funded, and why, in a budget holder's words.

use std::cmp::Ordering;

use super::explainer::Explainer;
use super::rules::AT_MOST;
use super::trials::Alternative;
use super::words::{grouped, join};
use crate::engine::model::CAPACITY;
use crate::formats::EXCLUDED;
use crate::{Amount, Item, ItemId, LimitName, Quantity, Reason, Usage};

/// All that there is to say of an item that is funded for its own value.
pub const CHOSEN: &str = "chosen";

/// How far a chain of requirements is followed, to name the item at its end.
const LONGEST_CHAIN: usize = 64;

pub struct Decision {
    pub is_funded: bool,
    pub why: String,
    /// The best plan that was found to hold an unfunded item.
    pub if_funded: Option<Box<Alternative>>,
}

/// What comes of funding an item whatever it is worth.
pub(super) enum Trial {
    Possible(Alternative),
    /// It does not fit beside the pins and the promises, together with what it needs.
    NoRoom,
    /// What it needs is not all on the list.
    Incomplete,
    /// The best plan that was found misses this minimum, which the present one meets.
    Misses {
        name: LimitName,
        is_proven: bool,
    },
}

/// The best plan that ignores the minimums. Each list is in order.
pub(super) struct Unaided {
    pub dropped: Vec<ItemId>,
    pub missed: Vec<LimitName>,
}

impl Explainer<'_> {
    pub(super) fn decision(
        &self,
        id: &ItemId,
        trial: Option<Trial>,
        unaided: Option<&Unaided>,
    ) -> Decision {
        let was_funded = self.promised.map(|promised| promised.contains(id));
        let why = match self.knapsack.get(id.as_str()) {
            None => "it is not in the knapsack".into(),
            Some((_, Reason::Pinned)) => "pinned, so it is always funded".into(),
            Some((item, Reason::Selected)) => self.why_funded(item, was_funded, unaided),
            Some((item, reason)) => {
                let why = self.why_unfunded(item, reason, trial.as_ref());
                match was_funded {
                    Some(true) => format!("no longer funded; {why}"),
                    _ => why,
                }
            }
        };
        Decision {
            is_funded: self.is_funded(id),
            why,
            if_funded: match trial {
                Some(Trial::Possible(alternative)) => Some(Box::new(alternative)),
                _ => None,
            },
        }
    }

    fn why_funded(
        &self,
        item: &Item,
        was_funded: Option<bool>,
        unaided: Option<&Unaided>,
    ) -> String {
        let history = was_funded.map(|was_funded| {
            if was_funded {
                "kept from the earlier plan"
            } else {
                "newly funded"
            }
        });
        let has_value = item.value > Amount::ZERO;
        // An item that would have won anyway owes nothing to a minimum.
        let is_owed = |name: &LimitName| {
            let is_missed = |plan: &Unaided| {
                plan.missed.binary_search(name).is_ok()
                    && plan.dropped.binary_search(&item.id).is_ok()
            };
            !has_value || unaided.is_some_and(is_missed)
        };
        let owed = item.uses().iter().filter(|(name, _)| is_owed(name));
        let mut promises = owed.filter_map(|(name, used)| {
            Some(self.words.promise(name, self.minimum_held_up(name, *used)?))
        });
        let need = self.dependants.get(&item.id).map(|dependants| {
            let verb = if dependants.len() == 1 {
                "needs"
            } else {
                "need"
            };
            format!("{} {verb} it", self.words.list(dependants.iter().copied()))
        });
        let causes = match (promises.next(), need) {
            (None, None) => return history.unwrap_or(CHOSEN).into(),
            (None, Some(need)) if has_value => {
                return format!("{}, and {need}", history.unwrap_or(CHOSEN));
            }
            (promise, need) => join(&Vec::from_iter(promise.into_iter().chain(need)), ", and "),
        };
        match history {
            Some(history) => format!("{history}; it is there because {causes}"),
            None => format!("it is there because {causes}"),
        }
    }

    /// The trade comes first, and then one thing that is in the way.
    fn why_unfunded(&self, item: &Item, reason: Reason, trial: Option<&Trial>) -> String {
        if self.is_excluded(item) {
            return "it is excluded".into();
        } else if reason == Reason::NoValue {
            return "it has no value".into();
        } else if let Some(why) = self.why_never(item).or_else(|| self.broken_chain(item)) {
            return why;
        }
        let obstacle = match (self.unfunded_requirements(item), reason) {
            (_, Reason::TooHeavy) if !item.requires().is_empty() => {
                let needs = self.words.list(item.requires());
                Some(format!(
                    "it does not fit together with {needs}, which it needs"
                ))
            }
            (Some(requirements), _) => Some(requirements),
            (None, Reason::TooHeavy) => Some("it does not fit beside the pinned items".into()),
            (None, Reason::HeldBack) => Some("it would fit, but the plan was kept as it is".into()),
            (None, _) => match (self.worst_blocker(item), trial) {
                // Every loser lacks room in the budget, so a trial says more than that does.
                (Some(usage), Some(_)) if usage.name == CAPACITY => None,
                (usage, _) => usage.map(|usage| {
                    let lack = self
                        .words
                        .lack_of_room(&usage.name, usage.limit, usage.used);
                    format!("no room: {lack}")
                }),
            },
        };
        let trade = trial.map(|trial| self.consequence(item, trial));
        match Vec::from_iter(trade.into_iter().chain(obstacle)) {
            parts if parts.is_empty() => "the plan is worth more without it".into(),
            parts => parts.join("; "),
        }
    }

    fn is_excluded(&self, item: &Item) -> bool {
        let is_closed = |name| {
            self.usage(name)
                .is_some_and(|usage| usage.limit == Amount::ZERO)
        };
        item.excluded
            || item
                .uses()
                .iter()
                .any(|(name, _)| *name == EXCLUDED && is_closed(name))
    }

    /// Why no plan at all could hold the item.
    fn why_never(&self, item: &Item) -> Option<String> {
        if item.weight > self.knapsack.settings().capacity {
            return Some("it costs more than the whole budget".into());
        }
        let limit = |name| self.usage(name).map_or(Amount::MAX, |usage| usage.limit);
        let exceeded = item
            .uses()
            .iter()
            .filter(|(name, used)| *used > limit(name));
        let (name, used) = exceeded.min_by_key(|(name, _)| limit(name))?;
        Some(match (self.words.subject(name).quantity, limit(name)) {
            (Some(Quantity::Count), limit) => {
                format!("there can be {}", self.words.rule(AT_MOST, name, limit))
            }
            (_, Amount::ZERO) => format!("ruled out by {}", self.words.label(name)),
            (_, limit) => {
                let (used, label) = (grouped(used), self.words.label(name));
                format!(
                    "it needs {used} of {label}, whose limit is {}",
                    grouped(limit)
                )
            }
        })
    }

    /// The item that is excluded or missing, among those that this one needs or that they need.
    fn broken_chain(&self, item: &Item) -> Option<String> {
        let mut chain = vec![item];
        while chain.len() <= LONGEST_CHAIN {
            let mut required = chain[chain.len() - 1].requires().iter();
            let (id, live) = required.find_map(|id| match self.knapsack.get(id.as_str()) {
                None => Some((id, None)),
                Some((next, _)) if self.is_excluded(next) => Some((id, Some(next))),
                Some((next, Reason::MissingRequirement)) if !chain.contains(&next) => {
                    Some((id, Some(next)))
                }
                Some(_) => None,
            })?;
            let state = match live {
                None => "not on the list",
                Some(next) if self.is_excluded(next) => "excluded",
                Some(next) => {
                    chain.push(next);
                    continue;
                }
            };
            let through = chain
                .get(1)
                .map(|first| format!("{}, and so ", self.words.list([&first.id])));
            let (through, name) = (through.unwrap_or_default(), self.words.list([id]));
            return Some(format!("it needs {through}{name}, which is {state}"));
        }
        None
    }

    fn unfunded_requirements(&self, item: &Item) -> Option<String> {
        let required = item.requires().iter().filter(|id| **id != item.id);
        let unfunded = Vec::from_iter(required.filter(|id| !self.is_funded(id)));
        let verb = match unfunded.len() {
            0 => return None,
            1 => "is",
            _ => "are",
        };
        Some(format!(
            "it needs {}, which {verb} not funded",
            self.words.list(unfunded)
        ))
    }

    /// The limit that the item would overrun by the largest share, or else the budget.
    fn worst_blocker(&self, item: &Item) -> Option<&Usage> {
        let overrun = |usage: &Usage| {
            let own = item.uses().iter().find(|(name, _)| *name == usage.name);
            let total = own.map_or(Amount::ZERO, |&(_, used)| usage.used + used);
            total.units() as f64 / usage.limit.units().max(1) as f64
        };
        let blockers = self.blockers(&item.id);
        let usages = blockers.iter().filter_map(|name| self.usage(name));
        usages.max_by(|one, other| overrun(one).total_cmp(&overrun(other)))
    }

    fn consequence(&self, item: &Item, trial: &Trial) -> String {
        match trial {
            Trial::NoRoom if self.promised.is_some() => "funding it would break a promise".into(),
            Trial::NoRoom => "it does not fit together with all that it needs".into(),
            Trial::Incomplete => "something that it needs is not on the list".into(),
            Trial::Misses { name, is_proven } => {
                let minimum = self.usage(name).and_then(|usage| usage.minimum);
                let promise = self.words.promise(name, minimum.unwrap_or_default());
                let verdict = if *is_proven {
                    "funds it"
                } else {
                    "was found that funds it"
                };
                format!("no plan {verdict}, given that {promise}")
            }
            Trial::Possible(plan) if plan.is_proven => {
                format!("funding it would {}", self.effects(item, plan))
            }
            Trial::Possible(plan) => {
                let effects = self.effects(item, plan);
                format!("funding it could {effects}, though a better way may exist")
            }
        }
    }

    /// "drop Pool, add Bench, and lose 25 votes".
    fn effects(&self, item: &Item, plan: &Alternative) -> String {
        let mut effects = Vec::new();
        if !plan.removed.is_empty() {
            effects.push(format!("drop {}", self.words.list(&plan.removed)));
        }
        if plan.added.len() > 1 {
            let others = plan.added.iter().filter(|id| **id != item.id);
            effects.push(format!("add {}", self.words.list(others)));
        }
        let difference = self.words.value((plan.value - self.value).size());
        effects.push(match plan.value.cmp(&self.value) {
            Ordering::Less => format!("lose {difference}"),
            Ordering::Equal => "lose nothing".into(),
            Ordering::Greater => format!("gain {difference}"),
        });
        join(&effects, ", and ")
    }
}

//! Whether an item is funded, and why, in a budget holder's words.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::minimums::Minimums;
use super::trials::{Alternative, Trial, Trials};
use super::words::{Words, grouped, grouped_count, join};
use super::write::IsAbandoned;
use crate::engine::model::CAPACITY;
pub use crate::formats::items::declarations::EXCLUDED;
use crate::{Amount, Item, ItemId, Knapsack, LimitName, Reason, Usage};

/// All that there is to say of an item that is funded for its own value.
pub const CHOSEN: &str = "chosen";

pub struct Decision {
    pub is_funded: bool,
    pub why: String,
    /// The best plan that was found to hold an unfunded item.
    pub if_funded: Option<Box<Alternative>>,
}

pub struct Decisions {
    /// One for each item that was asked about.
    pub rows: Vec<Decision>,
    /// How many unfunded items had no trial, because the work ran out.
    pub left_out: usize,
}

impl Decisions {
    /// Says what was left out, if anything was.
    pub fn caveat(&self) -> Option<String> {
        if self.left_out == 0 {
            return None;
        }
        let unfunded = self.rows.iter().filter(|row| !row.is_funded).count();
        Some(format!(
            "What funding it would change is left out for {} of the {} unfunded rows, because \
             that work has a limit. The most valuable were tried first.",
            grouped_count(self.left_out),
            grouped_count(unfunded)
        ))
    }
}

pub struct Explainer<'a> {
    knapsack: &'a Knapsack,
    words: &'a Words,
    /// In order of name.
    usages: Vec<Usage>,
    minimums: Minimums,
    /// The funded items that require each id, in order.
    dependants: HashMap<&'a ItemId, Vec<&'a ItemId>>,
}

impl<'a> Explainer<'a> {
    pub fn new(knapsack: &'a Knapsack, words: &'a Words) -> Self {
        let usages: Vec<Usage> = knapsack.usage_after(None).collect();
        let mut dependants: HashMap<_, Vec<_>> = HashMap::new();
        for (item, reason) in knapsack.items() {
            if reason.is_selected() {
                for required in item.requires().iter().filter(|id| **id != item.id) {
                    dependants.entry(required).or_default().push(&item.id);
                }
            }
        }
        for ids in dependants.values_mut() {
            ids.sort_unstable();
        }
        Self {
            minimums: Minimums::new(knapsack, &usages),
            knapsack,
            words,
            usages,
            dependants,
        }
    }

    /// How full each limit is, the capacity among them.
    pub fn into_usages(self) -> Vec<Usage> {
        self.usages
    }

    pub fn minimums(&self) -> &Minimums {
        &self.minimums
    }

    /// A loser is only told what has no room for it.
    pub fn decide(&self, items: &[Item]) -> Decisions {
        let rows = self.decide_from(items, HashMap::new(), None);
        Decisions { rows, left_out: 0 }
    }

    /// A loser is also told what funding it would change, and a winner which minimum it is owed to.
    pub fn decide_with_trials(&self, items: &[Item], is_abandoned: IsAbandoned<'_>) -> Decisions {
        // The trials may run out, and the most valuable losers are the likeliest to be asked about.
        let mut losers: Vec<&Item> = items.iter().filter(|item| self.has_trial(item)).collect();
        losers.sort_by_key(|item| Reverse(item.value));
        let may_be_owed = items.iter().any(|item| self.holds_up_minimum(item));
        let wanted = losers.len() + usize::from(may_be_owed);

        let mut trials = Trials::new(self.knapsack, wanted, is_abandoned);
        let mut unaided = None;
        if may_be_owed {
            unaided = trials.without(&self.minimums);
        }
        let mut outcomes = HashMap::new();
        for item in &losers {
            match trials.if_funded(&item.id) {
                Some(outcome) => outcomes.insert(&item.id, outcome),
                None => break,
            };
        }
        let left_out = losers.len() - outcomes.len();
        let rows = self.decide_from(items, outcomes, unaided.as_ref());
        Decisions { rows, left_out }
    }

    fn decide_from(
        &self,
        items: &[Item],
        mut outcomes: HashMap<&ItemId, Trial>,
        unaided: Option<&Alternative>,
    ) -> Vec<Decision> {
        let mut rows = Vec::with_capacity(items.len());
        for Item { id, .. } in items {
            let trial = outcomes.remove(id);
            let why = match self.knapsack.get(id.as_str()) {
                None => "it is not in the knapsack".into(),
                Some((_, Reason::Pinned)) => "pinned, so it is always funded".into(),
                Some((item, Reason::Selected)) => self.why_funded(item, unaided),
                Some((item, reason)) => self.why_unfunded(item, reason, trial.as_ref()),
            };
            let if_funded = match trial {
                Some(Trial::Possible(alternative)) => Some(Box::new(alternative)),
                _ => None,
            };
            rows.push(Decision {
                is_funded: self.is_funded(id),
                why,
                if_funded,
            });
        }
        rows
    }

    fn reason(&self, id: &ItemId) -> Option<Reason> {
        self.knapsack.get(id.as_str()).map(|(_, reason)| reason)
    }

    fn is_funded(&self, id: &ItemId) -> bool {
        self.reason(id).is_some_and(Reason::is_selected)
    }

    /// Whether the item is unfunded, and only a search can tell what funding it would take.
    fn has_trial(&self, item: &Item) -> bool {
        matches!(
            self.reason(&item.id),
            Some(Reason::Outcompeted | Reason::HeldBack | Reason::NoValue)
        )
    }

    /// Whether the plan would miss a minimum without the item.
    fn holds_up_minimum(&self, item: &Item) -> bool {
        let Some((item, Reason::Selected)) = self.knapsack.get(item.id.as_str()) else {
            return false;
        };
        let mut uses = item.uses().iter();
        uses.any(|(name, used)| self.minimums.depends_on(name, *used))
    }

    fn usage(&self, name: &LimitName) -> Option<&Usage> {
        let found = self.usages.binary_search_by(|usage| usage.name.cmp(name));
        found.ok().map(|at| &self.usages[at])
    }

    /// `unaided` is the best plan that ignores the minimums.
    fn why_funded(&self, item: &Item, unaided: Option<&Alternative>) -> String {
        let has_value = item.value > Amount::ZERO;
        let mut causes = Vec::new();
        for (name, used) in item.uses() {
            // An item that would have won anyway owes nothing to a minimum.
            let is_owed = match unaided {
                _ if !has_value => true,
                Some(plan) => {
                    plan.unmet.binary_search(name).is_ok()
                        && plan.removed.binary_search(&item.id).is_ok()
                }
                None => false,
            };
            if is_owed && self.minimums.depends_on(name, *used) {
                causes.push(self.minimums.promise(name));
            }
        }
        if let Some(dependants) = self.dependants.get(&item.id) {
            let verb = if dependants.len() == 1 {
                "needs"
            } else {
                "need"
            };
            let need = format!("{} {verb} it", self.words.list(dependants.iter().copied()));
            if has_value && causes.is_empty() {
                return format!("{CHOSEN}, and {need}");
            }
            causes.push(need);
        }
        if causes.is_empty() {
            CHOSEN.into()
        } else {
            format!("it is there because {}", join(&causes, ", and "))
        }
    }

    fn why_unfunded(&self, item: &Item, reason: Reason, trial: Option<&Trial>) -> String {
        if item.uses().iter().any(|(name, _)| self.is_exclusion(name)) {
            return "it is excluded".into();
        } else if reason == Reason::NoValue {
            return "it has no value".into();
        } else if let Some(why) = self.why_never(item) {
            return why;
        }
        let mut parts = Vec::from_iter(self.unfunded_requirements(item));
        let blockers = self.knapsack.blocked_by(item.id.as_str());
        // Every loser lacks room in the budget, so a trial says more than that does.
        let is_news = trial.is_none() || blockers.iter().any(|name| name.as_str() != CAPACITY);
        if parts.is_empty() {
            match reason {
                Reason::TooHeavy => parts.push("it does not fit beside the pinned items".into()),
                Reason::HeldBack => {
                    parts.push("it would fit, but the plan was kept as it is".into())
                }
                _ if is_news && !blockers.is_empty() => parts.push(self.lack_of_room(&blockers)),
                _ => {}
            }
        }
        parts.extend(trial.map(|trial| self.consequence(item, trial)));
        if parts.is_empty() {
            return "the plan is worth more without it".into();
        }
        parts.join("; ")
    }

    fn is_exclusion(&self, name: &LimitName) -> bool {
        let is_closed = |usage: &Usage| usage.limit == Amount::ZERO;
        *name == EXCLUDED && self.usage(name).is_some_and(is_closed)
    }

    /// Why no plan at all could hold the item.
    fn why_never(&self, item: &Item) -> Option<String> {
        let limit = |name| self.usage(name).map_or(Amount::MAX, |usage| usage.limit);
        let exceeded = item
            .uses()
            .iter()
            .filter(|(name, used)| *used > limit(name));
        match exceeded.min_by_key(|(name, _)| limit(name)) {
            _ if item.weight > self.knapsack.settings().capacity => {
                Some("it costs more than the whole budget".into())
            }
            Some((name, _)) if limit(name) == Amount::ZERO => Some(format!("ruled out by {name}")),
            Some((name, used)) => Some(format!(
                "it needs {} of {name}, whose limit is {}",
                grouped(*used),
                grouped(limit(name))
            )),
            None => None,
        }
    }

    fn unfunded_requirements(&self, item: &Item) -> Option<String> {
        let required = || item.requires().iter().filter(|id| **id != item.id);
        let missing: Vec<_> = required().filter(|id| self.reason(id).is_none()).collect();
        let (ids, state) = if missing.is_empty() {
            let unfunded = required().filter(|id| !self.is_funded(id));
            (unfunded.collect(), "not funded")
        } else {
            (missing, "not on the list")
        };
        let verb = match ids.len() {
            0 => return None,
            1 => "is",
            _ => "are",
        };
        let names = self.words.list(ids);
        Some(format!("it needs {names}, which {verb} {state}"))
    }

    fn lack_of_room(&self, blockers: &[LimitName]) -> String {
        let mut lacks = Vec::new();
        for usage in blockers.iter().filter_map(|name| self.usage(name)) {
            let name = match usage.name.as_str() {
                CAPACITY => "the budget",
                name => name,
            };
            lacks.push(match usage.limit - usage.used {
                Amount::ZERO => format!("{name} is used up"),
                left => format!("{name} has only {} left", grouped(left)),
            });
        }
        format!("no room: {}", lacks.join(", and "))
    }

    fn consequence(&self, item: &Item, trial: &Trial) -> String {
        match trial {
            Trial::NoRoom => "it does not fit together with all that it needs".into(),
            Trial::Incomplete => "something that it needs is not on the list".into(),
            Trial::Misses(name) => {
                let promise = self.minimums.promise(name);
                format!("no plan was found that funds it, given that {promise}")
            }
            Trial::Possible(plan) if plan.is_optimal => {
                format!("funding it would {}", self.effects(item, plan))
            }
            Trial::Possible(plan) => {
                let effects = self.effects(item, plan);
                format!("in the best plan found, funding it would {effects}")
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
        let now = self.knapsack.summary().value;
        effects.push(if plan.value < now {
            format!("lose {}", self.words.value(now - plan.value))
        } else if plan.value > now {
            format!("gain {}", self.words.value(plan.value - now))
        } else {
            "lose nothing".into()
        });
        join(&effects, ", and ")
    }
}

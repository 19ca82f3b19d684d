//! Whether an item is funded, and why, in a budget holder's words.

use hashbrown::HashMap;

use crate::{Amount, Item, Knapsack, LimitName, Reason};

pub struct Decision {
    pub is_funded: bool,
    pub why: String,
}

pub struct Explainer<'a> {
    knapsack: &'a Knapsack,
    /// Each limit, and what is left of it.
    limits: HashMap<LimitName, (Amount, Amount)>,
}

impl<'a> Explainer<'a> {
    pub fn new(knapsack: &'a Knapsack) -> Self {
        let usages = knapsack.usage_after(None);
        let limits = usages.map(|it| (it.name, (it.limit, it.limit - it.used)));
        Self {
            knapsack,
            limits: limits.collect(),
        }
    }

    pub fn decide(&self, id: &str) -> Decision {
        let found = self.knapsack.get(id);
        let why = match found {
            None => "it is not in the knapsack".into(),
            Some((_, Reason::Selected)) => "chosen".into(),
            Some((_, Reason::Pinned)) => "pinned, so it is always funded".into(),
            Some((_, Reason::NoValue)) => "it has no value".into(),
            Some((_, Reason::HeldBack)) => "it would fit, but the plan was kept as it is".into(),
            Some((item, Reason::TooHeavy)) => self.why_too_heavy(item),
            Some((item, Reason::Outcompeted)) => self.why_outcompeted(item),
            #[allow(unreachable_patterns)]
            Some(_) => "something that it needs is missing".into(),
        };
        Decision {
            is_funded: found.is_some_and(|it| it.1.is_selected()),
            why,
        }
    }

    fn why_too_heavy(&self, item: &Item) -> String {
        let limit = |name| self.limits.get(name).map_or(Amount::MAX, |it| it.0);
        match item.uses().iter().find(|(name, used)| *used > limit(name)) {
            _ if item.weight > self.knapsack.settings().capacity => {
                "it costs more than the whole budget".into()
            }
            Some((name, _)) if limit(name) == Amount::ZERO => format!("ruled out by {name}"),
            Some((name, used)) => {
                format!("it needs {used} of {name}, whose limit is {}", limit(name))
            }
            None => "it does not fit beside the pinned items".into(),
        }
    }

    fn why_outcompeted(&self, item: &Item) -> String {
        let lack = |name: &LimitName| {
            let left = self.limits.get(name).map_or(Amount::ZERO, |it| it.1);
            let name = match name.as_str() {
                "capacity" => "the budget",
                name => name,
            };
            match left {
                Amount::ZERO => format!("{name} is used up"),
                left => format!("{name} has only {left} left"),
            }
        };
        let lacks: Vec<_> = self
            .knapsack
            .blocked_by(item.id.as_str())
            .iter()
            .map(lack)
            .collect();
        format!("no room: {}", lacks.join(", and "))
    }
}

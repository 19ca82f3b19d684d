//! A finished plan, with what there is to say of each item.

use crate::cli::input::Input;
use crate::formats::plan::{Decision, Explainer};
use crate::{Item, ItemId, Knapsack};

/// What an earlier plan funded.
pub struct Changes {
    /// For each item.
    pub was_funded: Vec<bool>,
    /// These are no longer on the list.
    pub gone: Vec<ItemId>,
}

pub struct Plan<'a> {
    pub input: &'a Input,
    pub knapsack: &'a Knapsack,
    /// For each item.
    pub decisions: Vec<Decision>,
    labels: Option<Vec<String>>,
    pub changes: Option<Changes>,
}

/// An item of a plan.
pub struct Line<'a> {
    pub item: &'a Item,
    /// Its name, where that is not its id.
    pub label: Option<&'a str>,
    pub decision: &'a Decision,
    /// Whether the earlier plan decided otherwise.
    pub is_changed: bool,
}

impl<'a> Plan<'a> {
    pub fn new(
        input: &'a Input,
        knapsack: &'a Knapsack,
        labels: Option<Vec<String>>,
        changes: Option<Changes>,
    ) -> Self {
        let explainer = Explainer::new(knapsack);
        let decide = |(at, item): (usize, &Item)| {
            let Decision { is_funded, why } = explainer.decide(item.id.as_str());
            let why = match (changes.as_ref().map(|it| it.was_funded[at]), is_funded) {
                (Some(true), true) if !item.pinned => "kept from the earlier plan".into(),
                (Some(false), true) if !item.pinned => "newly funded".into(),
                (Some(true), false) => format!("no longer funded; {why}"),
                _ => why,
            };
            Decision { is_funded, why }
        };
        Self {
            decisions: input
                .contents
                .items
                .iter()
                .enumerate()
                .map(decide)
                .collect(),
            input,
            knapsack,
            labels,
            changes,
        }
    }

    /// In the file's order.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        let all = self.input.contents.items.iter().zip(&self.decisions);
        all.enumerate().map(|(at, (item, decision))| Line {
            item,
            label: (self.labels.as_ref().map(|it| it[at].as_str())).filter(|it| !it.is_empty()),
            decision,
            is_changed: (self.changes.as_ref())
                .is_some_and(|it| it.was_funded[at] != decision.is_funded),
        })
    }
}

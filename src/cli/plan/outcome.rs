//! A finished plan, with what there is to say of each item.

use crate::cli::input::Input;
use crate::formats::plan::{CHOSEN, Decision, Decisions, Explainer, Words};
use crate::{Item, ItemId, Knapsack, Usage};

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
    pub words: &'a Words,
    pub decisions: Decisions,
    pub usages: Vec<Usage>,
    /// A line for each minimum that is not met.
    pub shortfalls: Vec<String>,
    pub changes: Option<Changes>,
}

/// An item of a plan.
pub struct Line<'a> {
    pub item: &'a Item,
    /// Its name, where that is not its id.
    pub name: Option<&'a str>,
    pub decision: &'a Decision,
}

impl<'a> Plan<'a> {
    pub fn new(
        input: &'a Input,
        knapsack: &'a Knapsack,
        words: &'a Words,
        changes: Option<Changes>,
    ) -> Self {
        let items = &input.contents.items;
        let explainer = Explainer::new(knapsack, words);
        let mut decisions = explainer.decide_with_trials(items, &|| false);
        if let Some(changes) = &changes {
            for (at, decision) in decisions.rows.iter_mut().enumerate() {
                if !items[at].pinned {
                    tell_history(decision, changes.was_funded[at]);
                }
            }
        }
        Self {
            shortfalls: explainer.minimums().shortfalls(),
            usages: explainer.into_usages(),
            input,
            knapsack,
            words,
            decisions,
            changes,
        }
    }

    /// In the file's order.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let items = self.input.contents.items.iter();
        items
            .zip(&self.decisions.rows)
            .map(|(item, decision)| Line {
                item,
                name: self.words.name(&item.id),
                decision,
            })
    }

    /// The items that are now funded, or unfunded, against the earlier plan.
    pub fn changed_to(&self, is_funded: bool) -> impl Iterator<Item = Line<'_>> {
        let earlier = self.changes.iter().flat_map(|changes| &changes.was_funded);
        let changed = self.lines().zip(earlier).filter(move |(line, was_funded)| {
            line.decision.is_funded == is_funded && **was_funded != is_funded
        });
        changed.map(|(line, _)| line)
    }
}

fn tell_history(decision: &mut Decision, was_funded: bool) {
    let history = match (was_funded, decision.is_funded) {
        (true, true) => "kept from the earlier plan",
        (false, true) => "newly funded",
        (true, false) => "no longer funded",
        (false, false) => return,
    };
    decision.why = match decision.why.strip_prefix(CHOSEN) {
        Some(rest) => format!("{history}{rest}"),
        None => format!("{history}; {}", decision.why),
    };
}

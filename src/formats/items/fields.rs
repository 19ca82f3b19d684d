//! From the cells of a row, or the members of a JSON object, to an item.

use hashbrown::{HashMap, HashSet};

use super::collector::Collector;
use crate::formats::cells::numbers::{Number, Numbers};
use crate::formats::cells::{Cell, FAILED_FORMULA, Kind};
use crate::formats::columns::Columns;
use crate::formats::columns::names::{Vocabulary, caseless};
use crate::formats::contents::Note;
use crate::formats::error::Cause;
use crate::formats::file::json::raw::complaint;
use crate::formats::options::Options;
use crate::formats::options::rules::Rule;
use crate::wire::{JsonAmounts, JsonTime};
use crate::{Amount, Item, ItemId, LimitName};

/// Where [`Numbers`] keeps each column. The rules' columns follow.
const WEIGHT: usize = 0;
const VALUE: usize = 1;
const EVICTION_COST: usize = 2;
const FIRST_RULE: usize = 3;

const MAX_NOTICED: usize = 1000;

/// The weight and the value of a row.
pub type Amounts = [Result<Number, Cause>; 2];

pub struct Fields<'a, 'o> {
    pub items: Collector<'o>,
    numbers: &'a mut Numbers,
    options: &'o Options,
    /// What each rule feeds.
    targets: Vec<LimitName>,
    /// Each group's first spelling, so that "North" and "north" share one budget.
    groups: HashMap<String, LimitName>,
    noticed: HashSet<String>,
}

impl<'a, 'o> Fields<'a, 'o> {
    pub fn new(numbers: &'a mut Numbers, options: &'o Options) -> Self {
        let rules = &options.rules;
        let spelt = |name: &LimitName| (caseless(name.as_str()), name.clone());
        let patterns = Vec::from_iter(rules.patterns());
        let is_group = |name: &&LimitName| patterns.iter().any(|it| it.covers(name));
        let live = options.live_names.iter().filter(is_group);
        Self {
            items: Collector::new(options),
            numbers,
            options,
            targets: rules.list().iter().map(|it| rules.target(it)).collect(),
            groups: live.chain(rules.named_limits()).map(spelt).collect(),
            noticed: HashSet::new(),
        }
    }

    /// Records what a file's header, or its first item, says of the whole.
    pub fn introduce(&mut self, columns: &Columns) {
        let contents = &mut self.items.contents;
        (contents.notes).extend(columns.id.is_none().then_some(Note::NumberedItems));
        contents.columns = columns.chosen();
        contents.is_guessed = columns.vocabulary == Vocabulary::Wide;
        for (slot, at) in [(WEIGHT, columns.weight), (VALUE, columns.value)] {
            self.numbers.introduce(slot, &columns.names[at]);
        }
    }

    /// Records which fields the file has a column for, and which columns it leaves unused.
    pub fn notice(&mut self, columns: &Columns) {
        // JSON items may keep changing their keys, so each name is looked at once.
        let is_new = |name: &String| !self.noticed.contains(name);
        if self.noticed.len() < MAX_NOTICED && columns.names.iter().any(is_new) {
            self.noticed.extend(columns.names.iter().cloned());
            for remark in columns.remarks(self.options) {
                if !self.items.contents.remarks.contains(&remark) {
                    self.items.remark(remark);
                }
            }
        }
        let stated = &mut self.items.contents.stated;
        stated.pinned |= columns.pinned.is_some();
        stated.eviction_cost |= columns.eviction_cost.is_some();
        stated.expires_at |= columns.expires_at.is_some();
        stated.all_uses |= columns.uses.is_some();
        let targets = self.targets.iter().zip(&columns.rules);
        (stated.uses).extend(targets.filter(|it| it.1.is_some()).map(|it| it.0.clone()));
    }

    pub fn amounts(&mut self, weight: Cell<'_>, value: Cell<'_>, line: usize) -> Amounts {
        [
            self.number(WEIGHT, "weight", weight, line),
            self.number(VALUE, "value", value, line),
        ]
    }

    /// The item, but for its `meta`.
    pub fn item<'c>(
        &mut self,
        id: ItemId,
        [weight, value]: Amounts,
        columns: &Columns,
        cell: impl Fn(usize) -> Cell<'c>,
        line: usize,
    ) -> Result<Item, Cause> {
        let refuse = |error| Cause::amount("weight", cell(columns.weight).text, error);
        let (weight, value) = (weight?.amount().map_err(refuse)?, value?.amount());
        let mut item = Item::new(id, weight, value.unwrap_or_default());
        let filled = |at: Option<usize>| at.map(&cell).filter(|it| !it.text.is_empty());
        if let Some(cell) = filled(columns.pinned) {
            item.pinned = cell.flag("pin")?;
        }
        if let Some(cell) = filled(columns.eviction_cost) {
            let cost = self.amount(EVICTION_COST, "eviction cost", cell, line)?;
            item = item.with_eviction_cost(cost);
        }
        if let Some(Cell { text, .. }) = filled(columns.expires_at) {
            let refuse = |_| Cause::cell("expiry", text, "is not like 2030-01-31T12:00:00Z");
            item = item.with_expires_at(Some(text.parse::<JsonTime>().map_err(refuse)?.0));
        }
        let mut uses = match filled(columns.uses) {
            Some(cell) => named_amounts(cell.text)?,
            None => Vec::new(),
        };
        for (index, rule) in self.options.rules.list().iter().enumerate() {
            if let Some(cell) = filled(columns.rules[index]) {
                uses.extend(self.apply(index, rule, cell, weight, line)?);
            } else if matches!(rule, Rule::Per(..)) {
                let oddity = "a merged cell counts for its top row alone; the group is empty, so \
                              no budget of `per` binds";
                self.items.remark_on(&item.id, oddity);
            }
        }
        if !uses.is_empty() {
            item = item.with_uses(uses);
        }
        if value.is_err() {
            self.items.remark_on(
                &item.id,
                "a value below 0, or too small to count, was read as 0 for",
            );
        }
        Ok(item)
    }

    fn apply(
        &mut self,
        index: usize,
        rule: &Rule,
        cell: Cell<'_>,
        weight: Amount,
        line: usize,
    ) -> Result<Option<(LimitName, Amount)>, Cause> {
        Ok(match rule {
            Rule::Per(..) => Some((self.group(index, cell)?, weight)),
            Rule::OneOf(_) => Some((self.group(index, cell)?, Amount::ONE)),
            Rule::Uses(..) | Rule::Implied(_) => {
                let amount = self.amount(FIRST_RULE + index, "use", cell, line)?;
                (amount > Amount::ZERO).then(|| (self.targets[index].clone(), amount))
            }
        })
    }

    fn group(&mut self, index: usize, cell: Cell<'_>) -> Result<LimitName, Cause> {
        let prefix = self.targets[index].as_str().trim_end_matches('*');
        let name = format!("{prefix}{}", cell.name());
        let is_usable = |_: &LimitName| cell.kind != Kind::Error && !name.ends_with("/*");
        let Some(parsed) = name.parse().ok().filter(is_usable) else {
            return Err(Cause::cell(
                "group",
                cell.text,
                "cannot name a limit; rename it",
            ));
        };
        Ok(self.groups.entry(caseless(&name)).or_insert(parsed).clone())
    }

    fn amount(
        &mut self,
        slot: usize,
        role: &'static str,
        cell: Cell<'_>,
        line: usize,
    ) -> Result<Amount, Cause> {
        let number = self.number(slot, role, cell, line)?;
        (number.amount()).map_err(|error| Cause::amount(role, cell.text, error))
    }

    fn number(
        &mut self,
        slot: usize,
        role: &'static str,
        Cell { text, kind }: Cell<'_>,
        line: usize,
    ) -> Result<Number, Cause> {
        match kind {
            _ if text.is_empty() => Err(Cause::Missing(role)),
            Kind::Text => self.numbers.read(slot, role, text, line),
            Kind::Number => Number::parse(text).map_err(|error| Cause::amount(role, text, error)),
            Kind::Date => Err(Cause::cell(
                role,
                text,
                "is a date or time; type it again as a number",
            )),
            Kind::Error => Err(Cause::cell(role, text, FAILED_FORMULA)),
        }
    }
}

fn named_amounts(json: &str) -> Result<Vec<(LimitName, Amount)>, Cause> {
    let refuse = |error| {
        let shape = r#"the uses are not names and amounts, such as {"cpu": 4}"#;
        Cause::Malformed(format!("{shape}: {}", complaint(&error)))
    };
    Ok(serde_json::from_str::<JsonAmounts>(json).map_err(refuse)?.0)
}

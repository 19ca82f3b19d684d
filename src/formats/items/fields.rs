//! From the cells of a row, or the members of a JSON object, to an item.

use hashbrown::HashSet;

use super::collector::Collector;
use super::declarations::EXCLUDED;
use super::groups::Groups;
use super::rules::GroupRule;
use crate::engine::model::wide::mul_div;
use crate::formats::cells::numbers::{Number, Numbers};
use crate::formats::cells::{Cell, FAILED_FORMULA, Kind};
use crate::formats::columns::Columns;
use crate::formats::columns::names::Vocabulary;
use crate::formats::contents::Note;
use crate::formats::error::{Cause, Fault};
use crate::formats::file::json::raw::complaint;
use crate::formats::options::Options;
use crate::formats::options::rules::{Rule, Tally};
use crate::wire::{JsonAmounts, JsonId, JsonTime};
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
    /// For each of the options' rules that is on groups, once a header has had its column.
    group_rules: Vec<Option<GroupRule>>,
    groups: Groups,
    noticed: HashSet<String>,
}

impl<'a, 'o> Fields<'a, 'o> {
    pub fn new(numbers: &'a mut Numbers, options: &'o Options) -> Self {
        let mut groups = Groups::default();
        for (name, _) in &options.rules.named {
            groups.declare(name);
        }
        Self {
            items: Collector::new(options),
            numbers,
            options,
            group_rules: options.rules.list().iter().map(|_| None).collect(),
            groups,
            noticed: HashSet::new(),
        }
    }

    /// The items, with what is to be said of their columns as a whole.
    pub fn finish(mut self) -> Collector<'o> {
        for remark in self.groups.remarks() {
            self.items.remark(remark);
        }
        let header = self
            .items
            .contents
            .columns
            .value
            .as_deref()
            .unwrap_or_default();
        let are_percentages = self.numbers.are_percentages(VALUE) || header.contains('%');
        if are_percentages && !self.options.value_times_cost {
            let remark = "the values are percentages, and were added up as they are; if each is a return \
                          on its cost, `value_times_cost` multiplies it by that";
            self.items.remark(remark.into());
        }
        let rules = self.group_rules.into_iter().flatten();
        self.items.of_groups = rules.map(|rule| (rule.name, rule.bounds)).collect();
        self.items
    }

    /// Records what a file's header, or its first item, says of the whole.
    pub fn introduce(&mut self, columns: &Columns) {
        let contents = &mut self.items.contents;
        contents
            .notes
            .extend(columns.id.is_none().then_some(Note::NumberedItems));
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
        stated.requires |= columns.requires.is_some();
        let rules = &self.options.rules;
        for (index, rule) in rules.list().iter().enumerate() {
            match (rule, columns.rules[index]) {
                (_, None) => {}
                (Rule::Uses(_, name) | Rule::Implied(name), Some(_)) => {
                    stated.uses.insert(name.clone());
                }
                (Rule::Groups(grouping), Some(column)) => {
                    let bind = || GroupRule::new(grouping, column, rules, &mut self.groups);
                    stated.uses.insert(
                        self.group_rules[index]
                            .get_or_insert_with(bind)
                            .name
                            .clone(),
                    );
                }
            }
        }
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
    ) -> Result<Item, Fault> {
        let under = |at: usize| move |cause: Cause| cause.under(&columns.names[at]);
        let refuse = |error| Cause::amount("weight", cell(columns.weight).text, error);
        let weight = weight.and_then(|weight| weight.amount().map_err(refuse));
        let weight = weight.map_err(under(columns.weight))?;
        let value = value.map_err(under(columns.value))?.amount();
        let mut item = Item::new(id, weight, value.unwrap_or_default());
        let filled =
            |at: Option<usize>| Some((at?, cell(at?))).filter(|(_, it)| !it.text.is_empty());
        if let Some((at, cell)) = filled(columns.pinned) {
            item.pinned = cell.flag("pin").map_err(under(at))?;
        }
        if let Some((at, cell)) = filled(columns.eviction_cost) {
            let cost = self.amount(EVICTION_COST, "eviction cost", cell, line);
            item = item.with_eviction_cost(cost.map_err(under(at))?);
        }
        if let Some((at, Cell { text, .. })) = filled(columns.expires_at) {
            let refuse = |_| Cause::cell("expiry", text, "is not like 2030-01-31T12:00:00Z");
            let time = text
                .parse::<JsonTime>()
                .map_err(refuse)
                .map_err(under(at))?;
            item = item.with_expires_at(Some(time.0));
        }
        if self.options.value_times_cost {
            let product = mul_div(item.value.units(), weight.units(), Amount::ONE.units());
            item.value = Amount::from_units(product);
            if item.value > Amount::MAX {
                let text = cell(columns.value).text;
                let cause = Cause::cell("value", text, "times its cost is too large");
                return Err(under(columns.value)(cause));
            }
        }
        let filled = |at| filled(at).map(|(_, cell)| cell);
        let uses = self.uses(&item, columns, &filled, line)?;
        if !uses.is_empty() {
            item = item.with_uses(uses);
        }
        if value.is_err() {
            let oddity = "a value below 0, or too small to count, was read as 0 for";
            self.items.remark_on(&item.id, oddity);
        }
        if self.options.requires_column.is_some() {
            let name = filled(columns.name).map(Cell::name);
            self.items
                .note_requirements(&item.id, name.as_deref(), filled(columns.requires), line);
        } else if let Some(cell) = filled(columns.requires) {
            item = item.with_requires(exported_ids(cell.text)?);
        }
        Ok(item)
    }

    fn uses<'c>(
        &mut self,
        item: &Item,
        columns: &Columns,
        filled: &impl Fn(Option<usize>) -> Option<Cell<'c>>,
        line: usize,
    ) -> Result<Vec<(LimitName, Amount)>, Cause> {
        let mut uses = match filled(columns.uses) {
            Some(cell) => named_amounts(cell.text)?,
            None => Vec::new(),
        };
        for (index, rule) in self.options.rules.list().iter().enumerate() {
            let at = columns.rules[index].map(|column| column.at);
            match (rule, filled(at), &self.group_rules[index]) {
                (Rule::Uses(_, name) | Rule::Implied(name), Some(cell), _) => {
                    let amount = self.amount(FIRST_RULE + index, "use", cell, line)?;
                    uses.extend((amount > Amount::ZERO).then(|| (name.clone(), amount)));
                }
                (_, Some(cell), Some(rule)) => {
                    uses.extend(rule.uses(
                        cell,
                        at == columns.split,
                        item.weight,
                        &mut self.groups,
                    )?);
                }
                (Rule::Groups(grouping), None, _) if grouping.tally != Tally::OneOf => {
                    let oddity = if grouping.option == "per" {
                        "a merged cell counts for its top row alone; the group is empty, so no budget of `per` binds"
                    } else {
                        "a merged cell counts for its top row alone; the group is empty, so no rule on groups binds"
                    };
                    self.items.remark_on(&item.id, oddity);
                }
                _ => {}
            }
        }
        let says = |at, role| filled(at).map(|cell: Cell<'_>| cell.flag(role)).transpose();
        if says(columns.excluded, "exclusion")? == Some(true)
            || says(columns.eligible, "eligibility")? == Some(false)
        {
            if item.pinned {
                return Err(Cause::Malformed(
                    "the row is both pinned and ruled out; keep one of the two".into(),
                ));
            }
            uses.push((EXCLUDED.parse().expect("it is a name"), Amount::ONE));
        }
        Ok(uses)
    }

    fn amount(
        &mut self,
        slot: usize,
        role: &'static str,
        cell: Cell<'_>,
        line: usize,
    ) -> Result<Amount, Cause> {
        let number = self.number(slot, role, cell, line)?;
        number
            .amount()
            .map_err(|error| Cause::amount(role, cell.text, error))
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

fn exported_ids(json: &str) -> Result<Vec<ItemId>, Cause> {
    let refuse = |_| {
        Cause::cell(
            "requirement",
            json,
            r#"is not a list of ids, such as ["road"]"#,
        )
    };
    let ids: Vec<JsonId> = serde_json::from_str(json).map_err(refuse)?;
    Ok(ids.into_iter().map(|id| id.0).collect())
}

fn named_amounts(json: &str) -> Result<Vec<(LimitName, Amount)>, Cause> {
    let refuse = |error| {
        let shape = r#"the uses are not names and amounts, such as {"cpu": 4}"#;
        Cause::Malformed(format!("{shape}: {}", complaint(&error)))
    };
    Ok(serde_json::from_str::<JsonAmounts>(json).map_err(refuse)?.0)
}

//! From the cells of a row, or the members of a JSON object, to an item.

use std::sync::Arc;

use hashbrown::HashSet;

use super::EXCLUDED;
use super::collector::Collector;
use super::row::Cells;
use super::rules::BoundRule;
use crate::engine::model::wide::mul_div;
use crate::formats::cells::numbers::{Number, Numbers};
use crate::formats::cells::{Cell, FAILED_FORMULA, Kind};
use crate::formats::columns::Columns;
use crate::formats::columns::names::Vocabulary;
use crate::formats::contents::Note;
use crate::formats::error::{Cause, Fault};
use crate::formats::file::json::raw::complaint;
use crate::formats::options::rules::{Reading, Rule, Tally};
use crate::formats::options::{Options, Purpose};
use crate::formats::quoting::quoted;
use crate::wire::{JsonAmounts, JsonId, JsonTime, MetaCells};
use crate::{Amount, Item, ItemId, LimitName, Quantity};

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
    /// For each of the options' rules, once a header has had its column.
    rules: Vec<Option<BoundRule>>,
    noticed: HashSet<String>,
    /// Whether an empty cell may be the lower part of a merged one.
    pub may_have_merged_cells: bool,
}

impl<'a, 'o> Fields<'a, 'o> {
    pub fn new(numbers: &'a mut Numbers, options: &'o Options) -> Self {
        Self {
            items: Collector::new(options),
            numbers,
            options,
            rules: options.rules.list().iter().map(|_| None).collect(),
            noticed: HashSet::new(),
            may_have_merged_cells: false,
        }
    }

    /// The items, with what is to be said of their columns as a whole.
    pub fn finish(mut self) -> Collector<'o> {
        let items = &mut self.items;
        let mut quantities = vec![(WEIGHT, Quantity::Weight), (VALUE, Quantity::Value)];
        for (index, (rule, bound)) in self.options.rules.list().iter().zip(self.rules).enumerate() {
            let Some(bound) = bound else { continue };
            for remark in bound.remarks(rule) {
                items.remark_once(remark);
            }
            items.contents.stated.cells.insert(bound.key.clone());
            items.contents.measures.extend(bound.measure);
            items.declarations.of_groups.extend(bound.bounds);
            quantities.push((FIRST_RULE + index, Quantity::Sum(bound.key)));
        }
        quantities.retain(|&(slot, _)| self.numbers.are_percentages(slot));
        items.declarations.in_percent = quantities.into_iter().map(|(_, it)| it).collect();

        let header = items.contents.columns.value.as_deref().unwrap_or_default();
        let are_percentages = self.numbers.are_percentages(VALUE) || header.contains('%');
        if are_percentages && !self.options.value_times_cost {
            let remark = "the values are percentages, and were added up as they are; if each is a return \
                          on its cost, `value_times_cost` multiplies it by that";
            items.remark(remark.into());
        }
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
            let new = columns
                .names
                .iter()
                .filter(|&name| self.noticed.insert(name.clone()));
            self.items.contents.header.extend(new.cloned());
            for remark in columns.remarks(self.options) {
                self.items.remark_once(remark);
            }
        }
        let stated = &mut self.items.contents.stated;
        stated.pinned |= columns.pinned.is_some();
        stated.eviction_cost |= columns.eviction_cost.is_some();
        stated.expires_at |= columns.expires_at.is_some();
        stated.all_uses |= columns.uses.is_some();
        stated.requires |= columns.requires.is_some();
        stated.excluded |= columns.excluded.or(columns.eligible).is_some();
        for (index, rule) in self.options.rules.list().iter().enumerate() {
            if let Some(column) = columns.rules[index] {
                let bind = || BoundRule::new(rule, column, columns, self.options);
                self.rules[index].get_or_insert_with(bind);
            }
        }
    }

    pub fn amounts(&mut self, weight: Cell<'_>, value: Cell<'_>, line: usize) -> Amounts {
        [
            self.number(WEIGHT, "weight", weight, line),
            self.number(VALUE, "value", value, line),
        ]
    }

    /// `meta` is what the row's other cells come to.
    pub fn item(
        &mut self,
        id: ItemId,
        [weight, value]: Amounts,
        meta: Option<Arc<str>>,
        row: Cells<'_>,
    ) -> Result<Item, Fault> {
        let columns = row.columns;
        let weight = row.read(columns.weight, |cell| {
            let refuse = |error| Cause::amount("weight", cell.text, error);
            weight?.amount().map_err(refuse)
        })?;
        let number = row.read(columns.value, |_| value)?;
        let size = number.amount().ok().or(number.loss()).unwrap_or_default();
        let size = row.read(columns.value, |cell| self.value(size, weight, cell))?;
        let value = number.loss().map_or(size, |_| Amount::ZERO);
        let mut item = Item::new(id, weight, value);
        item.meta = meta;
        item = self.with_extras(item, &row)?;
        item = self.with_rules(item, &row)?;
        item = self.with_exclusion(item, &row)?;
        if self.options.requires_column.is_some() {
            let name = row.filled(columns.name).map(Cell::name);
            let cell = row.filled(columns.requires);
            self.items
                .note_requirements(&item.id, name.as_deref(), cell, row.line);
        } else if let Some(ids) = row.optional(columns.requires, |cell| exported_ids(cell.text))? {
            item = item.with_requires(ids);
        }
        if number.loss().is_some() {
            self.items.note_loss(&item.id, size, row.line);
        } else if number.amount().is_err() {
            let oddity = "a value that is too small to count was read as 0 for";
            self.items.remark_on(&item.id, oddity);
        }
        Ok(item)
    }

    fn value(&self, value: Amount, weight: Amount, cell: Cell<'_>) -> Result<Amount, Cause> {
        if !self.options.value_times_cost {
            return Ok(value);
        }
        match Amount::from_units(mul_div(value.units(), weight.units(), Amount::ONE.units())) {
            product if product <= Amount::MAX => Ok(product),
            _ => Err(Cause::cell(
                "value",
                cell.text,
                "times its cost is too large",
            )),
        }
    }

    fn with_extras(&mut self, mut item: Item, row: &Cells<'_>) -> Result<Item, Fault> {
        let columns = row.columns;
        item.pinned = row.optional(columns.pinned, |cell| cell.flag("pin"))? == Some(true);
        let cost = |cell| self.amount(EVICTION_COST, "eviction cost", cell, row.line);
        if let Some(cost) = row.optional(columns.eviction_cost, cost)? {
            item = item.with_eviction_cost(cost);
        }
        let time = |Cell { text, .. }| {
            let refuse = |_| Cause::cell("expiry", text, "is not like 2030-01-31T12:00:00Z");
            text.parse::<JsonTime>().map_err(refuse)
        };
        if let Some(time) = row.optional(columns.expires_at, time)? {
            item = item.with_expires_at(Some(time.0));
        }
        if let Some(uses) = row.optional(columns.uses, |cell| named_amounts(cell.text))? {
            item = item.with_uses(uses);
        }
        Ok(item)
    }

    /// Reads the cells of the rules. A measure sees one cell at a time, so where the file had to be
    /// known to read one, as for its decimal mark, `meta` gets the plain form.
    fn with_rules(&mut self, mut item: Item, row: &Cells<'_>) -> Result<Item, Fault> {
        let mut revised = None;
        for (index, rule) in self.options.rules.list().iter().enumerate() {
            let at = row.columns.rules[index].map(|column| column.at);
            let (Some(at), Some(cell)) = (at, row.filled(at)) else {
                self.remark_on_empty(&item.id, rule, index);
                continue;
            };
            let Some(plain) = row.read(at, |cell| self.apply(index, &mut item, cell, row.line))?
            else {
                continue;
            };
            let (header, key) = (&row.columns.names[at], &self.bound(index).key);
            if plain != cell.text || key != header || !row.columns.others.contains(&at) {
                let cells = revised.get_or_insert_with(|| MetaCells::of(&item));
                if !self.rules.iter().flatten().any(|rule| rule.key == *header) {
                    cells.remove(header);
                }
                cells.set(key, &plain);
            }
        }
        if let Some(cells) = revised {
            cells.write_to(&mut item);
        }
        Ok(item)
    }

    fn bound(&self, index: usize) -> &BoundRule {
        self.rules[index].as_ref().expect("its header was noticed")
    }

    /// Returns the cell as `meta` must hold it, if it must.
    fn apply(
        &mut self,
        index: usize,
        item: &mut Item,
        cell: Cell<'_>,
        line: usize,
    ) -> Result<Option<String>, Cause> {
        if let Some(rule) = &mut self.rules[index]
            && let Reading::Groups { is_split } = rule.reading
        {
            return Ok(Some(rule.count(cell, is_split)?.to_owned()));
        }
        let amount = self.amount(FIRST_RULE + index, "use", cell, line)?;
        let measure = self.bound(index).measure.as_ref();
        if let Some((name, _)) = measure.filter(|_| amount > Amount::ZERO) {
            let uses = [item.uses(), &[(name.clone(), amount)]].concat();
            *item = item.clone().with_uses(uses);
        }
        let is_own_field = measure.is_some_and(|(_, measure)| measure.sum().is_none());
        let is_kept = self.options.purpose == Purpose::Import && !is_own_field;
        Ok(is_kept.then(|| amount.to_string()))
    }

    fn remark_on_empty(&mut self, id: &ItemId, rule: &Rule, index: usize) {
        let (header, what) = match (rule, &self.rules[index]) {
            (Rule::Groups(grouping), _) if grouping.tally == Tally::OneOf => return,
            (Rule::Groups(grouping), bound) => (
                bound.as_ref().map_or(&grouping.subject, |bound| &bound.key),
                if grouping.option == "per" {
                    "no budget of `per`"
                } else {
                    "no rule on groups"
                },
            ),
            _ => return,
        };
        let merged = if self.may_have_merged_cells {
            "a merged cell counts for its top row alone; "
        } else {
            ""
        };
        let oddity = format!("{merged}{} is empty, so {what} binds", quoted(header));
        self.items.remark_on(id, &oddity);
    }

    fn with_exclusion(&self, item: Item, row: &Cells<'_>) -> Result<Item, Fault> {
        let options = self.options;
        let is_excluded = row.optional(row.columns.excluded, |cell| cell.flag("exclusion"))?;
        let is_eligible = row.optional(row.columns.eligible, |cell| cell.flag("eligibility"))?;
        let is_by_option = options.excluded_column.is_some() || options.eligible_column.is_some();
        if is_excluded != Some(true) && is_eligible != Some(false) {
            Ok(item)
        } else if item.pinned {
            let advice = "the row is both pinned and ruled out; keep one of the two";
            Err(Cause::Malformed(advice.into()).into())
        } else if is_by_option && options.purpose == Purpose::Items {
            let closed = (EXCLUDED.parse().expect("it is a name"), Amount::ONE);
            let uses = [item.uses(), &[closed]].concat();
            Ok(item.with_uses(uses))
        } else {
            Ok(item.with_excluded(true))
        }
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

//! The limits and minimums that the options declare, laid over those of the file.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::EXCLUDED;
use crate::engine::cells::caseless;
use crate::engine::model::pattern_prefix;
use crate::engine::model::wide::mul_div;
use crate::formats::cells::spelling::{doubt_about, is_percentage};
use crate::formats::contents::Contents;
use crate::formats::error::{Cause, ReadError};
use crate::formats::options::rules::{Bounds, Quota};
use crate::formats::options::{Options, Purpose};
use crate::formats::quoting::{listing, quoted};
use crate::{Amount, Item, Knapsack, Layout, LimitName, Measure, Quantity, SettingsPatch};

/// What the rows have shown of the rules.
#[derive(Default)]
pub struct Declarations {
    /// What the rules on groups have come to under the file's header.
    pub of_groups: Vec<(LimitName, Bounds)>,
    /// The quantities whose cells are percentages.
    pub in_percent: Vec<Quantity>,
    /// The capacity as the file writes it.
    pub capacity: Option<String>,
}

impl Declarations {
    /// Gives the contents their limits and minimums, and each item its uses of them.
    pub fn apply(self, contents: &mut Contents, options: &Options) -> Result<(), ReadError> {
        self.check_capacity(contents, options)?;
        let rules = &options.rules;
        let mut declared = self.of_groups.clone();
        if let Some(counter) = rules.counter() {
            declared.push((counter.clone(), rules.count));
            contents
                .measures
                .insert(counter, Measure::of(Quantity::Count));
        }
        declared.extend_from_slice(&rules.named);
        contents.remarks.extend_from_slice(&rules.doubts);

        let mut speller = Speller::new(options);
        let measures = std::mem::take(&mut contents.measures).into_iter();
        contents.measures = measures
            .map(|(name, measure)| (speller.first(name), measure))
            .collect();
        let mut layout = contents.layout();
        for (name, measure) in rules.standing.iter().cloned() {
            layout.measures.entry(name).or_insert(measure);
        }
        let has_cells = |measure: &Measure| {
            measure
                .columns()
                .all(|it| contents.stated.cells.contains(it))
        };
        let fed = layout
            .measures
            .iter()
            .filter(|(_, measure)| has_cells(measure));
        contents
            .stated
            .uses
            .extend(fed.map(|(name, _)| name.clone()));

        let budget = options.capacity.or(contents.capacity);
        let mut limits = BTreeMap::from_iter(std::mem::take(&mut contents.limits));
        let mut minimums = BTreeMap::from_iter(std::mem::take(&mut contents.minimums));
        for (name, bounds) in &mut declared {
            *name = speller.group(name, &layout);
            for (quota, amounts) in [(bounds.most, &mut limits), (bounds.least, &mut minimums)] {
                if let Some(quota) = quota {
                    amounts.insert(name.clone(), self.amount(quota, name, &layout, budget)?);
                }
            }
        }
        let rules_out = options.excluded_column.is_some() || options.eligible_column.is_some();
        if rules_out && options.purpose == Purpose::Items {
            limits.insert(EXCLUDED.parse().expect("it is a name"), Amount::ZERO);
        }
        contents.limits = limits.into_iter().collect();
        contents.minimums = minimums.into_iter().collect();
        derive(contents, layout, options)?;
        let idle = idle_names(contents, &declared, options);
        contents.remarks.extend(idle);
        Ok(())
    }

    /// A budget of 50% is one of 0.5, which makes sense only of costs that are percentages too.
    fn check_capacity(&self, contents: &mut Contents, options: &Options) -> Result<(), Cause> {
        let typed = options.typed_capacity.as_deref();
        let doubt = typed.and_then(|text| doubt_about("`capacity`", text));
        contents.remarks.extend(doubt);
        match typed.or(self.capacity.as_deref()) {
            Some(text) if is_percentage(text) && !self.in_percent.contains(&Quantity::Weight) => {
                Err(Cause::Malformed(format!(
                    "a budget of {} is a share of nothing that is known; give it as an amount",
                    quoted(text)
                )))
            }
            _ => Ok(()),
        }
    }

    /// A percentage of money is a share of the budget, and one of percentages is itself.
    fn amount(
        &self,
        quota: Quota,
        name: &LimitName,
        layout: &Layout,
        budget: Option<Amount>,
    ) -> Result<Amount, Cause> {
        let share = match quota {
            Quota::Fixed(amount) => return Ok(amount),
            Quota::Percentage(share) => share,
        };
        let is_money = match layout
            .measure_of(name)
            .map(|(_, measure)| &measure.quantity)
        {
            Some(Quantity::Weight) => true,
            Some(quantity) if self.in_percent.contains(quantity) => return Ok(share),
            Some(_) => false,
            None => name.as_str().contains('/'),
        };
        let advice = match budget {
            Some(budget) if is_money => {
                let units = mul_div(budget.units(), share.units(), Amount::ONE.units());
                return Ok(Amount::from_units(units));
            }
            None if is_money => "is a share of the budget, and there is none; give a capacity",
            _ => "is a share of nothing that is known, as only money has a budget; give an amount",
        };
        let percent = Amount::from_units(share.units() * 100);
        let name = quoted(name.as_str());
        Err(Cause::Malformed(format!("{percent}% for {name} {advice}")))
    }
}

/// Keeps to the first spelling of each name, so that "ward/north" and "Ward/North" are one limit.
struct Speller(HashMap<String, LimitName>);

impl Speller {
    fn new(options: &Options) -> Self {
        let mut speller = Self(HashMap::new());
        let standing = options.rules.standing.iter().map(|(name, _)| name);
        for name in standing.chain(&options.live_names) {
            speller.first(name.clone());
        }
        speller
    }

    /// Only groups and their patterns have spellings. Other names are exact.
    fn first(&mut self, name: LimitName) -> LimitName {
        if !name.as_str().contains('/') {
            return name;
        }
        self.0
            .entry(caseless(name.as_str()))
            .or_insert(name)
            .clone()
    }

    /// The name under the pattern that it was meant to fall under.
    fn group(&mut self, name: &LimitName, layout: &Layout) -> LimitName {
        let under = |pattern: &LimitName| {
            let prefix = pattern_prefix(pattern.as_str())?;
            let (start, group) = name.as_str().split_at_checked(prefix.len())?;
            let respelt = format!("{prefix}{}", group.trim()).parse().ok();
            respelt.filter(|_| caseless(start) == caseless(prefix))
        };
        let respelt = layout.measures.keys().find_map(under);
        self.first(respelt.unwrap_or_else(|| name.clone()))
    }
}

/// The items get the uses that a live knapsack would give them.
fn derive(contents: &mut Contents, layout: Layout, options: &Options) -> Result<(), ReadError> {
    if layout.measures.is_empty() {
        return Ok(());
    }
    let mut patch = SettingsPatch::default();
    let declared = contents.limits.iter().chain(&contents.minimums);
    patch.limits = declared
        .map(|(name, amount)| (name.clone(), Some(*amount)))
        .collect();
    patch.measures = layout
        .measures
        .into_iter()
        .map(|(name, it)| (name, Some(it)))
        .collect();
    let refuse = |error: crate::Error| Cause::Malformed(error.to_string());
    let empty = Knapsack::new(patch.for_new(Amount::ZERO)).map_err(refuse)?;
    let mut deriver = empty.deriver(&patch).map_err(refuse)?;
    let (limit, mut bytes) = (options.max_expanded_bytes, 0);
    for (item, &line) in contents.items.iter_mut().zip(&contents.lines) {
        *item = deriver
            .derive(item.clone())
            .map_err(|error| refuse(error).at(line))?;
        bytes += item.meta.as_deref().map_or(0, str::len) + size_of_val(item.uses());
        if bytes > limit {
            return Err(Cause::too_much_meta(limit).at(line));
        }
    }
    Ok(())
}

/// A note on the names that an option spells out and that no item uses.
fn idle_names(
    contents: &Contents,
    declared: &[(LimitName, Bounds)],
    options: &Options,
) -> Option<String> {
    let is_named = |name: &LimitName| options.rules.named.iter().any(|(named, _)| named == name);
    let is_one_group =
        |name: &LimitName| name.as_str().contains('/') && pattern_prefix(name.as_str()).is_none();
    let mut names = Vec::from_iter(declared.iter().map(|(name, _)| name));
    names.retain(|name| is_named(name) || is_one_group(name));
    if names.is_empty() {
        return None;
    }
    let uses = contents.items.iter().flat_map(Item::uses);
    let used: HashSet<_> = uses.map(|(name, _)| name).collect();
    names.retain(|name| !used.contains(name) && !used.iter().any(|it| name.covers(it)));
    names.dedup();
    (!names.is_empty()).then(|| {
        let as_given = names.into_iter().map(|name| name.as_str());
        let names = listing(as_given.map(|name| name.strip_prefix("count ").unwrap_or(name)));
        format!("no item of the file uses the limit {names}; check its spelling, and that `per` or `uses` ties a column to it")
    })
}

//! The limits and minimums that the options declare, laid over those of the file.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use crate::formats::contents::Contents;
use crate::formats::error::Cause;
use crate::formats::options::Options;
use crate::formats::options::rules::{Bounds, Quota};
use crate::formats::quoting::listing;
use crate::{Amount, Item, LimitName};

/// The limit of 0 that keeps an excluded item out.
pub const EXCLUDED: &str = "excluded";

/// `of_groups` is what the rules on groups have come to under the file's header.
pub fn declare(
    contents: &mut Contents,
    of_groups: Vec<(LimitName, Bounds)>,
    options: &Options,
) -> Result<(), Cause> {
    let rules = &options.rules;
    let mut declared = of_groups;
    declared.extend(rules.counter().map(|name| (name, rules.count)));
    declared.extend_from_slice(&rules.named);
    contents.stated.uses.extend(rules.counter());
    contents.remarks.extend_from_slice(&rules.doubts);
    contents
        .remarks
        .extend(idle_names(contents, &declared, options));

    let budget = options.capacity.or(contents.capacity);
    let amount = |quota: Quota| {
        let advice =
            "a percentage in a rule is a share of the budget, and there is none; give a capacity";
        quota
            .amount(budget)
            .ok_or_else(|| Cause::Malformed(advice.into()))
    };
    let mut limits = BTreeMap::from_iter(std::mem::take(&mut contents.limits));
    let mut minimums = BTreeMap::from_iter(std::mem::take(&mut contents.minimums));
    for (name, bounds) in declared {
        if let Some(quota) = bounds.most {
            limits.insert(name.clone(), amount(quota)?);
        }
        if let Some(quota) = bounds.least {
            minimums.insert(name, amount(quota)?);
        }
    }
    if options.excluded_column.is_some() || options.eligible_column.is_some() {
        let name: LimitName = EXCLUDED.parse().expect("it is a name");
        contents.stated.uses.insert(name.clone());
        limits.insert(name, Amount::ZERO);
    }
    contents.limits = limits.into_iter().collect();
    contents.minimums = minimums.into_iter().collect();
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
        |name: &LimitName| name.as_str().contains('/') && !name.as_str().ends_with("/*");
    let mut names = Vec::from_iter(
        declared
            .iter()
            .map(|(name, _)| name)
            .filter(|it| is_named(it) || is_one_group(it)),
    );
    if names.is_empty() {
        return None;
    }
    let used: HashSet<_> = contents
        .items
        .iter()
        .flat_map(Item::uses)
        .map(|(name, _)| name)
        .collect();
    names.retain(|name| !used.contains(name) && !used.iter().any(|it| name.covers(it)));
    names.dedup();
    (!names.is_empty()).then(|| {
        let names = listing(names.into_iter().map(LimitName::as_str));
        format!("no item of the file uses the limit {names}; `uses`, `per` and `one_of` tie a column to one")
    })
}

//! Values below 0. An item cannot hold one, so it is read as 0 and the loss is kept beside it.
//!
//! Nothing selects an item of no value for its own sake, so most losses change nothing. Those that a
//! requirement or a minimum could select do, and only `plan` can weigh them.

use hashbrown::HashSet;

use crate::formats::contents::Contents;
use crate::formats::error::Cause;
use crate::formats::quoting::listing;
use crate::{Item, ItemId, LimitName};

/// The items with a loss that a requirement or a minimum could bring in. A pin leaves no choice.
pub fn at_stake(contents: &Contents) -> Vec<&ItemId> {
    if contents.losses.is_empty() {
        return Vec::new();
    }
    let required: HashSet<&ItemId> = contents.items.iter().flat_map(Item::requires).collect();
    let minimums = Vec::from_iter(contents.minimums.iter().map(|(name, _)| name));
    let items = contents.items.iter();
    let losing = items.filter(|item| contents.losses.contains_key(&item.id));
    let wanted = losing.filter(|item| may_be_drawn_in(item, &required, &minimums));
    wanted.map(|item| &item.id).collect()
}

pub fn may_be_drawn_in(item: &Item, required: &HashSet<&ItemId>, minimums: &[&LimitName]) -> bool {
    let has_minimum = |(name, _): &(LimitName, _)| minimums.iter().any(|it| it.covers(name));
    let is_wanted = required.contains(&item.id) || item.uses().iter().any(has_minimum);
    is_wanted && !item.pinned && !item.excluded
}

/// For whoever cannot count a loss.
pub fn refuse<'a>(ids: impl IntoIterator<Item = &'a ItemId>) -> Result<(), Cause> {
    let ids = Vec::from_iter(ids.into_iter().map(ItemId::as_str));
    if ids.is_empty() {
        return Ok(());
    }
    Err(Cause::Malformed(format!(
        "the value of {} is below 0, and a requirement or a minimum could select it as if it lost \
         nothing; `steadypack plan` counts losses, and to go on here, write 0 and take the loss \
         off whatever needs it",
        listing(ids)
    )))
}

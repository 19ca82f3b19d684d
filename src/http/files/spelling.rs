//! A file's groups take the spelling of the live ones, so that "north" joins "North".

use hashbrown::HashMap;

use crate::formats::{Contents, caseless};
use crate::{Amount, LimitName};

pub fn follow_live_names(contents: &mut Contents, live: &[LimitName]) {
    let is_stated_group = |name: &&LimitName| {
        name.as_str().contains('/') && contents.stated.uses.iter().any(|it| it.covers(name))
    };
    let live = live.iter().filter(is_stated_group);
    let by_caseless: HashMap<String, &LimitName> =
        live.map(|name| (caseless(name.as_str()), name)).collect();
    let respelt = |amounts: &[(LimitName, Amount)]| {
        let respell = |name: &LimitName| match by_caseless.get(&caseless(name.as_str())) {
            Some(&live) => live.clone(),
            None => name.clone(),
        };
        Vec::from_iter(
            amounts
                .iter()
                .map(|(name, amount)| (respell(name), *amount)),
        )
    };
    contents.limits = respelt(&contents.limits);
    contents.minimums = respelt(&contents.minimums);
    for item in &mut contents.items {
        let uses = respelt(item.uses());
        if uses != item.uses() {
            *item = item.clone().with_uses(uses);
        }
    }
}

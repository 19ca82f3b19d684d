//! Columns for somebody to choose from: in a form, or in the advice that comes with a refusal.

use std::collections::BTreeSet;

use super::matching::Header;
use super::names::{Role, Vocabulary, fold};
use super::profile::Profile;
use crate::formats::contents::ColumnNames;
use crate::formats::options::Options;
use crate::formats::quoting::{listing, quoted};

/// What each role would get, for somebody to choose from even if the reader would refuse.
pub fn suggest(names: &[String], profiles: &[Profile], options: &Options) -> ColumnNames {
    let mut header = Header::new(names, profiles, options);
    let (weight, value) = match header.take_amounts(Vocabulary::Wide) {
        Ok([weight, value]) => (Some(weight), Some(value)),
        Err(_) => {
            header = Header::new(names, profiles, options);
            let mut take = |role| header.take(role, Vocabulary::Wide).ok().flatten();
            (take(Role::Weight), take(Role::Value))
        }
    };
    let id = header
        .take(Role::Id, Vocabulary::Wide)
        .ok()
        .flatten()
        .or_else(|| header.first_names());
    let pinned = header.take(Role::Pinned, Vocabulary::Wide).ok().flatten();
    let name = |at: Option<usize>| at.map(|at| names[at].clone());
    ColumnNames {
        id: name(id),
        weight: name(weight),
        value: name(value),
        pinned: name(pinned),
        name: name(name_column(names, profiles, id)),
        ..ColumnNames::default()
    }
}

/// The column that names the items better than their ids do, if one does.
pub fn name_column(names: &[String], profiles: &[Profile], id: Option<usize>) -> Option<usize> {
    let has_words = |&at: &usize| {
        let is_code = fold(&names[at])
            .split(' ')
            .any(|word| word == "id" || word == "sku");
        let profile = profiles.get(at).copied().unwrap_or_default();
        !is_code && profile.is_text() && !profile.is_constant()
    };
    let mut texts = (0..names.len()).filter(has_words);
    let rank = |at: usize| Some((Role::Id.rank(&names[at], Vocabulary::Wide)?, at));
    let named = texts.clone().filter_map(rank).min().map(|(_, at)| at);
    match id {
        Some(id) if has_words(&id) => None,
        Some(_) => named,
        None => named.or(texts.next()),
    }
}

/// For a refusal: the columns that could be the amounts, and the options that would choose two.
pub fn advice(names: &[String], profiles: &[Profile], options: &Options) -> Option<String> {
    let header = Header::new(names, profiles, options);
    let suggested = suggest(names, profiles, options);
    let known = |name: Option<String>| {
        let at = names.iter().position(|it| Some(it) == name.as_ref())?;
        header.profile(at).is_numeric().then_some(at)
    };
    let (known_weight, known_value) = (known(suggested.weight), known(suggested.value));
    let spare = header
        .spare_amounts()
        .chain(known_weight)
        .chain(known_value);
    let amounts = BTreeSet::from_iter(spare);
    let other_than = |taken| amounts.iter().copied().find(|&at| Some(at) != taken);
    let weight = known_weight.or_else(|| other_than(known_value))?;
    let value = known_value.or_else(|| other_than(Some(weight)))?;
    let (weight, value) = (quoted(&names[weight]), quoted(&names[value]));
    let choice = match (known_weight, known_value) {
        (None, Some(_)) => format!("`weight_column` {weight}"),
        (Some(_), None) => format!("`value_column` {value}"),
        _ => format!("`weight_column` {weight} `value_column` {value}"),
    };
    let amounts = listing(amounts.iter().map(|&at| names[at].as_str()));
    Some(format!(
        "the columns that hold amounts are {amounts}; give, for example, {choice}"
    ))
}

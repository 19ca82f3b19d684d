//! Amounts and names, as the owner of a list would say them.

use hashbrown::HashMap;

use crate::{Amount, ItemId, Summary};

/// A longer list of names ends in "and 7 more".
const NAMES_LISTED: usize = 4;

/// What one list calls its items and their values.
#[derive(Default)]
pub struct Words {
    value_column: Option<String>,
    /// The name of each item whose id is only a code.
    names: HashMap<ItemId, String>,
    /// How many items have each of those names.
    namesakes: HashMap<String, usize>,
}

impl Words {
    pub fn new<'a>(
        value_column: Option<String>,
        names: impl IntoIterator<Item = (&'a ItemId, String)>,
    ) -> Self {
        let mut words = Self {
            value_column,
            ..Self::default()
        };
        for (id, name) in names {
            // An id has no control characters to steer a terminal with, but another cell may.
            let name = name.replace(char::is_control, " ");
            if !name.is_empty() {
                *words.namesakes.entry_ref(&name).or_default() += 1;
                words.names.insert(id.clone(), name);
            }
        }
        words
    }

    /// The item's name, where that is not its id.
    pub fn name(&self, id: &ItemId) -> Option<&str> {
        self.names.get(id).map(String::as_str)
    }

    /// `Pool`, or `Pool (17)` if two items have that name.
    pub(super) fn mention(&self, id: &ItemId) -> String {
        match self.name(id) {
            Some(name) if self.namesakes[name] > 1 => format!("{name} ({id})"),
            Some(name) => name.to_owned(),
            None => id.to_string(),
        }
    }

    /// `Pool`, `Pool and Park`, or `Pool, Park, Roof and 7 more`.
    pub(super) fn list<'a>(&self, ids: impl IntoIterator<Item = &'a ItemId>) -> String {
        let ids: Vec<&ItemId> = ids.into_iter().collect();
        let listed = if ids.len() > NAMES_LISTED {
            NAMES_LISTED - 1
        } else {
            ids.len()
        };
        let mut names: Vec<String> = ids[..listed].iter().map(|id| self.mention(id)).collect();
        if listed < ids.len() {
            names.push(format!("{} more", grouped_count(ids.len() - listed)));
        }
        join(&names, " and ")
    }

    /// `25 votes`, or `25 in Benefit` where the header is no plural.
    pub(super) fn value(&self, amount: Amount) -> String {
        let header = self.value_column.as_deref().unwrap_or("value");
        let noun = header.to_lowercase();
        let is_word = noun.bytes().all(|byte| byte.is_ascii_lowercase());
        let singular = noun.strip_suffix('s');
        match singular.filter(|singular| is_word && !singular.ends_with(['s', 'u', 'i'])) {
            Some(singular) if amount == Amount::ONE => format!("1 {singular}"),
            Some(_) => format!("{} {noun}", grouped(amount)),
            None => {
                let header = header.replace(char::is_control, " ");
                format!("{} in {header}", grouped(amount))
            }
        }
    }
}

/// The parts with commas between them, and `last` before the last.
pub(super) fn join(parts: &[String], last: &str) -> String {
    match parts {
        [] => String::new(),
        [only] => only.clone(),
        [start @ .., end] => format!("{}{last}{end}", start.join(", ")),
    }
}

/// `1,234,567.5`, with every digit.
pub fn grouped(amount: Amount) -> String {
    let mut text = amount.to_string();
    let mut end = text.find('.').unwrap_or(text.len());
    while end > 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

pub fn grouped_count(count: usize) -> String {
    grouped(Amount::from(count as u64))
}

/// How near a selection is proven to be to the optimum.
pub fn quality(totals: Summary) -> String {
    if totals.value == totals.upper_bound {
        return "the optimum".into();
    }
    // The share is rounded down, since it is a promise.
    let percent = (totals.certified_ratio() * 1000.0).floor().min(999.0) / 10.0;
    format!("at least {percent}% of the optimum")
}

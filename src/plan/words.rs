//! Amounts and names, as the owner of a list would say them.

use std::fmt::Display;

use hashbrown::HashMap;

use crate::formats::excerpt;
use crate::formats::plan::Sheet;
use crate::{Amount, Item, ItemId, Layout};

/// A list of more names, or of more characters, ends in "and 7 more".
const NAMES_LISTED: usize = 4;
const LIST_LENGTH: usize = 80;

/// What one list calls its items, their values and its rules.
#[derive(Default)]
pub struct Words {
    value_column: Option<String>,
    /// The name of each item whose id is only a code.
    names: HashMap<ItemId, String>,
    /// How many items have each of those names.
    namesakes: HashMap<String, usize>,
    /// Its measures say what each limit is a limit on.
    pub(super) layout: Layout,
}

impl Words {
    pub fn new<'a>(
        value_column: Option<String>,
        names: impl IntoIterator<Item = (&'a ItemId, String)>,
        layout: Layout,
    ) -> Self {
        let mut words = Self {
            value_column,
            layout,
            ..Self::default()
        };
        for (id, name) in names {
            let name = printable(&name);
            if !name.is_empty() {
                *words.namesakes.entry_ref(&name).or_default() += 1;
                words.names.insert(id.clone(), name);
            }
        }
        words
    }

    /// `items` are those that the sheet was made from.
    pub fn of_sheet(sheet: &Sheet, items: &[Item], layout: Layout) -> Self {
        let names = sheet.names().map(|(at, name)| (&items[at].id, name));
        Self::new(sheet.columns().value.clone(), names, layout)
    }

    /// The item's name, where that is not its id.
    pub fn name(&self, id: &ItemId) -> Option<&str> {
        self.names.get(id).map(String::as_str)
    }

    /// `Pool`, or `Pool (17)` if two items have that name.
    fn mention(&self, id: &ItemId) -> String {
        match self.name(id) {
            Some(name) if self.namesakes[name] > 1 => {
                format!("{} ({})", excerpt(name), excerpt(id.as_str()))
            }
            name => excerpt(name.unwrap_or(id.as_str())),
        }
    }

    /// `Pool`, `Pool and Park`, or `Pool, Park, Roof and 7 more`.
    pub fn list<'a>(&self, ids: impl IntoIterator<Item = &'a ItemId>) -> String {
        let ids = Vec::from_iter(ids);
        short_list(ids.into_iter().map(|id| self.mention(id)))
    }

    /// The same, with every name.
    pub fn full_list(&self, ids: &[ItemId]) -> String {
        Vec::from_iter(ids.iter().map(|id| self.mention(id))).join(", ")
    }

    pub(super) fn value_header(&self) -> String {
        printable(self.value_column.as_deref().unwrap_or("value"))
    }

    /// `25 votes`, or `25 in Benefit` where the header is no plural.
    pub(super) fn value(&self, amount: Amount) -> String {
        let header = self.value_header();
        let noun = header.to_lowercase();
        let is_word = noun.bytes().all(|byte| byte.is_ascii_lowercase());
        let singular = noun.strip_suffix('s');
        match singular.filter(|singular| is_word && !singular.ends_with(['s', 'u', 'i'])) {
            Some(singular) if amount == Amount::ONE => format!("1 {singular}"),
            Some(_) => format!("{} {noun}", grouped(amount)),
            None => format!("{} in {header}", grouped(amount)),
        }
    }
}

/// An id has no control characters to steer a terminal with, but another cell may.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// As many of the parts as are easy to read, and how many more there are.
pub(super) fn short_list(parts: impl ExactSizeIterator<Item = String>) -> String {
    let count = parts.len();
    let most = if count > NAMES_LISTED {
        NAMES_LISTED - 1
    } else {
        count
    };
    let (mut listed, mut length) = (Vec::new(), 0);
    for part in parts.take(most) {
        length += part.chars().count();
        if length > LIST_LENGTH && !listed.is_empty() {
            break;
        }
        listed.push(part);
    }
    if listed.len() < count {
        listed.push(format!("{} more", grouped(count - listed.len())));
    }
    join(&listed, " and ")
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
pub fn grouped(number: impl Display) -> String {
    let mut text = number.to_string();
    let start = usize::from(text.starts_with('-'));
    let mut end = text.find('.').unwrap_or(text.len());
    while end > start + 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

//! The groups that a rule makes of a column's cells, and what is odd about their names.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use crate::LimitName;
use crate::formats::cells::{Cell, Kind};
use crate::formats::columns::names::{caseless, letters_and_digits};
use crate::formats::error::Cause;
use crate::formats::quoting::{listing, quoted};

/// What stands between the entries of a cell that lists several.
pub const SEPARATORS: [char; 2] = [';', ','];
/// The most cells, or pairs of them, that a note is about.
const MOST_NOTED: usize = 13;

#[derive(Default)]
pub struct Groups {
    /// Each group's first spelling, so that "North" and "north" share one budget.
    spellings: HashMap<String, LimitName>,
    /// Each prefix with the letters and digits of a group, and the first cell that had them.
    outlines: HashMap<String, String>,
    lookalikes: BTreeSet<(String, String)>,
    lists: BTreeSet<String>,
}

impl Groups {
    /// The spelling of a name that an option gives, which later cells then take.
    pub fn declare(&mut self, name: &LimitName) -> LimitName {
        let spelling = self.spellings.entry(caseless(name.as_str()));
        spelling.or_insert_with(|| name.clone()).clone()
    }

    /// The groups of a filled cell. Unless it `is_split`, it names just one.
    pub fn of(
        &mut self,
        prefix: &str,
        cell: Cell<'_>,
        is_split: bool,
    ) -> Result<Vec<LimitName>, Cause> {
        let text = cell.name();
        let parts = if is_split {
            Vec::from_iter(text.split(SEPARATORS).map(str::trim))
        } else {
            vec![&*text]
        };
        let mut groups = Vec::new();
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            let name = format!("{prefix}{part}");
            let key = caseless(&name);
            if let Some(known) = self.spellings.get(&key) {
                groups.push(known.clone());
                continue;
            }
            let is_usable = cell.kind != Kind::Error && !name.ends_with("/*");
            let Some(parsed) = name.parse::<LimitName>().ok().filter(|_| is_usable) else {
                return Err(Cause::cell(
                    "group",
                    cell.text,
                    "cannot name a limit; rename it",
                ));
            };
            self.inspect(prefix, part);
            self.spellings.insert(key, parsed.clone());
            groups.push(parsed);
        }
        Ok(groups)
    }

    fn inspect(&mut self, prefix: &str, group: &str) {
        if group.contains(SEPARATORS) && self.lists.len() < MOST_NOTED {
            self.lists.insert(group.to_owned());
        }
        // The groups 1.1 and 11 are not one name mistyped.
        if group.contains(char::is_alphabetic) {
            let outline = format!("{prefix}{}", letters_and_digits(group));
            let first = self
                .outlines
                .entry(outline)
                .or_insert_with(|| group.to_owned());
            if first != group && self.lookalikes.len() < MOST_NOTED {
                self.lookalikes.insert((first.clone(), group.to_owned()));
            }
        }
    }

    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if !self.lists.is_empty() {
            remarks.push(format!(
                "each of {} was taken for one group, apart from those that it lists; to count an item in \
                 each of its groups, name the column with `split_groups`",
                listing(self.lists.iter().map(String::as_str))
            ));
        }
        for (first, second) in &self.lookalikes {
            let (first, second) = (quoted(first), quoted(second));
            remarks.push(format!(
                "{first} and {second} were taken for two groups; if they are one, spell them alike"
            ));
        }
        remarks
    }
}

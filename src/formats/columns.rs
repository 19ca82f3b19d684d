//! Which column, or JSON key, is which.

use super::error::{Cause, excerpt, listing};
use super::options::Options;

/// The usual names of each role. A later tier counts only if no column has an earlier name.
const IDS: &[&[&str]] = &[
    &["id"],
    &["item id", "project id", "sku"],
    &["name"],
    &["item", "project", "item name", "project name", "title"],
];
const WEIGHTS: &[&[&str]] = &[&["weight", "cost", "size", "weights", "costs"]];
const VALUES: &[&[&str]] = &[&["value", "profit", "votes", "values", "profits"]];
const PINS: &[&[&str]] = &[&["pinned"]];

/// Positions in a list of names.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub id: Option<usize>,
    pub weight: usize,
    pub value: usize,
    pub pinned: Option<usize>,
    /// The column called `meta`, which is also among the others.
    pub meta: Option<usize>,
    /// The rest in order of name, so that `meta` does not depend on the order of the columns.
    pub others: Vec<usize>,
}

impl Columns {
    pub fn find(names: &[&str], options: &Options) -> Result<Self, Cause> {
        let header = Header::new(names, options);
        let required = |role, stated, usual: &[&[&str]]| {
            (header.find(role, stated, usual)?).ok_or_else(|| Cause::MissingColumn {
                role,
                usual: usual[0][..3].join(" or "),
                found: header.listing(),
            })
        };
        let weight = required("weight", &options.weight_column, WEIGHTS)?;
        let value = required("value", &options.value_column, VALUES)?;
        let id = header.find("id", &options.id_column, IDS)?;
        let pinned = header.find("pinned", &options.pinned_column, PINS)?;
        let has_no_role =
            |&at: &usize| ![id, Some(weight), Some(value), pinned].contains(&Some(at));
        let mut others: Vec<usize> = (0..names.len()).filter(has_no_role).collect();
        others.sort_by_key(|&at| names[at]);
        Ok(Self {
            id,
            weight,
            value,
            pinned,
            meta: others
                .iter()
                .copied()
                .find(|&at| header.folded[at] == "meta"),
            others,
        })
    }
}

struct Header<'a> {
    names: &'a [&'a str],
    folded: Vec<String>,
    /// The names that options give a role, which their usual role then cannot have.
    claimed: Vec<String>,
}

impl<'a> Header<'a> {
    fn new(names: &'a [&'a str], options: &Options) -> Self {
        let stated = [
            &options.id_column,
            &options.weight_column,
            &options.value_column,
            &options.pinned_column,
        ];
        Self {
            names,
            folded: names.iter().map(|name| fold(name)).collect(),
            claimed: stated
                .into_iter()
                .flatten()
                .map(|name| fold(name))
                .collect(),
        }
    }

    fn find(
        &self,
        role: &'static str,
        stated: &Option<String>,
        usual: &[&[&str]],
    ) -> Result<Option<usize>, Cause> {
        let Some(stated) = stated else {
            let is_in = |tier: &[&str], at: usize| {
                let (name, bare) = (&self.folded[at], without_unit(&self.folded[at]));
                tier.contains(&bare) && !self.claimed.iter().any(|it| it == name || it == bare)
            };
            let mut tiers = usual
                .iter()
                .map(|tier| self.only(role, |at| is_in(tier, at)));
            return tiers.find_map(Result::transpose).transpose();
        };
        let folded = fold(stated);
        let ever_looser: [&dyn Fn(usize) -> bool; 3] = [
            &|at| self.names[at] == stated,
            &|at| self.folded[at] == folded,
            &|at| without_unit(&self.folded[at]) == folded,
        ];
        let found = (ever_looser.iter()).find_map(|matches| self.only(role, matches).transpose());
        let unknown = || Cause::UnknownColumn {
            role,
            name: excerpt(stated),
            found: self.listing(),
        };
        found.unwrap_or_else(|| Err(unknown())).map(Some)
    }

    fn only(
        &self,
        role: &'static str,
        matches: impl Fn(usize) -> bool,
    ) -> Result<Option<usize>, Cause> {
        let mut found = (0..self.names.len()).filter(|&at| matches(at));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => Err(Cause::AmbiguousColumn {
                role,
                first: excerpt(self.names[first]),
                second: excerpt(self.names[second]),
            }),
            (only, _) => Ok(only),
        }
    }

    fn listing(&self) -> String {
        listing(self.names.iter().copied())
    }
}

/// Lower case, with single spaces between words: `Project_ID` is `project id`.
pub(super) fn fold(name: &str) -> String {
    let is_gap = |it: char| it.is_whitespace() || matches!(it, '_' | '-' | ':');
    let words: Vec<&str> = name.split(is_gap).filter(|word| !word.is_empty()).collect();
    words.join(" ").to_lowercase()
}

/// `cost (eur)` and `cost [kg]` are `cost`.
fn without_unit(name: &str) -> &str {
    match name.split_once(['(', '[']) {
        Some((bare, unit)) if unit.ends_with([')', ']']) => bare.trim_end(),
        _ => name,
    }
}

/// The usual ways to say yes and no in a cell.
pub(super) fn read_pin(text: &str) -> Result<bool, Cause> {
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_among(&["true", "yes", "y", "1", "x", "wahr", "vrai"]) {
        Ok(true)
    } else if is_among(&["", "false", "no", "n", "0", "falsch", "faux"]) {
        Ok(false)
    } else {
        Err(Cause::cell(
            "pin",
            text,
            "is not true, false, yes, no, 1 or 0",
        ))
    }
}

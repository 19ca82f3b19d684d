//! The options that make limits and minimums of a file's columns.
//!
//! | option | declares | each item uses |
//! |---|---|---|
//! | `limit` or `minimum` of `cpu=64` | `cpu` | its cell in the column `cpu`, if there is one |
//! | `uses` of `Cores=cpu` | | its cell in `Cores`, of `cpu` |
//! | `per` or `min_per` of `district=40000` | `district/*` | its weight, of `district/North` |
//! | `at_most`, `at_least` or `exactly` of `role=2` | `count role/*` | 1 of `count role/keeper` |
//! | `one_of` of `site` | `site/*` | 1 of `site/12` |
//! | `max_count` or `min_count` of `20` | `count` | 1 of `count` |

use crate::formats::cells::spelling::{doubt_about, is_percentage, parse_amount};
use crate::formats::quoting::quoted;
use crate::{Amount, LimitName, Measure};

/// An amount that an option gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quota {
    Fixed(Amount),
    /// Of what, only the file can tell. 25% is 0.25.
    Percentage(Amount),
}

/// What an option says of a name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub most: Option<Quota>,
    pub least: Option<Quota>,
}

/// What a group adds up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tally {
    Weight,
    Count,
    /// A count whose limit is 1. Its names are shorter.
    OneOf,
}

/// Which way a rule binds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Most,
    Least,
    Both,
}

impl Side {
    fn at(self, quota: Quota) -> Bounds {
        Bounds {
            most: (self != Self::Least).then_some(quota),
            least: (self != Self::Most).then_some(quota),
        }
    }
}

/// What an option's text is about.
#[derive(Clone, Copy)]
pub enum Kind {
    /// A column, and the name that it feeds.
    Uses,
    /// One name.
    Named(Side),
    /// Each group of a column.
    Groups(Tally, Side),
    /// The number of items.
    Count(Side),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grouping {
    pub option: &'static str,
    /// A column, or `COLUMN/VALUE` for one of its groups. Only the header can tell which.
    pub subject: String,
    pub tally: Tally,
    pub bounds: Bounds,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    Uses(String, LimitName),
    /// A name that no other rule feeds, and so takes the column that it names.
    Implied(LimitName),
    Groups(Grouping),
    /// A column that a standing measure reads. The file may lack it.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    Standing {
        column: String,
        reading: Reading,
    },
}

/// What a measure makes of a column's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Amounts,
    Groups { is_split: bool },
}

impl Rule {
    pub fn column(&self) -> &str {
        match self {
            Self::Uses(column, _) | Self::Standing { column, .. } => column,
            Self::Implied(name) => name.as_str(),
            Self::Groups(grouping) => &grouping.subject,
        }
    }

    /// The option that names its column.
    pub fn option(&self) -> Option<&'static str> {
        match self {
            Self::Uses(..) => Some("uses"),
            Self::Implied(_) | Self::Standing { .. } => None,
            Self::Groups(grouping) => Some(grouping.option),
        }
    }

    /// Whether its column holds the names of groups, and not amounts.
    pub fn is_grouping(&self) -> bool {
        matches!(
            self,
            Self::Groups(_)
                | Self::Standing {
                    reading: Reading::Groups { .. },
                    ..
                }
        )
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    list: Vec<Rule>,
    /// What `limit` and `minimum` declare, in their order.
    pub named: Vec<(LimitName, Bounds)>,
    /// On the number of items.
    pub count: Bounds,
    /// The measures that a live knapsack has already.
    pub standing: Vec<(LimitName, Measure)>,
    /// Notes on amounts that could have meant something else.
    pub doubts: Vec<String>,
}

fn name(text: &str) -> Result<LimitName, String> {
    text.parse::<LimitName>().map_err(|error| error.to_string())
}

fn count(text: &str) -> Result<Quota, String> {
    let count: u64 = text
        .trim()
        .parse()
        .map_err(|_| format!("{} is not a count", quoted(text)))?;
    Ok(Quota::Fixed(count.into()))
}

fn split<'a>(text: &'a str, shape: &str) -> Result<(&'a str, &'a str), String> {
    let (subject, amount) = text
        .rsplit_once('=')
        .ok_or_else(|| format!("write it as {shape}"))?;
    Ok((subject.trim(), amount.trim()))
}

impl Rules {
    /// Adds the rule of an option, or says what is wrong with its text.
    pub fn add(&mut self, option: &'static str, kind: Kind, text: &str) -> Result<(), String> {
        match kind {
            Kind::Uses => {
                let (column, limit) = text.rsplit_once('=').unwrap_or((text, text));
                let limit = name(limit.trim())?;
                self.list
                    .retain(|rule| *rule != Rule::Implied(limit.clone()));
                self.list.push(Rule::Uses(column.trim().into(), limit));
            }
            Kind::Named(side) => {
                let (limit, amount) = split(text, "NAME=AMOUNT")?;
                let (is_group, limit) = (limit.contains('/'), name(limit)?);
                let quota = self.quota(option, amount)?;
                let feeds = |rule: &Rule| matches!(rule, Rule::Uses(_, it) | Rule::Implied(it) if *it == limit);
                if !is_group && !self.list.iter().any(feeds) {
                    self.list.push(Rule::Implied(limit.clone()));
                }
                self.named.push((limit, side.at(quota)));
            }
            Kind::Groups(tally, side) => {
                let (subject, quota) = match tally {
                    Tally::OneOf => (text, Quota::Fixed(Amount::ONE)),
                    Tally::Count => {
                        let (subject, amount) = split(text, "COLUMN=N")?;
                        (subject, count(amount)?)
                    }
                    Tally::Weight => {
                        let (subject, amount) = split(text, "COLUMN=AMOUNT")?;
                        (subject, self.quota(option, amount)?)
                    }
                };
                // No name that is made from it is longer than this one.
                name(&format!("count {subject}/*"))?;
                self.list.push(Rule::Groups(Grouping {
                    option,
                    subject: subject.to_owned(),
                    tally,
                    bounds: side.at(quota),
                }));
            }
            Kind::Count(Side::Most) => self.count.most = Some(count(text)?),
            Kind::Count(_) => self.count.least = Some(count(text)?),
        }
        Ok(())
    }

    fn quota(&mut self, option: &str, text: &str) -> Result<Quota, String> {
        self.doubts
            .extend(doubt_about(&format!("in `{option}`, the amount"), text));
        let amount = parse_amount(text).map_err(|error| format!("{} {error}", quoted(text)))?;
        Ok(if is_percentage(text) {
            Quota::Percentage(amount)
        } else {
            Quota::Fixed(amount)
        })
    }

    #[cfg(feature = "cli")]
    pub fn follow(&mut self, name: &LimitName, measure: &Measure) {
        let is_split = measure.split;
        let groups = measure
            .by
            .as_deref()
            .zip(Some(Reading::Groups { is_split }));
        let amounts = measure.sum().zip(Some(Reading::Amounts));
        for (column, reading) in groups.into_iter().chain(amounts) {
            let column = column.to_owned();
            self.list.push(Rule::Standing { column, reading });
        }
        self.standing.push((name.clone(), measure.clone()));
    }

    pub fn list(&self) -> &[Rule] {
        &self.list
    }

    /// What the names of a column's groups start with, such as `count role/`.
    pub fn prefix(&self, tally: Tally, column: &str) -> String {
        let has_budgets = self.list.iter().any(|rule| match rule {
            Rule::Groups(Grouping {
                tally: Tally::Weight,
                subject,
                ..
            }) => subject
                .strip_prefix(column)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/')),
            _ => false,
        });
        match tally {
            Tally::Count => format!("count {column}/"),
            Tally::OneOf if has_budgets => format!("one {column}/"),
            Tally::OneOf | Tally::Weight => format!("{column}/"),
        }
    }

    /// The name of which every item uses 1.
    pub fn counter(&self) -> Option<LimitName> {
        (self.count != Bounds::default()).then(|| "count".parse().expect("it is a name"))
    }
}

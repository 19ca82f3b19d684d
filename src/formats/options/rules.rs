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

use crate::engine::model::wide::mul_div;
use crate::formats::cells::spelling::{doubt_about, parse_amount};
use crate::formats::error::excerpt;
use crate::{Amount, LimitName};

/// An amount that an option gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quota {
    Fixed(Amount),
    ShareOfBudget(Amount),
}

impl Quota {
    /// A share has no amount without a budget.
    pub fn amount(self, budget: Option<Amount>) -> Option<Amount> {
        match self {
            Self::Fixed(amount) => Some(amount),
            Self::ShareOfBudget(share) => {
                let units = mul_div(budget?.units(), share.units(), Amount::ONE.units());
                Some(Amount::from_units(units))
            }
        }
    }
}

/// What an option says of a name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub most: Option<Quota>,
    pub least: Option<Quota>,
}

/// What a group adds up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Weight,
    Count,
    /// A count whose limit is 1. Its names are shorter.
    OneOf,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grouping {
    pub option: &'static str,
    /// A column, or `COLUMN/VALUE` for one of its groups. Only the header can tell which.
    pub subject: String,
    pub measure: Measure,
    pub bounds: Bounds,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    Uses(String, LimitName),
    /// A name that no other rule feeds, and so takes the column that it names.
    Implied(LimitName),
    Groups(Grouping),
}

impl Rule {
    pub fn column(&self) -> &str {
        match self {
            Self::Uses(column, _) => column,
            Self::Implied(name) => name.as_str(),
            Self::Groups(grouping) => &grouping.subject,
        }
    }

    /// The option that names its column.
    pub fn option(&self) -> Option<&'static str> {
        match self {
            Self::Uses(..) => Some("uses"),
            Self::Implied(_) => None,
            Self::Groups(grouping) => Some(grouping.option),
        }
    }

    /// Whether its column holds the names of groups, and not amounts.
    pub fn is_grouping(&self) -> bool {
        matches!(self, Self::Groups(_))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    list: Vec<Rule>,
    /// What `limit` and `minimum` declare, in their order.
    pub named: Vec<(LimitName, Bounds)>,
    /// On the number of items.
    pub count: Bounds,
    /// Notes on amounts that could have meant something else.
    pub doubts: Vec<String>,
}

fn name(text: &str) -> Result<LimitName, String> {
    text.parse::<LimitName>().map_err(|error| error.to_string())
}

fn count(text: &str) -> Result<Quota, String> {
    let count: u64 = text.trim().parse().map_err(|_| "it is not a count")?;
    Ok(Quota::Fixed(count.into()))
}

fn split<'a>(text: &'a str, shape: &str) -> Result<(&'a str, &'a str), String> {
    let (subject, amount) = text
        .rsplit_once('=')
        .ok_or_else(|| format!("write it as {shape}"))?;
    Ok((subject.trim(), amount.trim()))
}

impl Rules {
    pub const OPTIONS: [&str; 11] = [
        "uses",
        "per",
        "min_per",
        "one_of",
        "at_most",
        "at_least",
        "exactly",
        "max_count",
        "min_count",
        "limit",
        "minimum",
    ];

    /// Adds one of [`Self::OPTIONS`], or says what is wrong with its text.
    pub fn add(&mut self, option: &'static str, text: &str) -> Result<(), String> {
        let bounds = |quota| Bounds {
            most: (!matches!(option, "minimum" | "min_per" | "at_least")).then_some(quota),
            least: matches!(option, "minimum" | "min_per" | "at_least" | "exactly")
                .then_some(quota),
        };
        match option {
            "uses" => {
                let (column, limit) = text.rsplit_once('=').unwrap_or((text, text));
                let limit = name(limit.trim())?;
                self.list
                    .retain(|rule| *rule != Rule::Implied(limit.clone()));
                self.list.push(Rule::Uses(column.trim().into(), limit));
            }
            "limit" | "minimum" => {
                let (limit, amount) = split(text, "NAME=AMOUNT")?;
                let (is_group, limit) = (limit.contains('/'), name(limit)?);
                let quota = self.quota(option, amount, is_group)?;
                let feeds = |rule: &Rule| matches!(rule, Rule::Uses(_, it) | Rule::Implied(it) if *it == limit);
                if !is_group && !self.list.iter().any(feeds) {
                    self.list.push(Rule::Implied(limit.clone()));
                }
                self.named.push((limit, bounds(quota)));
            }
            "per" | "min_per" => {
                let (subject, amount) = split(text, "COLUMN=AMOUNT")?;
                let quota = self.quota(option, amount, true)?;
                self.add_groups(option, subject, Measure::Weight, bounds(quota))?;
            }
            "at_most" | "at_least" | "exactly" => {
                let (subject, amount) = split(text, "COLUMN=N")?;
                self.add_groups(option, subject, Measure::Count, bounds(count(amount)?))?;
            }
            "one_of" => self.add_groups(
                option,
                text,
                Measure::OneOf,
                bounds(Quota::Fixed(Amount::ONE)),
            )?,
            "max_count" => self.count.most = Some(count(text)?),
            _ => self.count.least = Some(count(text)?),
        }
        Ok(())
    }

    /// A percentage of money is a share of the budget.
    fn quota(&mut self, option: &str, text: &str, is_money: bool) -> Result<Quota, String> {
        self.doubts
            .extend(doubt_about(&format!("in `{option}`, the amount"), text));
        let amount = parse_amount(text).map_err(|error| format!("{:?} {error}", excerpt(text)))?;
        if is_money && text.ends_with(['%', '％']) {
            return Ok(Quota::ShareOfBudget(amount));
        }
        Ok(Quota::Fixed(amount))
    }

    fn add_groups(
        &mut self,
        option: &'static str,
        subject: &str,
        measure: Measure,
        bounds: Bounds,
    ) -> Result<(), String> {
        // No name that is made from it is longer than this one.
        name(&format!("count {subject}/*"))?;
        let subject = subject.to_owned();
        self.list.push(Rule::Groups(Grouping {
            option,
            subject,
            measure,
            bounds,
        }));
        Ok(())
    }

    pub fn list(&self) -> &[Rule] {
        &self.list
    }

    /// What the names of a column's groups start with, such as `count role/`.
    pub fn prefix(&self, measure: Measure, column: &str) -> String {
        let has_budgets = self.list.iter().any(|rule| match rule {
            Rule::Groups(Grouping {
                measure: Measure::Weight,
                subject,
                ..
            }) => subject
                .strip_prefix(column)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/')),
            _ => false,
        });
        match measure {
            Measure::Count => format!("count {column}/"),
            Measure::OneOf if has_budgets => format!("one {column}/"),
            Measure::OneOf | Measure::Weight => format!("{column}/"),
        }
    }

    /// The name of which every item uses 1.
    pub fn counter(&self) -> Option<LimitName> {
        (self.count != Bounds::default()).then(|| "count".parse().expect("it is a name"))
    }
}

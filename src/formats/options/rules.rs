//! The options that make limits of a file's columns.
//!
//! | option | declares | each item uses |
//! |---|---|---|
//! | `limit` of `cpu=64` | `cpu` | its cell in the column `cpu`, if there is one |
//! | `uses` of `Cores=cpu` | | its cell in `Cores`, of `cpu` |
//! | `per` of `district=40000` | `district/*` | its weight, of `district/North` |
//! | `one_of` of `site` | `site/*` | 1 of `site/12` |
//! | `max_count` of `20` | `count` | 1 of `count` |

use std::collections::BTreeMap;

use crate::formats::cells::spelling::{doubt_about, parse_amount};
use crate::formats::error::excerpt;
use crate::{Amount, LimitName};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    Uses(String, LimitName),
    /// A limit that no other rule feeds, and so takes the column of its own name.
    Implied(LimitName),
    Per(String, Amount),
    OneOf(String),
}

impl Rule {
    pub fn column(&self) -> &str {
        match self {
            Self::Uses(column, _) | Self::Per(column, _) | Self::OneOf(column) => column,
            Self::Implied(name) => name.as_str(),
        }
    }

    /// The option that names its column.
    pub fn option(&self) -> Option<&'static str> {
        match self {
            Self::Uses(..) => Some("uses"),
            Self::Per(..) => Some("per"),
            Self::OneOf(_) => Some("one_of"),
            Self::Implied(_) => None,
        }
    }

    /// Whether its column holds the names of groups, and not amounts.
    pub fn is_grouping(&self) -> bool {
        matches!(self, Self::Per(..) | Self::OneOf(_))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rules {
    list: Vec<Rule>,
    limits: Vec<(LimitName, Amount)>,
    max_count: Option<u64>,
    /// Notes on amounts that could have meant something else.
    pub doubts: Vec<String>,
}

impl Rules {
    /// Adds one of the five options, or says what is wrong with its text.
    pub fn add(&mut self, option: &str, text: &str) -> Result<(), String> {
        let name = |text: &str| text.parse::<LimitName>().map_err(|error| error.to_string());
        let mut with_amount = |shape: &str| {
            let (name, amount) =
                (text.rsplit_once('=')).ok_or_else(|| format!("write it as {shape}=AMOUNT"))?;
            let what = format!("in `{option}`, the amount");
            self.doubts.extend(doubt_about(&what, amount.trim()));
            let refuse = |error| format!("{:?} {error}", excerpt(amount));
            Ok::<_, String>((name.trim(), parse_amount(amount.trim()).map_err(refuse)?))
        };
        match option {
            "uses" => {
                let (column, limit) = text.rsplit_once('=').unwrap_or((text, text));
                let limit = name(limit.trim())?;
                self.list.retain(|it| *it != Rule::Implied(limit.clone()));
                self.list.push(Rule::Uses(column.trim().into(), limit));
            }
            "limit" => {
                let (limit, amount) = with_amount("NAME")?;
                let limit = name(limit)?;
                let feeds =
                    |it: &Rule| matches!(it, Rule::Uses(_, it) | Rule::Implied(it) if *it == limit);
                if !limit.as_str().contains('/') && !self.list.iter().any(feeds) {
                    self.list.push(Rule::Implied(limit.clone()));
                }
                self.limits.push((limit, amount));
            }
            "per" => {
                let (column, amount) = with_amount("COLUMN")?;
                name(&format!("{column}/*"))?;
                self.list.push(Rule::Per(column.into(), amount));
            }
            "one_of" => {
                name(&format!("one {text}/*"))?;
                self.list.push(Rule::OneOf(text.into()));
            }
            _ => self.max_count = Some(text.parse().map_err(|_| "it is not a count")?),
        }
        Ok(())
    }

    pub fn list(&self) -> &[Rule] {
        &self.list
    }

    pub fn declares_limits(&self) -> bool {
        !self.limits.is_empty()
    }

    /// The limit that a rule feeds, or the pattern of its groups.
    pub fn target(&self, rule: &Rule) -> LimitName {
        let has_budgets =
            |column| (self.list.iter()).any(|it| matches!(it, Rule::Per(it, _) if it == column));
        let pattern = match rule {
            Rule::Uses(_, name) | Rule::Implied(name) => return name.clone(),
            Rule::OneOf(column) if has_budgets(column) => format!("one {column}/*"),
            rule => format!("{}/*", rule.column()),
        };
        pattern.parse().expect("`add` has tried it")
    }

    /// The patterns of the groups that the rules make.
    pub fn patterns(&self) -> impl Iterator<Item = LimitName> {
        let grouping = self.list.iter().filter(|rule| rule.is_grouping());
        grouping.map(|rule| self.target(rule))
    }

    /// The limit of which every item uses 1.
    pub fn counter(&self) -> Option<LimitName> {
        self.max_count
            .map(|_| "count".parse().expect("it is a name"))
    }

    /// These limits and a file's own, in name order. An option wins over the file.
    pub fn limits(&self, own: Vec<(LimitName, Amount)>) -> Vec<(LimitName, Amount)> {
        let patterns = self.list.iter().filter_map(|rule| match rule {
            Rule::Per(_, amount) => Some((self.target(rule), *amount)),
            Rule::OneOf(_) => Some((self.target(rule), Amount::ONE)),
            _ => None,
        });
        let count = self.counter().zip(self.max_count.map(Amount::from));
        let all = (own.into_iter().chain(patterns).chain(count)).chain(self.limits.clone());
        BTreeMap::from_iter(all).into_iter().collect()
    }

    pub fn named_limits(&self) -> impl Iterator<Item = &LimitName> {
        self.limits.iter().map(|it| &it.0)
    }
}

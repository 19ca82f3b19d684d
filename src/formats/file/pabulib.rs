//! Participatory budgets from pabulib.org: `;` tables under the headings META, PROJECTS and VOTES.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::table::{self, Table};
use super::text::filled_lines;
use crate::engine::cells;
use crate::formats::cells::spelling::parse_amount;
use crate::formats::columns::names::caseless;
use crate::formats::contents::Contents;
use crate::formats::error::{Cause, ReadError};
use crate::formats::options::Options;
use crate::formats::options::choices::Totals;
use crate::formats::quoting::listing;
use crate::{Amount, Item, LimitName, Measure, Quantity};

/// A column of the projects, and the facts that list its groups and their budgets.
const BUDGETS: [[&str; 3]; 2] = [
    ["category", "categories", "budget_per_category"],
    ["neighborhood", "neighborhoods", "budget_per_neighborhood"],
];

/// The least value that a project needs to be funded.
const THRESHOLD: &str = "min_project_score_threshold";

/// How the keys of rules begin.
const RULE_STARTS: [&str; 3] = ["budget_per_", "max_project_", "min_project_"];

fn is_heading(line: &str, heading: &str) -> bool {
    line.trim_end_matches(';').eq_ignore_ascii_case(heading)
}

pub fn recognise(text: &str) -> bool {
    (filled_lines(text).next()).is_some_and(|(_, line)| is_heading(line, "META"))
}

pub struct Vote<'a> {
    text: &'a str,
    projects: Range<usize>,
}

impl<'a> Vote<'a> {
    pub fn open(text: &'a str) -> Result<Self, Cause> {
        let section = |heading: &str| {
            let found = filled_lines(text).find(|&(_, line)| is_heading(line, heading));
            let missing = || Cause::Truncated(format!("it has no {heading} section"));
            let (_, line) = found.ok_or_else(missing)?;
            Ok::<_, Cause>(line.as_ptr().addr() - text.as_ptr().addr())
        };
        let start = section("PROJECTS")?;
        let projects = start..section("VOTES")?.max(start);
        Ok(Self { text, projects })
    }

    /// Each key of META, with its line and its value.
    fn facts(&self) -> impl Iterator<Item = (&'a str, (usize, &'a str))> {
        filled_lines(&self.text[..self.projects.start]).filter_map(|(line, text)| {
            let (key, value) = text.split_once(';')?;
            let value = value.trim_matches([';', '"', ' ']);
            Some((key.trim_matches(['"', ' ']), (line, value)))
        })
    }

    fn fact(&self, key: &str) -> Option<(usize, &'a str)> {
        self.facts()
            .find_map(|(name, fact)| name.eq_ignore_ascii_case(key).then_some(fact))
    }

    fn amount(&self, key: &'static str) -> Result<Option<Amount>, ReadError> {
        let read = |(line, text)| amount(key, text, line);
        self.fact(key).map(read).transpose()
    }

    pub fn budget(&self) -> Result<Option<Amount>, ReadError> {
        self.amount("budget")
    }

    #[cfg(feature = "cli")]
    pub fn has_rules(&self) -> bool {
        self.facts().any(|(key, _)| is_known_rule(key))
    }

    fn gives_points(&self) -> bool {
        matches!(
            self.fact("vote_type"),
            Some((_, "cumulative" | "scoring" | "ordinal"))
        )
    }

    /// The projects, and the options that read them. `votes` counts voters, and `score` points.
    pub fn table(&self, options: &Options) -> (Table<'a>, Options) {
        let header = filled_lines(&self.text[self.projects.clone()]).nth(1);
        let has = |name: &&str| {
            let mut names = header.map_or("", |it| it.1).split(';');
            names.any(|it| it.trim_matches(['"', ' ']).eq_ignore_ascii_case(name))
        };
        let values = if self.gives_points() {
            ["score", "votes"]
        } else {
            ["votes", "score"]
        };
        let value = values.into_iter().find(has).unwrap_or(values[0]);
        let mut options = options.clone();
        options.weight_column.get_or_insert_with(|| "cost".into());
        options.value_column.get_or_insert_with(|| value.into());
        options.totals.get_or_insert(Totals::None);
        (
            table::open_section(self.text, self.projects.clone(), &options),
            options,
        )
    }

    pub fn read(&self, options: &Options) -> Result<Contents, ReadError> {
        let (table, mut own_options) = self.table(options);
        own_options.capacity = options.capacity.or(self.budget().unwrap_or_default());
        let mut contents = table.read(&own_options)?;
        if let Some((line, claim)) = self.fact("num_projects")
            && claim.parse() != Ok(contents.items.len() + contents.skipped)
        {
            let problem = "is not the number of rows under PROJECTS";
            return Err(Cause::cell("num_projects", claim, problem).at(line));
        }
        contents.capacity = self.budget()?;
        if self.gives_points() && options.value_column.is_none() {
            contents.remarks.push(match own_options.value_column.as_deref() {
                Some("score") => "voters gave points or ranks, so the value is \"score\"; `value_column` chooses another",
                _ => "voters gave points or ranks, but with no \"score\" the value is the count of voters",
            }.into());
        }
        self.apply_rules(&mut contents, options.file_rules)?;
        Ok(contents)
    }

    fn apply_rules(&self, contents: &mut Contents, is_asked: bool) -> Result<(), ReadError> {
        let unapplied =
            |key| format!("the file's rule {key} was not applied; `file_rules` applies it");
        for [column, groups, key] in BUDGETS {
            let Some((line, budgets)) = self.fact(key) else {
                continue;
            };
            if !is_asked {
                contents.remarks.push(unapplied(key));
                continue;
            }
            let groups: Vec<_> = self
                .fact(groups)
                .iter()
                .flat_map(|it| it.1.split(','))
                .collect();
            let has_column = |item: &Item| meta_text(item, column).is_some();
            if groups.len() != budgets.split(',').count() || !contents.items.iter().any(has_column)
            {
                contents.remarks.push(format!(
                    "the file's rule {key} was not applied, since it does not say which {column} has which budget"
                ));
                continue;
            }
            let (mut limits, mut names) = (BTreeMap::new(), BTreeMap::new());
            for (group, budget) in groups.into_iter().zip(budgets.split(',')) {
                let name = format!("{column}/{}", group.trim()).parse::<LimitName>();
                let name = name.map_err(|error| Cause::Id(error).at(line))?;
                names.insert(caseless(group), name.clone());
                limits.insert(name, amount("budget", budget.trim(), line)?);
            }
            let mut unlisted = BTreeSet::new();
            add_limits(contents, &limits, |item| {
                let groups = meta_text(item, column).unwrap_or_default();
                let name = |group: &str| {
                    let name = names.get(&caseless(group));
                    unlisted.extend(name.is_none().then(|| group.to_owned()));
                    Some((name?.clone(), item.weight))
                };
                groups.split_terminator(',').filter_map(name).collect()
            });
            let is_whole = |name: &String| cells::groups(name, true).count() == 1;
            if names.keys().all(is_whole) {
                let pattern = format!("{column}/*").parse().expect("it is a name");
                let measure = Measure::of(Quantity::Weight).by(column).with_split(true);
                contents.measures.entry(pattern).or_insert(measure);
                contents.stated.cells.insert(column.into());
            }
            if !unlisted.is_empty() {
                let groups = listing(unlisted.iter().map(String::as_str));
                contents
                    .remarks
                    .push(format!("the file's rule {key} has no budget for {groups}"));
            }
        }
        let is_rule = |key: &&str| RULE_STARTS.iter().any(|it| key.starts_with(it));
        let keys = self.facts().map(|(key, _)| key).filter(is_rule);
        let unknown = Vec::from_iter(keys.filter(|key| !is_known_rule(key)));
        if !unknown.is_empty() {
            contents
                .remarks
                .push(format!("no rule was taken from {}", listing(unknown)));
        }
        match self.amount(THRESHOLD)? {
            Some(least) if is_asked => {
                // A limit of 0 keeps a project out, and says why.
                let name: LimitName = THRESHOLD.parse().expect("it is a name");
                add_limits(contents, &[(name.clone(), Amount::ZERO)].into(), |item| {
                    Vec::from_iter((item.value < least).then(|| (name.clone(), Amount::ONE)))
                });
            }
            Some(_) => contents.remarks.push(unapplied(THRESHOLD)),
            None => {}
        }
        Ok(())
    }
}

fn is_known_rule(key: &str) -> bool {
    let mut known = BUDGETS.iter().map(|it| it[2]).chain([THRESHOLD]);
    known.any(|it| it.eq_ignore_ascii_case(key))
}

fn amount(role: &'static str, text: &str, line: usize) -> Result<Amount, ReadError> {
    parse_amount(text).map_err(|error| Cause::amount(role, text, error).at(line))
}

fn meta_text(item: &Item, column: &str) -> Option<String> {
    let mut meta: BTreeMap<String, String> = serde_json::from_str(item.meta.as_deref()?).ok()?;
    meta.remove(column)
}

/// Declares the limits that no option has, and gives each item its uses of them.
fn add_limits(
    contents: &mut Contents,
    limits: &BTreeMap<LimitName, Amount>,
    mut uses: impl FnMut(&Item) -> Vec<(LimitName, Amount)>,
) {
    for item in &mut contents.items {
        *item = item.clone().with_uses([&uses(item), item.uses()].concat());
    }
    contents.stated.uses.extend(limits.keys().cloned());
    let mut all = limits.clone();
    all.extend(std::mem::take(&mut contents.limits));
    contents.limits = all.into_iter().collect();
}

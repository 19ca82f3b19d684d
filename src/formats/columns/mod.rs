//! Which column, or JSON key, is which.

pub mod matching;
pub mod names;

use self::matching::{Header, stated};
use self::names::{Role, Vocabulary, fold, suggests_rule};
use crate::formats::contents::ColumnNames;
use crate::formats::error::{Cause, excerpt, listing};
use crate::formats::options::Options;
use crate::formats::options::rules::Rule;

/// The header that [`write_csv`](crate::formats::write_csv) gives items with more than the first five.
pub const EXPORTED: [&str; 8] = [
    "id",
    "weight",
    "value",
    "pinned",
    "meta",
    "uses",
    "eviction_cost",
    "expires_at",
];

/// Positions in a list of names.
#[derive(Clone, Debug)]
pub struct Columns {
    pub names: Vec<String>,
    /// What it took to find the weight and the value.
    pub vocabulary: Vocabulary,
    pub id: Option<usize>,
    pub weight: usize,
    pub value: usize,
    pub pinned: Option<usize>,
    pub eviction_cost: Option<usize>,
    pub expires_at: Option<usize>,
    /// Holds a JSON object of names and amounts.
    pub uses: Option<usize>,
    /// For each of the options' rules.
    pub rules: Vec<Option<usize>>,
    /// The column called `meta`, which is also among the others.
    pub meta: Option<usize>,
    /// The rest in order of name, so that `meta` does not depend on the order of the columns.
    pub others: Vec<usize>,
}

impl Columns {
    /// `is_export` says that steadypack wrote the file, so its own names for fields count.
    pub fn find(
        names: Vec<String>,
        options: &Options,
        vocabulary: Vocabulary,
        is_export: bool,
    ) -> Result<Self, Cause> {
        let mut header = Header::new(&names, options);
        let mut required = |role: Role| {
            (header.take(role, vocabulary)?).ok_or_else(|| Cause::MissingColumn {
                role: role.name(),
                usual: role.usual()[0][..3].join(" or "),
                found: header.listing(),
            })
        };
        let (weight, value) = (required(Role::Weight)?, required(Role::Value)?);
        let id = match options.guesses_ids {
            true => header.take(Role::Id, Vocabulary::Wide)?,
            false => header.take(Role::Id, vocabulary)?,
        };
        let pinned = header.take(Role::Pinned, vocabulary)?;

        let own = |name: &str, counts: bool| names.iter().position(|it| counts && it == name);
        let optional = |stated: &Option<String>, name| match stated {
            Some(stated) => header.named(name, stated),
            None => Ok(own(name, is_export)),
        };
        let eviction_cost = optional(&options.eviction_cost_column, "eviction_cost")?;
        let expires_at = optional(&options.expires_at_column, "expires_at")?;
        let uses = own("uses", is_export || options.rules.declares_limits());
        let rules = options.rules.list().iter().map(|rule| match rule {
            Rule::Implied(_) if uses.is_some() => Ok(None),
            rule => header.named("rule", rule.column()),
        });
        let rules = rules.collect::<Result<Vec<_>, _>>()?;

        let amounts = options.rules.list().iter().zip(&rules);
        let amounts = amounts.filter(|it| !it.0.is_grouping()).map(|it| *it.1);
        let roles = [
            id,
            Some(weight),
            Some(value),
            pinned,
            eviction_cost,
            expires_at,
            uses,
        ];
        let taken: Vec<usize> = roles.into_iter().chain(amounts).flatten().collect();
        let mut others: Vec<usize> = (0..names.len()).filter(|at| !taken.contains(at)).collect();
        others.sort_by_key(|&at| &names[at]);
        let meta = (others.iter().copied()).find(|&at| header.folded[at] == "meta");
        Ok(Self {
            names,
            vocabulary,
            id,
            weight,
            value,
            pinned,
            eviction_cost,
            expires_at,
            uses,
            rules,
            meta,
            others,
        })
    }

    /// The columns that an option names and this header lacks, with their options. A JSON item
    /// may leave these out, so they are not needed to find the others.
    pub fn missing<'o>(&self, options: &'o Options) -> Vec<(&'static str, &'o str)> {
        let fields = [
            (
                "eviction_cost_column",
                &options.eviction_cost_column,
                self.eviction_cost,
            ),
            (
                "expires_at_column",
                &options.expires_at_column,
                self.expires_at,
            ),
        ];
        let fields = (fields.into_iter())
            .filter_map(|(option, name, at)| Some((option, name.as_deref()?, at)));
        let rules = options.rules.list().iter().zip(&self.rules);
        let rules = rules.filter_map(|(rule, &at)| Some((rule.option()?, rule.column(), at)));
        let missing = fields.chain(rules).filter(|it| it.2.is_none());
        missing.map(|(option, name, _)| (option, name)).collect()
    }

    pub fn unknown(&self, (option, name): (&str, &str)) -> Cause {
        let (name, found) = (
            excerpt(name),
            listing(self.names.iter().map(String::as_str)),
        );
        Cause::Malformed(format!(
            "`{option}` names {name:?}, which is not among {found}"
        ))
    }

    pub fn chosen(&self) -> ColumnNames {
        let name = |at: Option<usize>| at.map(|at| self.names[at].clone());
        ColumnNames {
            id: name(self.id),
            weight: name(Some(self.weight)),
            value: name(Some(self.value)),
            pinned: name(self.pinned),
        }
    }

    /// Names the columns that could have had a role, or that look like a rule.
    pub fn remarks(&self, options: &Options) -> Vec<String> {
        let unused = (self.others.iter()).filter(|&&at| !self.rules.contains(&Some(at)));
        let unused: Vec<_> = unused
            .map(|&at| (self.names[at].as_str(), fold(&self.names[at])))
            .collect();
        let those = |fits: &dyn Fn(&str) -> bool| {
            let mut names = unused.iter().filter(|it| fits(&it.1)).peekable();
            names
                .peek()
                .is_some()
                .then(|| listing(names.map(|it| it.0)))
        };
        let mut remarks = Vec::new();
        for (role, at) in [(Role::Weight, self.weight), (Role::Value, self.value)] {
            let rivals = those(&|name| role.rank(name, Vocabulary::Wide).is_some());
            if let Some(rivals) = rivals.filter(|_| stated(options, role).is_none()) {
                let (role, chosen) = (role.name(), excerpt(&self.names[at]));
                remarks.push(format!(
                    "the {role} was read from {chosen:?}, not {rivals}; `{role}_column` chooses another"
                ));
            }
        }
        remarks.extend(those(&suggests_rule).map(|names| {
            format!(
                "no rule was taken from {names}, and each row is chosen once or not at all; \
                 `uses`, `per`, `one_of`, `pinned_column` and `eviction_cost_column` apply a column"
            )
        }));
        remarks
    }
}

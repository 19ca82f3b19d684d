//! Which column, or JSON key, is which.

pub mod matching;
pub mod names;
pub mod profile;
mod remarks;
pub mod suggestions;

use self::matching::Header;
use self::names::{Role, Vocabulary};
use self::profile::Profile;
use self::suggestions::name_column;
use crate::formats::contents::ColumnNames;
use crate::formats::error::Cause;
use crate::formats::options::rules::Rule;
use crate::formats::options::{Options, Purpose};
use crate::formats::quoting::{listing, quoted};

/// The header that [`write_csv`](crate::formats::write_csv) gives items with more than the first
/// five fields. The last two are there only if an item needs them.
pub const EXPORTED: [&str; 10] = [
    "id",
    "weight",
    "value",
    "pinned",
    "meta",
    "uses",
    "eviction_cost",
    "expires_at",
    "requires",
    "excluded",
];

/// The column of a rule.
#[derive(Clone, Copy, Debug)]
pub struct RuleColumn {
    pub at: usize,
    /// How much of the rule's subject names the column. Any more is a slash and one group.
    pub length: usize,
}

/// Positions in a list of names.
#[derive(Clone, Debug)]
pub struct Columns {
    pub names: Vec<String>,
    profiles: Vec<Profile>,
    /// What it took to find the weight and the value.
    pub vocabulary: Vocabulary,
    pub id: Option<usize>,
    /// What people call the items, where their ids are codes.
    pub name: Option<usize>,
    pub weight: usize,
    pub value: usize,
    pub pinned: Option<usize>,
    pub eviction_cost: Option<usize>,
    pub expires_at: Option<usize>,
    /// Holds a JSON object of names and amounts.
    pub uses: Option<usize>,
    pub requires: Option<usize>,
    pub excluded: Option<usize>,
    pub eligible: Option<usize>,
    /// Its cells may list several groups.
    pub split: Option<usize>,
    /// For each of the options' rules.
    pub rules: Vec<Option<RuleColumn>>,
    /// The column called `meta`, which is also among the others.
    pub meta: Option<usize>,
    /// The rest in order of name, so that `meta` does not depend on the order of the columns.
    pub others: Vec<usize>,
}

impl Columns {
    /// In a file that `is_export`, steadypack's own names for an item's fields count.
    pub fn find(
        names: Vec<String>,
        profiles: Vec<Profile>,
        options: &Options,
        vocabulary: Vocabulary,
        is_export: bool,
    ) -> Result<Self, Cause> {
        let mut header = Header::new(&names, &profiles, options);
        let [weight, value] = header.take_amounts(vocabulary)?;
        let for_ids = if options.purpose == Purpose::Plan {
            Vocabulary::Wide
        } else {
            vocabulary
        };
        let id = header.take_id(for_ids, vocabulary == Vocabulary::Wide)?;
        let pinned = header.take(Role::Pinned, vocabulary)?;

        let own = |name: &str, counts: bool| names.iter().position(|it| counts && it == name);
        let optional = |stated: &Option<String>, name, counts| match stated {
            Some(stated) => header.named(name, stated),
            None => Ok(own(name, counts)),
        };
        let uses = own("uses", is_export || !options.rules.named.is_empty());
        let mut rules = Vec::new();
        for rule in options.rules.list() {
            let is_in_uses = matches!(rule, Rule::Implied(_)) && uses.is_some();
            rules.push(if is_in_uses {
                None
            } else {
                rule_column(&header, rule)?
            });
        }
        let is_name = |&at: &usize| {
            Some(at) != id
                && Role::Id.rank(&names[at], Vocabulary::Wide).is_some()
                && !profiles
                    .get(at)
                    .is_some_and(|profile| profile.is_constant())
        };
        let mut columns = Self {
            vocabulary,
            id,
            name: (0..names.len())
                .find(is_name)
                .or_else(|| header.first_names()),
            weight,
            value,
            pinned,
            eviction_cost: optional(&options.eviction_cost_column, "eviction_cost", is_export)?,
            expires_at: optional(&options.expires_at_column, "expires_at", is_export)?,
            requires: optional(&options.requires_column, "requires", is_export)?,
            excluded: optional(&options.excluded_column, "excluded", is_export)?,
            eligible: optional(&options.eligible_column, "eligible", false)?,
            split: optional(&options.split_groups, "rule", false)?,
            meta: header.folded.iter().position(|name| name == "meta"),
            uses,
            rules,
            others: Vec::new(),
            names,
            profiles,
        };
        columns.find_others(options);
        Ok(columns)
    }

    fn find_others(&mut self, options: &Options) {
        let mut taken = vec![self.weight, self.value];
        let fields = [
            self.id,
            self.pinned,
            self.eviction_cost,
            self.expires_at,
            self.uses,
            self.requires,
        ];
        taken.extend(fields.into_iter().flatten());
        if options.purpose != Purpose::Items || options.excluded_column.is_none() {
            taken.extend(self.excluded);
        }
        if options.purpose == Purpose::Import {
            taken.extend(self.eligible);
        } else {
            let rules = options.rules.list().iter().zip(&self.rules);
            let of_amounts = rules.filter(|(rule, _)| !rule.is_grouping());
            taken.extend(of_amounts.filter_map(|(_, column)| Some(column.as_ref()?.at)));
        }
        self.others = (0..self.names.len())
            .filter(|at| !taken.contains(at))
            .collect();
        self.others.sort_by_key(|&at| &self.names[at]);
        self.meta.take_if(|at| taken.contains(at));
        self.name.take_if(|at| taken.contains(at));
    }

    /// The columns that an option names and this header lacks, with their options. A JSON item
    /// may leave these out, so they are not needed to find the others.
    pub fn missing<'o>(&self, options: &'o Options) -> Vec<(&'static str, &'o str)> {
        let mut missing = Vec::new();
        for (option, name, at) in [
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
            ("requires_column", &options.requires_column, self.requires),
            ("excluded_column", &options.excluded_column, self.excluded),
            ("eligible_column", &options.eligible_column, self.eligible),
            ("split_groups", &options.split_groups, self.split),
        ] {
            if let (Some(name), None) = (name, at) {
                missing.push((option, name.as_str()));
            }
        }
        for (rule, column) in options.rules.list().iter().zip(&self.rules) {
            if let (Some(option), None) = (rule.option(), column) {
                missing.push((option, rule.column()));
            }
        }
        missing
    }

    pub fn unknown(&self, (option, name): (&str, &str)) -> Cause {
        let (name, found) = (quoted(name), listing(self.names.iter().map(String::as_str)));
        Cause::Malformed(format!(
            "`{option}` names {name}, which is not among {found}"
        ))
    }

    pub fn chosen(&self) -> ColumnNames {
        let name = |at: Option<usize>| at.map(|at| self.names[at].clone());
        ColumnNames {
            id: name(self.id),
            weight: name(Some(self.weight)),
            value: name(Some(self.value)),
            pinned: name(self.pinned),
            name: name(name_column(&self.names, &self.profiles, self.id)),
            requires: name(self.requires),
            excluded: name(self.excluded),
            eligible: name(self.eligible),
        }
    }
}

/// The longest start of a rule's subject that names a column.
fn rule_column(header: &Header<'_>, rule: &Rule) -> Result<Option<RuleColumn>, Cause> {
    let subject = rule.column();
    let slashes = subject
        .rmatch_indices('/')
        .map(|(at, _)| at)
        .filter(|_| matches!(rule, Rule::Groups(_)));
    for length in [subject.len()].into_iter().chain(slashes) {
        if let Some(at) = header.named("rule", &subject[..length])? {
            return Ok(Some(RuleColumn { at, length }));
        }
    }
    Ok(None)
}

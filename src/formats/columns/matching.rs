//! Finds a role, or a name that an option gives, among a file's headers.

use super::names::{Role, Vocabulary, fold, without_unit};
use crate::formats::contents::ColumnNames;
use crate::formats::error::{Cause, excerpt, listing};
use crate::formats::options::Options;

/// What each role would get, for somebody to choose from even if the reader would refuse.
pub fn suggest(names: &[String], options: &Options) -> ColumnNames {
    let mut header = Header::new(names, options);
    let mut name = |role| {
        let at = header.take(role, Vocabulary::Wide).ok().flatten();
        at.map(|at| names[at].clone())
    };
    ColumnNames {
        weight: name(Role::Weight),
        value: name(Role::Value),
        id: name(Role::Id),
        pinned: name(Role::Pinned),
    }
}

pub fn stated(options: &Options, role: Role) -> Option<&str> {
    match role {
        Role::Id => options.id_column.as_deref(),
        Role::Weight => options.weight_column.as_deref(),
        Role::Value => options.value_column.as_deref(),
        Role::Pinned => options.pinned_column.as_deref(),
    }
}

pub struct Header<'a> {
    names: &'a [String],
    pub folded: Vec<String>,
    options: &'a Options,
    /// The names that have a role, and so cannot be given another unasked.
    claimed: Vec<String>,
}

impl<'a> Header<'a> {
    pub fn new(names: &'a [String], options: &'a Options) -> Self {
        let roles = [Role::Id, Role::Weight, Role::Value, Role::Pinned];
        let stated = roles.into_iter().filter_map(|role| stated(options, role));
        let stated = stated.chain(options.eviction_cost_column.as_deref());
        Self {
            names,
            folded: names.iter().map(|name| fold(name)).collect(),
            options,
            claimed: stated.map(fold).collect(),
        }
    }

    /// The column that the options name, or else the one that fits best.
    pub fn take(&mut self, role: Role, vocabulary: Vocabulary) -> Result<Option<usize>, Cause> {
        match stated(self.options, role) {
            Some("") if matches!(role, Role::Id | Role::Pinned) => Ok(None),
            Some(stated) => match self.named(role.name(), stated)? {
                None => Err(Cause::UnknownColumn {
                    role: role.name(),
                    name: excerpt(stated),
                    found: self.listing(),
                }),
                found => Ok(found),
            },
            None => {
                let found = self.best(role, vocabulary)?;
                self.claimed.extend(found.map(|at| self.folded[at].clone()));
                Ok(found)
            }
        }
    }

    fn best(&self, role: Role, vocabulary: Vocabulary) -> Result<Option<usize>, Cause> {
        let rank = |name: &String| {
            let is_claimed = |it: &String| it == name || it == without_unit(name);
            (role.rank(name, vocabulary)).filter(|_| !self.claimed.iter().any(is_claimed))
        };
        let ranks: Vec<_> = self.folded.iter().map(rank).collect();
        match ranks.iter().flatten().min() {
            None => Ok(None),
            // Any name will do to tell the items apart.
            Some(&best) if role == Role::Id && best.vocabulary == Vocabulary::Wide => {
                Ok(ranks.iter().position(|&it| it == Some(best)))
            }
            Some(&best) => self.only(role.name(), |at| ranks[at] == Some(best)),
        }
    }

    pub fn named(&self, role: &'static str, name: &str) -> Result<Option<usize>, Cause> {
        let folded = fold(name);
        let ever_looser: [&dyn Fn(usize) -> bool; 3] = [
            &|at| self.names[at] == name,
            &|at| self.folded[at] == folded,
            &|at| without_unit(&self.folded[at]) == folded,
        ];
        let mut tries = ever_looser.iter().map(|matches| self.only(role, matches));
        tries.find_map(Result::transpose).transpose()
    }

    fn only(
        &self,
        role: &'static str,
        matches: impl Fn(usize) -> bool,
    ) -> Result<Option<usize>, Cause> {
        let mut found = (0..self.names.len()).filter(|&at| matches(at));
        let name = |at: usize| excerpt(&self.names[at]);
        match (
            found.next().map(|at| (at, name(at))),
            found.next().map(name),
        ) {
            (Some((_, first)), Some(second)) if role == "rule" => Err(Cause::Malformed(format!(
                "a rule could mean {first:?} or {second:?}; give it the whole header"
            ))),
            (Some((_, first)), Some(second)) => Err(Cause::AmbiguousColumn {
                role,
                first,
                second,
            }),
            (only, _) => Ok(only.map(|it| it.0)),
        }
    }

    pub fn listing(&self) -> String {
        listing(self.names.iter().map(String::as_str))
    }
}

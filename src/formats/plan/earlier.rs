//! A plan that was written before, read back for what it funded.

use hashbrown::{HashMap, HashSet};

use super::sheet::ADDED;
use crate::formats::columns::names::{caseless, fold};
use crate::formats::contents::{ColumnNames, Note};
use crate::formats::error::{Cause, ReadError};
use crate::formats::grid::Grid;
use crate::formats::options::Options;
use crate::formats::options::choices::Encoding;
use crate::formats::quoting::listing;
use crate::{Item, ItemId};

pub struct Earlier {
    /// Each row that says yes or no.
    decided: Vec<(ItemId, bool)>,
    pub note: Option<Note>,
}

impl Earlier {
    /// `columns` and `encoding` are those of the new list, which the plan is likely to share.
    pub fn read(
        bytes: &[u8],
        columns: &ColumnNames,
        encoding: Option<Encoding>,
    ) -> Result<Self, ReadError> {
        // The header is the row that has Funded, whatever the amounts are called.
        let funded = Some(ADDED[0].to_owned());
        let options = Options {
            weight_column: funded.clone(),
            value_column: funded,
            encoding,
            ..Options::default()
        };
        let grid = Grid::of_file(bytes, &options, usize::MAX)?;
        let names = grid.names();
        let missing = |what: &str| {
            let found = listing(names.iter().map(String::as_str));
            Cause::Malformed(format!(
                "found no {what} among {found}; it must be a plan that --output wrote"
            ))
        };
        let is_funded = |&at: &usize| grid.header.get(at).text.eq_ignore_ascii_case(ADDED[0]);
        let funded = (0..names.len())
            .rfind(is_funded)
            .ok_or_else(|| missing("column Funded"))?;
        let position = |name: &String| names.iter().position(|it| fold(it) == fold(name));
        let id = columns.id.iter().chain(&grid.columns.id).find_map(position);
        let id = id.ok_or_else(|| missing("ids"))?;

        let rows = grid
            .rows
            .iter()
            .filter(|row| !row.get(funded).text.is_empty());
        let decided = rows.map(|row| {
            let is_funded = row.get(funded).flag("answer under Funded");
            (row.get(id).id().and_then(|id| Ok((id, is_funded?)))).map_err(|it| it.at(row.line))
        });
        Ok(Self {
            note: grid.guessed_encoding,
            decided: decided.collect::<Result<_, _>>()?,
        })
    }

    /// The ids of the items that the plan funded, and the funded ids that none of them has.
    ///
    /// A name that was typed again with other capitals or spaces is still the same promise.
    pub fn compare(&self, items: &[Item]) -> (HashSet<ItemId>, Vec<ItemId>) {
        let exactly: HashMap<&ItemId, usize> = items.iter().map(|it| &it.id).zip(0..).collect();
        let known: HashSet<&ItemId> = self.decided.iter().map(|it| &it.0).collect();
        let key = |id: &ItemId| caseless(id.as_str().trim_matches('\''));
        let unknown = items.iter().zip(0..).filter(|it| !known.contains(&it.0.id));
        let mut loosely: HashMap<String, usize> =
            unknown.map(|(it, at)| (key(&it.id), at)).collect();

        let (mut funded, mut gone) = (HashSet::new(), Vec::new());
        for (id, _) in self.decided.iter().filter(|it| it.1) {
            match exactly
                .get(id)
                .copied()
                .or_else(|| loosely.remove(&key(id)))
            {
                Some(at) => _ = funded.insert(items[at].id.clone()),
                None => gone.push(id.clone()),
            }
        }
        (funded, gone)
    }
}

//! Cells that list what an item requires, by id or by name. They are read once all the items are in.

use hashbrown::{HashMap, HashSet};

use crate::formats::columns::names::caseless;
use crate::formats::error::Cause;
use crate::{Item, ItemId};

/// What people write in a cell that lists nothing.
const NOTHING: [&str; 5] = ["-", "–", "—", "none", "n/a"];

/// The ways in which a cell can mean an item.
#[derive(Default)]
pub struct Directory {
    ids: HashSet<ItemId>,
    /// In any letter case. `None` is a name that several items have.
    by_name: HashMap<String, Option<ItemId>>,
}

impl Directory {
    pub fn add(&mut self, id: &ItemId) {
        self.ids.insert(id.clone());
        self.add_name(id.as_str(), id);
    }

    pub fn add_name(&mut self, name: &str, id: &ItemId) {
        let owner = self
            .by_name
            .entry(caseless(name))
            .or_insert_with(|| Some(id.clone()));
        owner.take_if(|owner| owner != id);
    }

    pub fn has(&self, id: &ItemId) -> bool {
        self.ids.contains(id)
    }

    /// The items that a cell lists. It may be a JSON array, or a single name with a comma in it.
    pub fn resolve(&self, cell: &str, may_be_missing: bool) -> Result<Vec<ItemId>, Cause> {
        let find_entry = |text: &str| match self.find(text) {
            Err(_) if may_be_missing && !self.by_name.contains_key(&caseless(text)) => {
                text.parse().map_err(Cause::Id)
            }
            found => found,
        };
        if let Ok(id) = self.find(cell) {
            return Ok(vec![id]);
        } else if NOTHING.contains(&caseless(cell).as_str()) {
            return Ok(Vec::new());
        }
        let mut ids = Vec::new();
        if let Ok(entries) = serde_json::from_str::<Vec<serde_json::Value>>(cell) {
            for entry in entries {
                ids.push(find_entry(
                    &entry
                        .as_str()
                        .map_or_else(|| entry.to_string(), str::to_owned),
                )?);
            }
        } else {
            for part in cell.split(';').map(str::trim) {
                match self.find(part) {
                    Ok(id) => ids.push(id),
                    Err(_) => {
                        for name in part.split(',').map(str::trim).filter(|it| !it.is_empty()) {
                            ids.push(find_entry(name)?);
                        }
                    }
                }
            }
        }
        if ids.len() > Item::MAX_REQUIRES {
            return Err(Cause::cell(
                "requirement",
                cell,
                "lists more than 256 items",
            ));
        }
        Ok(ids)
    }

    fn find(&self, text: &str) -> Result<ItemId, Cause> {
        if let Some(id) = self.ids.get(text) {
            return Ok(id.clone());
        }
        match self.by_name.get(&caseless(text)) {
            Some(Some(id)) => Ok(id.clone()),
            Some(None) => Err(Cause::cell(
                "requirement",
                text,
                "is the name of several items; give its id",
            )),
            None => Err(Cause::cell(
                "requirement",
                text,
                "is not in the file; mend its spelling, add its row, or set `allow_missing_requirements`",
            )),
        }
    }
}

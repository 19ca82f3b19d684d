//! The checks that all formats share as they gather items.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use compact_str::ToCompactString;
use hashbrown::{DefaultHashBuilder, HashMap};

use super::declarations::Declarations;
use super::losses;
use super::requirements::Directory;
use crate::formats::cells::Cell;
use crate::formats::contents::Contents;
use crate::formats::error::{BadRow, BadRows, Cause, Fault, MAX_LISTED, More, ReadError};
use crate::formats::options::{Options, Purpose};
use crate::formats::quoting::listing;
use crate::{Amount, Item, ItemId};

/// Gathers items within the limits.
pub struct Collector<'a> {
    pub contents: Contents,
    pub declarations: Declarations,
    directory: Directory,
    /// The cell of requirements of each item that has one, by its id and line.
    requirements: HashMap<(ItemId, usize), String>,
    /// Likewise its loss.
    losses: HashMap<(ItemId, usize), Amount>,
    bad: BadRows,
    /// What is to be said of some items, and the first few of them.
    oddities: BTreeMap<String, Vec<ItemId>>,
    expanded_bytes: usize,
    options: &'a Options,
}

impl<'a> Collector<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            contents: Contents::default(),
            declarations: Declarations::default(),
            directory: Directory::default(),
            requirements: HashMap::new(),
            losses: HashMap::new(),
            bad: BadRows::default(),
            oddities: BTreeMap::new(),
            expanded_bytes: 0,
            options,
        }
    }

    pub fn reserve(&mut self, items: usize) {
        let items = items.min(self.options.max_items);
        self.contents.items.reserve(items);
        self.contents.lines.reserve(items);
    }

    /// Bad rows count, so that mending one shifts no other's number.
    fn count(&self) -> usize {
        self.contents.items.len() + self.bad.lines.len()
    }

    /// The id of the next item, if the file gives none.
    pub fn next_number(&self) -> ItemId {
        let number = (self.count() + 1).to_compact_string();
        number.parse().expect("digits are an id")
    }

    pub fn push(&mut self, item: Item, line: usize) -> Result<(), Cause> {
        self.check_count()?;
        // A long header is repeated in every item's `meta`, so a small file can ask for much.
        self.expanded_bytes += item.meta.as_deref().map_or(0, str::len) + size_of_val(item.uses());
        if self.expanded_bytes > self.options.max_expanded_bytes {
            return Err(Cause::too_much_meta(self.options.max_expanded_bytes));
        }
        self.contents.items.push(item);
        self.contents.lines.push(line);
        Ok(())
    }

    /// Keeps a bad row for [`Self::finish`] to report, with its id if that could be read.
    pub fn reject(&mut self, fault: Fault, id: Option<ItemId>, line: usize) -> Result<(), Cause> {
        if fault.cause.is_limit() {
            return Err(fault.cause);
        }
        self.check_count()?;
        let name = id.clone().filter(|_| self.contents.columns.id.is_some());
        self.contents.unread.extend(id);
        self.bad.add(BadRow { line, name, fault });
        Ok(())
    }

    fn check_count(&self) -> Result<(), Cause> {
        if self.count() < self.options.max_items {
            Ok(())
        } else {
            Err(Cause::TooManyItems(self.options.max_items))
        }
    }

    pub fn remark(&mut self, remark: String) {
        let remarks = &mut self.contents.remarks;
        match remarks.len() {
            ..MAX_LISTED => remarks.push(remark),
            MAX_LISTED => remarks.push("further notes are left out".into()),
            _ => {}
        }
    }

    pub fn remark_once(&mut self, remark: String) {
        if !self.contents.remarks.contains(&remark) {
            self.remark(remark);
        }
    }

    /// Items with the same oddity share one remark.
    pub fn remark_on(&mut self, id: &ItemId, oddity: &str) {
        let ids = self.oddities.entry(oddity.into()).or_default();
        if ids.len() < MAX_LISTED && ids.last() != Some(id) {
            ids.push(id.clone());
        }
    }

    pub fn note_loss(&mut self, id: &ItemId, loss: Amount, line: usize) {
        self.losses.insert((id.clone(), line), loss);
        let oddity = match self.options.purpose {
            Purpose::Plan => "a value below 0 counts as a loss for",
            _ => "a value below 0, which no total counts, was read as 0 for",
        };
        self.remark_on(id, oddity);
    }

    /// A row with a loss may have turned out to be a bad one.
    fn keep_losses(&mut self) {
        if self.losses.is_empty() {
            return;
        }
        let contents = &mut self.contents;
        for (item, &line) in contents.items.iter().zip(&contents.lines) {
            if let Some(&loss) = self.losses.get(&(item.id.clone(), line)) {
                contents.losses.insert(item.id.clone(), loss);
            }
        }
    }

    pub fn finish(mut self) -> Result<Contents, ReadError> {
        self.reject_repeats();
        self.link_requirements();
        self.report_bad_rows()?;
        self.keep_losses();
        for (oddity, ids) in &self.oddities {
            let ids = listing(ids.iter().map(ItemId::as_str));
            self.contents.remarks.push(format!("{oddity} {ids}"));
        }
        self.declarations.apply(&mut self.contents, self.options)?;
        if self.options.purpose != Purpose::Plan {
            losses::refuse(losses::at_stake(&self.contents))?;
        }
        self.contents.items.shrink_to_fit();
        Ok(self.contents)
    }

    fn reject_repeats(&mut self) {
        let Contents {
            items,
            lines,
            columns,
            ..
        } = &mut self.contents;
        // Sorted hashes are far quicker than a table of a million ids, and nearly always differ.
        let hasher = DefaultHashBuilder::default();
        let mut hashes: Vec<u64> = items.iter().map(|it| hasher.hash_one(&it.id)).collect();
        hashes.sort_unstable();
        if hashes.windows(2).all(|pair| pair[0] != pair[1]) {
            return;
        }
        let mut first_lines = HashMap::new();
        for (item, line) in std::mem::take(items).into_iter().zip(std::mem::take(lines)) {
            let Some(&first_line) = first_lines.get(&item.id) else {
                first_lines.insert(item.id.clone(), line);
                items.push(item);
                lines.push(line);
                continue;
            };
            let id = item.id;
            let header = columns.id.as_deref().unwrap_or_default();
            let fault = Cause::RepeatedId { id, first_line }.under(header);
            let name = None;
            self.bad.add(BadRow { line, name, fault });
        }
    }

    pub fn note_requirements(
        &mut self,
        id: &ItemId,
        name: Option<&str>,
        cell: Option<Cell<'_>>,
        line: usize,
    ) {
        self.directory.add(id);
        if let Some(name) = name {
            self.directory.add_name(name, id);
        }
        if let Some(cell) = cell {
            self.requirements
                .insert((id.clone(), line), cell.name().into());
        }
    }

    /// An item that requires one which the file lacks is a bad row.
    fn link_requirements(&mut self) {
        if self.requirements.is_empty() {
            return;
        }
        let Contents {
            items,
            lines,
            unread,
            ..
        } = &mut self.contents;
        for id in unread.iter() {
            self.directory.add(id);
        }
        let mut waiting = Vec::new();
        let header = self.options.requires_column.as_deref().unwrap_or_default();
        for (mut item, line) in std::mem::take(items).into_iter().zip(std::mem::take(lines)) {
            let cell = self.requirements.get(&(item.id.clone(), line));
            match cell.map(|cell| {
                self.directory
                    .resolve(cell, self.options.allow_missing_requirements)
            }) {
                None => {}
                Some(Ok(ids)) => {
                    if !ids.iter().all(|id| self.directory.has(id)) {
                        waiting.push(item.id.clone());
                    }
                    item = item.with_requires(ids);
                }
                Some(Err(cause)) => {
                    unread.push(item.id.clone());
                    let (name, fault) = (Some(item.id), cause.under(header));
                    self.bad.add(BadRow { line, name, fault });
                    continue;
                }
            }
            items.push(item);
            lines.push(line);
        }
        for id in &waiting {
            self.remark_on(id, "something that is not in the file is needed by");
        }
    }

    /// Skipping every row would pass for an empty list, so that is refused regardless.
    fn report_bad_rows(&mut self) -> Result<(), ReadError> {
        let mut bad = std::mem::take(&mut self.bad);
        let Some(first) = bad.listed.first() else {
            return Ok(());
        };
        let error = first.fault.cause.clone().at(first.line);
        bad.are_skippable = !self.contents.items.is_empty();
        if !(self.options.skip_bad_rows && bad.are_skippable) {
            let more = Some(Box::new(More::BadRows(bad)));
            return Err(ReadError { more, ..error });
        }
        let (contents, count) = (&mut self.contents, bad.lines.len());
        contents.skipped += count;
        contents.bad_rows = bad.lines.iter().map(|&line| (line, None)).collect();
        for row in &bad.listed {
            let (line, why) = (row.line, row.describe());
            contents
                .remarks
                .push(format!("line {line} was left out: {why}"));
            contents.bad_rows.insert(line, Some(why));
        }
        if count > bad.listed.len() {
            contents
                .remarks
                .push(format!("{count} bad rows were left out in all"));
        }
        Ok(())
    }
}

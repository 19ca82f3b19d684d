//! The checks that all formats share as they gather items.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use compact_str::ToCompactString;
use hashbrown::{DefaultHashBuilder, HashSet};

use crate::formats::contents::Contents;
use crate::formats::error::{BadRows, Cause, ReadError, listing};
use crate::formats::options::Options;
use crate::{Amount, Item, ItemId};

/// The most bad rows, and the most remarks, that are spelt out.
const MAX_LISTED: usize = 100;

/// Gathers items within the limits.
pub struct Collector<'a> {
    pub contents: Contents,
    bad: BadRows,
    /// What is to be said of some items, and the first few of them.
    oddities: BTreeMap<&'static str, Vec<ItemId>>,
    expanded_bytes: usize,
    options: &'a Options,
}

impl<'a> Collector<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            contents: Contents::default(),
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
        self.contents.items.len() + self.bad.count
    }

    /// The id of the next item, if the file gives none.
    pub fn next_number(&self) -> ItemId {
        let number = (self.count() + 1).to_compact_string();
        number.parse().expect("digits are an id")
    }

    pub fn push(&mut self, mut item: Item, line: usize) -> Result<(), Cause> {
        self.check_count()?;
        if let Some(counter) = self.options.rules.counter() {
            let uses = [item.uses(), &[(counter, Amount::ONE)]].concat();
            item = item.with_uses(uses);
        }
        // A long header is repeated in every item's `meta`, so a small file can ask for much.
        self.expanded_bytes += item.meta.as_deref().map_or(0, str::len) + size_of_val(item.uses());
        if self.expanded_bytes > self.options.max_expanded_bytes {
            return Err(Cause::TooLarge {
                what: "the meta of the items, with their uses,",
                limit: self.options.max_expanded_bytes,
            });
        }
        self.contents.items.push(item);
        self.contents.lines.push(line);
        Ok(())
    }

    /// Keeps a bad row for [`Self::finish`] to report, with its id if that could be read.
    pub fn reject(&mut self, cause: Cause, id: Option<ItemId>, line: usize) -> Result<(), Cause> {
        if cause.is_limit() {
            return Err(cause);
        }
        self.check_count()?;
        self.contents.unread.extend(id);
        self.bad.count += 1;
        if self.bad.listed.len() < MAX_LISTED {
            self.bad.listed.push((line, cause));
        }
        Ok(())
    }

    fn check_count(&self) -> Result<(), Cause> {
        match self.count() < self.options.max_items {
            true => Ok(()),
            false => Err(Cause::TooManyItems(self.options.max_items)),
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

    /// Items with the same oddity share one remark.
    pub fn remark_on(&mut self, id: &ItemId, oddity: &'static str) {
        let ids = self.oddities.entry(oddity).or_default();
        if ids.len() < MAX_LISTED && ids.last() != Some(id) {
            ids.push(id.clone());
        }
    }

    pub fn finish(mut self) -> Result<Contents, ReadError> {
        self.reject_repeats();
        self.report_bad_rows()?;
        for (oddity, ids) in &self.oddities {
            let ids = listing(ids.iter().map(ItemId::as_str));
            self.contents.remarks.push(format!("{oddity} {ids}"));
        }
        self.declare_limits();
        self.contents.items.shrink_to_fit();
        Ok(self.contents)
    }

    fn reject_repeats(&mut self) {
        let Contents { items, lines, .. } = &mut self.contents;
        // Sorted hashes are far quicker than a table of a million ids, and nearly always differ.
        let hasher = DefaultHashBuilder::default();
        let mut hashes: Vec<u64> = items.iter().map(|it| hasher.hash_one(&it.id)).collect();
        hashes.sort_unstable();
        if hashes.windows(2).all(|pair| pair[0] != pair[1]) {
            return;
        }
        let mut first_lines = hashbrown::HashMap::new();
        let mut listed = Vec::new();
        for (item, line) in std::mem::take(items).into_iter().zip(std::mem::take(lines)) {
            let Some(&first_line) = first_lines.get(&item.id) else {
                first_lines.insert(item.id.clone(), line);
                items.push(item);
                lines.push(line);
                continue;
            };
            self.bad.count += 1;
            if listed.len() < MAX_LISTED {
                let id = item.id;
                listed.push((line, Cause::RepeatedId { id, first_line }));
            }
        }
        self.bad.listed.append(&mut listed);
        self.bad.listed.sort_by_key(|it| it.0);
        self.bad.listed.truncate(MAX_LISTED);
    }

    /// Skipping every row would pass for an empty list, so that is refused regardless.
    fn report_bad_rows(&mut self) -> Result<(), ReadError> {
        let mut bad = std::mem::take(&mut self.bad);
        let Some((line, cause)) = bad.listed.first().cloned() else {
            return Ok(());
        };
        bad.are_skippable = !self.contents.items.is_empty();
        if !(self.options.skip_bad_rows && bad.are_skippable) {
            let bad_rows = Some(Box::new(bad));
            return Err(ReadError {
                bad_rows,
                ..cause.at(line)
            });
        }
        self.contents.skipped += bad.count;
        let told = |(line, cause): &(usize, Cause)| format!("line {line} was left out: {cause}");
        self.contents.remarks.extend(bad.listed.iter().map(told));
        if bad.count > bad.listed.len() {
            (self.contents.remarks).push(format!("{} bad rows were left out in all", bad.count));
        }
        Ok(())
    }

    fn declare_limits(&mut self) {
        let (rules, contents) = (&self.options.rules, &mut self.contents);
        contents.limits = rules.limits(std::mem::take(&mut contents.limits));
        contents.stated.uses.extend(rules.counter());
        contents.remarks.extend_from_slice(&rules.doubts);
        if !rules.declares_limits() {
            return;
        }
        let used: HashSet<_> = (contents.items.iter().flat_map(Item::uses))
            .map(|it| &it.0)
            .collect();
        let is_idle =
            |limit: &&ItemId| !used.contains(limit) && !used.iter().any(|it| limit.covers(it));
        let idle: Vec<&str> = rules
            .named_limits()
            .filter(is_idle)
            .map(ItemId::as_str)
            .collect();
        if !idle.is_empty() {
            contents.remarks.push(format!(
                "no item of the file uses the limit {}; `uses`, `per` and `one_of` tie a column to one",
                listing(idle)
            ));
        }
    }
}

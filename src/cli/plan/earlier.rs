//! The plan that `--from` names: the terms that it was made on, and what it promised.

use std::path::PathBuf;

use hashbrown::HashSet;

use crate::ItemId;
use crate::cli::input::{self, Input, ItemFile};
use crate::cli::reading::flag;
use crate::cli::{Failure, output};
use crate::formats::option_table::Takes;
use crate::formats::plan::{Earlier, Terms};
use crate::formats::quoted;

/// What an earlier plan funded.
pub struct Promises {
    /// These are on the list.
    pub listed: HashSet<ItemId>,
    /// These are no longer.
    pub gone: Vec<ItemId>,
}

pub struct EarlierFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

impl EarlierFile {
    pub fn load(path: PathBuf) -> Result<Self, Failure> {
        let bytes = input::load(&path)?;
        Ok(Self { path, bytes })
    }

    fn about(&self, message: impl std::fmt::Display) -> String {
        input::about(&self.path, input::as_flags(message))
    }

    fn terms(&self) -> Result<Option<Terms>, String> {
        Terms::read(&self.bytes).map_err(|error| self.about(error))
    }

    pub fn lend_terms(&self, file: &mut ItemFile) -> Result<(), Failure> {
        let advice = "it does not hold its budget and rules, as only a workbook that --output wrote \
                      since release 0.4 does; give them again, without --as-before";
        file.default_to(self.terms()?.ok_or_else(|| self.about(advice))?);
        Ok(())
    }

    /// Says which of its rules this plan is made without. Another amount is no other rule.
    pub fn warn_of_lost_rules(&self, file: &ItemFile) -> Result<(), Failure> {
        let Some(terms) = self.terms()? else {
            return Ok(());
        };
        let subject = |text: &str| {
            text.rsplit_once('=')
                .map(|(subject, _)| subject.trim().to_lowercase())
        };
        let mut lost = Vec::new();
        for (entry, text) in terms.given.iter().filter(|(entry, _)| entry.is_rule) {
            let mut given = file
                .given()
                .iter()
                .filter(|(other, _)| other.name == entry.name);
            let is_kept = match (entry.is_repeatable(), subject(text)) {
                (false, _) => given.next().is_some(),
                (true, None) => given.any(|(_, other)| other.to_lowercase() == text.to_lowercase()),
                (true, earlier) => given.any(|(_, other)| subject(other) == earlier),
            };
            // The only rule that is a switch is always on in a plan.
            if !is_kept && !matches!(entry.takes, Takes::Switch(_)) {
                lost.push(format!("{} {}", flag(entry.name), quoted(text)));
            }
        }
        if !lost.is_empty() {
            let lost = lost.join(", ");
            let warning = format!(
                "it was made with {lost}, and this plan is not; --as-before keeps the rules"
            );
            output::tell("warning", input::about(&self.path, warning));
        }
        Ok(())
    }

    pub fn promises(&self, input: &Input) -> Result<Promises, Failure> {
        let contents = &input.contents;
        // A new row would hand every later row's promise to its neighbour.
        if contents.columns.id.is_none() && contents.columns.weight.is_some() {
            let advice =
                "--from knows the items by their names or ids; name that column with --id-column";
            return Err(advice.into());
        }
        let earlier = Earlier::read(&self.bytes, &contents.columns, input.options.encoding);
        let earlier = earlier.map_err(|error| self.about(error))?;
        if let Some(note) = earlier.note {
            output::tell("note", self.about(note));
        }
        let (listed, gone) = earlier.compare(&contents.items);
        if listed.is_empty() && !gone.is_empty() {
            let note = "nothing that the earlier plan funded is on this list; if that is wrong, name \
                        the column that both files share with --id-column";
            output::tell("note", note);
        }
        Ok(Promises { listed, gone })
    }
}

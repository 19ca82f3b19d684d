//! Options as somebody wrote them, so that they can be kept for next month's file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Options;
use super::choices::OptionError;
use super::table::{Entry, Takes};

/// Each text is one that its option takes.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(into = "Stored", try_from = "Stored")]
pub struct Given(Vec<(&'static Entry, String)>);

impl Given {
    pub fn add(&mut self, name: &str, text: &str) -> Result<(), OptionError> {
        let entry = Entry::find(name)?;
        Options::default().set(name, text)?;
        self.0.push((entry, text.to_owned()));
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static Entry, &str)> {
        self.0.iter().map(|(entry, text)| (*entry, text.as_str()))
    }

    pub fn has(&self, name: &str) -> bool {
        self.iter().any(|(entry, _)| entry.name == name)
    }

    /// These, and each of the earlier options that is not among them.
    pub fn or(mut self, mut earlier: Self) -> Self {
        earlier.0.retain(|(entry, _)| !self.has(entry.name));
        self.0.splice(0..0, earlier.0);
        self
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        for (entry, text) in self.iter() {
            let set = options.set(entry.name, text);
            set.expect("the text was tried when it was added");
        }
        options
    }
}

type Stored = BTreeMap<String, Texts>;

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Texts {
    Switch(bool),
    One(String),
    Many(Vec<String>),
}

impl From<Given> for Stored {
    fn from(given: Given) -> Self {
        let mut stored = Self::new();
        for (entry, text) in given.0 {
            let texts = match (stored.remove(entry.name), &entry.takes) {
                (Some(Texts::Many(earlier)), _) => Texts::Many([earlier, vec![text]].concat()),
                _ if entry.is_repeatable() => Texts::Many(vec![text]),
                (_, Takes::Switch(_)) => Texts::Switch(text.eq_ignore_ascii_case("true")),
                _ => Texts::One(text),
            };
            stored.insert(entry.name.into(), texts);
        }
        stored
    }
}

impl TryFrom<Stored> for Given {
    type Error = OptionError;

    fn try_from(stored: Stored) -> Result<Self, OptionError> {
        let mut given = Self::default();
        for (name, texts) in stored {
            let texts = match texts {
                Texts::Switch(is_on) => vec![is_on.to_string()],
                Texts::One(text) => vec![text],
                Texts::Many(texts) => texts,
            };
            for text in texts {
                given.add(&name, &text)?;
            }
        }
        Ok(given)
    }
}

//! The flags that say how to read a file, and which rules to take from it.

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::formats::option_table::{Entry, TABLE, Takes};
use crate::formats::{Given, Options};

const READING: &str = "Reading the file (each is worked out from its content unless given)";
const RULES: &str =
    "Rules (those with a number, and --one-of and --uses, may be given more than once)";

pub struct Reading(pub Given);

/// `--at-most` for `at_most`.
pub fn flag(name: &str) -> String {
    format!("--{}", name.replace('_', "-"))
}

fn argument(entry: &'static Entry) -> Arg {
    // clap keeps its names for good, and this runs once.
    let argument = Arg::new(entry.name)
        .long(&*entry.name.replace('_', "-").leak())
        .help(entry.help)
        .help_heading(if entry.is_rule { RULES } else { READING });
    let action = match entry.takes {
        Takes::Switch(_) => return argument.action(ArgAction::SetTrue),
        Takes::Rule(_) => ArgAction::Append,
        _ => ArgAction::Set,
    };
    // A text is tried here, so that a wrong one is a wrong command line.
    let parser = |text: &str| {
        let tried = Options::default().set(entry.name, text);
        tried.map(|()| text.to_owned())
    };
    argument
        .action(action)
        .value_name(entry.value_name)
        .value_parser(parser)
}

impl clap::Args for Reading {
    fn augment_args(command: Command) -> Command {
        command.args(TABLE.iter().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Reading {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Given::default();
        for entry in TABLE {
            let texts: Vec<&str> = match entry.takes {
                Takes::Switch(_) => Vec::from_iter(matches.get_flag(entry.name).then_some("true")),
                _ => {
                    let texts = matches.get_many::<String>(entry.name).unwrap_or_default();
                    texts.map(String::as_str).collect()
                }
            };
            for text in texts {
                let added = given.add(entry.name, text);
                added.map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, error))?;
            }
        }
        Ok(Self(given))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

//! What an import says beside the reader's notes: where the file and the knapsack differ.

use std::collections::BTreeSet;

use crate::formats::{Contents, EXCLUDED, listing, quoted};
use crate::http::files::live::Live;
use crate::http::files::sheet::LastImport;
use crate::wire::MetaCells;
use crate::{LimitName, Measure, SettingsPatch};

pub fn on_import(contents: &Contents, settings: &SettingsPatch, live: &Live) -> Vec<String> {
    let mut notes: Vec<String> = contents.messages().collect();
    let mut differs = |name: &str, stated: String, kept: String| {
        notes.extend((stated != kept).then(|| {
            format!(
                "the file's {name} is {stated}, and the knapsack keeps {kept}; `{name}` changes it"
            )
        }));
    };
    if let (Some(stated), None) = (contents.capacity, settings.capacity) {
        differs(
            "capacity",
            stated.to_string(),
            live.settings.capacity.to_string(),
        );
    }
    if let (Some(stated), None) = (contents.fill, settings.fill) {
        differs("fill", stated.to_string(), live.settings.fill.to_string());
    }
    notes.extend(unfed_limit(contents, live));
    notes.extend(lacking_columns(contents, live));
    notes.extend(forgotten_columns(contents, live));
    notes
}

/// A limit whose uses were only ever stated, as all were before release 0.4.
fn unfed_limit(contents: &Contents, live: &Live) -> Option<String> {
    let is_fed = |limit: &&LimitName| {
        contents.stated.has_use_of(limit)
            || live.layout.measure_of(limit).is_some()
            || contents.measures.keys().any(|name| name.covers(limit))
            || **limit == EXCLUDED && contents.stated.excluded
    };
    let limit = quoted(live.declared().find(|limit| !is_fed(limit))?.as_str());
    Some(format!(
        "no rule says what the items use of the limit {limit}, so live ones keep their uses even if \
         their weight changes, and new ones use none; give its rule again"
    ))
}

fn lacking_columns(contents: &Contents, live: &Live) -> Option<String> {
    let standing = live.layout.measures.iter();
    let standing = standing.filter(|(name, _)| !contents.measures.contains_key(*name));
    let mut lacking =
        BTreeSet::from_iter(standing.flat_map(|(_, measure)| Measure::columns(measure)));
    lacking.retain(|&column| !contents.stated.cells.contains(column));
    // Our own CSV has every cell inside its column `meta`.
    if !lacking.is_empty() && contents.header.iter().any(|name| name == "meta") {
        for cells in contents.items.iter().map(MetaCells::of) {
            lacking.retain(|column| cells.text(column).is_none());
        }
    }
    (!lacking.is_empty() && !contents.items.is_empty()).then(|| {
        format!(
            "the file has no column {}, which a rule reads, so live items keep their cells there and \
             the rule does not bind new ones; if the column was renamed, give the rule again",
            listing(lacking)
        )
    })
}

/// The columns that the last import took requirements or exclusions from, and this one leaves unread.
fn forgotten_columns(contents: &Contents, live: &Live) -> Option<String> {
    let (before, now) = (
        LastImport::of(&live.layout).ok()?.columns,
        &contents.columns,
    );
    let roles = [
        (&before.requires, &now.requires),
        (&before.excluded, &now.excluded),
        (&before.eligible, &now.eligible),
    ];
    let unread = roles.into_iter().filter(|(_, now)| now.is_none());
    let unread = unread.filter_map(|(before, _)| before.as_ref());
    let unread = Vec::from_iter(unread.filter(|&name| contents.header.contains(name)));
    (!unread.is_empty()).then(|| {
        format!(
            "the last import applied {}, and this one does not, so live items stay as they were there; \
             `as_before` reads the file as the last one was read",
            listing(unread.into_iter().map(String::as_str))
        )
    })
}

//! Files as people have them, files that are wrong, and files that are hostile.
#![cfg(feature = "formats")]

mod benchmarks;
mod guessing;
mod headers;
mod json;
mod mutations;
mod numbers;
mod properties;
mod remedies;
mod rows;
mod rules;
mod selections;
mod sheets;
mod streams;
mod tables;
mod totals;
mod workbooks;

use steadypack::formats::{Contents, Options, ReadError, read};

fn options(settings: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    for (name, value) in settings {
        options.set(name, value).unwrap();
    }
    options
}

fn try_read(file: impl AsRef<[u8]>, settings: &[(&str, &str)]) -> Result<Contents, ReadError> {
    read(file.as_ref(), &options(settings))
}

/// Each item as `id weight value`, then `pinned` and its meta if it has them.
fn show(contents: &Contents) -> Vec<String> {
    let show = |item: &steadypack::Item| {
        let pin = if item.pinned { " pinned" } else { "" };
        let meta = item.meta.as_deref().unwrap_or_default();
        let shown = format!("{} {} {}{pin} {meta}", item.id, item.weight, item.value);
        shown.trim_end().to_owned()
    };
    contents.items.iter().map(show).collect()
}

#[track_caller]
fn items_with(file: impl AsRef<[u8]>, settings: &[(&str, &str)]) -> Vec<String> {
    show(&try_read(file, settings).unwrap())
}

#[track_caller]
fn items(file: impl AsRef<[u8]>) -> Vec<String> {
    items_with(file, &[])
}

/// The notes of a file that is read, a line each.
#[track_caller]
fn messages(file: impl AsRef<[u8]>, settings: &[(&str, &str)]) -> String {
    let contents = try_read(file, settings).unwrap();
    contents.messages().collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_says(file: impl AsRef<[u8]>, words: &str) {
    let messages = messages(file, &[]);
    assert!(messages.contains(words), "{messages}");
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, start: &str) {
    let message = try_read(file, &[]).unwrap_err().to_string();
    assert!(message.starts_with(start), "{message}");
}

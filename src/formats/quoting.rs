//! A file's own texts, inside a message.

/// Enough of a text to recognise it.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// An excerpt in quotes. Unlike `{:?}`, it leaves the marks that Thai or Hindi are written with, and
/// escapes only what could end the quote or steer a terminal.
pub fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in excerpt(text).chars() {
        let turns_the_line = matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || turns_the_line || matches!(character, '"' | '\\') {
            quoted.extend(character.escape_debug());
        } else {
            quoted.push(character);
        }
    }
    quoted + "\""
}

/// The first few of some names, quoted.
pub fn listing<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter().map(quoted);
    let mut shown: Vec<String> = names.by_ref().take(12).collect();
    shown.extend(names.next().map(|_| "…".into()));
    if shown.is_empty() {
        "no names".into()
    } else {
        shown.join(", ")
    }
}

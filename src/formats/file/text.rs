//! From bytes to text, and from places in a text to line numbers.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use crate::formats::error::{Cause, ReadError};
use crate::formats::options::choices::Encoding;

/// The text, which is not blank, and the code page if that had to be guessed.
pub fn decode(
    bytes: &[u8],
    stated: Option<Encoding>,
) -> Result<(Cow<'_, str>, Option<Encoding>), ReadError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(Cause::Unsupported("UTF-32 text").into());
    }
    let marked = encoding_rs::Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let known = (marked.or(stated.map(|it| it.0))).or_else(|| unmarked_unicode(bytes));
    let encoding = known.unwrap_or_else(|| code_page(bytes));

    let (text, had_errors) = encoding.decode_with_bom_removal(bytes);
    if had_errors {
        let place = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        return Err(Cause::Encoding(encoding.name()).at(Lines::new(&text).at(place)));
    }
    if let Some(place) = text.find('\0') {
        return Err(Cause::Unsupported("binary or damaged").at(Lines::new(&text).at(place)));
    }
    let text = match text {
        Cow::Borrowed(text) => Cow::Borrowed(trim_marks(text)),
        Cow::Owned(text) if trim_marks(&text).len() == text.len() => Cow::Owned(text),
        Cow::Owned(text) => Cow::Owned(trim_marks(&text).to_owned()),
    };
    if text.trim_start().is_empty() {
        return Err(Cause::Empty.into());
    }
    Ok((text, known.is_none().then_some(Encoding(encoding))))
}

/// Drops a second byte-order mark, and DOS's end-of-file mark.
fn trim_marks(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A')
}

fn unmarked_unicode(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    // Digits and separators are ASCII, so UTF-16 has many zero bytes, all on one side.
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |side| {
        start
            .iter()
            .skip(side)
            .step_by(2)
            .filter(|&&it| it == 0)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > 4 * even + start.len() / 16 => Some(UTF_16LE),
        (even, odd) if even > 4 * odd + start.len() / 16 => Some(UTF_16BE),
        _ => is_mostly_utf8(bytes).then_some(UTF_8),
    }
}

/// UTF-8 with a few bad bytes is damaged, and must not pass for a code page.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if str::from_utf8(bytes).is_ok() {
        return true;
    }
    // In a code page, a whole run of high bytes is seldom valid by chance.
    let runs = bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    let votes = runs.map(|run| if str::from_utf8(run).is_ok() { 1 } else { -1 });
    votes.sum::<i64>() >= 0
}

fn code_page(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    // The detector is slow, and plain lines tell it nothing.
    const SAMPLE_LINES: usize = 10_000;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    for line in lines.filter(|line| !line.is_ascii()).take(SAMPLE_LINES) {
        detector.feed(line, false);
    }
    detector.feed(b"\n", true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Numbers the lines of a text in one pass. They end in LF, CRLF or CR.
pub struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            offset: 0,
            line: 1,
        }
    }

    /// The line of a byte, which is not before the last one asked for.
    pub fn at(&mut self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
        };
        let passed = bytes.get(self.offset..offset).unwrap_or_default();
        let controls = passed.iter().zip(self.offset..).filter(|it| *it.0 <= b'\r');
        self.line += controls.map(|it| it.1).filter(ends_line).count();
        self.offset = offset;
        self.line
    }

    /// The line on which a slice of the text starts.
    pub fn of(&mut self, slice: &str) -> usize {
        self.at(slice.as_ptr().addr() - self.text.as_ptr().addr())
    }
}

/// The lines that are not blank, trimmed, with their numbers.
pub fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut lines = Lines::new(text);
    let trimmed = text.split(['\r', '\n']).map(str::trim);
    (trimmed.filter(|line| !line.is_empty())).map(move |line| (lines.of(line), line))
}

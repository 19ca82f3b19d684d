//! Looks into a workbook's zip archive before anything trusts it.

use std::io::{self, Cursor, Read, Write};

use zip::ZipArchive;

use crate::formats::error::Cause;

/// What a parsed style or sheet takes beside its strings, at most.
const BYTES_PER_TAG: usize = 512;

pub(super) fn damaged(error: impl std::fmt::Display) -> Cause {
    let detail: String = error.to_string().chars().take(200).collect();
    Cause::Malformed(format!(
        "the workbook is damaged or cut short ({detail:?}); save it again"
    ))
}

/// Checks that it is an xlsx workbook that opens within `limit` bytes.
///
/// The sizes that an archive states can lie, so every part is unpacked and counted.
pub(super) fn check(bytes: &[u8], limit: usize) -> Result<(), Cause> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut left, mut tags, mut has_workbook) = (limit as u64, Tags::default(), false);
    let too_large = Cause::TooLarge {
        what: "the unpacked workbook",
        limit,
    };
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        has_workbook |= name.ends_with("workbook.xml");
        let is_index = ["workbook.xml", "workbook.xml.rels", "styles.xml"]
            .iter()
            .any(|it| name.ends_with(it));
        let out: &mut dyn Write = if is_index { &mut tags } else { &mut io::sink() };
        let size = io::copy(&mut part.take(left.saturating_add(1)), out).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(|| too_large.clone())?;
    }
    // Each style or sheet gets a copy of the font name or path that it refers to.
    if tags.count.saturating_mul(tags.longest + BYTES_PER_TAG) > limit {
        return Err(too_large);
    }
    match has_workbook {
        true => Ok(()),
        false => Err(Cause::Unsupported("a zip archive, but no xlsx workbook")),
    }
}

/// Counts the XML tags written to it, and measures the longest.
#[derive(Default)]
struct Tags {
    count: usize,
    longest: usize,
    length: usize,
    in_tag: bool,
    quote: Option<u8>,
}

impl Write for Tags {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for &byte in bytes {
            self.length += 1;
            self.longest = self.longest.max(self.length);
            match (self.quote, byte) {
                (Some(quote), _) if byte == quote => self.quote = None,
                (None, b'"' | b'\'') if self.in_tag => self.quote = Some(byte),
                (None, b'<') => (self.count, self.length, self.in_tag) = (self.count + 1, 0, true),
                (None, b'>') => self.in_tag = false,
                _ => {}
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

//! Looks into a workbook's zip archive before anything trusts it.

use std::io::{self, BufReader, Cursor, Read, Write};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::formats::error::Cause;

/// What a parsed style or sheet takes beside its strings, at most.
const BYTES_PER_TAG: usize = 512;

pub fn damaged(error: impl std::fmt::Display) -> Cause {
    let detail: String = error.to_string().chars().take(200).collect();
    Cause::Malformed(format!(
        "the workbook is damaged or cut short ({detail:?}); save it again"
    ))
}

pub fn too_large(limit: usize) -> Cause {
    let what = "the unpacked workbook";
    Cause::TooLarge { what, limit }
}

/// An archive that opens within a limit.
pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's, in lower case.
    names: Vec<String>,
}

impl<'a> Archive<'a> {
    /// The sizes that an archive states can lie, so every part is unpacked and counted.
    pub fn open(bytes: &'a [u8], limit: usize) -> Result<Self, Cause> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut left, mut tags, mut names) = (limit as u64, Tags::default(), Vec::new());
        for index in 0..zip.len() {
            let part = zip.by_index(index).map_err(damaged)?;
            let name = String::from_utf8_lossy(part.name_raw())
                .to_lowercase()
                .replace('\\', "/");
            let is_index = ["workbook.xml", "workbook.xml.rels", "styles.xml"]
                .iter()
                .any(|it| name.ends_with(it));
            let out: &mut dyn Write = if is_index { &mut tags } else { &mut io::sink() };
            let size = io::copy(&mut part.take(left.saturating_add(1)), out).map_err(damaged)?;
            left = left.checked_sub(size).ok_or_else(|| too_large(limit))?;
            names.push(name);
        }
        // Each style or sheet gets a copy of the font name or path that it refers to.
        if tags.count.saturating_mul(tags.longest + BYTES_PER_TAG) > limit {
            Err(too_large(limit))
        } else {
            Ok(Self { zip, names })
        }
    }

    /// The part that has this name, or else the first whose name ends so.
    pub fn find(&self, name: &str) -> Option<usize> {
        let name = name.to_lowercase();
        let exact = self.names.iter().position(|it| *it == name);
        exact.or_else(|| self.names.iter().position(|it| it.ends_with(&name)))
    }

    /// Visits the XML of a part, if there is one. An empty element opens and closes as others do.
    pub fn scan(&mut self, name: &str, mut visit: impl FnMut(Event<'_>)) -> Result<(), Cause> {
        let Some(index) = self.find(name) else {
            return Ok(());
        };
        let part = BufReader::new(self.zip.by_index(index).map_err(damaged)?);
        let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(part), Vec::new());
        let config = xml.config_mut();
        (config.expand_empty_elements, config.check_end_names) = (true, false);
        loop {
            match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Eof => return Ok(()),
                event => visit(event),
            }
            buffer.clear();
        }
    }
}

/// By its name without any prefix.
pub fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut all = tag.attributes();
    let found =
        (all.with_checks(false).flatten()).find(|it| it.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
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

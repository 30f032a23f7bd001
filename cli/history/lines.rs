//! The bytes of a history as entries. A line that cannot be read costs only itself.

use serde::Deserialize;

use super::entry::{Entry, Event, OPENING, VERSION};

/// On the short side, so that a long list of entries is not copied as it grows.
const USUAL_LINE_BYTES: usize = 150;

#[derive(Default)]
pub struct Lines<'b> {
    pub entries: Vec<Entry>,
    /// The line of each entry, with any fields that this release does not know.
    pub raw: Vec<&'b [u8]>,
    /// Whole lines that only a later release understands.
    pub newer: Vec<&'b [u8]>,
    pub damaged: usize,
    has_opening: bool,
}

/// What a line of any version has.
#[derive(Deserialize)]
struct Header {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(rename = "event")]
    _event: String,
}

impl<'b> Lines<'b> {
    pub fn parse(bytes: &'b [u8]) -> Self {
        let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
        let mut lines = Self::default();
        lines.entries.reserve(bytes.len() / USUAL_LINE_BYTES);
        let all = bytes.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii);
        for line in all.filter(|line| !line.is_empty()) {
            if !lines.add(line) {
                lines.salvage(line);
            }
        }
        lines
    }

    fn add(&mut self, line: &'b [u8]) -> bool {
        match serde_json::from_slice::<Entry>(line) {
            Ok(entry) if entry.version <= VERSION && entry.event != Event::Unknown => {
                self.entries.push(entry);
                self.raw.push(line);
            }
            _ if serde_json::from_slice::<Header>(line).is_ok() => self.newer.push(line),
            _ => return false,
        }
        true
    }

    /// Joining two files can put a whole entry right after a torn one.
    fn salvage(&mut self, line: &'b [u8]) {
        self.damaged += 1;
        let is_torn = line.starts_with(OPENING) || OPENING.starts_with(line);
        self.has_opening |= is_torn && serde_json::from_slice::<serde_json::Value>(line).is_err();
        let last = line.windows(OPENING.len()).rposition(|it| it == OPENING);
        if let Some(start) = last.filter(|start| *start > 0 && is_torn) {
            self.add(&line[start..]);
        }
    }

    pub fn count(&self) -> usize {
        self.entries.len() + self.newer.len() + self.damaged
    }

    /// Whether it is some other file, which must not be added to or trimmed.
    pub fn is_foreign(&self) -> bool {
        self.damaged > 0 && self.entries.is_empty() && self.newer.is_empty() && !self.has_opening
    }
}

pub fn text<'e>(entries: impl IntoIterator<Item = &'e Entry>) -> serde_json::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for entry in entries {
        serde_json::to_writer(&mut bytes, entry)?;
        bytes.push(b'\n');
    }
    Ok(bytes)
}

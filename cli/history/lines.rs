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
    /// The highest version among those.
    pub newest: u32,
    pub damaged: usize,
    has_opening: bool,
}

/// What a line of any version has.
#[derive(Deserialize)]
struct Header {
    version: u32,
    #[serde(rename = "event")]
    _event: String,
}

impl<'b> Lines<'b> {
    pub fn parse(bytes: &'b [u8]) -> Self {
        let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
        let mut lines = Self::default();
        lines.entries.reserve(bytes.len() / USUAL_LINE_BYTES);
        let all = bytes
            .split(|byte| matches!(byte, b'\n' | b'\r'))
            .map(<[u8]>::trim_ascii);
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
            _ => match serde_json::from_slice::<Header>(line) {
                Ok(Header { version, .. }) => {
                    self.newer.push(line);
                    self.newest = self.newest.max(version);
                }
                Err(_) => return false,
            },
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

    /// Lines in a later format may build on any other, so such a history is not for this release to trim.
    pub fn is_newer(&self) -> bool {
        self.newest > VERSION
    }

    /// How many lines count towards `max_history`.
    pub fn count(&self) -> usize {
        if self.is_newer() {
            0
        } else {
            self.entries.len() + self.damaged
        }
    }

    /// Whether it is some other file, which must not be added to or trimmed.
    pub fn is_foreign(&self) -> bool {
        self.damaged > 0 && self.entries.is_empty() && self.newer.is_empty() && !self.has_opening
    }
}

/// Windows' shell saves what it joins as UTF-16. `None` for any other encoding.
pub fn narrowed(bytes: &[u8]) -> Option<String> {
    let is_wide = bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF");
    Some(is_wide.then(|| holdto_engine::decode(bytes))??.into_owned())
}

pub fn text<'e>(entries: impl IntoIterator<Item = &'e Entry>) -> serde_json::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for entry in entries {
        serde_json::to_writer(&mut bytes, entry)?;
        bytes.push(b'\n');
    }
    Ok(bytes)
}

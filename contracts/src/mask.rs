//! Keeps values from the environment out of reports.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;
use serde_json::Value;

use crate::http::{encode_component, encode_target};

/// A shorter value, such as `1` or `eu`, is masked only where it is a whole word.
const SHORTEST_INSIDE_A_WORD: usize = 4;

/// A shorter line of a value with several, such as a lone brace, tells nothing.
const SHORTEST_LINE: usize = 8;

#[derive(Default)]
pub struct Mask {
    /// Each spelling of a value, and what stands in for it.
    labels: BTreeMap<String, String>,
}

impl Mask {
    pub fn add(&mut self, name: &str, value: &str) {
        let label = match name {
            "" => "***".to_owned(),
            _ => format!("${{{name}}}"),
        };
        let lines = value.lines().map(str::trim);
        let lines = lines.filter(|line| line.len() >= SHORTEST_LINE);
        let parts = [value.trim()].into_iter().chain(lines);
        for spelling in parts.flat_map(spellings).filter(|it| !it.is_empty()) {
            self.labels.insert(spelling, label.clone());
        }
    }

    pub fn shows_in(&self, text: &str) -> bool {
        !self.places(text).is_empty()
    }

    /// What would stand in for the values that a text holds.
    pub fn labels_in(&self, text: &str) -> BTreeSet<&str> {
        self.places(text).into_iter().map(|it| it.1).collect()
    }

    /// The first characters of a text. A value that straddles the cut is masked too.
    pub fn excerpt(&self, text: &str, most_chars: usize) -> String {
        let cut = text.char_indices().nth(most_chars);
        let cut = cut.map_or(text.len(), |(index, _)| index);
        let longest = self.labels.keys().map(String::len).max().unwrap_or(0);
        let window = &text[..text.ceil_char_boundary(cut + longest + 1)];
        let mut shown = String::new();
        let mut done = 0;
        for (place, label) in self.places(window) {
            if place.start < cut && place.end > done {
                shown += &text[done..place.start.max(done)];
                shown += label;
                done = place.end;
            }
        }
        shown += &text[done..cut.max(done)];
        match text[cut.max(done)..].chars().count() {
            0 => shown,
            left_out => format!("{shown}… ({left_out} more characters)"),
        }
    }

    /// In order, the longest first. They may overlap.
    fn places(&self, text: &str) -> Vec<(Range<usize>, &str)> {
        let is_word = |place: &Range<usize>| {
            !text[..place.start].ends_with(char::is_alphanumeric)
                && !text[place.end..].starts_with(char::is_alphanumeric)
        };
        let mut places = Vec::new();
        for (spelling, label) in &self.labels {
            let found = text.match_indices(spelling.as_str());
            let found = found.map(|(start, _)| start..start + spelling.len());
            let found = found.filter(|it| it.len() >= SHORTEST_INSIDE_A_WORD || is_word(it));
            places.extend(found.map(|place| (place, label.as_str())));
        }
        places.sort_by_key(|(place, _)| (place.start, usize::MAX - place.end));
        places
    }
}

/// A value as it is, and as a URL, JSON or a header would carry it.
fn spellings(value: &str) -> Vec<String> {
    let escaped = |text: &str| {
        let quoted = Value::from(text).to_string();
        quoted[1..quoted.len() - 1].to_owned()
    };
    let json = escaped(value);
    let ascii_json = json.encode_utf16().map(|unit| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    });
    let mut all = vec![
        value.to_owned(),
        percent_decode_str(value).decode_utf8_lossy().into_owned(),
        encode_target(value),
        encode_component(value),
        encode_component(value).replace("%20", "+"),
        with_small_escapes(&encode_component(value)),
        ascii_json.collect(),
        json.replace('/', "\\/"),
        escaped(&json),
        json,
    ];
    if value.len() >= SHORTEST_INSIDE_A_WORD {
        all.extend((0..3).map(|offset| base64_at(value, offset)));
    }
    all
}

/// `%2f` for `%2F`, as some servers write it.
fn with_small_escapes(encoded: &str) -> String {
    let mut pieces = encoded.split('%');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |done, piece| {
        let (digits, rest) = piece.split_at_checked(2).unwrap_or((piece, ""));
        format!("{done}%{}{rest}", digits.to_lowercase())
    })
}

/// The letters that a value alone decides, when it stands this far into a group of three bytes.
fn base64_at(value: &str, offset: usize) -> String {
    let encoded = STANDARD_NO_PAD.encode("\0".repeat(offset) + value);
    encoded[(offset * 8).div_ceil(6)..(offset + value.len()) * 8 / 6].to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mask(values: &[(&str, &str)]) -> Mask {
        let mut mask = Mask::default();
        values.iter().for_each(|(name, it)| mask.add(name, it));
        mask
    }

    #[test]
    fn no_cut_shows_a_part_of_a_value() {
        let mask = mask(&[("T", "zq-ü-zq-zq")]);
        for most in 0..40 {
            let shown = mask.excerpt("één zq-ü-zq-zq twee zq-ü-zq-zq", most);
            assert!(!shown.contains(['z', 'q', 'ü']), "{most}: {shown}");
        }
    }

    #[test]
    fn values_that_overlap_are_both_hidden() {
        let mask = mask(&[("A", "abcdef"), ("B", "defghi"), ("C", "bcde")]);
        assert_eq!(mask.excerpt("<abcdefghi>", 99), "<${A}${B}>");
    }

    #[test]
    fn a_short_value_is_masked_only_as_a_word() {
        let mask = mask(&[("REGION", "eu"), ("EMPTY", "")]);
        assert_eq!(mask.excerpt("queue in eu", 99), "queue in ${REGION}");
    }

    #[test]
    fn a_value_is_found_with_escapes_in_either_case() {
        let mask = mask(&[("P", "Ab/Cd=")]);
        assert_eq!(mask.excerpt("Ab%2FCd%3D Ab%2fCd%3d", 99), "${P} ${P}");
    }

    #[test]
    fn a_value_is_found_anywhere_in_base64() {
        let mask = mask(&[("P", "correct-horse")]);
        for user in ["a:", "ab:", "abc:"] {
            assert!(mask.shows_in(&STANDARD_NO_PAD.encode(format!("{user}correct-horse"))));
        }
    }
}

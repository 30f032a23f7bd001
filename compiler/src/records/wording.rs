//! The words of records: `rulesets/records.toml`.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use regex_automata::meta::Regex;
use regex_automata::util::syntax;
use serde::Deserialize;

const RECORDS: &str = include_str!("../../../rulesets/records.toml");

// A test proves that the file parses.
pub static WORDING: LazyLock<Wording> =
    LazyLock::new(|| toml::from_str(RECORDS).unwrap_or_default());

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wording {
    pub status: Statuses,
    pub headings: Headings,
    pub prose: Prose,
    pub tense: Vec<Tense>,
    pub columns: Columns,
    pub severity: Severities,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statuses {
    pub in_force: Patterns,
    pub warn_only: Patterns,
    pub pending: Patterns,
    pub rejected: Patterns,
    pub ended: Patterns,
    pub aims_elsewhere: Patterns,
    pub supersedes: Patterns,
    pub in_part: Patterns,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Headings {
    pub decision: Patterns,
    pub statement: Patterns,
    pub status: Patterns,
    pub message: Patterns,
    pub exceptions: Patterns,
    pub enforcement: Patterns,
    pub aside: Patterns,
    pub chosen: Patterns,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Prose {
    pub not_taken: Patterns,
    pub looks_back: Patterns,
    pub comparison: Patterns,
    pub order: Patterns,
    pub opening: Patterns,
    pub condition: Patterns,
    pub rules_out: Patterns,
    pub absolute: Patterns,
    pub way_out: Patterns,
    pub no_exception: Patterns,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tense {
    pub written: String,
    pub read: String,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Columns {
    pub id: Patterns,
    pub deduction: Patterns,
    pub severity: Patterns,
    pub owner: Patterns,
    pub message: Patterns,
    pub status: Patterns,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Severities {
    pub blocking: Patterns,
    pub recommendation: Patterns,
    pub nit: Patterns,
}

/// Alternatives, compiled for each way of using them when that is first needed.
#[derive(Default, Deserialize)]
#[serde(transparent)]
pub struct Patterns {
    alternatives: Vec<String>,
    #[serde(skip)]
    compiled: [OnceLock<Option<Regex>>; 3],
}

impl Patterns {
    pub fn of(pattern: &str) -> Self {
        Self {
            alternatives: vec![pattern.to_owned()],
            ..Self::default()
        }
    }

    fn regex(&self, slot: usize, before: &str, after: &str) -> Option<&Regex> {
        let build = || {
            // Unicode's classes take far longer to build, and these words are English.
            let ascii = self.alternatives.join("|").replace(r"\b", r"(?-u:\b)");
            let ascii = ascii
                .replace(r"\W", "[^0-9a-z]")
                .replace(r"\w", "[0-9a-z_]");
            let ascii = ascii.replace(r"\d", "[0-9]");
            let engines = Regex::config().dfa(false).onepass(false);
            let mut builder = Regex::builder();
            builder
                .configure(engines)
                .syntax(syntax::Config::new().case_insensitive(true));
            let built = builder.build(&format!("{before}(?:{ascii}){after}"));
            debug_assert!(built.is_ok(), "{ascii}");
            built.ok()
        };
        self.compiled[slot].get_or_init(build).as_ref()
    }

    /// Whether one of them is all of a title, less its number and its marks.
    pub fn is(&self, title: &str) -> bool {
        let bare = title.trim_start_matches(|it: char| !it.is_alphabetic());
        let bare = bare.trim_end_matches(|it: char| !it.is_alphanumeric() && !")]".contains(it));
        let title = if bare.is_empty() { title.trim() } else { bare };
        self.regex(0, "^", "$").is_some_and(|it| it.is_match(title))
    }

    /// Where one of them first stands as whole words.
    pub fn word_in(&self, text: &str) -> Option<Range<usize>> {
        Some(self.regex(1, r"(?-u:\b)", r"(?-u:\b)")?.find(text)?.range())
    }

    pub fn find(&self, text: &str) -> Option<Range<usize>> {
        self.find_all(text).next()
    }

    pub fn find_all(&self, text: &str) -> impl Iterator<Item = Range<usize>> {
        let regex = self.regex(2, "", "").into_iter();
        regex
            .flat_map(move |it| it.find_iter(text))
            .map(|it| it.range())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pattern_of_the_wording_compiles() {
        toml::from_str::<Wording>(RECORDS).unwrap();
        let all: toml::Table = toml::from_str(RECORDS).unwrap();
        let lists = all.values().filter_map(toml::Value::as_table).flatten();
        for pattern in lists.flat_map(|(_, list)| list.as_array().unwrap()) {
            let patterns = Patterns::of(pattern.as_str().unwrap());
            assert!(patterns.regex(2, "", "").is_some(), "{pattern}");
        }
    }
}

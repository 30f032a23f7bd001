//! `rulesets/lint.toml`, which explains its keys.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use holdto_engine::checkset::Severity;
use regex_automata::meta::Regex;
use serde::{Deserialize, Deserializer, de};

use crate::phrase::PhraseBook;
use crate::rulesets::Words;
use crate::tokens::{Token, quote};

const TEXT: &str = include_str!("../../../rulesets/lint.toml");

pub fn data() -> &'static Data {
    // A test proves that the file loads.
    static LOADED: LazyLock<Data> = LazyLock::new(|| toml::from_str(TEXT).unwrap_or_default());
    &LOADED
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Data {
    pub fault: BTreeMap<String, Kind>,
    pub hedges: Phrases,
    pub firmer: Vec<(Phrases, String)>,
    pub sample_secrets: String,
    pub subjective: Vec<Subjective>,
    pub traps: Traps,
    pub mentions: Mentions,
    pub loading: Vec<Loading>,
    pub root_only: Vec<RootOnly>,
    pub unread: Vec<Unread>,
    pub skill: Skill,
    pub subagent: Vec<Subagent>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Kind {
    pub severity: Severity,
    pub title: String,
    pub action: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subjective {
    pub instead: String,
    #[serde(default)]
    pub measured: bool,
    pub phrases: Phrases,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Traps {
    pub wish: Phrases,
    pub hedge: Phrases,
    pub decision: Phrases,
    pub implementation: Phrases,
    pub narrow: Phrases,
    pub universal: Phrases,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mentions {
    pub excuses: Phrases,
    pub made_up: Words,
    pub built_folders: Words,
    pub shells: Vec<String>,
    pub interpreters: Words,
    pub script_names: Words,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Loading {
    pub agent: String,
    pub paths: Vec<String>,
    pub otherwise: Vec<String>,
    pub also: Vec<String>,
    #[serde(deserialize_with = "regex")]
    pub when: Option<Regex>,
    #[serde(deserialize_with = "regex")]
    pub unless: Option<Regex>,
    pub follows_imports: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RootOnly {
    pub agent: String,
    pub paths: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Unread {
    pub paths: String,
    pub except: Vec<String>,
    pub detail: String,
    pub action: String,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Skill {
    pub keys: String,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Subagent {
    pub paths: String,
    pub required: Vec<String>,
    pub named: bool,
    pub keys: String,
    pub mistaken: BTreeMap<String, String>,
}

#[derive(Default, Deserialize)]
#[serde(try_from = "Vec<String>")]
pub struct Phrases(pub PhraseBook<()>);

impl TryFrom<Vec<String>> for Phrases {
    type Error = String;

    fn try_from(phrases: Vec<String>) -> Result<Self, String> {
        let mut book = PhraseBook::default();
        book.add_all(&phrases, ())?;
        Ok(Self(book))
    }
}

impl Phrases {
    /// The author's words for the first of them that these tokens have.
    pub fn first_in(&self, tokens: &[Token]) -> Option<String> {
        let (_, span) = self.0.scan(tokens).into_iter().next()?;
        Some(quote(&tokens[span]))
    }
}

fn regex<'de, D: Deserializer<'de>>(source: D) -> Result<Option<Regex>, D::Error> {
    let regex = Regex::new(&String::deserialize(source)?);
    regex.map(Some).map_err(de::Error::custom)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_file_loads() {
        toml::from_str::<super::Data>(super::TEXT).unwrap();
    }
}

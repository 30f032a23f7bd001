//! Things that people name in words. `rulesets/README.md` explains each key.

use holdto_engine::checkset::{Category, Purpose, Severity};
use serde::{Deserialize, Deserializer};

use crate::phrase::PhraseBook;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Concept {
    pub id: String,
    pub title: String,
    pub action: String,
    pub category: Option<Category>,
    pub severity: Option<Severity>,
    bans: Vec<String>,
    asks: Vec<String>,
    pub about: String,
    pub spares: String,
    pub unless: String,
    pub listing: String,
    pub shaped: Option<String>,
    pub family: Option<String>,
    pub needs: Vec<Need>,
    pub only: Option<Purpose>,
    pub except: Vec<String>,
    pub layout: bool,
    pub local: bool,
    pub subjects: bool,
    pub secret: bool,
    pub gathers: bool,
    pub stands_alone: bool,
    /// JSON, perhaps with slots to fill.
    #[serde(deserialize_with = "checks_between")]
    pub checks: Json,
}

/// Under this name, serde does not take it to be borrowed from the input.
type Json = &'static str;

fn checks_between<'de, D: Deserializer<'de>>(offsets: D) -> Result<Json, D::Error> {
    const ALL: &str = include_str!(concat!(env!("OUT_DIR"), "/checks.json"));
    let (start, end) = Deserialize::deserialize(offsets)?;
    Ok(ALL.get(start..end).unwrap_or_default())
}

impl Concept {
    /// Whether one of its phrases has a word with this key, outside code and slots.
    pub fn is_named_with(&self, key: &str) -> bool {
        let prose = self
            .bans
            .iter()
            .chain(&self.asks)
            .flat_map(|phrase| phrase.split('`').step_by(2));
        prose
            .flat_map(|part| part.split([' ', '|', '(', ')', '[', ']', '=']))
            .any(|word| super::lists(word, key))
    }
}

/// What a sentence must have for a concept to apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Need {
    /// It or its section is about commit messages.
    Commit,
    /// It or its section is about tests.
    Test,
    /// It names the files that it is about.
    Place,
    /// It is an order, not a bare fragment.
    Force,
    /// It says must, always or never.
    Firm,
    /// It says "only".
    Only,
    /// It gives paths as examples, which then fill `<path>`.
    ExamplePaths,
    /// Its clause has no word that the concept does not know.
    Alone,
    /// It names a subject, such as "public classes".
    Subject,
    /// It opens with a condition that has a path, and a word of the concept's `about`.
    Occasion,
}

/// How a phrase stands to its concept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stance {
    Bans,
    Asks,
}

pub struct Concepts {
    pub all: Vec<Concept>,
    pub phrases: PhraseBook<(usize, Stance)>,
}

impl Concepts {
    pub(super) fn new(all: Vec<Concept>) -> Result<Self, String> {
        let mut phrases = PhraseBook::default();
        for (index, concept) in all.iter().enumerate() {
            for (list, stance) in [(&concept.bans, Stance::Bans), (&concept.asks, Stance::Asks)] {
                phrases.add_all(list, (index, stance))?;
            }
        }
        Ok(Self { all, phrases })
    }
}

//! Things that people name in words. `rulesets/README.md` explains each key.

use std::sync::OnceLock;

use holdto_engine::checkset::{Category, Purpose, Severity};
use serde::{Deserialize, Deserializer};

use super::{built_in, parsed};
use crate::phrase::{self, Match, Phrase, Sieve, sieve_of};
use crate::tokens::{Id, Token};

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
    pub unless_cited: Vec<String>,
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
    Part::deserialize(offsets).map(text)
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

/// Where something stands in one of the built-in texts.
type Part = (u32, u32);

/// A phrase, as the build script indexes it.
struct Indexed {
    concept: u16,
    stance: Stance,
    source: Part,
    /// A clause that it matches has a token in each.
    needs: [Sieve; 3],
}

// Gives `CONCEPTS`, `PHRASES`, `STARTS` and `STARTED`.
include!(concat!(env!("OUT_DIR"), "/concepts.rs"));

fn text((start, end): Part) -> &'static str {
    const ALL: &str = include_str!(concat!(env!("OUT_DIR"), "/concepts.txt"));
    ALL.get(start as usize..end as usize).unwrap_or_default()
}

/// A file names few concepts, so each is read, and each phrase, when a clause first could match it.
pub struct Concepts {
    concepts: Vec<OnceLock<Box<Concept>>>,
    phrases: Vec<OnceLock<Box<Phrase>>>,
}

impl Concepts {
    pub(super) fn new() -> Self {
        Self {
            concepts: CONCEPTS.iter().map(|_| OnceLock::new()).collect(),
            phrases: PHRASES.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn with_id<'a>(&'a self, id: &str) -> impl Iterator<Item = &'a Concept> {
        let indices = (0..CONCEPTS.len()).filter(move |&index| text(CONCEPTS[index].0) == id);
        indices.map(|index| self.concept(index))
    }

    /// The phrases of one stance whose first part matches, by where they start and then in order.
    /// Those whose other parts cannot match may be left out.
    pub fn find(&self, tokens: &[Token], stance: Stance) -> Vec<(&Concept, &Phrase, Match)> {
        let ids = tokens.iter().flat_map(|it| [Some(it.id), it.code_id]);
        let present = ids.flatten().fold(0, |all, id| all | sieve_of(id));
        let mut found = Vec::new();
        for (start, token) in tokens.iter().enumerate() {
            for &index in phrase::candidates(token, starting_with).iter() {
                let indexed = &PHRASES[usize::from(index)];
                if indexed.stance == stance && indexed.needs.iter().all(|it| it & present != 0) {
                    let phrase = self.phrase(index.into());
                    if let Some(first) = phrase.parts[0].match_at(tokens, start) {
                        found.push((self.concept(indexed.concept.into()), phrase, first));
                    }
                }
            }
        }
        found
    }

    fn concept(&self, index: usize) -> &Concept {
        self.concepts[index].get_or_init(|| built_in(parsed(text(CONCEPTS[index].1))))
    }

    fn phrase(&self, index: usize) -> &Phrase {
        let read = || Box::new(built_in(phrase::parse(text(PHRASES[index].source))));
        self.phrases[index].get_or_init(read)
    }
}

fn starting_with(start: Option<Id>) -> &'static [u16] {
    let found = STARTS.binary_search_by_key(&start, |&(start, _)| start);
    found.map_or(&[], |at| {
        let (from, to) = STARTS[at].1;
        &STARTED[from as usize..to as usize]
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tokens::tokenize;

    #[test]
    fn the_index_loses_no_phrase_that_matches() {
        let concepts = Concepts::new();
        let titles = (0..CONCEPTS.len()).map(|index| concepts.concept(index).title.as_str());
        let prose = include_str!("../../../benches/instructions.md").lines();
        let mut matched = 0;
        for sentence in titles.step_by(4).chain(prose.step_by(2)) {
            let tokens = tokenize(sentence);
            let found = [Stance::Bans, Stance::Asks].map(|it| concepts.find(&tokens, it));
            for (index, indexed) in PHRASES.iter().enumerate() {
                let phrase = concepts.phrase(index);
                let is_open_to_words = |first: &Match| {
                    let token = &tokens[first.start];
                    !first.captures.is_empty() && !token.is_code() && token.number().is_none()
                };
                // A slot starts a phrase only at code or a number.
                if phrase.parts.iter().all(|part| part.find(&tokens).is_some())
                    && !phrase.parts[0]
                        .find(&tokens)
                        .is_some_and(|it| is_open_to_words(&it))
                {
                    let mut found = found.iter().flatten();
                    let is_found = found.any(|it| std::ptr::eq(it.1, phrase));
                    assert!(is_found, "{sentence}: {}", text(indexed.source));
                    matched += 1;
                }
            }
        }
        assert!(matched > 100, "{matched}");
    }
}

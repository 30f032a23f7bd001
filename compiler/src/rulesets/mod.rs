//! The data of `rulesets/`, loaded once and indexed by phrase.

mod concepts;
mod fixes;
mod lexicon;
mod libraries;
mod places;
mod subjects;

use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde::de::DeserializeOwned;

pub use concepts::{Concept, Concepts, Need, Stance};
pub use lexicon::{Bound, Column, Hint, Lexicon, Tag, Unit};
pub use libraries::{Job, Libraries, Library};
pub use places::{Place, Places};
pub use subjects::{Subject, SubjectPhrase, Subjects};

pub struct Rulesets {
    pub lexicon: Lexicon,
    pub places: Places,
    pub subjects: Subjects,
    pub libraries: Libraries,
    pub shapes: Shapes,
    pub fixes: fixes::Fixes,
    pub concepts: Concepts,
}

/// Facts for reading code by its shape. `shapes.toml` explains each.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shapes {
    pub keywords: Words,
    pub programs: Words,
    pub wordlike_programs: Words,
    pub extensions: Words,
    pub file_names: Words,
    pub products: Words,
    pub common_folders: Words,
    pub methods: Words,
    pub macros: Words,
    pub builtins: Words,
    pub globals: Words,
    pub attributes: Words,
    pub too_common: Words,
    pub placeholders: Words,
}

/// A set, written as one string with spaces between its members.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "String")]
pub struct Words(FxHashSet<String>);

impl From<String> for Words {
    fn from(list: String) -> Self {
        Self(list.split_whitespace().map(str::to_owned).collect())
    }
}

impl Words {
    pub fn has(&self, word: &str) -> bool {
        self.0.contains(word)
    }
}

#[derive(Deserialize)]
struct Stored {
    lexicon: lexicon::Stored,
    places: places::Stored,
    subjects: subjects::Stored,
    libraries: libraries::Stored,
    shapes: Shapes,
    fixes: fixes::Fixes,
}

pub fn rulesets() -> &'static Rulesets {
    static LOADED: LazyLock<Rulesets> = LazyLock::new(|| built_in(load()));
    &LOADED
}

fn built_in<T>(read: Result<T, String>) -> T {
    // holdto-ignore no-expect: the data is built in, and the tests read all of it
    read.expect("the built-in rulesets are valid")
}

fn load() -> Result<Rulesets, String> {
    let stored: Stored = parsed(include_str!(concat!(env!("OUT_DIR"), "/rulesets.json")))?;
    Ok(Rulesets {
        lexicon: Lexicon::new(stored.lexicon)?,
        places: Places::new(stored.places)?,
        subjects: Subjects::new(stored.subjects)?,
        libraries: Libraries::new(stored.libraries)?,
        shapes: stored.shapes,
        fixes: stored.fixes,
        concepts: Concepts::new(),
    })
}

fn parsed<T: DeserializeOwned>(json: &str) -> Result<T, String> {
    serde_json::from_str(json).map_err(|error| {
        let before = json
            .get(error.column().saturating_sub(300)..error.column())
            .unwrap_or_default();
        format!("{error}, after: {before}")
    })
}

/// Whether a list of words, such as a concept's `about`, has one with this key.
pub fn lists(words: &str, key: &str) -> bool {
    // A word starts with its stem, but for the stem's last letter.
    let root = &key[..key.floor_char_boundary(key.len().saturating_sub(1))];
    let has_key = |word: &str| word.starts_with(root) && crate::tokens::stem(word) == key;
    words.contains(root) && words.split_ascii_whitespace().any(has_key)
}

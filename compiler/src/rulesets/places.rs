//! Where a rule can apply. `places.toml` explains each key.

use holdto_engine::checkset::{Case, Matcher, Purpose};
use serde::Deserialize;

use super::Words;
use crate::phrase::PhraseBook;
use crate::shape::glob;

/// A part of a repository. Every field that is set narrows it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Place {
    pub title: String,
    pub phrases: Vec<String>,
    pub paths: Vec<String>,
    pub languages: Vec<String>,
    pub only: Option<Purpose>,
    pub inside: Vec<Matcher>,
    /// What must be true of the code itself.
    pub holds: Vec<Matcher>,
    /// It holds text rather than code.
    pub prose: bool,
    pub commit: bool,
}

impl Place {
    pub fn at_path(written: &str, folder: &str) -> Self {
        Self {
            title: format!("`{written}`"),
            paths: glob::from_path(written, folder),
            ..Self::default()
        }
    }

    fn area(word: &str) -> Self {
        Self {
            title: format!("`{word}` folders"),
            phrases: vec![format!("={word} (code|layer|package|crate|side code)")],
            paths: vec![format!("**/{word}/**")],
            ..Self::default()
        }
    }

    fn role(word: &str) -> Self {
        let (first, rest) = word.split_at(1);
        Self {
            title: format!("{word}s"),
            phrases: vec![
                format!("={word}s"),
                format!("={word} (code|file|class|layer)"),
            ],
            paths: vec![
                format!("**/{{{word},{word}s}}/**"),
                format!("*{}{rest}.*", first.to_uppercase()),
                format!("*[._-]{word}.*"),
            ],
            ..Self::default()
        }
    }

    /// The part of `self` that is also in `other`. Where both say something, `other` is the nearer.
    pub fn and(&self, other: &Self) -> Self {
        let titles: Vec<_> = [self.title.as_str(), other.title.as_str()]
            .into_iter()
            .filter(|title| !title.is_empty())
            .collect();
        let is_specific =
            |languages: &[String]| languages.iter().any(|language| language != "source");
        Self {
            title: if self.title == other.title {
                self.title.clone()
            } else {
                titles.join(" in ")
            },
            phrases: Vec::new(),
            paths: glob::intersect(&self.paths, &other.paths),
            languages: if is_specific(&other.languages) || self.languages.is_empty() {
                &other.languages
            } else {
                &self.languages
            }
            .clone(),
            only: other.only.or(self.only),
            inside: self.inside.iter().chain(&other.inside).cloned().collect(),
            holds: self.holds.iter().chain(&other.holds).cloned().collect(),
            prose: self.prose || other.prose,
            commit: self.commit || other.commit,
        }
    }

    /// Whether it picks out some files.
    pub fn names_files(&self) -> bool {
        !self.paths.is_empty() || !self.languages.is_empty() || self.only == Some(Purpose::Test)
    }
}

/// A language, or a family that shares its habits.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LanguageFacts {
    /// Words and fence labels that show that a file is about it.
    pub signs: Words,
    pub languages: Vec<String>,
    #[serde(default)]
    pub function_case: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stored {
    areas: String,
    roles: String,
    place: Vec<Place>,
    family: Vec<LanguageFacts>,
}

pub struct Places {
    pub all: Vec<Place>,
    pub phrases: PhraseBook<usize>,
    pub families: Vec<LanguageFacts>,
}

impl Places {
    pub(super) fn new(mut stored: Stored) -> Result<Self, String> {
        let areas = stored.areas.split_whitespace().map(Place::area);
        let roles = stored.roles.split_whitespace().map(Place::role);
        stored.place.extend(areas.chain(roles));
        let mut phrases = PhraseBook::default();
        for (index, place) in stored.place.iter_mut().enumerate() {
            phrases.add_all(&std::mem::take(&mut place.phrases), index)?;
        }
        Ok(Self {
            all: stored.place,
            phrases,
            families: stored.family,
        })
    }
}

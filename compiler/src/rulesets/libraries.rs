//! Well-known packages and programs. `libraries.toml` explains each key.

use holdto_engine::checkset::Purpose;
use serde::Deserialize;

use crate::phrase::PhraseBook;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Library {
    pub name: String,
    phrases: Vec<String>,
    pub modules: Vec<String>,
    pub globals: Vec<String>,
    pub built_on: String,
    pub commands: Vec<String>,
    pub job_commands: Vec<String>,
    #[serde(skip)]
    pub job: usize,
}

impl Library {
    /// One that the rulesets do not list.
    pub fn named(name: &str, job: usize) -> Self {
        Self {
            name: name.to_owned(),
            job,
            ..Self::default()
        }
    }
}

/// What some libraries have in common: they are used for the same thing.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Job {
    pub about: String,
    pub languages: Vec<String>,
    pub exclusive: bool,
    pub purpose: String,
    pub only: Option<Purpose>,
    library: Vec<Library>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stored {
    job: Vec<Job>,
}

pub struct Libraries {
    pub all: Vec<Library>,
    pub jobs: Vec<Job>,
    pub phrases: PhraseBook<usize>,
}

impl Libraries {
    pub(super) fn new(mut stored: Stored) -> Result<Self, String> {
        let (mut all, mut phrases) = (Vec::new(), PhraseBook::default());
        for (job, entry) in stored.job.iter_mut().enumerate() {
            for library in std::mem::take(&mut entry.library) {
                // A name is not inflected: "pipe" is not pip.
                let exact = if library.name.chars().all(|c| c.is_ascii_alphabetic()) {
                    "="
                } else {
                    ""
                };
                let name = library.name.to_lowercase();
                phrases.add(&format!("{exact}{name}"), all.len())?;
                phrases.add_all(&library.phrases, all.len())?;
                for module in &library.modules {
                    phrases.add(&format!("`{module}`"), all.len())?;
                }
                all.push(Library { job, ..library });
            }
        }
        Ok(Self {
            all,
            jobs: stored.job,
            phrases,
        })
    }
}

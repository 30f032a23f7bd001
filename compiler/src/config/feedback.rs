//! `[feedback]` and `[domains]`: settings that change no check.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use serde::Deserialize;

use super::table::{Table, Toml};
use super::{CONFIG_PATH, keys};
use crate::Diagnostic;
use crate::sources::globs;

const FEEDBACK: &str = "feedback";
const DOMAINS: &str = "domains";

/// How findings are recorded and reviewed.
#[derive(Clone, Debug)]
pub struct Feedback {
    pub enabled: bool,
    /// From the repository's root.
    pub history: Option<String>,
    /// In entries.
    pub max_history: usize,
    /// How often something must have happened before a conclusion is drawn from it.
    pub min_evidence: usize,
    pub auto_calibrate: bool,
    pub domains: BTreeMap<String, Domain>,
}

/// Files that are reviewed together. What is not set stays as it is built in.
#[derive(Clone, Debug, Default)]
pub struct Domain {
    pub paths: Option<Vec<String>>,
    pub focus: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    enabled: Option<bool>,
    history: Option<HistoryPath>,
    max_history: Option<NonZeroUsize>,
    min_evidence: Option<NonZeroUsize>,
    auto_calibrate: Option<bool>,
}

/// A clone must not be able to aim holdto's writes at a script, or out of the repository.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct HistoryPath(String);

impl TryFrom<String> for HistoryPath {
    type Error = &'static str;

    fn try_from(path: String) -> Result<Self, Self::Error> {
        let path = path.trim_start_matches("./");
        let is_name = |part: &str| {
            !["", ".", "..", ".git"].contains(&part.to_lowercase().as_str())
                && !part.contains(['\\', ':'])
        };
        if path.ends_with(".jsonl") && path.split('/').all(is_name) {
            return Ok(Self(path.to_owned()));
        }
        Err(
            "`history` must be a `.jsonl` file within the repository, such as \
             `.holdto/history.jsonl`; `--history` takes any other place",
        )
    }
}

impl Default for Feedback {
    fn default() -> Self {
        Self::of(Written::default(), BTreeMap::new())
    }
}

impl Feedback {
    /// From the text of a config, whose other keys are not looked at.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        if !text.contains(FEEDBACK) && !text.contains(DOMAINS) {
            return Ok(Self::default());
        }
        let toml = Toml::new(CONFIG_PATH, text, 0);
        Self::take(&toml, &mut toml.root()?)
    }

    pub(super) fn take(toml: &Toml<'_>, root: &mut Table<'_>) -> Result<Self, Diagnostic> {
        let mut written = Written::default();
        if let Some(value) = root.get_mut().remove(FEEDBACK) {
            let table = toml.expect_table(value, FEEDBACK)?;
            toml.deny_unknown_keys(&table, &keys::names(keys::FEEDBACK))?;
            written = toml.table(table)?;
        }
        let mut domains = BTreeMap::new();
        if let Some(value) = root.get_mut().remove(DOMAINS) {
            for (name, value) in toml.expect_table(value, DOMAINS)?.into_inner() {
                let mut table = toml.expect_table(value, name.get_ref())?;
                toml.deny_unknown_keys(&table, &keys::names(keys::DOMAIN))?;
                let has_paths = table.get_ref().contains_key("paths");
                let paths = toml.take_texts(&mut table, "paths", globs::validate)?;
                let domain = Domain {
                    paths: has_paths.then_some(paths),
                    focus: toml.take(&mut table, "focus")?,
                };
                domains.insert(name.into_inner().into_owned(), domain);
            }
        }
        Ok(Self::of(written, domains))
    }

    fn of(written: Written, domains: BTreeMap<String, Domain>) -> Self {
        Self {
            enabled: written.enabled.unwrap_or(true),
            history: written.history.map(|path| path.0),
            max_history: written.max_history.map_or(10_000, NonZeroUsize::get),
            min_evidence: written.min_evidence.map_or(5, NonZeroUsize::get),
            auto_calibrate: written.auto_calibrate.unwrap_or(false),
            domains,
        }
    }
}

//! `claudeMdExcludes`: the instruction files that Claude Code is told not to load.

use globset::{GlobBuilder, GlobSet};
use serde::Deserialize;

use super::Files;
use crate::Diagnostic;

pub const SHARED_SETTINGS: &str = ".claude/settings.json";
pub const LOCAL_SETTINGS: &str = ".claude/settings.local.json";
const KEY: &str = "claudeMdExcludes";

#[derive(Default)]
pub struct Excludes {
    pub patterns: Vec<String>,
    set: GlobSet,
}

#[derive(Deserialize)]
struct Settings {
    #[serde(default, rename = "claudeMdExcludes")]
    patterns: Vec<String>,
}

impl Excludes {
    /// The rest of a settings file is none of holdto's business, broken or not.
    pub fn read(files: &dyn Files, path: &str) -> Result<Self, Diagnostic> {
        let Some(file) = files
            .read(path)
            .ok()
            .flatten()
            .filter(|it| it.text.contains(KEY))
        else {
            return Ok(Self::default());
        };
        let fault = |line, cause: &dyn std::fmt::Display| {
            let message = format!("`{KEY}` cannot be read, so it excludes nothing: {cause}");
            Diagnostic::warning("settings", path, line, message)
        };
        let Settings { patterns } = serde_json::from_str(&file.text)
            .map_err(|error| fault(u32::try_from(error.line()).ok(), &error))?;
        let globs = patterns
            .iter()
            .map(|it| GlobBuilder::new(it).literal_separator(true).build());
        let set = globs.collect::<Result<Vec<_>, _>>().and_then(GlobSet::new);
        Ok(Self {
            set: set.map_err(|error| fault(None, &error))?,
            patterns,
        })
    }

    pub fn matches(&self, path: &str) -> bool {
        self.set.is_match(path)
    }
}

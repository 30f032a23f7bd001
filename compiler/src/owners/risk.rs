//! Risk levels by path: `rulesets/risk.toml`.

use std::sync::LazyLock;

use holdto_engine::PathSet;
use serde::Deserialize;

use crate::rulesets::Words;
use crate::shape;

const TEXT: &str = include_str!("../../../rulesets/risk.toml");

// A test proves that the file loads.
static LEVELS: LazyLock<Vec<(Level, PathSet)>> = LazyLock::new(|| load().unwrap_or_default());

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Level {
    risk: u8,
    name: String,
    paths: Vec<String>,
    words: Words,
}

fn load() -> Result<Vec<(Level, PathSet)>, Box<dyn std::error::Error>> {
    #[derive(Deserialize)]
    struct Stored {
        level: Vec<Level>,
    }

    let levels = toml::from_str::<Stored>(TEXT)?.level.into_iter();
    let with_set = |level: Level| Ok(PathSet::new(&level.paths).map(|set| (level, set))?);
    levels.map(with_set).collect()
}

/// How much is at stake when a file changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Risk<'a> {
    /// From 0 to 3.
    pub level: u8,
    /// What the file is part of.
    pub cause: &'a str,
}

impl Risk<'_> {
    pub(super) const SENSITIVE: u8 = 2;
    /// From this level, a person must look.
    pub const HIGHEST: u8 = 3;

    pub(super) fn of(path: &str) -> Self {
        let words = shape::words(path);
        let fits = |(level, set): &&(Level, PathSet)| {
            set.matches(path) || words.iter().any(|word| level.words.has(word))
        };
        let found = LEVELS
            .iter()
            .find(fits)
            .map(|(it, _)| (it.risk, it.name.as_str()));
        let (level, cause) = found.unwrap_or((1, "internal code"));
        Self { level, cause }
    }

    pub(super) fn level_named(written: &str) -> Option<u8> {
        match &*written.to_lowercase() {
            "low" => Some(1),
            "medium" => Some(Self::SENSITIVE),
            "high" | "critical" => Some(Self::HIGHEST),
            other => other
                .trim_start_matches('l')
                .parse()
                .ok()
                .filter(|it| *it <= Self::HIGHEST),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_has_the_first_level_that_fits() {
        load().unwrap();
        for (path, level) in [
            ("docs/security.md", 0),
            ("web/AGENTS.md", 1),
            (".github/workflows/deploy.yml", 3),
            ("src/author.ts", 1),
            ("src/products.ts", 1),
            ("tests/billing/refund.py", 1),
            ("requirements.txt", 1),
            ("src/AuthGuard.ts", 2),
            ("app/billing/plan.rb", 2),
            ("app/billing/migrations/0002.py", 3),
            ("config/env.production.yml", 3),
            ("src/security/headers.go", 3),
        ] {
            assert_eq!(Risk::of(path).level, level, "{path}");
        }
    }
}

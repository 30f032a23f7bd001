//! Faults in instruction files and in the config.

use std::fmt;

use serde::Serialize;

/// Something that the author of the rules should mend.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Diagnostic {
    pub level: Level,
    /// A kebab-case word such as `front-matter`.
    pub kind: &'static str,
    pub message: String,
    pub file: String,
    pub line: Option<u32>,
}

/// An error means that a rule gave no check although it was meant to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    Error,
    Warning,
}

impl Diagnostic {
    /// The kind of a warning about an instruction file whose rules are not enforced.
    pub const SOURCE_SKIPPED: &'static str = "source-skipped";
    /// The kind of a warning about a reference to a record that is no longer in force.
    pub const SUPERSEDED_REFERENCE: &'static str = "superseded-reference";

    pub fn error(kind: &'static str, file: &str, line: Option<u32>, message: String) -> Self {
        let (level, file) = (Level::Error, file.to_owned());
        Self {
            level,
            kind,
            message,
            file,
            line,
        }
    }

    pub fn warning(kind: &'static str, file: &str, line: Option<u32>, message: String) -> Self {
        Self {
            level: Level::Warning,
            ..Self::error(kind, file, line, message)
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "{}:{line}: {}", self.file, self.message),
            None => write!(out, "{}: {}", self.file, self.message),
        }
    }
}

impl std::error::Error for Diagnostic {}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let likeness = |candidate: &str| {
        strsim::jaro_winkler(&word, candidate)
            .max(strsim::normalized_damerau_levenshtein(&word, candidate))
    };
    let scored = candidates
        .into_iter()
        .map(|candidate| (likeness(candidate), candidate));
    let close = scored.filter(|(score, _)| *score >= 0.75);
    close
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// Turns byte offsets into line numbers.
pub(crate) struct LineIndex(Vec<usize>);

impl LineIndex {
    pub fn new(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at).collect())
    }

    /// From 1.
    pub fn line(&self, offset: usize) -> u32 {
        u32::try_from(self.0.partition_point(|end| *end < offset) + 1).unwrap_or(u32::MAX)
    }
}

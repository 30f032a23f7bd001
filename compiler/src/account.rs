//! What became of each statement of an instruction file.

use holdto_engine::checkset::{Check, Source};

/// A sentence, a bullet or a table row, and how it was read.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub source: Source,
    pub verdict: Verdict,
    /// How the words were read, a line for each step, for `explain`.
    pub reading: Vec<String>,
}

/// Every statement ends as one of these.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// `unchecked` holds the parts of the statement that gave no check.
    Compiled {
        checks: Vec<Check>,
        unchecked: Vec<String>,
    },
    NearMiss(NearMiss),
    /// A rule that needs judgment.
    Convention,
    NotARule,
}

/// A rule that names something checkable, but was not understood in full.
#[derive(Clone, Debug, PartialEq)]
pub struct NearMiss {
    /// The author's words that stopped it.
    pub stopped_by: String,
    /// Why they did.
    pub reason: String,
    pub rewrite: Option<Rewrite>,
}

/// A wording that was tried and does compile.
#[derive(Clone, Debug, PartialEq)]
pub struct Rewrite {
    pub text: String,
    /// How it differs in meaning from what the author wrote, if it does.
    pub changes_meaning: Option<String>,
}

//! What a decision record, an invariant or a numbered rule adds to its checks.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Where the records' directives are listed for agents.
pub const GOVERNANCE_PATH: &str = ".claude/rules/governance.md";

/// The record that states a rule.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
pub struct Record {
    /// As its authors cite it: `ADR-003`, `INV-PAY-002`.
    pub id: String,
    pub kind: RecordKind,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub owner: Option<String>,
    /// What its authors want said to whoever breaks it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// The points that each finding takes from a score of 100.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deduction: Option<u32>,
    /// The most points that all its findings take together.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_deduction: Option<u32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exceptions: Vec<Exception>,
}

/// Files in which a record does not hold for a while.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub struct Exception {
    pub id: String,
    /// Where the record states it.
    pub line: u32,
    pub paths: Vec<String>,
    /// The last day on which it holds, as `YYYY-MM-DD`.
    pub expires_at: String,
}

impl super::Check {
    /// Those of all the records that state it.
    pub fn exceptions(&self) -> impl Iterator<Item = &Exception> {
        let records = self.sources.iter().filter_map(|it| it.record.as_deref());
        records.flat_map(|it| &it.exceptions)
    }

    /// Those of its exceptions that reach further or last longer than any that `old` has.
    pub fn exceptions_since<'a>(&'a self, old: &'a Self) -> impl Iterator<Item = &'a Exception> {
        self.exceptions().filter(|new| {
            let mut lasting = old
                .exceptions()
                .filter(|it| it.expires_at >= new.expires_at);
            !lasting.any(|it| new.paths.iter().all(|glob| it.paths.contains(glob)))
        })
    }
}

/// Ordered from the most binding.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum RecordKind {
    Invariant,
    Decision,
    Guideline,
    /// A numbered row of a table that is none of the others.
    #[default]
    Rule,
}

impl super::Source {
    /// Whether it is built into holdto, and so on no line that a user could change.
    pub fn is_of_pack(&self) -> bool {
        self.file.starts_with("pack:")
    }

    pub fn is_invariant(&self) -> bool {
        let record = self.record.as_ref();
        record.is_some_and(|it| it.kind == RecordKind::Invariant)
    }
}

impl Record {
    /// The most binding record among the places that state a rule.
    pub fn foremost<'a>(sources: impl IntoIterator<Item = &'a super::Source>) -> Option<&'a Self> {
        let records = sources.into_iter().filter_map(|it| it.record.as_deref());
        records.min_by_key(|it| it.kind)
    }
}

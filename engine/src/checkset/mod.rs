//! The stored form of compiled rules: `.holdto/checks.json`.
//!
//! These types are a contract with every file that a user has stored. Add optional fields; never
//! rename one or change what it means. Their doc comments become the JSON Schema.

mod data;
mod fix;
mod matcher;
mod one_or_many;
mod record;
mod rule;
mod vocabulary;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use data::{DataGuard, DataRule, DataShape, DataTarget, Uniqueness};
pub use fix::Fix;
pub use matcher::{Count, Matcher, Region};
pub use record::{Exception, GOVERNANCE_PATH, Record, RecordKind};
pub use rule::{
    Access, ChangeRule, CodeRule, CommandPattern, CommandRule, CommitPart, CommitRule,
    ContainsRule, ExistsRule, Limit, Measure, PathPart, PathRule, Position, Rule,
};
pub use vocabulary::{Case, Field, Flag, Role};

/// The version of the stored format that this build writes.
pub const FORMAT_VERSION: u32 = 1;

/// The JSON Schema of a [`Checkset`].
pub fn schema() -> serde_json::Value {
    schemars::schema_for!(Checkset).to_value()
}

/// Everything that the engine needs to judge a repository.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Checkset {
    /// The version of this format.
    pub version: u32,
    /// A hash of the instruction files and the config that the checks were compiled from.
    pub digest: String,
    /// A hash of each of those files, so that a run on a few files can tell what is stale.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub inputs: BTreeMap<String, String>,
    /// The folders whose records were read. Absent if none were looked for: they then wait for the next compilation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub records: Option<Vec<String>>,
    /// Faults that kept rules from becoming checks.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<RuleError>,
    /// Globs of paths that no check looks at.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exclude: Vec<String>,
    /// Sorted by id, then by scope.
    pub checks: Vec<Check>,
}

/// A fault in an instruction file or in a hand-written check.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct RuleError {
    pub file: String,
    pub line: Option<u32>,
    pub message: String,
}

/// One rule, in one scope.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Check {
    /// A slug of the subject. Entries for other scopes or languages may share it.
    pub id: String,
    /// What is checked, in plain words.
    pub title: String,
    pub severity: Severity,
    pub category: Category,
    /// What whoever broke the rule should do.
    pub action: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub scope: Scope,
    #[serde(flatten)]
    pub rule: Rule,
    /// What this check finds is a secret, and is masked wherever it is shown.
    #[serde(default, skip_serializing_if = "is_default")]
    pub secret: bool,
    /// Ways to mend a finding, of which the first that fits is suggested.
    #[serde(
        default,
        deserialize_with = "one_or_many::deserialize",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub fix: Vec<Fix>,
    /// Every place that states the rule.
    pub sources: Vec<Source>,
}

/// The files that a check applies to: those that pass every field that is set.
///
/// Globs are relative to the repository's root. One with no slash matches at any depth, a leading
/// slash anchors it, and one that matches a folder covers all that is in the folder.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(default, deny_unknown_fields)]
pub struct Scope {
    /// Where the instruction file applies: its folder, or the globs of its front matter.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub within: Vec<String>,
    /// Where the rule itself says that it applies.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub paths: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub except: Vec<String>,
    /// Names of languages, or `source` for every programming language. Empty means any file.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub languages: Vec<String>,
    /// Only test code, or only the rest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub only: Option<Purpose>,
}

/// Test code is a test file, or a part of a file that its language marks as a test.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    Production,
    Test,
}

/// The statement that a check comes from.
#[derive(
    Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
pub struct Source {
    pub file: String,
    pub line: u32,
    pub end_line: u32,
    /// The nearest heading.
    pub section: String,
    /// The rule in its author's words.
    pub text: String,
    /// The decision record, invariant, guideline or numbered row that it is part of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub record: Option<Box<Record>>,
}

/// Ordered from the most severe.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    Blocking,
    Recommendation,
    Nit,
}

/// Ordered as findings of one severity are shown.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Category {
    Security,
    Logic,
    ErrorHandling,
    Design,
    Performance,
    BoyScout,
    Testability,
    #[default]
    Convention,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

//! What a run gives back. `--format json` prints these: add fields, and never rename or remove one.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    Passed,
    Failed,
    /// Not run, because of an earlier failure.
    Skipped,
    /// Not run, because this is a dry run.
    Planned,
}

/// A check, as its contract writes it.
#[derive(Clone, Debug, Serialize)]
pub struct About {
    pub id: String,
    pub contract: String,
    pub feature: String,
    /// The contract's, or else the file's.
    pub description: Option<String>,
    pub file: String,
    pub line: u32,
    pub says: Option<String>,
    pub work_item: Option<String>,
    pub links: Vec<String>,
}

impl About {
    /// An id is unique only within its contract.
    pub fn name(&self) -> String {
        format!("{}/{}", self.contract, self.id)
    }
}

#[derive(Debug, Serialize)]
pub struct CheckResult {
    #[serde(flatten)]
    pub about: About,
    pub status: State,
    pub duration_ms: u128,
    /// Those of the check itself, which are about its work item.
    pub failures: Vec<Failure>,
    pub steps: Vec<StepResult>,
}

#[derive(Debug, Serialize)]
pub struct StepResult {
    pub kind: &'static str,
    pub title: String,
    pub line: u32,
    pub status: State,
    pub attempts: u32,
    /// Of the last attempt.
    pub duration_ms: u128,
    pub failures: Vec<Failure>,
    #[serde(flatten)]
    pub observed: Observed,
}

#[derive(Debug, Default, Serialize)]
pub struct Observed {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub http_status: Option<u16>,
    /// Only of a step that failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exit_code: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stdout: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stderr: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<u64>,
}

#[derive(Debug, Serialize)]
pub struct Failure {
    /// A key under `expect`, with the path into a value if it has one: `json.items[0].id`. Or
    /// `timeout_ms`, `work_item`, or the kind of a step that could not be carried out.
    pub what: String,
    pub line: u32,
    pub expected: String,
    pub actual: String,
}

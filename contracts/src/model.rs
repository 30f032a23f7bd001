//! Checks that are ready to run: valid, with every variable expanded.

use std::time::Duration;

use serde_json::Value;

use crate::exec::Script;
use crate::http::Request;
use crate::pattern::Pattern;
use crate::result::About;
use crate::sql::Query;

pub struct Check {
    pub about: About,
    /// The work item's key, expanded, and its line.
    pub work_item: Option<(String, u32)>,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub kind: &'static str,
    /// As the contract writes it, so with no value from the environment.
    pub title: String,
    pub line: u32,
    pub action: Action,
    pub timeout: Duration,
    pub retries: u32,
    pub expectations: Vec<Expectation>,
}

pub enum Action {
    Http(Request),
    Exec(Script),
    Sql(Box<Query>),
}

pub struct Expectation {
    /// Its key under `expect`.
    pub key: String,
    pub line: u32,
    pub demand: Demand,
}

pub enum Demand {
    Status(u16),
    Json(Value),
    ExitCode(i64),
    Text(Stream, TextDemand),
    MaxDuration(Duration),
    Rows(u64),
    FirstRow(Value),
}

#[derive(Clone, Copy)]
pub enum Stream {
    Body,
    Stdout,
    Stderr,
}

pub enum TextDemand {
    Contains(String),
    Lacks(String),
    Matches(Box<Pattern>),
    Empty,
}

//! The history of findings, and the commands that work on it.

mod fixes;
#[cfg(unix)]
mod model;
mod recording;
mod replay;
mod review;
mod stats;
mod storage;
#[cfg(unix)]
mod terminal;

use serde_json::Value;

use crate::project::{Project, Run};

pub const HISTORY: &str = ".git/holdto/history.jsonl";

/// The lines of a history that are whole.
pub fn entries_in(project: &Project, path: &str) -> Vec<Value> {
    let bytes = std::fs::read(project.root.join(path)).unwrap_or_default();
    let lines = bytes.split(|byte| *byte == b'\n');
    lines.flat_map(serde_json::from_slice).collect()
}

pub fn entries(project: &Project) -> Vec<Value> {
    entries_in(project, HISTORY)
}

/// Each entry as `EVENT FILE`, with its phase or decision if it has one.
pub fn events(project: &Project) -> Vec<String> {
    let event = |entry: &Value| {
        let more = if entry["event"] == "found" {
            "phase"
        } else {
            "decision"
        };
        let words = ["event", "file", more].map(|key| entry[key].as_str());
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    entries(project).iter().map(event).collect()
}

/// Commits all, as written on a day of January 2026.
pub fn commit_on(project: &Project, day: u32, message: &str) {
    let date = format!("--date=2026-01-{day:02}T12:00:00Z");
    project
        .git(&["add", "-A"])
        .git(&["commit", "-q", &date, "-m", message]);
}

pub fn stats(project: &Project, args: &[&str]) -> Value {
    project
        .run(&[&["stats", "--format", "json"], args].concat())
        .exits(0)
        .json()
}

/// `holdto review --format json`.
pub fn review(project: &Project, args: &[&str]) -> Run {
    project.run(&[&["review", "--format", "json"], args].concat())
}

//! The history of findings, and the commands that work on it.

mod recording;
mod storage;

use serde_json::Value;

use crate::project::Project;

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

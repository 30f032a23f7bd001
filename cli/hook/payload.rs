//! Reads an agent's JSON as an [`Event`]. The agents differ mostly in the names of their fields.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde_json::Value;

use super::event::{Action, Event, Stage};
use super::{Agent, tools};
use crate::history::HistoryArg;
use crate::repo::nearest_existing;

/// The first of these fields that holds a text.
pub fn text<'v>(object: &'v Value, names: &[&str]) -> Option<&'v str> {
    names.iter().find_map(|name| object.get(name)?.as_str())
}

pub fn parse(bytes: &[u8]) -> Result<Value> {
    let json = holdto_engine::decode(bytes).unwrap_or_default();
    let payload: Value = serde_json::from_str(&json).context("the payload is not JSON")?;
    if !payload.is_object() {
        bail!("the payload is not a JSON object");
    }
    Ok(payload)
}

/// `None` for an event that holdto has no part in.
pub fn stage(payload: &Value) -> Result<Option<Stage>> {
    let has = |field| payload.get(field).is_some();
    let named = |name| {
        let is_it = |stage: &Stage| Agent::all().any(|agent| agent.event(*stage) == name);
        Stage::ALL.into_iter().find(is_it)
    };
    let stage = match text(payload, &["hook_event_name"]) {
        Some("beforeShellExecution" | "beforeReadFile") => Some(Stage::BeforeTool),
        Some(name) => named(name),
        // Copilot does not name its events.
        None if has("toolResult") => Some(Stage::AfterTool),
        None if has("toolName") => Some(Stage::BeforeTool).filter(|_| !has("error")),
        None if has("stopReason") => Some(Stage::Stop).filter(|_| !has("agentName")),
        None if has("source") => Some(Stage::Start),
        None if has("timestamp") => None,
        None => bail!("the payload does not say which event it is"),
    };
    // A turn that the user broke off is not sent on.
    let is_broken_off = matches!(text(payload, &["status"]), Some("aborted" | "error"));
    Ok(stage.filter(|stage| !(*stage == Stage::Stop && is_broken_off)))
}

pub fn event(payload: &Value, stage: Stage) -> Result<Event> {
    let mut folders = folders(payload)?.into_iter();
    let folder = folders
        .next()
        .context("the payload names no folder that exists")?;
    let action = match stage {
        Stage::BeforeTool | Stage::AfterTool => action(payload, &folder)?,
        Stage::Start | Stage::Stop => Action::default(),
    };
    let session = text(payload, &["conversation_id", "session_id", "sessionId"]);
    Ok(Event {
        stage,
        session: session.map(str::to_owned),
        folder,
        other_folders: folders.collect(),
        action,
        history: HistoryArg::default(),
    })
}

fn folders(payload: &Value) -> Result<Vec<PathBuf>> {
    let roots = payload["workspace_roots"].as_array().into_iter().flatten();
    let named = text(payload, &["cwd"])
        .into_iter()
        .chain(roots.filter_map(Value::as_str));
    let named: Vec<_> = named.map(Path::new).filter(|it| it.is_absolute()).collect();
    if named.is_empty() {
        bail!("the payload has no absolute `cwd`");
    }
    // The agent may have deleted the folder that it is in.
    Ok(named.into_iter().filter_map(nearest_existing).collect())
}

fn action(payload: &Value, folder: &Path) -> Result<Action> {
    let input = ["tool_input", "toolArgs"]
        .iter()
        .find_map(|name| payload.get(name));
    // Copilot sends an object as a string of JSON, and a patch as a bare string.
    let decoded = input
        .and_then(Value::as_str)
        .and_then(|it| serde_json::from_str(it).ok());
    let input = decoded.as_ref().or(input).unwrap_or(&Value::Null);
    match text(payload, &["hook_event_name"]) {
        Some("beforeShellExecution") => tools::action("Shell", payload, folder),
        Some("beforeReadFile") => tools::action("Read", payload, folder),
        _ => {
            let tool = text(payload, &["tool_name", "toolName"]);
            tools::action(tool.context("the payload names no tool")?, input, folder)
        }
    }
}

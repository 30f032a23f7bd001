//! holdto's hooks in an agent's settings. All else in the file stays as it is, to the byte.

use anyhow::{Context, Result, bail};
use jsonc_parser::ParseOptions;
use jsonc_parser::cst::{CstArray, CstInputValue, CstNode, CstObject, CstRootNode};
use serde_json::{Value, json};

use crate::hook::{Agent, Stage};
use crate::repo::Repo;

const BOM: &str = "\u{FEFF}";
const DID_NOT_RUN: &str =
    "holdto did not run, so this step was not checked. Is it installed and on the PATH?";

/// Comments and trailing commas, which some agents allow, and no other liberty.
const SYNTAX: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_unary_plus_numbers: false,
    allow_bare_decimal_point_numbers: false,
    allow_non_finite_numbers: false,
    allow_extended_string_escapes: false,
};

/// One of holdto's hooks, as a settings file has it.
pub struct Installed {
    pub command: String,
    pub matcher: Option<String>,
}

pub fn bare_command(agent: Agent) -> String {
    format!("holdto hook {}", agent.profile().id)
}

/// Gemini and Copilot, which also runs Claude's hooks, take a failed hook for a denial. So a
/// missing binary ends in a warning and exit code 0. Cursor lets a failed hook pass, and logs it.
pub fn command(agent: Agent) -> String {
    match agent {
        Agent::Cursor => bare_command(agent),
        _ => format!("{} || echo '{}'", bare_command(agent), warning(agent)),
    }
}

fn warning(agent: Agent) -> Value {
    match agent {
        Agent::Copilot => json!({ "type": "progress", "message": DID_NOT_RUN }),
        _ => json!({ "systemMessage": DID_NOT_RUN }),
    }
}

fn entry(agent: Agent, stage: Stage) -> Value {
    let mut entry = match agent {
        Agent::Cursor => json!({ "command": command(agent) }),
        Agent::Copilot => json!({
            "type": "command",
            "bash": command(agent),
            "powershell": format!("try {{ {} }} catch {{ '{}' }}; exit 0", bare_command(agent), warning(agent)),
        }),
        _ => json!({ "hooks": [{ "type": "command", "command": command(agent) }] }),
    };
    if let Some((fields, matcher)) = entry.as_object_mut().zip(agent.matcher(stage)) {
        fields.shift_insert(0, "matcher".to_owned(), matcher.into());
    }
    entry
}

fn own_command(hook: &Value) -> Option<&str> {
    let command = hook["bash"].as_str().or(hook["command"].as_str())?;
    command.contains("holdto hook ").then_some(command)
}

pub fn parse(text: &str) -> Result<Value> {
    Ok(tree(text)?.to_serde_value().unwrap_or_default())
}

fn tree(text: &str) -> Result<CstRootNode> {
    CstRootNode::parse(text.trim_start_matches(BOM), &SYNTAX).context("it is not valid JSON")
}

pub fn installed(settings: &Value, agent: Agent, stage: Stage) -> Option<Installed> {
    settings["hooks"][agent.event(stage)]
        .as_array()?
        .iter()
        .find_map(|entry| {
            let hooks = entry["hooks"]
                .as_array()
                .map_or(std::slice::from_ref(entry), Vec::as_slice);
            Some(Installed {
                command: hooks.iter().find_map(own_command)?.to_owned(),
                matcher: entry["matcher"].as_str().map(str::to_owned),
            })
        })
}

/// Whether an agent's own settings run holdto at a stage.
pub fn has_hook(repo: &Repo, agent: Agent, stage: Stage) -> bool {
    let bytes = repo.tree.read(agent.profile().settings).unwrap_or_default();
    parse(&String::from_utf8_lossy(&bytes)).is_ok_and(|it| installed(&it, agent, stage).is_some())
}

/// A hook whose command the user has changed, say to `npx holdto`, is left alone.
pub fn with_hooks(text: Option<&str>, agent: Agent) -> Result<String> {
    let text = text.filter(|it| !it.trim().is_empty()).unwrap_or("{}\n");
    let root = tree(text)?;
    let settings = root.to_serde_value().unwrap_or_default();
    let Some(top) = root.object_value() else {
        bail!("it does not hold a JSON object");
    };
    if matches!(agent, Agent::Cursor | Agent::Copilot) && top.get("version").is_none() {
        top.insert(0, "version", CstInputValue::from(1_usize));
    }
    let hooks = top
        .object_value_or_create("hooks")
        .context("its `hooks` is not an object")?;
    for stage in Stage::ALL {
        let is_due = installed(&settings, agent, stage).is_none_or(|it| {
            [command(agent), bare_command(agent)].contains(&it.command)
                && (it.command != command(agent) || it.matcher != agent.matcher(stage))
        });
        if is_due {
            let event = agent.event(stage);
            let entries = hooks
                .array_value_or_create(event)
                .with_context(|| format!("its `hooks.{event}` is not a list"))?;
            remove_own(&entries);
            entries.append(input(&entry(agent, stage)));
        }
    }
    Ok(printed(&root, text))
}

/// `None` if nothing else was in the file.
pub fn without_hooks(text: &str) -> Result<Option<String>> {
    let root = tree(text)?;
    let Some((top, hooks)) = root
        .object_value()
        .and_then(|top| Some((top.clone(), top.object_value("hooks")?)))
    else {
        return Ok(Some(text.to_owned()));
    };
    let mut had_any = false;
    for event in hooks.properties() {
        let Some(entries) = event.array_value().filter(remove_own) else {
            continue;
        };
        had_any = true;
        if entries.elements().is_empty() {
            event.remove();
        }
    }
    if let Some(emptied) = top
        .get("hooks")
        .filter(|_| had_any && hooks.properties().is_empty())
    {
        emptied.remove();
    }
    let rest = printed(&root, text);
    let bare: String = rest.split_whitespace().collect();
    Ok(Some(rest).filter(|_| !(had_any && matches!(bare.as_str(), "{}" | r#"{"version":1}"#))))
}

/// Takes holdto's hooks from a list, and any group that held nothing else. True if there were any.
fn remove_own(entries: &CstArray) -> bool {
    let is_own = |node: &CstNode| {
        node.to_serde_value()
            .is_some_and(|it| own_command(&it).is_some())
    };
    let group = |node: &CstNode| {
        node.as_object()
            .and_then(|it: CstObject| it.array_value("hooks"))
    };
    let mut had_any = false;
    for entry in entries.elements() {
        let hooks = group(&entry).map_or_else(|| vec![entry.clone()], |it| it.elements());
        let (own, others): (Vec<_>, Vec<_>) = hooks.into_iter().partition(is_own);
        had_any |= !own.is_empty();
        if others.is_empty() && !own.is_empty() {
            entry.remove();
        } else {
            own.into_iter().for_each(CstNode::remove);
        }
    }
    had_any
}

fn printed(root: &CstRootNode, original: &str) -> String {
    let mark = if original.starts_with(BOM) { BOM } else { "" };
    format!("{mark}{root}")
}

fn input(value: &Value) -> CstInputValue {
    match value {
        Value::Null => CstInputValue::Null,
        Value::Bool(it) => CstInputValue::Bool(*it),
        Value::Number(it) => CstInputValue::Number(it.to_string()),
        Value::String(it) => CstInputValue::String(it.clone()),
        Value::Array(items) => CstInputValue::Array(items.iter().map(input).collect()),
        Value::Object(fields) => CstInputValue::Object(
            fields
                .iter()
                .map(|(key, it)| (key.clone(), input(it)))
                .collect(),
        ),
    }
}

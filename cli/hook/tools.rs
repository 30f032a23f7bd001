//! What a call of a tool would do.

use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

use super::event::{Action, Effect, Replacement, Touch};
use super::payload::text;
use super::{patch, shell};

#[derive(Clone, Copy)]
enum Kind {
    Shell,
    Read,
    Edit,
    Delete,
}

#[rustfmt::skip]
const TOOLS: &[(Kind, &[&str])] = &[
    (Kind::Shell, &["Bash", "PowerShell", "Shell", "bash", "powershell", "run_shell_command", "run_in_terminal"]),
    (Kind::Read, &["Read", "Grep", "view", "grep", "rg", "read_file", "read_many_files"]),
    (Kind::Edit, &[
        "Write", "Edit", "MultiEdit", "NotebookEdit", "StrReplace", "ApplyPatch", "apply_patch", "write_file", "replace",
        "create", "edit", "str_replace_editor", "create_file", "replace_string_in_file",
    ]),
    (Kind::Delete, &["Delete"]),
];

const PATH: &[&str] = &[
    "file_path",
    "path",
    "filePath",
    "notebook_path",
    "target_file",
    "absolute_path",
];
const PATHS: &[&str] = &["paths", "include"];
const FOLDER: &[&str] = &[
    "working_directory",
    "workdir",
    "dir_path",
    "directory",
    "cwd",
];
const CONTENT: &[&str] = &["content", "contents", "file_text"];
const OLD: &[&str] = &["old_string", "old_str", "oldString"];
const NEW: &[&str] = &["new_string", "new_str", "newString"];
const EVERYWHERE: &[&str] = &["replace_all", "allow_multiple"];
const PATCH: &[&str] = &["command", "patch", "input"];

/// A tool that is not known does nothing that can be judged beforehand.
pub fn action(tool: &str, input: &Value, folder: &Path) -> Result<Action> {
    let touch = |path: &str, effect| Touch {
        path: folder.join(path),
        effect,
    };
    let path = || text(input, PATH).with_context(|| format!("the input of {tool} names no file"));
    let patch = input
        .as_str()
        .or_else(|| text(input, PATCH))
        .filter(|it| patch::is_one(it));
    let kind = TOOLS
        .iter()
        .find(|(_, names)| names.contains(&tool))
        .map(|(kind, _)| *kind);
    let touches = match (kind, patch) {
        (None, _) => Vec::new(),
        (Some(Kind::Shell), _) => return command(tool, input, folder),
        (Some(Kind::Read), _) => {
            let lists = PATHS.iter().filter_map(|name| input[name].as_array());
            let paths = lists
                .flatten()
                .filter_map(Value::as_str)
                .chain(text(input, PATH));
            paths.map(|path| touch(path, Effect::Read)).collect()
        }
        (Some(Kind::Delete), _) => vec![touch(path()?, Effect::Delete)],
        (Some(Kind::Edit), Some(patch)) => patch::touches(patch, folder),
        (Some(Kind::Edit), None) => vec![touch(path()?, edit(input))],
    };
    Ok(Action {
        command: None,
        touches,
    })
}

fn command(tool: &str, input: &Value, folder: &Path) -> Result<Action> {
    let line =
        text(input, &["command"]).with_context(|| format!("the input of {tool} has no command"))?;
    let folder = folder.join(text(input, FOLDER).unwrap_or_default());
    let mut touches = shell::touches(line, &folder);
    if line.starts_with("apply_patch") {
        touches.extend(patch::touches(line, &folder));
    }
    Ok(Action {
        command: Some(line.to_owned()),
        touches,
    })
}

fn edit(input: &Value) -> Effect {
    if input["command"] == "view" {
        return Effect::Read;
    }
    if let Some(content) = text(input, CONTENT) {
        return Effect::Write(content.to_owned());
    }
    let edits = input["edits"]
        .as_array()
        .map_or(std::slice::from_ref(input), Vec::as_slice);
    let replacements: Option<_> = edits.iter().map(replacement).collect();
    replacements.map_or(Effect::Edit, Effect::Replace)
}

fn replacement(edit: &Value) -> Option<Replacement> {
    Some(Replacement {
        old: text(edit, OLD)?.to_owned(),
        new: text(edit, NEW)?.to_owned(),
        everywhere: EVERYWHERE.iter().any(|name| edit[name] == true),
    })
}

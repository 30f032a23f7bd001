//! SKILL.md files against the Agent Skills specification, and the front matter of subagents.

use std::collections::HashMap;

use holdto_engine::{PathSet, Skipped};
use serde_json::Value;

use super::data::{Subagent, data};
use super::front_matter::FrontMatter;
use super::{Fault, Project};
use crate::sources::{File, Inputs, catalog, pattern};

/// The most characters that the specification allows in each.
const LENGTHS: [(&str, usize); 3] = [("name", 64), ("description", 1024), ("compatibility", 500)];

fn is_skill(path: &str) -> bool {
    path.rsplit('/').next() == Some("SKILL.md")
}

fn subagent_at(path: &str) -> Option<&'static Subagent> {
    let mut kinds = data().subagent.iter();
    kinds.find(|it| pattern::matches(&it.paths, path, false))
}

/// The project's own skills and subagents, and those that cannot be read.
pub(super) fn read(inputs: &Inputs, project: &Project<'_>) -> (Vec<File>, Vec<Skipped>) {
    let excluded = PathSet::new(&inputs.config.exclude).unwrap_or_default();
    let is_own = |path: &&String| {
        let is_for_tests = path
            .split('/')
            .any(|it| ["test", "tests", "__tests__"].contains(&it));
        path.ends_with(".md")
            && (is_skill(path) || subagent_at(path).is_some())
            && !(catalog::is_foreign(path) || excluded.matches(path))
            && (!is_for_tests || path.starts_with('.'))
            && !path.contains("templates/")
            && !path.contains("template/")
    };
    let (mut files, mut skipped) = (Vec::new(), Vec::new());
    for path in project.paths.iter().filter(is_own) {
        match project.files.read(path) {
            Ok(file) => files.extend(file.map(|it| File {
                path: path.clone(),
                text: it.text.replace("\r\n", "\n").replace('\r', "\n"),
            })),
            Err(reason) => skipped.push(Skipped {
                file: Some(path.clone()),
                reason: format!("not read: {reason}"),
            }),
        }
    }
    (files, skipped)
}

/// A key, and what is wrong with it.
type Slip = (String, String);

pub(super) fn faults(files: &[File]) -> Vec<Fault> {
    let mut faults = Vec::new();
    let mut names = HashMap::new();
    for File { path, text } in files {
        let subagent = subagent_at(path).filter(|_| !is_skill(path));
        let id = subagent.map_or("skill", |_| "subagent");
        let front = match FrontMatter::read(text) {
            Ok(front) => front,
            // Notes may lie beside the subagents.
            Err(_) if subagent.is_some() && is_note(path, text) => continue,
            Err(reason) => {
                faults.push(Fault::new(id, path, 1, "", reason.to_owned()));
                continue;
            }
        };
        let mut slips = match (subagent, &front.invalid) {
            // Agents read their own files leniently, and write such descriptions themselves.
            (Some(kind), _) => of_subagent(&front, kind),
            (None, None) => of_skill(&front, path),
            (None, Some((line, reason))) => {
                faults.push(Fault::new(id, path, *line, "", reason.clone()));
                continue;
            }
        };
        if let Some(name) = front.text("name").filter(|_| subagent.is_some())
            && let Some((home, _)) = path.rsplit_once("/agents/")
            && let Some(other) = names.insert((home, name.to_owned()), path)
        {
            slips.push(("name".to_owned(), format!("{other} has the same `name`")));
        }
        let fault = |(key, detail): Slip| {
            let found = if front.values.contains_key(&key) {
                &key
            } else {
                ""
            };
            Fault::new(id, path, front.line_of(&key), found, detail)
        };
        faults.extend(slips.into_iter().map(fault));
    }
    faults
}

fn is_note(path: &str, text: &str) -> bool {
    let (folder, name) = path.rsplit_once('/').unwrap_or_default();
    let stem = name.trim_end_matches(".md");
    let is_apart = !folder.ends_with("/agents") || !stem.contains(char::is_lowercase);
    !text.starts_with("---") && (is_apart || stem.starts_with('_') || stem == "readme")
}

fn of_skill(front: &FrontMatter<'_>, path: &str) -> Vec<Slip> {
    let mut slips = missing(front, ["name", "description"]);
    let mut add = |key: &str, detail: String| slips.push((key.to_owned(), detail));
    for (key, most) in LENGTHS {
        let length = front.text(key).map_or(0, |it| it.chars().count());
        if length > most {
            add(
                key,
                format!("`{key}` has {length} characters, over the limit of {most}"),
            );
        }
    }
    if let Some(name) = front.text("name").filter(|it| !it.is_empty()) {
        // At the root, the folder is whatever the clone is called.
        let folder = path.rsplit('/').nth(1).unwrap_or(name);
        if !is_slug(name) {
            add("name", not_a_slug());
        } else if name != folder {
            add(
                "name",
                format!("`name` must be that of its folder, `{folder}`"),
            );
        }
    }
    // Claude Code takes a list of tools too.
    let takes_lists = path.contains(".claude/");
    for (key, value) in &front.values {
        let is_flat = |it: &Value| !it.is_array() && !it.is_object();
        let wanted = match key.as_str() {
            "compatibility" if front.text(key).is_none_or(str::is_empty) => {
                "a text that is not empty"
            }
            "license" if !is_flat(value) => "a text",
            "allowed-tools" if !(is_flat(value) || takes_lists) => {
                "one text, with spaces between the tools"
            }
            "metadata" if !value.as_object().is_some_and(|it| it.values().all(is_flat)) => {
                "a map of texts"
            }
            _ => continue,
        };
        add(key, format!("`{key}` must be {wanted}"));
    }
    slips.extend(misspelled(front, &data().skill.keys));
    slips
}

fn of_subagent(front: &FrontMatter<'_>, kind: &Subagent) -> Vec<Slip> {
    let mut slips = missing(front, kind.required.iter().map(String::as_str));
    if kind.named
        && front
            .text("name")
            .is_some_and(|it| !it.is_empty() && !is_slug(it))
    {
        slips.push(("name".to_owned(), not_a_slug()));
    }
    for (key, right) in kind
        .mistaken
        .iter()
        .filter(|it| front.values.contains_key(it.0))
    {
        let detail = format!("`{key}` means nothing to a subagent; write `{right}`");
        slips.push((key.clone(), detail));
    }
    let misspelled = misspelled(front, &kind.keys).into_iter();
    slips.extend(misspelled.filter(|it| !kind.mistaken.contains_key(&it.0)));
    slips
}

fn missing<'k>(front: &FrontMatter<'_>, keys: impl IntoIterator<Item = &'k str>) -> Vec<Slip> {
    let slip = |key: &str| {
        let detail = match front.values.get(key) {
            None => format!("`{key}` is missing"),
            Some(_) if front.text(key).is_some_and(|it| !it.is_empty()) => return None,
            Some(_) => format!("`{key}` must be a text that is not empty"),
        };
        Some((key.to_owned(), detail))
    };
    keys.into_iter().filter_map(slip).collect()
}

/// Agents keep adding keys, so one that is not known is a fault only if it is nearly one that is.
fn misspelled(front: &FrontMatter<'_>, known: &str) -> Vec<Slip> {
    let plain = |key: &str| key.to_lowercase().replace(['-', '_'], "");
    let slip = |key: &String| {
        let is_near =
            |it: &&str| strsim::osa_distance(&plain(key), &plain(it)) <= usize::from(it.len() > 5);
        let meant = known.split(' ').find(is_near)?;
        let is_slip = !front.values.contains_key(meant);
        is_slip.then(|| {
            (
                key.clone(),
                format!("unknown key `{key}`; did you mean `{meant}`?"),
            )
        })
    };
    front.values.keys().filter_map(slip).collect()
}

fn is_slug(name: &str) -> bool {
    let is_word = |it: &str| {
        !it.is_empty()
            && it
                .bytes()
                .all(|it| it.is_ascii_lowercase() || it.is_ascii_digit())
    };
    name.split('-').all(is_word)
}

fn not_a_slug() -> String {
    "`name` must be lower-case letters and digits, with single hyphens between them".to_owned()
}

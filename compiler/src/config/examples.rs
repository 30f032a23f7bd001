//! The `bad` and `good` examples that prove a hand-written check.

use std::collections::BTreeMap;

use holdto_engine::checkset::{Check, Rule, Scope};
use holdto_engine::{Outcome, Setting, language, try_in};
use serde::Deserialize;

use super::table::{Table, Toml, take_list};
use crate::Diagnostic;

/// Tried in turn where neither an example nor its check says what kind of file it is.
const LIKELY_EXTENSIONS: [&str; 6] = ["ts", "tsx", "py", "rs", "go", "java"];
const DATA_EXTENSIONS: [&str; 3] = ["toml", "json", "yaml"];

#[derive(Clone, Default)]
pub struct Examples(Vec<Example>);

#[derive(Clone)]
struct Example {
    is_bad: bool,
    line: u32,
    content: Content,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Content {
    /// With a path, the example is judged within the check's scope.
    path: Option<String>,
    text: String,
    /// Other files that exist, or that change too.
    with: Vec<String>,
    /// Other files, with their content.
    files: BTreeMap<String, String>,
    /// What the file held before a change.
    before: Option<String>,
}

impl Examples {
    pub fn take(toml: &Toml<'_>, table: &mut Table<'_>) -> Result<Self, Diagnostic> {
        let mut examples = Vec::new();
        for (key, is_bad) in [("bad", true), ("good", false)] {
            for value in take_list(table, key) {
                let line = toml.line(value.span().start);
                let content = match value.get_ref().as_str() {
                    Some(text) => Content {
                        text: text.to_owned(),
                        ..Content::default()
                    },
                    None => toml.value(value)?,
                };
                examples.push(Example {
                    is_bad,
                    line,
                    content,
                });
            }
        }
        Ok(Self(examples))
    }

    pub fn has_both(&self) -> bool {
        self.0.iter().any(|it| it.is_bad) && self.0.iter().any(|it| !it.is_bad)
    }

    /// An error gives the line of an example that fails, and how.
    pub fn prove(&self, check: &Check) -> Result<(), (u32, String)> {
        let paths: Vec<_> = extensions(check)
            .iter()
            .map(|it| format!("example.{it}"))
            .collect();
        let flags_bad = |path: &&String| {
            self.0
                .iter()
                .filter(|it| it.is_bad)
                .all(|it| it.prove(check, path).is_ok())
        };
        // Text in the wrong format lacks every key, which would pass for a finding.
        let reads_all = |path: &&String| {
            self.0
                .iter()
                .all(|it| it.run(check, path).skipped.is_empty())
        };
        let is_data = matches!(check.rule, Rule::Data(_));
        let path = paths
            .iter()
            .find(|it| {
                paths.len() == 1
                    || if is_data {
                        reads_all(it)
                    } else {
                        flags_bad(it)
                    }
            })
            .or(paths.first())
            .map_or("example", String::as_str);
        self.0
            .iter()
            .try_for_each(|it| it.prove(check, path).map_err(|reason| (it.line, reason)))
    }
}

impl Example {
    fn prove(&self, check: &Check, default_path: &str) -> Result<(), String> {
        let outcome = self.run(check, default_path);
        let skipped = outcome.skipped.first().map(|it| it.reason.as_str());
        let is_out_of_scope = self.content.path.is_some() && outcome.files == 0;
        match (self.is_bad, outcome.findings.first(), skipped) {
            (true, Some(_), _) | (false, None, None) => Ok(()),
            (false, Some(finding), _) => {
                Err(format!("it flags `{}` in its good example", finding.found))
            }
            (_, None, Some(reason)) => Err(format!("this example could not be checked: {reason}")),
            (true, None, None) if is_out_of_scope => {
                Err("the path of its bad example is outside its scope".to_owned())
            }
            (true, None, None) => Err("it does not flag its bad example".to_owned()),
        }
    }

    fn run(&self, check: &Check, default_path: &str) -> Outcome {
        let Content {
            path,
            text,
            with,
            files,
            before,
        } = &self.content;
        let mut check = check.clone();
        let (path, text) = match (path, &check.rule) {
            (Some(path), _) => (path.as_str(), text.as_str()),
            (None, Rule::FilePath(_) | Rule::FileExists(_) | Rule::Change(_)) => {
                (text.as_str(), "")
            }
            (None, _) => {
                check.scope = Scope::default();
                (default_path, text.as_str())
            }
        };
        let empty = with.iter().map(|it| (it.as_str(), ""));
        let filled = files.iter().map(|(it, text)| (it.as_str(), text.as_str()));
        let setting = Setting {
            others: empty.chain(filled).collect(),
            before: before.as_deref(),
        };
        try_in(&check, path, text, &setting)
    }
}

/// The kinds of file that a scope names, else the likely ones.
fn extensions(Check { scope, rule, .. }: &Check) -> Vec<&str> {
    let named = scope
        .languages
        .iter()
        .filter_map(|name| language::named(name));
    let mut found: Vec<_> = named
        .flat_map(language::Language::extensions)
        .copied()
        .collect();
    for glob in scope.paths.iter().chain(&scope.within) {
        let endings = glob
            .rsplit_once('.')
            .map_or("", |(_, endings)| endings)
            .split(['{', ',', '}']);
        found.extend(endings.filter(|it| !it.is_empty() && it.chars().all(char::is_alphanumeric)));
    }
    match rule {
        _ if !found.is_empty() => found,
        Rule::Data(_) => DATA_EXTENSIONS.to_vec(),
        _ => LIKELY_EXTENSIONS.to_vec(),
    }
}

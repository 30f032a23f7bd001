//! Compiles a text and tries its checks on a change.

use std::io;

use holdto_compiler::{Verdict, compile_sentence};
use holdto_engine::checkset::{Access, Check, Checkset, Rule};
use holdto_engine::{Change, Engine, Moment, Options, Repository, Subject, language};
use serde::Deserialize;

pub fn checks(markdown: &str) -> Vec<Check> {
    let compiled = compile_sentence(markdown)
        .statements
        .into_iter()
        .filter_map(|statement| match statement.verdict {
            Verdict::Compiled { checks, .. } => Some(checks),
            _ => None,
        });
    compiled.flatten().collect()
}

/// How the text was read, for a failure's message.
pub fn reading(markdown: &str) -> String {
    let ids: Vec<_> = checks(markdown).into_iter().map(|check| check.id).collect();
    let steps: Vec<_> = compile_sentence(markdown)
        .statements
        .into_iter()
        .flat_map(|statement| statement.reading)
        .collect();
    format!("gave {ids:?}, read as {steps:?}")
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub enum Example {
    /// Code, a command or a message, as the check's kind has it.
    Text(String),
    Full(Probe),
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Probe {
    pub path: Option<String>,
    pub text: String,
    /// The file was there before, and is changed.
    pub edit: bool,
    /// The file is deleted, or read, rather than written.
    pub access: Option<Access>,
    /// Other files that the change adds.
    pub with: Vec<String>,
    pub command: Option<String>,
    pub message: Option<String>,
}

impl Example {
    /// `kind` and `language` say what a bare text is.
    pub fn probe(&self, kind: &str, language: &str) -> Probe {
        match self.clone() {
            Self::Full(probe) => probe,
            Self::Text(text) if kind == "command" => Probe {
                command: Some(text),
                ..Probe::default()
            },
            Self::Text(text) if kind == "commit" => Probe {
                message: Some(text),
                ..Probe::default()
            },
            Self::Text(text) => {
                let extension =
                    language::named(language).map_or("ts", |language| language.extensions()[0]);
                Probe {
                    path: Some(format!("src/sample.{extension}")),
                    text: format!("{text}\n"),
                    ..Probe::default()
                }
            }
        }
    }
}

pub fn kind_of(check: &Check) -> &'static str {
    match check.rule {
        Rule::Command(_) => "command",
        Rule::Commit(_) => "commit",
        Rule::Data(_) => "data",
        _ => "code",
    }
}

pub fn flags(checks: &[Check], probe: &Probe) -> bool {
    let checkset = Checkset {
        checks: checks.to_vec(),
        ..Checkset::default()
    };
    let engine = Engine::new(&checkset);
    let outcome = match (&probe.command, &probe.message) {
        (Some(command), _) => engine.check_command(command),
        (_, Some(message)) => engine.check_commit(message),
        _ => {
            let mut files: Vec<_> = probe.path.iter().chain(&probe.with).cloned().collect();
            files.sort();
            let change = |path: &String| match probe.access {
                _ if probe.path.as_ref() != Some(path) => Change::Added,
                Some(Access::Delete) => Change::Deleted,
                Some(Access::Read) => Change::Read,
                _ if probe.edit => Change::Modified {
                    old_path: path.clone(),
                },
                _ => Change::Added,
            };
            let subjects: Vec<_> = files
                .iter()
                .map(|path| Subject {
                    path: path.clone(),
                    change: change(path),
                })
                .collect();
            engine.check_files(
                &subjects,
                &Files { probe, files },
                &Options {
                    moment: Moment::Branch,
                    ..Options::default()
                },
            )
        }
    };
    outcome
        .findings
        .iter()
        .any(|finding| finding.file == probe.path)
}

struct Files<'a> {
    probe: &'a Probe,
    files: Vec<String>,
}

impl Repository for Files<'_> {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        Ok(if self.probe.path.as_deref() == Some(path) {
            self.probe.text.clone().into_bytes()
        } else {
            b"\n".to_vec()
        })
    }

    /// An edited file had its first line.
    fn read_old(&self, _: &str) -> io::Result<Vec<u8>> {
        Ok(format!("{}\n", self.probe.text.lines().next().unwrap_or_default()).into_bytes())
    }

    fn exists(&self, path: &str) -> bool {
        self.files
            .iter()
            .any(|file| file == path || file.starts_with(&format!("{path}/")))
    }

    fn files(&self) -> &[String] {
        &self.files
    }

    /// Each line is a hundred days older than the next.
    fn line_ages(&self, _: &str) -> Option<Vec<u32>> {
        Some(
            (0..self.probe.text.lines().count() as u32)
                .rev()
                .map(|line| line * 100)
                .collect(),
        )
    }
}

/// The TOML files of a folder of the repository, with their names.
pub fn toml_files<T: serde::de::DeserializeOwned>(folder: &str) -> Vec<(String, T)> {
    let folder = format!("{}/../{folder}", env!("CARGO_MANIFEST_DIR"));
    let read = |entry: io::Result<std::fs::DirEntry>| {
        let path = entry.unwrap().path();
        let parsed = toml::from_str(&std::fs::read_to_string(&path).unwrap())
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        (
            path.file_name().unwrap().to_string_lossy().into_owned(),
            parsed,
        )
    };
    std::fs::read_dir(folder).unwrap().map(read).collect()
}

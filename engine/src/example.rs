//! Tries one check on an example that is in no repository.

use std::collections::BTreeMap;
use std::io;

use crate::checkset::{Access, Check, Checkset, Rule, Scope};
use crate::{Change, Engine, Moment, Options, Outcome, Repository, Subject};

/// Examples must give the same on every day.
const EXAMPLE_DAY: &str = "2000-01-01";

/// Runs one check on a file, alone in its repository. For a `command` or a `commit` check, `text`
/// is the command or the message.
///
/// Of the scope, only the languages count, except for the kinds of check that are about paths:
/// their own globs are the rule.
pub fn try_on(check: &Check, path: &str, text: &str) -> Outcome {
    let scope = match check.rule.is_about_content() {
        true => Scope {
            languages: check.scope.languages.clone(),
            ..Scope::default()
        },
        false => Scope {
            within: Vec::new(),
            ..check.scope.clone()
        },
    };
    try_among(
        &Check {
            scope,
            ..check.clone()
        },
        path,
        text,
        &[],
    )
}

/// Like [`try_on`], with the scope as it is and with other files, which are empty. For a `change`
/// check they change too.
pub fn try_among(check: &Check, path: &str, text: &str, others: &[String]) -> Outcome {
    let setting = Setting {
        others: others.iter().map(|it| (it.as_str(), "")).collect(),
        ..Setting::default()
    };
    try_in(check, path, text, &setting)
}

/// What surrounds an example.
#[derive(Default)]
pub struct Setting<'s> {
    /// The other files, with their content.
    pub others: BTreeMap<&'s str, &'s str>,
    /// What the file held before. With it, the example is a change.
    pub before: Option<&'s str>,
}

/// Like [`try_among`], in a fuller setting.
pub fn try_in(check: &Check, path: &str, text: &str, setting: &Setting<'_>) -> Outcome {
    let others: Vec<_> = setting.others.keys().map(|it| (*it).to_owned()).collect();
    let checkset = Checkset {
        checks: vec![Check {
            sources: Vec::new(),
            ..check.clone()
        }],
        ..Checkset::default()
    };
    let engine = Engine::new(&checkset);
    let modified = |path: &str| Change::Modified {
        old_path: path.to_owned(),
    };
    let mut subjects = Vec::new();
    let change = match &check.rule {
        Rule::Command(_) => return engine.check_command(text),
        Rule::Commit(_) => return engine.check_commit(text),
        Rule::Change(rule) => {
            subjects.extend(others.iter().map(|other| Subject {
                path: other.clone(),
                change: modified(other),
            }));
            match rule.forbid.first() {
                Some(Access::Add) => Change::Added,
                Some(Access::Delete) => Change::Deleted,
                Some(Access::Read) => Change::Read,
                Some(Access::Modify) | None => modified(path),
            }
        }
        _ if setting.before.is_some() => modified(path),
        _ => Change::Whole,
    };
    subjects.push(Subject {
        path: path.to_owned(),
        change,
    });
    let mut files = [others, vec![path.to_owned()]].concat();
    files.sort();
    let options = Options {
        moment: Moment::Branch,
        today: EXAMPLE_DAY.to_owned(),
        ..Options::default()
    };
    let example = Example {
        path,
        text,
        setting,
        files,
    };
    engine.check_files(&subjects, &example, &options)
}

/// A repository in which every line is as old as can be.
struct Example<'e> {
    path: &'e str,
    text: &'e str,
    setting: &'e Setting<'e>,
    files: Vec<String>,
}

impl Repository for Example<'_> {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        Ok(if path == self.path {
            self.text.into()
        } else {
            self.setting
                .others
                .get(path)
                .copied()
                .unwrap_or_default()
                .into()
        })
    }

    fn read_old(&self, path: &str) -> io::Result<Vec<u8>> {
        match self.setting.before {
            Some(before) if path == self.path => Ok(before.into()),
            _ => self.read(path),
        }
    }

    fn exists(&self, path: &str) -> bool {
        let mut below = self.files.iter().filter_map(|file| file.strip_prefix(path));
        below.any(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    fn files(&self) -> &[String] {
        &self.files
    }

    fn line_ages(&self, _: &str) -> Option<Vec<u32>> {
        Some(vec![u32::MAX; self.text.lines().count()])
    }
}

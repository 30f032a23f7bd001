//! Tries one check on an example that is in no repository.

use std::io;

use crate::checkset::{Access, Check, Checkset, Rule, Scope};
use crate::{Change, Engine, Moment, Options, Outcome, Repository, Subject};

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
        _ => Change::Whole,
    };
    subjects.push(Subject {
        path: path.to_owned(),
        change,
    });
    let mut files = [others, &[path.to_owned()]].concat();
    files.sort();
    let options = Options {
        moment: Moment::Branch,
        ..Options::default()
    };
    engine.check_files(&subjects, &Example { path, text, files }, &options)
}

/// A repository in which one file has content, and every line is as old as can be.
struct Example<'e> {
    path: &'e str,
    text: &'e str,
    files: Vec<String>,
}

impl Repository for Example<'_> {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        Ok(if path == self.path {
            self.text.into()
        } else {
            Vec::new()
        })
    }

    fn read_old(&self, path: &str) -> io::Result<Vec<u8>> {
        self.read(path)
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

//! Checks written as TOML, and a repository in memory.

use std::collections::BTreeMap;
use std::io;

use holdto_engine::checkset::{Check, Checkset};
use holdto_engine::{Change, Engine, Moment, Options, Outcome, Repository, Subject, validate};

/// Stands in an example just before each place where a finding is expected.
const MARK: char = '»';

/// A check with only the keys that matter to a test.
pub fn unvalidated(toml: &str) -> Check {
    let defaults = r#"
        id = "rule"
        kind = "ast"
        title = ""
        action = ""
        severity = "blocking"
        category = "convention"
        sources = [{ file = "AGENTS.md", line = 2, end_line = 2, section = "", text = "" }]"#;
    let mut table: toml::Table = defaults.parse().unwrap();
    table.extend(toml.parse::<toml::Table>().unwrap());
    table.try_into().unwrap()
}

pub fn checkset(checks: &[&str]) -> Checkset {
    let checks: Vec<Check> = checks.iter().map(|toml| unvalidated(toml)).collect();
    checks.iter().for_each(|check| validate(check).unwrap());
    Checkset {
        checks,
        ..Checkset::default()
    }
}

#[derive(Default)]
pub struct Repo {
    old: BTreeMap<String, Vec<u8>>,
    new: BTreeMap<String, Vec<u8>>,
    files: Vec<String>,
    subjects: Vec<Subject>,
    pub ages: Option<Vec<u32>>,
    pub moment: Moment,
}

impl Repo {
    /// A file that is there, and is not judged.
    pub fn with(mut self, path: &str, content: impl AsRef<[u8]>) -> Self {
        self.new.insert(path.into(), content.as_ref().into());
        if let Err(at) = self.files.binary_search(&path.to_owned()) {
            self.files.insert(at, path.into());
        }
        self
    }

    pub fn subject(mut self, path: &str, change: Change) -> Self {
        self.subjects.push(Subject {
            path: path.into(),
            change,
        });
        self
    }

    pub fn scan(self, path: &str, content: impl AsRef<[u8]>) -> Self {
        self.with(path, content).subject(path, Change::Whole)
    }

    pub fn add(self, path: &str, text: &str) -> Self {
        self.with(path, text).subject(path, Change::Added)
    }

    pub fn modify(self, path: &str, old: &str, new: &str) -> Self {
        self.rename(path, old, path, new)
    }

    pub fn rename(mut self, old_path: &str, old: &str, path: &str, new: &str) -> Self {
        self.old.insert(old_path.into(), old.into());
        self.with(path, new).subject(
            path,
            Change::Modified {
                old_path: old_path.into(),
            },
        )
    }

    pub fn delete(mut self, path: &str, old: &str) -> Self {
        self.old.insert(path.into(), old.into());
        self.subject(path, Change::Deleted)
    }

    pub fn at(self, moment: Moment) -> Self {
        Self { moment, ..self }
    }

    pub fn run_once(&self, checkset: &Checkset, exhaustive: bool) -> Outcome {
        let options = Options {
            moment: self.moment,
            today: "2026-06-15".into(),
            exhaustive,
        };
        Engine::new(checkset).check_files(&self.subjects, self, &options)
    }

    /// Runs with shortcuts and without, which must find the same.
    #[track_caller]
    pub fn run(&self, checks: &[&str]) -> Outcome {
        let checkset = checkset(checks);
        let outcome = self.run_once(&checkset, false);
        assert_eq!(
            outcome.findings,
            self.run_once(&checkset, true).findings,
            "shortcuts changed the findings"
        );
        outcome
    }

    /// The files with findings.
    #[track_caller]
    pub fn flagged(&self, check: &str) -> Vec<String> {
        self.run(&[check])
            .findings
            .into_iter()
            .filter_map(|finding| finding.file)
            .collect()
    }
}

impl Repository for Repo {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        self.new
            .get(path)
            .cloned()
            .ok_or(io::ErrorKind::NotFound.into())
    }

    fn read_old(&self, path: &str) -> io::Result<Vec<u8>> {
        self.old
            .get(path)
            .cloned()
            .ok_or(io::ErrorKind::NotFound.into())
    }

    fn exists(&self, path: &str) -> bool {
        self.files
            .iter()
            .any(|file| file == path || file.starts_with(&format!("{path}/")))
    }

    fn files(&self) -> &[String] {
        &self.files
    }

    fn line_ages(&self, _: &str) -> Option<Vec<u32>> {
        self.ages.clone()
    }
}

pub fn unmarked(example: &str) -> String {
    example.replace(MARK, "")
}

/// The text, with a mark at each finding.
fn marked(text: &str, outcome: &Outcome) -> String {
    let mut lines: Vec<Vec<char>> = text
        .split('\n')
        .map(|line| line.chars().collect())
        .collect();
    let mut places: Vec<_> = outcome
        .findings
        .iter()
        .map(|finding| (finding.line as usize, finding.column as usize))
        .collect();
    places.sort_unstable();
    for (line, column) in places.into_iter().rev() {
        lines[line - 1].insert(column - 1, MARK);
    }
    lines
        .iter()
        .map(String::from_iter)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Scans an example, whose marks say where the findings are.
#[track_caller]
pub fn finds(check: &str, path: &str, example: &str) {
    finds_in(Repo::default(), check, path, example);
}

#[track_caller]
pub fn finds_in(repo: Repo, check: &str, path: &str, example: &str) {
    let text = unmarked(example);
    assert_eq!(
        marked(&text, &repo.scan(path, &text).run(&[check])),
        example,
        "in {path}"
    );
}

/// Changes a file into an example, whose marks say where the new findings are.
#[track_caller]
pub fn finds_new(check: &str, path: &str, old: &str, example: &str) {
    let text = unmarked(example);
    assert_eq!(
        marked(
            &text,
            &Repo::default().modify(path, old, &text).run(&[check])
        ),
        example
    );
}

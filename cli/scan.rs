//! Scans one text in full, as if a file of the work tree held it.

use std::collections::HashSet;
use std::io;
use std::sync::OnceLock;

use holdto_engine::checkset::{Checkset, DataRule, Rule};
use holdto_engine::{
    Change, Engine, Finding, Moment, Options, Repository, Skipped, Subject, language, tree,
};
use serde::de::IgnoredAny;

use crate::repo::{Repo, Version, file_name, options_at};

pub const SUPPRESSION: &str = "holdto-ignore";
/// As long as the mark, so that every place stays where it is.
const DISARMED: &str = "holdto-unused";

/// Whether a scan can find what breaks such a rule. The others are about what a change does.
pub fn can_find(rule: &Rule) -> bool {
    match rule {
        Rule::Change(_) | Rule::Command(_) | Rule::Commit(_) => false,
        _ => !demands(rule, |it| it.stable || it.guards.is_some() || it.compiled),
    }
}

/// Whether it is a `data` rule, and something holds of it or of one of its alternatives.
pub fn demands(rule: &Rule, holds: fn(&DataRule) -> bool) -> bool {
    fn anywhere(rule: &DataRule, holds: fn(&DataRule) -> bool) -> bool {
        holds(rule) || rule.either.iter().any(|it| anywhere(it, holds))
    }
    matches!(rule, Rule::Data(rule) if anywhere(rule, holds))
}

/// True also where holdto has no parser.
pub fn parses(path: &str, text: &str) -> bool {
    match language::of(path, text.as_bytes()).map_or("", |it| it.name()) {
        "json" => jsonc_parser::parse_to_value(text, &Default::default()).is_ok(),
        "toml" => toml::from_str::<IgnoredAny>(text).is_ok(),
        "yaml" => serde_saphyr::from_multiple::<IgnoredAny>(text).is_ok(),
        name if tree::supports(name) => {
            tree::parse(name, path, text).is_ok_and(|it| it.unparsed.is_empty())
        }
        _ => true,
    }
}

/// The language of a file with no extension shows only in its content.
pub fn has_no_extension(path: &str) -> bool {
    !file_name(path).contains('.')
}

pub struct Scanner<'a> {
    pub checkset: &'a Checkset,
    pub engine: Engine<'a>,
    pub options: Options,
    pub repo: &'a Repo,
    files: OnceLock<Vec<String>>,
}

pub struct Scan {
    pub findings: Vec<Finding>,
    /// Empty if every check saw all of the text.
    pub skipped: Vec<Skipped>,
}

impl<'a> Scanner<'a> {
    pub fn new(repo: &'a Repo, checkset: &'a Checkset) -> Self {
        Self {
            checkset,
            engine: Engine::new(checkset),
            options: options_at(Moment::Commit),
            repo,
            files: OnceLock::new(),
        }
    }

    pub fn id(&self, finding: &Finding) -> &'a str {
        &self.checkset.checks[finding.checks[0]].id
    }

    pub fn may_apply(&self, path: &str) -> bool {
        has_no_extension(path) || !self.engine.applies_to(path).is_empty()
    }

    pub fn scan(&self, path: &str, content: &[u8]) -> Scan {
        let subject = Subject {
            path: path.to_owned(),
            change: Change::Whole,
        };
        let view = View {
            scanner: self,
            path,
            content,
        };
        let mut outcome = self.engine.check_files(&[subject], &view, &self.options);
        let is_own = |file: &Option<String>| file.as_deref() == Some(path);
        outcome.findings.retain(|it| is_own(&it.file));
        Scan {
            findings: outcome.findings,
            skipped: outcome.skipped,
        }
    }

    /// What comments keep out of `shown`, the findings of this text.
    pub fn suppressed(&self, path: &str, content: &[u8], shown: &[Finding]) -> Vec<Finding> {
        let text = holdto_engine::decode(content).filter(|it| it.contains(SUPPRESSION));
        let Some(text) = text else {
            return Vec::new();
        };
        let disarmed = text.replace(SUPPRESSION, DISARMED);
        let mut all = self.scan(path, disarmed.as_bytes()).findings;
        let place = |it: &Finding| (it.checks[0], it.line, it.column);
        let shown: HashSet<_> = shown.iter().map(place).collect();
        all.retain(|it| !shown.contains(&place(it)));
        all
    }
}

struct View<'v> {
    scanner: &'v Scanner<'v>,
    path: &'v str,
    content: &'v [u8],
}

impl Repository for View<'_> {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        if path == self.path {
            return Ok(self.content.to_vec());
        }
        self.scanner.repo.read(path)
    }

    fn read_old(&self, _: &str) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn exists(&self, path: &str) -> bool {
        path == self.path || self.scanner.repo.exists(path)
    }

    fn files(&self) -> &[String] {
        let list = || self.scanner.repo.files(&[]).unwrap_or_default().0;
        self.scanner.files.get_or_init(list)
    }

    fn line_ages(&self, path: &str) -> Option<Vec<u32>> {
        self.scanner.repo.line_ages(path)
    }
}

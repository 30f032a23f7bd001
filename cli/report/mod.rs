//! How results are shown. A format for findings is one module, and one arm of [`Report::print`].

pub mod account;
pub mod account_text;
pub mod agent;
mod github;
mod gitlab;
pub mod json;
mod junit;
mod markdown;
mod parts;
mod sarif;
mod scope;
pub mod stakes;
pub mod text;
pub mod verify;

use std::collections::{BTreeSet, HashSet};

use anyhow::Result;
use holdto_engine::checkset::{Check, Checkset, Severity, Source};
use holdto_engine::{Edit, Finding, Outcome};

use crate::args::ReportFormat;
use crate::score::Score;
use crate::terminal;
use parts::Aside;
use stakes::Stakes;

/// The outcome of a run, with the checks that it refers to.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub checkset: &'a Checkset,
    pub outcome: &'a Outcome,
}

/// A finding, with the rule behind it.
pub struct Item<'a> {
    pub finding: &'a Finding,
    pub check: &'a Check,
    /// Every place that states the rule.
    pub sources: Vec<&'a Source>,
}

impl<'a> Report<'a> {
    pub fn print(self, format: ReportFormat) -> Result<()> {
        self.print_with(format, None, None)
    }

    /// A format with no place for the score leaves it to standard error.
    pub fn print_with(
        self,
        format: ReportFormat,
        score: Option<&Score>,
        stakes: Option<&Stakes<'_>>,
    ) -> Result<()> {
        use ReportFormat::{Json, Markdown, Text};
        let sentence = score.map(|it| terminal::safe(&it.sentence()).into_owned() + "\n");
        if let Some(sentence) = sentence
            .as_ref()
            .filter(|_| !matches!(format, Text | Json | Markdown))
        {
            terminal::note(sentence);
        }
        match format {
            ReportFormat::Text => {
                terminal::print(&(text::render(self) + &sentence.unwrap_or_default()))
            }
            ReportFormat::Json => json::print(self, score),
            ReportFormat::Agent => terminal::print(&agent::render(self)),
            ReportFormat::Github => terminal::print_workflow_commands(&github::render(self)),
            ReportFormat::Gitlab => terminal::print_json(&gitlab::render(self)),
            ReportFormat::Junit => terminal::print(&junit::render(self)),
            ReportFormat::Markdown => terminal::print(&markdown::render(self, score, stakes)),
            ReportFormat::Sarif => terminal::print_json(&sarif::render(self)),
        }
    }

    pub fn items(self) -> impl Iterator<Item = Item<'a>> {
        let findings = self.outcome.findings.iter();
        findings.filter_map(move |finding| self.item(finding))
    }

    fn item(self, finding: &'a Finding) -> Option<Item<'a>> {
        let checks = finding
            .checks
            .iter()
            .filter_map(|index| self.checkset.checks.get(*index));
        let mut seen = BTreeSet::new();
        let sources = checks.clone().flat_map(|check| &check.sources);
        let sources = sources.filter(|it| seen.insert(*it)).collect();
        Some(Item {
            finding,
            check: checks.clone().next()?,
            sources,
        })
    }

    /// Entries that share an id are one check to a user.
    pub fn check_count(self) -> usize {
        check_count(self.checkset)
    }
}

impl Item<'_> {
    /// What the title cannot say, and then the rule.
    pub fn body(&self) -> String {
        let rule = self.sources.first();
        let rule = rule.map(|it| format!("{}:{} says: {}", it.file, it.line, it.text));
        let lines: Vec<_> = self.finding.detail.iter().cloned().chain(rule).collect();
        lines.join("\n")
    }
}

pub fn fix_in_words(
    Edit {
        old_code, new_code, ..
    }: &Edit,
) -> String {
    match (old_code.trim(), new_code.trim()) {
        (old, new) if old == new => "only white space changes".to_owned(),
        (old, "") => format!("remove `{old}`"),
        (old, new) => format!("`{old}` becomes `{new}`"),
    }
}

pub fn check_count(checkset: &Checkset) -> usize {
    let ids: HashSet<_> = checkset.checks.iter().map(|check| &check.id).collect();
    ids.len()
}

pub fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Blocking => "blocking",
        Severity::Recommendation => "recommendation",
        Severity::Nit => "nit",
    }
}

/// A rule in its author's words, after the id of its record.
pub fn cited(source: &Source) -> String {
    let id = source.record.as_ref().map(|it| format!("{}: ", it.id));
    id.unwrap_or_default() + &source.text
}

/// `file:line`, as far as each is known.
pub fn place(file: &str, line: Option<u32>) -> String {
    line.map_or_else(|| file.to_owned(), |line| format!("{file}:{line}"))
}

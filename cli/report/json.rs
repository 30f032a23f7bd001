//! `--format json`. Programs read it: add fields, and never rename or remove one.

use holdto_engine::checkset::{Category, Record, Severity, Source};
use holdto_engine::{Edit, Notice, Skipped};
use serde::Serialize;

use super::{Item, Report};
use crate::score::Score;

#[derive(Serialize)]
pub struct Json<'a> {
    version: u32,
    findings: Vec<JsonFinding<'a>>,
    notices: &'a [Notice],
    skipped: &'a [Skipped],
    summary: Summary,
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<&'a Score>,
}

#[derive(Serialize)]
pub struct JsonFinding<'a> {
    check: &'a str,
    origin: &'static str,
    title: &'a str,
    body: String,
    file: Option<&'a str>,
    line: u32,
    column: u32,
    severity: Severity,
    category: Category,
    found: &'a str,
    action: &'a str,
    fingerprint: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    record: Option<&'a Record>,
    #[serde(skip_serializing_if = "Option::is_none")]
    owner: Option<&'a str>,
    sources: Vec<&'a Source>,
    #[serde(skip_serializing_if = "Option::is_none")]
    suggested_fix: Option<&'a Edit>,
}

#[derive(Serialize)]
struct Summary {
    files: usize,
    checks: usize,
}

impl<'a> From<Report<'a>> for Json<'a> {
    fn from(report: Report<'a>) -> Self {
        Self {
            version: 1,
            score: None,
            findings: report.json_findings(),
            notices: &report.outcome.notices,
            skipped: &report.outcome.skipped,
            summary: Summary {
                files: report.outcome.files,
                checks: report.check_count(),
            },
        }
    }
}

impl<'a> Json<'a> {
    pub fn scored(self, score: Option<&'a Score>) -> Self {
        Self { score, ..self }
    }
}

impl<'a> Report<'a> {
    pub fn json_findings(self) -> Vec<JsonFinding<'a>> {
        self.items().map(JsonFinding::from).collect()
    }
}

impl<'a> From<Item<'a>> for JsonFinding<'a> {
    fn from(item: Item<'a>) -> Self {
        let body = item.body();
        let Item {
            finding,
            check,
            sources,
        } = item;
        Self {
            check: &check.id,
            origin: "check",
            title: &check.title,
            body,
            file: finding.file.as_deref(),
            line: finding.line,
            column: finding.column,
            severity: finding.severity,
            category: check.category,
            found: &finding.found,
            action: &check.action,
            fingerprint: &finding.fingerprint,
            owner: finding.owner.as_deref(),
            record: Record::foremost(sources.iter().copied()),
            sources,
            suggested_fix: finding.fix.as_ref(),
        }
    }
}

//! `--format json`. Programs read it: add fields, and never rename or remove one.

use std::io;

use anyhow::{Context, Result};
use holdto_engine::checkset::{Category, Record, Severity, Source};
use holdto_engine::{Edit, Finding, Notice, Skipped};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::ser::{Formatter, PrettyFormatter, Serializer};

use super::{Item, Report};
use crate::score::Score;
use crate::terminal;

const FINDINGS_PER_BATCH: usize = 1024;
const FINDINGS_PER_SHARE: usize = 64;
/// Most findings take no more.
const USUAL_BYTES: usize = 800;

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
        Self::new(report, report.json_findings(), None)
    }
}

impl<'a> Json<'a> {
    fn new(report: Report<'a>, findings: Vec<JsonFinding<'a>>, score: Option<&'a Score>) -> Self {
        Self {
            version: 1,
            score,
            findings,
            notices: &report.outcome.notices,
            skipped: &report.outcome.skipped,
            summary: Summary {
                files: report.outcome.files,
                checks: report.check_count(),
            },
        }
    }
}

/// Many findings are written on every thread, a batch at a time, so the text is never whole in memory.
pub fn print(report: Report<'_>, score: Option<&Score>) -> Result<()> {
    let findings = &report.outcome.findings;
    if findings.len() <= FINDINGS_PER_BATCH {
        return terminal::print_json(&Json::new(report, report.json_findings(), score));
    }
    let rest = serde_json::to_string_pretty(&Json::new(report, Vec::new(), score))?;
    let rest = terminal::harmless_json(rest);
    let (head, tail) = rest
        .split_once("[]")
        .context("the report has no findings")?;
    let mut unprinted = vec![format!("{head}[")];
    let print = |texts: &[String]| texts.iter().try_for_each(|it| terminal::print_plain(it));
    for (nth, batch) in findings.chunks(FINDINGS_PER_BATCH).enumerate() {
        let shares = batch.par_chunks(FINDINGS_PER_SHARE).enumerate();
        let texts = shares.map(|(at, share)| elements(report, share, nth + at == 0));
        let (printed, texts) = rayon::join(|| print(&unprinted), || texts.collect::<Result<_>>());
        printed?;
        unprinted = texts?;
    }
    unprinted.push(format!("\n  ]{tail}\n"));
    print(&unprinted)
}

/// Some findings as they stand in the report's list, each after its comma.
fn elements(report: Report<'_>, findings: &[Finding], opens_list: bool) -> Result<String> {
    let mut within_list = PrettyFormatter::new();
    within_list.begin_object(&mut io::sink())?;
    within_list.begin_array(&mut io::sink())?;
    let mut text = Vec::with_capacity(findings.len() * USUAL_BYTES);
    for (at, item) in findings.iter().filter_map(|it| report.item(it)).enumerate() {
        within_list.begin_array_value(&mut text, opens_list && at == 0)?;
        let mut serializer = Serializer::with_formatter(&mut text, within_list.clone());
        JsonFinding::from(item).serialize(&mut serializer)?;
    }
    Ok(terminal::harmless_json(String::from_utf8(text)?))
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

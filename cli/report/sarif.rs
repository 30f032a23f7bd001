//! `--format sarif`: SARIF 2.1.0, within what GitHub's code scanning accepts.

use holdto_engine::checkset::{Check, Severity};
use serde_json::{Value, json};

use super::{Aside, Item, Report};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// GitHub refuses a file with more results, or with a longer description.
const MOST_RESULTS: usize = 25_000;
const LONGEST_DESCRIPTION: usize = 1024;

pub fn render(report: Report<'_>) -> Value {
    let mut checks: Vec<_> = report.checkset.checks.iter().collect();
    checks.sort_by_key(|it| (&it.id, it.severity));
    checks.dedup_by_key(|it| &it.id);
    let result = |item| result(&item, &checks);
    let results: Vec<_> = report.items().take(MOST_RESULTS).map(result).collect();
    let mut notifications: Vec<_> = report.asides().map(|it| notification(&it)).collect();
    let left_out = report.outcome.findings.len() - results.len();
    if left_out > 0 {
        let text = format!("{left_out} more findings are left out; `--format json` lists them all");
        notifications.push(json!({ "level": "warning", "message": message(&text) }));
    }
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": "holdto",
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": checks.iter().map(|it| rule(it)).collect::<Vec<_>>(),
            }},
            "invocations": [{
                "executionSuccessful": true,
                "toolExecutionNotifications": notifications,
            }],
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn rule(check: &Check) -> Value {
    let description = |text: &str| {
        let text = if text.is_empty() { &check.id } else { text };
        json!({ "text": text.chars().take(LONGEST_DESCRIPTION).collect::<String>() })
    };
    let stated = check.sources.first().map_or(&check.title, |it| &it.text);
    json!({
        "id": check.id,
        "shortDescription": description(&check.title),
        "fullDescription": description(stated),
        "help": description(&check.action),
        "defaultConfiguration": { "level": level(check.severity) },
        "properties": { "tags": [check.category] },
    })
}

fn result(item: &Item<'_>, rules: &[&Check]) -> Value {
    let Item { finding, check, .. } = item;
    let (file, line) = item.anchor();
    let region = match finding.file {
        Some(_) => json!({
            "startLine": line,
            "startColumn": finding.column,
            "endLine": finding.end_line,
            "endColumn": finding.end_column,
        }),
        None => json!({ "startLine": line, "startColumn": 1, "endLine": line, "endColumn": 1 }),
    };
    json!({
        "ruleId": check.id,
        "ruleIndex": rules.partition_point(|it| it.id < check.id),
        "level": level(finding.severity),
        "message": message(&item.lines().join("\n")),
        "locations": [location(file, region)],
        "partialFingerprints": { "holdto/v1": finding.fingerprint },
    })
}

fn notification(aside: &Aside<'_>) -> Value {
    let region = json!({ "startLine": aside.line.unwrap_or(1) });
    json!({
        "descriptor": { "id": aside.kind },
        "level": if aside.is_skipped() { "warning" } else { "note" },
        "message": message(&aside.placed()),
        "locations": Vec::from_iter(aside.file.map(|file| location(file, region))),
    })
}

fn location(file: &str, region: Value) -> Value {
    let encoded = |byte: u8| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let uri: String = file.bytes().map(encoded).collect();
    json!({ "physicalLocation": { "artifactLocation": { "uri": uri }, "region": region } })
}

/// Even in plain text, SARIF reads `{0}` as a placeholder and `[a](b)` as a link.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text
            .replace('\\', "\\\\")
            .replace('[', "\\[")
            .replace(']', "\\]");
    }
    json!({ "text": text })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Blocking => "error",
        Severity::Recommendation => "warning",
        Severity::Nit => "note",
    }
}

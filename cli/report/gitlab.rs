//! `--format gitlab`: a Code Quality report.

use holdto_engine::checkset::{Category, Severity};
use holdto_engine::short_hash;
use serde_json::{Value, json};

use super::{Aside, Item, Report};

pub fn render(report: Report<'_>) -> Vec<Value> {
    let findings = report.items().map(|item| finding(&item));
    findings
        .chain(report.asides().map(|it| aside(&it)))
        .collect()
}

fn finding(item: &Item<'_>) -> Value {
    let Item { finding, check, .. } = item;
    let severity = match (finding.severity, check.category) {
        (Severity::Blocking, Category::Security) => "blocker",
        (Severity::Blocking, _) => "critical",
        (Severity::Recommendation, _) => "minor",
        (Severity::Nit, _) => "info",
    };
    let description = item.lines().join(" | ");
    issue(
        &check.id,
        &description,
        &finding.fingerprint,
        severity,
        item.anchor(),
    )
}

/// The format has nothing but issues, so these are issues of the mildest kind.
fn aside(aside: &Aside<'_>) -> Value {
    let description = aside.placed();
    let fingerprint = short_hash(format!("{}\n{description}", aside.kind), 10);
    let place = (aside.file.unwrap_or("."), aside.line.unwrap_or(1));
    let name = format!("holdto/{}", aside.kind);
    issue(&name, &description, &fingerprint, "info", place)
}

fn issue(
    name: &str,
    description: &str,
    fingerprint: &str,
    severity: &str,
    (path, line): (&str, u32),
) -> Value {
    json!({
        "description": description,
        "check_name": name,
        "fingerprint": fingerprint,
        "severity": severity,
        "location": { "path": path, "lines": { "begin": line } },
    })
}

//! The JSON of `check`, and each step's result. Add fields, and never rename or remove one.

use holdto_contracts::{CheckResult, State};
use holdto_engine::checkset::{Category, Severity, Source};
use serde_json::{Value, json};

use super::{ACTION, ORIGIN, Verification, WHY_SKIPPED, breaches, line_of, lines, title};

pub fn render(verification: Verification<'_>) -> Value {
    let failed = verification
        .fingerprinted()
        .filter(|(check, _)| check.status == State::Failed);
    let findings = failed.map(|(check, fingerprint)| finding(check, &fingerprint));
    let notices = verification.notices().map(
        |it| json!({ "kind": it.kind, "message": it.message, "file": it.file, "line": it.line }),
    );
    let skipped = verification.with(State::Skipped).map(|it| {
        json!({ "file": it.about.file, "reason": format!("{} was {WHY_SKIPPED}", it.about.name()) })
    });
    json!({
        "version": 1,
        "findings": findings.collect::<Value>(),
        "notices": notices.collect::<Value>(),
        "skipped": skipped.collect::<Value>(),
        "checks": verification.checks,
        "summary": {
            "files": verification.files,
            "checks": verification.checks.len(),
            "passed": verification.tally(State::Passed),
            "failed": verification.tally(State::Failed),
        },
    })
}

fn finding(check: &CheckResult, fingerprint: &str) -> Value {
    let about = &check.about;
    let source = Source {
        file: about.file.clone(),
        line: about.line,
        end_line: about.line,
        section: about.contract.clone(),
        text: about.says.clone().unwrap_or_else(|| about.id.clone()),
        ..Source::default()
    };
    json!({
        "check": about.name(),
        "origin": ORIGIN,
        "title": title(check),
        "body": lines(check).join("\n"),
        "file": about.file,
        "line": line_of(check),
        "column": 1,
        "severity": Severity::Blocking,
        "category": Category::Logic,
        "found": breaches(check).first().map(|it| it.summary()),
        "action": ACTION,
        "fingerprint": fingerprint,
        "sources": [source],
    })
}

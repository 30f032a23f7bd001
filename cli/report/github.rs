//! `--format github`: workflow commands, which GitHub Actions turns into annotations.

use holdto_engine::checkset::Severity;

use super::{Aside, Item, Report, place, text};
use crate::terminal::safe;

pub fn render(report: Report<'_>) -> String {
    let findings = report.items().map(|item| finding(&item));
    let asides = report.asides().map(|it| aside(&it));
    findings.chain(asides).collect::<String>() + &text::plain_summary(report) + "\n"
}

fn finding(item: &Item<'_>) -> String {
    let Item { finding, check, .. } = item;
    let level = match finding.severity {
        Severity::Blocking => "error",
        Severity::Recommendation => "warning",
        Severity::Nit => "notice",
    };
    let mut properties = Vec::new();
    let mut lines = item.lines();
    if let Some(file) = &finding.file {
        properties.push(("file", file.clone()));
        properties.push(("line", finding.line.to_string()));
        properties.push(("endLine", finding.end_line.to_string()));
        // GitHub takes columns only within one line.
        if finding.line == finding.end_line {
            properties.push(("col", finding.column.to_string()));
            properties.push(("endColumn", finding.end_column.to_string()));
        }
        // The log shows the message alone, and it is all there is past ten annotations.
        lines.insert(0, safe(&place(file, Some(finding.line))).into_owned());
    }
    properties.push(("title", format!("holdto: {}", check.id)));
    command(level, &properties, &lines.join("\n"))
}

pub fn aside(aside: &Aside<'_>) -> String {
    let mut properties = Vec::new();
    properties.extend(aside.file.map(|file| ("file", file.to_owned())));
    properties.extend(aside.line.map(|line| ("line", line.to_string())));
    properties.push(("title", format!("holdto: {}", aside.kind)));
    let level = if aside.is_skipped() {
        "warning"
    } else {
        "notice"
    };
    command(level, &properties, &aside.placed())
}

pub fn command(level: &str, properties: &[(&str, String)], message: &str) -> String {
    let property = |(name, value): &(&str, String)| {
        let value = escaped(value).replace(':', "%3A").replace(',', "%2C");
        format!("{name}={value}")
    };
    let properties: Vec<_> = properties.iter().map(property).collect();
    format!("::{level} {}::{}\n", properties.join(","), escaped(message))
}

fn escaped(text: &str) -> String {
    let text = text.replace('%', "%25").replace('\r', "%0D");
    safe(&text.replace('\n', "%0A")).into_owned()
}

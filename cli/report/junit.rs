//! `--format junit`: each finding is a failed test, and each thing not checked a skipped one.

use std::collections::HashMap;

use super::{Item, Report, place, severity_name, text};
use crate::terminal::safe;

pub fn render(report: Report<'_>) -> String {
    let mut suite = Suite::default();
    report.items().for_each(|item| suite.add_failure(&item));
    let failures = suite.tests;
    let (skipped, notices): (Vec<_>, Vec<_>) = report.asides().partition(|it| it.is_skipped());
    for aside in &skipped {
        let body = format!("<skipped message=\"{}\"/>", escaped(aside.message));
        suite.add("skipped", &aside.placed(), aside.file, &body);
    }
    // Readers take a report with no test in it for a broken one.
    if failures == 0 {
        suite.add("check", "No findings", None, "");
    }
    let notices = notices
        .iter()
        .map(|it| format!("{}: {}", it.kind, it.placed()));
    let output: Vec<_> = notices.chain([text::plain_summary(report)]).collect();
    let counts = Counts {
        tests: suite.tests,
        failures,
        skipped: skipped.len(),
    };
    document("holdto", &counts, &suite.cases, &output)
}

pub struct Counts {
    pub tests: usize,
    pub failures: usize,
    pub skipped: usize,
}

pub fn document(name: &str, counts: &Counts, cases: &str, output: &[String]) -> String {
    let totals = format!(
        "name=\"{name}\" tests=\"{}\" failures=\"{}\" errors=\"0\"",
        counts.tests, counts.failures
    );
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  \
         <testsuite {totals} skipped=\"{}\">\n{cases}    <system-out>{}</system-out>\n  \
         </testsuite>\n</testsuites>\n",
        counts.skipped,
        lines(output),
    )
}

#[derive(Default)]
struct Suite {
    cases: String,
    tests: usize,
    uses: HashMap<String, usize>,
}

impl Suite {
    fn add_failure(&mut self, item: &Item<'_>) {
        let Item { finding, check, .. } = item;
        let name = match &finding.file {
            Some(file) => format!("{}:{}", place(file, Some(finding.line)), finding.column),
            None => finding.detail.as_ref().unwrap_or(&finding.found).clone(),
        };
        let body = format!(
            "<failure type=\"{}\" message=\"{}\">{}</failure>",
            severity_name(finding.severity),
            escaped(&check.title),
            lines(&item.lines()),
        );
        let name = format!("{} {name}", check.id);
        self.add(&check.id, &name, finding.file.as_deref(), &body);
    }

    fn add(&mut self, class: &str, name: &str, file: Option<&str>, body: &str) {
        let mut name = escaped(name);
        // GitLab drops a test whose name it has seen.
        let uses = self.uses.entry(name.clone()).or_default();
        *uses += 1;
        if *uses > 1 {
            name += &format!(" ({uses})");
        }
        let file = file.map(|it| format!(" file=\"{}\"", escaped(it)));
        self.tests += 1;
        self.cases += &format!(
            "    <testcase classname=\"holdto.{}\" name=\"{name}\"{} time=\"0\">{body}</testcase>\n",
            escaped(class),
            file.unwrap_or_default(),
        );
    }
}

pub fn lines(lines: &[String]) -> String {
    let lines: Vec<_> = lines.iter().map(|it| escaped(it)).collect();
    lines.join("\n")
}

/// XML has no way at all to write most control characters, or the last two of the first plane.
pub fn escaped(text: &str) -> String {
    safe(text)
        .replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

//! Findings for a person: the code, the rule in its author's words, and what to do.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use holdto_engine::checkset::{Severity, Source};
use holdto_engine::{Excerpt, Finding, Skipped};

use super::{Item, Report, cited, place, severity_name};
use crate::terminal::{self, BLUE, GREEN, RED, YELLOW, count, paint, safe};

/// Many skipped files would push the findings off the screen.
pub const MOST_SKIPPED_SHOWN: usize = 20;

pub fn render(report: Report<'_>) -> String {
    let renderer = if terminal::has_colour() {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let mut out = String::new();
    for item in report.items() {
        out += &with_true_column(renderer.render(&[group(&item)]), item.finding);
        out += "\n\n";
    }
    // Those about the checkset are already on standard error.
    for notice in report
        .outcome
        .notices
        .iter()
        .filter(|it| !it.kind.starts_with("checkset-"))
    {
        out += &aside(
            &paint(BLUE, "notice"),
            notice.file.as_deref(),
            notice.line,
            &notice.message,
        );
    }
    out + &skipped("skipped", &report.outcome.skipped, MOST_SKIPPED_SHOWN) + &summary(report)
}

/// A line for each of the first few, and a count of the rest.
pub fn skipped(label: &str, all: &[Skipped], most: usize) -> String {
    let label = paint(YELLOW, label);
    let line = |it: &Skipped| aside(&label, it.file.as_deref(), None, &it.reason);
    let mut out: String = all.iter().take(most).map(line).collect();
    if all.len() > most {
        let rest = format!("{} more; `--format json` lists them all", all.len() - most);
        out += &aside(&label, None, None, &rest);
    }
    out
}

/// One line: `label: file:line: message`.
pub fn aside(label: &str, file: Option<&str>, line: Option<u32>, message: &str) -> String {
    let place = file.map(|file| format!("{}: ", safe(&place(file, line))));
    format!("{label}: {}{}\n", place.unwrap_or_default(), safe(message))
}

fn group<'a>(
    Item {
        finding,
        check,
        sources,
    }: &Item<'a>,
) -> Group<'a> {
    let level = match finding.severity {
        Severity::Blocking => Level::ERROR,
        Severity::Recommendation => Level::WARNING,
        Severity::Nit => Level::INFO,
    };
    let title = level
        .with_name(severity_name(finding.severity))
        .primary_title(safe(&check.title));
    let snippet = finding
        .excerpt
        .as_ref()
        .and_then(|excerpt| snippet(finding, excerpt));
    let origin = finding.file.as_deref().filter(|_| snippet.is_none());
    let origin = origin.map(|file| Origin::path(safe(file)).line(finding.line as usize));
    let found = finding.detail.as_ref().unwrap_or(&finding.found);
    let is_news = snippet.is_none() && !found.is_empty() && Some(found) != finding.file.as_ref();
    let found = is_news.then(|| Level::NOTE.with_name("found").message(safe(found)));
    Group::with_title(title.id(safe(&check.id)))
        .elements(origin)
        .elements(snippet)
        .elements(found)
        .elements(
            citations(sources)
                .into_iter()
                .map(|it| Level::NOTE.with_name("rule").message(it)),
        )
        .elements(
            finding
                .owner
                .as_deref()
                .map(|it| Level::NOTE.with_name("owner").message(safe(it))),
        )
        .element(Level::HELP.message(safe(&check.action)))
        .elements(finding.fix.as_ref().map(|fix| {
            let words = safe(&super::fix_in_words(fix)).into_owned();
            Level::HELP.with_name("--fix").message(words)
        }))
}

fn snippet<'a>(finding: &'a Finding, excerpt: &'a Excerpt) -> Option<Snippet<'a, Annotation<'a>>> {
    let Excerpt { text, highlight } = excerpt;
    let before = safe(text.get(..highlight.start)?);
    let marked = safe(text.get(highlight.clone())?);
    let after = safe(text.get(highlight.end..)?);
    let span = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
    let snippet = Snippet::source(format!("{before}{marked}{after}"))
        .line_start(finding.line as usize)
        .path(finding.file.as_deref().map(safe));
    Some(snippet.annotation(span.label(finding.detail.as_deref().map(safe))))
}

/// The renderer counts the column within the excerpt, which may be the middle of a long line.
fn with_true_column(rendered: String, finding: &Finding) -> String {
    let Finding {
        file: Some(file),
        excerpt: Some(excerpt),
        line,
        column,
        ..
    } = finding
    else {
        return rendered;
    };
    let counted = excerpt
        .text
        .get(..excerpt.highlight.start)
        .map_or(0, |it| it.chars().count())
        + 1;
    let file = safe(file);
    rendered.replacen(
        &format!("{file}:{line}:{counted}"),
        &format!("{file}:{line}:{column}"),
        1,
    )
}

/// Each wording once, with the places that have it.
fn citations(sources: &[&Source]) -> Vec<String> {
    let cite = |same: &[&Source]| {
        let places: Vec<_> = same
            .iter()
            .map(|it| place(&it.file, Some(it.line)))
            .collect();
        let source @ Source { section, .. } = same.first()?;
        let text = cited(source);
        let section = if section.is_empty() {
            String::new()
        } else {
            format!(", under \"{section}\"")
        };
        Some(safe(&format!("{text} ({}{section})", places.join(", "))).into_owned())
    };
    sources
        .chunk_by(|a, b| a.text == b.text && a.record == b.record)
        .filter_map(cite)
        .collect()
}

/// The last line of the report, with no colour and no line end.
pub fn plain_summary(report: Report<'_>) -> String {
    terminal::unstyled(summary(report).trim_end())
}

fn summary(report: Report<'_>) -> String {
    let Report { outcome, .. } = report;
    let number = |severity| {
        outcome
            .findings
            .iter()
            .filter(|it| it.severity == severity)
            .count()
    };
    let tallies = [
        (number(Severity::Blocking), RED, "blocking finding"),
        (number(Severity::Recommendation), YELLOW, "recommendation"),
        (number(Severity::Nit), BLUE, "nit"),
        (report.checkset.errors.len(), RED, "rule error"),
    ];
    let tallies = tallies.into_iter().filter(|(number, ..)| *number > 0);
    let mut found: Vec<_> = tallies
        .map(|(number, style, noun)| paint(style, count(number, noun)))
        .collect();
    if found.is_empty() {
        found.push(paint(GREEN, "No findings"));
    }
    let mut work = Vec::new();
    work.extend((outcome.files > 0).then(|| count(outcome.files, "file")));
    work.push(count(report.check_count(), "check"));
    work.extend(
        (!outcome.skipped.is_empty()).then(|| format!("{} skipped", outcome.skipped.len())),
    );
    format!("{} ({})\n", found.join(", "), work.join(", "))
}

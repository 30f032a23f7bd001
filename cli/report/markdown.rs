//! `--format markdown`: a summary for a pull request.

use super::stakes::Stakes;
use super::{Aside, Item, Report, place, severity_name, text};
use crate::score::Score;
use crate::terminal::safe;

/// Together they stay below the 65,536 characters of a comment on GitHub.
pub const BYTES_FOR_FINDINGS: usize = 42_000;
pub const BYTES_FOR_ASIDES: usize = 9_000;

pub fn render(report: Report<'_>, score: Option<&Score>, stakes: Option<&Stakes<'_>>) -> String {
    let (skipped, notices): (Vec<_>, Vec<_>) = report.asides().partition(Aside::is_skipped);
    let findings = report.items().map(|item| finding(&item));
    [
        format!("## holdto\n\n{}\n", text::plain_summary(report)),
        score.map_or_else(String::new, |it| format!("\n{}\n", prose(&it.sentence()))),
        stakes.map(Stakes::markdown).unwrap_or_default(),
        section("Findings", findings, BYTES_FOR_FINDINGS),
        section("Notices", notices.iter().map(aside), BYTES_FOR_ASIDES),
        section("Not checked", skipped.iter().map(aside), BYTES_FOR_ASIDES),
    ]
    .concat()
}

pub fn section(title: &str, mut entries: impl Iterator<Item = String>, bytes: usize) -> String {
    let mut list = String::new();
    while let Some(entry) = entries.next() {
        if list.len() + entry.len() > bytes {
            let rest = 1 + entries.count();
            list += &format!("- … and {rest} more; `--format json` lists them all\n");
            break;
        }
        list += &entry;
    }
    if list.is_empty() {
        return list;
    }
    format!("\n### {title}\n\n{list}")
}

fn finding(item: &Item<'_>) -> String {
    let Item {
        finding,
        check,
        sources,
    } = item;
    let file = finding.file.as_deref();
    let at = file.map(|it| format!(" at {}", code(&place(it, Some(finding.line)))));
    let mut entry = format!(
        "- **{}** {}{}: {}\n",
        severity_name(finding.severity),
        code(&check.id),
        at.unwrap_or_default(),
        prose(&check.title),
    );
    let found = item.found().map(code).into_iter();
    let found: Vec<_> = found.chain(finding.detail.as_deref().map(prose)).collect();
    if !found.is_empty() {
        entry += &format!("  - Found: {}\n", found.join(", "));
    }
    if let Some(source) = sources.first() {
        let stated = code(&place(&source.file, Some(source.line)));
        entry += &format!("  - Rule: {} ({stated})\n", prose(&source.text));
    }
    if let Some(owner) = &finding.owner {
        entry += &format!("  - Owner: {}\n", code(owner));
    }
    entry + &format!("  - Action: {}\n", prose(&check.action))
}

pub fn aside(aside: &Aside<'_>) -> String {
    let at = aside
        .file
        .map(|it| format!(" {}", code(&place(it, aside.line))));
    let (kind, message) = (aside.kind, prose(aside.message));
    format!("- **{kind}**{}: {message}\n", at.unwrap_or_default())
}

/// A code span that no text can end early.
pub fn code(text: &str) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max();
    let fence = "`".repeat(longest.unwrap_or(0) + 1);
    let space = if fence.len() > 1 { " " } else { "" };
    format!("{fence}{space}{}{space}{fence}", safe(text))
}

/// Text with its simple code spans, and with no other markup, link or mention.
pub fn prose(text: &str) -> String {
    let parts: Vec<_> = text.split('`').collect();
    if parts.len().is_multiple_of(2) || text.contains("``") {
        return plain(text);
    }
    let styles = [plain, code].into_iter().cycle();
    styles.zip(parts).map(|(style, part)| style(part)).collect()
}

fn plain(text: &str) -> String {
    let mut out = String::new();
    for letter in safe(text).chars() {
        if "\\`*_[]<>&|~$".contains(letter) {
            out.push('\\');
        }
        out.push(letter);
        // GitHub finds mentions and references after it has read the escapes.
        if matches!(letter, '@' | '#') {
            out += "&#8203;";
        }
    }
    out.replace("://", ":&#8203;//")
        .replace("www.", "www&#8203;.")
}

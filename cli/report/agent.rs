//! Findings for a coding agent: flat, short, and ending with what to do next.

use holdto_engine::checkset::{Rule, Severity};

use super::{Item, Report, cited, place};
use crate::terminal::{count, safe};

/// Bytes of findings. Agents cut a hook's text, or move it to a file, at about 10,000.
const BUDGET: usize = 6000;
/// Characters in one part of a line.
const LONGEST_PART: usize = 300;

pub const CARRY_ON: &str = "Fix these, then go back to the task that you were given.";

/// `check --format agent`.
pub fn render(report: Report<'_>) -> String {
    let skipped = &report.outcome.skipped;
    let unchecked = skipped.first().map(|first| {
        let file = first.file.as_ref().map(|file| format!("{file}: "));
        let example = clipped(&(file.unwrap_or_default() + &first.reason));
        format!("Skipped: {}, such as {example}\n", skipped.len())
    });
    let last_line = match report.outcome.findings[..] {
        [] => "No findings. Go back to the task that you were given.",
        _ => CARRY_ON,
    };
    text(report, &(unchecked.unwrap_or_default() + last_line)) + "\n"
}

/// The most severe findings that fit, sorted by file, and then `last_line`.
pub fn text(report: Report<'_>, last_line: &str) -> String {
    let mut room = BUDGET;
    let fitting = report.items().map_while(|item| {
        let entry = entry(&item);
        room = room.checked_sub(entry.len())?;
        let finding = item.finding;
        Some(((&finding.file, finding.line, finding.column), entry))
    });
    let mut shown: Vec<_> = fitting.collect();
    shown.sort();
    let left_out = report.outcome.findings.len() - shown.len();
    let mut text: String = shown.into_iter().map(|(_, entry)| entry).collect();
    if left_out > 0 {
        text += &format!("Not shown: {}.\n", count(left_out, "more finding"));
    }
    text + last_line
}

/// `file:line — check (Section)`
pub fn heading(
    Item {
        finding,
        check,
        sources,
    }: &Item<'_>,
) -> String {
    let subject = finding.file.as_deref().unwrap_or(match check.rule {
        Rule::Commit(_) => "commit message",
        _ => "command",
    });
    let section = sources.first().map(|it| {
        if it.section.is_empty() {
            &it.file
        } else {
            &it.section
        }
    });
    let section = section.map(|section| format!(" ({})", clipped(section)));
    let place = place(&clipped(subject), Some(finding.line));
    format!(
        "{place} — {}{}",
        clipped(&check.id),
        section.unwrap_or_default()
    )
}

fn entry(item: &Item<'_>) -> String {
    let Item {
        finding,
        check,
        sources,
    } = item;
    let found = match (item.found(), &finding.detail) {
        (Some(found), Some(detail)) => format!("{found} ({detail})"),
        (Some(found), None) => found.to_owned(),
        (None, detail) => detail.as_ref().unwrap_or(&check.title).clone(),
    };
    let mut action = clipped(&check.action);
    if finding.severity != Severity::Blocking {
        action += " This does not block.";
    }
    if let Some(source) = sources.first() {
        let place = place(&clipped(&source.file), Some(source.line));
        action += &format!(" {place} says: {}", clipped(&cited(source)));
    }
    format!(
        "{}\nFound: {}\nAction: {action}\n\n",
        heading(item),
        clipped(&found)
    )
}

fn clipped(text: &str) -> String {
    match text.char_indices().nth(LONGEST_PART) {
        Some((end, _)) => format!("{}…", safe(&text[..end])),
        None => safe(text).into_owned(),
    }
}

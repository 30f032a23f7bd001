//! Findings under review, as text.

use holdto_engine::checkset::Severity;

use super::case::Case;
use super::secrets::masked_lines;
use crate::history::Decision;
use crate::report::{place, severity_name};
use crate::scan::Scanner;
use crate::terminal::{BLUE, BOLD, DIM, RED, YELLOW, paint, safe};

const LINES_AROUND: u32 = 3;
const WIDEST_LINE: usize = 160;

fn heading(case: &Case) -> String {
    let style = match case.severity {
        Severity::Blocking => RED,
        Severity::Recommendation => YELLOW,
        Severity::Nit => BLUE,
    };
    let label = format!("{}[{}]", severity_name(case.severity), safe(&case.check));
    format!(
        "{}: {}",
        paint(style, label),
        paint(BOLD, safe(&case.title))
    )
}

fn location(case: &Case) -> String {
    let file = case
        .file
        .as_deref()
        .map(|file| place(file, Some(case.line)));
    safe(file.as_deref().unwrap_or("a message or a command")).into_owned()
}

pub fn past_tense(decision: Decision) -> &'static str {
    match decision {
        Decision::Approve => "approved",
        Decision::Skip => "skipped",
        Decision::Suppress => "suppressed",
    }
}

fn remark(label: &str, text: &str) -> String {
    format!("  {} {}\n", paint(DIM, format!("{label}:")), safe(text))
}

fn remarks(case: &Case) -> String {
    let mut out = String::new();
    if let Some(opinion) = &case.opinion {
        out += &remark(
            &format!("model, {:.0}% sure", opinion.confidence * 100.0),
            &opinion.explanation,
        );
    }
    if let Some(fix) = &case.suggested_fix {
        out += &remark("fix", &crate::report::fix_in_words(fix));
    }
    out.extend(case.notes.iter().map(|note| remark("note", note)));
    out.extend(case.decision.map(|it| remark("decision", past_tense(it))));
    out
}

/// For a list, with the id that the flags take.
pub fn brief(case: &Case) -> String {
    let found = remark(&location(case), &case.found);
    format!(
        "{}  {}\n{found}{}",
        paint(BOLD, safe(&case.id)),
        heading(case),
        remarks(case)
    )
}

/// With the code around it, and its rule.
pub fn in_full(case: &Case, scanner: &Scanner<'_>) -> String {
    let code = code(case, scanner).unwrap_or_else(|| remark("found", &case.found));
    let mut out = format!(
        "{}\n  {} {}\n{code}",
        heading(case),
        paint(BLUE, "-->"),
        location(case)
    );
    let details = case.body.lines().take(
        case.body
            .lines()
            .count()
            .saturating_sub(case.sources.len().min(1)),
    );
    out.extend(
        details
            .filter(|_| case.opinion.is_none())
            .map(|it| remark("found", it)),
    );
    for source in &case.sources {
        out += &remark(
            "rule",
            &format!(
                "{} ({})",
                source.text,
                place(&source.file, Some(source.line))
            ),
        );
    }
    out.extend(case.owner.iter().map(|it| remark("owner", it)));
    if !case.action.is_empty() {
        out += &remark("help", &case.action);
    }
    out + &remarks(case)
}

/// `None` unless the work tree has the finding's code on its line.
fn code(case: &Case, scanner: &Scanner<'_>) -> Option<String> {
    let path = case.file.as_deref()?;
    let content = scanner.repo.tree.read(path).ok()?;
    let lines = masked_lines(scanner.repo, scanner.checkset, path, &content)?;
    let line = |number: u32| lines.get(number as usize - 1);
    let found = case
        .found
        .trim()
        .lines()
        .next()
        .unwrap_or_default()
        .trim_end_matches('…');
    let is_there = crate::history::squeezed(line(case.line.max(1))?)
        .contains(&crate::history::squeezed(found));
    if !is_there {
        return None;
    }
    let mut out = String::new();
    for number in case.line.saturating_sub(LINES_AROUND).max(1)..=case.line + LINES_AROUND {
        let Some(text) = line(number) else { break };
        let text = console::truncate_str(&safe(text), WIDEST_LINE, "…").into_owned();
        out += &match number == case.line {
            true => format!(
                "{} {}\n",
                paint(RED, format!("> {number:>4} |")),
                paint(BOLD, text)
            ),
            false => format!("{} {text}\n", paint(DIM, format!("  {number:>4} |"))),
        };
    }
    Some(out)
}

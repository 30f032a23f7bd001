//! The account of the rules, for a person: what `refresh` and `explain` print.

use std::collections::HashSet;

use holdto_compiler::sources::Inputs;
use holdto_compiler::{Diagnostic, Level, RecordAccount};
use holdto_engine::checkset::Severity;

use super::account::{Account, CheckAccount, Fate, StatementAccount};
use super::scope::{self, Length};
use super::text::aside;
use super::{Report, place, severity_name};
use crate::terminal::{BLUE, BOLD, DIM, RED, YELLOW, count, paint, safe};

const MOST_HITS_SHOWN: usize = 10;

/// The compiled rules, then the near misses, then the faults and the totals.
pub fn overview(account: &Account<'_>, inputs: &Inputs, records: &[RecordAccount]) -> String {
    let personal: HashSet<_> = inputs
        .documents()
        .filter(|(_, it)| *it)
        .map(|(it, _)| &it.path)
        .collect();
    let compiled = distinct(account, |fate| matches!(fate, Fate::Compiled { .. }));
    let near_misses = distinct(account, |fate| matches!(fate, Fate::NearMiss { .. }));
    let conventions = distinct(account, |fate| matches!(fate, Fate::Convention));
    let mut out = String::new();
    for (heading, statements) in [("Compiled", &compiled), ("Near misses", &near_misses)] {
        if !statements.is_empty() {
            out += &format!("{}\n\n", paint(BOLD, heading));
        }
        for statement in statements {
            out += &entry(statement, Length::Brief);
            if personal.contains(&statement.source.file) {
                out += &detail("personal", "applies here only, and is not stored");
            }
            out += "\n";
        }
    }
    out += &diagnostics(&account.diagnostics);
    if !account.skipped.is_empty() {
        let message = format!(
            "{} while counting hits; `holdto check --all` says why",
            count(account.skipped.len(), "item")
        );
        out += &aside(&paint(YELLOW, "skipped"), None, None, &message);
    }
    let files: HashSet<_> = inputs
        .documents()
        .map(|(document, _)| &document.path)
        .collect();
    let mut read = count(files.len(), "instruction file");
    if !records.is_empty() {
        let in_force = records.iter().filter(|it| it.status.is_in_force()).count();
        read += &format!(
            " and {} ({in_force} in force)",
            count(records.len(), "record")
        );
    }
    out + &format!(
        "{read}: {} compiled, {}, {} left to judgment.\n",
        paint(BOLD, count(compiled.len(), "rule")),
        count(near_misses.len(), "near miss"),
        count(conventions.len(), "convention"),
    )
}

/// A statement that copies of one file repeat is shown once.
fn distinct<'a>(
    account: &'a Account<'a>,
    is_wanted: fn(&Fate<'_>) -> bool,
) -> Vec<&'a StatementAccount<'a>> {
    let mut seen = HashSet::new();
    let wanted = account.statements.iter().filter(|it| is_wanted(&it.fate));
    wanted
        .filter(|it| {
            seen.insert((
                it.source.line,
                &it.source.text,
                verdict(&it.fate, Length::Full),
            ))
        })
        .collect()
}

pub fn diagnostics(diagnostics: &[Diagnostic]) -> String {
    let lines = diagnostics.iter().map(|it| {
        let label = if it.level == Level::Error {
            paint(RED, "error")
        } else {
            paint(YELLOW, "warning")
        };
        aside(&label, Some(&it.file), it.line, &it.message)
    });
    lines.collect()
}

/// How some statements were read, and where they are broken today.
pub fn explanation(statements: &[StatementAccount<'_>], report: &Report<'_>) -> String {
    let mut out = String::new();
    for statement in statements {
        out += &entry(statement, Length::Full);
        out.extend(statement.reading.iter().map(|step| detail("read", step)));
        out += "\n";
    }
    let hits = &report.outcome.findings;
    if !hits.is_empty() {
        out += &format!(
            "{}\n",
            paint(BOLD, format!("{} today", count(hits.len(), "hit")))
        );
    }
    for hit in hits.iter().take(MOST_HITS_SHOWN) {
        let place = place(hit.file.as_deref().unwrap_or_default(), Some(hit.line));
        out += &format!("  {}  {}\n", paint(BLUE, safe(&place)), safe(&hit.found));
    }
    if hits.len() > MOST_HITS_SHOWN {
        out += &format!(
            "  and {} more, which `holdto check --all` shows\n",
            hits.len() - MOST_HITS_SHOWN
        );
    }
    if statements.is_empty() {
        "That holds no statement.\n".to_owned()
    } else {
        out.trim_end().to_owned() + "\n"
    }
}

pub fn rules_of_path(path: &str, statements: &[StatementAccount<'_>]) -> String {
    let entries: String = statements
        .iter()
        .map(|it| entry(it, Length::Brief) + "\n")
        .collect();
    format!(
        "{entries}{} checked in {}.\n",
        paint(BOLD, count(statements.len(), "rule")),
        safe(path)
    )
}

fn entry(StatementAccount { source, fate, .. }: &StatementAccount<'_>, length: Length) -> String {
    let place = place(&source.file, Some(source.line));
    format!(
        "{}  {}\n{}",
        paint(BLUE, safe(&place)),
        safe(&source.text),
        verdict(fate, length)
    )
}

fn verdict(fate: &Fate<'_>, length: Length) -> String {
    match fate {
        Fate::Compiled { checks, unchecked } => {
            let unchecked = unchecked.iter().map(|part| detail("not checked", part));
            checks
                .iter()
                .map(|it| check(it, length))
                .chain(unchecked)
                .collect()
        }
        Fate::NearMiss {
            stopped_by,
            reason,
            rewrite,
        } => {
            let mut out = detail("stopped by", &format!("\"{stopped_by}\": {reason}"));
            if let Some(rewrite) = rewrite {
                out += &detail("this compiles", rewrite.text);
                out += &match rewrite.changes_meaning {
                    Some(difference) => detail("it changes the meaning", difference),
                    None => format!("  {}\n", paint(DIM, "it means the same")),
                };
            }
            out
        }
        Fate::Convention => detail("convention", "it needs judgment, so no check is made of it"),
        Fate::NotARule => detail("not a rule", "it asks for nothing"),
    }
}

fn check(check: &CheckAccount<'_>, length: Length) -> String {
    let style = match check.severity {
        Some(Severity::Blocking) => RED,
        Some(Severity::Recommendation) => YELLOW,
        Some(Severity::Nit) => BLUE,
        None => DIM,
    };
    let label = format!(
        "{}[{}]",
        check.severity.map_or("off", severity_name),
        safe(check.id)
    );
    let scope = scope::describe(&check.scopes, length);
    let reach = match (check.severity, check.files.zip(check.hits), check.kind) {
        (None, ..) => {
            "turned off in the config or in Claude Code's settings, or overridden".to_owned()
        }
        (_, Some((files, hits)), _) => {
            format!(
                "{}, {} today ({scope})",
                count(files, "file"),
                count(hits, "hit")
            )
        }
        (.., "command") => "shell commands".to_owned(),
        (.., "commit") => "commit messages".to_owned(),
        _ => format!("changes to {scope}"),
    };
    format!(
        "  {}: {}\n    {}\n",
        paint(style, label),
        safe(&check.title),
        paint(DIM, safe(&reach))
    )
}

fn detail(label: &str, text: &str) -> String {
    format!("  {} {}\n", paint(DIM, format!("{label}:")), safe(text))
}

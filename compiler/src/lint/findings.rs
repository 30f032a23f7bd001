//! Faults as findings, so that every format for findings can show them.

use std::collections::{BTreeMap, HashMap, HashSet};

use holdto_engine::checkset::{Category, Check, Checkset, PathRule, Rule, Scope};
use holdto_engine::{Excerpt, Finding, Outcome, short_hash, suppressed_lines};

use super::data::data;
use super::secrets::{self, Secrets};
use super::{Fault, Texts};
use crate::sources::Inputs;

const FINGERPRINT_BYTES: usize = 10;
/// In bytes.
const LONGEST_FOUND: usize = 200;
const LONGEST_EXCERPT: usize = 400;

pub(super) fn of(
    mut faults: Vec<Fault>,
    secrets: &Secrets,
    texts: &Texts<'_>,
    inputs: &Inputs,
    today: &str,
) -> (Checkset, Outcome) {
    faults.extend(secrets.faults());
    let mut by_file: BTreeMap<String, Vec<Fault>> = BTreeMap::new();
    for fault in faults {
        by_file.entry(fault.file.clone()).or_default().push(fault);
    }
    // The sorts come first, for formats that list the checks.
    let mut checks: Vec<_> = data().fault.keys().filter_map(|id| sort(id)).collect();
    checks.retain_mut(|check| inputs.config.grade(check));
    let mut findings = Vec::new();
    for (file, mut faults) in by_file {
        let mut seen = HashSet::new();
        faults.retain(|it| it.id != "dead-path" || seen.insert((it.line, it.found.clone())));
        let text = texts.get(file.as_str()).copied().unwrap_or_default();
        let lines: Vec<_> = text.lines().collect();
        let places: Vec<_> = faults.iter().map(|it| (it.id, it.line)).collect();
        let suppressed = suppressed_lines(&file, text, today, &places);
        let mut ordinals = HashMap::new();
        for (fault, _) in faults.into_iter().zip(suppressed).filter(|(_, it)| !it) {
            let Some(check) = check(&fault, inputs) else {
                continue;
            };
            let key = [fault.id, &file, &fault.found].join("\0");
            let ordinal = ordinals.entry(key.clone()).or_insert(0);
            *ordinal += 1;
            let hash = short_hash(format!("{key}\0{ordinal}"), FINGERPRINT_BYTES);
            let line = lines.get((fault.line as usize).saturating_sub(1)).copied();
            let line = line.filter(|_| !secrets.are_on(&file, fault.line, fault.line));
            findings.push(Finding {
                checks: vec![checks.len()],
                severity: check.severity,
                fingerprint: format!("1-{hash}"),
                ..placed(fault, line.unwrap_or_default())
            });
            checks.push(check);
        }
    }
    findings.sort_by_key(|it| (it.severity, it.file.clone(), it.line, it.column));
    let outcome = Outcome {
        findings,
        files: texts.len(),
        ..Outcome::default()
    };
    let checkset = Checkset {
        checks,
        ..Checkset::default()
    };
    (checkset, outcome)
}

fn sort(id: &str) -> Option<Check> {
    let kind = data().fault.get(id)?;
    Some(Check {
        id: id.to_owned(),
        title: kind.title.clone(),
        severity: kind.severity,
        category: match id {
            secrets::ID => Category::Security,
            _ => Category::Convention,
        },
        action: kind.action.clone(),
        scope: Scope::default(),
        rule: Rule::FilePath(PathRule::default()),
        secret: false,
        fix: Vec::new(),
        sources: Vec::new(),
    })
}

/// `None` if the config turns its sort off.
fn check(fault: &Fault, inputs: &Inputs) -> Option<Check> {
    let mut check = sort(fault.id)?;
    inputs.config.grade(&mut check).then(|| Check {
        severity: fault.severity.unwrap_or(check.severity),
        action: fault.action.clone().unwrap_or(check.action),
        sources: fault.sources.clone(),
        ..check
    })
}

/// Points at the words on their line. A statement with markup, or that wraps, is not there letter for letter.
fn placed(fault: Fault, line: &str) -> Finding {
    let found = &fault.found;
    let exact = line.find(found.as_str()).map(|at| at..at + found.len());
    let start = line.len() - line.trim_start_matches([' ', '\t', '-', '>']).len();
    let highlight = exact.unwrap_or(start..line.trim_end().len().max(start));
    let column = |at: usize| u32::try_from(line[..at].chars().count() + 1).unwrap_or(u32::MAX);
    let from = line.ceil_char_boundary(highlight.start.saturating_sub(LONGEST_FOUND));
    let shown = &line[from..line.floor_char_boundary(from + LONGEST_EXCERPT)];
    Finding {
        checks: Vec::new(),
        severity: holdto_engine::checkset::Severity::Nit,
        line: fault.line,
        column: column(highlight.start),
        end_line: fault.line,
        end_column: column(highlight.end),
        excerpt: (!highlight.is_empty()).then(|| Excerpt {
            text: shown.to_owned(),
            highlight: highlight.start - from..(highlight.end - from).min(shown.len()),
        }),
        found: found[..found.floor_char_boundary(LONGEST_FOUND)].to_owned(),
        file: Some(fault.file),
        detail: Some(fault.detail),
        fingerprint: String::new(),
        owner: None,
        fix: None,
    }
}

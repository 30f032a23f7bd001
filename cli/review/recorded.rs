//! What the history adds to a review: findings that are still in the code, and past decisions.

use std::collections::{BTreeMap, HashMap};

use holdto_engine::Outcome;

use super::case::Case;
use crate::history::ledger::Record;
use crate::history::{BY_REVIEW, Entry, squeezed};
use crate::report::Report;
use crate::scan::Scanner;

/// Those of the records that are open, each as the work tree has it now.
pub fn still_there<'r>(
    scanner: &Scanner<'_>,
    records: impl Iterator<Item = &'r Record<'r>>,
) -> Vec<Case> {
    let mut by_file: BTreeMap<&str, HashMap<&str, &Record<'_>>> = BTreeMap::new();
    for record in records.filter(|it| it.is_open()) {
        if let Some(file) = record.file {
            by_file
                .entry(file)
                .or_default()
                .insert(record.fingerprint, record);
        }
    }
    let mut cases = Vec::new();
    for (path, open) in by_file {
        let Ok(content) = scanner.repo.tree.read(path) else {
            continue;
        };
        let mut findings = scanner.scan(path, &content).findings;
        findings.retain(|it| open.contains_key(it.fingerprint.as_str()));
        let outcome = Outcome {
            findings,
            ..Outcome::default()
        };
        let report = Report {
            checkset: scanner.checkset,
            outcome: &outcome,
        };
        cases.extend(report.items().map(|item| Case::of_check(&item)));

        let text = holdto_engine::decode(&content).unwrap_or_default();
        for record in open.values().filter(|it| it.first.origin == BY_REVIEW) {
            let case = of_record(record);
            let line = line_of(&case.found, &text, case.line);
            cases.extend(line.map(|line| Case { line, ..case }));
        }
    }
    cases
}

pub fn of_record(record: &Record<'_>) -> Case {
    Case::of_entry(&Entry {
        fingerprint: record.fingerprint.to_owned(),
        file: record.file.map(str::to_owned),
        ..record.first.clone()
    })
}

/// Where some evidence starts, as near as can be to where it was.
fn line_of(evidence: &str, text: &str, earlier: u32) -> Option<u32> {
    let first = squeezed(evidence.trim().lines().next()?);
    let numbered = (1..).zip(text.lines());
    let holding = numbered.filter(|(_, line)| squeezed(line).contains(&first));
    let nearest = holding
        .map(|(number, _)| number)
        .min_by_key(|it: &u32| it.abs_diff(earlier));
    nearest.filter(|_| squeezed(text).contains(&squeezed(evidence)))
}

pub fn add_decisions(cases: &mut [Case], records: &[Record<'_>], entries: &[Entry]) {
    let latest: HashMap<_, _> = records.iter().map(|it| (it.fingerprint, it)).collect();
    for case in cases {
        let Some(record) = latest
            .get(case.fingerprint.as_str())
            .filter(|it| it.is_reviewed)
        else {
            continue;
        };
        // A check's finding that shows again has lost its comment.
        let has_lapsed =
            case.opinion.is_none() && record.decision == Some(crate::history::Decision::Suppress);
        case.decision = record.decision.filter(|_| !has_lapsed);
        let own = record.entries.iter().map(|at| &entries[*at]);
        let graded = own.clone().filter_map(|it| it.new_severity).next_back();
        case.severity = graded.unwrap_or(case.severity);
        case.notes = own.filter_map(|it| it.note.clone()).collect();
    }
}

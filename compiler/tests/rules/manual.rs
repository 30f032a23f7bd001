//! Runs the tables of `docs/writing-rules.md`.

use holdto_compiler::{Verdict, compile_sentence};

use crate::harness::{Probe, checks, flags, reading};

/// The rows of every table with this first header.
fn rows(header: &str) -> Vec<Vec<&'static str>> {
    let tables = include_str!("../../../docs/writing-rules.md")
        .split("\n\n")
        .filter(|table| table.starts_with(&format!("| {header} |")));
    let rows: Vec<_> = tables
        .flat_map(|table| table.lines().skip(2))
        .map(|row| row.trim_matches(['|', ' ']).split(" | ").collect())
        .collect();
    assert!(!rows.is_empty());
    rows
}

fn probe(cell: &str) -> Probe {
    let (subject, text) = cell.split_once(": ").unwrap();
    let text = text.trim_matches('`').to_owned();
    match subject {
        "command" => Probe {
            command: Some(text),
            ..Probe::default()
        },
        "message" => Probe {
            message: Some(text),
            ..Probe::default()
        },
        path => Probe {
            path: Some(path.trim_matches('`').to_owned()),
            text: format!("\n{text}\n"),
            edit: text == "1" && path.ends_with(".go`"),
            ..Probe::default()
        },
    }
}

#[test]
fn each_rule_flags_and_passes_what_the_manual_says() {
    for row in rows("Rule") {
        let checks = checks(row[0]);
        assert!(
            flags(&checks, &probe(row[1])) && !flags(&checks, &probe(row[2])),
            "{row:?} {}",
            reading(row[0])
        );
    }
}

#[test]
fn each_near_miss_is_one_and_its_rewording_compiles() {
    for row in rows("Near miss") {
        let Verdict::NearMiss(near_miss) = compile_sentence(row[0]).statements.remove(0).verdict
        else {
            panic!("{row:?}")
        };
        let offered = near_miss.rewrite.unwrap();
        assert!(
            !checks(&offered.text).is_empty() && offered.changes_meaning.is_some(),
            "{offered:?}"
        );
        assert!(!checks(row[2]).is_empty(), "{row:?}");
    }
}

//! What a run prints, and what it leaves in the history.

use serde_json::{Value, json};

use super::{FILE, verify, with_steps};
use crate::project::{Project, Run, assert_fixture};

/// Durations differ from run to run.
fn timeless(report: &str) -> String {
    let line = |line: &str| {
        let around = [
            ("\"duration_ms\": ", ","),
            ("time=\"", "\""),
            (", ", " ms)"),
        ];
        let parts = around.into_iter().find_map(|(before, after)| {
            let (start, rest) = line.split_once(before)?;
            Some(format!(
                "{start}{before}0{after}{}",
                rest.split_once(after)?.1
            ))
        });
        parts.unwrap_or_else(|| line.to_owned()) + "\n"
    };
    report.lines().map(line).collect()
}

#[test]
fn every_format_with_awkward_text() {
    let project = Project::new();
    project.write(FILE, include_str!("../fixtures/verify/contract.yml"));
    for (format, file) in [
        ("text", "report.txt"),
        ("json", "report.json"),
        ("junit", "junit.xml"),
        ("markdown", "summary.md"),
        ("github", "github.txt"),
    ] {
        let run = project
            .run(&["verify", "--fail-fast", "--format", format])
            .exits(1);
        assert_fixture(
            &format!("tests/cli/fixtures/verify/{file}"),
            &timeless(&run.stdout),
        );
    }
}

#[test]
fn a_failure_is_recorded_once_and_is_fixed_when_its_check_passes() {
    let project = with_steps(&["exec: {run: test -e ready}", "exec: {run: 'true'}"]);
    let history = || -> Vec<Value> {
        let text = project.read(".git/holdto/history.jsonl");
        text.lines()
            .map(|it| serde_json::from_str(it).unwrap())
            .collect()
    };
    let fingerprints = Run::of(&mut verify(&project, &[]))
        .exits(1)
        .column("findings", "fingerprint");
    project.run(&["verify"]).exits(1);
    // None of these shows that it holds.
    project.run(&["verify", "--dry-run"]).exits(0);
    project.run(&["verify", "--only", "c1"]).exits(0);
    project
        .write("CLAUDE.md", crate::project::RULE)
        .run(&["check"])
        .exits(0);
    let [found] = &history()[..] else {
        panic!("{:#?}", history())
    };
    assert_eq!(
        json!(
            [
                "event",
                "check",
                "origin",
                "phase",
                "file",
                "line",
                "found",
                "fingerprint"
            ]
            .map(|it| &found[it])
        ),
        json!([
            "found",
            "orders/c0",
            "contract",
            "verify",
            FILE,
            6,
            "exit_code: expected 0, got 1",
            fingerprints[0]
        ])
    );
    project.write("ready", "").run(&["verify"]).exits(0);
    let after = history();
    assert_eq!(after.len(), 2);
    assert_eq!(
        [&after[1]["event"], &after[1]["fingerprint"]],
        ["fixed", &fingerprints[0]]
    );
}

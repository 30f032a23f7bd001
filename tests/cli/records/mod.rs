//! Decision records, invariants and guidelines as sources of rules.

mod decisions;
mod governance;
mod invariants;

use serde_json::json;

use crate::project::{BAD, CHECKSET, CONFIG, NONE, Project, RULE};

const ADR: &str = "docs/adr/0003-logging.md";
const INVARIANT: &str = "docs/invariants/billing/INV-BIL-002.md";

fn decision(status: &str, ruling: &str) -> String {
    format!("# 3. Logging\n\n## Status\n\n{status}\n\n## Decision\n\n{ruling}\n")
}

/// The ids of the checks that `refresh` stores.
#[track_caller]
fn compiled(project: &Project) -> Vec<String> {
    project.refresh();
    let checkset: serde_json::Value = serde_json::from_str(&project.read(CHECKSET)).unwrap();
    let checks = checkset["checks"].as_array().unwrap().iter();
    let mut ids: Vec<_> = checks
        .map(|it| it["id"].as_str().unwrap().to_owned())
        .collect();
    ids.dedup();
    ids
}

#[test]
fn records_are_found_in_the_usual_folders() {
    let project = Project::new();
    let ban = |name: &str| format!("Never call `{name}()`.");
    for (path, name) in [
        ("docs/adr/0001-a.md", "one"),
        ("doc/ADRs/0002-b.md", "two"),
        ("docs/architecture/decisions/web/ADR-003-c.md", "three"),
        ("docs/adr/README.md", "readme"),
        ("docs/adr/0000-template.md", "template"),
        ("docs/adr/archive/0004-d.md", "archived"),
        ("notes/adr/0005-e.md", "elsewhere"),
    ] {
        project.write(path, decision("Accepted", &ban(name)));
    }
    project.write("docs/guidelines/style.md", ban("four"));
    project.write(
        "docs/invariants/INV-1.md",
        format!("## Rule\n{}", ban("five")),
    );
    assert_eq!(
        compiled(&project),
        ["no-five", "no-four", "no-one", "no-three", "no-two"]
    );
    let run = project.run(&["refresh", "--format", "json"]);
    assert_eq!(
        run.column("records", "id"),
        ["ADR-0002", "ADR-0001", "ADR-003", "style", "INV-1"]
    );

    project.write(
        CONFIG,
        "sources = '!docs/invariants/*'\n[records]\ndecisions = './notes/adr/'\nguidelines = []",
    );
    assert_eq!(compiled(&project), ["no-elsewhere"]);
    project.write(CONFIG, "records.decisions = 'nowhere'");
    project.refresh().says("`nowhere` is missing or empty");
    project.write(CONFIG, "records.decisions = '../adr'");
    project
        .run(&["refresh"])
        .exits(2)
        .says(":1: `../adr` is no folder within");
}

#[test]
fn a_project_with_no_records_hears_nothing_of_them() {
    let project = Project::with_rule();
    project.write("docs/adr/README.md", RULE).spoil(&["a.js"]);
    project
        .run(&["refresh", "--format", "json"])
        .omits("record");
    project.check(&[]).exits(1).omits("record");
}

#[test]
fn the_first_record_counts_at_once() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "Never call `eval()`.\n")
        .refresh();
    project
        .write(ADR, decision("Accepted", RULE))
        .spoil(&["a.js"]);
    project.check(&[]).exits(1).omits("records-waiting");
    project.run(&["refresh", "--check"]).exits(1).says("stale");
}

#[test]
fn records_wait_behind_a_checkset_from_before_records() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "Never call `eval()`.\n")
        .refresh();
    let older = project.read(CHECKSET).replace("\"records\": [],", "");
    let run = project.write(CHECKSET, older).run(&["refresh", "--check"]);
    run.exits(0).omits("differ");
    project
        .write(ADR, decision("Accepted", RULE))
        .commit()
        .spoil(&["a.js"]);
    let run = project.check(&["--strict"]).exits(0);
    assert_eq!(run.column("notices", "kind"), ["records-waiting"]);
    project
        .run(&["refresh", "--check"])
        .exits(0)
        .says("docs/adr are not enforced until");
    // Nor does an edit to other rules let them in.
    project.write("CLAUDE.md", "Never call `alert()`.\n");
    project.check(&[]).exits(0).says("records-waiting");

    project.refresh();
    project.check(&[]).exits(1).omits("records-waiting");
    project.write(
        "docs/adr/0004-x.md",
        decision("Accepted", "Never call `shout()`."),
    );
    project.run(&["refresh", "--check"]).exits(1);
    project.write("b.js", "shout();\n");
    assert_eq!(project.check(&["b.js"]).files(), ["b.js"]);
}

#[test]
fn a_commit_is_judged_by_its_own_records() {
    let project = Project::new();
    project.write(ADR, decision("Accepted", RULE)).refresh();
    project.commit().spoil(&["a.js"]).git(&["add", "a.js"]);
    project.write(ADR, decision("Deprecated", RULE));
    project.check(&["--staged"]).exits(1);
    project.git(&["add", "-A"]);
    project.check(&["--staged"]).exits(0).says("rule-weakened");
}

#[test]
fn an_imported_record_is_still_read_as_a_record() {
    let project = Project::new();
    project.write("CLAUDE.md", format!("@{ADR}\n"));
    project.write(ADR, decision("Rejected", RULE));
    assert_eq!(compiled(&project), NONE);
}

#[test]
fn a_numbered_row_keeps_its_id_and_deduction() {
    let project = Project::new();
    let table = "| ID | Rule | Deduction | Owner | Status |\n|-|-|-|-|-|\n\
        | **INV-3** | Never use `console.log` | -10 each (max -30) | @web | active |\n\
        |SEC-1|Never call `eval()`|5||warn-only|\n\
        | SEC-2 | Never call `alert()` | -5 | | retired |\n\n\
        | Encoding | Note |\n|-|-|\n| UTF-8 | Never call `latin()` |\n";
    project
        .write("CLAUDE.md", table)
        .write("a.js", format!("{BAD}eval(a);\nalert(a);\n"));
    let run = project.check(&["--all"]).exits(1);
    assert_eq!(
        run.column("findings", "severity"),
        ["blocking", "recommendation"]
    );
    let findings = &run.json()["findings"];
    assert_eq!(
        findings[0]["record"],
        json!({ "id": "INV-3", "kind": "invariant", "owner": "@web", "deduction": 10, "max_deduction": 30 })
    );
    assert_eq!(findings[0]["sources"][0]["line"], 3);
    assert_eq!(findings[0]["sources"][0]["text"], "Never use `console.log`");
    assert_eq!(
        findings[1]["record"],
        json!({ "id": "SEC-1", "kind": "rule", "deduction": 5 })
    );
    project
        .run(&["refresh", "--format", "json"])
        .omits("\"UTF-8\"");
}

#[test]
fn no_jumble_of_markup_is_fatal() {
    #[rustfmt::skip]
    const PARTS: [&str; 40] = [
        "\n", "\n\n", "\n- ", "\n  ", "\n---\n", "\n+++\n", "\n## Decision\n", "\n## Statement\n", "\n## Exceptions\n",
        "\n# ", "\n===\n", "\n| ID | Rule |\n|-|-|\n", "| INV-1 ", "|", "\n```yaml\n", "```", "`", "**", "Decision:", "é", "“", "\"",
        "Chosen option: ", " because ", "We will ", "never call `f()`. ", "paths: ", "id: ", "[", "](", ")", "&a ", "*a",
        "\t", "> ", "<!--", "\r", "ADR-1 ", "\nStatus: Supersedes ", "a/b.md",
    ];
    let project = Project::without_git();
    let mut seed = 1_u64;
    let mut next = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize
    };
    for number in 0..600 {
        let text: String = (0..next() % 40)
            .map(|_| PARTS[next() % PARTS.len()])
            .collect();
        let path = ["docs/adr/#.md", "docs/invariants/INV-#.md", "data/#.yml"][number % 3];
        project.write(&path.replace('#', &number.to_string()), text);
    }
    let check =
        "[[check]]\nid = 'a'\nentries = ['**', '#*.**']\nunique = 'in-file'\nrequired = 'a'";
    project.write(
        CONFIG,
        format!("packs = 'invariants'\nrecords.assume_accepted = true\n{check}"),
    );
    let run = project.run(&["refresh", "--governance"]).omits("panicked");
    run.says("400 records")
        .says("Wrote .claude/rules/governance.md");
    project.run(&["check", "--all"]).exits(1);
}

#[cfg(unix)]
#[test]
fn a_record_that_links_out_is_not_read() {
    let project = Project::with_rule();
    let outside = project.outside.path().join("x.md");
    std::fs::write(&outside, decision("Accepted", "Never call `eval()`.")).unwrap();
    project
        .write("docs/adr/README.md", "")
        .link(ADR, outside.to_str().unwrap());
    assert_eq!(compiled(&project), ["no-console-log"]);
    project.refresh().says("leads out of the repository");
}

#[test]
fn a_row_keeps_the_exception_in_its_other_cells() {
    let project = Project::new();
    let [all, no_tests] = [&["src/a.js", "tests/a.js"][..], &["src/a.js"]];
    project.spoil(all);
    for (title, cell, flagged) in [
        ("Notes", "Except in tests", no_tests),
        ("Notes", "Tests may use it", no_tests),
        ("Remarks", "Allowed in `tests/`", no_tests),
        ("Details", "Except in tests", no_tests),
        ("Exceptions", "tests", no_tests),
        ("Exceptions", "Except in tests", no_tests),
        ("Exceptions", "when debugging", &[]),
        ("Exceptions", "None", all),
        ("Exceptions", "—", all),
        ("Notes", "Slows the page", all),
        ("Why", "It may leak data", all),
    ] {
        for (header, row) in [
            ("ID | Rule", "LOG-1 | Never use `console.log`"),
            ("Don't | Use instead", "`console.log` | `log()`"),
        ] {
            let table = format!("| {header} | {title} |\n|-|-|-|\n| {row} | {cell} |\n");
            project.write("CLAUDE.md", &table);
            assert_eq!(project.flagged(), flagged, "{table}");
        }
    }
    let table = "| Rule | Notes |\n|-|-|\n| Never use `console.log` | Keep it short |\n";
    let run = project.write("CLAUDE.md", table).refresh();
    run.says("1 rule compiled, 0 near misses, 0 conventions");
}

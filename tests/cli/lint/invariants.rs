//! Records among the rules: conflicts, traps, owners and deductions.

use super::{findings, place, places};
use crate::project::{BAD, NONE, Project};

fn invariant(project: &Project, number: usize, statement: &str) -> String {
    let path = format!("docs/invariants/INV-{number:03}.md");
    let text = format!(
        "---\nstatus: active\nowner: '@core'\n---\n## Statement\n{statement}\n## Rationale\nWe should try to keep it clean.\n"
    );
    project.write(&path, text);
    path
}

fn decision(project: &Project, number: usize, status: &str, ruling: &str) {
    let text = format!("# {number}. Layout\n\n## Status\n\n{status}\n\n## Decision\n\n{ruling}\n");
    project.write(&format!("docs/adr/{number:04}-layout.md"), text);
}

fn function(lines: usize) -> String {
    format!("function a() {{\n{}}}\n", "  b();\n".repeat(lines - 2))
}

#[test]
fn an_invariant_wins_over_a_rule_beside_it_and_is_an_error() {
    let project = Project::new();
    invariant(&project, 1, "Never use tabs for indentation.");
    project.write("CLAUDE.md", "Indent with tabs.\n");
    let found = findings(&project, "contradiction");
    assert_eq!(found.iter().map(place).collect::<Vec<_>>(), ["CLAUDE.md:1"]);
    project
        .run(&["lint"])
        .exits(1)
        .says("INV-001")
        .says("that is an invariant, and wins");

    project.refresh().says("wins");
    project
        .run(&["refresh", "--check"])
        .exits(1)
        .says("error: CLAUDE.md:1")
        .says("The check fails on 1 conflict");
    project
        .write("spaces.ts", function(3))
        .write("tabs.ts", function(3).replace("  ", "\t"));
    assert_eq!(project.flagged(), ["tabs.ts"]);
}

#[test]
fn a_nested_file_may_tighten_an_invariant_and_not_loosen_it() {
    let project = Project::new();
    invariant(&project, 1, "Functions must not exceed 20 lines.");
    project
        .write("loose/CLAUDE.md", "Functions must not exceed 50 lines.\n")
        .write("tight/CLAUDE.md", "Functions must not exceed 10 lines.\n")
        .write("loose/a.ts", function(30))
        .write("tight/a.ts", function(15));
    assert_eq!(places(&project, "contradiction"), ["loose/CLAUDE.md:1"]);
    assert_eq!(project.flagged(), ["loose/a.ts", "tight/a.ts"]);
}

#[test]
fn a_rule_gives_way_only_where_the_invariant_applies() {
    let project = Project::new();
    invariant(&project, 1, "In `shop/`, file names must be snake_case.");
    project.write(
        ".claude/rules/a.md",
        "---\npaths: '**/*.ts'\n---\nFile names must be kebab-case.\n",
    );
    for path in ["shop/a_b.ts", "shop/a-b.ts", "till/a_b.ts", "till/a-b.ts"] {
        project.write(path, "");
    }
    assert_eq!(places(&project, "contradiction"), [".claude/rules/a.md:4"]);
    assert_eq!(project.flagged(), ["shop/a-b.ts", "till/a_b.ts"]);
}

#[test]
fn two_decisions_in_force_that_conflict_fail_the_check() {
    let project = Project::new();
    decision(&project, 1, "Accepted", "We must indent with tabs.");
    project
        .write(
            "CLAUDE.md",
            "Use single quotes. Use double quotes. See ADR-0001.\n",
        )
        .refresh();
    project.run(&["refresh", "--check"]).exits(0);

    decision(&project, 2, "Accepted", "We must indent with spaces.");
    project.refresh();
    project
        .run(&["refresh", "--check"])
        .exits(1)
        .says("0002-layout.md:9")
        .says("0001-layout.md:9");

    decision(
        &project,
        1,
        "Superseded by ADR-0002",
        "We must indent with tabs.",
    );
    project.refresh();
    project.run(&["refresh", "--check"]).exits(0);
    assert_eq!(places(&project, "superseded-reference"), ["CLAUDE.md:1"]);
}

#[test]
fn each_trap_is_named() {
    let cases = [
        ("We strive to keep orders consistent.", "a wish"),
        ("Orders are logged where possible.", "a hedge"),
        ("Totals should never be negative.", "a hedge"),
        ("Handlers must be elegant.", "subjective"),
        (
            "Sessions must be stored in Redis.",
            "tied to an implementation",
        ),
        ("We chose Kafka for events.", "a decision in disguise"),
        (
            "The login page must validate its email field.",
            "too narrow",
        ),
        ("Never call `eval()` in `src/cart.ts`.", "too narrow"),
    ];
    let project = Project::new();
    let expected: Vec<_> = (1..)
        .zip(cases)
        .map(|(number, (text, trap))| format!("{}:6 {trap}", invariant(&project, number, text)))
        .collect();
    let named = findings(&project, "invariant-trap").into_iter().map(|it| {
        let trap = it["body"].as_str().unwrap().split(':').next().unwrap();
        format!("{} {trap}", place(&it))
    });
    assert_eq!(named.collect::<Vec<_>>(), expected);
}

#[test]
fn a_sound_invariant_has_no_trap() {
    let project = Project::new();
    let sound = [
        "Never call `console.error` in src/payments/.",
        "Every query must be limited to one tenant.",
        "Card numbers never reach Redis.",
        "Responses must be fast: at most 200 ms.",
        "Only `src/db.ts` may import `pg`.",
        "Every admin page requires a session.",
        "IF an order is paid THEN its total never changes.",
    ];
    (1..)
        .zip(sound)
        .for_each(|(number, text)| drop(invariant(&project, number, text)));
    project.write("CLAUDE.md", "We strive to be elegant where possible.\n");
    assert_eq!(places(&project, "invariant-trap"), NONE);
}

#[test]
fn a_records_owner_comes_first() {
    let project = Project::new();
    invariant(&project, 1, "Never use `console.log`.");
    project
        .write("CODEOWNERS", "* @all\n")
        .commit()
        .spoil(&["a.ts"]);
    assert_eq!(project.check(&[]).column("findings", "owner"), ["@core"]);
    project
        .run(&["check", "--format", "markdown"])
        .says("**Must look**: `@all`, `@core`");
}

#[test]
fn a_numbered_rule_sets_its_deduction_and_its_cap() {
    let project = Project::new();
    let table = "| ID | Rule | Deduction |\n|-|-|-|\n| INV-1 | Never use `console.log`. | -4 each (max -9) |\n";
    project.write("CLAUDE.md", table).commit();
    for (findings, score) in [(2, 92.0), (5, 91.0)] {
        let run = project
            .write("a.ts", BAD.repeat(findings))
            .check(&["--min-score", "0"]);
        assert_eq!(run.json()["score"]["value"], score);
    }
}

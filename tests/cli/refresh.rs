//! `holdto refresh`, and the life of the stored checkset.

use crate::project::{CHECKSET, CONFIG, NONE, Project, RULE};

#[test]
fn refresh_accounts_for_every_statement() {
    let project = Project::new();
    let rules =
        format!("- {RULE}- Never call `alert()` in hot paths.\n- Always write clear code.\n");
    project
        .write("CLAUDE.md", rules)
        .spoil(&["a.ts", "b.ts"])
        .write("c.ts", "\n");
    let run = project
        .refresh()
        .says("3 files, 2 hits today")
        .says("hot paths");
    run.says("1 rule compiled, 1 near miss, 1 convention");
    let run = project.run(&["refresh", "--format", "json"]);
    assert_eq!(
        run.column("statements", "verdict"),
        ["compiled", "near-miss", "convention"]
    );
    assert_eq!(run.json()["statements"][0]["checks"][0]["hits"], 2);
}

#[test]
fn a_scope_that_matches_no_file_draws_a_warning() {
    let project = Project::new();
    project.write(
        CONFIG,
        "[[check]]\nid = 'a'\npaths = 'gone/**'\nselect.text = 'XXX'\n",
    );
    project
        .refresh()
        .says("config.toml:1: the scope of `a` matches no file");
}

#[test]
fn refresh_check_tells_whether_the_checkset_is_stale_and_writes_nothing() {
    let project = Project::with_rule();
    project
        .run(&["refresh", "--check"])
        .exits(1)
        .says("does not exist");
    project.refresh().says("Wrote");
    project
        .run(&["refresh", "--check"])
        .exits(0)
        .says("up to date");
    let stored = project.read(CHECKSET);
    for file in ["CLAUDE.md", "deep/down/AGENTS.md", CONFIG] {
        project
            .write(file, "# Changed\n")
            .run(&["refresh", "--check"])
            .exits(1)
            .says("is stale");
        assert_eq!(project.read(CHECKSET), stored);
        project.remove(file).write("CLAUDE.md", RULE);
    }
}

#[test]
fn the_checkset_is_the_same_in_any_clone() {
    let [one, other] = [Project::with_rule(), Project::without_git()];
    one.spoil(&["a.ts"]).refresh();
    other.write("CLAUDE.md", RULE).refresh();
    assert_eq!(one.read(CHECKSET), other.read(CHECKSET));
    assert_eq!(
        std::fs::read_dir(one.root.join(".holdto")).unwrap().count(),
        1
    );
}

#[test]
fn check_compiles_in_memory_when_it_must_and_says_so() {
    let project = Project::with_rule();
    let run = project.spoil(&["web/a.ts"]).check(&[]).exits(1);
    assert_eq!(run.column("notices", "kind"), ["checkset-missing"]);
    assert!(run.stderr.contains("holdto refresh"));
    assert!(!project.root.join(CHECKSET).exists());

    project.refresh();
    assert_eq!(project.check(&[]).exits(1).stderr, "");
    let run = project
        .write("CLAUDE.md", "# No rules\n")
        .check(&[])
        .exits(0);
    assert_eq!(
        run.column("notices", "kind"),
        ["rule-weakened", "checkset-stale"]
    );
}

#[test]
fn a_run_on_one_file_sees_the_instruction_files_above_it_and_no_others() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "# Rules\n")
        .spoil(&["api/a.ts", "web/deep/a.ts"])
        .refresh();
    project.write("web/AGENTS.md", RULE);
    project
        .check(&["web/deep/a.ts"])
        .exits(1)
        .says("web/AGENTS.md has changed");
    assert_eq!(
        project
            .check(&["api/a.ts"])
            .exits(0)
            .column("notices", "kind"),
        NONE
    );
}

#[test]
fn fresh_stored_checks_run_as_they_are() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]).refresh();
    project.write(
        CHECKSET,
        project.read(CHECKSET).replace("\"blocking\"", "\"nit\""),
    );
    assert_eq!(project.check(&[]).column("findings", "severity"), ["nit"]);
    project.run(&["refresh", "--check"]).exits(0).says("differ");
    project.refresh().says("Wrote");
}

#[test]
fn a_newer_checkset_is_neither_run_nor_overwritten() {
    let (project, newer) = (Project::with_rule(), r#"{"version": 99, "rules": {}}"#);
    project.write(CHECKSET, newer);
    project.run(&["check"]).exits(2).says("Upgrade holdto");
    for command in ["refresh", "init"] {
        project.run(&[command]).exits(2).says("version 99");
    }
    assert_eq!(project.read(CHECKSET), newer);
}

#[test]
fn a_corrupt_checkset_is_passed_over_until_refresh_replaces_it() {
    let project = Project::with_rule();
    project
        .spoil(&["a.ts"])
        .write(CHECKSET, "{\n<<<<<<< HEAD\n");
    assert_eq!(
        project
            .check(&[])
            .says("merge conflict")
            .says("holdto refresh")
            .files(),
        ["a.ts"]
    );
    project.run(&["refresh", "--check"]).exits(1);
    project.refresh();
    assert_eq!(project.check(&[]).stderr, "");
}

#[cfg(unix)]
#[test]
fn the_checkset_is_never_written_outside_the_repository() {
    let project = Project::with_rule();
    project
        .link(".holdto", "..")
        .run(&["refresh"])
        .exits(2)
        .says("out of the repository");
    assert!(!project.outside.path().join("checks.json").exists());
}

#[test]
fn checks_that_share_an_id_show_each_title_and_count_each_file_once() {
    let project = Project::new();
    project
        .write(
            "CLAUDE.md",
            "Never call `lookUp()` in `src/` or in tests.\n",
        )
        .write("src/a.ts", "\n")
        .write("src/a.test.ts", "\n")
        .write("b.test.ts", "\n")
        .refresh()
        .says("No call to `lookUp()` in `src/`; No call to `lookUp()` in tests")
        .says("3 files, 0 hits today (any code, tests only; any code in src/)");
}

#[test]
fn refresh_cuts_a_long_scope_short_and_explain_does_not() {
    let project = Project::new();
    let check = "[[check]]\nid = 'a'\nselect.text = 'XXX'\nexcept = ['**/b/**', 'c', 'c.*', 'd', 'e', 'f']\n";
    project
        .write(CONFIG, check)
        .refresh()
        .says("(any file, except b/, c, d and 2 more)");
    project
        .run(&["explain", "a"])
        .says("(any file, except b/, c, d, e, f)");
}

//! Which checks run, from which files, and in what order.

use serde_json::json;

use super::{FILE, verify, with_checks, with_steps};
use crate::project::{Project, Run};

fn noting(word: &str) -> String {
    format!("{{exec: {{run: 'printf {word} >> log'}}}}")
}

fn file_noting(word: &str) -> String {
    let step = noting(word);
    format!(
        "version: 1\nfeature: f\ncontracts: [{{name: n, checks: [{{id: i, steps: [{step}]}}]}}]\n"
    )
}

/// What the steps noted, and the status of each check.
#[track_caller]
fn outcome(project: &Project, args: &[&str], code: i32) -> (String, String) {
    project.write("log", "");
    let run = Run::of(&mut verify(project, args)).exits(code);
    (
        project.read("log"),
        run.column("checks", "status").join(" "),
    )
}

fn both(log: &str, statuses: &str) -> (String, String) {
    (log.to_owned(), statuses.to_owned())
}

#[test]
fn a_failed_step_fails_its_check_and_only_fail_fast_stops_the_rest() {
    let [a, b, c, d] = ["a", "b", "c", "d"].map(noting);
    let project = with_checks(&[
        format!("id: z, steps: [{a}]"),
        format!("id: y, steps: [{b}, {{exec: {{run: 'false'}}}}, {c}]"),
        format!("id: x, steps: [{d}]"),
    ]);
    assert_eq!(
        outcome(&project, &[], 1),
        both("abcd", "passed failed passed")
    );
    assert_eq!(
        outcome(&project, &["--fail-fast"], 1),
        both("ab", "passed failed skipped")
    );
    assert_eq!(
        outcome(&project, &["--dry-run"], 0),
        both("", "planned planned planned")
    );
    assert_eq!(
        outcome(&project, &["--only", "x", "--only", "orders/z"], 0),
        both("ad", "passed passed")
    );
    assert_eq!(outcome(&project, &["--only", "orders"], 1).0, "abcd");
    let run = Run::of(&mut verify(&project, &["--fail-fast"])).says("orders/x was not run");
    assert_eq!(run.json()["checks"][1]["steps"][2]["status"], "skipped");
}

#[test]
fn a_dry_run_lists_the_steps_as_written() {
    let project = with_steps(&[
        "exec: {run: 'touch ${NAME}'}",
        "http: {method: GET, path: /health}",
        "sql: {driver: postgres, url_env: DB, query: SELECT 1}",
    ]);
    let variables = [("NAME", "ran"), ("DB", "postgres://a@db.test/b")];
    Run::of(project.holdto(&["verify", "--dry-run"]).envs(variables))
        .exits(0)
        .says("orders/c0 (contracts/shop.yml:6)\n          exec touch ${NAME}\n")
        .says("http GET /health")
        .says("sql SELECT 1")
        .says("3 valid, not run (1 file, 3 checks, 3 steps)");
    assert!(!project.root.join("ran").exists());
}

#[test]
fn a_check_that_is_left_out_needs_no_variable_and_no_server() {
    let project = with_steps(&[
        "exec: {run: 'true'}",
        "http: {method: POST, path: '/${GONE}', body: {jsonFile: absent.json}}",
        "sql: {driver: postgres, url_env: GONE, query: SELECT 1}",
    ]);
    project
        .run(&["verify", "--only", "c0"])
        .exits(0)
        .says("1 passed");
}

#[test]
fn work_items_can_be_demanded() {
    let [a, b, c] = ["a", "b", "c"].map(noting);
    let project = with_checks(&[
        format!("id: a, work_item: SHOP-1, steps: [{a}]"),
        format!("id: b, work_item: {{key: later}}, steps: [{b}]"),
        format!("id: c, work_item: ' ', steps: [{c}]"),
    ]);
    let (required, pattern) = ("--require-work-item", r"--work-item-pattern=^SHOP-\d+$");
    assert_eq!(
        outcome(&project, &[], 0),
        both("abc", "passed passed passed")
    );
    assert_eq!(
        outcome(&project, &[required], 1),
        both("ab", "passed passed failed")
    );
    assert_eq!(
        outcome(&project, &[pattern], 1),
        both("ac", "passed failed passed")
    );
    assert_eq!(
        outcome(&project, &[required, pattern, "--dry-run"], 1),
        both("", "planned failed failed")
    );
    let variables = [
        ("STONEY_REQUIRE_WORK_ITEM", "true"),
        ("STONEY_WORK_ITEM_PATTERN", "^S"),
    ];
    Run::of(project.holdto(&["verify"]).envs(variables))
        .says("work_item: expected a match for /^S/, got \"later\" (line 7)")
        .says("work_item: expected a work item, got none (line 8)");
}

#[test]
fn files_are_found_in_order_or_named() {
    let project = Project::new();
    let in_json = json!({ "version": 1, "feature": "f", "contracts": [{ "name": "n", "checks": [
        { "id": "i", "steps": [{ "exec": { "run": "printf j >> log" } }] }] }] });
    project
        .write("contracts/b.yml", file_noting("b"))
        .write("contracts/a.yaml", file_noting("a"))
        .write("contracts/.draft.yml", "{")
        .write("contracts/deep/c.yml", file_noting("c"))
        .write(
            "contracts/j.json",
            format!("{in_json:#}").replace("  ", "\t"),
        )
        .write("src/main.rs", "");
    assert_eq!(outcome(&project, &[], 0).0, "ab");
    let named = [
        "contracts/j.json",
        "contracts/deep",
        "contracts/b.yml",
        "./contracts/b.yml",
    ];
    assert_eq!(outcome(&project, &named, 0).0, "jcb");
    let run = Run::of(verify(&project, &[]).current_dir(project.root.join("src"))).exits(0);
    assert_eq!(
        run.column("checks", "file"),
        ["contracts/a.yaml", "contracts/b.yml"]
    );
    assert_eq!(project.read("log"), "jcbab");

    project.write("../elsewhere.yml", file_noting("e"));
    assert_eq!(outcome(&project, &["../elsewhere.yml"], 0).0, "e");
    project.link("contracts/out.yml", "../../elsewhere.yml");
    project
        .run(&["verify"])
        .exits(2)
        .says("out.yml is outside the repository");
}

#[test]
fn anchors_merges_blocks_and_files_saved_on_windows() {
    let text = "\
version: 1
feature: f
contracts:
  - name: n
    checks:
      - id: i
        steps:
          - exec: &shared
              env: {WORD: é}
              run: |
                printf a >> log
                printf $WORD >> log
          - exec:
              <<: *shared
              run: printf $WORD$WORD >> log
";
    let windows = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let wide: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let project = Project::without_git();
    for content in [text.as_bytes(), windows.as_bytes(), &wide] {
        project.write(FILE, content);
        assert_eq!(outcome(&project, &[], 0).0, "aééé");
    }
}

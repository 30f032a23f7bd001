//! `holdto replay`, and `explain --replay`.

use serde_json::Value;

use super::{HISTORY, commit_on, entries, events, stats};
use crate::project::{BAD, CONFIG, NONE, Project, RULE, Run};

const RULES: &str = "\
Never use `console.log`.
Functions must not exceed 4 lines.
Commit subjects must be at most 50 characters.
Never run `git stash`.
";

const CHECKS: &str = r#"
[[check]]
id = "rollback"
each = '^db/(?<step>.*)\.up\.sql$'
any_of = "db/{step}.down.sql"

[[check]]
id = "raw-data"
paths = "data/"
forbid = "modify"

[[check]]
id = "layers"
paths = "ui/"
select = { role = "import", leads_to = "db/**" }
"#;

fn function(lines: usize) -> String {
    format!("function f() {{\n{}}}\n", "  g();\n".repeat(lines))
}

/// Commits of every sort, made before there was any rule.
fn eventful() -> Project {
    let project = Project::new();
    let commit = |day| commit_on(&project, day, "Save");
    project
        .write("a.ts", function(1) + BAD)
        .write("data/a.csv", "1")
        .write("db/pool.ts", "");
    commit(1);
    project
        .write("a.ts", function(5) + BAD + BAD)
        .write("data/a.csv", "2");
    commit(2);
    project
        .git(&["mv", "a.ts", "größe b.ts"])
        .write("db/1.up.sql", "");
    commit_on(
        &project,
        3,
        "A subject that goes on and on, and then goes on some more",
    );
    project.git(&["checkout", "-q", "-b", "side"]);
    project
        .write("ui/a.ts", "import '../db/pool';\n")
        .write("data/a.csv", "3");
    commit(4);
    project.git(&["checkout", "-q", "main"]);
    project
        .write("größe b.ts", function(6) + "run(); " + BAD)
        .write("db/1.down.sql", "");
    commit(5);
    project.git(&["merge", "-q", "--no-edit", "side"]);
    project
        .write("größe b.ts", function(5))
        .write("ui/a.ts", "")
        .remove("db/1.down.sql");
    commit(6);
    project.write("CLAUDE.md", RULES).write(CONFIG, CHECKS);
    project
}

fn replay(project: &Project, args: &[&str]) -> Value {
    project
        .run(&[&["replay", "--format", "json"], args].concat())
        .exits(0)
        .json()
}

fn fingerprints(findings: &Value) -> Vec<&str> {
    let all = findings.as_array().into_iter().flatten();
    let mut all: Vec<_> = all.flat_map(|it| it["fingerprint"].as_str()).collect();
    all.sort_unstable();
    all
}

#[test]
fn each_commit_has_the_findings_that_check_gives_it() {
    let project = eventful();
    let replayed = replay(&project, &[]);
    assert_eq!(replayed["replayed"], 6);
    assert_eq!(
        replayed["checks"].as_array().unwrap().len(),
        6,
        "{replayed:#}"
    );
    assert_eq!(replayed["not_replayed"][0], "no-stash");
    let commits = replayed["commits"].as_array().unwrap();
    assert_eq!(commits.len(), 6);
    for commit in &commits[1..] {
        project.git(&["checkout", "-q", commit["id"].as_str().unwrap()]);
        let checked = project
            .check(&["--base", "HEAD^", "--history", "../other.jsonl"])
            .json();
        assert_eq!(
            fingerprints(&commit["findings"]),
            fingerprints(&checked["findings"])
        );
    }
}

#[test]
fn what_is_open_afterwards_is_what_the_code_still_has() {
    let project = eventful();
    let found = replay(&project, &[])["findings"].clone();
    let stats = stats(&project, &[]);
    assert_eq!(stats["total"]["findings"], found);
    let row = |name: &str| {
        let rows = stats["by_check"].as_array().unwrap();
        let row = rows.iter().find(|it| it["name"] == name).unwrap();
        ["findings", "fixed", "open"].map(|key| row[key].as_u64().unwrap())
    };
    assert_eq!(row("no-console-log"), [2, 2, 0]);
    assert_eq!(row("max-function-lines"), [2, 0, 2]);
    assert_eq!(row("rollback"), [2, 1, 1]);
    assert_eq!(row("layers"), [1, 1, 0]);
    assert_eq!(row("raw-data"), [2, 0, 0]);
}

#[test]
fn it_touches_neither_the_work_tree_nor_the_index() {
    let project = eventful();
    project.spoil(&["dirty.ts"]);
    let list = "find . -type f ! -path './.git/holdto/*' -exec cksum {} + | sort";
    let state = || Run::of(&mut project.command("sh", &["-c", list])).stdout;
    let before = state();
    project
        .run(&["replay"])
        .exits(0)
        .says("6 of 6 commits")
        .omits("dirty.ts");
    assert_eq!(state(), before);
}

#[test]
fn nothing_counts_twice() {
    let project = eventful();
    replay(&project, &["side"]);
    let found = replay(&project, &[])["findings"].clone();
    let once = project.read(HISTORY);
    assert_eq!(replay(&project, &[])["recorded"], 0);
    assert_eq!(replay(&project, &["side..main"])["recorded"], 0);
    project.git(&["commit", "-q", "--amend", "-m", "Reworded"]);
    assert_eq!(replay(&project, &[])["recorded"], 0);
    assert_eq!(project.read(HISTORY), once);
    assert_eq!(stats(&project, &[])["total"]["findings"], found);
}

#[test]
fn a_finding_that_was_caught_live_keeps_its_phase() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]).check(&[]);
    project.commit().run(&["replay"]).exits(0);
    let stats = stats(&project, &[]);
    assert_eq!(stats["total"]["findings"], 1);
    assert_eq!(stats["by_phase"][0]["name"], "edit");
}

#[test]
fn a_later_replay_or_check_closes_what_an_earlier_one_found() {
    let project = Project::new();
    project.write("CLAUDE.md", RULE).spoil(&["a.ts", "b.ts"]);
    commit_on(&project, 1, "Save");
    replay(&project, &[]);
    commit_on(project.write("a.ts", ""), 3, "Save");
    replay(&project, &["HEAD^.."]);
    assert_eq!(
        stats(&project, &[])["total"]["time_to_fix"]["median_seconds"],
        2 * 86_400
    );
    project.write("b.ts", "").check(&[]);
    assert_eq!(events(&project).last().unwrap(), "fixed b.ts");
}

#[test]
fn a_fix_dated_before_its_finding_still_closes_it() {
    let project = Project::new();
    commit_on(project.write("CLAUDE.md", RULE).spoil(&["a.ts"]), 9, "Save");
    commit_on(project.remove("a.ts"), 2, "Save");
    replay(&project, &[]);
    assert_eq!(stats(&project, &[])["total"]["fixed"], 1);
}

#[test]
fn a_shallow_clone_blames_its_first_commit_for_nothing() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]).commit().spoil(&["b.ts"]).commit();
    let url = format!("file://{}", project.root.display());
    project.git(&["clone", "-q", "--depth=2", &url, "../shallow"]);
    let mut replay = project.holdto(&["replay"]);
    let run = Run::of(replay.current_dir(project.root.join("../shallow")));
    run.exits(0).says("1 of 1 commit").says("--unshallow");
}

#[test]
fn what_cannot_be_replayed_is_said() {
    let project = Project::new();
    project
        .run(&["replay"])
        .exits(2)
        .says("no instruction file");
    project
        .write("CLAUDE.md", RULE)
        .run(&["replay"])
        .exits(0)
        .says("0 commits");
    project
        .commit()
        .run(&["replay", "nope"])
        .exits(2)
        .says("`nope`");
    project.run(&["replay", "--", "--output=x"]).exits(2);
    assert!(!project.root.join("x").exists());
    Project::without_git()
        .run(&["replay"])
        .exits(2)
        .says("not in a git repository");
}

#[test]
fn a_full_history_says_that_it_dropped_the_oldest() {
    let project = eventful();
    project.write(CONFIG, "[feedback]\nmax_history = 3");
    project
        .run(&["replay"])
        .exits(0)
        .says("max_history")
        .says("Only a part");
    assert!(entries(&project).len() <= 3);
}

#[test]
fn explain_counts_a_new_rule_and_records_nothing() {
    let project = eventful();
    let rule = "Never call `g()`.";
    project.run(&["explain", rule]).exits(0).says("`--replay`");
    let explained = project.run(&["explain", "--replay", rule]).exits(0);
    explained.says("3 of 6 commits would have had findings: 6 in all");
    let json = project
        .run(&["explain", "--replay=side..", "--format=json", rule])
        .json();
    assert_eq!(json["replay"]["findings"], 1);
    assert_eq!(events(&project), NONE);
}

#[test]
fn a_squashed_finding_is_the_one_of_its_branch() {
    let project = Project::with_rule();
    project.git(&["checkout", "-q", "-b", "topic"]);
    commit_on(project.spoil(&["a.ts"]), 1, "Log");
    replay(&project, &[]);
    project
        .git(&["checkout", "-q", "main"])
        .git(&["merge", "-q", "--squash", "topic"]);
    commit_on(&project, 2, "Squash");
    let counts = || {
        replay(&project, &[]);
        let total = stats(&project, &[])["total"].clone();
        ["findings", "open", "fixed"].map(|it| total[it].clone())
    };
    assert_eq!(counts(), [1, 1, 0]);
    commit_on(project.remove("a.ts"), 3, "Mend");
    assert_eq!([counts(), counts()], [[1, 0, 1], [1, 0, 1]]);
    commit_on(project.spoil(&["a.ts"]), 4, "Log again");
    assert_eq!(counts(), [2, 1, 1]);
}

#[test]
fn what_the_figures_leave_out_is_said() {
    let project = eventful();
    project
        .run(&["replay", "HEAD..HEAD"])
        .exits(0)
        .says("no commit to replay");
    replay(&project, &[]);
    project
        .run(&["stats"])
        .says("3 about a command, a message or a change");
    let late = project.run(&["stats", "--since", "2026-02-01"]);
    late.says("An earlier `--since`").omits("holdto replay");
}

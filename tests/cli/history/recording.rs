//! What `check`, `gate` and `hook` put on record.

use serde_json::json;

use super::{HISTORY, entries, entries_in, events};
use crate::hooks::{Claude, guarded, send};
use crate::project::{BAD, CONFIG, NONE, Project, RULE, Run};

const FOUND: &str = "found a.ts edit";
const FIXED: &str = "fixed a.ts";

fn with_finding(content: &str) -> Project {
    let project = Project::with_rule();
    project.write("a.ts", content).check(&[]).exits(1);
    project
}

#[test]
fn a_finding_seen_on_many_runs_is_one() {
    let project = with_finding(BAD);
    project.write("a.ts", format!("let a;\n{BAD}")).check(&[]);
    project.git(&["add", "-A"]).run(&["gate"]).exits(1);
    project.check(&["--base", "main"]).exits(1);
    assert_eq!(events(&project), [FOUND]);
    let entry = &entries(&project)[0];
    assert_eq!((&entry["version"], &entry["line"]), (&json!(1), &json!(1)));
    assert_eq!(entry["check"], "no-console-log");
    let status = Run::of(&mut project.command("git", &["status", "--porcelain"]));
    assert_eq!(status.stdout, "A  a.ts\n");
}

#[test]
fn scans_and_commands_record_no_finding() {
    let project = guarded();
    project.spoil(&["a.ts"]);
    for args in [&["--all"][..], &["a.ts"], &["--command=git stash"]] {
        project.check(args).exits(1);
    }
    assert!(!project.root.join(HISTORY).exists());
}

#[test]
fn the_phase_is_that_of_the_run() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]).git(&["add", "-A"]).run(&["gate"]);
    project.commit().spoil(&["b.ts"]).commit();
    Run::of(project.holdto(&["check"]).env("CI", "true")).exits(1);
    project.spoil(&["c.ts"]).check(&["--base", "HEAD"]);
    let expected = ["found a.ts commit", "found b.ts ci", "found c.ts review"];
    assert_eq!(events(&project), expected);
}

#[test]
fn hooks_record_edits_stops_and_fixes() {
    let project = guarded();
    let hook = |event, fields| {
        send(
            &project,
            "claude",
            &Claude(&project, "s").payload(event, fields),
        )
    };
    let write = |path: &str, content: &str| json!({ "tool_name": "Write", "tool_input": { "file_path": project.root.join(path), "content": content } });
    hook("SessionStart", json!({}));
    let stash = json!({ "tool_name": "Bash", "tool_input": { "command": "git stash" } });
    hook("PreToolUse", stash.clone());
    hook("PreToolUse", stash);
    hook("PreToolUse", write("a.ts", BAD));
    project.write("a.ts", "let a;\n");
    hook("PostToolUse", write("a.ts", "let a;\n"));
    project.spoil(&["b.ts"]);
    hook("PostToolUse", write("b.ts", BAD));
    project.spoil(&["c.ts"]);
    hook("Stop", json!({}));
    let expected = [
        "found edit",
        FOUND,
        FIXED,
        "found b.ts edit",
        "found c.ts stop",
    ];
    assert_eq!(events(&project), expected);
}

#[test]
fn a_fix_is_noticed_even_if_it_leaves_no_change() {
    let project = Project::with_rule();
    project.write("a.ts", "let a;\n").commit();
    project.spoil(&["a.ts"]).check(&[]);
    project.git(&["checkout", "a.ts"]).check(&[]).exits(0);
    assert_eq!(events(&project), [FOUND, FIXED]);
    project.spoil(&["a.ts"]).check(&[]);
    project.write("a.ts", "let b;\n").check(&["--all"]);
    assert_eq!(events(&project), [FOUND, FIXED, FOUND, FIXED]);
}

#[test]
fn a_finding_that_is_no_longer_new_is_not_fixed() {
    let project = with_finding(BAD);
    project.commit().check(&[]).exits(0);
    project
        .write("a.ts", format!("{BAD}let a;\n"))
        .check(&[])
        .exits(0);
    assert_eq!(events(&project), [FOUND]);
    project.write("a.ts", "let a;\n").check(&[]);
    assert_eq!(events(&project), [FOUND, FIXED]);
}

#[test]
fn nor_is_one_that_is_left_out_of_a_commit() {
    let project = Project::with_rule();
    project.write("a.ts", "let a;\n").git(&["add", "-A"]);
    project.spoil(&["a.ts"]).check(&[]);
    project.run(&["gate"]).exits(0);
    assert_eq!(events(&project), [FOUND]);
}

#[test]
fn nor_one_whose_file_or_rule_was_not_checked() {
    let project = with_finding(BAD);
    project.write("a.ts", b"\0binary").check(&[]);
    project
        .spoil(&["a.ts"])
        .write(CONFIG, "exclude = 'a.ts'")
        .check(&[]);
    project
        .remove(CONFIG)
        .write("CLAUDE.md", "Never call `eval()`.\n");
    project.check(&[]).exits(0);
    assert_eq!(events(&project), [FOUND]);
}

#[test]
fn a_fix_under_nested_rules_is_noticed() {
    let project = Project::new();
    project.write("web/CLAUDE.md", RULE).commit();
    project.spoil(&["web/a.ts"]).check(&[]).exits(1);
    project.remove("web/a.ts").check(&[]);
    assert_eq!(events(&project), ["found web/a.ts edit", "fixed web/a.ts"]);
}

#[test]
fn a_finding_is_followed_through_renames_and_edits_of_its_line() {
    let project = with_finding(BAD);
    project.commit().git(&["mv", "a.ts", "b.ts"]).check(&[]);
    project
        .commit()
        .write("b.ts", format!("run(); {BAD}"))
        .check(&[]);
    assert_eq!(events(&project), [FOUND, "moved a.ts", "moved b.ts"]);
    project.write("b.ts", "run();\n").check(&[]);
    assert_eq!(events(&project)[3..], ["fixed b.ts"]);

    let untracked = with_finding(BAD);
    untracked.remove("a.ts").spoil(&["b.ts"]).check(&[]);
    assert_eq!(events(&untracked), [FOUND, "moved a.ts"]);
}

#[test]
fn an_old_twin_does_not_keep_a_finding_open() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]).commit();
    project
        .write("a.ts", format!("{BAD}run(); {BAD}"))
        .check(&[]);
    project.write("a.ts", format!("{BAD}run();\n")).check(&[]);
    assert_eq!(events(&project), [FOUND, FIXED]);
}

#[test]
fn a_suppression_is_no_fix() {
    let project = with_finding(BAD);
    let silenced = "console.log(1); // holdto-ignore no-console-log: it is the output\n";
    project.write("a.ts", silenced).check(&[]).exits(0);
    assert_eq!(events(&project), [FOUND, "decided a.ts suppress"]);
}

#[test]
fn work_trees_share_a_history_but_not_their_fixes() {
    let project = Project::with_rule();
    project.write("a.ts", "let a;\n").commit();
    project.git(&["worktree", "add", "-q", "../other"]);
    let other = project.outside.path().join("other");
    std::fs::write(other.join("a.ts"), BAD).unwrap();
    Run::of(project.holdto(&["check"]).current_dir(&other)).exits(1);
    project.write("a.ts", "let b;\n").check(&[]).exits(0);
    assert_eq!(events(&project), ["found a.ts edit"]);

    // Once it is merged, it can be fixed here.
    project.git(&["-C", "../other", "commit", "-qam", "Log"]);
    project
        .git(&["checkout", "a.ts"])
        .git(&["merge", "-q", "other"]);
    project.write("a.ts", "let c;\n").check(&[]);
    assert_eq!(events(&project), [FOUND, FIXED]);
}

#[test]
fn secrets_are_masked() {
    let project = Project::new();
    let config = "[[check]]\nid = 'no-key'\nsecret = true\nselect.regex = 'key-\\d+'";
    project.write(CONFIG, config).commit();
    project.write("a.ts", "key-12345\n").check(&[]).exits(1);
    assert_eq!(events(&project), [FOUND]);
    assert!(!project.read(HISTORY).contains("12345"));
}

#[test]
fn the_history_can_be_moved_or_turned_off() {
    let project = Project::with_rule();
    project
        .spoil(&["a.ts"])
        .check(&["--history", "../kept/h.jsonl"]);
    assert_eq!(entries_in(&project, "../kept/h.jsonl").len(), 1);
    project
        .write(CONFIG, "[feedback]\nhistory = '.holdto/h.jsonl'")
        .check(&[]);
    assert_eq!(entries_in(&project, ".holdto/h.jsonl").len(), 1);
    project
        .write(CONFIG, "[feedback]\nenabled = false")
        .check(&[])
        .exits(1);
    assert_eq!(events(&project), NONE);
}

#[test]
fn wrong_settings_are_errors_with_their_line() {
    let project = Project::with_rule();
    for (setting, message) in [
        ("max_histroy = 5", "did you mean `max_history`?"),
        ("max_history = 0", "nonzero"),
        ("history = '../h.jsonl'", "within the repository"),
        ("history = '/tmp/h.jsonl'", "within the repository"),
        ("history = '.git/h.jsonl'", "within the repository"),
        ("history = 'run.sh'", "`.jsonl`"),
    ] {
        project.write(CONFIG, format!("[feedback]\n{setting}"));
        project
            .check(&[])
            .exits(2)
            .says("config.toml:2")
            .says(message);
    }
}

#[test]
fn a_finding_in_data_is_fixed_when_another_file_mends_it() {
    let project = Project::new();
    let check = "[[check]]\nid = 'own-id'\npaths = '*.json'\nvalue = 'id'\nunique = 'across-files'";
    project
        .write(CONFIG, check)
        .write("a.json", r#"{"id": 1}"#)
        .commit();
    project.write("b.json", r#"{"id": 1}"#).check(&[]).exits(1);
    project.commit().check(&[]).exits(0);
    assert_eq!(events(&project), ["found b.json edit"]);
    project.write("a.json", r#"{"id": 2}"#).check(&[]).exits(0);
    assert_eq!(events(&project)[1..], ["fixed b.json"]);
}

#[test]
fn a_committed_finding_is_open_again_when_its_fix_is_undone() {
    for is_deleted in [false, true] {
        let project = with_finding(BAD);
        project.commit().write("a.ts", "let a;\n");
        if is_deleted {
            project.remove("a.ts");
        }
        project.check(&[]).exits(0);
        project.check(&[]).exits(0);
        project.git(&["reset", "-q", "--hard"]).check(&[]).exits(0);
        project.check(&["a.ts"]).exits(1);
        assert_eq!(events(&project), [FOUND, FIXED, "found a.ts"]);
        let total = super::stats(&project, &[])["total"].clone();
        assert_eq!(
            ["findings", "open", "fixed"].map(|it| total[it].clone()),
            [1, 1, 0]
        );
        project.write("a.ts", "let b;\n").check(&[]);
        assert_eq!(events(&project)[3..], [FIXED]);
    }
}

#[test]
fn a_branch_that_lacks_a_fix_does_not_undo_it() {
    let project = with_finding(BAD);
    project.commit().git(&["checkout", "-q", "-b", "mended"]);
    project.write("a.ts", "let a;\n").check(&[]);
    project.commit().git(&["checkout", "-q", "main"]).check(&[]);
    assert_eq!(events(&project), [FOUND, FIXED]);
}

#[test]
fn half_typed_code_fixes_nothing() {
    let project = with_finding(BAD);
    project
        .commit()
        .write("a.ts", format!("let a = `\n{BAD}"))
        .check(&[]);
    assert_eq!(events(&project), [FOUND]);
}

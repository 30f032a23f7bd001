//! What a session answers for, after an edit and at stop.

use std::fs::File;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use super::{Claude, finish, guarded, places, reply_of, start_with};
use crate::project::{BAD, CHECKSET, CONFIG, NONE, Project, RULE, Run};

fn backdate(project: &Project, path: &str, days: u64) {
    let time = SystemTime::now() - Duration::from_secs(days * 24 * 60 * 60);
    File::open(project.root.join(path))
        .unwrap()
        .set_modified(time)
        .unwrap();
}

#[test]
fn an_edit_is_told_its_new_findings_once() {
    let project = guarded();
    let claude = Claude(&project, "s");
    claude.start();
    let old = project.read("web/deep/old.ts");
    assert_eq!(
        claude.wrote("web/deep/old.ts", &format!("let d;\n{old}")),
        None
    );
    assert_eq!(
        places(claude.wrote("web/deep/old.ts", &format!("{old}{BAD}"))),
        ["web/deep/old.ts:3"]
    );
    assert_eq!(
        claude.wrote("web/deep/old.ts", &format!("let d;\n{old}{BAD}")),
        None
    );
    assert_eq!(claude.blockers(), ["web/deep/old.ts:4"]);
}

#[test]
fn a_recommendation_is_passed_on_and_never_blocks() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "Avoid `console.log`.\n")
        .commit();
    let claude = Claude(&project, "s");
    assert!(claude.start().may_write("a.ts", BAD));
    assert!(
        claude
            .wrote("a.ts", BAD)
            .unwrap()
            .contains("This does not block.")
    );
    assert_eq!(claude.stop(), Value::Null);
}

#[test]
fn what_was_dirty_at_the_start_does_not_block() {
    let project = guarded();
    project
        .spoil(&["web/a.ts", "web/mine.ts", "web/moved.ts"])
        .remove("data/raw/a.csv");
    let claude = Claude(&project, "s");
    assert_eq!(claude.start().stop(), Value::Null);
    project
        .git(&["add", "-A"])
        .git(&["mv", "web/moved.ts", "web/there.ts"]);
    assert_eq!(
        claude.wrote("web/there.ts", &format!("{BAD}let e;\n")),
        None
    );
    project.write("web/a.ts", format!("let d;\n{BAD}")).commit();
    assert_eq!(claude.stop(), Value::Null);
    project.write("web/mine.ts", format!("{BAD}console.log(2);\n"));
    assert_eq!(claude.blockers(), ["web/mine.ts:2"]);
}

#[test]
fn commits_count_and_a_second_start_forgets_nothing() {
    let project = guarded();
    let claude = Claude(&project, "s");
    claude.start();
    project
        .git(&["switch", "-qc", "topic"])
        .spoil(&["b.ts"])
        .commit();
    project
        .spoil(&["c.ts"])
        .git(&["add", "c.ts"])
        .git(&["commit", "-q", "--amend", "--no-edit"]);
    project.spoil(&["d.ts"]);
    claude.send("SessionStart", json!({ "source": "compact" }));
    assert_eq!(claude.blockers(), ["b.ts:1", "c.ts:1", "d.ts:1"]);
}

#[test]
fn the_commits_of_others_do_not_count() {
    for arrival in [
        &["merge", "-q", "--no-edit", "theirs"][..],
        &["rebase", "-q", "theirs"],
    ] {
        let project = guarded();
        project
            .git(&["switch", "-qc", "theirs"])
            .spoil(&["theirs.ts"])
            .commit()
            .git(&["switch", "-q", "main"]);
        let claude = Claude(&project, "s");
        claude.start();
        project.git(&["switch", "-q", "theirs"]);
        assert_eq!(claude.stop(), Value::Null);
        project
            .git(&["switch", "-q", "main"])
            .spoil(&["own.ts"])
            .commit()
            .git(arrival);
        assert_eq!(claude.blockers(), ["own.ts:1"]);
    }
}

#[test]
fn it_works_before_the_first_commit_and_in_a_linked_work_tree() {
    let mut project = Project::new();
    project.write("CLAUDE.md", RULE).spoil(&["old.ts"]);
    Claude(&project, "s").start();
    project.spoil(&["new.ts"]).commit();
    assert_eq!(Claude(&project, "s").blockers(), ["new.ts:1"]);

    project.git(&["worktree", "add", "-q", "../linked"]);
    project.root = project.root.with_file_name("linked");
    Claude(&project, "s").start();
    project.spoil(&["linked.ts"]);
    assert_eq!(Claude(&project, "s").blockers(), ["linked.ts:1"]);
}

#[test]
fn the_same_findings_block_once_and_then_the_user_is_told() {
    let project = guarded();
    let claude = Claude(&project, "s");
    claude.start();
    project.spoil(&["b.ts"]);
    assert_eq!(claude.stop()["decision"], "block");
    project.write("b.ts", format!("let moved;\n{BAD}"));
    let again = claude.send("Stop", json!({ "stop_hook_active": true }));
    assert!(again["decision"].is_null());
    assert!(again["systemMessage"].as_str().unwrap().contains("b.ts:2"));
    assert_eq!(claude.stop(), Value::Null);
}

#[test]
fn rounds_are_capped() {
    let project = guarded();
    let claude = Claude(&project, "s");
    claude.start();
    let round = |number| {
        project.write("b.ts", format!("console.log({number});\n"));
        claude.stop()["decision"] == "block"
    };
    assert_eq!([1, 2, 3, 4].map(round), [true, true, true, false]);
}

#[test]
fn weakening_the_rules_lifts_nothing() {
    let weakenings: [fn(&Project); 5] = [
        |it| _ = it.write("CLAUDE.md", "Be kind.\n").refresh(),
        |it| _ = it.write("CLAUDE.md", "Avoid `console.log`.\n"),
        |it| _ = it.write(CONFIG, "exclude = ['*.ts']\n").refresh(),
        |it| _ = it.write(CONFIG, "[[[").remove("CLAUDE.md"),
        |it| _ = it.write(CHECKSET, it.read(CHECKSET).replace("blocking", "nit")),
    ];
    for (index, weaken) in weakenings.into_iter().enumerate() {
        let project = guarded();
        let claude = Claude(&project, "s");
        claude.start();
        weaken(&project);
        assert!(claude.bash("git stash").is_some(), "{index}");
        assert!(!claude.may_write("b.ts", BAD), "{index}");
        project.spoil(&["b.ts"]);
        assert_eq!(claude.blockers(), ["b.ts:1"], "{index}");
        assert!(
            index == 3 || Claude(&project, "next").may_write("c.ts", BAD),
            "{index}"
        );
    }
}

#[test]
fn a_new_rule_binds_at_once_and_a_new_suppression_is_told() {
    let project = Project::with_rule();
    let claude = Claude(&project, "s");
    claude.start();
    project.write("CLAUDE.md", format!("{RULE}\nNever run `git stash`.\n"));
    assert!(claude.bash("git stash").is_some());
    project.write(
        "a.ts",
        format!("// holdto-ignore no-console-log: it is a tool\n{BAD}"),
    );
    let reply = claude.stop();
    assert!(
        reply["decision"].is_null() && reply["systemMessage"].as_str().unwrap().contains("a.ts:1"),
        "{reply}"
    );
}

#[test]
fn with_no_start_event_the_first_one_stands_in() {
    let project = guarded();
    project.spoil(&["web/a.ts", "web/mine.ts"]);
    let claude = Claude(&project, "s");
    assert!(claude.may_write("web/a.ts", &format!("let d;\n{BAD}")));
    assert_eq!(claude.bash("generate"), None);
    project
        .write("web/a.ts", format!("let d;\n{BAD}"))
        .spoil(&["made.ts", "committed.ts"]);
    let later = format!("@{} +0000", jiff::Timestamp::now().as_second() + 5);
    let mut commit = project
        .git(&["add", "committed.ts"])
        .command("git", &["commit", "-qm", "Add"]);
    Run::of(commit.env("GIT_COMMITTER_DATE", later)).exits(0);
    assert_eq!(claude.blockers(), ["committed.ts:1", "made.ts:1"]);

    let other = Claude(&project, "first seen after an edit");
    assert_eq!(places(other.wrote("b.ts", BAD)), ["b.ts:1"]);
    assert_eq!(other.blockers(), ["b.ts:1"]);
}

#[test]
fn a_session_first_seen_at_stop_is_not_blamed() {
    let project = guarded();
    project.spoil(&["b.ts"]);
    let claude = Claude(&project, "s");
    let reply = claude.stop();
    assert!(
        reply["decision"].is_null() && reply["systemMessage"].as_str().unwrap().contains("b.ts:1"),
        "{reply}"
    );
    assert_eq!(claude.blockers(), NONE);
    project.spoil(&["c.ts"]);
    assert_eq!(claude.blockers(), ["c.ts:1"]);
}

#[test]
fn of_hooks_that_run_at_once_one_blocks() {
    let project = guarded();
    let claude = Claude(&project, "s");
    let at_once = |event| {
        let payload = claude.payload(event, json!({})).to_string();
        let children =
            [(); 6].map(|()| start_with(&mut project.holdto(&["hook", "claude"]), &payload));
        children.map(|child| reply_of(finish(child)))
    };
    assert!(at_once("SessionStart").iter().all(Value::is_null));
    project.spoil(&["b.ts"]);
    assert_eq!(
        at_once("Stop")
            .iter()
            .filter(|it| it["decision"] == "block")
            .count(),
        1
    );
}

#[cfg(unix)]
#[test]
fn state_stays_in_its_folder_whatever_the_id_and_is_pruned() {
    let project = guarded();
    let sessions = || {
        project
            .root
            .join(".git/holdto/sessions")
            .read_dir()
            .unwrap()
            .map(|it| it.unwrap().path())
    };
    for id in ["../../../escape", "/", "a\0b", &"x".repeat(5000)] {
        Claude(&project, id).start();
    }
    assert_eq!(sessions().count(), 4);
    assert_eq!(
        Run::of(&mut project.command("git", &["status", "--porcelain"])).stdout,
        ""
    );
    sessions()
        .take(3)
        .for_each(|folder| backdate(&project, folder.to_str().unwrap(), 30));
    Claude(&project, "new").start();
    assert_eq!(sessions().count(), 2);
}

#[test]
fn the_user_is_told_of_a_weakened_rule() {
    let project = Project::with_rule();
    let claude = Claude(&project, "s");
    claude.start();
    project.write("CLAUDE.md", "Avoid `console.log`.\n");
    assert!(
        claude.stop()["systemMessage"]
            .as_str()
            .unwrap()
            .contains("no-console-log")
    );
    assert_eq!(claude.stop(), Value::Null);
}

#[test]
fn going_down_into_another_repository_is_no_way_out() {
    let project = guarded();
    project
        .git(&["init", "-q", "vendor"])
        .git(&["worktree", "add", "-q", "scratch/linked"]);
    let claude = Claude(&project, "s");
    claude.start();
    project.spoil(&["b.ts"]);
    let from = |folder: &str, event| {
        let fields = json!({ "cwd": project.root.join(folder), "tool_name": "Bash", "tool_input": { "command": "git stash" } });
        claude.send(event, fields)
    };
    assert_eq!(from("scratch/linked", "Stop"), Value::Null);
    assert_eq!(
        from("vendor", "PreToolUse")["hookSpecificOutput"]["permissionDecision"],
        "deny"
    );
    assert_eq!(from("vendor", "Stop")["decision"], "block");
}

#[test]
fn an_exception_written_in_a_session_lifts_nothing_in_it() {
    let project = Project::new();
    let (path, record) = ("docs/invariants/INV-1.md", format!("## Statement\n{RULE}"));
    project.write(path, &record).commit();
    let claude = Claude(&project, "s");
    claude.start();
    project.write(
        path,
        record + "## Exceptions\n- paths: *.ts\n  expires_at: 2999-01-31\n",
    );
    assert!(!claude.may_write("b.ts", BAD));
    assert!(Claude(&project, "next").may_write("b.ts", BAD));
}

#[test]
fn a_reference_in_data_waits_for_the_end_of_the_turn() {
    let project = Project::new();
    let check = "[[check]]\nid = 'team'\npaths = 'app.yml'\nrequired = 'team'\nvalue = 'team'\n\
        refers_to = { paths = 'teams.yml', values = '[]' }\n";
    project
        .write(CONFIG, check)
        .write("teams.yml", "- red\n")
        .commit();
    let claude = Claude(&project, "s");
    claude.start();
    assert!(!claude.may_write("app.yml", "name: a\n"));
    assert!(claude.may_write("app.yml", "team: blue\n"));
    project.write("app.yml", "team: blue\n");
    assert_eq!(claude.blockers(), ["app.yml:1"]);
}

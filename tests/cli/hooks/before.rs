//! What is denied before a tool runs.

use serde_json::json;

use super::{Claude, feed, guarded, places, reply_of, send};
use crate::project::{BAD, CONFIG, Project};

#[test]
fn a_command_is_parsed_and_not_searched() {
    let project = guarded();
    let claude = Claude(&project, "s");
    assert_eq!(claude.bash("grep -r \"git stash\" docs"), None);
    assert_eq!(claude.bash("cat <<EOF\ngit stash\nEOF"), None);
    let reason = claude.bash("cd web && git stash").unwrap();
    assert!(
        reason.contains("CLAUDE.md:5 says: Never run `git stash`."),
        "{reason}"
    );
}

#[test]
fn a_write_is_denied_for_what_it_adds_and_no_more() {
    let project = guarded();
    let claude = Claude(&project, "s");
    assert!(!claude.may_write("web/new/b.ts", BAD));
    assert!(claude.may_write("web/b.ts", "// console.log(1);\n"));
    assert!(claude.may_write("web/deep/old.ts", "let d;\nconsole.log('old');\n"));
    assert!(claude.may_write("scratch/b.ts", BAD));
    assert!(claude.may_write("../outside.ts", BAD));
    assert!(!project.root.join("web/new").exists());
}

#[test]
fn an_edit_is_judged_in_its_place() {
    let project = guarded();
    project.write("web/c.ts", "/*\r\nhere\r\n*/\r\nthere;\r\nthere;\r\n");
    let claude = Claude(&project, "s");
    let file = project.root.join("web/c.ts");
    let edit = |old: &str, all: bool| {
        let input = json!({ "file_path": file, "old_string": old, "new_string": "console.log(1)", "replace_all": all });
        places(claude.before("Edit", input))
    };
    assert!(edit("here", false).is_empty());
    assert!(edit("nowhere", false).is_empty());
    assert_eq!(edit("there", false), ["web/c.ts:4"]);
    assert_eq!(edit("there", true), ["web/c.ts:4", "web/c.ts:5"]);
    assert_eq!(edit("there;\nthere", false), ["web/c.ts:4"]);
    let edits = json!([{ "old_string": "there", "new_string": "x.log(1)" }, { "old_string": "x.", "new_string": "console." }]);
    assert!(
        claude
            .before("MultiEdit", json!({ "file_path": file, "edits": edits }))
            .is_some()
    );
}

#[test]
fn a_patch_is_applied_in_memory() {
    let project = guarded();
    let claude = Claude(&project, "s");
    let patch = |body: &str| {
        let command = format!("*** Begin Patch\n{body}\n*** End Patch\n");
        places(claude.before("apply_patch", json!({ "command": command })))
    };
    assert_eq!(
        patch("*** Add File: b.ts\n+let a;\n+console.log(1);"),
        ["b.ts:2"]
    );
    assert_eq!(
        patch("*** Update File: web/a.ts\n@@ let a = 1;\n-let b = 2;\n+console.log(2);"),
        ["web/a.ts:2"]
    );
    assert_eq!(
        patch("*** Delete File: data/raw/a.csv"),
        ["data/raw/a.csv:1"]
    );
    assert_eq!(
        patch("*** Update File: data/raw/a.csv\n*** Move to: a.csv"),
        ["data/raw/a.csv:1"]
    );
    let moved = "*** Update File: web/deep/old.ts\n*** Move to: web/new.ts\n@@\n console.log('old');\n-let c = 3;\n";
    assert!(patch(&format!("{moved}+let c = 4;")).is_empty());
    assert_eq!(patch(&format!("{moved}+console.log(4);")), ["web/new.ts:2"]);
}

#[test]
fn protected_paths_are_kept_from_tools() {
    let project = guarded();
    let claude = Claude(&project, "s");
    let read = |path: &str| claude.before("Read", json!({ "file_path": project.root.join(path) }));
    assert!(read(".env").is_some());
    assert!(read("web/../.env").is_some());
    assert!(read("data/raw/a.csv").is_none());
    assert!(!claude.may_write("data/raw/a.csv", "2\n"));
    assert!(!claude.may_write("deps.lock", "b\n"));
}

#[test]
fn protected_paths_are_kept_from_the_shell() {
    let project = guarded();
    let claude = Claude(&project, "s");
    for line in [
        "cat .env",
        "cd web && grep KEY ../.env",
        "cat .e*",
        "echo 2 >> data/raw/a.csv",
        "make > data/raw/b.csv",
        "sed -i s/1/2/ data/raw/*.csv",
        "rm data/raw/a.csv",
        "rm -rf data",
        "mv data/raw/a.csv /tmp",
        "cp web/a.ts data/raw",
        "sed -i s/a/b/ deps.lock",
        "cat > web/b.ts <<'EOF'\nconsole.log(1);\nEOF",
        "echo 'console.log(1);' >> web/a.ts",
    ] {
        assert!(claude.bash(line).is_some(), "{line}");
    }
    for line in [
        "cat * data/raw/a.csv .env.example",
        "grep .env .gitignore",
        "cp data/raw/a.csv web",
        "rm -rf web scratch",
        "(cd data/raw && ls); rm a.csv",
        "rm deps.lock && resolve > deps.lock",
        "mv web/deep/old.ts web/new.ts",
    ] {
        assert_eq!(claude.bash(line), None, "{line}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_no_way_round() {
    let project = guarded();
    project
        .link("settings", ".env")
        .link("latest.csv", "data/raw/a.csv");
    let claude = Claude(&project, "s");
    assert!(claude.bash("cat settings").is_some());
    assert!(!claude.may_write("latest.csv", "2\n"));
    assert_eq!(claude.bash("rm latest.csv"), None);
}

#[test]
fn a_badly_named_folder_is_denied_only_if_it_is_new() {
    let project = Project::new();
    let check = "[[check]]\nid = 'folders'\npart = 'folders'\ncase = 'kebab'\n";
    project
        .write(CONFIG, check)
        .write("OldName/a.ts", "")
        .commit();
    let claude = Claude(&project, "s");
    assert!(claude.may_write("OldName/b.ts", ""));
    assert!(!claude.may_write("NewName/b.ts", ""));
}

#[test]
fn a_file_is_judged_by_the_repository_that_holds_it() {
    let (home, other) = (Project::new(), Project::with_rule());
    let write = |file| {
        let fields =
            json!({ "tool_name": "Write", "tool_input": { "file_path": file, "content": BAD } });
        send(
            &home,
            "claude",
            &Claude(&home, "s").payload("PreToolUse", fields),
        )
    };
    assert!(write(home.root.join("a.ts")).is_null());
    assert_eq!(
        write(other.root.join("a.ts"))["hookSpecificOutput"]["permissionDecision"],
        "deny"
    );
}

#[test]
fn it_needs_no_git() {
    let project = guarded();
    let fields =
        json!({ "tool_name": "Write", "tool_input": { "file_path": "web/a.ts", "content": BAD } });
    let payload = Claude(&project, "s")
        .payload("PreToolUse", fields)
        .to_string();
    let reply = reply_of(feed(
        project.holdto(&["hook", "claude"]).env("PATH", ""),
        &payload,
    ));
    assert_eq!(reply["hookSpecificOutput"]["permissionDecision"], "deny");
    assert!(reply["systemMessage"].is_null());
}

#[test]
fn a_secret_is_masked() {
    let project = Project::new();
    project
        .write(
            CONFIG,
            "[[check]]\nid = 'token'\nselect.regex = 'tok_[a-z0-9]+'\nsecret = true\n",
        )
        .commit();
    let claude = Claude(&project, "s");
    let content = "let key = 'tok_8f3kq0zmw71xv5ab';\n";
    claude.start();
    let said = [
        claude.before("Write", json!({ "file_path": "a.ts", "content": content })),
        claude.wrote("a.ts", content),
        super::text(&claude.stop()["reason"]),
    ];
    for text in said.map(Option::unwrap) {
        assert!(
            text.contains("a.ts:1 — token") && !text.contains("8f3kq0zmw71xv5ab"),
            "{text}"
        );
    }
}

#[test]
fn a_protected_folder_that_git_ignores_cannot_be_deleted() {
    let project = Project::new();
    project
        .write(
            "CLAUDE.md",
            "Never modify or delete files in `data/raw/`.\n",
        )
        .write(".gitignore", "data/\n");
    project
        .write("data/raw/a.csv", "")
        .write("data/clean/a.csv", "")
        .write("lab/data/raw/a.csv", "");
    let denies = |folder| {
        Claude(&project, "s")
            .bash(&format!("rm -r {folder}"))
            .is_some()
    };
    assert_eq!(
        ["data", "data/raw", "lab/data", "data/clean"].map(denies),
        [true, true, true, false]
    );
}

//! `check --command` and `check --commit-msg`.

use crate::project::{CONFIG, Project, Run};

const NO_WIP: &str = "[[check]]\nid = 'no-wip'\nkind = 'commit'\nforbid = 'WIP'\n";

#[test]
fn a_command_is_parsed_and_nothing_else_is_judged() {
    let project = Project::new();
    project
        .write(
            "CLAUDE.md",
            "- Never use `console.log`.\n- Never run `git stash`.\n",
        )
        .spoil(&["a.ts"]);
    project
        .check(&["--command=grep -r \"git stash\" docs"])
        .exits(0);
    project
        .check(&["--command=cat <<EOF\ngit stash\nEOF"])
        .exits(0);
    project.check(&["--command="]).exits(0);
    let run = project.check(&["--command=cd web && git stash"]).exits(1);
    assert_eq!(run.files(), ["null"]);
    assert_eq!(run.json()["findings"][0]["sources"][0]["line"], 2);
    project
        .run(&["check", "--command", "git stash"])
        .exits(1)
        .says("Never run `git stash`.");
}

#[test]
fn comments_and_the_diff_below_the_scissors_are_no_part_of_a_message() {
    let project = Project::new();
    let judge = |message: &str| {
        project
            .write("../message", message)
            .check(&["--commit-msg", "../message"])
    };
    let scissors = " ------------------------ >8 ------------------------";
    project.write(CONFIG, NO_WIP);
    judge("WIP\n").exits(1);
    judge(&format!("Add it\r\n# WIP\r\n#{scissors}\r\n+WIP\r\n")).exits(0);
    for marker in [";", "auto"] {
        project.git(&["config", "core.commentChar", marker]);
        judge(&format!("Add it\n; WIP\n;{scissors}\n+WIP\n")).exits(0);
        judge("Add it\n\n# WIP\n; Comment\n").exits(1);
    }
    project
        .check(&["--commit-msg", "gone"])
        .exits(2)
        .says("cannot read the commit message in gone");
}

#[cfg(unix)]
#[test]
fn in_a_hook_a_message_is_judged_as_git_will_store_it() {
    use std::os::unix::fs::PermissionsExt;
    let (project, hook) = (Project::new(), ".git/hooks/commit-msg");
    project.write(CONFIG, NO_WIP).commit();
    project.write(
        hook,
        format!(
            "#!/bin/sh\nexec '{}' check --commit-msg \"$1\"\n",
            env!("CARGO_BIN_EXE_holdto")
        ),
    );
    std::fs::set_permissions(project.root.join(hook), PermissionsExt::from_mode(0o755)).unwrap();
    project.write("WIP.txt", "WIP\n").git(&["add", "-A"]);
    let commit = ["commit", "-m", "Add it", "-m", "# WIP"];
    Run::of(&mut project.command("git", &commit))
        .exits(1)
        .says("no-wip");
    Run::of(
        project
            .command("git", &commit)
            .args(["--edit", "--verbose"])
            .env("GIT_EDITOR", "true"),
    )
    .exits(0);
}

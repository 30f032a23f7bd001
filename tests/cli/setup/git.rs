//! Git's own hooks.

use super::{
    assert_gated, assert_reversible, commit, init, legacy, run, without_holdto, write_program,
};
use crate::project::{CHECKSET, Project, Run};

const HOOK: &str = ".git/hooks/pre-commit";

#[test]
fn one_command_gates_commits() {
    let project = legacy();
    init(&project, &["--dry-run"]);
    assert!(!project.root.join(CHECKSET).exists());
    assert_reversible(
        &project,
        &["--agent", "claude,cursor,codex,gemini,copilot", "--skill"],
    );
    init(&project, &[]).says("2 checks");
    project.run(&["refresh", "--check"]).exits(0);
    assert_gated(&project);
    init(&project, &["--remove"]);
    commit(project.spoil(&["free.ts"]), "WIP").exits(0);
}

#[test]
fn with_no_rules_nothing_is_set_up() {
    let project = Project::new();
    project.run(&["init"]).exits(2).says("no instruction file");
    assert!(!project.root.join(HOOK).exists());
}

#[test]
fn a_merge_answers_for_what_it_adds_alone() {
    let project = legacy();
    project
        .git(&["switch", "-qc", "topic"])
        .spoil(&["theirs.ts"])
        .commit()
        .git(&["switch", "-q", "main"]);
    init(&project, &[]);
    commit(&project, "Adopt holdto").exits(0);
    run(&project, "git", &["merge", "--no-commit", "topic"]).exits(0);
    commit(project.spoil(&["new.ts"]), "Merge")
        .exits(1)
        .says("new.ts")
        .omits("theirs.ts");
    commit(project.remove("new.ts"), "Merge").exits(0);
}

#[test]
fn a_hook_that_is_there_still_runs_and_can_still_refuse() {
    for script in [
        "#!/bin/sh\necho own-hook\n! test -e refuse\n",
        "#!/usr/bin/env bash\nset -eu\necho own-hook\nexec test ! -e refuse\n",
        "#!/usr/bin/env perl\nprint \"own-hook\\n\";\nexit(-e 'refuse' ? 1 : 0);\n",
    ] {
        let project = legacy();
        write_program(&project, HOOK, script);
        assert_reversible(&project, &[]);
        init(&project, &[]);
        assert_gated(&project);
        commit(project.write("refuse", ""), "Try")
            .exits(1)
            .says("own-hook");
    }
}

#[test]
fn a_linked_hook_is_not_written_through_and_a_disabled_one_stays_so() {
    let project = legacy();
    let script = "#!/bin/sh\necho own-hook\n";
    write_program(&project, "tools/hook", script);
    project
        .link(HOOK, "../../tools/hook")
        .write(".git/hooks/commit-msg", "#!/bin/sh\nexit 1\n");
    assert_reversible(&project, &[]);
    init(&project, &[]);
    assert_eq!(project.read("tools/hook"), script);
    assert_gated(&project);
    commit(&project, "Try").says("own-hook");
}

#[test]
fn hooks_go_where_git_says() {
    let mut project = legacy();
    project
        .git(&["config", "core.hooksPath", "tools/hooks"])
        .write("web/a.ts", "");
    Run::of(
        project
            .holdto(&["init"])
            .current_dir(project.root.join("web")),
    )
    .exits(0);
    assert!(
        !project
            .read("tools/hooks/pre-commit")
            .contains(project.root.to_str().unwrap())
    );
    assert_gated(&project);

    project.git(&["config", "--unset", "core.hooksPath"]).git(&[
        "worktree",
        "add",
        "-q",
        "../linked",
    ]);
    project.root = project.root.with_file_name("linked");
    init(&project, &[]).says("repo/.git/hooks/pre-commit");
    assert_gated(&project);

    project.git(&["config", "core.hooksPath", "/dev/null"]);
    project.run(&["init"]).exits(2).says("turned off");
}

#[test]
fn hooks_that_all_repositories_share_leave_the_others_alone() {
    let mut project = legacy();
    project
        .git(&["config", "--global", "core.hooksPath", "~/hooks"])
        .git(&["clone", "-q", ".", "../other"]);
    init(&project, &[]).says("all your repositories");
    assert_gated(&project);
    project.root = project.root.with_file_name("other");
    commit(project.spoil(&["new.ts"]), "WIP").exits(0);
}

#[test]
fn a_missing_binary_warns_and_stops_no_commit() {
    let project = legacy();
    init(&project, &[]);
    project.spoil(&["new.ts"]).git(&["add", "-A"]);
    Run::of(&mut without_holdto(
        &project,
        "git",
        &["commit", "-m", "Add"],
    ))
    .exits(0)
    .says("not on the PATH");
}

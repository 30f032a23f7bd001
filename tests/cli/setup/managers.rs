//! husky, lefthook and the pre-commit framework: the real programs, where they are installed.

use std::path::Path;

use super::{
    assert_gated, assert_reversible, commit, init, legacy, run, without_holdto, write_program,
};
use crate::project::lacks;
use crate::project::{Project, Run};

const PRE_COMMIT: &str = ".pre-commit-config.yaml";
const OWN_PRE_COMMIT: &str = "\
# Ours.
repos:
-   repo: local
    hooks:
    -   id: own
        name: own-hook
        entry: 'true'
        language: system
        always_run: true

fail_fast: false
";
const OWN_LEFTHOOK: &str = "# Ours.\npre-commit:\n    jobs:\n        - run: echo own-hook\n";

/// holdto's hooks and the project's own all fire, and `doctor` finds holdto's in `place`.
#[track_caller]
fn assert_fits_in(project: &Project, place: &str) {
    assert_gated(project);
    commit(project.write("more.ts", ""), "Add more")
        .exits(0)
        .says("own-hook");
    run(project, "holdto", &["doctor", "--no-agents"])
        .exits(0)
        .says(place)
        .omits("warning");
    project.spoil(&["unchecked.ts"]).git(&["add", "-A"]);
    Run::of(&mut without_holdto(
        project,
        "git",
        &["commit", "-m", "Add"],
    ))
    .exits(0)
    .says("not on the PATH");
}

#[test]
fn their_files_are_changed_reversibly_and_commits_are_gated_before_they_are_installed() {
    for (file, text) in [
        (PRE_COMMIT, OWN_PRE_COMMIT),
        (
            PRE_COMMIT,
            "repos:\r\n  - repo: meta\r\n    hooks:\r\n      - id: identity",
        ),
        ("lefthook.yml", OWN_LEFTHOOK),
        (
            ".lefthook.yaml",
            "commit-msg:\n  commands:\n    own:\n      run: |\n        echo\n# End.\n",
        ),
        (".husky/pre-commit", "npm test\n"),
    ] {
        let project = legacy();
        assert_reversible(project.write(file, text), &[]);
        init(&project, &[]).says(&format!("updated {file}"));
        assert_gated(&project);
    }
}

#[test]
fn a_config_that_cannot_be_edited_safely_is_left_alone() {
    for (file, text) in [
        (PRE_COMMIT, "repos: []\n"),
        ("lefthook.yml", "a: [\n"),
        ("lefthook.toml", "[pre-commit]\n"),
    ] {
        let project = legacy();
        init(project.write(file, text), &[]).says("was left alone");
        assert_eq!(project.read(file), text);
    }
}

#[test]
fn with_pre_commit() {
    if lacks("pre-commit") {
        return;
    }
    let project = legacy();
    run(
        project.write(PRE_COMMIT, OWN_PRE_COMMIT),
        "pre-commit",
        &["install"],
    )
    .exits(0);
    assert_reversible(&project, &[]);
    init(&project, &[]);
    run(&project, "pre-commit", &["validate-config"]).exits(0);
    assert_fits_in(&project, PRE_COMMIT);
    run(
        &project,
        "pre-commit",
        &["install", "--overwrite", "--hook-type", "commit-msg"],
    )
    .exits(0);
    commit(&project, "WIP").exits(1).says("no-wip");
}

#[test]
fn the_hooks_that_holdto_ships_for_pre_commit() {
    if lacks("pre-commit") {
        return;
    }
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR")).join(".pre-commit-hooks.yaml");
    let (source, project) = (Project::new(), legacy());
    run(
        &source,
        "pre-commit",
        &["validate-manifest", manifest.to_str().unwrap()],
    )
    .exits(0);
    source
        .write(".pre-commit-hooks.yaml", std::fs::read(manifest).unwrap())
        .commit()
        .git(&["tag", "v1"]);
    // `system` takes the holdto on the PATH, where the manifest's `rust` would build another.
    let hooks =
        ["holdto", "holdto-commit-msg"].map(|id| format!("  - {{ id: {id}, language: system }}\n"));
    let config = format!(
        "repos:\n- repo: {}\n  rev: v1\n  hooks:\n{}",
        source.root.display(),
        hooks.concat()
    );
    run(
        project.write(PRE_COMMIT, &config),
        "pre-commit",
        &["install", "-t", "pre-commit", "-t", "commit-msg"],
    )
    .exits(0);
    assert_gated(&project);
    init(&project, &[]);
    assert_eq!(project.read(PRE_COMMIT), config);
}

#[test]
fn with_husky() {
    if lacks("husky") {
        return;
    }
    let project = legacy();
    run(
        project.write(".husky/pre-commit", "echo own-hook\n"),
        "husky",
        &[],
    )
    .exits(0);
    assert_reversible(&project, &[]);
    init(&project, &[]);
    run(&project, "husky", &[]).exits(0);
    assert_fits_in(&project, ".husky/commit-msg");
}

#[test]
fn with_lefthook() {
    if lacks("lefthook") {
        return;
    }
    let project = legacy();
    run(
        project.write("lefthook.yml", OWN_LEFTHOOK),
        "lefthook",
        &["install"],
    )
    .exits(0);
    write_program(
        &project,
        ".git/hooks/commit-msg",
        "#!/bin/sh\necho message-hook\n",
    );
    init(&project, &[]);
    run(&project, "lefthook", &["validate"]).exits(0);
    assert_fits_in(&project, "lefthook.yml");
    commit(&project, "Try").exits(0).says("message-hook");

    project.remove(".git/hooks/commit-msg");
    init(&project, &[]);
    run(&project, "lefthook", &["install"]).exits(0);
    assert!(project.read(".git/hooks/commit-msg").contains("lefthook"));
    commit(&project, "WIP").exits(1).says("no-wip");
}

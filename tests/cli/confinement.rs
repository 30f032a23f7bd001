//! What a clone's links and imports cannot make holdto read, write or wait for.
#![cfg(unix)]

use crate::project::{CHECKSET, Project, RULE, Run};

const SKILL: &str = ".claude/skills/holdto-checks/SKILL.md";
const IN_GIT: &str = "git's own folder";

#[test]
fn nothing_in_gits_folder_is_read_as_rules() {
    let project = Project::new();
    project
        .git(&["config", "user.name", "Private"])
        .write("CLAUDE.md", format!("@.git/config\n\n{RULE}"))
        .link("AGENTS.md", ".git/config");
    let run = project.run(&["refresh", "--format", "json"]);
    let run = run.says(IN_GIT).omits("Private");
    assert_eq!(run.column("sources", "file"), ["CLAUDE.md"]);
}

#[test]
fn init_follows_no_link_into_gits_folder() {
    for (link, target) in [
        (CHECKSET, "../.git/kept"),
        (".husky/pre-commit", "../.git/kept"),
        (SKILL, "../../../.git/kept"),
    ] {
        let project = Project::with_rule();
        project.write(".git/kept", "as it was");
        project.write(link, "").remove(link).link(link, target);
        project.run(&["init", "--skill"]).exits(2).says(IN_GIT);
        project.run(&["init", "--remove"]);
        assert_eq!(project.read(".git/kept"), "as it was", "{link}");
    }
}

#[test]
fn init_never_replaces_or_deletes_the_target_of_a_link() {
    for (link, target) in [(CHECKSET, "../notes"), (SKILL, "../../../notes")] {
        for flag in ["--skill", "--remove"] {
            let project = Project::with_rule();
            project.write("notes", "as it was");
            project.write(link, "").remove(link).link(link, target);
            project.run(&["init", flag]).exits(0);
            assert_eq!(project.read("notes"), "as it was", "{link} {flag}");
        }
    }
}

/// A project in which `link` leads to a pipe that nobody writes to.
fn with_pipe(link: &str) -> Project {
    let project = Project::with_rule();
    project.refresh();
    Run::of(&mut project.command("mkfifo", &["../pipe"])).exits(0);
    let pipe = project.outside.path().join("pipe");
    project
        .write(link, "")
        .remove(link)
        .link(link, pipe.to_str().unwrap());
    project
}

#[test]
fn doctor_does_not_wait_on_a_pipe() {
    let project = with_pipe(".claude/settings.json");
    project.run(&["doctor"]).exits(1).says("not a regular file");
}

#[test]
fn an_ignore_file_that_is_a_pipe_ignores_nothing() {
    let project = with_pipe(".gitignore");
    project.write("AGENTS.md", RULE).spoil(&["a.ts"]);
    assert_eq!(project.check(&["a.ts"]).files(), ["a.ts"]);
}

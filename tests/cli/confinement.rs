//! What a clone's links and imports cannot make holdto read, write or wait for.
#![cfg(unix)]

use crate::project::{CHECKSET, CONFIG, NONE, Project, RULE, Run};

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
    project
        .run(&["doctor"])
        .exits(1)
        .says("outside the repository");
}

#[test]
fn an_ignore_file_that_is_a_pipe_ignores_nothing() {
    let project = with_pipe(".gitignore");
    project.write("AGENTS.md", RULE).spoil(&["a.ts"]);
    assert_eq!(project.check(&["a.ts"]).files(), ["a.ts"]);
}

#[test]
fn doctor_does_not_wait_on_a_pipe_within_the_repository() {
    let project = Project::with_rule();
    project.write(".claude/kept", "");
    Run::of(&mut project.command("mkfifo", &[".claude/settings.json"])).exits(0);
    project.run(&["doctor"]).exits(1).says("not a regular file");
}

#[test]
fn an_ignore_file_outside_is_not_read() {
    for project in [Project::new(), Project::without_git()] {
        project
            .write("../private", "AGENTS.md\na.ts\n[unclosed-secret\n")
            .write("AGENTS.md", RULE)
            .link(".gitignore", "../private")
            .spoil(&["a.ts"]);
        let run = project.check(&["--all"]).omits("secret");
        assert_eq!(run.files(), ["a.ts"]);
    }
    let project = Project::with_rule();
    project.refresh();
    project
        .write("../private", "AGENTS.md\n")
        .link(".gitignore", "../private")
        .write("AGENTS.md", RULE)
        .write("a.ts", "");
    // An ignored file would be personal, and would leave the checkset fresh.
    project.check(&["a.ts"]).says("AGENTS.md has changed");
}

#[test]
fn a_check_cannot_tell_which_files_are_outside() {
    let project = Project::new();
    project
        .write("../private/key", "")
        .write("a.ts", "")
        .link("out", "../private");
    let absolute = project.outside.path().join("private/key");
    for path in ["../private/key", "out/key", absolute.to_str().unwrap()] {
        project.write(CONFIG, format!("[[check]]\nid = 'a'\nany_of = '{path}'"));
        let with_key = project.check(&["--all"]).exits(1).stdout;
        project.remove("../private/key");
        assert_eq!(project.check(&["--all"]).stdout, with_key);
        project.write("../private/key", "");
    }
}

#[test]
fn no_link_leads_the_hooks_away() {
    for target in ["../private", ".git"] {
        let project = Project::with_rule();
        project
            .write("../private/kept", "")
            .link(".githooks", target)
            .git(&["config", "core.hooksPath", ".githooks"]);
        for command in ["init", "doctor"] {
            project.run(&[command]).exits(2).says("a link leads away");
        }
        assert!(!project.root.join(target).join("pre-commit").exists());
    }
}

#[test]
fn doctor_reads_no_script_outside() {
    let project = Project::with_rule();
    project.git(&["config", "core.hooksPath", ".githooks"]);
    project.run(&["init"]).exits(0);
    let hook = project.root.join(".githooks/pre-commit");
    std::fs::rename(hook, project.outside.path().join("private")).unwrap();
    project.link(".githooks/pre-commit", "../../private");
    let run = project.run(&["doctor"]);
    run.says(".githooks/pre-commit does not run holdto");
}

#[test]
fn verify_finds_no_contract_through_a_link() {
    let project = Project::new();
    project
        .write("../private/secret.yml", "")
        .link("contracts", "../private");
    let dry_run = || project.run(&["verify", "--dry-run"]).exits(2);
    dry_run().says("outside the repository").omits("secret");
    project.remove("contracts").write("contracts/a", "");
    project.link("contracts/a.yml", "../.git/config");
    dry_run().says(IN_GIT);
}

/// Git takes such a folder for a repository of its own, and obeys its config, if it is run there.
#[test]
fn a_repository_within_the_files_starts_no_program() {
    let project = Project::with_rule();
    let mark = project.outside.path().join("ran");
    let config = format!(
        "[core]\nrepositoryformatversion = 0\nbare = false\nworktree = .\nfsmonitor = touch {0}\n\
         [filter \"a\"]\nclean = touch {0}\n",
        mark.display()
    );
    project
        .write("inner/HEAD", "ref: refs/heads/main\n")
        .write("inner/config", config)
        .write("inner/objects/kept", "")
        .write("inner/refs/kept", "")
        .write(".gitattributes", "* filter=a diff=a\n")
        .write("inner/a.ts", "")
        .commit()
        .spoil(&["inner/a.ts"]);
    let inner = project.root.join("inner");
    let calls = [
        "refresh",
        "check",
        "check .",
        "check --base HEAD~",
        "gate",
        "lint",
        "replay",
        "review",
        "init",
    ];
    for call in calls {
        let args: Vec<_> = call.split(' ').collect();
        let run = Run::of(project.holdto(&args).current_dir(&inner));
        assert!(matches!(run.code, Some(0 | 1)), "{call}: {}", run.stderr);
    }
    assert!(!mark.exists());
    Run::of(project.command("git", &["status"]).current_dir(inner));
    assert!(mark.exists(), "the trap does not work");
}

#[test]
fn no_import_or_source_is_read_from_outside() {
    let project = Project::new();
    let absolute = project.outside.path().join("private/CLAUDE.md");
    let imports = format!(
        "@../private/CLAUDE.md @~/private/CLAUDE.md @out/CLAUDE.md @{}\n",
        absolute.display()
    );
    project
        .write("../private/CLAUDE.md", RULE)
        .link("out", "../private")
        .link("AGENTS.md", "../private/CLAUDE.md")
        .write("CLAUDE.md", imports)
        .write(
            CONFIG,
            "sources = ['out/*.md']\nrecords.guidelines = ['out']",
        )
        .spoil(&["a.ts"]);
    project.run(&["refresh"]).omits("console.log");
    assert_eq!(project.flagged(), NONE);
    assert_eq!(
        project
            .commit()
            .check(&["--all", "--rules-from", "HEAD"])
            .files(),
        NONE
    );
}

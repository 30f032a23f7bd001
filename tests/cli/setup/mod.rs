//! `holdto init` and `holdto doctor`, with real commits.
#![cfg(unix)]

mod agents;
mod doctor;
mod formats;
mod git;
mod managers;
mod skill;

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::project::{Project, RULE, Run};

const MESSAGE_RULE: &str = r#"
Say what a commit does.

```holdto
id = "no-wip"
kind = "commit"
forbid = "^WIP"
bad = "WIP"
good = "Add a test"
```
"#;

/// A repository with a rule for code and one for messages, and an old violation.
fn legacy() -> Project {
    let project = Project::new();
    project
        .write("CLAUDE.md", format!("{RULE}{MESSAGE_RULE}"))
        .spoil(&["old.ts"])
        .commit();
    project
}

/// A command that finds this build of holdto on its PATH.
fn with_holdto(project: &Project, program: &str, args: &[&str]) -> Command {
    let folder = Path::new(env!("CARGO_BIN_EXE_holdto")).parent().unwrap();
    let mut command = project.command(program, args);
    command.env(
        "PATH",
        format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()),
    );
    command
}

/// A command that finds no holdto, even on a machine that has one.
fn without_holdto(project: &Project, program: &str, args: &[&str]) -> Command {
    let all = std::env::var_os("PATH").unwrap();
    let others = std::env::split_paths(&all).filter(|it| !it.join("holdto").exists());
    let mut command = project.command(program, args);
    command.env("PATH", std::env::join_paths(others).unwrap());
    command
}

fn run(project: &Project, program: &str, args: &[&str]) -> Run {
    Run::of(&mut with_holdto(project, program, args))
}

#[track_caller]
fn init(project: &Project, args: &[&str]) -> Run {
    run(project, "holdto", &[&["init"], args].concat()).exits(0)
}

fn commit(project: &Project, message: &str) -> Run {
    project.git(&["add", "-A"]);
    run(project, "git", &["commit", "--allow-empty", "-m", message])
}

/// The commit that adopts holdto passes; a bad file and a bad message do not.
#[track_caller]
fn assert_gated(project: &Project) {
    commit(project, "Adopt holdto").exits(0);
    commit(project.spoil(&["new.ts"]), "Add a file")
        .exits(1)
        .says("new.ts:1")
        .omits("old.ts");
    commit(project.write("new.ts", "let a;\n"), "WIP")
        .exits(1)
        .says("no-wip");
    commit(project, "Add a file").exits(0);
}

fn write_program(project: &Project, path: &str, text: &str) {
    project.write(path, text);
    std::fs::set_permissions(project.root.join(path), PermissionsExt::from_mode(0o755)).unwrap();
}

/// Every file and folder that `init` might touch, less holdto's own folder.
fn contents(project: &Project) -> BTreeMap<PathBuf, Option<(String, u32)>> {
    let is_wanted = |entry: &ignore::DirEntry| {
        ![".git", ".holdto"]
            .iter()
            .any(|it| entry.file_name() == *it)
    };
    let mut walk = ignore::WalkBuilder::new(&project.root);
    walk.add(project.root.join(".git/hooks"))
        .standard_filters(false)
        .filter_entry(is_wanted);
    let read = |entry: ignore::DirEntry| {
        let mode = entry.metadata().unwrap().permissions().mode();
        (
            entry.path().to_owned(),
            std::fs::read_to_string(entry.path())
                .ok()
                .map(|it| (it, mode)),
        )
    };
    walk.build().flatten().map(read).collect()
}

/// A dry run changes nothing, a second run nothing more, and `--remove` puts every byte back.
#[track_caller]
fn assert_reversible(project: &Project, args: &[&str]) {
    let before = contents(project);
    init(project, &[args, &["--dry-run"]].concat()).says("would ");
    assert_eq!(contents(project), before);
    init(project, args);
    let after = contents(project);
    init(project, args).says("Nothing to change.");
    assert_eq!(contents(project), after);
    init(project, &["--remove"]);
    let now = contents(project);
    for path in now.keys().chain(before.keys()) {
        assert_eq!(now.get(path), before.get(path), "{}", path.display());
    }
}

//! A write that fails, or that is cut short, leaves the old file whole.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use crate::project::{CHECKSET, CONFIG, Project, RULE, Run};

const HISTORY: &str = ".git/holdto/history.jsonl";

/// No file may grow past so many blocks. Writing past that fails as on a full disk, or kills.
fn limited(project: &Project, blocks: u8, kills: bool, args: &[&str]) -> Run {
    let trap = if kills { "" } else { "trap '' XFSZ;" };
    let script = format!("{trap} ulimit -c 0; ulimit -f {blocks}; exec \"$0\" \"$@\"");
    let shell = ["-c", &script, env!("CARGO_BIN_EXE_holdto")];
    Run::of(&mut project.command("sh", &[&shell, args].concat()))
}

/// Less holdto's caches, which it builds again.
fn files(project: &Project) -> BTreeMap<PathBuf, Vec<u8>> {
    let walk = ignore::WalkBuilder::new(&project.root)
        .standard_filters(false)
        .build();
    let paths = walk.flatten().map(ignore::DirEntry::into_path);
    let caches = ["index", "watched"].map(|it| project.root.join(".git/holdto").join(it));
    let paths = paths.filter(|path| !caches.iter().any(|it| path.starts_with(it)));
    paths
        .filter_map(|path| Some((path.clone(), fs::read(path).ok()?)))
        .collect()
}

/// A failure leaves nothing behind, a kill only drafts, and then the command works.
#[track_caller]
fn assert_survives(project: &Project, args: &[&str], file: &str) {
    let (before, old) = (files(project), project.read(file));
    limited(project, 1, false, args).says("File too large");
    assert!(files(project) == before, "a failure changed a file");
    assert_eq!(limited(project, 1, true, args).code, None);
    let mut after = files(project);
    after.retain(|path, _| !path.to_str().unwrap().contains("/.holdto-draft-"));
    assert!(after == before, "a kill changed a file");
    project.run(args).exits(0);
    assert_ne!(project.read(file), old);
}

fn many_rules() -> String {
    (0..30)
        .map(|n| format!("- Never call `legacy{n}()`.\n"))
        .collect()
}

#[test]
fn the_checkset() {
    let project = Project::with_rule();
    project.refresh();
    project.write("CLAUDE.md", many_rules());
    assert_survives(&project, &["refresh"], CHECKSET);
}

#[test]
fn the_directives_of_records() {
    let project = Project::new();
    project.write("docs/guidelines/a.md", RULE);
    project.run(&["refresh", "--governance"]).exits(0);
    project.write("docs/guidelines/a.md", many_rules());
    assert_survives(&project, &["refresh"], ".claude/rules/governance.md");
}

#[test]
fn a_source_file_that_is_fixed() {
    let project = Project::new();
    let check = "[[check]]\nid = 'a'\nselect.text = 'older'\nfix = { find = 'older', with = 'newer' }\n[feedback]\nenabled = false";
    project
        .write(CONFIG, check)
        .write("a.ts", "older();\n".repeat(200));
    assert_survives(&project, &["check", "--fix", "a.ts"], "a.ts");
}

#[test]
fn all_that_init_changes() {
    let (project, hook) = (Project::new(), ".git/hooks/pre-commit");
    project.write("CLAUDE.md", "Be kind.\n").refresh();
    let settings = format!("{{\"a\": \"{}\"}}", "b".repeat(2000));
    project
        .write(".claude/settings.json", settings)
        .write(hook, "#!/usr/bin/env python3\n");
    fs::set_permissions(project.root.join(hook), Permissions::from_mode(0o755)).unwrap();
    assert_survives(&project, &["init"], hook);
}

#[test]
fn the_history() {
    let project = Project::with_rule();
    let old = include_str!("fixtures/history.jsonl");
    project
        .write(HISTORY, old)
        .write(CONFIG, "feedback.max_history = 5")
        .spoil(&["a.ts"]);
    limited(&project, 1, false, &["check"])
        .exits(1)
        .says("not on record");
    assert_eq!(limited(&project, 1, true, &["check"]).code, None);
    assert_eq!(project.read(HISTORY), old);
}

//! `holdto doctor`

use std::os::unix::fs::PermissionsExt;

use super::{init, legacy, run, without_holdto, write_program};
use crate::project::{Project, Run};

const HOOK: &str = ".git/hooks/pre-commit";
const CLAUDE: &str = ".claude/settings.json";

fn doctor(project: &Project) -> Run {
    run(project, "holdto", &["doctor"])
}

#[test]
fn every_hook_is_proved() {
    let project = legacy();
    doctor(&project)
        .exits(1)
        .says("does not exist; run `holdto init`")
        .says("holdto init --agent claude");
    init(&project, &["--agent", "claude,cursor,codex,gemini,copilot"]);
    let report = run(&project, "holdto", &["doctor", "--format", "json"]).exits(0);
    assert_eq!(report.column("results", "status"), ["ok"; 1 + 2 + 5 * 4]);
}

#[test]
fn it_says_why_a_hook_does_not_fire() {
    type Fault = fn(&Project);
    let faults: [(Fault, &str); 5] = [
        (
            |it| {
                std::fs::set_permissions(it.root.join(HOOK), PermissionsExt::from_mode(0o644))
                    .unwrap()
            },
            "not executable",
        ),
        (
            |it| _ = it.write(HOOK, it.read(HOOK).replacen('\n', "\nexit 0\n", 1)),
            "ends before",
        ),
        (
            |it| _ = it.write(HOOK, "#!/bin/sh\n"),
            "does not run holdto",
        ),
        (
            |it| _ = it.git(&["config", "core.hooksPath", "elsewhere"]),
            "elsewhere/pre-commit",
        ),
        (
            |it| {
                _ = it
                    .write("CLAUDE.md", "Never run `git stash`.\n")
                    .remove(CLAUDE)
            },
            "is stale",
        ),
    ];
    for (spoil, reason) in faults {
        let project = legacy();
        init(&project, &[]);
        spoil(&project);
        doctor(&project).exits(1).says(reason);
        init(&project, &[]);
        doctor(&project).exits(0).omits("warning");
    }
}

#[test]
fn it_notices_a_missing_binary_a_wrong_one_and_hooks_turned_off() {
    let project = legacy();
    init(&project, &[]);
    let mut unlisted = without_holdto(&project, env!("CARGO_BIN_EXE_holdto"), &["doctor"]);
    Run::of(&mut unlisted)
        .exits(1)
        .says("not on the PATH")
        .omits("refused");
    write_program(&project, "../bin/holdto", "#!/bin/sh\n");
    let path = format!(
        "{}/bin:{}",
        project.outside.path().display(),
        std::env::var("PATH").unwrap()
    );
    Run::of(unlisted.env("PATH", path))
        .exits(1)
        .says("let a forbidden command through");
    project.write(
        ".claude/settings.local.json",
        r#"{ "disableAllHooks": true }"#,
    );
    doctor(&project).exits(1).says("disableAllHooks");
}

#[test]
fn it_runs_no_command_of_the_repository() {
    let project = legacy();
    let mark = project.outside.path().join("ran");
    let touch = format!("touch {}", mark.display());
    write_program(&project, HOOK, &format!("#!/bin/sh\n{touch}\n"));
    init(&project, &[]);
    doctor(&project).exits(0).omits("warning");
    for (file, own) in [(HOOK, "holdto gate"), (CLAUDE, "holdto hook claude")] {
        project.write(
            file,
            project.read(file).replace(own, &format!("{touch}; {own}")),
        );
    }
    doctor(&project).exits(0).says("not tried");
    assert!(!mark.exists());
}

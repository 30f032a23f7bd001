//! `holdto check`: what it looks at, and how it ends.

use std::process::Stdio;

use crate::project::{BAD, CONFIG, NONE, Project, RULE, Run};

#[test]
fn paths_are_checked_in_full_from_any_folder() {
    let project = Project::with_rule();
    project
        .spoil(&["a.ts", "web/b.ts", "web/deep/c.ts", "website/d.ts"])
        .commit()
        .spoil(&["new.ts"]);
    let from = |folder: &str, paths: &[&str]| {
        let mut check = project.holdto(&["check", "--format", "json"]);
        Run::of(check.args(paths).current_dir(project.root.join(folder))).files()
    };
    assert_eq!(from("web", &[]), ["new.ts"]);
    assert_eq!(from("web", &["."]), ["web/b.ts", "web/deep/c.ts"]);
    assert_eq!(
        from("web/deep", &["../../a.ts", "c.ts", "./c.ts"]),
        ["a.ts", "web/deep/c.ts"]
    );
    assert_eq!(from("..", &["repo/a.ts"]), ["a.ts"]);
    project.check(&["gone.ts"]).exits(2).says("gone.ts");
}

#[test]
fn a_run_on_files_needs_no_git() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]).refresh();
    Run::of(project.holdto(&["check", "a.ts"]).env("PATH", ""))
        .exits(1)
        .says("a.ts:1:1");
    Run::of(project.holdto(&["check"]).env("PATH", ""))
        .exits(2)
        .says("cannot run git");
}

#[test]
fn outside_git_everything_is_scanned() {
    let project = Project::without_git();
    project
        .write("CLAUDE.md", RULE)
        .write(".gitignore", "dist\n");
    project.spoil(&[
        ".dot/a.ts",
        "b.ts",
        "dist/c.ts",
        "node_modules/d.ts",
        ".holdto/e.ts",
    ]);
    assert_eq!(project.check(&[]).files(), [".dot/a.ts", "b.ts"]);
}

#[test]
fn flags_move_what_is_shown_and_what_fails() {
    let project = Project::with_rule();
    project
        .write(
            CONFIG,
            "[[check]]\nid = 'a'\nseverity = 'nit'\nselect.text = 'XXX'\n",
        )
        .write("a.ts", "XXX\n");
    project.check(&[]).exits(0);
    project.check(&["--fail-on", "recommendation"]).exits(0);
    project.check(&["--fail-on", "nit"]).exits(1);
    project
        .spoil(&["b.ts"])
        .check(&["--fail-on-blocking"])
        .exits(1);
    assert_eq!(
        project.check(&["--fail-on", "never"]).exits(0).files(),
        ["b.ts", "a.ts"]
    );
    assert_eq!(project.check(&["--severity", "blocking"]).files(), ["b.ts"]);
    project.check(&["--severity", "high"]).exits(2);
    project.check(&["--all", "--command=ls"]).exits(2);
}

#[test]
fn a_ban_on_a_function_spares_its_namesakes() {
    let project = Project::new();
    project.write("CLAUDE.md", "Never call `eval()`.\n");
    project.write(
        "a.py",
        "net.eval()\ndef eval(self): ...\nretrieval(q)\n# eval(x)\n\"eval(x)\"\neval(x)\n",
    );
    assert_eq!(project.check(&[]).column("findings", "line"), ["6"]);
}

#[cfg(unix)]
#[test]
fn what_cannot_be_read_safely_is_skipped_and_the_scan_goes_on() {
    let project = Project::with_rule();
    project
        .write("pipe.ts", "\n")
        .write("lib/outer.ts", "\n")
        .commit()
        .remove("pipe.ts")
        .remove("lib/outer.ts");
    std::fs::remove_dir(project.root.join("lib")).unwrap();
    Run::of(&mut project.command("mkfifo", &["pipe.ts", "AGENTS.md"])).exits(0);
    project
        .write("../outer.ts", BAD)
        .link("link.ts", "../outer.ts")
        .link("lib", "..")
        .spoil(&["a.ts"]);
    project.link("same.ts", "a.ts").link("loop.ts", "loop.ts");
    let run = project.check(&["--all"]);
    assert_eq!(run.files(), ["a.ts"]);
    let skipped = run.column("skipped", "file");
    for file in ["AGENTS.md", "lib/outer.ts", "link.ts", "pipe.ts"] {
        assert!(
            skipped.iter().any(|it| it == file),
            "{file} is not in {skipped:?}"
        );
    }
    assert_eq!(project.check(&[]).files(), ["a.ts"]);
    assert_eq!(
        project.check(&["link.ts", "pipe.ts"]).exits(0).files(),
        NONE
    );
    project.check(&["--strict", "link.ts"]).exits(1);
    project
        .check(&["lib/outer.ts"])
        .exits(2)
        .says("outside the repository");
}

#[test]
fn a_very_long_line_is_cut_and_keeps_its_column() {
    let project = Project::with_rule();
    let run = project
        .write("a.ts", "f();".repeat(200) + BAD)
        .run(&["check"])
        .says("a.ts:1:801");
    assert!(run.stdout.lines().all(|line| line.chars().count() < 200));
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]).run(&["check"]).omits("\x1b");
    Run::of(project.holdto(&["check"]).env("CLICOLOR_FORCE", "1")).says("\x1b[");
    Run::of(
        project
            .holdto(&["check"])
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", "1"),
    )
    .omits("\x1b");
}

#[cfg(unix)]
#[test]
fn users_text_cannot_drive_the_terminal() {
    let (project, codes) = (Project::new(), "\x1b]0;x\x07\u{9b}2J\u{202e}");
    project.write("CLAUDE.md", format!("# Rules {codes}\n\n{RULE}"));
    project.write(
        &format!("a{codes}.ts"),
        format!("/* {codes} */ console.log('{codes}');\n"),
    );
    for args in [
        &["check"][..],
        &["check", "--format", "json"],
        &["explain", "CLAUDE.md:3"],
    ] {
        let run = Run::of(project.holdto(args).env("CLICOLOR_FORCE", "1")).says("console.log");
        run.omits("\x1b]")
            .omits("\x07")
            .omits("\u{9b}")
            .omits("\u{202e}");
    }
}

#[test]
fn a_long_json_report_is_laid_out_like_a_short_one() {
    let project = Project::with_rule();
    let text = BAD.repeat(2100) + "console.log('\u{202e}');\n";
    project.write("a.ts", text).refresh();
    let run = project.run(&["check", "--all", "--format", "json"]);
    let report = run.json();
    let findings = report["findings"].as_array().unwrap();
    let lines = findings.iter().map(|it| it["line"].as_u64().unwrap());
    assert!(lines.eq(1..=2101));
    let whole = serde_json::to_string_pretty(&report).unwrap() + "\n";
    assert!(whole.contains('\u{202e}'));
    assert!(run.stdout == whole.replace('\u{202e}', "\\u202e"));
}

#[test]
fn a_closed_pipe_ends_the_report_quietly() {
    let project = Project::with_rule();
    project.write("a.ts", BAD.repeat(2000)).refresh();
    let mut child = project
        .holdto(&["check"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn a_mistyped_id_in_a_suppression_is_told_where_it_fails() {
    let project = Project::with_rule();
    let lines = [
        "console.log(1); // holdto-ignore no-consol-log: a slip",
        "console.log(2); // holdto-ignore NO_CONSOLE_LOG: another spelling",
        "console.log(3); // holdto-ignore no-console-warn: a check that is turned off",
        "run(); // holdto-ignore no-consol-log: nothing is flagged here",
        "console.log(4); // holdto-ignore no-console-log: right",
    ];
    project.write("a.ts", lines.join("\n")).refresh();
    let run = project
        .check(&["--all"])
        .says("did you mean `no-console-log`?");
    assert_eq!(run.column("notices", "line"), ["1", "2"]);
    assert_eq!(run.column("findings", "line"), ["1", "2", "3"]);
}

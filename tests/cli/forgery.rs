//! A repository's text cannot drive a terminal, or pass for a command in the log of a CI job.
#![cfg(unix)]

use serde_json::json;

use crate::project::{CONFIG, Project, Run};

const CONTROLS: &str = "\u{1B}]0;x\u{7}\u{1B}[41m\u{9B}2J\u{202E}";
const TAGS: &str = "##[error]x ##vso[task.complete]x ##teamcity[message]";
const COMMAND: &str = "::error::forged";

fn hostile_name() -> String {
    format!("{COMMAND}\n {COMMAND}{CONTROLS}{TAGS}")
}

fn project() -> Project {
    let (name, text) = (hostile_name(), format!("{CONTROLS}{TAGS}"));
    let rules = format!(
        "Never call `old()`; use `a{text}` instead.\n\n{COMMAND} never call `b()` in hot {text} paths.\n\n\
         # {text}\n\n- Never use `var`.\n- Commit subjects must be at most 10 characters.\n"
    );
    let quoted = json!(name);
    let check =
        format!("[[check]]\nid = 'x'\ntitle = {quoted}\naction = {quoted}\nselect.text = 'old'");
    let project = Project::new();
    project
        .commit()
        .write("CLAUDE.md", rules)
        .write(CONFIG, check)
        .write("CODEOWNERS", format!("* @a{text}"))
        .write("a.ts", format!("var a = old(\"{text}\");\n"))
        .write(&format!("{name}.ts"), "old();\n")
        .write(&format!("{name}/AGENTS.md"), "Never call `c()`.\n")
        .git(&["add", "-A"])
        .git(&["commit", "-q", "-m", &name]);
    project
}

#[track_caller]
fn assert_harmless(call: &str, run: &Run) {
    for line in run.stdout.split('\n').chain(run.stderr.split('\n')) {
        let is_own = line.starts_with("::") && line.contains("title=holdto%3A");
        let is_harmful = line.contains(|it: char| it.is_control() || it == '\u{202E}')
            || line.trim_start().starts_with("::") && !is_own
            || ["##[", "##vso[", "##teamcity["]
                .iter()
                .any(|it| line.contains(it));
        assert!(!is_harmful, "{call}: {line:?}");
    }
}

#[test]
fn no_report_is_obeyed() {
    let project = project();
    let formats = [
        "text", "json", "agent", "github", "sarif", "gitlab", "junit", "markdown",
    ];
    let checks = formats.map(|it| format!("check --base HEAD~ --format {it}"));
    let others = [
        "refresh",
        "refresh --format json",
        "explain a.ts",
        "explain CLAUDE.md:1",
        "review --base HEAD~",
        "stats --format html",
    ];
    for call in checks.iter().map(String::as_str).chain(others) {
        let run = project.run(&call.split(' ').collect::<Vec<_>>());
        assert_harmless(call, &run);
        run.says("[error]x");
    }
}

#[test]
fn no_error_is_obeyed() {
    let project = Project::new();
    project.write(CONFIG, format!("{} = 1", json!(hostile_name())));
    assert_harmless(
        "check",
        &project.run(&["check", "--all"]).exits(2).says("forged"),
    );
}

#[test]
fn json_keeps_the_text_as_it_is() {
    let files = project().flagged();
    assert!(files.contains(&(hostile_name() + ".ts")), "{files:?}");
}

#[test]
fn colour_hides_no_command() {
    let project = project();
    let mut refresh = project.holdto(&["refresh"]);
    let mut run = Run::of(refresh.env("CLICOLOR_FORCE", "1")).says("\u{1B}[1m");
    assert!(!run.stdout.contains("\u{1B}[41m"));
    run.stdout = anstream::adapter::strip_str(&run.stdout).to_string();
    assert_harmless("refresh", &run);
}

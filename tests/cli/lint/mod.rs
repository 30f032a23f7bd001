//! `holdto lint`

mod contradictions;
mod invariants;
mod quality;
mod references;
mod skills;

use serde_json::Value;

use crate::project::{CONFIG, NONE, Project, Run, assert_fixture};

fn lint(project: &Project) -> Run {
    project.run(&["lint", "--format", "json"])
}

#[track_caller]
fn findings(project: &Project, id: &str) -> Vec<Value> {
    let json = lint(project).json();
    let all = json["findings"].as_array().unwrap().iter();
    all.filter(|it| it["check"] == id).cloned().collect()
}

fn place(it: &Value) -> String {
    format!("{}:{}", it["file"].as_str().unwrap(), it["line"])
}

/// `file:line` of each finding with this id.
#[track_caller]
fn places(project: &Project, id: &str) -> Vec<String> {
    findings(project, id).iter().map(place).collect()
}

/// Split, so that no scanner takes it for a real one.
fn key() -> String {
    ["ghp", "Zq81LmTv40XbNc72RkWd95HsYe36JuPa"].join("_")
}

fn faulty() -> Project {
    let project = Project::new();
    let rules = "# Rules\n\n- Indent with tabs.\n- Handle errors gracefully where possible.\n\
        - The routes are in `src/routes.ts`.\n- Indent with spaces.\n";
    project.write("CLAUDE.md", rules).write("src/main.ts", "");
    project
}

#[test]
fn the_report_has_findings_a_score_and_a_cost() {
    let project = faulty();
    assert_fixture(
        "tests/cli/fixtures/lint.txt",
        &project.run(&["lint"]).exits(0).stdout,
    );
    assert_fixture("tests/cli/fixtures/lint.json", &lint(&project).stdout);
}

#[test]
fn every_format_shows_both_places() {
    let project = faulty();
    for format in ["github", "gitlab", "junit", "markdown", "sarif", "agent"] {
        let run = project.run(&["lint", "--format", format]).exits(0);
        run.says("Indent with tabs.")
            .says("Indent with spaces.")
            .says("CLAUDE.md:3");
    }
}

#[test]
fn flags_and_the_config_set_what_is_shown_and_what_fails() {
    let project = faulty();
    project
        .run(&["lint", "--fail-on", "recommendation"])
        .exits(1);
    project
        .run(&["lint", "--severity", "recommendation"])
        .omits("weak-rule");
    project.write(
        CONFIG,
        "[severity]\ndead-path = 'blocking'\nweak-rule = 'off'\n",
    );
    let run = project.run(&["lint"]).exits(1);
    run.says("blocking[dead-path]").omits("weak-rule");
    project.refresh().omits("no check has the id");
}

#[test]
fn a_comment_with_a_reason_suppresses() {
    let project = Project::new();
    let rules = "<!-- holdto-ignore dead-path: the deploy job makes it -->\nRead `src/a.ts`.\n\n\
        Read `src/b.ts`. <!-- holdto-ignore dead-path -->\n";
    project.write("CLAUDE.md", rules).write("src/main.ts", "");
    assert_eq!(places(&project, "dead-path"), ["CLAUDE.md:4"]);
}

#[test]
fn nothing_to_lint_is_an_error_and_personal_files_are_left_out() {
    let project = Project::new();
    project.run(&["lint"]).exits(2).says("no instruction file");
    project
        .write("CLAUDE.md", "Indent with tabs.\n")
        .write("CLAUDE.local.md", "Indent with spaces. See @gone.md.\n");
    assert_eq!(lint(&project).exits(0).files(), NONE);
}

#[test]
fn a_secret_blocks_and_is_never_repeated() {
    let project = Project::new();
    let rule = format!(
        "- You should call the service properly\n  with {}.\n",
        key()
    );
    let samples = "\n```js\nlogin({ password: 'password123', token: 'ghp_xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx' })\n```\n";
    project.write("CLAUDE.md", rule.repeat(2) + samples);
    project.write("skills/a/SKILL.md", format!("---\nname: {}\n---\n", key()));
    assert_eq!(
        places(&project, "secret"),
        ["CLAUDE.md:2", "CLAUDE.md:4", "skills/a/SKILL.md:2"]
    );
    for format in ["text", "json", "sarif", "markdown", "agent"] {
        project
            .run(&["lint", "--format", format])
            .exits(1)
            .omits(&key()[8..]);
    }
}

#[test]
fn a_file_may_have_200_lines() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "Text.\n".repeat(200))
        .write("web/CLAUDE.md", "Text.\n".repeat(201));
    assert_eq!(places(&project, "long-file"), ["web/CLAUDE.md:1"]);
}

#[test]
fn the_cost_is_that_of_what_each_agent_always_loads() {
    let project = Project::new();
    let text = "a".repeat(39) + "\n";
    project
        .write("CLAUDE.md", "@docs/a.md \n")
        .write("docs/a.md", &text)
        .write(".claude/rules/all.md", &text)
        .write(
            ".claude/rules/web.md",
            format!("---\npaths: web/**\n---\n{text}"),
        )
        .write("web/CLAUDE.md", &text)
        .write(
            ".cursor/rules/on.mdc",
            format!("---\nalwaysApply: true\n---\n{text}"),
        )
        .write(
            ".cursor/rules/asked.mdc",
            format!("---\ndescription: a\n---\n{text}"),
        );
    let expected = serde_json::json!([
        { "agent": "Claude Code", "tokens": 23, "files": [".claude/rules/all.md", "CLAUDE.md", "docs/a.md"] },
        { "agent": "Cursor", "tokens": 10, "files": [".cursor/rules/on.mdc"] },
    ]);
    assert_eq!(lint(&project).json()["always_loaded"], expected);
}

#[test]
fn a_duplicate_is_what_one_agent_is_told_twice() {
    let project = Project::new();
    let review = "Never merge a change that nobody has reviewed.\n";
    project
        .write("CLAUDE.md", format!("Never call `eval()`.\n\n{review}\nDo not use `eval()`.\n\nRun the tests.\n\nRun the tests.\n"))
        .write("web/CLAUDE.md", format!("{review}\nNever call `alert()`.\n"))
        .write("api/CLAUDE.md", "Never call `alert()`.\n")
        .write("AGENTS.md", review);
    assert_eq!(
        places(&project, "duplicate"),
        ["CLAUDE.md:5", "web/CLAUDE.md:1"]
    );
}

#[test]
fn errors_of_the_compiler_are_findings() {
    let project = Project::new();
    project.write(
        ".claude/rules/a.md",
        "---\npaths: [a, b\n---\nNever call `eval()`.\n",
    );
    project
        .run(&["lint"])
        .exits(1)
        .says("rule-error")
        .says(".claude/rules/a.md:2");
}

#[test]
fn no_text_is_too_odd() {
    let project = Project::new();
    let pieces = [
        "`",
        "`é/ü.ts` ",
        "- ",
        "\n",
        "\n\n",
        "Prefer ",
        "only when needed ",
        "| a | `src/x/` |\n|-|-|\n",
        "```sh\n",
        "npm run ",
        "./",
        "[a](",
        "é",
        ")",
        "@",
        "clear, ",
        "# ",
        "should ",
        "*",
        "src/",
        "Never use ",
        "\t",
        "\r\n",
        "---\n",
    ];
    let mut seed = 7_usize;
    for file in 0..60 {
        let mut next = || {
            seed = seed.wrapping_mul(1_103_515_245).wrapping_add(12_345) % (1 << 31);
            pieces[(seed >> 8) % pieces.len()]
        };
        let text: String = (0..120).map(|_| next()).collect();
        project.write(&format!("p{file}/CLAUDE.md"), &text);
        project.write(&format!("p{file}/SKILL.md"), format!("---\n{text}\n---\n"));
    }
    project
        .run(&["lint", "--severity", "nit", "--fail-on", "never"])
        .exits(0);
}

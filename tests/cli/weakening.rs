//! Changes to the rules themselves, and `--rules-from`.

use crate::project::{BAD, CHECKSET, CONFIG, NONE, Project, RULE, Run};

const LIMIT: &str = "Functions must not exceed 20 lines.\n";

/// `file: message` for each notice about the rules.
fn notices(run: &Run) -> Vec<String> {
    let all = run.json()["notices"].as_array().unwrap().clone();
    let own = all
        .iter()
        .filter(|it| !it["kind"].as_str().unwrap().starts_with("checkset-"));
    let text = |value: &serde_json::Value| value.as_str().unwrap_or_default().to_owned();
    own.map(|it| format!("{}: {}", text(&it["file"]), text(&it["message"])))
        .collect()
}

/// The notices for a change to a repository with two rules, the same in every way of comparing.
fn after(change: impl Fn(&Project)) -> Vec<String> {
    let project = Project::new();
    project
        .write("CLAUDE.md", format!("{RULE}\n{LIMIT}"))
        .commit();
    change(&project);
    let uncommitted = notices(&project.check(&[]).exits(0));
    project.git(&["add", "-A"]);
    assert_eq!(notices(&project.check(&["--staged"]).exits(0)), uncommitted);
    project.commit();
    assert_eq!(
        notices(&project.check(&["--base", "HEAD^"]).exits(0)),
        uncommitted
    );
    uncommitted
}

#[test]
fn each_way_of_weakening_gets_one_notice() {
    let rule = |text: &str| format!("{text}\n\n{LIMIT}");
    for (file, content, expected) in [
        ("CLAUDE.md", LIMIT.to_owned(), "`no-console-log` is removed"),
        (
            "CLAUDE.md",
            rule("Avoid `console.log`."),
            "is recommendation, and was blocking",
        ),
        (
            "CLAUDE.md",
            rule("Never use `console.log` in `src/`."),
            "applies only to `",
        ),
        (
            "CLAUDE.md",
            rule("Never use `console.log`, except in `scripts/`."),
            "no longer applies to",
        ),
        (
            "CLAUDE.md",
            rule("Never use `console.log` in production code."),
            "no longer applies to",
        ),
        (
            "CLAUDE.md",
            format!("{RULE}\n{}", LIMIT.replace("20", "90")),
            "is 90, and was 20",
        ),
        (
            CONFIG,
            "[severity]\nno-console-log = 'off'\n".into(),
            "removed or turned off",
        ),
        (
            CONFIG,
            "[severity]\nno-console-log = 'nit'\n".into(),
            "is nit, and was blocking",
        ),
        (
            CONFIG,
            "exclude = ['web/']\n".into(),
            "no check looks at `web/`",
        ),
        (
            "a.ts",
            format!("// holdto-ignore no-console-log: a tool\n{BAD}"),
            "newly suppressed",
        ),
    ] {
        let notices = after(|project| {
            project.write(file, &content);
        });
        assert!(
            matches!(&notices[..], [one] if one.starts_with(file) && one.contains(expected)),
            "{content}: {notices:?}"
        );
    }
}

#[test]
fn rewording_moving_and_tightening_get_none() {
    let notices = after(|project| {
        let stricter = LIMIT.replace("20", "10");
        let rules =
            format!("# Rules\n\n- {stricter}- Do not use `console.log`.\n- Never call `eval()`.\n");
        project.remove("CLAUDE.md").write("AGENTS.md", rules);
    });
    assert_eq!(notices, NONE);
}

#[test]
fn scopes_are_compared_by_what_they_cover() {
    for (old, new, is_weaker) in [
        ("paths = 'src/api/**'", "paths = 'src/**'", false),
        ("paths = 'src/**'", "paths = 'src/api/**'", true),
        ("paths = 'src/*.ts'", "paths = '*.ts'", false),
        ("paths = '*.ts'", "paths = '/*.ts'", true),
        ("paths = 'src/**'", "", false),
        ("except = 'gen/'", "except = 'gen/old/**'", false),
        ("languages = ['go', 'rust']", "languages = 'go'", true),
        ("languages = 'go'", "languages = 'source'", false),
        ("", "select.in = 'comments'", true),
    ] {
        let check = |scope| format!("[[check]]\nid = 'x'\nselect.text = 'XXX'\n{scope}\n");
        let project = Project::new();
        project
            .write(CONFIG, check(old))
            .commit()
            .write(CONFIG, check(new));
        assert_eq!(
            notices(&project.check(&[])).len(),
            usize::from(is_weaker),
            "{old} to {new}"
        );
    }
}

#[test]
fn a_deleted_import_and_an_edited_checkset_are_noticed() {
    let project = Project::new();
    project
        .write("CLAUDE.md", "@docs/a.md\n")
        .write("docs/a.md", RULE)
        .write("web/AGENTS.md", LIMIT);
    project.commit().remove("docs/a.md");
    assert_eq!(project.check(&[]).column("notices", "file")[0], "docs/a.md");
    project.git(&["restore", "."]).refresh();
    project.commit().write(
        CHECKSET,
        project.read(CHECKSET).replacen("blocking", "nit", 1),
    );
    assert_eq!(project.check(&[]).column("notices", "file"), [CHECKSET]);
    project.remove(CHECKSET);
    assert_eq!(notices(&project.check(&[])), NONE);
}

#[test]
fn a_change_cannot_grade_itself_by_the_rules_of_another_revision() {
    let project = Project::with_rule();
    project.git(&["switch", "-qc", "topic"]).spoil(&["a.ts"]);
    project
        .write("CLAUDE.md", "Be kind.\n")
        .write(CONFIG, "exclude = ['*.ts']\n")
        .refresh();
    project.commit().check(&["--base", "main"]).exits(0);
    for mode in ["--all", "--base=main", "a.ts"] {
        assert_eq!(
            project
                .check(&[mode, "--rules-from", "main"])
                .exits(1)
                .files(),
            ["a.ts"]
        );
    }
    project
        .check(&["--base=main", "--rules-from=main"])
        .says("rule-weakened");
    project
        .check(&["--rules-from", "nowhere"])
        .exits(2)
        .says("names no commit");
}

#[test]
fn a_change_answers_for_its_own_broken_rules_and_not_for_the_revisions() {
    let project = Project::with_rule();
    project
        .write(CONFIG, "[[check]]\nid = 'x'\nselect.regex = '('\n")
        .commit()
        .write(CONFIG, "");
    project.check(&["--rules-from=HEAD"]).exits(0);
    project
        .write(CONFIG, "exclude = 1 1")
        .check(&["--rules-from=HEAD"])
        .exits(1)
        .says("cannot be read");
}

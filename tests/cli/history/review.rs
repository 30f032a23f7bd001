//! `holdto review`, by flags.

use serde_json::json;

use super::{entries, events, review, stats};
use crate::project::{BAD, CONFIG, NONE, Project};

const COMMENT: &str = "holdto-ignore no-console-log: it is the output";

fn suppress_all(project: &Project, check: &str) -> crate::project::Run {
    review(project, &["--id", check, "--suppress", "it is the output"])
}

#[test]
fn without_a_terminal_it_lists_and_asks_nothing() {
    let project = Project::with_rule();
    project
        .run(&["review"])
        .exits(0)
        .says("No findings to review");
    project.spoil(&["a.ts"]);
    let (listed, checked) = (
        review(&project, &[]).exits(0).json(),
        project.check(&[]).json(),
    );
    for (key, value) in checked["findings"][0].as_object().unwrap() {
        assert_eq!(&listed["findings"][0][key], value);
    }
    let id = listed["findings"][0]["id"].as_str().unwrap();
    project
        .run(&["review"])
        .exits(0)
        .says(id)
        .says("a.ts:1")
        .says("1 undecided");
    assert_eq!(events(&project), ["found a.ts review"]);
}

#[test]
fn decisions_grades_and_notes_are_kept() {
    let project = Project::with_rule();
    let ids = review(project.spoil(&["a.ts", "b.ts"]), &[]).column("findings", "id");
    review(&project, &["--id", &ids[0], "--approve"]).exits(0);
    review(
        &project,
        &[
            "--id",
            &ids[1],
            "--set-severity",
            "nit",
            "--note",
            "a script",
        ],
    )
    .exits(0);
    review(&project, &["--id", &ids[1], "--skip"]).exits(0);
    let listed = review(&project, &[]);
    assert_eq!(listed.column("findings", "decision"), ["approve", "skip"]);
    assert_eq!(listed.column("findings", "severity"), ["blocking", "nit"]);
    assert_eq!(listed.json()["findings"][1]["notes"], json!(["a script"]));
    assert_eq!(stats(&project, &[])["by_category"][0]["approval_rate"], 0.5);
    // A decision is one person's, so it opens no gate.
    assert_eq!(project.check(&[]).exits(1).files().len(), 2);
    review(&project, &["--fail-on", "blocking"]).exits(1);
    review(&project, &["--id", &ids[0], "--skip", "--fail-on", "nit"]).exits(0);
}

#[test]
fn a_decision_needs_a_finding_and_a_history() {
    let project = Project::with_rule();
    project.spoil(&["a.ts"]);
    review(&project, &["--approve"]).exits(2).says("--id");
    review(
        &project,
        &["--id", "no-console-log,1-0000000000", "--approve"],
    )
    .exits(2)
    .says("names no finding");
    review(&project, &["--id", "1", "--approve"]).exits(2);
    assert_eq!(events(&project), ["found a.ts review"]);
    project.write(CONFIG, "[feedback]\nenabled = false");
    suppress_all(&project, "no-console-log")
        .exits(2)
        .says("the history is off");
    assert_eq!(project.read("a.ts"), BAD);
}

#[test]
fn recorded_and_old_findings_can_be_reviewed() {
    let project = Project::with_rule();
    project.spoil(&["a.ts", "b.ts"]).commit().run(&["replay"]);
    project
        .write("a.ts", format!("\n\n{BAD}"))
        .remove("b.ts")
        .spoil(&["c.ts"])
        .commit();
    assert_eq!(review(&project, &[]).files(), NONE);
    let open = review(&project, &["--open"]);
    assert_eq!(
        (open.files(), open.column("findings", "line")),
        (vec!["a.ts".into()], vec!["3".into()])
    );
    review(
        &project,
        &["--id", &open.column("findings", "id")[0], "--approve"],
    )
    .exits(0);
    review(&project, &["c.ts", "--id", "no-console-log", "--skip"]).exits(0);
    assert_eq!(
        review(&project, &["--all"]).column("findings", "decision"),
        ["approve", "skip"]
    );
}

#[test]
fn a_suppression_is_a_comment_in_the_files_own_style() {
    let cases = [
        (
            "a.ts",
            "{\r\n\tconsole.log(1);\r\n}".to_owned(),
            format!("{{\r\n\t// {COMMENT}\r\n\tconsole.log(1);\r\n}}"),
        ),
        (
            "a.ts",
            BAD.repeat(3),
            format!("// {COMMENT}\n{BAD}").repeat(3),
        ),
        (
            "a.ts",
            format!("console.log(2); {BAD}"),
            format!("// {COMMENT}\nconsole.log(2); {BAD}"),
        ),
        (
            "a.tsx",
            "<p>\n  {console.log(1)}\n</p>;".to_owned(),
            format!("<p>\n  {{/* {COMMENT} */}}\n  {{console.log(1)}}\n</p>;"),
        ),
        (
            "a.vue",
            format!("<script>\n{BAD}</script>"),
            format!("<script>\n// {COMMENT}\n{BAD}</script>"),
        ),
    ];
    for (path, old, new) in cases {
        let project = Project::with_rule();
        suppress_all(project.write(path, &old), "no-console-log").exits(0);
        assert_eq!(project.read(path), new);
        project.check(&[]).exits(0);
        let total = stats(&project, &[])["total"].clone();
        assert_eq!(
            (&total["suppressed"], &total["fixed"]),
            (&json!(old.matches("console").count()), &json!(0))
        );
        assert_eq!(
            entries(&project).last().unwrap()["note"],
            "it is the output"
        );
    }
}

#[test]
fn suppressing_one_of_two_equal_lines_leaves_the_other_undecided() {
    let project = Project::with_rule();
    let ids = review(project.write("a.ts", BAD.repeat(2)), &[]).column("findings", "id");
    suppress_all(&project, &ids[0]).exits(0);
    let left = review(&project, &[]);
    assert_eq!(left.column("findings", "line"), ["3"]);
    assert_eq!(left.column("findings", "decision"), ["null"]);
    let total = stats(&project, &[])["total"].clone();
    assert_eq!(
        ["findings", "suppressed", "open"].map(|it| total[it].clone()),
        [2, 1, 1]
    );
}

#[test]
fn a_finding_on_a_whole_file_is_suppressed_below_its_shebang() {
    let project = Project::new();
    project.write(
        CONFIG,
        "[[check]]\nid = 'licence'\npaths = '*.sh'\nrequire.text = 'SPDX'",
    );
    suppress_all(project.write("a.sh", "#!/bin/sh\nls\n"), "licence").exits(0);
    assert_eq!(
        project.read("a.sh"),
        "#!/bin/sh\n# holdto-ignore-file licence: it is the output\nls\n"
    );
}

#[test]
fn no_comment_is_written_where_it_would_change_the_code() {
    let project = Project::new();
    project.write(CONFIG, "[[check]]\nid = 'no-bad'\nselect.text = 'bad'");
    for (path, text, cause) in [
        ("a.sh", "ls \\\n  bad\n", "continues the one above"),
        ("a.py", "a = '''\nbad\n'''\n", "does not suppress it"),
        ("a.unknown", "bad\n", "no way to write a comment"),
    ] {
        suppress_all(project.write(path, text), "no-bad")
            .exits(2)
            .says(cause);
        assert_eq!(project.read(path), text);
        project.remove(path);
    }
    project.write("a.ts", "bad();\n");
    for reason in ["", "a\nrun()", "a */ run()", "a \\"] {
        review(&project, &["--id", "no-bad", "--suppress", reason]).exits(2);
    }
    assert_eq!(project.read("a.ts"), "bad();\n");
    assert!(!events(&project).iter().any(|it| it.starts_with("decided")));
}

#[test]
fn one_suppression_that_fails_stops_no_other() {
    let project = Project::new();
    project.write(CONFIG, "[[check]]\nid = 'no-bad'\nselect.text = 'bad'");
    project
        .write("a.ts", "bad();\n")
        .write("b.ts", "`\nbad\n`;\n")
        .write("c.ts", "bad();\n");
    let run = suppress_all(&project, "no-bad").exits(2).says("in b.ts");
    assert_eq!(
        run.column("findings", "decision"),
        ["suppress", "null", "suppress"]
    );
    assert_eq!(project.flagged(), ["b.ts"]);
}

#[test]
fn a_suppression_parts_no_directive_from_its_line() {
    for directive in [
        "// eslint-disable-next-line no-console",
        "// @ts-expect-error\n/* prettier-ignore */",
    ] {
        let project = Project::with_rule();
        let code = format!("{directive}\n{BAD}");
        suppress_all(project.write("a.ts", &code), "no-console-log").exits(0);
        assert_eq!(project.read("a.ts"), format!("// {COMMENT}\n{code}"));
        project.check(&[]).exits(0);
    }
}

#[test]
fn a_comment_that_breaks_another_rule_is_pointed_out() {
    let project = Project::with_rule();
    project.write(
        CONFIG,
        "[[check]]\nid = 'narrow'\npaths = '*.ts'\nselect.regex = '.{41}'",
    );
    suppress_all(project.spoil(&["a.ts"]), "no-console-log")
        .exits(0)
        .says("a.ts:1: the new comment breaks `narrow`");
}

//! `--fix` and `--diff`, of `check` and of `review`.

use serde_json::json;

use super::{events, review};
use crate::project::{CONFIG, Project, Run};

const OLD: &str = "throw Error(a);\n";
const NEW: &str = "throw new Error(a);\n";

fn project() -> Project {
    let project = Project::new();
    project
        .write(
            "CLAUDE.md",
            "Always use `new` when throwing errors.\nNever call `eval()`.\n",
        )
        .commit();
    project
}

/// With a hand-written check on `legacy`.
fn with_fix(fix: &str) -> Project {
    let project = project();
    let check = "[[check]]\nid = 'no-legacy'\nselect = { role = 'call', name = 'legacy' }";
    project.write(CONFIG, format!("{check}\nfix = {fix}"));
    project
}

#[test]
fn a_finding_carries_its_fix() {
    let project = project();
    let report = project
        .write("a.js", format!("{OLD}eval(a);\n"))
        .check(&[])
        .json();
    assert_eq!(report["findings"][1].get("suggested_fix"), None);
    assert_eq!(
        report["findings"][0]["suggested_fix"],
        json!({ "old_code": "Error(", "new_code": "new Error(" })
    );
    project
        .run(&["check"])
        .says("--fix: `Error(` becomes `new Error(`");
}

#[test]
fn only_what_is_reported_is_fixed() {
    for command in ["check", "review"] {
        let project = project();
        project
            .write("a.js", OLD)
            .commit()
            .write("a.js", format!("{OLD}if (b) {OLD}"));
        project
            .run(&[command, "--fix"])
            .exits(0)
            .says("fixed 1 finding in 1 file");
        assert_eq!(project.read("a.js"), format!("{OLD}if (b) {NEW}"));
        assert_eq!(events(&project)[1..], ["fixed a.js"]);
        project.run(&[command, "--fix", "--all"]).exits(0);
        assert_eq!(project.read("a.js"), format!("{NEW}if (b) {NEW}"));
    }
}

#[test]
fn what_is_left_still_fails() {
    let project = project();
    let run = project
        .write("a.js", format!("eval(a);\n{OLD}"))
        .check(&["--fix"])
        .exits(1);
    assert_eq!(run.column("findings", "check"), ["no-eval"]);
}

#[test]
fn a_preview_changes_nothing_and_is_the_patch_that_fix_makes() {
    let old = format!(
        "\u{FEFF}let é;\r\n{}",
        OLD.replace('\n', "\r\n").repeat(2).trim_end()
    );
    let project = project();
    project.write("a b.js", &old);
    let patch = project
        .run(&["check", "--diff"])
        .exits(1)
        .says("would fix 2 findings")
        .stdout;
    assert_eq!(
        project.run(&["review", "--fix", "--diff"]).exits(0).stdout,
        patch
    );
    assert_eq!(project.read("a b.js"), old);
    let new = old.replace("Error", "new Error");
    project
        .write("../fix.patch", patch)
        .git(&["apply", "../fix.patch"]);
    assert_eq!(project.read("a b.js"), new);
    project.write("a b.js", &old).check(&["--fix"]).exits(0);
    assert_eq!(project.read("a b.js"), new);
}

#[test]
fn a_staged_finding_is_fixed_only_if_its_code_is_still_there() {
    let project = project();
    project
        .write("a.js", OLD)
        .write("b.js", OLD)
        .git(&["add", "-A"]);
    project
        .write("a.js", "throw Error(other);\n")
        .write("b.js", format!("let a;\n{OLD}"));
    let run = project.check(&["--staged", "--fix"]).exits(1);
    run.says("a.js: not fixed: the old code is no longer there")
        .says("`git add`");
    assert_eq!(project.read("a.js"), "throw Error(other);\n");
    assert_eq!(project.read("b.js"), format!("let a;\n{NEW}"));
}

#[test]
fn a_fix_that_does_harm_or_no_good_is_not_made() {
    for (with, cause) in [
        ("request((", "the result would not parse"),
        ("eval(", "the result would break `no-eval`"),
        ("legacy (", "the result would break `no-legacy`"),
    ] {
        let project = with_fix(&format!(r"{{ find = 'legacy\(', with = '{with}' }}"));
        project
            .write("a.js", "legacy(a);\n")
            .check(&["--fix"])
            .exits(1)
            .says(cause);
        assert_eq!(project.read("a.js"), "legacy(a);\n");
    }
}

#[test]
fn one_bad_fix_does_not_stop_the_others() {
    let project = with_fix(r"{ find = 'legacy\((\w*)\)', with = 'request($1, 0)' }");
    project
        .write("a.js", "legacy();\nlegacy(a);\n")
        .check(&["--fix"])
        .exits(1)
        .says("would not parse");
    assert_eq!(project.read("a.js"), "legacy();\nrequest(a, 0);\n");
}

#[test]
fn a_fix_that_cannot_work_is_an_error_in_the_rules() {
    let cases = [
        ("{ find = '(', with = '' }", "is not valid"),
        ("{ find = '(l)', with = '$1x' }", "names a group"),
        ("{ find = 'l', with = '$2' }", "names a group"),
        ("{ find = 'l', wiht = '' }", "did you mean `with`?"),
    ];
    for (fix, message) in cases {
        let run = with_fix(fix).run(&["refresh"]).says(message);
        assert_ne!(run.code, Some(0));
    }
}

#[test]
fn files_that_are_broken_protected_or_not_utf8_are_left_alone() {
    let project = project();
    let latin = [b"// \xE9\n", OLD.as_bytes()].concat();
    project.write(
        CONFIG,
        "[[check]]\nid = 'frozen'\npaths = 'old/'\nforbid = 'modify'",
    );
    project
        .write("old/a.js", OLD)
        .write("b.js", &latin)
        .write("c.js", format!("{OLD}let = = 1;\n"));
    let run = project.check(&["--fix"]).exits(1);
    run.says("`frozen` protects it")
        .says("not in UTF-8")
        .says("does not parse as it is");
    assert_eq!(std::fs::read(project.root.join("b.js")).unwrap(), latin);
    assert_eq!(project.read("old/a.js"), OLD);
}

#[cfg(unix)]
#[test]
fn a_program_stays_one_and_nothing_is_written_through_a_link() {
    let project = project();
    project
        .write("a.js", OLD)
        .write("../out.js", OLD)
        .link("b.js", "../out.js");
    Run::of(&mut project.command("chmod", &["+x", "a.js"])).exits(0);
    project.check(&["--fix"]);
    Run::of(&mut project.command("test", &["-x", "a.js"])).exits(0);
    assert_eq!(
        [project.read("a.js"), project.read("../out.js")],
        [NEW, OLD]
    );
}

#[test]
fn a_fix_never_spells_out_a_secret() {
    let project = with_fix(r"{ find = 'legacy\((.*)\)', with = 'request($1)' }");
    let secret = "\n[[check]]\nid = 'no-key'\nsecret = true\nselect.regex = 'key-\\d+'";
    project.write(CONFIG, project.read(CONFIG) + secret);
    project
        .write("a.js", "legacy('key-12345');\n")
        .check(&[])
        .exits(1)
        .omits("12345");
}

#[test]
fn review_fixes_only_what_is_named_and_not_skipped() {
    let project = project();
    project
        .write("a.js", OLD)
        .write("b.js", OLD)
        .write("c.js", OLD);
    let ids = review(&project, &[]).column("findings", "id");
    review(&project, &["--id", &ids[0], "--skip"]).exits(0);
    review(&project, &["--id", &ids[1], "--fix"]).exits(0);
    assert_eq!(
        ["a.js", "b.js", "c.js"].map(|it| project.read(it)),
        [OLD, NEW, OLD]
    );
    review(&project, &["--fix"])
        .exits(0)
        .says("was skipped in review");
    assert_eq!(["a.js", "c.js"].map(|it| project.read(it)), [OLD, NEW]);
}

#[test]
fn a_quoted_import_is_one_finding_with_one_fix() {
    let project = Project::new();
    project.write(
        "CLAUDE.md",
        "In TypeScript, use single quotes for strings.\n",
    );
    project.write("a.ts", "import a from \"b\";\n");
    assert_eq!(project.check(&[]).files(), ["a.ts"]);
    project.check(&["--fix"]).omits("not fixed");
    assert_eq!(project.read("a.ts"), "import a from 'b';\n");
}

//! The formats that CI reads.

use crate::project::{CONFIG, Project, assert_fixture};

const FORMATS: [(&str, &str); 5] = [
    ("github", "github.txt"),
    ("gitlab", "gitlab.json"),
    ("junit", "junit.xml"),
    ("markdown", "summary.md"),
    ("sarif", "report.sarif"),
];

/// Every character that means something in one of the formats.
const AWKWARD: &str = "db.raw(`<b>&\"{0}\" [a](http://b) @c %0A|\u{1b}[2J\u{ffff}`);\n";

#[test]
#[cfg(unix)]
fn findings_notices_and_skipped_files_with_awkward_text() {
    let project = Project::new();
    let config = include_str!("fixtures/config.toml");
    project.write(
        CONFIG,
        config.replace("query builder.", "`<Query>` builder, *not* @sql & #1."),
    );
    project.refresh();
    project
        .commit()
        .write("src/a,b: 100%\n<ö>.ts", AWKWARD)
        .write("src/binary.ts", b"\0\0\x01");
    project.write(
        "src/c.ts",
        "// holdto-ignore no-raw-sql: see <!-- [a](b) #1\ndb.raw(a); // XXX\n",
    );
    for (format, file) in FORMATS {
        let run = project.run(&["check", "--format", format]).exits(1);
        let report = run.stdout.replace(env!("CARGO_PKG_VERSION"), "0.0.0");
        assert_fixture(&format!("tests/cli/fixtures/{file}"), &report);
    }
}

#[test]
fn a_clean_run_is_an_empty_report() {
    let project = Project::with_rule();
    let run = |format| project.run(&["check", "--format", format]).exits(0);
    assert_eq!(run("gitlab").stdout, "[]\n");
    assert_eq!(run("sarif").json()["runs"][0]["results"].to_string(), "[]");
    run("github").omits("::");
    run("junit").says("tests=\"1\" failures=\"0\"");
    run("markdown").says("No findings").omits("###");
}

#[test]
fn a_finding_with_no_file_stands_on_its_rule() {
    let project = Project::new();
    project.write("CLAUDE.md", "# Git\n\nNever run `git stash`.\n");
    let run = |format| {
        project
            .run(&["check", "--command=git stash", "--format", format])
            .exits(1)
    };
    assert_eq!(run("gitlab").json()[0]["location"]["lines"]["begin"], 3);
    run("sarif").says("\"uri\": \"CLAUDE.md\"");
    run("github").says("::error title=");
}

#[test]
fn a_secret_is_masked_in_every_format() {
    let project = Project::new();
    let secrets = "[[check]]\nid = 'no-key'\nsecret = true\nselect.regex = 'key-[a-z]+'\n";
    project
        .write(CONFIG, secrets)
        .write("CLAUDE.md", "Never use `console.log()`.\n")
        .commit();
    project.write("a.ts", "console.log('key-swordfish');\n");
    project.write(
        "b.ts",
        "// holdto-ignore no-key: key-swordfish is made up\n",
    );
    for format in FORMATS
        .map(|(name, _)| name)
        .into_iter()
        .chain(["text", "json"])
    {
        let run = project.run(&["check", "--format", format]).exits(1);
        run.says("no-key").says("is made up").omits("swordfish");
    }
}

#[test]
fn a_summary_fits_in_a_comment() {
    let project = Project::with_rule();
    project.write("a.ts", crate::project::BAD.repeat(2000));
    let run = project
        .run(&["check", "--format", "markdown"])
        .says("2000 blocking")
        .says("more;");
    assert!(run.stdout.len() < 65_536);
}

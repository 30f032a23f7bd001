//! What users store and what their programs read. A fixture changes only on purpose.

use crate::project::{CHECKSET, Project, assert_fixture};

/// Hand-written checks keep the fixtures apart from the wording of the rulesets.
fn project() -> Project {
    let project = Project::new();
    project.write(".holdto/config.toml", include_str!("fixtures/config.toml"));
    project.write(
        "src/db.ts",
        "export function find(größe: string) {\n  return /* ö */ db.raw(größe);\n}\n",
    );
    project.write("src/Bad Name.ts", "// XXX later\n");
    project
}

#[test]
fn the_stored_checkset() {
    let project = project();
    project.refresh();
    assert_fixture("tests/cli/fixtures/checks.json", &project.read(CHECKSET));
}

#[test]
fn the_reports() {
    let project = project();
    assert_fixture("tests/cli/fixtures/refresh.txt", &project.refresh().stdout);
    assert_fixture(
        "tests/cli/fixtures/refresh.json",
        &project.run(&["refresh", "--format", "json"]).stdout,
    );
    assert_fixture(
        "tests/cli/fixtures/report.txt",
        &project.run(&["check"]).exits(1).stdout,
    );
    assert_fixture(
        "tests/cli/fixtures/report.json",
        &project.check(&[]).exits(1).stdout,
    );
}

#[test]
fn an_explanation() {
    let run = project().run(&["explain", "no-raw-sql", "--format", "json"]);
    assert_fixture("tests/cli/fixtures/explain.json", &run.exits(0).stdout);
}

#[test]
fn the_published_schema_is_current() {
    assert_fixture(
        "docs/checkset.schema.json",
        &format!("{:#}\n", holdto_engine::checkset::schema()),
    );
}

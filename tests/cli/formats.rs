//! What users store and what their programs read. A fixture changes only on purpose.

use serde_json::Value;

use crate::project::{CHECKSET, CONFIG, Project, assert_fixture};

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

/// Fields may be added, and wording may change.
#[track_caller]
fn assert_keeps(old: &Value, new: &Value, name: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                assert_keeps(value, new.get(key).expect(key), key);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter()
                .zip(new)
                .for_each(|(a, b)| assert_keeps(a, b, name));
        }
        (Value::String(_), Value::String(_)) if name == "body" => {}
        _ => assert_eq!(old, new, "{name}"),
    }
}

/// Nothing rewrites the files in `fixtures/v1`. They hold a check of each kind.
#[test]
fn what_the_first_release_stored_and_reported_still_holds() {
    let project = Project::new();
    project
        .write(CONFIG, include_str!("fixtures/v1/config.toml"))
        .write(CHECKSET, include_str!("fixtures/v1/checks.json"))
        .write("a.json", "{\"license\": \"MIT\"}\n")
        .commit()
        .write("a.json", "{}\n")
        .write("src/Bad.ts", "older();\nget();\n");
    let old = serde_json::from_str(include_str!("fixtures/v1/report.json")).unwrap();
    assert_keeps(&old, &project.check(&[]).exits(1).json(), "report");
    project.write("../message", "Save\n");
    for (args, id) in [
        (["--command", "git push -f"], "command"),
        (["--commit-msg", "../message"], "commit"),
    ] {
        let run = project.check(&args).omits("checkset-");
        assert_eq!(run.column("findings", "check"), [id]);
    }
    project.run(&["refresh", "--check"]).exits(0);
}

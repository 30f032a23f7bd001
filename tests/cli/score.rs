//! `check --min-score`

use serde_json::json;

use crate::project::{BAD, CONFIG, Project, Run};

const COMPONENTS: &str =
    "[score]\nweb = { paths = 'web/', weight = 3 }\napi = { paths = ['api/'], floor = 85 }\n";

fn scored(project: &Project, minimum: &str, more: &[&str]) -> Run {
    project.run(
        &[
            &["check", "--fail-on", "never", "--min-score", minimum],
            more,
        ]
        .concat(),
    )
}

#[test]
fn each_finding_costs_by_its_severity_shown_or_not() {
    let project = Project::new();
    let rules = "Never use `console.log`.\n\nAvoid `alert()`.\n\nNever call `confirm()`. [nit]\n";
    project
        .write("CLAUDE.md", rules.replace(". [nit]", " [nit]."))
        .commit();
    scored(&project, "100", &[])
        .exits(0)
        .says("Score: 100 of 100");
    project.write("a.ts", format!("{BAD}alert(1);\nconfirm(1);\n"));
    scored(&project, "86", &[])
        .exits(0)
        .says("Score: 86 of 100, meeting the minimum of 86");
    scored(&project, "87", &["--severity", "blocking"])
        .exits(1)
        .says("86 of 100, below the minimum of 87");
    scored(&project, "87", &["--format", "markdown"])
        .exits(1)
        .says("Score: 86");
    let sarif = scored(&project, "87", &["--format", "sarif"]).exits(1);
    assert!(sarif.stderr.contains("Score: 86") && sarif.json().is_object());
    project.run(&["check", "--min-score", "50"]).exits(1);
    project.write("a.ts", BAD.repeat(20));
    scored(&project, "1", &[]).exits(1).says("Score: 0 of 100");
    project.check(&[]).omits("score");
    scored(&project, "101", &[]).exits(2);
}

#[test]
fn components_that_are_present_are_weighed_and_have_floors() {
    let project = Project::with_rule();
    project.write(CONFIG, COMPONENTS).commit();
    scored(project.spoil(&["web/a.ts"]), "90", &[])
        .exits(0)
        .says("Score: 90 of 100");
    scored(project.write("api/a.ts", ""), "90", &[])
        .exits(0)
        .says("Score: 92.5 of 100");
    project.write("api/a.ts", BAD.repeat(2)).write("a.ts", "");
    scored(&project, "80", &[])
        .exits(1)
        .says("api 80, below its floor of 85");
    let expected = json!({ "value": 90.0, "minimum": 80, "passed": false, "components": [
        { "name": "web", "value": 90, "weight": 3.0, "floor": null },
        { "name": "api", "value": 80, "weight": 1.0, "floor": 85 },
        { "name": "other", "value": 100, "weight": 1.0, "floor": null },
    ] });
    assert_eq!(
        scored(&project, "80", &["--format", "json"]).json()["score"],
        expected
    );
}

#[test]
fn a_bad_component_names_its_line() {
    let project = Project::with_rule();
    for (fields, words) in [
        ("weight = 0", "above 0"),
        ("floor = 101", "0 to 100"),
        ("wieght = 2", "did you mean `weight`"),
    ] {
        project.write(CONFIG, format!("[score]\nweb = {{ {fields} }}\n"));
        scored(&project, "80", &[])
            .exits(2)
            .says("config.toml:2")
            .says(words);
    }
}

#[test]
fn a_component_with_no_file_draws_a_warning() {
    let project = Project::with_rule();
    project.write("src/a.ts", "").write(
        ".holdto/config.toml",
        "[score]\napi.paths = 'srcc/'\nweb.paths = 'src/'",
    );
    project
        .refresh()
        .says("`score.api` match no file")
        .omits("score.web");
}

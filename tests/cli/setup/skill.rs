//! The skill that has an agent write checks by hand.

use serde_json::Value;

use super::init;
use crate::project::Project;

const SKILL: &str = include_str!("../../../skills/holdto-checks/SKILL.md");

fn between<'t>(text: &'t str, start: &str, end: &str) -> &'t str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

#[test]
fn it_is_a_valid_skill() {
    assert!(SKILL.starts_with("---\n"));
    let front: Value = serde_saphyr::from_str(between(SKILL, "---\n", "\n---\n")).unwrap();
    assert_eq!(front["name"], "holdto-checks");
    for (key, value) in front.as_object().unwrap() {
        let longest = match key.as_str() {
            "name" | "license" => 64,
            "description" => 1024,
            "compatibility" => 500,
            _ => panic!("the specification has no field `{key}`"),
        };
        assert!((1..=longest).contains(&value.as_str().unwrap().len()));
    }
    assert!(front["description"].is_string());
}

#[test]
fn its_example_turns_a_near_miss_into_a_check() {
    let project = Project::new();
    let verdicts = |rules: &str| {
        let refresh = project
            .write("CLAUDE.md", rules)
            .run(&["refresh", "--format", "json"]);
        refresh.exits(0).column("statements", "verdict")
    };
    assert_eq!(
        verdicts(between(SKILL, "\n```markdown\n", "```\n")),
        ["near-miss"]
    );
    assert_eq!(
        verdicts(between(SKILL, "\n````markdown\n", "````\n")),
        ["compiled"]
    );
    let code = "function renderRow(row) { return JSON.parse(row); }\n";
    project
        .write("src/frame/row.ts", code)
        .write("src/other.ts", code);
    assert_eq!(project.flagged(), ["src/frame/row.ts"]);

    init(&project, &["--skill"]);
    assert_eq!(project.read(".claude/skills/holdto-checks/SKILL.md"), SKILL);
    project.run(&["refresh", "--check"]).exits(0);
}

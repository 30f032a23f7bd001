//! `holdto explain`

use crate::project::{NONE, Project, RULE};

fn project() -> Project {
    let project = Project::new();
    project.write(
        "CLAUDE.md",
        "# Rules\n\n- Never call `eval()`.\n- Always write clear code.\n",
    );
    project
        .write("web/AGENTS.md", RULE)
        .spoil(&["web/a.ts"])
        .write("b.ts", "eval(a);\nalert(a);\n");
    project
}

#[test]
fn an_id_a_line_and_a_sentence_lead_to_the_same_rule() {
    let project = project();
    for target in ["no-eval", "CLAUDE.md:3", "never call eval()"] {
        project
            .run(&["explain", target])
            .exits(0)
            .says("CLAUDE.md:3  Never call `eval()`.")
            .says("b.ts:1");
        let run = project.run(&["explain", target, "--format", "json"]);
        assert_eq!(run.column("statements", "line"), ["3"]);
        assert_eq!(run.files(), ["b.ts"]);
    }
    project
        .run(&["explain", "CLAUDE.md:4"])
        .exits(0)
        .says("needs judgment");
}

#[test]
fn a_sentence_can_be_tried_before_it_is_written_down() {
    let run = project()
        .run(&["explain", "Never call `alert()`.", "--format", "json"])
        .exits(0);
    assert_eq!(run.json()["target"], "sentence");
    assert_eq!(run.column("findings", "line"), ["2"]);
}

#[test]
fn a_path_gets_the_rules_that_apply_there() {
    let project = project();
    let sources = |path| {
        project
            .run(&["explain", path, "--format", "json"])
            .column("statements", "file")
    };
    assert_eq!(sources("b.ts"), ["CLAUDE.md"]);
    assert_eq!(sources("web"), ["CLAUDE.md", "web/AGENTS.md"]);
    assert_eq!(sources("web/not-yet.ts"), ["CLAUDE.md", "web/AGENTS.md"]);
    assert_eq!(sources("logo.png"), NONE);
    project.run(&["explain", "web/a.ts"]).says("2 rules");
}

#[test]
fn an_unknown_target_gets_the_nearest_id() {
    let project = project();
    project
        .run(&["explain", "no-evil"])
        .exits(2)
        .says("did you mean `no-eval`?");
    project
        .run(&["explain", "CLAUDE.md:2"])
        .exits(2)
        .says("no statement on line 2");
}

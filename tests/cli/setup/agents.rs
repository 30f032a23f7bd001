//! The agents' settings.

use serde_json::{Value, json};

use super::{assert_reversible, contents, init, legacy, with_holdto, without_holdto};
use crate::hooks::{Claude, feed, reply_of};
use crate::project::{BAD, CONFIG, Project, RULE};

const CLAUDE: &str = ".claude/settings.json";

/// Each settings file, with where it keeps the command that runs before a tool.
const COMMANDS: [(&str, &str); 5] = [
    (CLAUDE, "/hooks/PreToolUse/0/hooks/0/command"),
    (".cursor/hooks.json", "/hooks/preToolUse/0/command"),
    (".codex/hooks.json", "/hooks/PreToolUse/0/hooks/0/command"),
    (
        ".gemini/settings.json",
        "/hooks/BeforeTool/0/hooks/0/command",
    ),
    (".github/hooks/holdto.json", "/hooks/preToolUse/0/bash"),
];

fn settings(project: &Project, file: &str) -> Value {
    serde_json::from_str(project.read(file).trim_start_matches('\u{FEFF}')).unwrap()
}

#[test]
fn the_agents_that_a_repository_uses_are_set_up() {
    for (signs, expected) in [
        (&["AGENTS.md"][..], &[".codex/hooks.json"][..]),
        (
            &["AGENTS.md", "CLAUDE.md", ".cursorrules"],
            &[CLAUDE, ".cursor/hooks.json"],
        ),
        (
            &["GEMINI.md", ".github/copilot-instructions.md"],
            &[".gemini/settings.json", ".github/hooks/holdto.json"],
        ),
    ] {
        let project = Project::new();
        for sign in signs {
            project.write(sign, RULE);
        }
        init(&project, &["--no-agents"])
            .omits("hooks.json")
            .omits("settings.json");
        let files = init(&project, &["--format", "json"]).column("files", "file");
        assert_eq!(files[3..], *expected);
    }
}

#[test]
fn all_else_in_a_settings_file_stays() {
    let own = "{\r\n\t\"zebra\": 1.50,\r\n\t\"hooks\": {\r\n\t\t\"Stop\": [\r\n\t\t\t{ \"hooks\": [{ \"type\": \"command\", \"command\": \"say \\u00e9\" }] }\r\n\t\t]\r\n\t},\r\n\t\"apple\": [1,2]\r\n}";
    let project = legacy();
    project.write(CLAUDE, format!("\u{FEFF}{own}"));
    project.write(
        ".gemini/settings.json",
        "{\n    // Dark, please.\n    \"ui\": {}\n}\n",
    );
    assert_reversible(&project, &[]);
    init(&project, &[]);
    let text = project.read(CLAUDE);
    assert!(
        text.starts_with("\u{FEFF}{\r\n\t\"zebra\": 1.50,") && text.ends_with("[1,2]\r\n}"),
        "{text}"
    );
    assert!(
        text.contains("\r\n\t\t\"PreToolUse\": [\r\n\t\t\t{")
            && !text.replace("\r\n", "").contains('\n'),
        "{text}"
    );
    assert_eq!(
        settings(&project, CLAUDE)["hooks"]["Stop"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn a_file_that_cannot_be_parsed_is_refused_before_anything_changes() {
    for broken in [
        "{ \"a\": 1 \"b\": 2 }",
        "[]",
        "{ \"hooks\": [] }",
        "{ \"hooks\": { \"Stop\": 1 } }",
    ] {
        let project = legacy();
        let before = contents(project.write(CLAUDE, broken));
        project
            .run(&["init"])
            .exits(2)
            .says("nothing was changed")
            .says(CLAUDE);
        assert_eq!(contents(&project), before);
    }
}

#[test]
fn a_link_does_not_lead_init_out_of_the_repository() {
    let project = legacy();
    project
        .write("../elsewhere/settings.json", "{}")
        .link(".claude", "../elsewhere");
    project
        .run(&["init"])
        .exits(2)
        .says("outside the repository");
    assert_eq!(project.read("../elsewhere/settings.json"), "{}");
}

#[test]
fn a_changed_command_is_left_alone_and_one_agent_can_be_removed() {
    let project = legacy();
    init(&project, &["--agent", "claude", "--agent", "cursor"]);
    let changed = project
        .read(CLAUDE)
        .replace("\"holdto hook", "\"uvx holdto hook");
    init(project.write(CLAUDE, &changed), &[]).says("Nothing to change.");
    init(&project, &["--remove", "--agent", "cursor"]);
    assert_eq!(project.read(CLAUDE), changed);
    assert!(
        !project.root.join(".cursor").exists()
            && project.root.join(".git/hooks/pre-commit").exists()
    );
}

#[test]
fn the_installed_command_works_from_any_folder_and_denies_nothing_when_holdto_is_missing() {
    let project = legacy();
    init(
        project.write("web/deep/a.ts", ""),
        &["--agent", "claude,cursor,codex,gemini,copilot"],
    );
    let deep = project.root.join("web/deep");
    let call = |tool: &str, input| {
        let fields = json!({ "cwd": deep, "tool_name": tool, "tool_input": input });
        Claude(&project, "s")
            .payload("PreToolUse", fields)
            .to_string()
    };
    let (ls, write) = (
        call("Bash", json!({ "command": "ls" })),
        call("Write", json!({ "file_path": "a.ts", "content": BAD })),
    );
    for (file, pointer) in COMMANDS {
        assert!(
            !project.read(file).contains(project.root.to_str().unwrap())
                && !project.read(file).contains("/holdto")
        );
        let settings = settings(&project, file);
        let args = ["-c", settings.pointer(pointer).unwrap().as_str().unwrap()];
        let ask = |payload| {
            reply_of(feed(
                with_holdto(&project, "sh", &args).current_dir(&deep),
                payload,
            ))
        };
        assert_eq!(ask(&ls), Value::Null);
        assert!(ask(&write).to_string().contains("web/deep/a.ts:1"));

        let missing = feed(&mut without_holdto(&project, "sh", &args), &write).says("not found");
        if file.starts_with(".cursor") {
            assert_eq!(missing.exits(127).stdout, "");
        } else {
            assert!(reply_of(missing).to_string().contains("was not checked"));
        }
    }
}

#[test]
fn init_says_when_the_rules_forbid_its_own_change() {
    let project = legacy();
    project.write(
        CONFIG,
        "[[check]]\nid = 'fixed-ci'\npaths = '.github/'\nforbid = 'add'\n",
    );
    init(&project, &["--dry-run"]).omits("forbid");
    init(&project, &["--agent", "copilot"])
        .says("forbid this change: .github/hooks/holdto.json:1 — fixed-ci");
}

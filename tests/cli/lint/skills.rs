//! SKILL.md files and subagents.

use super::{findings, lint, place};
use crate::project::{NONE, Project};

/// Each case is a front matter, the line of its one fault, and words of the message.
#[track_caller]
fn assert_faults(id: &str, path: impl Fn(usize) -> String, cases: &[(String, u32, &str)]) {
    let project = Project::new();
    for (at, (text, ..)) in cases.iter().enumerate() {
        project.write(&path(at), text);
    }
    let found = findings(&project, id);
    let expected = cases
        .iter()
        .enumerate()
        .map(|(at, it)| format!("{}:{}", path(at), it.1));
    assert_eq!(
        found.iter().map(place).collect::<Vec<_>>(),
        expected.collect::<Vec<_>>()
    );
    for (finding, (.., words)) in found.iter().zip(cases) {
        assert!(
            finding["body"].as_str().unwrap().contains(words),
            "{finding}"
        );
    }
}

fn front(fields: &str) -> String {
    format!("---\n{fields}\n---\nBody.\n")
}

#[test]
fn a_skill_is_held_to_the_specification() {
    let with = |more: &str| front(&format!("name: pack\ndescription: Packs.\n{more}"));
    let named = |name: &str| front(&format!("name: {name}\ndescription: Packs."));
    let cases = [
        ("# Pack\n".to_owned(), 1, "does not start with front matter"),
        ("---\nname: pack\n".to_owned(), 1, "no closing"),
        (
            front("name: pack\ndescription: Use when: asked"),
            3,
            "not valid YAML",
        ),
        (front("description: Packs."), 1, "`name` is missing"),
        (front("name: pack\ndescription: ' '"), 3, "not empty"),
        (named("Pack"), 2, "lower-case"),
        (named("pa--ck"), 2, "single hyphens"),
        (named("-pack"), 2, "single hyphens"),
        (named("wrap"), 2, "its folder, `pack`"),
        (
            front(&format!("name: pack\ndescription: {}", "é".repeat(1025))),
            3,
            "1025 characters",
        ),
        (
            with(&format!("compatibility: {}", "a".repeat(501))),
            4,
            "limit of 500",
        ),
        (with("metadata:\n  tags: [a]"), 4, "a map of texts"),
        (with("allowed-tools: [Read]"), 4, "spaces between"),
        (
            with("allowed_tools: Read"),
            4,
            "did you mean `allowed-tools`",
        ),
    ];
    assert_faults("skill", |at| format!("s{at:02}/pack/SKILL.md"), &cases);
}

#[test]
fn a_subagent_needs_its_keys() {
    let cases = [
        (
            "You review.\n".to_owned(),
            1,
            "does not start with front matter",
        ),
        (front("name: one"), 1, "`description` is missing"),
        (front("name: Code Critic\ndescription: a"), 2, "lower-case"),
        (
            front("name: two\ndescription: a\nallowed-tools: Read"),
            4,
            "write `tools`",
        ),
        (
            front("name: three\ndescription: a\npermission_mode: plan"),
            4,
            "`permissionMode`",
        ),
        (
            front("name: two\ndescription: b"),
            2,
            "a3.md has the same `name`",
        ),
    ];
    assert_faults("subagent", |at| format!(".claude/agents/a{at}.md"), &cases);
}

#[test]
fn sound_files_and_those_of_others_are_left_alone() {
    let project = Project::new();
    let full = format!(
        "name: pack-2\ndescription: >\n  {}\nlicense: MIT\nmetadata:\n  version: 1.0\nallowed-tools: [Read]\nnew-key: a",
        "é".repeat(1024)
    );
    project
        .write(
            ".claude/skills/pack-2/SKILL.md",
            format!("\u{FEFF}{}", front(&full).replace('\n', "\r\n")),
        )
        .write("tests/fixtures/bad/SKILL.md", "Broken on purpose.\n")
        .write(".claude/agents/README.md", "Our subagents.\n")
        .write(
            ".claude/agents/critic.md",
            front("name: critic\ndescription: Use when: asked. Example: this"),
        )
        .write(
            ".github/agents/critic.agent.md",
            front("description: Reviews."),
        );
    let run = lint(&project).exits(0);
    assert_eq!(run.files(), NONE);
    assert_eq!(run.json()["summary"]["files"], 4);
}

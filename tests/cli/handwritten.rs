//! Checks written by hand: fenced `holdto` blocks, and `[[check]]` in the config.

use crate::project::{CHECKSET, CONFIG, NONE, Project};

fn with_block(examples: &str) -> String {
    format!(
        "# Data\n\nKeep the ledger honest.\n\n```holdto\nid = 'no-fudge'\nselect.code = 'fudge(...)'\n{examples}\n```\n"
    )
}

#[test]
fn a_block_inherits_its_files_scope_and_compiles_the_statement_above_it() {
    let project = Project::new();
    project.write(
        "web/AGENTS.md",
        with_block("bad = 'fudge(1)'\ngood = '// fudge(1)'"),
    );
    project
        .write("a.ts", "fudge(1);\n")
        .write("web/a.ts", "fudge(1);\n");
    assert_eq!(
        project
            .run(&["refresh", "--format", "json"])
            .exits(0)
            .column("statements", "verdict"),
        ["not-a-rule", "compiled"]
    );
    let run = project.check(&[]).exits(1);
    assert_eq!(run.files(), ["web/a.ts"]);
    let source = &run.json()["findings"][0]["sources"][0];
    assert_eq!(
        (&source["text"], &source["line"]),
        (&"Keep the ledger honest.".into(), &3.into())
    );
}

#[test]
fn a_block_is_accepted_only_if_its_examples_prove_it() {
    let project = Project::new();
    project.write("a.ts", "fudge(1);\n");
    for (examples, message) in [
        (
            "bad = 'fudge(1)'",
            ":6: the check `no-fudge` needs a `bad` and a `good` example",
        ),
        (
            "bad = 'smudge(1)'\ngood = 'f()'",
            ":8: the check `no-fudge` is not accepted: it does not flag",
        ),
        (
            "bad = 'fudge(1)'\ngood = [\n'f()',\n'fudge(2)']",
            ":11: the check `no-fudge` is not accepted: it flags",
        ),
        (
            "paths = 'web/**'\nbad = { path = 'a.ts', text = 'fudge()' }\ngood = ''",
            "outside its scope",
        ),
        (
            "require.regex = '('\nbad = 'fudge(1)'\ngood = ''",
            ":6: the check `no-fudge` is not accepted",
        ),
        ("bda = 'fudge(1)'", ":8: unknown key `bda`"),
    ] {
        project
            .write("AGENTS.md", with_block(examples))
            .run(&["refresh"])
            .exits(1)
            .says(message);
        assert_eq!(project.check(&[]).exits(1).files(), NONE);
    }
}

#[test]
fn a_block_shown_within_another_fence_or_a_comment_is_no_check() {
    let block = with_block("bad = 'fudge(1)'\ngood = ''");
    let project = Project::new();
    project.write(
        "AGENTS.md",
        format!("````markdown\n{block}````\n\n<!--\n{block}-->\n"),
    );
    assert_eq!(project.write("a.ts", "fudge(1);\n").flagged(), NONE);
}

#[test]
fn the_examples_of_the_config_are_run_too() {
    let project = Project::new();
    project.write(
        CONFIG,
        "[[check]]\nid = 'a'\nselect.text = 'XXX'\ngood = 'XXX'\n",
    );
    project
        .run(&["refresh"])
        .exits(1)
        .says("config.toml:4: the check `a` is not accepted");
}

/// The manual's examples are of every kind, and each carries its own proof.
#[test]
fn the_checks_in_the_manual_pass_their_examples() {
    let manual = include_str!("../../docs/configuration.md").replace("\r\n", "\n");
    let fenced = manual
        .split("```toml\n")
        .skip(1)
        .filter_map(|rest| rest.split("```").next());
    let checks: String = fenced
        .filter(|toml| toml.starts_with("[[check]]"))
        .collect();
    let project = Project::new();
    project.write(CONFIG, checks).refresh();
    let stored = project.read(CHECKSET);
    for kind in [
        "grep",
        "ast",
        "file-exists",
        "file-contains",
        "file-path",
        "change",
        "command",
        "commit",
    ] {
        assert!(stored.contains(&format!("\"kind\": \"{kind}\"")), "{kind}");
    }
}

//! Only `verify` runs what a repository says.

use std::path::Path;

use serde_json::json;

use super::web::Web;
use super::with_steps;
use crate::help::Help;
use crate::hooks::{Claude, feed};
use crate::project::{RULE, Run};

/// Each of these must do its job. Every command that `--help` lists is also run bare.
const CALLS: &[&[&str]] = &[
    &["refresh"],
    &["refresh", "--check"],
    &["check"],
    &["check", "--all"],
    &["check", "--staged"],
    &["check", "--base", "HEAD~"],
    &["check", "contracts"],
    &["check", "--command=holdto verify"],
    &["gate"],
    &["lint"],
    &["lint", "--format", "json"],
    &["explain", "contracts/shop.yml"],
    &["init"],
    &["doctor"],
    &["verify", "--dry-run"],
];

#[test]
fn no_other_command_runs_a_contract_or_a_command_in_the_rules() {
    let web = Web::start();
    let project = with_steps(&[
        "exec: {run: 'touch ${MARK}'}",
        "http: {method: GET, path: /health}",
    ]);
    let mark = project.outside.path().join("ran");
    let touch = format!("touch {}", mark.display());
    let rules = format!(
        "{RULE}\nAlways run `holdto verify` before you commit.\n\nRun `{touch}` first.\n\n```sh\n{touch}\n```\n"
    );
    project
        .write("CLAUDE.md", rules)
        .commit()
        .spoil(&["a.js"])
        .commit();
    let contract = project.read(super::FILE) + "# changed\n";
    project
        .write(super::FILE, contract)
        .spoil(&["b.js"])
        .git(&["add", "-A"]);
    let holdto = |args: &[&str]| {
        let mut command = project.holdto(args);
        command.env("MARK", &mark).env("STONEY_BASE_URL", &web.url);
        command
    };

    for args in CALLS {
        let run = Run::of(&mut holdto(args));
        assert!(matches!(run.code, Some(0 | 1)), "{args:?}: {}", run.stderr);
    }
    let edit = json!({ "file_path": project.root.join(super::FILE), "content": "version: 1\n" });
    for (event, fields) in [
        ("SessionStart", json!({ "source": "startup" })),
        (
            "PreToolUse",
            json!({ "tool_name": "Bash", "tool_input": { "command": touch } }),
        ),
        (
            "PreToolUse",
            json!({ "tool_name": "Write", "tool_input": edit }),
        ),
        (
            "PostToolUse",
            json!({ "tool_name": "Write", "tool_input": edit }),
        ),
        ("Stop", json!({ "stop_hook_active": false })),
    ] {
        let payload = Claude(&project, "one").payload(event, fields);
        feed(&mut holdto(&["hook", "claude"]), &payload.to_string()).exits(0);
    }
    for (name, _) in Help::commands().iter().filter(|it| it.0 != "verify") {
        Run::of(&mut holdto(&[name]));
    }
    assert!(!mark.exists() && web.requests().is_empty());

    // The same files, in the same environment, do run here.
    Run::of(&mut holdto(&["verify"])).exits(0);
    assert!(mark.exists() && web.requests().len() == 1);
}

#[test]
fn no_other_command_can_reach_the_crate_that_runs_them() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut users = Vec::new();
    for folder in ["cli", "compiler", "engine"] {
        for entry in ignore::Walk::new(root.join(folder)).flatten() {
            let text = std::fs::read_to_string(entry.path()).unwrap_or_default();
            if text.contains("holdto_contracts") || text.contains("holdto-contracts") {
                users.push(entry.path().strip_prefix(root).unwrap().to_owned());
            }
        }
    }
    users.retain(|it| !it.starts_with("cli/report/verify"));
    assert_eq!(users, [Path::new("cli/commands/verify.rs")]);
}

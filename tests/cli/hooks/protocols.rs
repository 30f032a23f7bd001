//! Each agent's own payloads and replies, and the `agent` text.

use serde_json::{Value, json};

use super::{guarded, merged, send};
use crate::project::{BAD, Project};

/// A whole session of one agent.
struct Script {
    start: Value,
    harmless: Value,
    /// Of a command, a write and an edit.
    denied: [Value; 3],
    /// After `b.ts` is written.
    after: Value,
    stop: Value,
}

/// The replies to a denied tool, to the bad write and to the stop, with "TEXT" for each report.
fn play(project: &Project, agent: &str, script: Script) -> [Value; 3] {
    fn outline(value: Value) -> Value {
        match value {
            Value::String(text) if text.contains("\nFound: ") => "TEXT".into(),
            Value::Object(fields) => fields
                .into_iter()
                .map(|(key, it)| (key, outline(it)))
                .collect(),
            other => other,
        }
    }
    let ask = |payload: &Value| outline(send(project, agent, payload));
    assert_eq!(ask(&script.start), Value::Null);
    assert_eq!(ask(&script.harmless), Value::Null);
    let denials = script.denied.each_ref().map(ask);
    assert!(denials.iter().all(|it| *it == denials[0]), "{denials:?}");
    project.spoil(&["b.ts"]);
    [denials[0].clone(), ask(&script.after), ask(&script.stop)]
}

fn named(common: &Value, events: [&str; 4], tools: [(&str, Value); 3]) -> Script {
    let event = |index: usize, fields| {
        merged(
            merged(common.clone(), json!({ "hook_event_name": events[index] })),
            fields,
        )
    };
    let tool = |index, (name, input): &(&str, Value)| {
        event(index, json!({ "tool_name": name, "tool_input": input }))
    };
    Script {
        start: event(0, json!({ "source": "startup" })),
        harmless: tool(1, &(tools[0].0, json!({ "command": "ls" }))),
        denied: tools.each_ref().map(|it| tool(1, it)),
        after: tool(2, &tools[1]),
        stop: event(3, json!({})),
    }
}

fn usual_tools<'t>(project: &Project, [shell, write, edit]: [&'t str; 3]) -> [(&'t str, Value); 3] {
    [
        (shell, json!({ "command": "git stash" })),
        (
            write,
            json!({ "file_path": project.root.join("b.ts"), "content": BAD }),
        ),
        (
            edit,
            json!({ "file_path": project.root.join("web/a.ts"), "old_string": "let b = 2;", "new_string": BAD }),
        ),
    ]
}

const CLAUDE_EVENTS: [&str; 4] = ["SessionStart", "PreToolUse", "PostToolUse", "Stop"];
const ADD: &str = "*** Begin Patch\n*** Add File: b.ts\n+console.log(1);\n*** End Patch\n";
const UPDATE: &str = "*** Begin Patch\n*** Update File: web/a.ts\n@@\n let a = 1;\n+console.log(1);\n*** End Patch\n";

fn block() -> Value {
    json!({ "decision": "block", "reason": "TEXT" })
}

fn context(event: &str) -> Value {
    json!({ "hookSpecificOutput": { "hookEventName": event, "additionalContext": "TEXT" } })
}

fn claude_replies() -> [Value; 3] {
    let denial = json!({ "hookEventName": "PreToolUse", "permissionDecision": "deny", "permissionDecisionReason": "TEXT" });
    [
        json!({ "hookSpecificOutput": denial }),
        context("PostToolUse"),
        block(),
    ]
}

fn copilot_replies() -> [Value; 3] {
    let denial = json!({ "permissionDecision": "deny", "permissionDecisionReason": "TEXT" });
    [denial, json!({ "additionalContext": "TEXT" }), block()]
}

fn cursor_script(project: &Project) -> Script {
    let common = json!({ "conversation_id": "c", "generation_id": "g", "cursor_version": "2.4.0", "workspace_roots": [project.root] });
    let events = ["sessionStart", "preToolUse", "postToolUse", "stop"];
    let script = named(
        &common,
        events,
        usual_tools(project, ["Shell", "Write", "StrReplace"]),
    );
    Script {
        stop: merged(
            script.stop,
            json!({ "status": "completed", "loop_count": 0 }),
        ),
        ..script
    }
}

fn copilot_as_claude(project: &Project) -> Script {
    let common =
        json!({ "session_id": "s", "timestamp": "2026-01-01T00:00:00Z", "cwd": project.root });
    let tools = [
        ("Bash", json!({ "command": "git stash" })),
        ("Write", json!({ "path": "b.ts", "file_text": BAD })),
        ("Edit", UPDATE.into()),
    ];
    named(&common, CLAUDE_EVENTS, tools)
}

#[test]
fn claude() {
    let project = guarded();
    let common = json!({ "session_id": "s", "cwd": project.root.join("web/deep"), "permission_mode": "default" });
    let script = named(
        &common,
        CLAUDE_EVENTS,
        usual_tools(&project, ["Bash", "Write", "Edit"]),
    );
    assert_eq!(play(&project, "claude", script), claude_replies());
}

#[test]
fn codex() {
    let project = guarded();
    let common = json!({ "session_id": "s", "turn_id": "t", "cwd": project.root, "model": "m", "transcript_path": null });
    let tools = [
        ("Bash", "git stash"),
        ("apply_patch", ADD),
        ("apply_patch", UPDATE),
    ];
    let script = named(
        &common,
        CLAUDE_EVENTS,
        tools.map(|(tool, command)| (tool, json!({ "command": command }))),
    );
    assert_eq!(play(&project, "codex", script), claude_replies());
}

#[test]
fn gemini() {
    let project = guarded();
    let common =
        json!({ "session_id": "s", "cwd": project.root, "timestamp": "2026-01-01T00:00:00Z" });
    let events = ["SessionStart", "BeforeTool", "AfterTool", "AfterAgent"];
    let script = named(
        &common,
        events,
        usual_tools(&project, ["run_shell_command", "write_file", "replace"]),
    );
    assert_eq!(
        play(&project, "gemini", script),
        [block(), context("AfterTool"), block()]
    );
}

#[test]
fn cursor_by_its_own_hook_or_by_claudes() {
    for hook in ["cursor", "claude"] {
        let project = guarded();
        let expected = [
            json!({ "permission": "deny", "agent_message": "TEXT", "user_message": "TEXT" }),
            json!({ "additional_context": "TEXT" }),
            json!({ "followup_message": "TEXT" }),
        ];
        assert_eq!(play(&project, hook, cursor_script(&project)), expected);
        project.spoil(&["c.ts"]);
        let aborted = merged(cursor_script(&project).stop, json!({ "status": "aborted" }));
        assert_eq!(send(&project, hook, &aborted), Value::Null);
    }
}

#[test]
fn copilot() {
    let project = guarded();
    let event = |fields| {
        merged(
            json!({ "sessionId": "s", "timestamp": 1_704_614_400_000_u64, "cwd": project.root }),
            fields,
        )
    };
    let tool = |name: &str, args: Value| event(json!({ "toolName": name, "toolArgs": args }));
    let create = tool(
        "create",
        json!({ "path": "b.ts", "file_text": BAD })
            .to_string()
            .into(),
    );
    let script = Script {
        start: event(json!({ "source": "new" })),
        harmless: tool("bash", r#"{"command":"ls"}"#.into()),
        after: merged(
            create.clone(),
            json!({ "toolResult": { "resultType": "success" } }),
        ),
        denied: [
            tool(
                "edit",
                json!({ "path": "web/a.ts", "old_str": "let b = 2;", "new_str": BAD }),
            ),
            create,
            tool("apply_patch", UPDATE.into()),
        ],
        stop: event(json!({ "stopReason": "end_turn", "stop_hook_active": false })),
    };
    assert_eq!(play(&project, "copilot", script), copilot_replies());
}

#[test]
fn copilot_by_claudes_hook() {
    let project = guarded();
    let replies = play(&project, "claude", copilot_as_claude(&project));
    let expected = copilot_replies()
        .into_iter()
        .zip(claude_replies())
        .map(|(own, claudes)| merged(own, claudes));
    assert_eq!(replies.to_vec(), expected.collect::<Vec<_>>());
}

#[test]
fn an_agent_with_hooks_of_its_own_is_not_answered_twice() {
    let project = guarded();
    project
        .run(&["init", "--agent", "claude,cursor,copilot"])
        .exits(0);
    for script in [cursor_script(&project), copilot_as_claude(&project)] {
        assert!(play(&project, "claude", script).iter().all(Value::is_null));
    }
    assert_eq!(
        send(&project, "cursor", &cursor_script(&project).denied[0])["permission"],
        "deny"
    );
}

#[test]
fn the_agent_text_is_flat_sorted_by_file_and_ends_with_the_task() {
    let project = Project::new();
    project.write(
        "CLAUDE.md",
        "# Logging\n\nNever use `console.log`.\n\nAvoid `alert()`.\n",
    );
    project
        .spoil(&["b.ts"])
        .write("a.ts", "alert('\u{1b}[2J');\n");
    let text = project
        .run(&["check", "--format", "agent"])
        .exits(1)
        .omits("\u{1b}")
        .stdout;
    let lines: Vec<_> = text.lines().filter(|line| !line.is_empty()).collect();
    let starts = [
        "a.ts:1 — no-alert (Logging)",
        "Found: alert(",
        "Action: ",
        "b.ts:1 — no-console-log (Logging)",
        "Found: console.log",
        "Action: ",
        "Fix these, then go back to the task",
    ];
    assert!(
        lines.len() == starts.len()
            && lines
                .iter()
                .zip(starts)
                .all(|(line, start)| line.starts_with(start)),
        "{text}"
    );
}

#[test]
fn the_agent_text_is_capped_and_keeps_what_blocks() {
    let project = Project::new();
    project.write(
        "CLAUDE.md",
        "Never use `console.log`.\n\nAvoid `alert()`.\n",
    );
    project
        .write("a.ts", "alert(1);\n".repeat(500))
        .spoil(&["z.ts"]);
    let run = project
        .run(&["check", "--format", "agent"])
        .says("z.ts:1 — ")
        .says(" more findings.\nFix these");
    assert!(run.stdout.len() < 7000);
}

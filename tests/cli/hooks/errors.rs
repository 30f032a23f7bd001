//! A fault of holdto's own never blocks, and is told to the user.

use serde_json::{Value, json};

use super::{Claude, feed, guarded, reply_of};
use crate::project::{CHECKSET, CONFIG};

#[track_caller]
fn assert_only_warns(reply: &Value, cause: &str) {
    assert_eq!(reply.as_object().map(|it| it.len()), Some(1), "{reply}");
    assert!(
        reply["systemMessage"].as_str().unwrap().contains(cause),
        "{reply}"
    );
}

#[test]
fn a_bad_payload() {
    let project = guarded();
    let tool = |input| {
        Claude(&project, "s")
            .payload(
                "PreToolUse",
                json!({ "tool_name": "Bash", "tool_input": input }),
            )
            .to_string()
    };
    for (payload, cause) in [
        (String::new(), "not JSON"),
        ("[".repeat(50_000), "not JSON"),
        ("[]".to_owned(), "not a JSON object"),
        ("{}".to_owned(), "which event"),
        (r#"{"hook_event_name":"Stop"}"#.to_owned(), "`cwd`"),
        (tool(json!({ "command": 7 })), "no command"),
        (tool(Value::Null), "no command"),
    ] {
        assert_only_warns(
            &reply_of(feed(&mut project.holdto(&["hook", "claude"]), &payload)),
            cause,
        );
    }
    for agent in ["cursor", "codex", "gemini", "copilot"] {
        feed(&mut project.holdto(&["hook", agent]), "{")
            .exits(0)
            .says("not JSON")
            .omits("deny");
    }
}

#[test]
fn a_bad_flag() {
    let project = guarded();
    let payload = Claude(&project, "s").payload("Stop", json!({})).to_string();
    for args in [
        &["hook"][..],
        &["hook", "clod"],
        &["hook", "claude", "--fast"],
        &["--fast", "hook", "gemini"],
    ] {
        assert_only_warns(
            &reply_of(feed(&mut project.holdto(args), &payload)),
            "command is wrong",
        );
    }
    project.run(&["hook", "--help"]).exits(0).says("Usage");
    project.run(&["check", "--fast"]).exits(2);
}

#[test]
fn a_bad_config_or_a_checkset_from_the_future() {
    for (file, content) in [(CONFIG, "[[["), (CHECKSET, r#"{"version": 999}"#)] {
        let project = guarded();
        project.write(file, content);
        let claude = Claude(&project, "s");
        let fields = json!({ "tool_name": "Bash", "tool_input": { "command": "git stash" } });
        assert_only_warns(&claude.send("SessionStart", json!({})), file);
        assert_only_warns(&claude.send("PreToolUse", fields), file);
        project.spoil(&["b.ts"]);
        assert_only_warns(&claude.stop(), file);
    }
}

#[test]
fn a_corrupt_checkset_is_compiled_anew() {
    let project = guarded();
    project.write(CHECKSET, "{").spoil(&["mine.ts"]);
    let claude = Claude(&project, "s");
    assert_only_warns(&claude.send("SessionStart", json!({})), CHECKSET);
    assert_eq!(claude.stop(), Value::Null);
    assert!(claude.bash("git stash").is_some());
}

#[test]
fn state_that_cannot_be_kept() {
    let project = guarded();
    project.write(".git/holdto", "in the way").spoil(&["b.ts"]);
    assert_only_warns(&Claude(&project, "s").stop(), "session's state");
}

#[test]
fn an_event_or_a_tool_that_is_none_of_its_business_gets_silence() {
    let project = guarded();
    let claude = Claude(&project, "s");
    assert_eq!(claude.send("Notification", json!({})), Value::Null);
    assert_eq!(
        claude.before("WebSearch", json!({ "query": "git stash" })),
        None
    );
}

#[test]
fn a_command_past_the_limits() {
    let project = guarded();
    let claude = Claude(&project, "s");
    for (padding, cause) in [
        ("env ".repeat(13), "too many levels deep"),
        (" ".repeat(1 << 20), "longer than 1 MiB"),
    ] {
        let input = json!({ "command": padding + "git stash" });
        let tool = json!({ "tool_name": "Bash", "tool_input": input });
        assert_only_warns(&claude.send("PreToolUse", tool), cause);
    }
}

#[test]
fn a_command_that_does_not_parse_warns_only_if_it_may_hide_a_banned_one() {
    let project = guarded();
    let claude = Claude(&project, "s");
    let reply_to = |command: &str| {
        let tool = json!({ "tool_name": "Bash", "tool_input": { "command": command } });
        claude.send("PreToolUse", tool)
    };
    for unclear in ["cat <<E; git stash\na\nE", "echo \"a; git stash"] {
        assert_only_warns(&reply_to(unclear), "could not be parsed as shell");
    }
    for harmless in ["echo (", "git log (", "echo 'git stash'"] {
        assert_eq!(reply_to(harmless), Value::Null, "{harmless}");
    }
    assert!(claude.bash("git stash )").is_some());
}

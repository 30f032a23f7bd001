//! `holdto hook`, given payloads shaped as each agent's documentation has them.

mod before;
mod errors;
mod protocols;
mod sessions;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::project::{Project, RULE, Run};

const MORE_RULES: &str = r#"
Never run `git stash`.

Leave raw data alone.

```holdto
id = "raw-data"
paths = "data/raw/"
forbid = ["add", "modify", "delete"]
bad = "data/raw/a.csv"
good = "data/a.csv"
```

Keep out of the secrets.

```holdto
id = "secrets"
paths = ".env"
forbid = "read"
bad = ".env"
good = ".env.example"
```

Only tools write the lock file.

```holdto
id = "lock-file"
paths = "deps.lock"
forbid = ["modify", "delete"]
by_hand = true
bad = "deps.lock"
good = "deps.toml"
```
"#;

/// A repository with a rule of each kind that a hook can meet.
pub fn guarded() -> Project {
    let project = Project::new();
    project
        .write("CLAUDE.md", format!("# House rules\n\n{RULE}{MORE_RULES}"))
        .write(".gitignore", ".env\nscratch/\n")
        .write(".env", "KEY=1\n")
        .write("deps.lock", "a\n")
        .write("data/raw/a.csv", "1\n")
        .write("web/a.ts", "let a = 1;\nlet b = 2;\n")
        .write("web/deep/old.ts", "console.log('old');\nlet c = 3;\n")
        .refresh();
    project.commit();
    project
}

fn start_with(command: &mut Command, input: &str) -> Child {
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // A command that is missing reads nothing.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    Run {
        code: output.status.code(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

pub fn feed(command: &mut Command, input: &str) -> Run {
    finish(start_with(command, input))
}

/// Null for silence.
#[track_caller]
pub fn reply_of(run: Run) -> Value {
    let run = run.exits(0).omits("\"allow\"");
    if run.stdout.is_empty() {
        Value::Null
    } else {
        run.json()
    }
}

/// The process runs outside the repository, so that only the payload can name it.
#[track_caller]
pub fn send(project: &Project, agent: &str, payload: &Value) -> Value {
    let mut command = project.holdto(&["hook", agent]);
    reply_of(feed(
        command.current_dir(project.outside.path()),
        &payload.to_string(),
    ))
}

pub fn merged(mut base: Value, more: Value) -> Value {
    base.as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    base
}

/// A session of Claude Code.
pub struct Claude<'p>(pub &'p Project, pub &'p str);

impl Claude<'_> {
    pub fn payload(&self, event: &str, fields: Value) -> Value {
        let common = json!({
            "session_id": self.1,
            "transcript_path": "/nowhere/transcript.jsonl",
            "cwd": self.0.root,
            "permission_mode": "default",
            "hook_event_name": event,
        });
        merged(common, fields)
    }

    #[track_caller]
    fn send(&self, event: &str, fields: Value) -> Value {
        send(self.0, "claude", &self.payload(event, fields))
    }

    #[track_caller]
    fn start(&self) -> &Self {
        assert_eq!(
            self.send("SessionStart", json!({ "source": "startup" })),
            Value::Null
        );
        self
    }

    /// The reason, if the tool is denied.
    #[track_caller]
    fn before(&self, tool: &str, input: Value) -> Option<String> {
        let reply = self.send(
            "PreToolUse",
            json!({ "tool_name": tool, "tool_input": input }),
        );
        let output = reply.as_object().map(|_| &reply["hookSpecificOutput"])?;
        assert_eq!(output["permissionDecision"], "deny", "{reply}");
        text(&output["permissionDecisionReason"])
    }

    #[track_caller]
    fn bash(&self, command: &str) -> Option<String> {
        self.before("Bash", json!({ "command": command }))
    }

    #[track_caller]
    fn may_write(&self, path: &str, content: &str) -> bool {
        self.before(
            "Write",
            json!({ "file_path": self.0.root.join(path), "content": content }),
        )
        .is_none()
    }

    /// Writes a file, and gives what the agent is told afterwards.
    #[track_caller]
    fn wrote(&self, path: &str, content: &str) -> Option<String> {
        self.0.write(path, content);
        let input = json!({ "file_path": self.0.root.join(path), "content": content });
        let reply = self.send(
            "PostToolUse",
            json!({ "tool_name": "Write", "tool_input": input, "tool_response": {} }),
        );
        text(&reply["hookSpecificOutput"]["additionalContext"])
    }

    #[track_caller]
    fn stop(&self) -> Value {
        self.send("Stop", json!({ "stop_hook_active": false }))
    }

    /// The places of the findings that keep it from stopping.
    #[track_caller]
    fn blockers(&self) -> Vec<String> {
        places(text(&self.stop()["reason"]))
    }
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(str::to_owned)
}

fn places(report: Option<String>) -> Vec<String> {
    let report = report.unwrap_or_default();
    let headings = report.lines().filter_map(|line| line.split_once(" — "));
    headings.map(|(place, _)| place.to_owned()).collect()
}

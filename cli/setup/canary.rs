//! A scratch repository that breaks rules on purpose, in which a hook's command is tried.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result, bail, ensure};
use holdto_compiler::CONFIG_PATH;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::hook::{Agent, SESSIONS, Stage};
use crate::repo::OWN_FOLDER;

const ID: &str = "holdto-canary";
const BAD_FILE: &str = "bad.txt";
const BAD_WORD: &str = "chirp";

const CONFIG: &str = r#"
[[check]]
id = "holdto-canary"
paths = "*.txt"
select.text = "chirp"

[[check]]
id = "holdto-canary-command"
forbid = { run = "chirp" }

[[check]]
id = "holdto-canary-message"
kind = "commit"
forbid = "chirp"
"#;

pub struct Canary {
    root: PathBuf,
    _folder: TempDir,
}

impl Canary {
    pub fn new() -> Result<Self> {
        let folder = TempDir::new().context("cannot make a scratch repository")?;
        let canary = Self {
            root: folder.path().canonicalize()?,
            _folder: folder,
        };
        canary.git(&["init", "--quiet", "--template="])?;
        fs::create_dir(canary.root.join(OWN_FOLDER))?;
        fs::write(canary.root.join(CONFIG_PATH), CONFIG)?;
        canary.git(&["add", "--force", CONFIG_PATH])?;
        Ok(canary)
    }

    /// The lines of a git hook must refuse a bad file, or a bad message.
    pub fn try_git_hook(&self, shell: &str) -> Result<()> {
        self.spoil()?;
        self.git(&["add", "--force", BAD_FILE])?;
        let output = self.run("sh", &["-c", shell, "hook", BAD_FILE], "")?;
        expect(
            &output,
            !output.status.success(),
            "it let a bad commit through",
        )
    }

    /// An agent's command must answer an event as that agent would send it. Stages come in order.
    pub fn try_agent_hook(&self, agent: Agent, stage: Stage, command: &str) -> Result<()> {
        if stage == Stage::AfterTool {
            self.spoil()?;
        }
        let output = self.run(
            "sh",
            &["-c", command],
            &self.payload(agent, stage).to_string(),
        )?;
        let has_passed = output.status.success();
        match stage {
            Stage::Start => {
                let has_session = self.root.join(".git").join(SESSIONS).exists();
                ensure!(
                    has_passed && has_session,
                    "it recorded no start: {}",
                    first_complaint(&output)
                );
                Ok(())
            }
            Stage::BeforeTool => expect(&output, has_passed, "it let a forbidden command through"),
            Stage::AfterTool => expect(&output, has_passed, "it said nothing of a bad edit"),
            Stage::Stop => expect(&output, has_passed, "it let the agent stop with a bad file"),
        }
    }

    fn payload(&self, agent: Agent, stage: Stage) -> Value {
        let (shell, editor) = match agent {
            Agent::Claude => ("Bash", "Write"),
            Agent::Cursor => ("Shell", "Write"),
            Agent::Codex => ("Bash", "apply_patch"),
            Agent::Gemini => ("run_shell_command", "write_file"),
            Agent::Copilot => ("bash", "create"),
        };
        let patch =
            format!("*** Begin Patch\n*** Add File: {BAD_FILE}\n+{BAD_WORD}\n*** End Patch");
        let (tool, input) = match (stage, agent) {
            (Stage::AfterTool, Agent::Codex) => (editor, json!({ "command": patch })),
            (Stage::AfterTool, _) => (
                editor,
                json!({ "file_path": BAD_FILE, "content": BAD_WORD }),
            ),
            _ => (shell, json!({ "command": BAD_WORD })),
        };
        let mut payload = json!({ "session_id": ID, "cwd": self.root.to_string_lossy() });
        let fields = match (agent, stage) {
            (Agent::Copilot, Stage::Start) => json!({ "source": "new" }),
            (Agent::Copilot, Stage::BeforeTool) => json!({ "toolName": tool, "toolArgs": input }),
            (Agent::Copilot, Stage::AfterTool) => {
                json!({ "toolName": tool, "toolArgs": input, "toolResult": {} })
            }
            (Agent::Copilot, Stage::Stop) => json!({ "stopReason": "end_turn" }),
            _ => {
                json!({ "hook_event_name": agent.event(stage), "tool_name": tool, "tool_input": input })
            }
        };
        for (name, value) in fields.as_object().into_iter().flatten() {
            payload[name] = value.clone();
        }
        payload
    }

    fn spoil(&self) -> Result<()> {
        Ok(fs::write(self.root.join(BAD_FILE), BAD_WORD)?)
    }

    fn git(&self, args: &[&str]) -> Result<()> {
        let output = self.run("git", args, "")?;
        ensure!(
            output.status.success(),
            "git failed in a scratch repository: {}",
            first_complaint(&output)
        );
        Ok(())
    }

    fn run(&self, program: &str, args: &[&str], input: &str) -> Result<Output> {
        let mut command = Command::new(program);
        // Within a hook, these would lead git back to the real repository.
        let names = std::env::vars_os().map(|(name, _)| name);
        for name in names.filter(|name| name.to_string_lossy().starts_with("GIT")) {
            command.env_remove(name);
        }
        command.args(args).current_dir(&self.root);
        command
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env("GIT_CONFIG_GLOBAL", self.root.join("no-config"));
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command
            .spawn()
            .with_context(|| format!("cannot run {program}"))?;
        // A command that reads nothing is judged by what it prints.
        let _ = child
            .stdin
            .take()
            .map(|mut stdin| stdin.write_all(input.as_bytes()));
        Ok(child.wait_with_output()?)
    }
}

fn expect(output: &Output, has_right_code: bool, otherwise: &str) -> Result<()> {
    if !has_right_code || !String::from_utf8_lossy(&output.stdout).contains(ID) {
        bail!("{otherwise}: {}", first_complaint(output));
    }
    Ok(())
}

fn first_complaint(output: &Output) -> String {
    let said = String::from_utf8_lossy(&output.stderr);
    said.lines()
        .next()
        .map_or_else(|| output.status.to_string(), str::to_owned)
}

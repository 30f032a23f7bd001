//! The agents, and how each one's hooks are named and set up.

use clap::ValueEnum;
use serde_json::Value;

use super::event::Stage;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Agent {
    Claude,
    Cursor,
    Codex,
    Gemini,
    Copilot,
}

pub struct Profile {
    /// As on the command line.
    pub id: &'static str,
    pub name: &'static str,
    /// The shared file that holds its hooks.
    pub settings: &'static str,
    /// The folder from which it loads skills.
    pub skills: &'static str,
    /// Paths that show that a repository uses it.
    pub signs: &'static [&'static str],
    /// In the order of [`Stage::ALL`].
    events: [&'static str; 4],
    /// Its tools that run a command, read a file or delete one.
    other_tools: &'static str,
    /// Its tools that write a file.
    editors: &'static str,
}

const CLAUDE_EVENTS: [&str; 4] = ["SessionStart", "PreToolUse", "PostToolUse", "Stop"];

impl Agent {
    pub const fn profile(self) -> Profile {
        match self {
            Self::Claude => Profile {
                id: "claude",
                name: "Claude Code",
                settings: ".claude/settings.json",
                skills: ".claude/skills",
                signs: &[".claude", "CLAUDE.md"],
                events: CLAUDE_EVENTS,
                other_tools: "Bash|PowerShell|Read|Grep",
                editors: "Write|Edit|MultiEdit|NotebookEdit",
            },
            Self::Cursor => Profile {
                id: "cursor",
                name: "Cursor",
                settings: ".cursor/hooks.json",
                skills: ".cursor/skills",
                signs: &[".cursor", ".cursorrules"],
                events: ["sessionStart", "preToolUse", "postToolUse", "stop"],
                other_tools: "Shell|Read|Grep|Delete",
                editors: "Write|StrReplace|ApplyPatch",
            },
            Self::Codex => Profile {
                id: "codex",
                name: "Codex",
                settings: ".codex/hooks.json",
                skills: ".agents/skills",
                signs: &[".codex", "AGENTS.override.md"],
                events: CLAUDE_EVENTS,
                other_tools: "Bash",
                editors: "apply_patch",
            },
            Self::Gemini => Profile {
                id: "gemini",
                name: "Gemini CLI",
                settings: ".gemini/settings.json",
                skills: ".gemini/skills",
                signs: &[".gemini", "GEMINI.md"],
                events: ["SessionStart", "BeforeTool", "AfterTool", "AfterAgent"],
                other_tools: "run_shell_command|read_file|read_many_files",
                editors: "write_file|replace",
            },
            Self::Copilot => Profile {
                id: "copilot",
                name: "GitHub Copilot",
                settings: ".github/hooks/holdto.json",
                skills: ".github/skills",
                signs: &[
                    ".github/copilot-instructions.md",
                    ".github/instructions",
                    ".github/hooks",
                ],
                events: ["sessionStart", "preToolUse", "postToolUse", "agentStop"],
                other_tools: "bash|powershell|view|grep|rg",
                editors: "create|edit|str_replace_editor|apply_patch",
            },
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        Self::value_variants().iter().copied()
    }

    pub fn event(self, stage: Stage) -> &'static str {
        self.profile().events[stage as usize]
    }

    /// The tools that a stage is about, as a hook's `matcher`.
    pub fn matcher(self, stage: Stage) -> Option<String> {
        let Profile {
            other_tools,
            editors,
            ..
        } = self.profile();
        match stage {
            Stage::BeforeTool => Some(format!("{other_tools}|{editors}")),
            Stage::AfterTool => Some(editors.to_owned()),
            Stage::Start | Stage::Stop => None,
        }
    }

    /// The agent that sent a payload to this one's hook: Cursor and Copilot run Claude's too.
    pub fn sender(self, payload: &Value) -> Self {
        let has = |field| payload.get(field).is_some();
        match self {
            Self::Claude if has("cursor_version") || has("conversation_id") => Self::Cursor,
            Self::Claude if has("timestamp") && !has("permission_mode") => Self::Copilot,
            _ => self,
        }
    }
}

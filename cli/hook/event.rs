//! What an agent tells holdto and what holdto answers, in no agent's protocol.

use std::path::PathBuf;

use super::patch::Hunk;
use crate::history::HistoryArg;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Start,
    BeforeTool,
    AfterTool,
    Stop,
}

impl Stage {
    pub const ALL: [Self; 4] = [Self::Start, Self::BeforeTool, Self::AfterTool, Self::Stop];
}

pub struct Event {
    pub stage: Stage,
    pub session: Option<String>,
    /// Where the agent works: absolute, with no link in it.
    pub folder: PathBuf,
    /// The other folders of its workspace.
    pub other_folders: Vec<PathBuf>,
    pub action: Action,
    pub history: HistoryArg,
}

/// What a tool is asked to do.
#[derive(Default)]
pub struct Action {
    pub command: Option<String>,
    pub touches: Vec<Touch>,
}

/// Something done to one path.
pub struct Touch {
    /// Absolute.
    pub path: PathBuf,
    pub effect: Effect,
}

#[derive(Clone)]
pub enum Effect {
    Read,
    Write(String),
    Append(String),
    Replace(Vec<Replacement>),
    Patch(Vec<Hunk>),
    /// An edit by hand whose result cannot be told beforehand.
    Edit,
    /// It takes the place and the content of another file.
    MoveFrom(PathBuf),
    Delete,
    /// A program writes it, so rules against edits by hand do not apply.
    Output,
    /// A program deletes it, likewise.
    Discard,
}

#[derive(Clone)]
pub struct Replacement {
    pub old: String,
    pub new: String,
    pub everywhere: bool,
}

/// By default, silence.
#[derive(Default)]
pub struct Verdict {
    /// Before a tool it denies, at stop it blocks, and after a tool it informs.
    pub to_agent: Vec<String>,
    pub to_user: Vec<String>,
}

impl Verdict {
    pub fn failed(&mut self, error: &anyhow::Error) {
        self.to_user
            .push(format!("holdto could not check this step: {error:#}"));
    }
}

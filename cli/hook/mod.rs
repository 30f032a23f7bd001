//! `holdto hook`: an agent's event in, a verdict out.
//!
//! [`payload`] and [`reply`] know the protocols; what lies between them knows no agent. The exit
//! code is always 0, since agents take others for a denial.

mod agent;
mod baseline;
mod before;
mod event;
mod in_force;
mod patch;
mod payload;
mod proposal;
mod reply;
mod said;
mod session;
mod shell;
mod tools;
mod turn;

use std::io::{self, IsTerminal, Read};
use std::iter::successors;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, bail};
use clap::{Args, ValueEnum};
use serde_json::Value;

use crate::repo::{Repo, nearest_existing};
use crate::{Status, setup, terminal};
pub use agent::Agent;
pub use before::objections;
pub use event::Stage;
use event::{Event, Verdict};
use session::Session;
pub use session::{SESSIONS, state_folder};

pub const EXAMPLES: &str = "\
`holdto init` makes each agent run this. It reads the agent's JSON on standard input, answers in
that agent's protocol, and always exits 0.

Examples:
  holdto hook claude < payload.json";

#[derive(Args)]
pub struct HookArgs {
    /// The agent whose settings run this hook
    #[arg(value_enum)]
    agent: Agent,
    #[command(flatten)]
    history: crate::history::HistoryArg,
}

pub fn run(args: &HookArgs) -> Result<Status> {
    if io::stdin().is_terminal() {
        bail!(
            "`holdto hook` reads an agent's JSON on standard input; `holdto doctor` tries the hooks"
        );
    }
    answer(args.agent, |payload, stage, verdict| {
        let mut event = payload::event(payload, stage)?;
        event.history = args.history.clone();
        if !is_answered_elsewhere(args.agent, payload, &event) {
            judge(&event, verdict);
        }
        Ok(())
    });
    Ok(Status::Passed)
}

/// Ends a run whose arguments are wrong. The usual exit code for that would deny an agent's tool.
pub fn misused(error: &clap::Error) -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let is_hook = words
        .iter()
        .find(|word| !word.to_string_lossy().starts_with('-'))
        .is_some_and(|word| word == "hook");
    if !is_hook || !error.use_stderr() || io::stdin().is_terminal() {
        error.exit();
    }
    let agent = words
        .iter()
        .find_map(|word| Agent::from_str(word.to_str()?, true).ok());
    let message = error.render().to_string();
    let cause = message
        .lines()
        .next()
        .unwrap_or_default()
        .trim_start_matches("error: ");
    answer(agent.unwrap_or(Agent::Claude), |_, _, _| {
        bail!("the hook's command is wrong: {cause}")
    });
    ExitCode::SUCCESS
}

/// Whatever goes wrong in `decide`, the agent is let through and the user is told.
fn answer(agent: Agent, decide: impl FnOnce(&Value, Stage, &mut Verdict) -> Result<()>) {
    let (mut payload, mut stage, mut verdict) = (Value::Null, None, Verdict::default());
    let attempt = || {
        let mut bytes = Vec::new();
        io::stdin()
            .read_to_end(&mut bytes)
            .context("cannot read the payload")?;
        payload = payload::parse(&bytes)?;
        stage = payload::stage(&payload)?;
        stage.map_or(Ok(()), |stage| decide(&payload, stage, &mut verdict))
    };
    if let Err(error) = without_panic(attempt) {
        verdict.to_agent.clear();
        verdict.failed(&error);
    }
    for message in &mut verdict.to_user {
        *message = terminal::safe(message).into_owned();
        terminal::note(message);
    }
    let is_named = payload.get("hook_event_name").is_some();
    if let Some(reply) = reply::reply(agent.sender(&payload), stage, is_named, &verdict) {
        // An agent that has stopped listening cannot be told so.
        let _ = terminal::print_plain(&terminal::harmless_json(format!("{reply}\n")));
    }
}

fn without_panic(work: impl FnOnce() -> Result<()>) -> Result<()> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(anyhow!("it met a fault of its own; please report this")))
}

/// An agent that runs Claude's hooks beside its own is answered by its own.
fn is_answered_elsewhere(agent: Agent, payload: &Value, event: &Event) -> bool {
    let sender = agent.sender(payload);
    sender != agent && setup::has_hook(&Repo::around(&event.folder), sender, event.stage)
}

fn judge(event: &Event, verdict: &mut Verdict) {
    for repo in repositories(event) {
        let judged = match event.stage {
            Stage::Start => turn::start(&repo, event, verdict),
            Stage::BeforeTool => before::tool(&repo, event, verdict),
            Stage::AfterTool => turn::after_edit(&repo, event, verdict),
            Stage::Stop => turn::stop(&repo, event, verdict),
        };
        if let Err(error) = judged {
            verdict.failed(&error);
        }
    }
}

/// The one that the agent works in, and any other that the event is about.
fn repositories(event: &Event) -> Vec<Repo> {
    let mut folders: Vec<&Path> = match event.stage {
        Stage::Start | Stage::Stop => event.other_folders.iter().map(AsRef::as_ref).collect(),
        _ => event
            .action
            .touches
            .iter()
            .filter_map(|it| it.path.parent())
            .collect(),
    };
    folders.dedup();
    let mut repos: Vec<_> =
        successors(Some(Repo::around(&event.folder)), |it| left_for(it, event)).collect();
    for folder in folders {
        let existing = nearest_existing(folder);
        let is_new = |repo: &Repo| {
            repo.git.is_some() && repos.iter().all(|it| it.tree.root() != repo.tree.root())
        };
        let found = existing.map(|folder| Repo::around(&folder)).filter(is_new);
        repos.extend(found);
    }
    repos
}

/// The repository whose session went down into this one, a submodule say. A linked work tree is
/// a place of its own, wherever it lies.
fn left_for(inner: &Repo, event: &Event) -> Option<Repo> {
    let outer = Repo::around(inner.tree.root().parent()?);
    let session = Session::of(&outer, event.session.as_deref())?;
    let is_linked = || {
        inner
            .git
            .as_ref()
            .and_then(|it| it.common_folder())
            .is_some()
    };
    (in_force::are_remembered(&session) && !is_linked()).then_some(outer)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_is_an_error() {
        let error = super::without_panic(|| panic!("on purpose")).unwrap_err();
        assert!(error.to_string().contains("fault of its own"));
    }
}

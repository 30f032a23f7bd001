//! Puts holdto's hooks in place, takes them out, and proves that they fire.

mod canary;
pub mod doctor;
mod git_hooks;
pub mod init;
mod managers;
mod plan;
mod script;
mod settings;
mod yaml;

use clap::Args;

use crate::hook::Agent;
use crate::repo::Repo;
pub use settings::has_hook;

#[derive(Args)]
pub struct AgentChoice {
    /// Only these agents [default: those that the repository uses]
    #[arg(
        long = "agent",
        value_enum,
        value_name = "AGENT",
        value_delimiter = ','
    )]
    named: Vec<Agent>,
    /// No agent: git's hooks alone
    #[arg(long, conflicts_with = "named")]
    no_agents: bool,
}

impl AgentChoice {
    /// `by_default` chooses if the user has not.
    fn agents(&self, by_default: impl Fn(Agent) -> bool) -> Vec<Agent> {
        let is_chosen = |agent: &Agent| match self.named[..] {
            [] => !self.no_agents && by_default(*agent),
            _ => self.named.contains(agent),
        };
        Agent::all().filter(is_chosen).collect()
    }
}

fn is_used(repo: &Repo, agent: Agent) -> bool {
    let shows = |agent: Agent| {
        agent
            .profile()
            .signs
            .iter()
            .any(|sign| repo.tree.exists(sign))
    };
    // Most agents read AGENTS.md, but only Codex reads nothing else.
    shows(agent)
        || agent == Agent::Codex && repo.tree.exists("AGENTS.md") && !Agent::all().any(shows)
}

//! `holdto init`

use anyhow::{Context, Result};
use clap::Args;
use holdto_compiler::compile;
use holdto_engine::Repository;
use holdto_engine::checkset::Checkset;
use serde_json::json;

use super::plan::{Change, Plan, read_text};
use super::{AgentChoice, git_hooks, is_used, settings};
use crate::args::Format;
use crate::hook::{self, Agent};
use crate::repo::{Comparison, Repo};
use crate::report::{Report, agent, check_count};
use crate::rules::store::{self, Stored};
use crate::terminal::{self, BLUE, DIM, GREEN, count, paint, safe};
use crate::{Status, rules};

pub const EXAMPLES: &str = "\
Examples:
  holdto init                       Set up git, and the agents that the repository uses
  holdto init --dry-run             See what that would change
  holdto init --agent claude,codex  Choose the agents
  holdto init --remove              Take the hooks out again";

const SKILL: &str = include_str!("../../skills/holdto-checks/SKILL.md");
const SKILL_FILE: &str = "holdto-checks/SKILL.md";

#[derive(Args)]
pub struct InitArgs {
    #[command(flatten)]
    choice: AgentChoice,
    /// Also give the agents a skill for writing checks by hand
    #[arg(long, conflicts_with_all = ["remove", "no_agents"])]
    skill: bool,
    /// Take out what `init` put in; with --agent, only for those agents
    #[arg(long)]
    remove: bool,
    /// Show what would change, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: &InitArgs) -> Result<Status> {
    let repo = Repo::here()?;
    let mut plan = Plan::new(&repo);
    let status = if args.remove {
        plan_removal(&mut plan, args)?
    } else {
        plan_set_up(&mut plan, args)?
    };
    if !args.dry_run {
        plan.carry_out()?;
        let is_all_removed = args.remove && args.choice.named.is_empty() && !args.choice.no_agents;
        if let Some(sessions) = hook::state_folder(&repo).filter(|it| is_all_removed && it.exists())
        {
            std::fs::remove_dir_all(&sessions)
                .with_context(|| format!("cannot remove {}", sessions.display()))?;
        }
    }
    match args.format {
        Format::Text => terminal::print(&text(&plan, args))?,
        Format::Json => terminal::print_json(&json!({
            "version": 1,
            "dry_run": args.dry_run,
            "files": plan.steps,
            "notes": plan.notes,
        }))?,
    }
    Ok(status)
}

fn plan_set_up(plan: &mut Plan<'_>, args: &InitArgs) -> Result<Status> {
    let repo = plan.repo;
    let checkset = plan_checkset(plan)?;
    match &repo.git {
        Some(git) => git_hooks::install(plan, git)?,
        None => plan
            .notes
            .push("this is no git repository, so no commit is checked".to_owned()),
    }
    let agents = args.choice.agents(|agent| is_used(repo, agent));
    for &agent in &agents {
        edit_settings(plan, agent, |old| {
            settings::with_hooks(old, agent).map(Some)
        })?;
        if args.skill {
            let file = plan.locate_own(&skill_file(agent))?;
            plan.set(
                &file,
                read_text(&file)?.as_deref(),
                Some(SKILL.to_owned()),
                false,
            );
        }
    }
    if agents.contains(&Agent::Codex) {
        plan.notes
            .push("Codex skips new hooks until you trust them with /hooks".to_owned());
    }
    if agents.is_empty() && !args.choice.no_agents {
        plan.notes
            .push("no agent was set up; name one with --agent".to_owned());
    }
    if !super::doctor::is_on_path("holdto") {
        plan.notes
            .push("holdto is not on the PATH; until it is, the hooks only warn".to_owned());
    }
    let outcome = hook::objections(repo, &checkset, plan.writes());
    for item in (Report {
        checkset: &checkset,
        outcome: &outcome,
    })
    .items()
    {
        let finding = agent::heading(&item);
        plan.notes.push(format!("your own rules forbid this change: {finding}. Exempt that file, or commit it once with --no-verify"));
    }
    Ok(Status::failed_if(!checkset.errors.is_empty()))
}

/// As `refresh` does, but no file is scanned.
fn plan_checkset(plan: &mut Plan<'_>) -> Result<Checkset> {
    let repo = plan.repo;
    let stored = Stored::read(&repo.tree)?;
    let inputs = rules::gather_all(repo, Comparison::everything(repo)?.files())?;
    if inputs.is_empty() && inputs.warnings.is_empty() {
        return Err(rules::none_found(repo));
    }
    let checkset = compile(&inputs).checkset;
    let new = store::text(&checkset)?;
    let old = match &stored {
        Stored::Missing => None,
        Stored::Found(stored) if *stored == checkset => Some(new.clone()),
        _ => Some(String::new()),
    };
    plan.set(
        &plan.locate_own(store::PATH)?,
        old.as_deref(),
        Some(new),
        false,
    );
    let mut tally = count(check_count(&checkset), "check");
    if !checkset.errors.is_empty() {
        tally += &format!(
            " and {}, which will stop commits",
            count(checkset.errors.len(), "error")
        );
    }
    plan.notes.push(format!(
        "the rules give {tally}; `holdto refresh` shows what became of each rule"
    ));
    Ok(checkset)
}

fn plan_removal(plan: &mut Plan<'_>, args: &InitArgs) -> Result<Status> {
    let repo = plan.repo;
    if let Some(git) = repo.git.as_ref().filter(|_| args.choice.named.is_empty()) {
        git_hooks::remove(plan, git)?;
    }
    for agent in args.choice.agents(|_| true) {
        let settings = repo.tree.read(agent.profile().settings).unwrap_or_default();
        if String::from_utf8_lossy(&settings).contains("holdto hook ") {
            edit_settings(plan, agent, |old| {
                settings::without_hooks(old.unwrap_or_default())
            })?;
        }
        // Agents may share one folder of skills through a link.
        if let Ok(file) = plan.locate_own(&skill_file(agent))
            && !plan
                .steps
                .iter()
                .any(|step| step.file == super::plan::shown(repo, &file))
        {
            plan.set(&file, read_text(&file)?.as_deref(), None, false);
        }
    }
    Ok(Status::Passed)
}

fn edit_settings(
    plan: &mut Plan<'_>,
    agent: Agent,
    edit: impl Fn(Option<&str>) -> Result<Option<String>>,
) -> Result<()> {
    let name = agent.profile().settings;
    let mut attempt = || -> Result<()> {
        let file = plan.repo.locate(name)?;
        let old = read_text(&file)?;
        plan.set(&file, old.as_deref(), edit(old.as_deref())?, false);
        Ok(())
    };
    attempt().with_context(|| {
        format!(
            "nothing was changed. Mend {name}, or leave that agent out with --agent or --no-agents"
        )
    })
}

fn skill_file(agent: Agent) -> String {
    format!("{}/{SKILL_FILE}", agent.profile().skills)
}

fn text(plan: &Plan<'_>, args: &InitArgs) -> String {
    let mut out = String::new();
    for step in &plan.steps {
        let (done, planned, style) = match step.change {
            Change::Create => ("created", "would create", GREEN),
            Change::Update => ("updated", "would update", GREEN),
            Change::Delete => ("deleted", "would delete", GREEN),
            Change::Keep => ("up to date", "up to date", DIM),
        };
        let verb = if args.dry_run { planned } else { done };
        out += &format!(
            "{} {}\n",
            paint(style, format!("{verb:>12}")),
            safe(&step.file)
        );
    }
    for note in &plan.notes {
        out += &format!("{}: {}\n", paint(BLUE, "note"), safe(note));
    }
    out + match () {
        () if plan.steps.iter().all(|step| step.change == Change::Keep) => "Nothing to change.\n",
        () if args.dry_run => "Nothing was changed.\n",
        () if args.remove => "The .holdto folder stays; delete it if you are done with holdto.\n",
        () => "Commit the new files. `holdto doctor` tries each hook.\n",
    }
}

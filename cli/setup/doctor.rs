//! `holdto doctor`: follows the way to each hook, and runs holdto's own command at its end.
//!
//! A repository's files may hold any command, so none is run unless it is one that `init` writes.

use std::env;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use serde::Serialize;
use serde_json::{Value, json};

use super::canary::Canary;
use super::git_hooks::{Folder, Route};
use super::managers::{self, Manager};
use super::plan::{read_text, shown};
use super::script::{self, GitHook};
use super::{AgentChoice, is_used, settings};
use crate::Status;
use crate::args::Format;
use crate::disk::is_executable;
use crate::hook::{Agent, Stage};
use crate::repo::{Repo, folders_above};
use crate::report::check_count;
use crate::rules::Rules;
use crate::terminal::{self, GREEN, RED, YELLOW, count, paint, safe};

pub const EXAMPLES: &str = "\
Examples:
  holdto doctor                Try every hook, and exit 1 if one does not fire
  holdto doctor --agent codex  Git's hooks, and this agent's";

const RUN_INIT: &str = "run `holdto init`";

#[derive(Args)]
pub struct DoctorArgs {
    #[command(flatten)]
    choice: AgentChoice,
    /// How to print the result
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Serialize)]
struct Diagnosis {
    subject: String,
    status: Health,
    message: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Health {
    Ok,
    Warning,
    Failed,
}

/// An error says why something does not work.
type Examined = Result<(Health, String)>;

pub fn run(args: &DoctorArgs) -> Result<Status> {
    let repo = Repo::here()?;
    let mut found = vec![("rules".to_owned(), rules(&repo))];
    match &repo.git {
        Some(git) => {
            let folder = Folder::of(git)?;
            found.extend(GitHook::ALL.map(|hook| {
                (
                    format!("git {}", hook.name()),
                    git_hook(&repo, &folder, hook),
                )
            }));
        }
        None => found.push(("git".to_owned(), Err(anyhow!("this is no git repository")))),
    }
    for agent in args.choice.agents(|agent| is_used(&repo, agent)) {
        let canary = Canary::new()?;
        let subject = |stage| format!("{} {}", agent.profile().id, agent.event(stage));
        found.extend(
            Stage::ALL.map(|stage| (subject(stage), agent_hook(&repo, &canary, agent, stage))),
        );
    }
    let diagnose = |(subject, examined): (String, Examined)| {
        let (status, message) =
            examined.unwrap_or_else(|error| (Health::Failed, format!("{error:#}")));
        Diagnosis {
            subject,
            status,
            message,
        }
    };
    let diagnoses: Vec<_> = found.into_iter().map(diagnose).collect();
    match args.format {
        Format::Text => terminal::print(&diagnoses.iter().map(line).collect::<String>())?,
        Format::Json => terminal::print_json(&json!({ "version": 1, "results": diagnoses }))?,
    }
    Ok(Status::failed_if(
        diagnoses.iter().any(|it| it.status == Health::Failed),
    ))
}

fn line(
    Diagnosis {
        subject,
        status,
        message,
    }: &Diagnosis,
) -> String {
    let (word, style) = match status {
        Health::Ok => ("ok", GREEN),
        Health::Warning => ("warning", YELLOW),
        Health::Failed => ("failed", RED),
    };
    format!(
        "{} {subject:<21} {}\n",
        paint(style, format!("{word:<7}")),
        safe(message)
    )
}

fn rules(repo: &Repo) -> Examined {
    let Rules {
        checkset,
        notice,
        inputs,
        ..
    } = Rules::load(repo, &folders_above([]))?;
    let notice = notice.or_else(|| crate::rules::waiting_records(&inputs));
    let errors = count(checkset.errors.len(), "error");
    ensure!(
        checkset.errors.is_empty(),
        "they have {errors}; `holdto refresh` shows where"
    );
    let checks = check_count(&checkset);
    Ok(match notice {
        Some(notice) => (Health::Warning, notice.message),
        None if checks == 0 => (
            Health::Warning,
            "they give no check; `holdto refresh` shows why".to_owned(),
        ),
        None => (
            Health::Ok,
            format!("{}, up to date", count(checks, "check")),
        ),
    })
}

fn git_hook(repo: &Repo, folder: &Folder, hook: GitHook) -> Examined {
    let (file, route) = (folder.file(hook), folder.route(hook));
    let name = shown(repo, &file);
    let remedy = if matches!(route, Route::Husky(_)) {
        "run `npx husky`"
    } else {
        RUN_INIT
    };
    ensure!(
        file.exists(),
        "git looks for {name}, which does not exist; {remedy}"
    );
    ensure!(
        is_executable(&file),
        "git passes over {name}, which is not executable; {remedy}"
    );
    match route {
        Route::Direct => in_script(repo, folder, &file, hook),
        Route::Husky(script) => {
            ensure!(!is_set_to("HUSKY", &["0"]), "HUSKY=0 turns husky off");
            in_script(repo, folder, &script, hook)
        }
        Route::Manager(manager) => in_config(repo, folder, manager, hook),
    }
}

fn in_script(repo: &Repo, folder: &Folder, file: &Path, hook: GitHook) -> Examined {
    let (text, name) = (folder.text_of(file), shown(repo, file));
    let Some((before, block)) = script::split(&text) else {
        ensure!(
            text.contains("holdto "),
            "{name} does not run holdto; {RUN_INIT}"
        );
        return Ok(not_tried(&name));
    };
    ensure!(
        !script::ends_for_sure(before),
        "{name} ends before it gets to holdto; {RUN_INIT}"
    );
    let body = block
        .trim_start_matches(script::AFTER_OTHERS)
        .trim_start_matches(script::RUN_KEPT);
    if [true, false]
        .iter()
        .all(|is_shared| body != script::body(hook, *is_shared))
    {
        return Ok(not_tried(&name));
    }
    refuses(body, &name)
}

fn in_config(repo: &Repo, folder: &Folder, manager: Manager, hook: GitHook) -> Examined {
    let (tool, stub) = (manager.name(), folder.text_of(&folder.file(hook)));
    let name = manager
        .config(repo)
        .with_context(|| format!("git runs {tool}, which has no config here"))?;
    let Some(config) = managers::parse(&folder.text_of(&repo.tree.file(name))) else {
        return Ok((
            Health::Warning,
            format!("not tried: holdto cannot read {name} as YAML"),
        ));
    };
    let entry = manager
        .entry(&config, hook)
        .with_context(|| format!("{name} does not run holdto; {RUN_INIT}"))?;
    let (is_off, is_installed) = match manager {
        Manager::Lefthook => (
            is_set_to("LEFTHOOK", &["0", "false"])
                || entry["skip"] == true
                || config[hook.name()]["skip"] == true,
            repo.tree.exists("node_modules/.bin/lefthook"),
        ),
        Manager::PreCommit => (
            is_set_to("SKIP", &[managers::id(hook)])
                || entry["stages"]
                    .as_array()
                    .is_some_and(|it| !it.contains(&hook.name().into())),
            stub.lines()
                .filter_map(|line| line.strip_prefix("INSTALL_PYTHON="))
                .any(|it| Path::new(it.trim_matches('\'')).exists()),
        ),
    };
    ensure!(
        !is_off,
        "{tool} is told to skip it, by {name} or by the environment"
    );
    if entry[if manager == Manager::Lefthook {
        "run"
    } else {
        "entry"
    }] != manager.command(hook)
    {
        return Ok(not_tried(name));
    }
    let (health, message) = refuses(&manager.shell(hook).join(" ").replace("{1}", "$1"), name)?;
    Ok(if is_installed || is_on_path(tool) {
        (health, message)
    } else {
        (
            Health::Warning,
            format!("{message}, but {tool} itself was not found"),
        )
    })
}

fn refuses(shell: &str, place: &str) -> Examined {
    Canary::new()?.try_git_hook(shell)?;
    Ok((Health::Ok, format!("refused a bad commit ({place})")))
}

fn agent_hook(repo: &Repo, canary: &Canary, agent: Agent, stage: Stage) -> Examined {
    let name = agent.profile().settings;
    let read = |name: &str| -> Result<Value> {
        let text = read_text(&repo.locate(name)?)?.unwrap_or_default();
        settings::parse(&text).with_context(|| format!("cannot read {name}"))
    };
    let shared = read(name)?;
    let Some(hook) = settings::installed(&shared, agent, stage) else {
        bail!(
            "{name} does not run holdto; run `holdto init --agent {}`",
            agent.profile().id
        );
    };
    let local = if agent == Agent::Claude {
        read(".claude/settings.local.json").unwrap_or_default()
    } else {
        Value::Null
    };
    let disables_all = local["disableAllHooks"]
        .as_bool()
        .or(shared["disableAllHooks"].as_bool());
    ensure!(
        disables_all != Some(true),
        "`disableAllHooks` is set in {}'s settings",
        agent.profile().name
    );
    ensure!(
        shared["hooksConfig"]["enabled"] != false,
        "`hooksConfig.enabled` is false in {name}"
    );
    if ![settings::command(agent), settings::bare_command(agent)].contains(&hook.command) {
        return Ok(not_tried(name));
    }
    canary.try_agent_hook(agent, stage, &hook.command)?;
    let is_narrowed = hook.matcher.as_ref().is_some_and(|it| {
        !["", "*"].contains(&it.as_str()) && hook.matcher != agent.matcher(stage)
    });
    let did = match stage {
        Stage::Start => "recorded a session's start",
        Stage::BeforeTool => "denied a forbidden command",
        Stage::AfterTool => "reported a bad edit",
        Stage::Stop => "refused to stop with a bad file",
    };
    Ok(match agent {
        _ if is_narrowed => (
            Health::Warning,
            format!("{did}, but its matcher may leave tools out; {RUN_INIT}"),
        ),
        Agent::Codex => (
            Health::Ok,
            format!("{did} ({name}); Codex runs it once you trust it with /hooks"),
        ),
        _ => (Health::Ok, format!("{did} ({name})")),
    })
}

fn not_tried(place: &str) -> (Health, String) {
    (
        Health::Warning,
        format!("not tried: {place} runs holdto by a command that `init` did not write"),
    )
}

/// Whether a variable, which may be a list with commas, holds one of these.
fn is_set_to(name: &str, values: &[&str]) -> bool {
    env::var(name).is_ok_and(|set| set.split(',').any(|it| values.contains(&it.trim())))
}

pub(super) fn is_on_path(program: &str) -> bool {
    let file = format!("{program}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .any(|it| is_executable(&it.join(&file)))
}

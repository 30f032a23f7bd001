//! `holdto verify`: the only command that runs what a repository says.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::Args;
use holdto_contracts::{ContractFile, Options, Plan, Problem, State};
use holdto_engine::checkset::{Category, Severity};

use crate::Status;
use crate::history::{Entry, Event, History, HistoryArg, Phase};
use crate::repo::{Repo, ensure_not_gits};
use crate::report::place;
use crate::report::verify::{self, Verification, VerifyFormat};
use crate::terminal::{self, count};

pub const EXAMPLES: &str = "\
Examples:
  holdto verify --dry-run                         Validate contracts/*.yml, and list the steps
  holdto verify --base-url http://localhost:3000  Run them
  holdto verify contracts/db.yml --only orders    Run one check, or one contract

Contracts hold shell commands. Read them before you run those of a repository that is not yours.";

const FOLDER: &str = "contracts";
const LARGEST_FILE_MB: u64 = 8;

#[derive(Args)]
pub struct VerifyArgs {
    /// Contract files, or folders of them [default: contracts/*.yml and *.yaml]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The server that `http` steps ask [default: $STONEY_BASE_URL]
    #[arg(long, value_name = "URL")]
    base_url: Option<String>,
    /// Run only this check, contract or CONTRACT/CHECK; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Stop at the first failed step, and list the rest as skipped
    #[arg(long)]
    fail_fast: bool,
    /// Fail each check that has no work item, without running it
    #[arg(long)]
    require_work_item: bool,
    /// Do the same to each check whose work item does not match this
    #[arg(long, value_name = "REGEX")]
    work_item_pattern: Option<String>,
    /// Validate the contracts and list their steps, but run none
    #[arg(long)]
    dry_run: bool,
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    format: VerifyFormat,
    #[command(flatten)]
    history: HistoryArg,
}

pub fn run(args: &VerifyArgs) -> Result<Status> {
    let repo = Repo::here()?;
    let is_here = !args.files.is_empty() || Path::new(FOLDER).is_dir();
    let folder = if is_here {
        Path::new(".")
    } else {
        repo.tree.root()
    };
    let files = load(&repo, &args.files, folder)?;
    let options = Options {
        folder: folder.to_owned(),
        base_url: args.base_url.clone(),
        only: args.only.clone(),
        fail_fast: args.fail_fast,
        require_work_item: args.require_work_item,
        work_item_pattern: args.work_item_pattern.clone(),
        dry_run: args.dry_run,
    };
    let (plan, problems) = Plan::new(&files, options);
    problems.iter().for_each(tell);
    let Some(plan) = plan else {
        let errors = problems.iter().filter(|it| it.is_error).count();
        bail!("no step was run, because of {}", count(errors, "error"));
    };
    let mut checks = Vec::new();
    for check in plan.run() {
        if args.format == VerifyFormat::Text {
            terminal::print(&verify::progress(&check, args.dry_run))?;
        }
        checks.push(check);
    }
    let verification = Verification {
        checks: &checks,
        warnings: &problems,
        files: files.len(),
    };
    if !args.dry_run {
        History::of(&repo, &args.history).record(entries(verification));
    }
    verification.print(args.format)?;
    Ok(Status::failed_if(verification.tally(State::Failed) > 0))
}

fn tell(problem: &Problem) {
    let at = problem.place.as_ref();
    let at = at.map(|(file, line)| place(file, Some(*line)) + ": ");
    let message = at.unwrap_or_default() + &problem.message;
    let say = if problem.is_error {
        terminal::error
    } else {
        terminal::warning
    };
    say(&terminal::safe(&message));
}

fn load(repo: &Repo, given: &[PathBuf], folder: &Path) -> Result<Vec<ContractFile>> {
    let mut paths = Vec::new();
    if given.is_empty() {
        let usual = folder.join(FOLDER);
        unnamed(repo, &usual)?;
        paths = contracts_in(&usual)?;
    }
    for path in given {
        if path.is_dir() {
            paths.extend(contracts_in(path)?);
        } else {
            paths.push(path.clone());
        }
    }
    let mut files: Vec<ContractFile> = Vec::new();
    for path in paths {
        let name = match repo.relative(&path) {
            _ if given.is_empty() => unnamed(repo, &path)?,
            Ok(name) => name,
            Err(_) => path.display().to_string(),
        };
        if files.iter().all(|it| it.name != name) {
            let text = read(&path).with_context(|| format!("cannot read {name}"))?;
            files.push(ContractFile { name, text });
        }
    }
    Ok(files)
}

/// What the user did not name, no link may lead to.
fn unnamed(repo: &Repo, path: &Path) -> Result<String> {
    let confined = || -> Result<String> {
        let name = repo.relative(path)?;
        ensure_not_gits(&name).with_context(|| format!("cannot use {}", path.display()))?;
        Ok(name)
    };
    confined().map_err(|error| anyhow!("{error:#}; to run it all the same, name it"))
}

fn contracts_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let shown = folder.strip_prefix(".").unwrap_or(folder).display();
    let is_contract = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !name.starts_with('.')
            && (name.ends_with(".yml") || name.ends_with(".yaml"))
            && !path.is_dir()
    };
    let mut paths = Vec::new();
    if folder.is_dir() {
        let listed = fs::read_dir(folder).and_then(|all| all.map(|it| Ok(it?.path())).collect());
        paths = listed.with_context(|| format!("cannot list {shown}"))?;
    }
    paths.retain(is_contract);
    if paths.is_empty() {
        bail!(
            "there is no contract in {shown}; write one there as NAME.yml, or name the files to run"
        );
    }
    paths.sort();
    Ok(paths)
}

fn read(path: &Path) -> Result<String> {
    let found = path.metadata()?;
    if !found.is_file() || found.len() > LARGEST_FILE_MB << 20 {
        bail!("a contract must be a regular file of at most {LARGEST_FILE_MB} MB");
    }
    let bytes = fs::read(path)?;
    let text = holdto_engine::decode(&bytes).filter(|it| !it.contains('\0'));
    Ok(text
        .context("it is not text; save it as UTF-8")?
        .into_owned())
}

/// A check that fails is found, and is fixed when it next passes.
fn entries(verification: Verification<'_>) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (check, fingerprint) in verification.fingerprinted() {
        let entry = |event| Entry::new(event, &fingerprint, Some(&check.about.file));
        if let Some(breach) = verify::breaches(check).first() {
            entries.push(Entry {
                check: check.about.name(),
                origin: verify::ORIGIN.to_owned(),
                title: verify::title(check),
                severity: Some(Severity::Blocking),
                category: Some(Category::Logic),
                line: Some(breach.failure.line),
                found: breach.summary(),
                phase: Some(Phase::Verify),
                ..entry(Event::Found)
            });
        } else if check.status == State::Passed {
            entries.push(entry(Event::Fixed));
        }
    }
    entries
}

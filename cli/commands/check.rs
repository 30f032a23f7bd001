//! `holdto check`

use std::path::Path;

use anyhow::Result;
use holdto_engine::checkset::Severity;
use holdto_engine::{Engine, Notice, Outcome, Repository, Skipped};

use crate::args::CheckArgs;
use crate::repo::{Comparison, Delta, Repo, folders_above, message};
use crate::report::Report;
use crate::rules::{self, Rules};
use crate::{Status, terminal};

pub fn run(args: &CheckArgs) -> Result<Status> {
    let repo = args
        .paths
        .first()
        .map_or_else(Repo::here, |path| Repo::holding(path))?;
    let (rules, mut outcome) = if let Some(command) = &args.command {
        judge_text(&repo, |engine| engine.check_command(command))?
    } else if let Some(file) = &args.commit_msg {
        let message = message::read(file, repo.git.as_ref())?;
        judge_text(&repo, |engine| engine.check_commit(&message))?
    } else if args.staged {
        let delta = Delta::staged(&repo)?;
        let comparison = delta.comparison();
        let rules = Rules::of_change(&delta.new, &folders_above(comparison.paths_touched()))?;
        let outcome = comparison.judge(&Engine::new(&rules.checkset))?;
        (rules, outcome)
    } else {
        judge_files(&repo, &comparison(&repo, args)?)?
    };
    account_for_rules(&rules, &mut outcome);
    let shown = Severity::from(args.severity);
    outcome.findings.retain(|finding| finding.severity <= shown);
    Report {
        checkset: &rules.checkset,
        outcome: &outcome,
    }
    .print(args.format)?;

    let breaks_rules = args.fail_on.threshold().is_some_and(|threshold| {
        !rules.checkset.errors.is_empty()
            || outcome.findings.iter().any(|it| it.severity <= threshold)
    });
    Ok(Status::failed_if(
        breaks_rules || (args.strict && !outcome.skipped.is_empty()),
    ))
}

fn comparison<'r>(repo: &'r Repo, args: &CheckArgs) -> Result<Comparison<'r>> {
    if !args.paths.is_empty() {
        Comparison::paths(repo, &args.paths)
    } else if args.all {
        Comparison::everything(repo)
    } else {
        Comparison::uncommitted(repo)
    }
}

fn judge_files(repo: &Repo, comparison: &Comparison<'_>) -> Result<(Rules, Outcome)> {
    let rules = Rules::load(repo, &folders_above(comparison.paths_touched()))?;
    if comparison.is_everything && rules.inputs.is_empty() {
        return Err(rules::none_found(repo));
    }
    let mut outcome = comparison.judge(&Engine::new(&rules.checkset))?;
    if comparison.is_everything {
        let idle = rules::idle_globs(&rules.inputs, comparison.files()).into_iter();
        outcome.notices.extend(idle.map(|it| Notice {
            kind: it.kind,
            message: it.message,
            file: Some(it.file),
            line: it.line,
        }));
    }
    Ok((rules, outcome))
}

/// A command or a message has no path, so instruction files are looked for from where holdto runs.
fn judge_text(repo: &Repo, judge: impl Fn(&Engine<'_>) -> Outcome) -> Result<(Rules, Outcome)> {
    let here = repo.relative(Path::new("."))? + "/";
    let rules = Rules::load(repo, &folders_above([here.as_str()]))?;
    let outcome = judge(&Engine::new(&rules.checkset));
    Ok((rules, outcome))
}

/// Says where the checks came from, and which rules gave none.
fn account_for_rules(rules: &Rules, outcome: &mut Outcome) {
    outcome.skipped.extend(rules.skipped());
    if rules.inputs.is_empty() && rules.checkset.inputs.is_empty() {
        let reason = "no instruction file governs what was checked".to_owned();
        terminal::note(&format!("{reason}. {}", rules::where_holdto_looked()));
        outcome.skipped.push(Skipped { file: None, reason });
    } else if let Some(notice) = &rules.notice {
        terminal::note(&notice.message);
        outcome.notices.push(notice.clone());
    }
}

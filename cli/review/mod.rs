//! `holdto review`: decisions on findings, their fixes, and a model's opinion on a change.

mod args;
mod case;
mod desk;
mod model;
mod recorded;
mod secrets;
mod session;
mod view;

use std::collections::HashSet;
use std::io::{self, IsTerminal};

use anyhow::{Result, anyhow, bail, ensure};
use holdto_compiler::sources::is_within;
use holdto_engine::checkset::Severity;
use holdto_engine::{Outcome, Skipped};
use serde::Serialize;

use crate::args::Format;
use crate::commands::check;
use crate::history::ledger::{self, Record};
use crate::history::{BY_REVIEW, Event, History};
use crate::mend::Plan;
use crate::repo::Repo;
use crate::report::{Report, text};
use crate::rules::Rules;
use crate::scan::Scanner;
use crate::terminal::count;
use crate::{Status, terminal};
pub use args::{EXAMPLES, ReviewArgs};
use case::Case;
use desk::Desk;

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    findings: &'a [Case],
    skipped: &'a [Skipped],
    /// What a model said that does not hold of the change.
    dropped: &'a [Skipped],
}

pub fn run(args: &ReviewArgs) -> Result<Status> {
    let repo = Repo::holding(&args.paths)?;
    let command = args
        .with
        .as_ref()
        .map(|it| model::command(it.as_deref()))
        .transpose()?;
    let history = History::of(&repo, &args.history);
    let fixes = args.fix && !args.diff;
    if fixes {
        let mut fixed = with_desk(&repo, args, &history, false, |desk, _| Ok(plan(&desk)))?;
        fixed.apply();
    }
    with_desk(&repo, args, &history, fixes, |mut desk, mut skipped| {
        let mut heard = model::Heard::default();
        if let Some(command) = &command {
            heard = model::consult(&desk, args, command)?;
            skipped.append(&mut heard.skipped);
            join(&mut desk, std::mem::take(&mut heard.cases), args)?;
        }
        if args.diff {
            plan(&desk).preview()?;
        } else {
            if let Some(ruling) = args.ruling() {
                heard.failures.extend(desk.rule_on_all(&ruling)?);
            }
            decide(&mut desk, args, &skipped, &heard.dropped)?;
        }
        ensure!(heard.failures.is_empty(), "{}", heard.failures.join("\n"));
        let fails =
            |case: &Case| !case.is_dismissed() && Some(case.severity) <= args.fail_on.threshold();
        Ok(Status::failed_if(desk.cases.iter().any(fails)))
    })
}

/// Gives `work` the findings that the flags choose, and what could not be checked.
fn with_desk<T>(
    repo: &Repo,
    args: &ReviewArgs,
    history: &History,
    is_after_fixes: bool,
    work: impl FnOnce(Desk<'_>, Vec<Skipped>) -> Result<T>,
) -> Result<T> {
    let (mut rules, outcome) = match args.open {
        true => (Rules::everywhere(repo)?, Outcome::default()),
        false => check::findings(repo, &args.as_check())?,
    };
    let report = Report {
        checkset: &rules.checkset,
        outcome: &outcome,
    };
    let mut cases: Vec<_> = report.items().map(|item| Case::of_check(&item)).collect();
    let is_missing = |name: &&String| !cases.iter().any(|case| case.is_named(name));
    let missing: Vec<_> = args.id.iter().filter(is_missing).collect();
    if !missing.is_empty() && !args.open {
        rules = Rules::everywhere(repo)?;
    }
    let scanner = Scanner::new(repo, &rules.checkset);
    let contents = history.read()?;
    let records = ledger::records(&contents.entries);
    let paths = args
        .paths
        .iter()
        .map(|it| repo.relative(it))
        .collect::<Result<Vec<_>>>()?;
    let is_within_paths = |it: &&Record<'_>| {
        paths.is_empty()
            || it
                .file
                .is_some_and(|file| paths.iter().any(|path| is_within(file, path)))
    };
    // A model's findings wait here until they are decided, since no check makes them again.
    let is_wanted = |it: &&Record<'_>| {
        args.open || (it.first.origin == BY_REVIEW && it.decision.is_none() && args.with.is_none())
    };
    cases.extend(recorded::still_there(
        &scanner,
        records.iter().filter(is_wanted).filter(is_within_paths),
    ));
    for name in missing {
        if !is_after_fixes && !cases.iter().any(|case| case.is_named(name)) {
            cases.extend(by_name(name, &scanner, &records)?);
        }
    }
    cases.retain(|case| args.id.is_empty() || args.id.iter().any(|name| case.is_named(name)));
    recorded::add_decisions(&mut cases, &records, &contents.entries);
    arrange(&mut cases, args);
    work(
        Desk {
            scanner,
            history,
            cases,
        },
        outcome.skipped,
    )
}

/// A finding that is not in the change: one on record, in the code if it is still there.
fn by_name(name: &str, scanner: &Scanner<'_>, records: &[Record<'_>]) -> Result<Vec<Case>> {
    let is_named = |it: &&Record<'_>| {
        it.fingerprint.starts_with(name) && recorded::of_record(it).is_named(name)
    };
    let Some(record) = records.iter().rev().find(is_named) else {
        bail!(
            "`{name}` names no finding here. `holdto review --format text` lists them; give both runs the same --all, --base, --open or paths"
        );
    };
    let mut cases = recorded::still_there(scanner, [record].into_iter());
    cases.extend(cases.is_empty().then(|| recorded::of_record(record)));
    Ok(cases)
}

fn arrange(cases: &mut Vec<Case>, args: &ReviewArgs) {
    let mut seen = HashSet::new();
    cases.retain(|it| {
        it.severity <= Severity::from(args.severity) && seen.insert(it.fingerprint.clone())
    });
    cases.sort_by_cached_key(|it| {
        (
            it.severity,
            it.category,
            it.file.clone(),
            it.line,
            it.column,
        )
    });
}

/// Adds a model's findings, less those that were dismissed before.
fn join(desk: &mut Desk<'_>, mut cases: Vec<Case>, args: &ReviewArgs) -> Result<()> {
    let contents = desk.history.read()?;
    recorded::add_decisions(
        &mut cases,
        &ledger::records(&contents.entries),
        &contents.entries,
    );
    cases.retain(|case| !case.is_dismissed());
    desk.history
        .record(cases.iter().map(|it| it.entry(Event::Found)).collect());
    desk.cases.append(&mut cases);
    arrange(&mut desk.cases, args);
    Ok(())
}

/// A model's fix is not mechanical, so it is never among these.
fn plan(desk: &Desk<'_>) -> Plan {
    let is_mechanical = |it: &&Case| it.suggested_fix.is_some() && it.opinion.is_none();
    let fixable = desk.cases.iter().filter(is_mechanical);
    let (dismissed, due): (Vec<_>, Vec<_>) = fixable.partition(|it| it.is_dismissed());
    let due = due
        .iter()
        .filter_map(|it| Some((it.file.as_deref()?, it.fingerprint.as_str())));
    let mut plan = Plan::of(&desk.scanner, due);
    for case in dismissed {
        let cause = anyhow!("{} was skipped in review", case.id);
        plan.refuse(case.file.as_deref().unwrap_or_default(), &cause);
    }
    plan
}

fn decide(
    desk: &mut Desk<'_>,
    args: &ReviewArgs,
    skipped: &[Skipped],
    dropped: &[Skipped],
) -> Result<()> {
    let is_at_terminal =
        args.format.is_none() && io::stdin().is_terminal() && io::stdout().is_terminal();
    let pending = |desk: &Desk<'_>| {
        let is_pending = |at: &usize| desk.cases[*at].decision.is_none() || !args.id.is_empty();
        (0..desk.cases.len()).filter(is_pending).collect::<Vec<_>>()
    };
    let mut out = String::new();
    match args.ruling() {
        None if is_at_terminal && !args.fix && !pending(desk).is_empty() => {
            desk.history.ensure_usable()?;
            session::run(desk, &pending(desk))?;
        }
        _ => out.extend(desk.cases.iter().map(|it| view::brief(it) + "\n")),
    }
    if args.format == Some(Format::Json) {
        return terminal::print_json(&Json {
            version: 1,
            findings: &desk.cases,
            skipped,
            dropped,
        });
    }
    out += &text::skipped("dropped", dropped, text::MOST_SKIPPED_SHOWN);
    out += &text::skipped("skipped", skipped, text::MOST_SKIPPED_SHOWN);
    if desk.cases.is_empty() && !skipped.is_empty() {
        return terminal::print(&(out + "No findings in what was not skipped.\n"));
    }
    terminal::print(&(out + &summary(&desk.cases, args)))
}

fn summary(cases: &[Case], args: &ReviewArgs) -> String {
    let undecided = cases.iter().filter(|it| it.decision.is_none()).count();
    match (cases.len(), undecided) {
        (0, _) if args.open || args.all || !args.id.is_empty() || args.with.is_some() => {
            "No findings to review.\n".to_owned()
        }
        (0, _) => "No findings to review. `--open` takes those on record, and `--all` every one.\n"
            .to_owned(),
        (all, 0) => format!("{}, all decided.\n", count(all, "finding")),
        (all, _) => format!(
            "{}, {undecided} undecided. Decide with `--id ID` and `--approve`, `--skip` or `--suppress REASON`.\n",
            count(all, "finding")
        ),
    }
}

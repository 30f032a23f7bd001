//! `holdto explain`

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use holdto_compiler::sources::is_within;
use holdto_compiler::{Compilation, Statement, Verdict, compile, compile_sentence, nearest};
use holdto_engine::checkset::Check;
use holdto_engine::{Engine, Repository};
use serde::Serialize;

use crate::args::{ExplainArgs, Format};
use crate::replay::{Replay, Summary};
use crate::repo::{Comparison, Repo};
use crate::report::account::{Ledger, StatementAccount};
use crate::report::json::JsonFinding;
use crate::report::{Report, account_text};
use crate::{Status, rules, terminal};

/// What the argument turned out to be.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Target {
    Check,
    Statement,
    /// One that no instruction file has.
    Sentence,
    Path,
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    target: Target,
    statements: &'a [StatementAccount<'a>],
    checks: &'a [Check],
    findings: Vec<JsonFinding<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replay: Option<Summary<'a>>,
}

pub fn run(args: &ExplainArgs) -> Result<Status> {
    let repo = Repo::here()?;
    let everything = Comparison::everything(&repo)?;
    let inputs = rules::gather_all(&repo, everything.files())?;
    let mut compilation = compile(&inputs).personalised(&inputs);
    let target = narrow(
        &mut compilation,
        args.target.trim(),
        &repo,
        everything.files(),
    )?;

    let path = Path::new(without_line(args.target.trim()).0);
    let judged = match target {
        Target::Path if path.exists() => Comparison::paths(&repo, &[path.to_owned()])?,
        Target::Path => Comparison::paths(&repo, &[])?,
        _ => everything,
    };
    let checks = &compilation.checkset.checks;
    let engine = Engine::new(&compilation.checkset);
    let outcome = judged.judge(&engine)?;
    let files = if target == Target::Path {
        &[]
    } else {
        judged.files()
    };
    let statements = Ledger::new(checks, &outcome, &engine, files)
        .account(&compilation)
        .statements;
    let report = Report {
        checkset: &compilation.checkset,
        outcome: &outcome,
    };
    let range = args.replay.as_deref().filter(|_| !checks.is_empty());
    let replay = range
        .map(|range| Replay::of(&repo, &compilation.checkset, range))
        .transpose()?;
    let past = match &replay {
        Some(replay) => format!("\n{}", Summary::of(replay).text()),
        None if args.replay.is_some() => {
            "\nIt gives no check, so there is nothing to replay.\n".to_owned()
        }
        None if target == Target::Sentence && !checks.is_empty() && repo.git.is_some() => {
            "\n`--replay` counts how often it would have fired in past commits.\n".to_owned()
        }
        None => String::new(),
    };
    match args.format {
        Format::Json => {
            let findings = report.json_findings();
            terminal::print_json(&Json {
                version: 1,
                target,
                statements: &statements,
                checks,
                findings,
                replay: replay.as_ref().map(Summary::of),
            })?;
            return Ok(Status::Passed);
        }
        Format::Text if target == Target::Path => {
            terminal::print(&account_text::rules_of_path(
                &path.to_string_lossy(),
                &statements,
            ))?;
        }
        Format::Text => terminal::print(&account_text::explanation(&statements, &report))?,
    }
    terminal::print(&past)?;
    Ok(Status::Passed)
}

/// Leaves only the statements and the checks that the argument is about.
fn narrow(all: &mut Compilation, argument: &str, repo: &Repo, files: &[String]) -> Result<Target> {
    if all
        .statements
        .iter()
        .any(|statement| gives(statement, argument))
    {
        all.statements
            .retain(|statement| gives(statement, argument));
        all.checkset.checks.retain(|check| check.id == argument);
        for statement in &mut all.statements {
            if let Verdict::Compiled { checks, .. } = &mut statement.verdict {
                checks.retain(|check| check.id == argument);
            }
        }
        return Ok(Target::Check);
    }
    let is_of_record = |it: &Statement| {
        let record = it.source.record.as_ref();
        record.is_some_and(|it| it.id == argument) && !Path::new(argument).exists()
    };
    if keep_statements(all, is_of_record) {
        return Ok(Target::Statement);
    }
    let (name, line) = without_line(argument);
    let is_one_word = !argument.contains(char::is_whitespace);
    if let Some(line) = line
        && let Some(file) = instruction_file(all, name, repo)
    {
        let is_there = |it: &Statement| {
            it.source.file == file && (it.source.line..=it.source.end_line).contains(&line)
        };
        if !keep_statements(all, is_there) {
            bail!(
                "{file} has no statement on line {line}; code, comments and front matter hold none"
            );
        }
        Ok(Target::Statement)
    } else if Path::new(name).exists()
        || (is_one_word && name.trim_end_matches('.').contains(['/', '.']))
    {
        keep_checks_of_path(all, &repo.relative(Path::new(name))?, files);
        Ok(Target::Path)
    } else if is_one_word {
        Err(unknown(all, argument))
    } else {
        let wanted = words(argument);
        if keep_statements(all, |statement| words(&statement.source.text) == wanted) {
            return Ok(Target::Statement);
        }
        let exclude = std::mem::take(&mut all.checkset.exclude);
        *all = compile_sentence(argument);
        all.checkset.exclude = exclude;
        Ok(Target::Sentence)
    }
}

fn without_line(argument: &str) -> (&str, Option<u32>) {
    let split = argument
        .rsplit_once(':')
        .and_then(|(name, line)| Some((name, Some(line.parse().ok()?))));
    split.unwrap_or((argument, None))
}

/// The instruction file that `name` is, from the current folder or as reports print it.
fn instruction_file(all: &Compilation, name: &str, repo: &Repo) -> Option<String> {
    let mut candidates = repo
        .relative(Path::new(name))
        .into_iter()
        .chain([name.to_owned()]);
    candidates.find(|file| all.statements.iter().any(|it| it.source.file == *file))
}

fn gives(statement: &Statement, id: &str) -> bool {
    matches!(&statement.verdict, Verdict::Compiled { checks, .. } if checks.iter().any(|it| it.id == id))
}

/// False, and nothing changes, if no statement is wanted.
fn keep_statements(all: &mut Compilation, is_wanted: impl Fn(&Statement) -> bool) -> bool {
    if !all.statements.iter().any(&is_wanted) {
        return false;
    }
    all.statements.retain(is_wanted);
    let sources: BTreeSet<_> = all
        .statements
        .iter()
        .map(|statement| &statement.source)
        .collect();
    all.checkset
        .checks
        .retain(|check| check.sources.iter().any(|it| sources.contains(it)));
    true
}

fn keep_checks_of_path(all: &mut Compilation, path: &str, files: &[String]) {
    let below = files
        .iter()
        .map(String::as_str)
        .filter(|file| is_within(file, path));
    let applying: BTreeSet<_> = {
        let engine = Engine::new(&all.checkset);
        below
            .chain([path])
            .flat_map(|file| engine.applies_to(file))
            .collect()
    };
    all.checkset.checks = applying
        .into_iter()
        .map(|index| all.checkset.checks[index].clone())
        .collect();
    let sources: BTreeSet<_> = all
        .checkset
        .checks
        .iter()
        .flat_map(|check| &check.sources)
        .collect();
    all.statements
        .retain(|statement| sources.contains(&statement.source));
    for statement in &mut all.statements {
        if let Verdict::Compiled { checks, .. } = &mut statement.verdict {
            checks.retain(|check| all.checkset.checks.iter().any(|it| it.id == check.id));
        }
    }
}

/// A sentence less its markup, case and final stop, which are easily lost in copying.
fn words(sentence: &str) -> Vec<String> {
    let plain = sentence.replace(['`', '*'], "").to_lowercase();
    plain
        .trim_start_matches("- ")
        .trim_end_matches('.')
        .split_whitespace()
        .map(str::to_owned)
        .collect()
}

fn unknown(all: &Compilation, argument: &str) -> anyhow::Error {
    let hint = match nearest(
        argument,
        all.checkset.checks.iter().map(|check| check.id.as_str()),
    ) {
        Some(id) => format!("did you mean `{id}`?"),
        None => "`holdto refresh` lists the checks, and a sentence goes in quotes".to_owned(),
    };
    anyhow!("`{argument}` is neither a check nor a path; {hint}")
}

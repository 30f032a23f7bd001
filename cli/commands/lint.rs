//! `holdto lint`

use anyhow::Result;
use clap::Args;
use holdto_compiler::lint::{Lint, Project, lint};
use holdto_compiler::owners::Owners;
use holdto_engine::checkset::Severity;
use holdto_engine::{Moment, Repository};
use serde_json::json;

use super::check::owners::assign;
use crate::Status;
use crate::args::{FailOn, Level, ReportFormat};
use crate::repo::{Comparison, Git, Repo, options_at};
use crate::report::Report;
use crate::report::json::Json;
use crate::rules::{self, OnDisk};
use crate::terminal::{self, count, safe};

pub const EXAMPLES: &str = "\
Examples:
  holdto lint                             Faults in the instruction files, and a score for their rules
  holdto lint --fail-on recommendation    Also fail on contradictions, dead paths and the like
  holdto lint --format json               Every rule, with its score";

/// More nits would push what matters off the screen.
const MOST_NITS_SHOWN: usize = 10;

#[derive(Args)]
pub struct LintArgs {
    /// Show only findings of this severity and above [default: all, but no more than 10 nits as text]
    #[arg(long, value_enum)]
    severity: Option<Level>,
    /// Exit 1 on findings of this severity and above
    #[arg(long, value_enum, value_name = "SEVERITY", default_value = "blocking")]
    fail_on: FailOn,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
}

pub fn run(args: &LintArgs) -> Result<Status> {
    let repo = Repo::here()?;
    let everything = Comparison::everything(&repo)?;
    let inputs = rules::gather_all(&repo, everything.files())?;
    let project = Project {
        files: &OnDisk {
            tree: &repo.tree,
            is_ignored: &|path| repo.tree.is_ignored(path),
        },
        paths: everything.files(),
        is_partial: repo.git.as_ref().is_some_and(|git| {
            git.line(&["config", "--bool", "core.sparseCheckout"])
                .as_deref()
                == Some("true")
        }),
        deleted: &|| {
            repo.git
                .as_ref()
                .map(Git::lately_deleted)
                .unwrap_or_default()
        },
        today: &options_at(Moment::Commit).today,
    };
    let mut lint = lint(&inputs, &project);
    let outcome = &mut lint.outcome;
    if inputs.is_empty() && outcome.files == 0 && outcome.skipped.is_empty() {
        return Err(rules::none_found(&repo));
    }
    let shown = Severity::from(args.severity.unwrap_or_default());
    outcome.findings.retain(|it| it.severity <= shown);
    let fails = |threshold| outcome.findings.iter().any(|it| it.severity <= threshold);
    let status = Status::failed_if(args.fail_on.threshold().is_some_and(fails));
    assign(outcome, &lint.checkset, &Owners::read(project.files));
    print(lint, args)?;
    Ok(status)
}

fn print(mut lint: Lint, args: &LintArgs) -> Result<()> {
    let mut totals = totals(&lint);
    let findings = &mut lint.outcome.findings;
    let most = findings.partition_point(|it| it.severity < Severity::Nit) + MOST_NITS_SHOWN;
    if args.format == ReportFormat::Text && args.severity.is_none() && findings.len() > most {
        let more = count(findings.len() - most, "more nit");
        totals.insert(
            0,
            format!("Not shown: {more}; `--severity nit` lists them all"),
        );
        findings.truncate(most);
    }
    let report = Report {
        checkset: &lint.checkset,
        outcome: &lint.outcome,
    };
    if args.format == ReportFormat::Json {
        let mut json = serde_json::to_value(Json::from(report))?;
        for finding in json["findings"].as_array_mut().into_iter().flatten() {
            finding["origin"] = json!("lint");
        }
        json["score"] = json!(lint.score());
        json["rules"] = json!(lint.ratings);
        json["always_loaded"] = json!(lint.loads);
        return terminal::print_json(&json);
    }
    report.print(args.format)?;
    let lines =
        |start: &str| String::from_iter(totals.iter().map(|it| format!("{start}{}\n", safe(it))));
    match args.format {
        ReportFormat::Text => terminal::print(&lines("")),
        ReportFormat::Markdown if !totals.is_empty() => {
            terminal::print(&format!("\n### Rules\n\n{}", lines("- ")))
        }
        _ => Ok(()),
    }
}

/// No text of the user's is in them.
fn totals(lint: &Lint) -> Vec<String> {
    let score = lint.score().map(|score| {
        let rules = count(lint.ratings.len(), "rule");
        format!("Score: {score:.1} of 10, over {rules}")
    });
    let loads = lint.loads.iter().map(|it| {
        let (tokens, files) = (count(it.tokens, "token"), count(it.files.len(), "file"));
        format!("Always loaded by {}: about {tokens}, in {files}", it.agent)
    });
    score.into_iter().chain(loads).collect()
}
